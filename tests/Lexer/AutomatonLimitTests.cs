using static Strands.Tests.PatternHarness;

namespace Strands.Tests;

public class AutomatonLimitTests
{
    private static readonly GrammarOptions Small = new() { MaxLexerStates = 10_000 };

    [Theory]
    [InlineData("(a{1000}){1000}")]
    [InlineData("((a{1000}){1000}){1000}")]
    public void A_pattern_that_is_too_large_once_written_out_is_refused(string body) => AssertTooLarge([Parse(body)]);

    [Theory]
    [InlineData("(a|b)*a(a|b){20}")]
    [InlineData("([ab]|[p-r]){1,256}b{1,1024}")]
    [InlineData(".*ab.*ba.*aab(.{12})")]
    public void A_pattern_with_very_many_states_runs_in_a_bounded_cache(string body)
    {
        var parser = new Parser(Grammar.FromEbnf($"s ::= (hit | miss) ++ '\\n'  hit ~ /{body}/ @priority(1)  miss ~ /.+/", Small));
        var random = new Random(1);
        string[] lines = [.. Enumerable.Range(0, 1500).Select(_ => random.GetString("ab", 60))];
        var oracle = new System.Text.RegularExpressions.Regex($"^{body}$");
        Node tree = parser.Parse(string.Join('\n', lines), new ParseOptions { Jobs = 2, ChunkSize = 9000 }).Forest.Tree;
        Assert.Equal(lines.Where(line => oracle.IsMatch(line)), tree.GetChildren("hit").Select(hit => hit.Text));
        Assert.InRange(tree.GetChildren("hit").Count(), 100, 1400);
        Assert.InRange(parser.Engine.Lexicon.Dfa.StateCount, 1, Small.MaxLexerStates);
    }

    [Fact]
    public void Tokens_that_double_each_other_are_refused()
    {
        Pattern pattern = Parse("a");
        for (int i = 0; i < 100; i++)
            pattern = new SequencePattern([pattern, pattern]);
        AssertTooLarge([pattern]);
    }

    [Fact]
    public void Many_overlapping_sets_are_refused() =>
        AssertTooLarge(Enumerable.Range(0x4E00, 2000).Select(codePoint => new SetPattern(CodePointSet.Range(0, codePoint))));

    [Fact]
    public void Repeats_of_nothing_cost_nothing() => Assert.Equal([0], Build("a(((){9999}){9999}){9999}").Matches("a"));

    [Fact]
    public void The_limit_must_leave_room_for_the_shortest_match()
    {
        Pattern[] patterns = [Parse("a{8}")];
        Assert.Equal([0], Build(patterns, new GrammarOptions { MaxLexerStates = 10 }).Matches("aaaaaaaa"));
        Assert.Equal(9, Assert.Throws<LimitException>(() => Build(patterns, new GrammarOptions { MaxLexerStates = 9 })).Maximum);
    }

    [Fact]
    public void The_message_points_at_the_token_that_explodes()
    {
        var source = SourceText.Of("name\nbomb\n", "g.ebnf");
        TokenDefinition[] tokens =
        [
            new("name", "name", Parse("[a-z]+"), SourceSpan.OfChars(source, 0, 4)),
            new("bomb", "bomb", Parse("(a{0,1000}){1000}"), SourceSpan.OfChars(source, 5, 9)),
        ];
        Assert.StartsWith("g.ebnf:2:1: ", Assert.Throws<LimitException>(() => new Dfa(tokens, Small)).Message);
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
