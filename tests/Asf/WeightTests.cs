using System.Numerics;
using CsCheck;

namespace Strands.Tests;

/// <summary>The oracle is the list of all trees, which <see cref="BruteForceTests"/> holds to brute force, weighed one by one.</summary>
public class WeightTests
{
    private static readonly Parser Words = Parsers.Of("s ::= w*  w ::= 'a' @weight(0.5) | 'a' 'a' @weight(0.3)");

    [Fact]
    public void Weights_of_random_grammars_are_those_of_their_trees() => ForRandomForests(150, (forests, seed) =>
    {
        List<Node> trees = [.. forests[0].Trees];
        double Weight(Node tree) => tree.DescendantsAndSelf().Aggregate(1.0, (product, node) => product * WeightOf(node, seed));
        double total = trees.Sum(Weight);
        List<string> results = [];
        foreach (Forest forest in forests)
        {
            bool isText = forest.Graph.Vocabulary.JoinsTokens;
            WeightedForest weighted = forest.Weigh(
                symch => WeightOf(symch.Glade.Symbol, symch.Label, symch.Glade.Start, symch.Glade.End, seed),
                token => isText ? 1 : WeightOf(token.Symbol, null, token.Start, token.End, seed));
            List<WeightedTree> best = [.. weighted.Trees];
            AssertNear(total, weighted.TotalWeight);
            Assert.Equal(trees.Where(tree => Weight(tree) > 0).Select(Json).Order(), best.Select(each => Json(each.Tree)).Order());
            Assert.Equal(best.Select(each => each.LogWeight).OrderDescending(), best.Select(each => each.LogWeight));
            Assert.All(best, each => AssertNear(Weight(each.Tree), each.Weight));
            if (total == 0)
                continue;
            Assert.Equal(Json(best[0].Tree), Json(weighted.Best.Tree));
            Assert.Equal(Json(forest.Tree), Json(forest.Weigh().Best.Tree));
            AssertNear(1, best.Sum(each => each.Share));
            foreach (Glade glade in forest.ToGraph().Vertices.Select(vertex => vertex.Glade).Where(glade => glade.Symbol is not null))
            {
                double uses = trees.Sum(tree => Weight(tree) * tree.DescendantsAndSelf().Count(node => IsOf(node, glade)));
                AssertNear(uses / total, weighted.ShareOf(glade));
            }
            results.Add(
                $"{weighted.LogTotalWeight:R} {Json(weighted.Sample(new Random(seed)).Tree)} "
                + $"{string.Concat(best.Select(each => Json(each.Tree)))}");
        }
        Assert.True(results.Distinct().Count() <= 1, string.Join('\n', results));
    });

    [Fact]
    public void Pruning_keeps_the_trees_that_pass_in_their_order() => ForRandomForests(150, (forests, seed) =>
    {
        bool Keeps(string symbol, string label, long start, long end) => symbol is null || WeightOf(symbol, label, start, end, seed) > 0;
        string[] Passing(Func<Node, bool> keeps) => [.. forests[0].Trees.Where(tree => tree.DescendantsAndSelf().All(keeps)).Select(Json)];
        foreach (Forest forest in forests)
        {
            Forest byGlade = forest.PruneGlades(glade => Keeps(glade.Symbol, null, glade.Start, glade.End));
            Forest bySymch = forest.PruneSymches(symch => Keeps(symch.Glade.Symbol, symch.Label, symch.Glade.Start, symch.Glade.End));
            string[] expected = Passing(node => node.IsToken || Keeps(node.Symbol, node.Label, node.Start, node.End));
            Assert.Equal(Passing(node => Keeps(node.Symbol, null, node.Start, node.End)), byGlade?.Trees.Select(Json) ?? []);
            Assert.Equal(expected, bySymch?.Trees.Select(Json) ?? []);
            Assert.Equal(expected.Length, bySymch?.CountTrees() ?? 0);
            Assert.Equal(expected.Length, bySymch is null ? 0 : Count(bySymch));
            Assert.Equal(expected.Length > 1, bySymch?.FindAmbiguities().Any() == true);
            Assert.Equal(forest.CountTrees(), Count(forest));
        }
    });

    [Fact]
    public void The_packed_fold_joins_children_in_order() => ForRandomForests(60, (forests, _) =>
    {
        static string Text(Node node) =>
            node.IsToken ? node.Text : $"({node.Symbol}:{node.Label} {string.Concat(node.Children.Select(Text))})";
        Assert.All(forests, forest => Assert.Equal(forests[0].Trees.Select(Text).Order(), forest.FoldPacked<string[]>(
            token => [token.Text],
            [""],
            (left, right) => [.. from a in left from b in right select a + b],
            (symch, children) => [.. children.Select(text => $"({symch.Glade.Symbol}:{symch.Label} {text})")],
            (some, others) => [.. some, .. others]).Order()));
    });

    [Theory]
    [InlineData("s ::= w*")]
    [InlineData("s ::= _l  _l ::= _l w | ()")]
    public void An_ambiguous_repetition_is_folded_and_pruned_at_once(string list)
    {
        Forest forest = Parsers.Of($"{list}  w ::= 'a' -> one | 'a' 'a'").Parse("a".Times(600)).Forest;
        Assert.Equal(
            300, forest.FoldPacked(_ => 0, 0, (a, b) => a + b, (symch, words) => words + (symch.Glade.Symbol == "w" ? 1 : 0), Math.Min));
        Assert.Equal(300, forest.Weigh(_ => 0.5).Best.Tree.Children.Count);
        Assert.Equal(301, forest.Weigh(_ => 0.5).Trees.ElementAt(100).Tree.Children.Count);
        Assert.Equal(1, forest.PruneSymches(symch => symch.Label != "one").CountTrees());
        Assert.Equal(
            BigInteger.Pow(2, 300), forest.PruneGlades(glade => glade.Start % 2 == 0 || glade.End == glade.Start + 1).CountTrees());
    }

    [Theory]
    [InlineData("s ::= 'a'+", "a")]
    [InlineData("s ::= (x='a' y=w?)+ 'b'?  w ::= 'c'", "aca")]
    [InlineData("s ::= x='a' ++ ',' ','", "a,")]
    public void Long_lists_are_the_same_however_the_stack_has_cut_them(string grammar, string item)
    {
        string input = item.Times(10_000);
        foreach (ParseOptions options in new ParseOptions[] { new(), new() { Jobs = 2, ChunkSize = 7 },
            new() { Jobs = 2, ChunkSize = 3000 } })
        {
            Forest forest = Parsers.Of(grammar).Parse(input, options).Forest;
            Assert.Equal(input.Length, forest.FoldPacked(_ => 1, 0, (a, b) => a + b, (_, tokens) => tokens, Math.Min));
            Assert.Equal(Json(forest.Tree), Json(forest.Weigh().Best.Tree));
            Assert.Equal(Json(forest.Tree), Json(forest.PruneGlades(_ => true).Tree));
        }
    }

    [Fact]
    public void Random_trees_come_as_often_as_their_shares()
    {
        WeightedForest weighted = Words.Parse("aaaa").Forest.Weigh();
        var random = new Random(1);
        var counts = Enumerable.Range(0, 5000).CountBy(_ => weighted.Sample(random).Tree.ToString()).ToDictionary();
        AssertNear((0.5 * 0.5 * 0.5 * 0.5) + (3 * 0.3 * 0.5 * 0.5) + (0.3 * 0.3), weighted.TotalWeight);
        Assert.All(weighted.Trees, each => Assert.Equal(each.Share, counts[each.Tree.ToString()] / 5000.0, tolerance: 0.02));
    }

    [Fact]
    public void A_deep_forest_needs_no_stack_and_its_weight_does_not_vanish()
    {
        Parser parser = Parsers.Of("s ::= '(' s ')' @weight(0.01) | x | y @weight(3)  x ::= 'a'  y ::= 'a'");
        WeightedForest weighted = parser.Parse($"{"(".Times(50_000)}a{")".Times(50_000)}").Forest.Weigh();
        AssertNear((50_000 * Math.Log(0.01)) + Math.Log(4), weighted.LogTotalWeight);
        Assert.Equal([0.75, 0.25], weighted.Trees.Select(each => Math.Round(each.Share, 9)));
    }

    [Fact]
    public void Tokens_have_weights_in_the_notation_and_in_the_builder()
    {
        var builder = new GrammarBuilder();
        builder.Rule("s", builder.Token("x", Term.Literal("a").Weight(2)).Weight(1e-2) | builder.Token("y", Term.Literal("a").Weight(5)));
        Grammar written = Grammar.FromEbnf("s ::= x @weight(1e-2) | y  x ~ 'a' @priority(0) @weight(2)  y ~ 'a' @weight(5.0) @priority(0)");
        Assert.All([written, builder.Build()], grammar => AssertNear(5.02, new Parser(grammar).Parse("a").Forest.Weigh().TotalWeight));

        var parser = Parsers.Of("%token x @weight(0.5) y  s ::= x | y");
        using TokenParse parse = parser.BeginTokens();
        parse.TryRead(parser.GetToken("x") with { Value = 8.0 }, parser.GetToken("y") with { Value = 3.0 });
        WeightedTree best = parse.Finish().Forest.Weigh(token: token => (double)token.Value).Best;
        Assert.Equal(8.0, best.Tree["x"].Value);
        AssertNear(4, best.Weight);
    }

    [Theory]
    [InlineData("s ::= 'a' @weight(-1)", "1:19: error: a weight is a number that is not negative")]
    [InlineData("s ::= 'a' @weight()", "a weight is a number")]
    [InlineData("s ::= 'a' @weight(1e999)", "a weight is a number")]
    [InlineData("s ::= ('a' @weight(1) | 'b')", "@weight can only end")]
    [InlineData("s ::= _x  _x ::= 'a' @weight(2)", "an inline rule leaves no node to weigh")]
    public void A_bad_weight_is_an_error(string grammar, string message) =>
        Assert.Contains(message, Assert.Throws<GrammarException>(() => Grammar.FromEbnf(grammar)).Message);

    [Fact]
    public void A_bad_weight_from_code_names_its_place()
    {
        Forest forest = Words.Parse("a").Forest;
        Assert.Contains("w 0..1 is NaN", Assert.Throws<InvalidOperationException>(() => forest.Weigh(_ => double.NaN)).Message);
        Assert.Throws<InvalidOperationException>(() => forest.Weigh(_ => 0).Best);
    }

    [Theory]
    [InlineData("[1, ? 2 3] }")]
    [InlineData("? ?")]
    public void Repairs_stay_in_the_best_tree_and_in_a_pruned_forest(string input)
    {
        Forest forest = Parsers.Json.Parse(input, new() { Recovery = new() }).Forest;
        Assert.Equal(Json(forest.Tree), Json(forest.Weigh().Best.Tree));
        Assert.Equal(Json(forest.Tree), Json(forest.PruneGlades(_ => true).Tree));
    }

    [CorpusFact]
    public void The_sentences_of_ATIS_have_their_published_counts_as_weights_and_their_best_trees_in_order()
    {
        var parser = new Parser(Grammar.Load(Corpus.PathOf("atis/atis.ebnf")));
        string[][] cases =
            [.. File.ReadLines(Corpus.PathOf("atis/cases.tsv")).Select(line => line.Split('\t')).Where(row => row[3] != "0")];
        Assert.Equal(70, cases.Length);
        foreach (string[] row in cases)
        {
            using ParseResult result = parser.Parse(File.ReadAllText(Corpus.PathOf($"atis/{row[2]}")));
            int count = int.Parse(row[3], System.Globalization.CultureInfo.InvariantCulture);
            AssertNear(count, result.Forest.Weigh().TotalWeight);
            if (count > 3000)
                continue;
            static double Weight(string symbol, long start) => 1.0 / (2 + ((symbol.Length + start) % 7));
            IEnumerable<double> all = result.Forest.Trees.Select(tree =>
                tree.DescendantsAndSelf().Where(node => !node.IsToken).Sum(node => Math.Log(Weight(node.Symbol, node.Start))));
            IEnumerable<WeightedTree> best = result.Forest.Weigh(symch => Weight(symch.Glade.Symbol, symch.Glade.Start)).Trees;
            Assert.Equal(all.OrderDescending().Take(20), best.Take(20).Select(each => each.LogWeight), (a, b) => Math.Abs(a - b) < 1e-9);
        }
    }

    private static string Json(Node tree) => tree.ToString(TreeFormat.Json);

    private static int Count(Forest forest) => forest.FoldPacked(_ => 1, 1, (a, b) => a * b, (_, trees) => trees, (a, b) => a + b);

    private static bool IsOf(Node node, Glade glade) => node.Symbol == glade.Symbol && node.Start == glade.Start && node.End == glade.End;

    private static void AssertNear(double expected, double actual) =>
        Assert.Equal(expected, actual, tolerance: 1e-9 * Math.Max(1e-3, Math.Abs(expected)));

    private static double WeightOf(Node node, int seed) =>
        node.IsToken && node.Tree.Vocabulary.JoinsTokens ? 1 : WeightOf(node.Symbol, node.Label, node.Start, node.End, seed);

    private static double WeightOf(string symbol, string label, long start, long end, int seed) =>
        new Random($"{symbol} {label} {start} {end}".Aggregate(seed, (hash, c) => (hash * 31) + c)).Next(14) / 8.0;

    /// <summary>Gives the forests of one input, parsed in several ways.</summary>
    private static void ForRandomForests(int count, Action<Forest[], int> check)
    {
        int ambiguous = 0;
        Property.Holds(Gen.Select(
            Gen.OneOf(RandomGrammar.Plain, RandomGrammar.Extended, RandomGrammar.WithTests), Gen.Int, Gen.Int[0, 3]), count, sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
            string text = grammar.ToString();
            Parser parser = sample.Item3 == 0 && !text.Contains("EOF") && !text.Contains('!') && !text.Replace("::=", "").Contains('=')
                ? grammar.TryAbnfParser()
                : (sample.Item3 == 1 ? grammar with { Tokens = "%keepempty r0" } : grammar).TryParser();
            for (int round = 0; round < 5 && parser is not null; round++)
            {
                byte[] input = string.Concat(grammar.Sentence(random, 6).Take(8)).Utf8();
                ParseResult plain = parser.Parse(input, new() { AvoidsStack = true, Leo = LeoMode.Never });
                if (!plain.Success || plain.Forest.CountTrees() > 60)
                    continue;
                ambiguous += plain.Forest.IsAmbiguous ? 1 : 0;
                check(
                    [plain.Forest, parser.Parse(input)
                        .Forest, parser.ParseWound(input.CutAtRandom(random, 2), random, new() { Leo = LeoMode.Always }).Forest],
                    sample.Item2);
            }
        });
        Assert.True(ambiguous > count / 5, $"{ambiguous} ambiguous inputs");
    }
}
