using CsCheck;

namespace Strands.Tests;

public class RankingTests
{
    private const string Items = "item ::= 'a' 'b' @rank(9) | 'a' | 'b' | 'c'";

    [Theory]
    [InlineData($"list ::= item | list item  {Items}", "cab", "c ab")]
    [InlineData($"list ::= item+  {Items}", "abcab", "ab c ab")]
    [InlineData("list ::= _x+  _x ::= item @rank(-1) | item2  item ::= 'a'  item2 ::= 'a' 'a'", "aaaa", "aa aa")]
    [InlineData("list ::= item item item item  item ::= e @rank(1) | 'a'  e ::= ()", "a", "   a")]
    [InlineData("list ::= item item item item  item ::= e @rank(1) | 'a'  e ::= ()", "aa", "  a a")]
    [InlineData("list ::= item item item item  item ::= e | 'a' @rank(1)  e ::= ()", "aa", "a a  ")]
    [InlineData("list ::= item item2  item ::= 'a' | () @rank(-1)  item2 ::= 'a' | () @rank(-1)", "a", "a ")]
    [InlineData("list ::= item item2  item ::= 'a' | ()  item2 ::= 'a' | () @rank(-1)", "a", " a")]
    public void Children_and_empty_alternatives_have_ranks(string rules, string input, string items)
    {
        string Shown(Forest forest) =>
            string.Join(' ', forest.Tree.DescendantsAndSelf().Where(node => node.Symbol is "item" or "item2").Select(node => node.Text));
        Forest usual = Parsers.Of(rules).Parse(input).Forest, ordered = Parsers.Of($"%ranking children {rules}").Parse(input).Forest;
        Parser highest = Parsers.Of($"%ranking highest {rules}");
        Assert.Equal(items, Shown(ordered));
        Assert.Equal(usual.CountTrees(), ordered.CountTrees());
        Assert.Equal(ordered.Tree.ToString(), highest.Show(input));
    }

    [Fact]
    public void The_highest_readings_are_those_of_the_definition()
    {
        int removed = 0;

        // With no empty, inline or unit rules, a tree's nodes show every choice that was made for it.
        Gen<string> rule = Gen.Select(
            Gen.Char["sta"].Select(letter => letter == 'a' ? "'a'" : $"{letter}").Array[2, 3], Gen.Int[0, 2], (parts, rank) =>
                $"{string.Join(' ', parts)} @rank({rank})")
            .Array[1, 3].Select(alternatives => string.Concat(alternatives.Select((each, index) => $" | {each} -> x{index}")));
        Property.Holds(Gen.Select(rule, rule, Gen.Int[2, 6]), 200, sample =>
        {
            string grammar = $"s ::= 'a' {sample.Item1}  t ::= 'a' @rank(1) {sample.Item2}", input = "a".Times(sample.Item3);
            Parser parser = Parsers.Of(grammar);
            if (parser.Parse(input) is not { Success: true } all || all.Forest.CountTrees() > 300)
                return;
            Node[] nodes = [.. all.Forest.Trees.SelectMany(tree => tree.DescendantsAndSelf())];
            static (string, long, long) GladeOf(Node node) => (node.Symbol, node.Start, node.End);
            var ranks = nodes.ToLookup(GladeOf, node => node.Kind.Rank);
            var lastRanks = nodes.SelectMany(node => node.Children.Index(), (node, child) => (node, child))
                .ToLookup(step => (step.node.Kind, step.node.Start, step.child.Index, step.child.Item.End), step =>
                ranks[GladeOf(step.child.Item)].Max());
            bool IsHighest(Node node) => node.Kind.Rank == ranks[GladeOf(node)].Max()
                && node.Children.Index()
                .All(child => child.Item.Kind.Rank == lastRanks[(node.Kind, node.Start, child.Index, child.Item.End)].Max());
            string[] expected =
                [.. all.Forest.Trees.Where(tree => tree.DescendantsAndSelf().All(IsHighest)).Select(BruteForce.Show).Order()];
            Forest highest = Parsers.Of($"%ranking highest {grammar}").Parse(input).Forest;
            Assert.Equal(expected, highest.Trees.Select(BruteForce.Show).Order());
            Assert.Equal(expected.Length, highest.CountTrees());
            removed += expected.Length < all.Forest.CountTrees() ? 1 : 0;
        });
        Assert.True(removed > 50, $"{removed} forests lost a tree");
    }

    [Fact]
    public void Ranks_and_kept_empty_children_are_the_same_in_every_way_of_parsing()
    {
        long winds = 0;
        Property.Holds(
            Gen.Select(Gen.OneOf(RandomGrammar.Plain, RandomGrammar.Extended, RandomGrammar.WithTests), Gen.Int), Effort.Of(250), sample =>
        {
            var random = new Random(sample.Item2);
            RandomGrammar grammar = sample.Item1 with { Tokens = random.Next(4) == 0 ? $"%keepempty r0 {sample.Item1.Names[^1]} " : "" };
            if (grammar.TryParser() is not { } usual)
                return;
            Parser ordered = Parsers.Of($"{grammar} %ranking children"), highest = Parsers.Of($"{grammar} %ranking highest");
            string records = grammar.Names.LastOrDefault(name => name[0] != '_');
            for (int round = 0; round < 3; round++)
            {
                byte[] input = string.Concat(grammar.Sentence(random, 8).Take(10)).Utf8();
                if (usual.Parse(input) is not { Success: true } all || all.Forest.CountTrees() > 200)
                    continue;
                Forest sorted = EveryWay.Parse(ordered, input, random, new(), ref winds, records).Forest;
                Forest few = EveryWay.Parse(highest, input, random, new(), ref winds, records).Forest;
                Assert.Equal(all.Forest.Trees.Select(BruteForce.Show).Order(), sorted.Trees.Select(BruteForce.Show).Order());
                Assert.Equal(BruteForce.Show(sorted.Tree), BruteForce.Show(few.Tree));
                Assert.Equal(few.CountTrees(), few.Trees.Count());
                Assert.Equal(few.CountTrees() > 1, few.IsAmbiguous);
                Assert.Equal(few.IsAmbiguous, few.FindAmbiguities().Any());
                Assert.Equal(few.Trees.Count(), few.Weigh().TotalWeight, precision: 6);
            }
        });
        Assert.True(winds > Effort.Of(250));
    }

    [Theory]
    [InlineData("", "a", "(s \"a\" (x))")]
    [InlineData("%keepempty x", "a", "(s \"a\" (x (y) (z:one)))")]
    [InlineData("%keepempty x z", "a", "(s \"a\" (x (y) (z:one))) (s \"a\" (x (y) (z:two (y))))")]
    [InlineData("%keepempty x z %start x", "", "(x (y) (z:one)) (x (y) (z:two (y)))")]
    public void A_rule_can_keep_the_children_of_its_empty_match(string directive, string input, string trees)
    {
        Forest forest = Parsers.Of($"s ::= 'a' x  x ::= y z  y ::= ()  z ::= () -> one | y -> two | z  {directive}").Parse(input).Forest;
        Assert.Equal(trees, string.Join(' ', forest.Trees));
        Assert.Equal(forest.Trees.Count(), forest.CountTrees());
        Assert.Equal(forest.CountTrees() > 1, forest.IsAmbiguous);
    }

    [Fact]
    public void Too_many_empty_trees_meet_the_limit()
    {
        string rules = string.Concat(Enumerable.Range(0, 8).Select(n => $"%keepempty r{n}  r{n} ::= r{n + 1} r{n + 1} | ()\n"));
        Assert.Equal(LimitKind.RewrittenSize, Assert.Throws<LimitException>(() => Parsers.Of($"{rules} r8 ::= ()")).Limit);
    }

    [Fact]
    public void The_builder_has_both_directives()
    {
        var builder = new GrammarBuilder { Ranking = Ranking.Highest };
        builder.Rule("s", Term.Named("x") & Term.Named("x"));
        builder.KeepEmpty(builder.Rule("x", Term.Named("e").Rank(1) | "a"));
        builder.Rule("e", Term.Empty);
        Assert.Equal("(s (x (e)) (x \"a\"))", new Parser(builder.Build()).Show("a"));
    }
}
