using System.IO.Compression;
using System.Text;
using Strands.Peg;

namespace Strands.Tests;

/// <summary>Encodings, trees and errors.</summary>
public class PegInputTests
{
    private static readonly PegGrammar Json = PegGrammar.Load(Repository.PathOf("grammars/json.peg"));

    [Fact]
    public void Characters_between_nodes_make_one_leaf()
    {
        Assert.Empty(Json.Warnings);
        Assert.Equal(
            """(json (array "[ " (number "-1.5") ", " (object "{" (member (string "\"a\"") ":" (null "null")) "}") "]"))""",
            PegHarness.Agreed(Json, parser => parser.Parse("""[ -1.5, {"a":null}]""").Forest.Tree.ToString()));
    }

    [Fact]
    public void The_result_is_a_forest_of_one_tree()
    {
        ParseResult result = new PegParser(PegHarness.Read("S <- 'a' E 'b'; E <- ''")).Parse("ab");
        Node tree = result.Forest.Tree;
        Assert.Equal(1, result.Forest.CountTrees());
        Assert.Equal("S[aE[]b]", Assert.Single(result.Forest.Trees).ToParseString());
        result.Dispose();
        Assert.Throws<ObjectDisposedException>(() => tree.ToParseString());
    }

    [Theory]
    [InlineData(65001, "é😀")]
    [InlineData(1200, "é😀")]
    [InlineData(1201, "é😀")]
    [InlineData(12000, "é😀")]
    [InlineData(12001, "é😀")]
    [InlineData(1252, "é€")]
    [InlineData(932, "ソ表")] // Their second bytes are the ASCII of a backslash.
    [InlineData(37, "é")]
    public void Spans_count_the_bytes_of_any_encoding(int codePage, string word)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] bytes = [.. encoding.Preamble, .. encoding.GetBytes($"[\"{word}\",12]")];
        var options = new ParseOptions { Encoding = encoding.Preamble.IsEmpty ? encoding : null };
        (string, long) found = PegHarness.Agreed(Json, parser =>
        {
            Node array = parser.Parse(bytes, options).Forest.Tree["array"];
            return (array["string"].Text, array["number"].Start);
        });
        Assert.Equal(($"\"{word}\"", bytes.Length - encoding.GetByteCount("12]")), found);
    }

    [Fact]
    public void Spans_count_the_chars_of_a_string() =>
        Assert.Equal(6, PegHarness.Agreed(Json, parser => parser.Parse("[\"😀\",12]").Forest.Tree["array"]["number"].Start));

    [Fact]
    public void A_stream_is_read_to_its_end_whether_or_not_it_can_seek()
    {
        byte[] bytes = Encoding.UTF8.GetBytes($"[{string.Join(',', Enumerable.Range(0, 5000))}]");
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionMode.Compress))
            packer.Write(bytes);
        using var unseekable = new GZipStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        var parser = new PegParser(Json);
        Assert.Equal(bytes.Length, parser.Parse(new MemoryStream(bytes)).Forest.Tree.End);
        Assert.Equal(bytes.Length, parser.ParsePrefix(unseekable, new() { Timeout = TimeSpan.FromMinutes(1) }).Forest.Tree.End);
    }

    [Fact]
    public void An_error_is_drawn_at_the_farthest_failure() => Assert.Equal(
        """
        in.json:2:4: error: unexpected '}'
          |
        2 | [1 }
          |    ^
          = expected ',', ']' or [ \t\n\r]
          = note: inside array, which began at line 2, column 1
        """,
        PegHarness.Error(Json, parser => parser.Parse("{\"a\":\n[1 }", new() { Path = "in.json" })).ToString());

    [Theory]
    [InlineData("E <- E '+' 'n' / 'n'", "n+n+", 4, null, "'n'")]
    [InlineData("E <- E '+' 'n' / 'n'", "n+n😀", 3, "😀", "'+', end of input")]
    [InlineData("S <- 'a' ('if' / 'in' / [0-9])", "aix", 1, "i", "'if', 'in', [0-9]")]
    [InlineData("S <- 'a' !. / 'b'", "ab", 1, "b", "end of input")]
    [InlineData("S <- 'a' !'b' .", "ab", 1, "b", "")]
    [InlineData("S <- !('a' 'b' 'c') 'a' 'x'", "abd", 1, "b", "'x'")]
    [InlineData("S <- &('a' .) 'a'", "a", 1, null, "any character")]
    [InlineData("S <- !T T; T <- 'a' 'b'", "ax", 1, "x", "'b'")]
    [InlineData("S <- S", "a", 0, "a", "")]
    public void An_error_says_what_was_expected(string grammar, string input, long offset, string found, string expected)
    {
        Diagnostic error = PegHarness.Error(PegHarness.Read(grammar), parser => parser.Parse(input));
        Assert.Equal((offset, found, expected), (error.Location.Offset, error.Found, string.Join(", ", error.Expected)));
        Assert.Equal(found is null ? DiagnosticKind.UnexpectedEnd : DiagnosticKind.UnexpectedInput, error.Kind);
    }

    [Theory]
    [InlineData("5B22FF225D")]
    [InlineData("5B7472FF655D")]
    [InlineData("5B315DC3")]
    public void Invalid_bytes_get_the_error_that_the_Earley_parser_gives(string hex)
    {
        byte[] bytes = Convert.FromHexString(hex);
        Diagnostic expected = new Parser(Grammar.Load(Repository.PathOf("grammars/json.ebnf"))).Parse(bytes).Errors[0];
        Assert.Equal(DiagnosticKind.InvalidEncoding, expected.Kind);
        Assert.Equal(expected.ToString(), PegHarness.Error(Json, parser => parser.Parse(bytes)).ToString());
    }

    [Theory]
    [InlineData("S <- .* !.")]
    [InlineData("S <- 'a'")]
    public void A_prefix_cannot_end_at_invalid_text(string grammar)
    {
        Diagnostic error = PegHarness.Error(PegHarness.Read(grammar), parser => parser.ParsePrefix("a\uD800b"));
        Assert.Equal((DiagnosticKind.InvalidEncoding, 1), (error.Kind, error.Location.Offset));
    }

    [Fact]
    public void Common_causes_get_a_hint()
    {
        Assert.Contains("utf-16le", PegHarness.Error(Json, parser => parser.Parse(Encoding.Unicode.GetBytes("[1, 2]"))).Help);
        Assert.Contains("final line break", PegHarness.Error(PegHarness.Read("S <- 'a'"), parser => parser.Parse("a\n")).Help);
    }

    [CorpusFact]
    public void The_JSON_grammar_agrees_with_the_EBNF_one_on_the_corpus()
    {
        var earley = new Parser(Grammar.Load(Repository.PathOf("grammars/json.ebnf")));
        var verdicts = new HashSet<bool>();
        foreach (string path in Directory.EnumerateFiles(Corpus.PathOf("json"), "*.json", SearchOption.AllDirectories))
        {
            byte[] bytes = File.ReadAllBytes(path);
            bool expected = earley.Parse(bytes, PegHarness.MatchOnly).Success;
            Assert.Equal((path, expected), (path, PegHarness.Agreed(Json, parser => parser.Parse(bytes).Success)));
            verdicts.Add(expected);
        }
        Assert.Equal(2, verdicts.Count);
    }
}
