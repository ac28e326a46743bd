namespace Strands;

/// <summary>Gives the text that repairs have removed its leaves in a forest.</summary>
internal sealed class RemovedText(ForestGraph graph, RepairLog log)
{
    private Child? _root;

    public RepairLog Log => log;

    /// <summary>Notes the root, and gives it with a span that covers what was removed before and after it.</summary>
    public Child Widen(Child root)
    {
        RepairLog.Entry first = log.Entries[0], last = log.Entries[^1];
        long start = root.IsLeaf ? first.Start : Math.Min(root.Start, first.Start), end = Math.Max(root.End, last.End);
        Child wide = root.IsLeaf ? Child.Leaf(root.Kind, start, end) : Child.At(root.Form, root.Vertex, start, end);
        _root = graph.Canonical(wide);
        return wide;
    }

    /// <summary>Whether a leaf is the root of an input of which all was removed.</summary>
    public bool IsRoot(Child leaf) => _root == leaf;

    /// <summary>Adds a leaf for each removal between two children of a vertex, and for the root those beyond them.</summary>
    /// <param name="parent">Null for a root that matched nothing.</param>
    /// <param name="children">They run from right to left.</param>
    /// <param name="first">The index of the rightmost.</param>
    public void AddTo(Vertex? parent, BlockList<Child> children, int first)
    {
        bool isRoot = parent is not { } vertex || (_root is { IsLeaf: false } root
            && graph.StartOf(root.Vertex) == graph.StartOf(vertex) && graph.EndOf(root.Vertex) == graph.EndOf(vertex)
            && root.Vertex == graph.ThroughLevels(vertex));
        if (!isRoot && children.Count - first < 2)
            return;
        long start = isRoot ? long.MinValue : children[children.Count - 1].End, end = isRoot ? long.MaxValue : children[first].Start;
        using IEnumerator<RepairLog.Entry> removals =
            log.From(start).TakeWhile(entry => entry.End <= end).Where(entry => entry.End > entry.Start && entry.Start >= start)
                .GetEnumerator();
        if (!removals.MoveNext())
            return;

        List<Child> all = [];
        bool hasRemoval = true;
        for (int index = children.Count - 1; index >= first; index--)
        {
            // One that lies within the child is that one's.
            Child child = children[index];
            for (; hasRemoval && removals.Current.Start < child.End; hasRemoval = removals.MoveNext())
            {
                if (removals.Current.End <= child.Start)
                    all.Add(LeafOf(removals.Current));
            }
            all.Add(child);
        }
        for (; hasRemoval; hasRemoval = removals.MoveNext())
            all.Add(LeafOf(removals.Current));
        children.Truncate(first);
        for (int index = all.Count - 1; index >= 0; index--)
            children.Append() = all[index];
    }

    public Child LeafOf(RepairLog.Entry removal) => Child.Leaf(graph.Vocabulary.ErrorKind, removal.Start, removal.End);
}
