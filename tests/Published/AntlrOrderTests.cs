using CsCheck;

namespace Strands.Tests;

/// <summary>The first tree of a grammar for ANTLR, against a backtracking search.</summary>
public class AntlrOrderTests
{
    private static readonly Parser Batches = AntlrTests.Of("s : batch* EOF ; batch : statement+ ; statement : 'a' 'a'? ';'? ;");

    [Fact]
    public void The_first_tree_is_that_of_a_top_down_search_in_every_way()
    {
        (long winds, int ambiguous) = (0, 0);
        Property.Holds(Gen.Int, Effort.Of(400), seed =>
        {
            var random = new Random(seed);
            var grammar = new TopDownGrammar(random);
            if (TryLoad($"{grammar}") is not { } parser)
                return;
            for (int round = 0; round < 5; round++)
            {
                string input = grammar.Sentence(), expected = grammar.FirstTree(input);
                if (expected == "")
                    continue;
                try
                {
                    ParseResult whole = EveryWay.Parse(parser, input.Utf8(), random, new(), ref winds, records: $"r{random.Next(2)}");
                    Assert.Equal(expected, whole.Success ? AntlrTrees.Spell(whole.Forest.Tree) : null);
                    ParseResult pruned = parser.Parse(input, new() { FreesEagerly = true, Leo = (LeoMode)random.Next(3) });
                    Assert.Equal(expected, pruned.Success ? AntlrTrees.Spell(pruned.Forest.Tree) : null);
                    Assert.Equal(whole.Outcome(4), pruned.Outcome(4));
                    ambiguous += whole.Success && whole.Forest.IsAmbiguous ? 1 : 0;
                }
                catch (Exception failure)
                {
                    Assert.Fail($"{grammar}\n'{input}'\n{failure}");
                }
            }
        });
        Assert.True(winds > Effort.Of(1000) && ambiguous > Effort.Of(200), $"{winds} winds, {ambiguous} ambiguous");
    }

    [SlowTheory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_loop_within_a_loop_takes_linear_work(bool buildsForest)
    {
        long ItemsFor(int count) => Batches.Parse("aa;".Times(count), new() { BuildForest = buildsForest }).Statistics.Items;
        Assert.InRange(ItemsFor(8000), 0, 5 * ItemsFor(2000));
    }

    [Fact]
    public void A_chain_of_else_if_under_an_open_if_takes_linear_work()
    {
        Parser parser = AntlrTests.Of("file : s* EOF ; s : 'if' s ('else' s)? | ';' ;");
        ParseResult Parse(int arms) => parser.Parse($"if{"if;else".Times(arms)};");
        Assert.InRange(Parse(8000).Statistics.Items, 8000, 5 * Parse(2000).Statistics.Items);
        Assert.Equal("""(file (s "if" (s "if" (s ";") "else" (s "if" (s ";") "else" (s ";")))))""", $"{Parse(2).Forest.Tree}");
    }

    /// <summary>There are fewer closing tags than opening ones, and the outermost get them.</summary>
    [Fact]
    public void The_first_tree_of_a_cubic_forest_is_the_greedy_one()
    {
        Parser parser = AntlrTests.Of("page : item* EOF ; item : '<' (item* '>')? | 'x' ;");
        const int Items = 60;
        Node tree = parser.Parse($"<{"<x<x>".Times(Items)}>").Forest.Tree;
        Node[] opened = [.. tree.DescendantsAndSelf().Where(node => node.Symbol == "item" && node.Children[0].Text == "<")];
        Assert.Equal((2 * Items) + 1, opened.Length);
        Assert.Equal(Items + 1, opened.Count(node => node.Children.Count > 1));
        Assert.Equal(tree.End, opened[0].End);
        Assert.Equal(
            """(page (item "<" (item "<" (item "x") (item "<") (item "x") ">") ">"))""", $"{parser.Parse("<<x<x>>").Forest.Tree}");
    }

    [Fact]
    public void The_trees_that_were_dropped_are_still_in_the_forest()
    {
        using ParseResult result = Batches.Parse("a;".Times(200));
        Assert.NotNull(result.Forest.ParseWhole);
        Assert.Equal(200, Assert.Single(result.Forest.Tree.Children).Children.Count);
        Assert.Equal(System.Numerics.BigInteger.Pow(2, 199), result.Forest.CountTrees());
        Assert.Equal($"{result.Forest.Tree}", $"{result.Forest.GetTree(0)}");
    }

    [SlowFact]
    public void A_loop_within_a_loop_streams_in_bounded_memory() => Assert.Equal(
        100_000,
        Batches.ParseEach(new MemoryStream("aa;".Times(100_000).Utf8()), "statement", new() { MaxMemory = 8 << 20, ChunkSize = 4096 })
            .Count());

    /// <summary>A rule that can never end is a mistake here, though ANTLR lets it pass.</summary>
    internal static Parser TryLoad(string grammar)
    {
        try
        {
            return new Parser(Grammar.FromAntlr(grammar));
        }
        catch (GrammarException failure) when (failure.Message.Contains("match"))
        {
            return null;
        }
    }
}
