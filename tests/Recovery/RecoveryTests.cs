using System.Text;
using CsCheck;

namespace Strands.Tests;

public class RecoveryTests
{
    private static readonly ParseOptions Recovers = new() { Recovery = new() };

    private static readonly Parser Log = Parsers.Of("""
        %skip ' '
        log ::= entry*
        entry ::= word '=' value '\n'
        value ::= number | '[' value* ']'
        word ~ [a-z]+
        number ~ [0-9]+
        """);

    public static TheoryData<string, string, string> Programs => new()
    {
        { "json", "member", """{"a": [1, 2.5, {"b": null}], "c": "é", "d": [[true], {}]}""" },
        { "csv", "row", "a,b\r\n\"c\"\"\",d\r\ne,\"f\r\ng\"\r\n" },
        { "lua", "name",
            "local function f(a, ...)\n  if a > 1 then return {a, 'x'} end -- c\n  for i = 1, 2 do g(i)[2] = -i end\nend\nf(1)\n" },
        { "python", "assignment",
            "def f(a, b):\n    if a:  # c\n        x = [a,\n  b]\n    else:\n        y = g(1)\n    return x\nz = 1\n" },
        { "template", "block", "a {b \"c}\" {d /* e */}} f {g}" },
        { "list", "item", "ab,(1,22),c" },
    };

    [Theory]
    [InlineData("[1 2]", "1:4 insert ','")]
    [InlineData("[1,,2]", "1:4 insert string")]
    [InlineData("[1, 2}]", "1:6 remove '}'")]
    [InlineData("{\"a\": [1, 2}", "1:12 insert ']'")]
    [InlineData("{\"a\" , 1}", "1:6 replace ',' with ':'")]
    [InlineData("[1, @@@ 2]", "1:5 remove '@@@'")]
    [InlineData("[[{\"a\": 1", "1:10 insert '}' ']' ']'")]
    [InlineData("", "1:1 insert string")]
    [InlineData("[1 2, 3, 4,\n{\"a\" 5}, 6, 7", "1:4 insert ',' | 2:6 insert ':' | 2:14 insert ']'")]
    public void Each_error_says_what_was_assumed(string input, string errors) =>
        Assert.Equal(errors, Summary(Parsers.Json.Parse(input, Recovers).Errors));

    [Fact]
    public void The_tree_marks_what_was_removed_and_supplied()
    {
        ParseResult result = Log.Parse("? a = 1\nb = [1 2\n", Recovers);
        Assert.False(result.Success);
        Assert.Equal(
            """(log (ERROR "?") (entry (word "a") "=" (value (number "1")) "\n") """
            + """(entry (word "b") "=" (value "[" (value (number "1")) (value (number "2")) (MISSING ']' "")) "\n"))""",
            $"{result.Forest.Tree}");
        Assert.Contains("""{"error":true,"start":0,"end":1,"text":"?"}""", result.Forest.Tree.ToString(TreeFormat.Json));
        Assert.Contains("""{"missing":true,"start":16,"end":16,"text":""}""", result.Forest.Tree.ToString(TreeFormat.Json));
        Assert.Contains("= assumed: remove '?'", $"{result.Errors[0]}");
        Assert.Equal("""(log (ERROR "???"))""", $"{Log.Parse("???", Recovers).Forest.Tree}");
    }

    [Theory]
    [InlineData("a,b\"c,d\r\ne,f\r\n")]
    [InlineData("a,\"b\"c,d\ne,f\n")]
    public void A_bad_line_is_not_cut_into_records_that_look_sound(string input) => Assert.Equal(
        [true, false], Parsers.Shipped("csv").Parse(input, Recovers).Forest.Tree.GetChildren("row").Take(2).Select(row => row.HasError));

    [Fact]
    public void A_pruned_forest_keeps_the_marks()
    {
        Forest forest = Parsers.Json.Parse("[1 2,\n 3, 4, ? 5]", Recovers).Forest;
        Assert.Equal($"{forest.Tree}", $"{forest.Prune(_ => true).Tree}");
    }

    [Fact]
    public void Bytes_that_are_not_valid_are_an_error_like_any_other()
    {
        ParseResult result = Log.Parse((byte[])[.. "a = 1"u8, 0xFF, 0xC3, .. "\nb = 2\n"u8], Recovers);
        Assert.Equal(DiagnosticKind.InvalidEncoding, Assert.Single(result.Errors).Kind);
        Assert.Equal([true, false], result.Forest.Tree.Children.Select(entry => entry.HasError));
        Assert.Equal("1", result.Forest.Tree["entry"]["value"].Text);
    }

    [Theory]
    [MemberData(nameof(Programs))]
    public void Any_damage_gives_one_result_in_every_way_and_a_tree_of_all_the_text(string grammar, string records, string program)
    {
        Parser parser = ParserOf(grammar);
        (long winds, int errors) = (0, 0);
        Property.Holds(Gen.Int, Effort.Of(60), seed =>
        {
            var random = new Random(seed);
            List<byte> input = [.. program.Utf8()];
            for (int edits = 1 + random.Next(3); edits > 0; edits--)
            {
                int at = random.Next(input.Count);
                input.RemoveRange(at, Math.Min(random.Next(3), input.Count - at));
                input.InsertRange(at, random.GetItems<byte>([.. program.Utf8(), (byte)'$', 0xFF], random.Next(3)));
            }
            var options = new ParseOptions { KeepTrivia = true, Recovery = Recover(random) };
            ParseResult result = EveryWay.Parse(parser, [.. input], random, options, ref winds, records);
            Assert.Equal(parser.Parse(input.ToArray()).Success, result.Success);
            Assert.Equal(result.Success, !result.Forest.Tree.HasError && result.Errors.Count == 0);
            Assert.Equal(Encoding.UTF8.GetString([.. input]).Replace("\uFFFD", ""), Respell(result.Forest.Tree).Replace("\uFFFD", ""));
            errors += result.Errors.Count;
        });
        Assert.True(winds > Effort.Of(60) && errors > Effort.Of(20), $"{winds} winds, {errors} errors");
    }

    [Fact]
    public void What_is_left_of_any_input_is_a_sentence()
    {
        long winds = 0;
        string[] grammars =
            ["s ::= s s | 'a' s? 'b' | 'c'", "s ::= ('a' t)*  t ::= 'b' t 'c' | ()", "s ::= 'a' s | 'b' u  u ::= 'c'? 'c'?"];
        Property.Holds(Gen.Select(Gen.Int[0, 2], Gen.String[Gen.Char["aabbcx"], 0, 20]), 300, sample =>
        {
            Parser parser = Parsers.Of(grammars[sample.Item1]);
            Node tree = EveryWay.Parse(parser, sample.Item2.Utf8(), new Random(1), Recovers, ref winds).Forest.Tree;
            Node[] leaves = [.. tree.DescendantsAndSelf().Where(node => node.IsToken)];
            Assert.Equal(sample.Item2, string.Concat(leaves.Select(leaf => leaf.Text)));
            Assert.True(parser.Parse(string.Concat(leaves.Select(leaf => leaf.Kind.Literal))).Success, $"{tree}");
        });
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void A_stream_gives_every_good_record_in_bounded_memory(int jobs, bool omitsBad)
    {
        string[] bad = ["b = [1 2", "= 3", "c d e f", "x = 1 ]]", "y", "\"\"\"\"", "z = [[[[[[[["];
        string[] lines = [.. Enumerable.Range(0, 300_000).Select(i => i % 3001 is 7 or 9 ? bad[i / 3001 % bad.Length] : $"a = [{i}]")];
        List<long> errors = [];
        var recovery = new Recovery { OnError = error => errors.Add(error.Location.Line), OmitBadRecords = omitsBad };
        var options = new ParseOptions { Jobs = jobs, MaxMemory = 24 << 20, Recovery = recovery };
        (string Text, bool IsBad)[] records = [.. Log.MapEach(
            new MemoryStream(string.Concat(lines.Select(line => line + "\n")).Utf8()), ["entry"], entry =>
                (entry.Text, entry.HasError), options)];

        Assert.Equal(
            lines.Where(line => line[0] == 'a').Select(line => line + "\n"), records.Where(each => !each.IsBad).Select(each => each.Text));
        Assert.Equal(lines.Index().Where(line => line.Item[0] != 'a').Select(line => line.Index + 1L), errors.Distinct());
        Assert.Equal(!omitsBad, records.Any(record => record.IsBad));
    }

    [Fact]
    public void Chunks_are_still_wound_after_errors()
    {
        byte[] input = $"{"a = [1 2]\n".Times(50_000)}b = ?\n".Times(8).Utf8();
        using ParseResult result = Log.Parse(input, Recovers with { Jobs = 2, ChunkSize = 1 << 16 });
        Assert.Equal(8, result.Errors.Count);
        Assert.InRange(result.Statistics.BytesParsedTwice, 0, input.Length / 10);
    }

    [Fact]
    public void A_stream_with_nobody_to_tell_throws_its_first_error_last()
    {
        List<string> seen = [];
        ParseException failure = Assert.Throws<ParseException>(
            () => seen.AddRange(Log.ParseEach(new StringReader("a = 1 !\nb = 2\n"), "word", Recovers).Select(word => word.Text)));
        Assert.Equal(("remove '!'", 2), (failure.Error.Repair, seen.Count));
    }

    [Fact]
    public void An_evaluator_acts_on_errors_whole_and_as_it_goes()
    {
        Evaluator<string> evaluator = new Evaluator<string>(Log.Grammar)
            .On("number", node => node.Text[..1] == "7" ? "7" : "").OnErrorNode(node => node.IsMissing ? "_" : node.Text)
            .Reduce("log", "", string.Concat);
        string input = $"% a = 7\n{"b = 1\n".Times(40_000)}c =\n{"d = 1\n".Times(40_000)}e = 7 !\nf = 1\nf = 1\n#";
        Assert.Equal("%7_7!#", Log.Parse(input, Recovers).Forest.Tree.Evaluate(evaluator));
        var options = new ParseOptions { Recovery = new() { OnError = _ => { } }, FreesEagerly = true };
        Assert.Equal("%7_7!#", Log.Evaluate(new MemoryStream(input.Utf8()), evaluator, options));
    }

    [Fact]
    public async Task Hooks_see_only_the_repair_that_is_chosen()
    {
        Parser parser = Parsers.Of("%token net  doc ::= item*  item ::= net ';'");
        List<string> completed = [], records = [];
        ParseHooks hooks = new ParseHooks(parser.Grammar)
            .Match("net", text => text.Read() is { Value: >= '1' and <= '9' and var digit } && text.TrySkip(digit - '0'), isPure: true)
            .OnCompleted("item", item => completed.Add(item.Text));
        List<Diagnostic> errors = [];
        var options = new ParseOptions { Hooks = hooks, ChunkSize = 3, Recovery = new() { OnError = errors.Add } };
        await foreach (Node item in parser.ParseEachAsync(new MemoryStream("1a;?2;;;1b;1c;".Utf8()), "item", options))
            records.Add(item.Text);
        Assert.Equal("1:4 remove '?'", Summary(errors));
        Assert.Equal(["1a;", "2;;;", "1b;", "1c;"], records);
        Assert.Equal(records, completed);
    }

    [Fact]
    public void Tokens_from_the_caller_are_repaired()
    {
        Parser parser = Parsers.Of("%token n  s ::= ('(' n* ')')*");
        using TokenParse parse = parser.BeginTokens(Recovers with { Recovery = new() { Lookahead = 6 } });
        foreach (char name in "(nn(n)(n)(n))(n)(n)(n")
            parse.Read(parser.GetToken($"{name}"));
        ParseResult result = parse.Finish();
        Assert.Equal(
            ["3 insert ')'", "12 insert '('", "21 insert ')'"], result.Errors.Select(error => $"{error.Location.Offset} {error.Repair}"));
        Assert.Equal(3, result.Forest.Tree.Children.Count(child => child.IsMissing));
    }

    [Fact]
    public void Garbage_takes_linear_work_and_a_limit_ends_it()
    {
        static byte[] Garbage(int length) => new Random(1).GetItems<byte>([.. "{}[],:1 \"ab\n"u8], length);
        static long ItemsFor(int length) => Parsers.Json.Parse(Garbage(length), Recovers).Statistics.Items;
        Assert.InRange(ItemsFor(8000), 0, 6 * ItemsFor(2000));
        LimitException limit =
            Assert.Throws<LimitException>(() => Parsers.Json.Parse(Garbage(8000), new() { Recovery = new() { MaxErrors = 3 } }));
        Assert.Equal(LimitKind.Errors, limit.Limit);
    }

    [Fact]
    public void Valid_input_takes_no_more_work()
    {
        string input = "a = [1 [2]]\n".Times(10_000);
        Assert.InRange(Log.Parse(input, Recovers).Statistics.Items, 0, 1.001 * Log.Parse(input).Statistics.Items);
    }

    /// <summary>Bounds of any size, so that a short input meets them.</summary>
    internal static Recovery Recover(Random random) =>
        new() { Lookahead = random.Next(2) == 0 ? 12 : 1000, Lookbehind = random.Next(2) == 0 ? random.Next(100) : 1000 };

    internal static Parser ParserOf(string grammar) => grammar switch
    {
        "template" => new(Grammar.FromAntlr(AntlrTests.TemplateParser, _ => AntlrTests.TemplateLexer)),
        "list" => new(Grammar.FromAbnf("list = item *(\",\" item)\nitem = 1*ALPHA / 1*DIGIT / \"(\" list \")\"")),
        _ => Parsers.Shipped(grammar),
    };

    internal static string Summary(IEnumerable<Diagnostic> errors) =>
        string.Join(" | ", errors.Select(error => $"{error.Location.Line}:{error.Location.Column} {error.Repair}"));

    internal static string Respell(Node root)
    {
        Node[] tokens = [.. root.DescendantsAndSelf().Where(node => node.IsToken && node.End > node.Start)];
        return string.Concat(tokens.Select(token => string.Concat(token.LeadingTrivia) + token.Text))
            + string.Concat(tokens is [.., Node last] ? last.TrailingTrivia : root.TrailingTrivia);
    }
}
