using static Strands.Tests.PatternHarness;

namespace Strands.Tests;

public class AutomatonLimitTests
{
    private static readonly GrammarOptions Small = new() { MaxLexerStates = 10_000 };

    [Theory]
    [InlineData("(a{1000}){1000}")]
    [InlineData("((a{1000}){1000}){1000}")]
    [InlineData("(a|b)*a(a|b){30}")]
    [InlineData("(a?){5000}")]
    public void A_pattern_that_explodes_is_refused(string body) => AssertTooLarge([Parse(body)]);

    [Fact]
    public void Tokens_that_double_each_other_are_refused()
    {
        Pattern pattern = Parse("a");
        for (int i = 0; i < 100; i++)
            pattern = new SequencePattern([pattern, pattern]);
        AssertTooLarge([pattern]);
    }

    [Fact]
    public void Few_states_with_huge_rows_are_refused() =>
        AssertTooLarge(Enumerable.Range(0x4E00, 2000).Select(codePoint => new SetPattern(CodePointSet.Of(codePoint))));

    [Fact]
    public void Many_overlapping_sets_are_refused() =>
        AssertTooLarge(Enumerable.Range(0x4E00, 2000).Select(codePoint => new SetPattern(CodePointSet.Range(0, codePoint))));

    [Fact]
    public void Repeats_of_nothing_cost_nothing() => Assert.Equal([0], Build("a(((){9999}){9999}){9999}").Matches("a"));

    [Fact]
    public void The_limit_counts_states_exactly()
    {
        Pattern[] patterns = [Parse("a{8}")];
        Assert.Equal(10, Build(patterns, new GrammarOptions { MaxLexerStates = 10 }).StateCount);
        Assert.Equal(9, Assert.Throws<LimitException>(() => Build(patterns, new GrammarOptions { MaxLexerStates = 9 })).Maximum);
    }

    [Fact]
    public void The_message_points_at_the_token_that_explodes()
    {
        var source = SourceText.Of("name\nbomb\n", "g.ebnf");
        TokenDefinition[] tokens =
        [
            new("name", "name", Parse("[a-z]+"), SourceSpan.OfChars(source, 0, 4)),
            new("bomb", "bomb", Parse("(a|b)*a(a|b){30}"), SourceSpan.OfChars(source, 5, 9)),
        ];
        Assert.StartsWith("g.ebnf:2:1: ", Assert.Throws<LimitException>(() => Dfa.Build(tokens, Small)).Message);
    }

    [Fact]
    public void A_pattern_too_deep_for_the_stack_is_refused()
    {
        Pattern pattern = Parse("a");
        for (int i = 0; i < 500_000; i++)
            pattern = new RepeatPattern(pattern, 1, 1);
        Assert.Equal(LimitKind.GrammarNesting, Assert.Throws<LimitException>(() => Build([pattern])).Limit);
    }

    private static void AssertTooLarge(IEnumerable<Pattern> patterns) =>
        Assert.Equal(LimitKind.LexerStates, Assert.Throws<LimitException>(() => Build(patterns, Small)).Limit);
}
