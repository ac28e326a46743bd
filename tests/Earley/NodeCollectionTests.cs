using CsCheck;

namespace Strands.Tests;

public class NodeCollectionTests
{
    [Fact]
    public void Nodes_that_no_live_item_reaches_are_freed()
    {
        // Each letter completes a run from every earlier place, and only the last of those are of any use.
        Parser parser = Parsers.Of("s ::= run 'e'  run ::= 'a' run | 'a' run 'a' 'z' | 'a'");
        using ParseResult result = parser.Parse($"{"a".Times(4000)}e", new() { MaxMemory = 32 << 20 });
        Assert.InRange(result.Statistics.Items, 4_000_000, long.MaxValue);
        Assert.Equal(4000, result.Forest.Tree.DescendantsAndSelf().Count(node => node.Symbol == "run"));
    }

    [SlowTheory]
    [InlineData("", false)]
    [InlineData("b", false)]
    [InlineData("?", true)]
    public void A_palindrome_keeps_only_the_nodes_of_its_tree(string after, bool recovers)
    {
        // A quarter of the square of the length are live at the end, which would be 250 MB.
        Parser parser = Parsers.Of("s ::= even 'e' 'b'*  even ::= () | 'a' even 'a'");
        using ParseResult result = parser.Parse(
            $"{"a".Times(3000)}{(recovers ? after : "")}{"a".Times(3000)}e{after.Times(recovers ? 0 : 500_000)}",
            new() { MaxMemory = 64 << 20, Recovery = recovers ? new() : null });
        Assert.Equal(recovers ? 1 : 0, result.Errors.Count);
        Assert.Equal(1, result.Forest.CountTrees());
        Assert.Equal(3001, result.Forest.Tree.DescendantsAndSelf().Count(node => node.Symbol == "even"));
    }

    [Fact]
    public void Forests_that_are_built_in_stages_are_those_of_one_parse() =>
        Property.Holds(Gen.Select(Gen.OneOf(RandomGrammar.Plain, RandomGrammar.WithTests, RandomGrammar.Chained), Gen.Int), 200, sample =>
        {
            var random = new Random(sample.Item2);
            if (sample.Item1.TryParser() is not { } parser)
                return;
            string input = string.Concat(sample.Item1.Sentence(random, 12).Take(16));
            var options = new ParseOptions { Leo = (LeoMode)random.Next(3), Recovery = random.Next(2) == 0 ? new() : null };
            Assert.Equal(parser.Parse(input, options).WithGraph(), parser.Parse(input, options with { FreesEagerly = true }).WithGraph());
        });

    [Theory]
    [InlineData("s ::= s s | 'a' | 'a' 'b' s?")]
    [InlineData("s ::= 'a' s | t  t ::= 'b' t? | ('a' | 'a' 'b')+")]
    [InlineData("s ::= 'a' s 'a' | 'b' s 'b' | s 'a' 'b' | ()")]
    public void Collecting_before_every_token_changes_no_forest(string grammar)
    {
        Parser parser = Parsers.Of(grammar);
        Property.Holds(Gen.Select(Gen.String[Gen.Char["aab"], 0, 14], Gen.Int[1, 9], Gen.Int[0, 2]), 100, sample =>
        {
            var options = new ParseOptions { FreesEagerly = true, Jobs = 2, ChunkSize = sample.Item2, Leo = (LeoMode)sample.Item3 };
            Assert.Equal(parser.Parse(sample.Item1).WithGraph(), parser.Parse(sample.Item1, options).WithGraph());
        });
    }
}
