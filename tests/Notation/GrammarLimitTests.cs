namespace Strands.Tests;

public class GrammarLimitTests
{
    private const int Many = 30_000;
    private static readonly GrammarOptions AnyNesting = new() { MaxNesting = int.MaxValue };

    [Theory]
    [InlineData("a ::= 'x' [y] b b ::= ()", 6)]
    [InlineData("a = \"xy\" %x30-39 b\nb = %d1.2", 8)]
    public void The_size_limit_counts_symbols(string text, int size)
    {
        Read(text, new GrammarOptions { MaxSize = size });
        AssertExceeds(LimitKind.GrammarSize, text, new GrammarOptions { MaxSize = size - 1 });
    }

    [Theory]
    [InlineData("a ::= 'p' | 'q' ('p' | 'q' ('p' | 'q' 'x'+ ++ ',')+ ++ ',')+ ++ ',' | 'p' 'p'")]
    [InlineData("a ::= t t ~ 'p' | 'q' ('p' | 'q' ('p' | 'q' 'x'+)+)+")]
    [InlineData("a = CR / SP *[CR / SP *(CR / SP *WSP)]")]
    public void The_nesting_limit_counts_groups(string text)
    {
        Read(text, new GrammarOptions { MaxNesting = 2 });
        AssertExceeds(LimitKind.GrammarNesting, text, new GrammarOptions { MaxNesting = 1 });
    }

    [Theory]
    [InlineData("a = 11SP")]
    [InlineData("a = 1*99999999999999999999SP")]
    [InlineData("a ::= /x{11}/")]
    public void The_repeat_limit_holds(string text) =>
        AssertExceeds(LimitKind.RepeatCount, text, new GrammarOptions { MaxRepeatCount = 10 });

    [Theory]
    [InlineData("a ::= ", '(')]
    [InlineData("a = ", '[')]
    [InlineData("a ::= 'x'", '?')]
    [InlineData("a ::= t t ~ 'x'", '?')]
    public void The_stack_is_a_nesting_limit_too(string head, char repeated) =>
        AssertExceeds(LimitKind.GrammarNesting, head + new string(repeated, 200_000), AnyNesting);

    [Fact]
    public void A_long_chain_of_tokens_needs_no_stack()
    {
        Assert.Single(Grammar.FromEbnf($"a ::= t0 {Chain(i => $"t{i} ~ t{i + 1}")} t{Many} ~ 'x'").Model.Tokens);

        string growing = $"a ::= t0 {Chain(i => $"t{i} ~ 'x' t{i + 1}")} t{Many} ~ 'x'";
        AssertExceeds(LimitKind.GrammarNesting, growing, null);
    }

    [Fact]
    public void A_long_cycle_of_rules_is_one_short_warning() => Assert.EndsWith(
        ": r0 -> r1 -> r2 -> r3 -> r4 -> r5 -> r6 -> r7 -> ... -> r0",
        Assert.Single(Grammar.FromEbnf($"{Chain(i => $"r{i} ::= r{i + 1}")} r{Many} ::= r0 | 'x'").Warnings).Message);

    [Fact]
    public void Graphs_of_any_depth_need_no_stack()
    {
        (int From, int To)[] chain = [.. Enumerable.Range(0, Many - 1).Select(i => (i, i + 1))];

        Assert.Equal(Enumerable.Range(0, Many).Reverse(), Graphs.StrongComponents(Many, chain));
        Assert.Single(Graphs.StrongComponents(Many, chain.Append((Many - 1, 0))).Distinct());
        Assert.Equal(Enumerable.Range(0, Many).Select(i => i >= 10), Graphs.Reachable(Many, chain, root: 10));
    }

    private static string Chain(Func<int, string> line) => string.Join('\n', Enumerable.Range(0, Many).Select(line));

    private static Grammar Read(string text, GrammarOptions options) =>
        text.Contains("::=") ? Grammar.FromEbnf(text, options) : Grammar.FromAbnf(text, options);

    private static void AssertExceeds(LimitKind limit, string text, GrammarOptions options) =>
        Assert.Equal(limit, Assert.Throws<LimitException>(() => Read(text, options)).Limit);
}
