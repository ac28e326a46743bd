using System.Diagnostics;
using System.Text;

namespace Strands.Tests;

public class PythonTests
{
    private static readonly Parser Python = Parsers.Shipped("python");

    [PythonFact]
    public void The_standard_library_has_one_tree_with_the_definitions_that_Python_finds()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        string script = Repository.PathOf("tests/Languages/python-definitions.py");
        using Process python = Process.Start(new ProcessStartInfo(PythonFactAttribute.Program, [script]) { RedirectStandardOutput = true });
        (int files, long winds, var random) = (0, 0, new Random(1));
        for (; python.StandardOutput.ReadLine()?.Split('\t') is [string path, string encoding, string expected]; files++)
        {
            byte[] input = File.ReadAllBytes(path);
            var options = new ParseOptions
            {
                Path = path,
                Encoding = encoding.StartsWith("utf-8", StringComparison.Ordinal)
                ? null
                : Encoding.GetEncoding(encoding)
            };
            using ParseResult whole = Python.Parse(input, options);
            using ParseResult wound = Python.ParseWound(input.CutAtRandom(random, 1 + (input.Length / 20_000)), random, options);
            winds += wound.Statistics.Winds;
            foreach (ParseResult result in new[] { whole, wound })
            {
                Assert.True(result.Success, string.Concat(result.Errors));
                Assert.Equal(
                    (path, 1, expected), (path, (int)result.Forest.CountTrees(), string.Join(' ', Definitions(result.Forest.Tree))));
            }
        }
        Assert.InRange(files, 500, int.MaxValue);
        Assert.InRange(winds, files, int.MaxValue);
    }

    [Fact]
    public void A_chunk_that_begins_in_any_block_is_wound()
    {
        byte[] input = "def f(a):\n    try:\n        b = (a,\n 1)\n    finally:\n        c()\n    del a\n\n".Times(60).Utf8();
        for (int cut = 100; cut < 200; cut++)
            Assert.InRange(Python.ParseWound(input.CutAt([cut]), new Random(1)).Statistics.BytesParsedTwice, 1, 800);
    }

    [Theory]
    [InlineData("match (a):\n  case [1, *b] | {'c': D(e, f=-1+2j), **g} as h if i: pass")]
    [InlineData("match(a)\nmatch[a]: int = case\nmatch = -match")]
    [InlineData("with (a, b): pass\nwith (a as b, c,): pass\nwith (a) as b: pass")]
    [InlineData("try: pass\nexcept* A as b: pass\r\nfinally:\r\tpass")]
    [InlineData("x = [\n  1,\n\n # note\n2] + \\\n 1if a is not b else 0x_f")]
    [InlineData("async def f(a, /, *b: *C, d=1) -> e:\n  await a.b ** -c\n  \n# low\n  yield")]
    [InlineData("")]
    [InlineData("  # only this")]
    public void Valid_code_has_one_tree(string code) => Assert.Equal(1, Python.Parse(code).Forest.CountTrees());

    [Theory]
    [InlineData(" a", "1:2: error: unexpected indentation")]
    [InlineData("if a:\nb", "2:1: error: unexpected name 'b'")]
    [InlineData("if a:\n    b\n  c", "3:3: error: this line returns to no level")]
    [InlineData("if a:\n\tb\n        c", "3:9: error: this line's indentation mixes tabs")]
    [InlineData("a = 1 +\n2", "1:8: error: unexpected '\\n'")]
    [InlineData("class A:\n  @b\nc", "3:1: error: unexpected end of an indented block")]
    [InlineData("a = (1,\n", "2:1: error: unexpected end of input")]
    [InlineData("a = b + not c", "1:9: error: unexpected 'not'")]
    [InlineData("a = '''b'", "1:10: error: unexpected end of input within a token")]
    public void A_mistake_is_named_at_its_place(string code, string error) => Assert.StartsWith(error, $"{Python.ErrorIn(code)}");

    private static IEnumerable<string> Definitions(Node module) =>
        from node in module.DescendantsAndSelf()
        where node.Symbol is "function" or "class"
        let name = string.Concat(node["name"].Text.Normalize(NormalizationForm.FormKC).EnumerateRunes().Select(Ascii))
        select $"{node.Symbol}:{name}:{node.Children.First(child => child.IsToken).Location.Line}-{LastLineOf(node)}";

    private static string Ascii(Rune rune) =>
        rune.IsAscii ? $"{rune}" : rune.Value < 256 ? $"\\x{rune.Value:x2}" : rune.IsBmp ? $"\\u{rune.Value:x4}" : $"\\U{rune.Value:x8}";

    /// <summary>The line of the newline that ends it.</summary>
    private static long LastLineOf(Node node)
    {
        while (!node.IsToken)
            node = node.Children.Last(child => child.Symbol != "dedent");
        return node.Location.Line;
    }
}
