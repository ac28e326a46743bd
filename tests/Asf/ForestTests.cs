using System.Numerics;
using System.Text.Json;
using CsCheck;

namespace Strands.Tests;

public class ForestTests
{
    private static readonly Parser Sums = Parsers.Of("e ::= e '-' e -> minus | e '*' e -> times | n  n ~ [0-9]");
    private static readonly Parser Pairs = Parsers.Of("s ::= s s | 'a'");

    [Fact]
    public void Glades_have_symches_which_have_factorings_and_are_shared()
    {
        Glade peak = Sums.Parse("1-2*3-4").Forest.Peak;
        Assert.Equal("e 0..7 '1-2*3-4'", $"{peak}");
        Assert.Equal(["minus", "times"], peak.Symches.Select(symch => symch.Label));
        Factoring[] factorings = [.. peak.Symches[0].Factorings];
        Assert.Equal(
            ["1-2*3|-|4", "1|-|2*3-4"],
            factorings.Select(factoring => string.Join('|', factoring.Children.Select(child => child.Text))));
        Assert.Equal(factorings[1].Children[0], factorings[0].Children[0].Factorings.First().Children[0]);
        Assert.True(peak.IsAmbiguous && !factorings[1].Children[0].IsAmbiguous);
        Glade minus = factorings[0].Children[1];
        Assert.Equal((true, null, 0, 6), (minus.IsToken, minus.Symbol, minus.Symches.Count, minus.Location.Column));
    }

    [Fact]
    public void Factorings_are_lazy_and_never_cut_short()
    {
        Parser parser = Parsers.Of("s ::= x*  x ::= 'a' | 'a' 'a'");
        Assert.Equal(233, parser.Parse("a".Times(12)).Forest.Peak.Factorings.Count());
        Glade longPeak = parser.Parse("a".Times(500)).Forest.Peak;
        Assert.Equal([500, 499, 499], longPeak.Factorings.Take(3).Select(factoring => factoring.Children.Count));
    }

    [SlowFact]
    public void A_hundred_and_fifty_tokens_give_the_Catalan_number()
    {
        Forest forest = Pairs.Parse("a".Times(150)).Forest;
        BigInteger catalan = Enumerable.Range(0, 149).Aggregate(BigInteger.One, (c, n) => c * 2 * ((2 * n) + 1) / (n + 2));
        Assert.Equal(catalan, forest.CountTrees());
        Assert.Equal(forest.Trees.Take(50).Select(tree => $"{tree}"), Enumerable.Range(0, 50).Select(index => $"{forest.GetTree(index)}"));
        Assert.Equal($"{"(s (s \"a\") ".Times(149)}(s \"a\"){")".Times(149)}", $"{forest.GetTree(catalan - 1)}");
        Assert.Throws<ArgumentOutOfRangeException>(() => forest.GetTree(catalan));
        Assert.Equal(148, forest.FindAmbiguities().Count());

        int factorings = 0;
        int Depth(Factoring _, ReadOnlySpan<int> depths)
        {
            factorings++;
            return 1 + Math.Max(depths[0], depths[^1]);
        }
        int leastDepth = forest.Fold(_ => 0, Depth, Math.Min);
        Assert.Equal((9, 150 + (149 * 150 * 151 / 6)), (leastDepth, factorings));
    }

    [Fact]
    public void A_fold_gives_the_set_of_all_values() => Assert.Equal(
        [-9, -7, -1, 1, 3],
        Sums.Parse("1-2*3-4").Forest.Fold<int[]>(
            token => token.Symbol == "n" ? [token.Text[0] - '0'] : [],
            (factoring, values) => values.ToArray() is [var lefts, _, var rights]
                ? [.. from a in lefts from b in rights select factoring.Symch.Label == "minus" ? a - b : a * b]
                : values[0],
            (a, b) => [.. a.Union(b)]).Order());

    [Fact]
    public void Pruning_keeps_exactly_the_trees_that_pass_in_their_order() => Property.Holds(
        Gen.Select(RandomGrammar.Extended, Gen.Int), 400, sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
            ParseResult result = grammar.TryParser()?.Parse(string.Concat(grammar.Sentence(random, 4).Take(6)));
            if (result is not { Success: true } || result.Forest.CountTrees() > 300)
                return;
            int salt = random.Next(11);
            bool Keep(string label, long start, long end, int children) =>
                ((label?[1] ?? 0) + (3 * start) + (5 * end) + (7 * children) + salt) % 11 != 0;
            Forest pruned = result.Forest.Prune(factoring =>
                Keep(factoring.Symch.Label, factoring.Glade.Start, factoring.Glade.End, factoring.Children.Count));
            string[] expected = [.. result.Forest.Trees
                .Where(tree => tree.DescendantsAndSelf()
                    .All(node => node.IsToken || Keep(node.Label, node.Start, node.End, node.Children.Count)))
                .Select(tree => tree.ToString(TreeFormat.Json))];
            result.Dispose();
            Assert.Equal(expected, pruned?.Trees.Select(tree => tree.ToString(TreeFormat.Json)) ?? []);
            Assert.Equal(expected.Length, pruned?.CountTrees() ?? 0);
            Assert.Equal(expected.FirstOrDefault(), pruned?.Tree.ToString(TreeFormat.Json));
        });

    [Fact]
    public void A_higher_rank_comes_first() =>
        Assert.Equal(
            ["b", "a", "c"],
            Parsers.Of("s ::= x -> a | y -> c @rank(-1) | 'k' -> b @rank(2)  x ::= 'k'  y ::= 'k'")
                .Parse("k").Forest.Trees.Select(tree => tree.Label));

    [SlowFact]
    public void Everything_works_at_a_depth_of_a_million()
    {
        const int Depth = 1_000_000;
        Parser parser = Parsers.Of("s ::= '(' s ')' | x | y  x ::= 'a'  y ::= 'a'");
        using ParseResult result = parser.Parse($"{"(".Times(Depth)}a{")".Times(Depth)}".Utf8(), new() { Jobs = 2 });
        Forest forest = result.Forest;
        Assert.Equal(2, forest.CountTrees());
        Evaluator<int> depth = new Evaluator<int>(parser.Grammar).On("s", (_, inner) => inner.IsEmpty ? 1 : inner[0] + 1);
        Assert.Equal(Depth + 1, forest.Tree.Evaluate(depth));
        Assert.Equal("y", forest.GetTree(1).DescendantsAndSelf().Last(node => !node.IsToken).Symbol);
        Assert.Equal(Depth, Assert.Single(forest.FindAmbiguities()).Glade.Start);
        Assert.False(forest.Prune(factoring => factoring.Glade.Symbol != "x").IsAmbiguous);
        Assert.Equal((12 * Depth) + 11, forest.Tree.ToString().Length);
    }

    [Fact]
    public void The_indented_form_of_a_deep_tree_is_linear() =>
        Assert.Contains(
            $"\n{"  ".Times(64)}[1999] array\n",
            Parsers.Json.Parse("[".Times(1000) + "]".Times(1000)).Forest.Tree.ToString(TreeFormat.Indented));

    [Fact]
    public void An_ambiguity_names_its_smallest_span_two_readings_and_the_grammar_lines()
    {
        Parser parser = Parsers.Of("list ::= item ++ ','\nitem ::= ws 'a' ws ws\nws ::= ' '*");
        Ambiguity ambiguity = Assert.Single(parser.Parse("a,a ,a").Forest.FindAmbiguities());
        Assert.Equal(
            """
            1:4: warning: ' ' has more than one reading in item
              |
            1 | a,a ,a
              |    ^
              = note: reading 1: (item ... (ws " ") (ws))
              = note: reading 2: (item ... (ws) (ws " "))
              = note: from the grammar at 2:10, 3:8
              = help: neighbouring parts can both take this white space: let just one of them, or use %skip
            """,
            $"{ambiguity}");
    }

    [Fact]
    public void The_graph_has_each_glade_once_and_stays_small_where_factorings_are_exponential()
    {
        var graph = Sums.Parse("1-2-3").Forest.ToGraph();
        Assert.Equal(
            [(ForestVertexKind.Token, 5), (ForestVertexKind.Rule, 6), (ForestVertexKind.Reading, 2)],
            graph.Vertices.CountBy(vertex => vertex.Kind).Select(pair => (pair.Key, pair.Value)).Order());
        Assert.Equal(0, Assert.Single(graph.Vertices, vertex => vertex.IsAmbiguous).Id);
        Assert.InRange(Parsers.Of("s ::= x*  x ::= 'a' | 'a' 'a'").Parse("a".Times(100)).Forest.ToGraph().VertexCount, 300, 700);
    }

    [Fact]
    public void The_users_text_stays_text()
    {
        const string Text = "\"\\N&amp;\u001B[0m\u202E\n😀";
        Forest forest = Parsers.Of("s ::= /.+/s").Parse(Text).Forest;
        string json = forest.Tree.ToString(TreeFormat.Json);
        Assert.Equal(Text, JsonDocument.Parse(json).RootElement.GetProperty("children")[0].GetProperty("text").GetString());
        Assert.Equal("s\n  \"\\\"\\\\N&amp;\\u001B[0m\\u202E\\n😀\"", forest.Tree.ToString(TreeFormat.Indented));
        var dot = new StringWriter();
        forest.WriteDot(dot);
        Assert.Contains("""label="'\"\\N&amp;amp;\\u001B[0m\\u202E\\n😀'", """, dot.ToString());
    }
}
