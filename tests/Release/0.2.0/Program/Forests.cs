using System.Buffers;
using Strands;

public sealed partial class Program
{
    private void Trees()
    {
        Parser parser = ParserOf("list.ebnf");
        var options = new ParseOptions { KeepTrivia = true, BaseOffset = 10, BaseLine = 3, BaseColumn = 5 };
        Node list = parser.Parse("[1, (* two *) 2 ]", options).Forest.Tree, last = list.All("items").Last();
        Show("options", options.KeepTrivia, options.BaseOffset, options.BaseLine, options.BaseColumn);
        Show("node", last.Field, last.Is("item:number"), last.Optional("list"), last.Location, last.TrailingTrivia.Count);
        Trivia comment = last.LeadingTrivia[1];
        Show("trivia", comment.Symbol, comment.Start, comment.End, comment.Location, comment.Text, comment.ToString(), new Trivia().Start);
        var buffer = new ArrayBufferWriter<byte>();
        last.WriteTo(buffer, TreeFormat.Json);
        Show("written", Written(stream => last.WriteTo(stream, TreeFormat.Json)), buffer.WrittenCount);

        Evaluator<int> sum = new Evaluator<int>(parser.Grammar) { IsStrict = true, IsConcurrent = true }
            .Pass("nested")
            .On("number", node => node.Text.Length)
            .OnFields("list", (_, values) => values.All("items").Sum() + values.Values.Length + (values.TryGet("items",
                out int first) ? values["items"] - first : 0));
        Show("fields", list.Evaluate(sum), sum.IsStrict, sum.IsConcurrent, new FieldValues<int>().Values.Length);
        Show("prefixes", parser.ParsePrefix("[1] x"), parser.ParsePrefix("[2] x"u8.ToArray()), parser.ParsePrefix(StreamOf("[3] x")),
            parser.ParsePrefix(new StringReader("[4] x")));
    }

    private void Weights()
    {
        Forest forest = ParserOf("words.ebnf").Parse("aaa").Forest;
        WeightedForest weighted = forest.Weigh(symch => symch.Glade is { Start: 0, End: 2 } ? 2 : 1, _ => 1);
        WeightedTree best = weighted.Best;
        Show("best", best.Tree, best.Weight, best.LogWeight, best.Share, best.ToString());
        Show("weights", weighted.TotalWeight, weighted.LogTotalWeight, weighted.Trees, weighted.ShareOf(forest.Peak));
        Show("sample", weighted.Sample(new Random(1)).Tree.Text);
        Show("pruned", forest.PruneSymches(symch => symch.Label != "two")?.CountTrees(), forest.PruneGlades(glade => glade.Text != "a"));
        Show("fold", forest.FoldPacked(_ => 1, 1, (left, right) => left * right, (_, trees) => trees, (a, b) => a + b));

        (Symch one, Symch same) = (forest.Peak.Symches[0], forest.Peak.Symches[0]);
        (Factoring first, Factoring other) = (one.Factorings.First(), one.Factorings.Last());
        Show("symches", one == same, one != same, one.Equals(same), one.Equals((object)same), one.GetHashCode() == same.GetHashCode());
        Show("factorings", first == other, first != other, first.Equals(other), first.Equals((object)first),
            first.GetHashCode() == same.Factorings.First().GetHashCode());
    }
}
