namespace Strands;

/// <summary>Makes the first tree of a forest, on as many threads as the tree has jobs. It uses the forest's subtrees in place.</summary>
internal static class FirstTree
{
    private const int BytesPerJob = 4 * TreeBuilder.MaxDeferredBytes;

    /// <param name="graph">The forest.</param>
    /// <param name="root">Its root.</param>
    /// <param name="tree">Takes the rows.</param>
    /// <param name="sharesRuns">Its pieces will be in other forests too: see <see cref="RunRows"/>.</param>
    public static Node Build(ForestGraph graph, Child root, Tree tree, bool sharesRuns)
    {
        RunRows? runs = sharesRuns && !graph.Vocabulary.JoinsTokens ? new(graph) : null;
        TreePart top = tree.AddPart(root.Start);
        List<(Child Node, int Range, int Parent)> deferred = [];
        TreeBuilder builder = new TreeBuilder(graph, runs: runs) { Deferred = tree.Jobs > 1 && runs is null ? deferred : null }.Into(top);
        Node built = builder.Build(root);
        tree.IsAmbiguous = builder.SawChoice;
        Workers.InOrder(tree.Jobs, Shares(deferred), BuildShare, sawChoice => tree.IsAmbiguous |= sawChoice);
        foreach ((_, int range, int parent) in deferred)
        {
            if (top.Range(range).Part.HasErrorAt(top.Range(range).First))
                builder.NoteErrorIn(parent);
        }
        return built;

        bool BuildShare(Range share)
        {
            TreeBuilder own = new TreeBuilder(graph).Into(tree.AddPart(deferred[share.Start].Node.Start & ~(long)int.MaxValue));
            for (int i = share.Start.Value; i < share.End.Value; i++)
            {
                ref NodeRange range = ref top.Range(deferred[i].Range);
                range = own.BuildAll(deferred[i].Node) with { Before = range.Before };
            }
            return own.SawChoice;
        }
    }

    private static IEnumerable<Range> Shares(List<(Child Node, int Range, int Parent)> deferred)
    {
        for (int first = 0, end = 0; first < deferred.Count; first = end)
        {
            for (long bytes = 0; end < deferred.Count && bytes < BytesPerJob; end++)
                bytes += deferred[end].Node.End - deferred[end].Node.Start;
            yield return first..end;
        }
    }
}
