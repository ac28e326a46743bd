using System.Text;
using CsCheck;

namespace Strands.Tests;

/// <summary>Mistakes of characters and of blocks, whose repairs often lie before their errors.</summary>
public class GoingBackTests
{
    private const string Functions = "function first(x)\n  if x then\n    show(x)\nend\n\nfunction second(a)\n  return a + 1\nend\n";

    private const string Interpolated = """
        %skip /\s+/
        %noskip string
        file ::= (name '=' (name | string) ';')*
        string ::= '"' (text | '${' name '}')* '"'
        text ~ /[^"$]+/
        name ~ [a-z]+
        """;

    private static readonly ParseOptions Recovers = new() { Recovery = new() };

    public static TheoryData<string, string, string, string, string> Programs => new()
    {
        { "lua", "name", "", "function f(a)\n  if a then\n    g('x', {1, [[y\nz]]})\n  else\n    h \"w\"\n  end\nend\nx = 1\n", "" },
        { "lua", "statement", "", "do\n  for i = 1, 2 do\n    t = {\n      a = 'b',\n    }\n  end\n  f(t)\nend\n", "" },
        { "python", "name", "", "def f(a):\n    \"\"\"One.\n\n    Two words.\n    \"\"\"\n    return g([a,\n        'b'])\n\n", "" },
        { "json", "member", "[\n", "  {\n    \"a\": [\n      \"b\\n\"\n    ],\n    \"c\": {\"d\": 1}\n  },\n", "  0\n]\n" },
        { "csv", "field", "", "1,\"a\nb\",c\r\n2,\"d\"\"\",e\n3,f,g\n4,h,i\n5,j,k\n", "" },
        { "jsonl", "value", "", "{\"a\": [1, \"b\"]}\n\"c\"\n", "" },
        { "template", "block", "", "a {b\n  \"c}\" {d\n    /* e */\n  }\n} f {g}\n", "" },
    };

    [Theory]
    [InlineData("json", """["C:\data", 1]""", """1:2 replace '"C:\data"' with string""")]
    [InlineData("json", """{"a":"b,"c":1}""", """1:6 replace '"b' with string""")]
    [InlineData("json", """{"a":b","c":1}""", """1:6 replace 'b"' with string""")]
    [InlineData("json", """{"a": 0012, "b": 1}""", "1:8 remove '012'")]
    [InlineData("json", "{\n  \"a\": {\n    \"b\": 1\n  ,\n  \"c\": 2\n}", "4:3 insert '}'")]
    [InlineData("json", "{\n  \"a\": {\n    \"b\": 1},\n    \"c\": 2\n  }\n}", "3:11 remove '}'")]
    [InlineData("csv", "1,3\" wide,4\n2,\"b\",5\n3,2\" long,6\n", "1:4 remove '\" wide' | 3:4 remove '\" long'")]
    [InlineData("csv", "1,\"a,4\n2,b,5\n3,\"c\",6\n", "1:3 remove '\"'")]
    [InlineData("csv", "1,\"a,4\n2,b\n3,c\n4,d\n5,3\" wide\n", "1:3 remove '\"' | 5:4 remove '\" wide'")]
    [InlineData("lua", Functions, "4:1 insert 'end'")]
    [InlineData("lua", $"{Functions}x = = 1\n{Functions}", "4:1 insert 'end' | 9:5 remove '=' | 13:1 insert 'end'")]
    [InlineData("lua", "do\n  if a then\n    b() end\n    c()\n  end\nend\n", "3:9 remove 'end'")]
    [InlineData("lua", "do\n  if a then\n    b()\n  edn\n  c()\nend\n", "4:3 replace 'edn' with 'end'")]
    [InlineData("lua", "f(g(a[1\nh(2)\ni(3)\n", "2:1 insert ']' ')' ')'")]
    [InlineData("lua", "s = [==[\nx = 1\n", "1:5 replace '[==[' with string")]
    [InlineData("python", "def f():\n  '''One two.\n  a = 1\ndef g():\n  '''Three four.'''\n", "2:3 replace ''''One two.' with string")]
    [InlineData(Interpolated, "a = x\nb = y;\nc = w\nd = v;", "2:1 insert ';' | 4:1 insert ';'")]
    public void The_error_and_its_repair_are_at_the_mistake(string grammar, string input, string errors) => Assert.Equal(
        errors, RecoveryTests.Summary(
            (grammar == Interpolated ? Parsers.Of(grammar) : Parsers.Shipped(grammar)).Parse(input, Recovers).Errors));

    [Theory]
    [InlineData("lua", Functions, "the statement:if at line 2, column 3 is closed by a less indented 'end' at line 4, column 1")]
    [InlineData("lua", "do\n  while a do\n    b()\n  c()\nend\n",
        "by its indentation, the statement:while at line 2, column 3 lacks its 'end' before line 4, column 3")]
    [InlineData("csv", "1,\"a,4\n2,b\n3,\"c\",6\n",
        "the token before it spans several lines, and began at line 1, column 3: it may not have been closed")]
    [InlineData("lua", "do\n  if a then\n    b()\n", "")]
    public void Without_recovery_a_note_points_to_the_mistake(string grammar, string input, string note)
    {
        Assert.Equal(note, string.Concat(Parsers.Shipped(grammar).Parse(input).Errors[0].Notes));
        Assert.NotEmpty(Parsers.Shipped(grammar).Show(input));
    }

    [Fact]
    public void With_no_lookbehind_a_repair_is_at_its_error() => Assert.Equal(
        "9:1 insert 'end'",
            RecoveryTests.Summary(Parsers.Shipped("lua").Parse(Functions, new() { Recovery = new() { Lookbehind = 0 } }).Errors));

    [Theory]
    [MemberData(nameof(Programs))]
    public void Going_back_gives_one_result_in_every_way(string grammar, string records, string before, string item, string after)
    {
        Parser parser = RecoveryTests.ParserOf(grammar);
        (long winds, int earlier) = (0, 0);
        Property.Holds(Gen.Int, Effort.Of(60), seed =>
        {
            var random = new Random(seed);
            byte[] input = Damage($"{before}{item.Times(1 + random.Next(30))}{after}", random).Utf8();
            var options = new ParseOptions { KeepTrivia = random.Next(3) == 0, Recovery = RecoveryTests.Recover(random) };
            ParseResult result = EveryWay.Parse(parser, input, random, options, ref winds, records);
            earlier += result.Errors.Count(error => error.Notes.Count > 0);
            Assert.All(result.Forest.Tree.DescendantsAndSelf().Where(_ => random.Next(20) == 0),
                node => Assert.Equal(node.DescendantsAndSelf().Any(each => each.IsError || each.IsMissing), node.HasError));

            ParseOptions inPieces =
                options with { Jobs = 1 + random.Next(2), ChunkSize = 1 + random.Next(300), FreesEagerly = random.Next(2) == 0 };
            Assert.Equal(result.Outcome(2), parser.Parse(input, inPieces with { HasTinyLegs = true, IgnoresClock = true }).Outcome(2));
            Evaluator<string> evaluator = result.Forest.Tree.DescendantsAndSelf().Where(node => !node.IsToken).Select(node => node.Symbol)
                .Distinct().Aggregate(
                    new Evaluator<string>(parser.Grammar).OnErrorNode(node => $"!{node.Start}"), (all, rule) =>
                        all.Reduce(rule, "", string.Concat));
            Assert.Equal(result.Forest.Tree.Evaluate(evaluator), parser.Evaluate(
                new MemoryStream(input), evaluator, inPieces with { Recovery = options.Recovery with { OnError = _ => { } } }));
            Assert.Equal(Sift(parser, records, input, options),
                Sift(parser, records, input, inPieces with { HasTinyLegs = true, IgnoresClock = true }));
            EveryWay.Parse(parser, input, random, new(), ref winds, records);
        });
        Assert.True(earlier > 0 || grammar is "jsonl" or "template", "no repair has gone back");
    }

    [Theory]
    [InlineData("csv", "row", "a,b\n1,\"na\u00EFve, y\"\n2,\u00E9t\u00E9\n\u00E0a,3\n4,caf\u00E9\n5,fine", "a,b|5,fine")]
    [InlineData("csv", "field", "1,a\n2,\"a 3\" pipe\",4\n3,c", "1|a|3|c")]
    [InlineData("jsonl", "value", "{}\n2024-05-01 WARN 3 of \"job\" [42]\n[]\n  x = [1]\nexit code 137\n404 not found\n5", "{}|[]|5")]
    [InlineData("json", "number", "[1, 2x3, 4, ? 5]", "1|4|5")]
    public void Nothing_is_cut_out_of_a_damaged_line(string grammar, string records, string input, string sound)
    {
        string[] seen = Sift(Parsers.Shipped(grammar), records, Encoding.Latin1.GetBytes(input), Recovers);
        Assert.Equal(sound, string.Join('|', seen.Where(line => line[0] == '+').Select(line => line[1..])));
    }

    /// <summary>The oracle is the list of the rows that were left alone.</summary>
    [Fact]
    public void Each_line_of_a_table_is_either_given_or_kept_as_bad() => Property.Holds(Gen.Int, Effort.Of(40), seed =>
    {
        var random = new Random(seed);
        string[] sound = ["1,a b,2", "\"c, d\",3,4", "5,\"e\"\"\",6"],
            bad = ["7,3\" wide,8", "9,\"open,0", "\u00E9,1", "2,\"f\"g,3", "4,h\u00FF"];
        string[] lines =
            [.. Enumerable.Range(0, 300).Select(line => random.GetItems(line % 7 == 3 && random.Next(3) == 0 ? bad : sound, 1)[0])];
        using var kept = new MemoryStream();
        var recovery = new Recovery { OmitBadRecords = true, OnError = _ => { }, OnOmitted = text => kept.Write(text.Bytes.Span) };
        var options =
            new ParseOptions { Recovery = recovery, Jobs = 1 + random.Next(2), ChunkSize = 1 + random.Next(900), HasTinyLegs = true };
        var input = new MemoryStream(Encoding.Latin1.GetBytes(string.Concat(lines.Select(line => $"{line}\r\n"))));
        Assert.Equal(lines.Where(sound.Contains), Parsers.Shipped("csv").MapEach(input, ["row"], row => row.Text, options));
        Assert.Equal(string.Concat(lines.Where(bad.Contains).Select(line => $"{line}\r\n")), Encoding.Latin1.GetString(kept.ToArray()));
    });

    [Fact]
    public void So_is_each_line_of_JSON_among_junk() => Property.Holds(Gen.Int, Effort.Of(40), seed =>
    {
        const string Sound = """{"a": [1, {"b": "c d"}], "e": null}""";
        (Parser parser, var random) = (Parsers.Shipped("jsonl"), new Random(seed));
        string Junk() =>
            random.Next(2) == 0 ? Sound[..random.Next(1, Sound.Length)] : new(random.GetItems<char>("{}[],:\" 12ab\\", random.Next(1, 40)));
        string[] lines = [.. Enumerable.Range(0, 60).Select(_ => random.Next(3) == 0 ? Junk() : Sound)];
        ILookup<bool, string> byVerdict = lines.ToLookup(line => parser.Parse(line).Success);
        string[] seen = Sift(parser, "value", string.Concat(lines.Select(line => $"{line}\n")).Utf8(), Recovers);
        Assert.Equal(byVerdict[true].Select(line => $"+{line.Trim()}").Where(line => line != "+"), seen.Where(line => line[0] == '+'));
        Assert.Equal(
            string.Concat(byVerdict[false].Select(line => $"{line}\n")),
            string.Concat(seen.Where(line => line[0] == '-').Select(line => line[(line.IndexOf(' ') + 1)..])));
    });

    [Fact]
    public void A_slow_stream_gives_a_record_as_soon_as_its_line_has_ended()
    {
        var input = new BlockStream(["1,a\n".Utf8(), "2,b\n".Utf8(), "3,c\n".Utf8(), "4,d\n".Utf8(), "5,e\n".Utf8(), "6,f\n".Utf8()]);
        using IEnumerator<Node> rows =
            Parsers.Shipped("csv").ParseEach(input, "row", Recovers with { Jobs = 1, ChunkSize = 4 }).GetEnumerator();
        Assert.True(rows.MoveNext());
        Assert.InRange(input.Position, 4, 16);
    }

    [Theory]
    [InlineData("json", "", "[1 2,", "1")]
    [InlineData("python", "", "def f(a):\n    print \"n\", a\n    return a\n", "")]
    [InlineData("lua", "do\n", "  if a then\n    b()\n  c()\n", "end\n")]
    public void The_work_for_each_error_does_not_grow(string grammar, string before, string item, string after)
    {
        ParseOptions options = new() { Recovery = new() { Lookahead = 500, Lookbehind = 500 } };
        long ItemsFor(int count) => Parsers.Shipped(grammar).Parse(before + item.Times(count) + after, options).Statistics.Items;
        Assert.InRange(ItemsFor(800), 0, 5 * ItemsFor(200));
    }

    internal static string Damage(string text, Random random)
    {
        for (int edits = 1 + random.Next(4); edits > 0; edits--)
        {
            string mark = random.GetItems(["end", "\"", "'", "}", "]", ")", "{", "(", "\"\"\"", "\\", "\n"], 1)[0];
            int at = random.Next(text.Length + 1), found = text.IndexOf(mark, at, StringComparison.Ordinal);
            text = found >= 0 && random.Next(3) > 0 ? text.Remove(found, mark.Length) : text.Insert(at, mark);
        }
        return text;
    }

    /// <summary>The sound records, and then what was left out.</summary>
    private static string[] Sift(Parser parser, string records, byte[] input, ParseOptions options)
    {
        List<string> omitted = [];
        Recovery recovery =
            options.Recovery with { OmitBadRecords = true, OnError = _ => { }, OnOmitted = text => omitted.Add($"-{text.Start} {text}") };
        return [.. parser.MapEach(new MemoryStream(input), [records], node => $"+{node.Text}", options with { Recovery = recovery }),
            .. omitted];
    }
}
