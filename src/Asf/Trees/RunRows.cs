using System.Collections.Concurrent;

namespace Strands;

/// <summary>
/// Lets the trees of a document's versions share their rows. A run of a piece has the same children wherever the piece is wound, so they
/// are made into finished subtrees once, and kept with the piece. A long run is a few such stretches, and takes those of the runs within
/// it. So a list of 100,000 items is a few hundred ranges to the next tree, of which only those near the edit are new.
/// </summary>
internal sealed class RunRows(ForestGraph graph)
{
    // A longer stretch is not copied, since an edit within it would copy it again.
    private const int MaxCopiedBytes = 1 << 16;
    private const int MinSharedBytes = 1 << 12;

    /// <summary>Whether any rows so far were those of one of several trees.</summary>
    public bool SawChoice { get; private set; }

    /// <summary>
    /// Adds the children of a run from right to left. Says false if one of its steps puts a node around the earlier ones, as in a long sum.
    /// </summary>
    public bool TryAppend(Vertex run, BlockList<Child> children)
    {
        Vertex last = graph.Home(run.Beside(graph.NodeAt(run).AsRun.Last));
        (Segment home, long from) = (graph[last.Segment], graph.StartOf(run));
        var known = (ConcurrentDictionary<(int, long), Kept?>)LazyInitializer.EnsureInitialized(
            ref home.Nodes.RunRows, static () => new ConcurrentDictionary<(int, long), Kept?>(concurrencyLevel: 1, capacity: 1));
        if (!known.TryGetValue((last.Node.Index, from - home.Offset), out Kept? kept))
            known[(last.Node.Index, from - home.Offset)] = kept = Make(last, from, home.Offset);
        foreach ((Child child, Bocage? nodes, long offset) in kept?.Children ?? [])
            children.Append() = child.Moved(nodes is null ? 0 : graph.Use(nodes, home.Offset + offset).Index, home.Offset);
        SawChoice |= kept?.IsAmbiguous == true;
        return kept is not null;
    }

    private Kept? Make(Vertex last, long from, long zero)
    {
        var inner = new RunRows(graph);
        var walker = new FactoringWalker(graph) { Runs = graph.EndOf(last) - from > MaxCopiedBytes ? inner : null };
        var children = new BlockList<Child>(Budget.Unlimited);
        if (!walker.TryAppendRun(last, from, children))
            return null;

        List<Child> packed = [], group = [];
        bool isAmbiguous = walker.SawChoice || inner.SawChoice;
        void EndGroup()
        {
            packed.AddRange(group.Count > 0 && TryCopy(group, ref isAmbiguous) is { } copy ? [copy] : group);
            group.Clear();
        }
        for (int index = 0; index < children.Count; index++)
        {
            // Whoever has the run's parent gives it the removed text, and no finished subtree holds a repair.
            Child child = children[index];
            if (child.IsLeaf && child.Kind == graph.Vocabulary.ErrorKind)
                continue;
            bool isCopied = !HasRepair(child.Start, child.End)
                && child.End - child.Start <= (child.Form == ChildForm.Subtrees ? MinSharedBytes : MaxCopiedBytes);
            if (group.Count > 0 && (!isCopied || HasRepair(child.End, group[^1].Start) || group[0].End - child.Start > MaxCopiedBytes))
                EndGroup();
            (isCopied ? group : packed).Add(child);
        }
        EndGroup();
        children.Release();
        return new([.. packed.Select(child => child.IsLeaf && !child.HasVertex
            ? (child.Moved(0, -zero), null, 0)
            : (child.Moved(0, -zero), graph[child.Segment].Nodes, graph[child.Segment].Offset - zero))], isAmbiguous);
    }

    private bool HasRepair(long start, long end) => graph.Removed?.Log.FirstFrom(start)?.Start <= end;

    /// <summary>Makes finished subtrees of some children, which run from right to left. Null if some node does not fit a row.</summary>
    private Child? TryCopy(List<Child> children, ref bool isAmbiguous)
    {
        long start = children[^1].Start;
        var tree = new Tree(graph.Vocabulary, null, Budget.Unlimited);
        TreeBuilder builder = new TreeBuilder(graph).Into(tree.AddPart(start));
        List<Node> nodes = [];
        foreach (NodeRange range in Enumerable.Reverse(children).Select(builder.BuildAll))
            nodes.AddRange(Enumerable.Range(range.First, range.Count).Select(row => new Node(range.Part, row)));

        // Each node's children are added side by side, in the order in which the nodes are.
        (int roots, var copy, bool fits) = (nodes.Count, new Bocage(Budget.Unlimited) { HasStoredRows = true }, true);
        for (int index = 0; index < nodes.Count && fits; index++)
        {
            (Node node, int first) = (nodes[index], nodes.Count);
            foreach (Node child in node.AllChildren)
                nodes.Add(child);
            fits = nodes.Count - first <= TreeRow.MaxChildren && node.KindIndex <= TreeRow.MaxKind;
            (uint from, uint to) = ((uint)(node.StartPosition - start), (uint)(node.EndPosition - start));
            copy.Subtrees.Append() = fits ? TreeRow.Parent(node.KindIndex, first, nodes.Count - first, from, to) : default;
        }
        tree.Release();
        copy.Trim();
        isAmbiguous |= builder.SawChoice;
        return fits ? Child.Subtrees(graph.Use(copy, start).Index, 0, roots, start, children[0].End) : null;
    }

    /// <summary>
    /// The children of a run, from right to left, each with its bocage. Positions count from the zero of the run's piece.
    /// </summary>
    private sealed record Kept((Child Child, Bocage? Nodes, long Offset)[] Children, bool IsAmbiguous);
}
