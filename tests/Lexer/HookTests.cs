using System.Globalization;
using System.Text;

namespace Strands.Tests;

public class HookTests
{
    private static readonly Parser Bencode = Parsers.Of("%token blob  v ::= blob | /i[0-9]+e/ | 'l' v* 'e'");

    private static readonly Parser C = Parsers.Of("""
        %skip /\s+/ note
        %keywords name
        %token type
        file ::= statement*
        statement ::= 'typedef' ('int' | type) alias ';' | type '*' name ';' -> declare | name '*' name ';' -> multiply
        alias ::= name
        name ~ [a-z]+
        note ~ /#.*/
        """);

    [Fact]
    public void A_pure_matcher_reads_a_length_prefix_in_blind_chunks()
    {
        var options = new ParseOptions { Hooks = new ParseHooks(Bencode.Grammar).Match("blob", ReadBlob, isPure: true) };
        Assert.Equal("""(v "l" (v (blob "4:i1ee")) (v "i2e") (v (blob "0:")) "e")""", Bencode.Show("l4:i1eei2e0:e", options));
        Assert.Equal("1:8: unexpected end of input within a token", Bencode.Show("l9:abce", options));

        byte[] input = [.. "l"u8, .. Enumerable.Repeat<byte[]>([.. "l3:"u8, 0xFF, .. "e1i7ee"u8], 3000).SelectMany(item => item), .. "e"u8];
        using ParseResult result = Bencode.Parse(input, options with { Jobs = 2, ChunkSize = 4000 });
        Assert.Equal(3000, result.Forest.Tree.DescendantsAndSelf().Count(node => node.Symbol == "blob"));
        Assert.InRange(result.Statistics.Winds, 5, 100);
    }

    [Fact]
    public void A_matcher_is_called_only_where_its_token_is_expected_and_events_come_in_order()
    {
        const string Input = "a * b; typedef int a; # one\na * b; typedef a ab; ab * c; abc * d;";
        foreach (Func<ParseOptions, ParseResult> parse in Ways(C, Input))
        {
            (HashSet<string> types, HashSet<long> asked, List<string> events) = ([], [], []);
            ParseHooks hooks = new ParseHooks(C.Grammar)
                .Match("type", text => (asked.Add(text.Offset) || true) && types.Contains(text.ReadWhile(Rune.IsLetter)), isPure: false)
                .OnCompleted("alias", alias => types.Add(alias.Text))
                .OnCompleted("statement", statement => events.Add($"{statement.Start}"))
                .OnSkipped("note", note => events.Add($"{note.Symbol} {note.Text} at {note.Location}"));
            ParseResult result = parse(new ParseOptions { Hooks = hooks });
            Assert.Equal(
                ["multiply", null, "declare", null, "declare", "multiply"], result.Forest.Tree.Children.Select(node => node.Label));
            Assert.Equal(["0", "7", "note # one at 1:23", "28", "35", "49", "57"], events);
            Assert.Equal([0, 7, 15, 28, 35, 43, 49, 57], asked.Where(offset => char.IsLetter(Input[(int)offset])).Order());
            Assert.Equal(0, result.Statistics.Winds);
        }
    }

    [Fact]
    public void A_refusal_can_be_mended_by_supplying_a_token()
    {
        foreach (Func<ParseOptions, ParseResult> parse in Ways(C, "a * b\nc * d"))
        {
            List<string> seen = [];
            ParseHooks hooks = new ParseHooks(C.Grammar)
                .OnRefused(
                    refusal =>
                    seen.Add($"{refusal.Text}|{string.Concat(refusal.Expected)}|{refusal.TrySupply("*")}|{refusal.TrySupply(";")}"));
            Node tree = parse(new ParseOptions { Hooks = hooks }).Forest.Tree;
            Assert.Equal(["c|';'|False|True", "|';'|False|True"], seen);
            Assert.Equal([(0, 5), (6, 11)], tree.Children.Select(node => (node.Start, node.End)));
        }
        var idle = new ParseOptions { Hooks = new ParseHooks(C.Grammar).OnRefused(_ => { }) };
        Assert.Equal($"{C.ErrorIn("a * b c")}", $"{C.Parse("a * b c", idle).Errors[0]}");
    }

    [Fact]
    public void Every_completion_of_a_right_recursive_rule_is_seen_in_a_stream()
    {
        Parser parser = Parsers.Of("list ::= item list | item  item ::= 'a'");
        int count = 0;
        var options = new ParseOptions { Hooks = new ParseHooks(parser.Grammar).OnCompleted("list", _ => count++), FreesEagerly = true };
        Assert.Equal(300, parser.ParseEach(new BlockStream("a".Times(300).Utf8().Chunk(7)), "item", options).Count());
        Assert.Equal(300 * 301 / 2, count);
    }

    [Fact]
    public void A_search_for_a_prefix_calls_each_hook_once()
    {
        List<string> aliases = [];
        ParseHooks hooks = new ParseHooks(C.Grammar).OnCompleted("alias", alias => aliases.Add(alias.Text))
            .Match("type", text => aliases.Contains(text.ReadWhile(Rune.IsLetter)), isPure: false);
        Node tree = C.ParsePrefix("a * b; typedef int a; a * b; typedef a c ?", new ParseOptions { Hooks = hooks }).Forest.Tree;
        Assert.Equal(["multiply", null, "declare"], tree.Children.Select(node => node.Label));
        Assert.Equal(["a", "c"], aliases);
    }

    [Fact]
    public void Misuse_is_refused()
    {
        var hooks = new ParseHooks(C.Grammar);
        Assert.Contains("%token", Assert.Throws<ArgumentException>(() => hooks.Match("name", ReadBlob, true)).Message);
        Assert.Contains("did you mean 'alias'", Assert.Throws<ArgumentException>(() => hooks.OnCompleted("alais", _ => { })).Message);
        Assert.Throws<ArgumentException>(() => hooks.OnSkipped("name", _ => { }));
        Assert.Throws<ArgumentException>(() => Bencode.Parse("", new ParseOptions { Hooks = hooks }));

        ParseEvent kept = null;
        C.Parse("?", new ParseOptions { Hooks = hooks.OnRefused(refusal => kept = refusal) });
        Assert.Throws<InvalidOperationException>(() => kept.TrySupply(";"));
        Assert.Throws<InvalidOperationException>(() => hooks.OnRefused(_ => { }));

        var endless = new ParseOptions { Hooks = new ParseHooks(Bencode.Grammar).OnRefused(refusal => refusal.TrySupply("l")) };
        Assert.Contains("10000 tokens", Assert.Throws<InvalidOperationException>(() => Bencode.Parse("?", endless)).Message);
        Assert.Contains("only a program can supply", Bencode.ErrorIn("1:a").Help);
    }

    private static Func<ParseOptions, ParseResult>[] Ways(Parser parser, string input) =>
    [
        options => parser.Parse(input, options),
        options => parser.Parse(input.Utf8(), options with { Jobs = 2, ChunkSize = 5 }),
        options => parser.ParseFed([.. input.Utf8().Chunk(1)], options),
        options => parser.ParseWound([.. input.Utf8().Chunk(9)], new Random(1), options),
    ];

    /// <summary>It throws on digits that are cut off or too many, as a caller's code might.</summary>
    private static bool ReadBlob(TextCursor text) => text.Peek() is { } first && Rune.IsDigit(first)
        && int.Parse(text.ReadWhile(Rune.IsDigit), CultureInfo.InvariantCulture) is int length
        && text.Read()?.Value == ':' && text.TrySkip(length);
}
