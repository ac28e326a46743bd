using System.Text;

namespace Strands.Tests;

public class SyntaxErrorTests
{
    private static readonly Parser Json = Parsers.Json;

    [Fact]
    public void An_error_shows_what_was_found_what_was_expected_and_what_is_open() => Assert.Equal(
        """
        a.json:3:8: error: unexpected string '"b"'
          |
        3 |      2 "b"]}
          |        ^^^
          = expected ',' or ']'
          = note: inside array, which began at line 2, column 8
        """,
        Json.Parse("{\r\n  \"a\": [1,\r     2 \"b\"]}\n", new() { Path = "a.json" }).Errors[0].ToString());

    [Theory]
    [InlineData("[1,", DiagnosticKind.UnexpectedEnd, 3)]
    [InlineData("[tr", DiagnosticKind.UnexpectedEnd, 3)]
    [InlineData("[1.", DiagnosticKind.UnexpectedEnd, 3)]
    [InlineData("[\"abc", DiagnosticKind.UnexpectedEnd, 5)]
    [InlineData("", DiagnosticKind.UnexpectedEnd, 0)]
    [InlineData("[1 \"abc", DiagnosticKind.UnexpectedInput, 3)]
    [InlineData("[1.]", DiagnosticKind.UnexpectedInput, 2)]
    [InlineData("[1,]", DiagnosticKind.UnexpectedInput, 3)]
    [InlineData("1 2", DiagnosticKind.UnexpectedInput, 2)]
    public void An_input_that_ends_too_soon_differs_from_one_that_cannot_continue(string input, DiagnosticKind kind, int offset) =>
        Assert.Equal((kind, offset), (Json.ErrorIn(input).Kind, Json.ErrorIn(input).Location.Offset));

    [Fact]
    public void A_token_that_goes_wrong_says_where() =>
        Assert.Equal("string begins here, but cannot go on with 'q' at line 1, column 6", Json.ErrorIn("""["ab\q"]""").Message);

    [Fact]
    public void The_caret_is_right_after_tabs_and_wide_characters()
    {
        Diagnostic error = Json.ErrorIn("\t[\"漢😀e\u0301\" \u001B]");
        Assert.Equal(10, error.Location.Column);
        Assert.Contains("1 |     [\"漢😀e\u0301\" \\u001B]\n  |              ^^^^^^\n", error.ToString());
    }

    [Fact]
    public void It_stays_short_on_a_long_line_and_with_many_expected_tokens()
    {
        Assert.InRange(Json.ErrorIn($"[{"1,".Times(500_000)},{"1,".Times(500_000)}").ToString().Length, 200, 500);
        Diagnostic error = Parsers.Of($"s ::= {string.Join(" | ", Enumerable.Range(0, 900).Select(i => $"'w{i}'"))}").ErrorIn("?");
        Assert.Equal(900, error.Expected.Count);
        Assert.EndsWith("'w11' or 888 others", error.ToString());
    }

    [Theory]
    [InlineData("function f()\n  x = 1\n", "function_body", "1:11")]
    [InlineData("if a then\n  f(1, g(2) 3)\nend", "arguments", "2:4")]
    [InlineData("while a do\n  local x, y = 1 +\nend", "expr", "2:16")]
    [InlineData("t = {1, 2; 3 4}", "table", "1:5")]
    public void The_open_rule_is_the_innermost_that_cannot_end(string input, string rule, string place)
    {
        Diagnostic error = Parsers.Shipped("lua").ErrorIn(input);
        Assert.Equal((rule, place), (error.OpenRule, $"{error.OpenRuleLocation}"));
    }

    [Theory]
    [InlineData("a\n", "final line break")]
    [InlineData("a\r\n", "final line break")]
    [InlineData("b\r\nb", "CRLF")]
    [InlineData("a\na", null)]
    public void A_line_break_that_the_grammar_lacks_is_named(string input, string help)
    {
        Diagnostic error = Parsers.Of(@"s ::= 'a' | 'b' '\n' 'b'").ErrorIn(input);
        Assert.True(help is null ? error.Help is null : error.Help.Contains(help), error.Help);
    }

    [Theory]
    [InlineData(@"%skip /\s+/  s ::= ('a' nl)*  nl ~ '\n'", "a \na\n", "took in a nl")]
    [InlineData("%keywords name  s ::= name '=' 'true'  name ~ [a-z]+", "true=true", "'true' is a keyword, so it cannot be a name")]
    [InlineData(@"s ::= 'a' '\r\n' 'a'", "a\na", "end in LF")]
    [InlineData("s ::= 'a'", "\uFEFFa", "byte order mark")]
    public void A_common_slip_is_named(string grammar, string input, string help) =>
        Assert.Contains(help, Parsers.Of(grammar).ErrorIn(input).Help);

    [Fact]
    public void A_mark_that_contradicts_the_named_encoding_is_pointed_out() => Assert.Contains(
        "byte order mark of utf-16BE",
        Json.Parse(Encoding.BigEndianUnicode.GetBytes("\uFEFF[1]"), new() { Encoding = Encoding.Unicode }).Errors[0].Help);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("utf-32BE", true)]
    [InlineData("utf-16", false)]
    [InlineData("shift_jis", false)]
    [InlineData("gb18030", false)]
    [InlineData("windows-1252", false)]
    [InlineData("ibm037", false)]
    public void Every_encoding_works_whole_and_in_chunks_with_spans_in_its_own_bytes(string name, bool isMarked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);

        // In Shift JIS, the second byte of the first character is a backslash.
        string word = encoding.IsSingleByte ? "\"é\"" : name == "shift_jis" ? "\"表ソ\"" : "\"表😀\"";
        string before = $"[{$"{word},\r\n".Times(60)} ";
        byte[] mark = isMarked ? encoding.GetPreamble() : [], input = [.. mark, .. encoding.GetBytes($"{before}{word}]")];
        var options = new ParseOptions { Encoding = isMarked ? null : encoding };
        ParseResult whole = Json.Parse(input, options);
        Node last = whole.Forest.Tree.Children[0].Children[^2];
        Assert.Equal((word, "61:2", mark.Length + encoding.GetByteCount(before)), (last.Text, $"{last.Location}", last.Start));

        var random = new Random(1);
        foreach (int size in new[] { 1, 2, 3, 7, 301 })
        {
            Assert.Equal(whole.Outcome(), Json.Parse(input, options with { Jobs = 2, ChunkSize = size }).Outcome());
            Assert.Equal(whole.Outcome(), Json.ParseWound([.. input.Chunk(size)], random, options).Outcome());
            Assert.Equal(whole.Outcome(), Json.ParseLeftToRight([.. input.Chunk(size)], options).Outcome());
        }
    }

    [Theory]
    [InlineData(new byte[] { 0x5B, 0x22, 0xE9, 0x22, 0x5D }, 2)]
    [InlineData(new byte[] { 0x31, 0x20, 0xFF }, 2)]
    [InlineData(new byte[] { 0x22, 0xE2, 0x82 }, 1)]
    [InlineData(new byte[] { 0x22, 0xED, 0xA0, 0x80, 0x22 }, 1)]
    [InlineData(new byte[] { 0xFF, 0xFE, 0x31, 0x00, 0x32 }, 4)]
    public void Invalid_bytes_are_an_error_at_their_place(byte[] input, int offset)
    {
        Diagnostic error = Json.Parse(input).Errors[0];
        Assert.Equal((DiagnosticKind.InvalidEncoding, offset), (error.Kind, error.Location.Offset));
        Assert.Contains("--encoding", error.Help);
        Assert.Equal($"{error}", $"{Json.Parse(input, new() { Jobs = 2, ChunkSize = 1 }).Errors[0]}");
    }

    [Fact]
    public void Unmarked_utf16_gets_a_hint_and_a_lone_surrogate_an_error()
    {
        Assert.EndsWith("--encoding utf-16le", Json.Parse(Encoding.Unicode.GetBytes("[1, 2]")).Errors[0].Help);
        Assert.EndsWith("--encoding utf-16be", Json.Parse(Encoding.BigEndianUnicode.GetBytes("[1, 2]")).Errors[0].Help);
        Assert.Equal((DiagnosticKind.InvalidEncoding, 1), (Json.ErrorIn("\"\uD800\"").Kind, Json.ErrorIn("\"\uD800\"").Location.Offset));
        Assert.Throws<ArgumentException>(
            () => new ParseOptions { Encoding = CodePagesEncodingProvider.Instance.GetEncoding("iso-2022-jp") });
    }
}
