using System.Text.RegularExpressions;
using CsCheck;
using static Strands.Tests.PatternHarness;

namespace Strands.Tests;

public class PatternParserTests
{
    private static readonly Gen<string> Mutants = Gen.Select(
        PatternGenerator.Patterns,
        Gen.Select(Gen.Int[0, 1000], Gen.Int[0, 2], Gen.String[Gen.Char[@"\\\[[]](){}|*+?^$-,.:<>'=!#019abcikpuxU "], 0, 2]).Array[1, 3],
        (body, edits) => edits.Aggregate(body, (text, edit) =>
        {
            (int place, int removed, string inserted) = edit;
            int at = place % (text.Length + 1);
            return text[..at] + inserted + text[Math.Min(at + removed, text.Length)..];
        }));

    [Theory]
    [InlineData(@"\a\e\f\n\r\t\v[\b]", "\a\e\f\n\r\t\v\b")]
    [InlineData(@"\x41\u0042\0\012\cm[\101]", "AB\0\n\rA")]
    [InlineData(@"\uD83D\uDE00\U0001F600\u{1F600}😀.", "😀😀😀😀😀")]
    [InlineData(@"😀{2}[\uD83D\uDE00-\uD83D\uDE02][^a]", "😀😀😁😀")]
    [InlineData("a{,2}b{x}{", "a{,2}b{x}{")]
    [InlineData(@"\/\<\'\-", "/<'-")]
    [InlineData(@"(?x) a + [ ] \  b # comment", "aa  b")]
    [InlineData("(a(?i)b|c)d", "Cd")]
    [InlineData(@"(?i)\u{10400}", "\U00010428")]
    public void A_pattern_matches(string body, string text) => Assert.Equal([0], Build(body).Matches(text));

    [Theory]
    [InlineData(@"a\G", 2, "the anchor of the last match")]
    [InlineData("a(?<!b+)", 2, "look-behind of more than 100")]
    [InlineData("(?<=(?<=a{60})b{60})", 1, "look-behind of more than 100")]
    [InlineData(@"(a)\2", 4, "refers to no group")]
    [InlineData(@"(?<x>a)\k<y>", 8, "refers to no group")]
    [InlineData(@"\1(a)", 1, "has not ended")]
    [InlineData(@"(?=(a))\1", 4, "within look-around")]
    [InlineData(@"(a)(?<=\1)", 4, "in look-behind")]
    [InlineData(@"(a)(?=.*\1)", 4, "no bounded length")]
    [InlineData(@"(.+)x\1", 1, "can end anywhere")]
    [InlineData(@"(a+)\1", 1, "can end anywhere")]
    [InlineData(@".*(\w+) \1", 3, "can begin anywhere")]
    [InlineData("(?>a)", 1, "an atomic group")]
    [InlineData("(?(a)b|c)", 1, "a conditional")]
    [InlineData("(?<x-y>a)", 1, "a balancing group")]
    [InlineData("a*+", 2, "a possessive quantifier")]
    [InlineData("a(b(c)", 2, "'(' is never closed")]
    [InlineData("ab)", 3, "closes no group")]
    [InlineData("a[b", 2, "'[' is never closed")]
    [InlineData("a(?#b", 2, "comment is never closed")]
    [InlineData("(?P<x>a)", 1, "no known kind of group")]
    [InlineData("a|*", 3, "nothing to repeat")]
    [InlineData("a*{2}", 3, "follows another quantifier")]
    [InlineData("a{3,2}", 2, "run backwards")]
    [InlineData("[0z-a]", 3, "runs backwards")]
    [InlineData(@"[a-\d]", 2, "must end in a single character")]
    [InlineData("[a-z-[b]c]", 6, "must come last")]
    [InlineData(@"a\q", 2, "unknown escape")]
    [InlineData(@"a\", 2, "middle of an escape")]
    [InlineData(@"\u12g4", 1, "4 hexadecimal digits")]
    [InlineData(@"\u{110000}", 1, "past U+10FFFF")]
    [InlineData(@"\UFFFFFFFF", 1, "past U+10FFFF")]
    [InlineData(@"\pL", 1, "a name in braces")]
    [InlineData(@"\p{Lx}", 1, "unknown Unicode category")]
    [InlineData(@"\p{IsElvish}", 1, "unknown Unicode category or block")]
    public void A_mistake_is_named_at_its_place(string body, int column, string cause)
    {
        const string Before = "// A token.\nt ~ /";
        string text = $"{Before}{body}/ ')]}}'";
        GrammarException error = Assert.Throws<GrammarException>(
            () => PatternParser.Parse(SourceText.Of(text), text, Before.Length, Before.Length + body.Length, "", GrammarOptions.Default));
        Diagnostic diagnostic = Assert.Single(error.Diagnostics);
        Assert.Contains(cause, diagnostic.Message);
        Assert.Equal((2, 5 + column), (diagnostic.Location.Line, diagnostic.Location.Column));
    }

    [Theory]
    [InlineData("[a]b]", 3)]
    [InlineData("[]a]", 4)]
    [InlineData("[^]a]", 5)]
    [InlineData(@"[\]]", 4)]
    [InlineData("[[]]", 3)]
    [InlineData("[-[]]", 4)]
    [InlineData("[a-z-[]b]]]", 10)]
    [InlineData("[a\n]", -1)]
    [InlineData(@"[a\", -1)]
    public void A_class_ends_at_its_own_bracket(string text, int end) => Assert.Equal(end, PatternParser.ClassEnd(text, 0));

    [Theory]
    [InlineData("/a/b/", 2)]
    [InlineData(@"/\//", 3)]
    [InlineData(@"/\\//", 3)]
    [InlineData("/[/]/", 4)]
    [InlineData("/[a/", 3)]
    [InlineData("/a\\\n/", -1)]
    [InlineData("/a", -1)]
    public void A_pattern_ends_at_its_own_slash(string text, int end) => Assert.Equal(end, PatternParser.PatternEnd(text, 0));

    [Theory]
    [InlineData("(((a)))(b)", "((((a))))", LimitKind.GrammarNesting)]
    [InlineData("[a-[b-[c-[d]]]]", "[a-[b-[c-[d-[e]]]]]", LimitKind.GrammarNesting)]
    [InlineData("a{9}", "a{10}", LimitKind.RepeatCount)]
    [InlineData("a{0,9}", "a{0,99999999999999999999}", LimitKind.RepeatCount)]
    public void Limits_are_exact(string within, string beyond, LimitKind limit)
    {
        var options = new GrammarOptions { MaxNesting = 3, MaxRepeatCount = 9 };
        Assert.True(Parse(within, "", options).MatchesText);
        Assert.Equal(limit, Assert.Throws<LimitException>(() => Parse(beyond, "", options)).Limit);
    }

    [Fact]
    public void A_raised_nesting_limit_cannot_overflow_the_stack()
    {
        var options = new GrammarOptions { MaxNesting = int.MaxValue };
        Assert.Equal(LimitKind.GrammarNesting, Assert.Throws<LimitException>(() => Parse(new string('(', 1_000_000), "", options)).Limit);
    }

    [Fact]
    public void A_mutated_pattern_is_read_as_Regex_reads_it_or_gets_a_diagnostic() => Property.Holds(
        Gen.Select(Mutants, PatternGenerator.Texts.Array[10]),
        2000,
        sample =>
        {
            (string body, string[] texts) = sample;
            Pattern pattern;
            try
            {
                pattern = Parse(body);
            }
            catch (GrammarException error)
            {
                Diagnostic diagnostic = Assert.Single(error.Diagnostics);
                Assert.InRange(diagnostic.Location.Column, 1, body.Length);
                if (!diagnostic.Message.StartsWith("a pattern cannot use", StringComparison.Ordinal))
                    Assert.Null(OracleFor(body));
                return;
            }
            Dfa dfa = Build([pattern]);
            if (!pattern.IsLazy && OracleFor(body) is { } oracle)
                Assert.Equal(texts.Where(text => oracle.IsMatch(text)), texts.Where(text => dfa.Matches(text).Length > 0));
        });

    private static Regex OracleFor(string body)
    {
        try
        {
            // Alone first, since the group around it could pair with a stray parenthesis.
            return new Regex($@"\A(?:{new Regex(body)})\z", RegexOptions.CultureInvariant);
        }
        catch (RegexParseException)
        {
            return null;
        }
    }
}
