using Strands.Combinators;
using static Strands.Combinators.Combinator;

namespace Strands.Tests;

public class CombinatorScaleTests
{
    private const int Depth = 100_000;

    private static readonly Combinator<int> One = Literal("a").Select(_ => 1);

    [SlowTheory]
    [InlineData("left")]
    [InlineData("right")]
    [InlineData("nested")]
    [InlineData("repeated")]
    public void Deep_input_needs_no_deep_stack(string shape) => Assert.Equal(Depth, Counter(shape).Parse(InputFor(shape, Depth)).Value);

    [Theory]
    [InlineData("left", 1)]
    [InlineData("right", 1)]
    [InlineData("nested", 1)]
    [InlineData("repeated", 1)]
    [InlineData("ambiguous", 3)]
    public void Steps_grow_as_a_power_of_the_length(string shape, int power)
    {
        long Steps(int length)
        {
            var parse = new MemoizedParse(Counter(shape).Graph, InputFor(shape, length), Budget.Unlimited, keepsWays: false);
            Assert.NotNull(parse.Run());
            return parse.Steps;
        }

        Assert.InRange(Math.Log2((double)Steps(100) / Steps(50)), power - 0.3, power + 0.1);
    }

    [Fact]
    public void A_deep_graph_needs_no_deep_stack()
    {
        Combinator<int> chain = One;
        for (int i = 1; i < Depth; i++)
            chain = i % 2 == 0 ? chain.Then(One, Add) : One.Then(chain, Add);
        string text = new('a', Depth);

        Assert.Equal(Depth, chain.Parse(text).Value);
        Assert.True(new Parser(chain.ToGrammar()).Parse(text).Success);
    }

    [Fact]
    public void Memory_is_limited()
    {
        var options = new ParseOptions { MaxMemory = 100_000 };

        Assert.True(Counter("ambiguous").Parse("aaaaa", options).Success);
        LimitException exception = Assert.Throws<LimitException>(() => Counter("ambiguous").Parse(new string('a', 100), options));
        Assert.Equal(LimitKind.Memory, exception.Limit);
    }

    [Fact]
    public void A_reading_far_larger_than_its_forest_meets_the_limit()
    {
        Combinator<int> doubled = Empty(1);
        for (int i = 0; i < 60; i++)
            doubled = doubled.Then(doubled, Add);
        CombinatorResult<int> result = doubled.Parse("", new ParseOptions { MaxMemory = 100_000 });

        Assert.Equal(LimitKind.Memory, Assert.Throws<LimitException>(() => result.Value).Limit);
    }

    [Fact]
    public void Time_is_limited()
    {
        var options = new ParseOptions { Timeout = TimeSpan.FromMilliseconds(10), BuildForest = false };

        Assert.Equal(LimitKind.Time, Assert.Throws<LimitException>(() => Counter("ambiguous").Parse(new string('a', 1000), options)).Limit);
    }

    [Fact]
    public void Cancellation_stops_the_parse_and_the_readings()
    {
        using var source = new CancellationTokenSource();
        CombinatorResult<int> result = Counter("ambiguous").Parse("aaaa", null, source.Token);
        source.Cancel();

        Assert.Throws<OperationCanceledException>(() => result.Value);
        Assert.Throws<OperationCanceledException>(() => One.Parse("a", null, source.Token));
    }

    private static int Add(int left, int right) => left + right;

    private static string InputFor(string shape, int count) =>
        new string('a', count) + (shape == "nested" ? new string(')', count - 1) : "");

    /// <summary>A rule whose value is the number of a's.</summary>
    private static Combinator<int> Counter(string shape)
    {
        Combinator<int> rule = Rule<int>(shape);
        rule.Define(shape switch
        {
            "left" => rule.Then(One, Add) | One,
            "right" => One.Then(rule, Add) | One,
            "nested" => One.Then(rule, Add).Then(Literal(")"), (count, _) => count) | One,
            "repeated" => One.OneOrMore().Select(ones => ones.Sum()),
            _ => rule.Then(rule, Add) | One,
        });
        return rule;
    }
}
