namespace Strands;

/// <summary>
/// Where the first tree is chosen from left to right, finds what the text before a cut says about the order of the live parses. Mostly they
/// all read it alike, and it says nothing. In <c>batch* ; batch : statement+</c> they part just before the cut: one has the mark that
/// stays in the inner loop, and one the marks that leave it.
/// </summary>
internal static class Contests
{
    /// <summary>
    /// Gives the marks that count for each live item: the waiting ones, then those at the edge. They are moved up to the cut. Null if the
    /// live parses part earlier, so that no guess could say how.
    /// </summary>
    /// <param name="session">A parse with a closed edge. Its chart is left with only the frontier.</param>
    /// <param name="lastEnd">The end of the last token before the cut.</param>
    /// <param name="cut">The position of the cut.</param>
    public static Child[][]? MarksOf(TextSession session, long lastEnd, long cut)
    {
        Recognizer recognizer = session.Recognizer;
        List<LivePrediction> predictions = [];
        recognizer.Collect(predictions);
        Chart chart = recognizer.Chart;
        var marks = new Child[chart.Items.Count + recognizer.Edge.Length][];
        Array.Fill(marks, []);
        if (!session.Grammar.Model.Dialect.IsLeftToRight || recognizer.Bocage is null)
            return marks;

        ForestGraph graph = session.NewGraph();
        var agreement = new Agreement(
            recognizer, graph, (dotted, origin, node, steps) =>
                graph.Order!.AppendSteps(dotted, node, chart[origin].Start, steps, lastEnd));
        agreement.Find(cut, predictions);
        graph.Release();
        if (agreement.Until < lastEnd)
            return null;
        for (int item = 0; item < marks.Length; item++)
        {
            ReadOnlySpan<Child> steps = agreement.ChildrenOf(item);
            foreach (Child step in steps[Math.Clamp(agreement.CommonUnits - agreement.Items[item].FirstUnit, 0, steps.Length)..])
            {
                if (!step.IsLeaf || (step.Kind == 0 && step.Start < cut))
                    return null;
                marks[item] = [.. marks[item], Child.Leaf(step.Kind, Math.Max(cut, step.Start), Math.Max(cut, step.End))];
            }
        }
        return marks;
    }
}
