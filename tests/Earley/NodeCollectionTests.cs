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
