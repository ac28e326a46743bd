namespace Strands.Tests;

public class ReadingLimitTests
{
    private static readonly Parser Words = Parsers.Of("s ::= w*  w ::= 'a' | 'a' 'a'");

    private static readonly Dictionary<string, Action<Forest>> Readings = new()
    {
        ["count"] = forest => forest.CountTrees(),
        ["index"] = forest => forest.GetTree(1),
        ["trees"] = forest => _ = forest.Trees.Count(),
        ["factorings"] = forest => _ = forest.Peak.Factorings.Count(),
        ["fold"] = forest => forest.Fold(_ => 0, (_, _) => 0, Math.Min),
        ["prune"] = forest => forest.Prune(_ => false),
        ["packed"] = forest => forest.FoldPacked(_ => 0, 0, Math.Min, (_, value) => value, Math.Min),
        ["glades"] = forest => forest.PruneGlades(_ => true),
        ["symches"] = forest => forest.PruneSymches(_ => true),
        ["best"] = forest => _ = forest.Weigh().Trees.Count(),
        ["ambiguities"] = forest => _ = forest.FindAmbiguities().Count(),
        ["graph"] = forest => forest.ToGraph(),
    };

    public static TheoryData<string> Names => [.. Readings.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_reading_can_be_cancelled_and_throws_once_disposed(string name)
    {
        using var source = new CancellationTokenSource();
        ParseResult result = Words.Parse("a".Times(60), null, source.Token);
        source.Cancel();
        Assert.Throws<OperationCanceledException>(() => Readings[name](result.Forest));
        result.Dispose();
        Assert.Throws<ObjectDisposedException>(() => Readings[name](result.Forest));
    }

    [SlowTheory]
    [InlineData("trees")]
    [InlineData("factorings")]
    [InlineData("fold")]
    [InlineData("prune")]
    [InlineData("best")]
    public void A_reading_with_no_end_meets_the_time_limit_and_the_next_has_its_own(string name)
    {
        Words.Parse("a".Times(90)).Dispose();
        Forest forest = Words.Parse("a".Times(90), new() { Timeout = TimeSpan.FromSeconds(1) }).Forest;
        LimitException limit = Assert.Throws<LimitException>(() => Readings[name](forest));
        Assert.StartsWith("reading the forest took longer than the time limit of 1 s", limit.Message);
        Assert.Equal(4660046610375530309, forest.CountTrees());
    }

    [Theory]
    [InlineData("packed")]
    [InlineData("glades")]
    [InlineData("best")]
    [InlineData("graph")]
    public void A_reading_meets_the_memory_limit(string name)
    {
        Forest forest = Words.Parse("a".Times(5000), new() { MaxMemory = 2 << 20 }).Forest;
        Assert.Equal(LimitKind.Memory, Assert.Throws<LimitException>(() => Readings[name](forest)).Limit);
    }

    [Fact]
    public void The_first_ambiguity_and_the_count_need_no_more_memory_than_the_parse()
    {
        var parser = new Parser(Grammar.FromAbnf("list = 1*(note \"1\")\nnote = \"<\" rest\nrest = \">\" / note rest / %x20-7E rest\n"));
        using ParseResult result = parser.Parse("<c>1".Times(120));
        Budget budget = result.Forest.Graph.Budget;
        long parse = budget.Memory;
        Glade? early = AmbiguityFinder.FindEarly(result.Forest.Peak);
        Assert.True(result.Forest.CountTrees() > long.MaxValue);
        Assert.InRange(budget.Memory, parse, 2 * parse);
        Assert.Equal(result.Forest.FindAmbiguities().First().Glade, early);
    }

    [Fact]
    public void Factorings_and_symches_compare_by_value()
    {
        Forest forest = Parsers.Of("e ::= e '-' e | 'n' | 'm'? 'm'?").Parse("n-m-n").Forest;
        Assert.True(forest.Peak.Factorings.First() == forest.Peak.Factorings.First());
        Assert.True(forest.Peak.Factorings.First() != forest.Peak.Factorings.Last());
        Assert.True(forest.Peak.Symches[0] == forest.Peak.Factorings.Last().Symch);
        var best = new Dictionary<Glade, Factoring>();
        forest.Fold(_ => 0, (factoring, _) => (best[factoring.Glade] = factoring).Children.Count, Math.Min);
        Assert.Equal(1, forest.Prune(factoring => factoring.Equals(best[factoring.Glade])).CountTrees());
    }

    [Fact]
    public void Handles_throw_once_their_result_is_disposed()
    {
        ParseResult result = Words.Parse("aa");
        Glade peak = result.Forest.Peak;
        Factoring factoring = peak.Factorings.First();
        WeightedForest weighted = result.Forest.Weigh();
        WeightedTree best = weighted.Best;
        Forest pruned = result.Forest.PruneGlades(_ => true);
        result.Dispose();
        Func<object>[] uses =
        [
            () => peak.Text, () => peak.Location, () => peak.Start, () => peak.End, () => peak.IsToken, () => peak.Value, () => peak.Trees,
            () => factoring.Children, () => factoring.Symch.Label, () => factoring.Symch.Factorings, () => weighted.Best, () =>
                weighted.ShareOf(peak),
        ];
        Assert.All(uses, use => Assert.Throws<ObjectDisposedException>(use));
        Assert.Equal(best.Tree.ToString(), pruned.Tree.ToString());
    }

    [Fact]
    public void Disposing_within_a_callers_function_throws()
    {
        ParseResult result = Words.Parse("aaa");
        var evaluator = new Evaluator<int>(Words.Grammar).On("w", _ => Disposed(result)).Reduce("s", 0, Math.Min);
        Assert.Throws<ObjectDisposedException>(() => result.Forest.Tree.Evaluate(evaluator));
        result = Words.Parse("aaa");
        Assert.Throws<ObjectDisposedException>(
            () => result.Forest.FoldPacked(_ => 0, 0, (_, _) => Disposed(result), (_, x) => x, Math.Min));

        static int Disposed(ParseResult result)
        {
            result.Dispose();
            return 0;
        }
    }

    [Fact]
    public void Threads_share_a_forest_and_its_weights()
    {
        Forest forest =
            Parsers.Of("%ranking highest  s ::= w*  w ::= 'a' w? | 'a' 'a' | 'a' 'a' 'a' @rank(-1)").Parse("a".Times(40)).Forest;
        string Read() =>
            $"{forest.Weigh(_ => 0.5).Trees.ElementAt(5)} {forest.CountTrees()} {forest.FindAmbiguities().Count()} {forest.GetTree(3)}";
        Assert.Single(Enumerable.Range(0, 8).AsParallel().Select(_ => Read()).Distinct());
    }
}
