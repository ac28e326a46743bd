namespace Strands.Tests;

public class AbnfReaderTests
{
    [Theory]
    [InlineData("a = \"x1\" %i\"y\" %s\"Z\" %S\"z\"", "a = 'x'i '1' 'y'i 'Z' 'z'")]
    [InlineData("a = \"\\\" \";\" \"'\" ; \"comment", @"a = '\\' ';' '\''")]
    [InlineData("a = %x41.0d.0A %d66 %B1000011 %x20-21", "a = 'A' %x0D %x0A 'B' 'C' %x20-21")]
    [InlineData("a = \"\" / \"é\"", "a = () | 'é'i")]
    [InlineData("a = *SP 1*SP *2SP 2*3SP 4SP 1SP 0SP [SP]", "a = SP{0,} SP{1,} SP{0,2} SP{2,3} SP{4,4} SP SP{0,1}")]
    [InlineData("a = *(SP / CR LF) 2\"12\" (SP)", "a = (SP | CR LF){0,} ('1' '2'){2,2} SP")]
    [InlineData("   a =\r\n; only a comment\r\nB\r\n   / b B\r\n      b = SP", "a = b | b b; b = SP")]
    [InlineData("a = b\nb = SP\nA =/ b b", "a = b | b b; b = SP")]
    [InlineData("A =/ CR LF\na = SP", "a = CR LF | SP")]
    [InlineData("a = 0<any text> SP", "a = SP")]
    [InlineData("a = SP /\n\nResnick   Standards Track   [Page 7]\n\f\nRFC 5322   Format   2008\n\n  CR LF", "a = SP | CR LF")]
    public void Reads_rules(string text, string expected) => AssertReads(text, expected);

    [Theory]
    [InlineData("a = crlf HEXDIG LWSP", "a = CR LF HEXDIG (WSP | CR LF WSP){0,}")]
    [InlineData("a = HEXDIG CRLF\nDigit = \"0\"\nlf = %x85", "a = (Digit | [A-Fa-f]) CR lf; Digit = '0'; lf = %x85")]
    [InlineData("a = char VCHAR\nchar = %x20-10FFFF", "a = char VCHAR; char = %x20-10FFFF")]
    [InlineData("a = ALPHA\nALPHA =/ %xC0-FF", "a = ALPHA; ALPHA = (ALPHA / %xC0-FF)")]
    public void Core_rules_are_written_out_unless_the_file_defines_them(string text, string expected) => AssertReads(text, expected);

    [Theory]
    [InlineData("ALPHA", "41-5A 61-7A")]
    [InlineData("BIT", "30-31")]
    [InlineData("CHAR", "1-7F")]
    [InlineData("CTL", "0-1F 7F-7F")]
    [InlineData("DQUOTE", "22-22")]
    [InlineData("HEXDIG", "30-39 41-46 61-66")]
    [InlineData("OCTET", "0-FF")]
    [InlineData("VCHAR", "21-7E")]
    [InlineData("WSP", "9-9 20-20")]
    [InlineData("\"k\"", "4B-4B 6B-6B")]
    [InlineData("\"[\"", "5B-5B")]
    [InlineData("%s\"k\"", "6B-6B")]
    [InlineData("CR / (LF / \"0\")", "A-A D-D 30-30")]
    public void A_terminal_is_one_unnamed_set(string body, string ranges)
    {
        GrammarModel model = Grammar.FromAbnf($"a = {body}").Model;

        TokenDefinition token = Assert.Single(model.Tokens);
        Assert.Equal(ranges, string.Join(' ', Assert.IsType<SetPattern>(token.Pattern).Set.Ranges.Select(r => $"{r.First:X}-{r.Last:X}")));
        Assert.True(model.Dialect.IsScannerless && token is { Name: null, Literal: null });
    }

    [Fact]
    public void Terminals_with_one_set_are_one_token() =>
        Assert.Equal("DIGIT; ' '", GrammarText.Tokens(Grammar.FromAbnf("a = DIGIT %x30-39 \" \" SP %d32")));

    [Theory]
    [InlineData("a = \"+\" / \"-\" / DIGIT", "a = ('+' / '-' / DIGIT)")]
    [InlineData("a = \"+\" / \"-\" / b / \"*\"\nb = \"*\"", "a = ('+' / '-') | b | '*'; b = '*'")]
    [InlineData("a = \"+\" / \"0\"\na =/ DIGIT", "a = '+' | '0' | DIGIT")]
    public void Characters_merge_only_where_no_count_or_order_changes(string text, string expected) => AssertReads(text, expected);

    [Fact]
    public void The_start_ignores_case_and_keeps_its_own_spelling() =>
        Assert.Equal("URI-ref", Grammar.FromAbnf("a = SP\nURI-ref = a", new GrammarOptions { Start = "uri-REF" }).Start);

    [Fact]
    public void Prose_is_an_error_only_where_the_start_needs_it()
    {
        const string Text = "a = SP\nb = c\nc = [<see the text>]";

        Assert.Empty(Grammar.FromAbnf(Text).Warnings);
        Assert.Equal(
            ["3:6: error: a prose value cannot be matched"],
            GrammarText.Headlines(() => Grammar.FromAbnf(Text, new GrammarOptions { Start = "b" })));
    }

    [Theory]
    [InlineData("a = \"1\" / \"2\" / \"1\"", "1:17: warning: an alternative is written twice in 'a'")]
    [InlineData("a = SP\nA = CR", "2:1: warning: rule 'A' is defined again")]
    [InlineData("a =/ SP", "1:1: warning: rule 'a' is added to with =/, but never defined with =")]
    [InlineData("a = b", "1:5: error: 'b' is not defined")]
    [InlineData("a = SP /\nb = a", "1:8: error: nothing follows '/'")]
    [InlineData("a = (SP]", "1:5: error: this '(' is never closed")]
    [InlineData("a = SP)", "1:7: error: this ')' closes nothing")]
    [InlineData("a = \"x", "1:5: error: this string is not closed on its line")]
    [InlineData("a = <x", "1:5: error: this prose value is not closed on its line")]
    [InlineData("a = %x39-30", "1:5: error: this range runs backwards")]
    [InlineData("a = %x110000", "1:5: error: this is past the last code point, %x10FFFF")]
    [InlineData("a = %d4A", "1:5: error: this is not a numeric value")]
    [InlineData("a = %x41.42-43", "1:5: error: this is not a numeric value")]
    [InlineData("a = 3*2SP", "1:5: error: these counts run backwards")]
    [InlineData("a = SP*", "1:7: error: '*' has nothing to repeat")]
    [InlineData("a = SP | CR", "1:8: error: ABNF separates alternatives with '/', not '|'")]
    [InlineData("a = 1#SP", "1:6: error: '#' is HTTP's list notation, not ABNF")]
    [InlineData("a = “x”", "1:5: error: a string stands between straight double quotes, not “")]
    [InlineData("Collected rules\na = SP", "1:1: error: expected a rule, such as name = ..., found 'Collected'")]
    [InlineData("// EBNF\na ::= 'x' '=' b", "2:1: error: this looks like EBNF, not ABNF")]
    [InlineData("{\"a\": 1}", "1:1: error: this does not look like a grammar: it defines no rule")]
    [InlineData("; nothing", "1:1: error: the grammar has no rules")]
    [InlineData("", "1:1: error: the grammar is empty")]
    public void A_mistake_gets_one_diagnostic_at_its_place(string text, string expected) =>
        Assert.Equal([expected], GrammarText.Headlines(() => Grammar.FromAbnf(text)));

    [CorpusFact]
    public void Published_grammars_load_without_warnings()
    {
        string[] paths = Directory.GetFiles(Corpus.Root, "*.abnf", SearchOption.AllDirectories);

        Assert.NotEmpty(paths);
        Assert.All(paths.Where(path => !path.Contains("fragment")), path => Assert.Empty(Grammar.Load(path).Warnings));
    }

    private static void AssertReads(string text, string expected)
    {
        var grammar = Grammar.FromAbnf(text);
        Assert.Equal(expected, GrammarText.Rules(grammar));
        Assert.Empty(grammar.Warnings);
    }
}
