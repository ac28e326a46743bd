namespace Strands.Tests;

public class LimitTests
{
    private static readonly Parser Cubic = Parsers.Of("s ::= s s | 'a'");

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_cubic_parse_stops_at_the_memory_limit_with_advice(int jobs)
    {
        var options = new ParseOptions { MaxMemory = 4 << 20, Jobs = jobs, ChunkSize = 500 };
        LimitException exception = Assert.Throws<LimitException>(() => Cubic.Parse("a".Times(5000), options));
        Assert.Equal((LimitKind.Memory, 4 << 20), (exception.Limit, exception.Maximum));
        Assert.Contains("--max-memory", exception.Message);
        Assert.Contains("strands ambiguity", exception.Message);
        Assert.Equal(5, Cubic.Parse("aaaa").Forest.CountTrees());
    }

    [Fact]
    public void A_cubic_parse_stops_at_the_time_limit() => Assert.Equal(
        LimitKind.Time,
        Assert.Throws<LimitException>(
            () => Cubic.Parse("a".Times(100_000), new() { Timeout = TimeSpan.FromMilliseconds(50), BuildForest = false })).Limit);

    [Fact]
    public void A_cycle_with_too_many_paths_stops_at_the_limit_on_rewriting()
    {
        IEnumerable<int> rules = Enumerable.Range(0, 30);
        string text = string.Concat(rules.Select(i => $"r{i} ::= 'a' | {string.Join(" | ", rules.Select(j => $"r{j}"))}\n"));
        var options = new GrammarOptions { MaxRewrittenSize = 100_000 };
        LimitException exception = Assert.Throws<LimitException>(() => new Parser(Grammar.FromEbnf(text, options)));
        Assert.Equal(LimitKind.RewrittenSize, exception.Limit);
        Assert.Contains("--max-rewritten-size", exception.Message);
    }

    [SlowFact]
    public void Counting_and_finding_ambiguities_leave_no_memory_behind()
    {
        Forest forest = Parsers.Of("s ::= x*  x ::= 'a' | y  y ::= 'a'").Parse("a".Times(40_000), new() { MaxMemory = 20 << 20 }).Forest;
        Assert.Equal(System.Numerics.BigInteger.One << 40_000, forest.CountTrees());
        Assert.All(Enumerable.Range(0, 30), _ => Assert.Equal(0, forest.FindAmbiguities().First().Glade.Start));
    }

    [Fact]
    public void A_parse_that_has_reached_a_limit_cannot_go_on()
    {
        using ChunkedParse parse = Cubic.Begin(new() { MaxMemory = 1 << 20 });
        Assert.Throws<LimitException>(() => parse.Feed("a".Times(1000)));
        Assert.Throws<ObjectDisposedException>(() => parse.Feed("a"));
    }

    [Fact]
    public void One_parser_gives_the_same_results_on_many_threads()
    {
        string[] inputs = [.. Enumerable.Range(0, 200).Select(i =>
            $"for i = 1, {i} do t[i] = {"(f(i) .. ".Times(i % 20)}-x^2{")".Times((i % 20) + (i % 7 / 6))} end")];
        Parser alone = Parsers.Shipped("lua"), shared = Parsers.Shipped("lua");
        string[] expected = [.. inputs.Select(input => alone.Parse(input).Outcome())];
        Parallel.For(0, inputs.Length, new ParallelOptions { MaxDegreeOfParallelism = 8 }, i =>
        {
            using ParseResult result = shared.Parse(inputs[i], new() { Jobs = 1 + (i % 3), ChunkSize = 40 });
            Assert.Equal(expected[i], result.Outcome());
        });
    }
}
