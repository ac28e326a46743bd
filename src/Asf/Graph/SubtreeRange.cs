namespace Strands;

/// <summary>Some neighbouring subtrees of a bocage, with the place of their zero in the input.</summary>
internal readonly record struct SubtreeRange(Segment Segment, long Zero, int First, int Count)
{
    /// <summary>If it is one subtree, as <see cref="Child.Shift"/>.</summary>
    public int Shift { get; init; }

    public ref TreeRow this[int index] => ref Segment.Subtrees[First + index];

    public static SubtreeRange Of(Child child, ForestGraph graph)
    {
        Segment segment = graph[child.Segment];
        long zero = child.Start - segment.Subtrees[child.FirstSubtree].Start;
        return new(segment, zero, child.FirstSubtree, child.Count) { Shift = child.Shift };
    }

    public SubtreeRange Slice(int first, int count) => new(Segment, Zero, First + first, count);

    public SubtreeRange ChildrenOf(int index) => new(Segment, Zero, this[index].FirstChild, this[index].ChildCount);

    /// <summary>A lone leaf is given as a leaf, so that it equals the same leaf found in any other way.</summary>
    public Child AsChild() => (Count == 1 && this[0].ChildCount == 0
        ? Child.Leaf(this[0].Kind, Zero + this[0].Start, Zero + this[0].End)
        : Child.Subtrees(Segment.Index, First, Count, Zero + this[0].Start, Zero + this[Count - 1].End)).Shifted(Shift);

    /// <summary>Counts the tokens with no text at their start, and says whether that is all of their tokens.</summary>
    public bool TryPassEmptyTokens(Vocabulary vocabulary, ref int count)
    {
        for (var open = new Stack<SubtreeRange>([this]); open.TryPop(out SubtreeRange next);)
        {
            if (next.Count == 0)
                continue;
            bool isToken = vocabulary.Kinds[next[0].Kind].IsToken;
            if (isToken && next[0].End > next[0].Start)
                return false;
            count += isToken ? 1 : 0;
            open.Push(next.Slice(1, next.Count - 1));
            open.Push(next.ChildrenOf(0));
        }
        return true;
    }

    /// <summary>All the rows beneath these. The first parent's descendants were made first, and the last parent's children last.</summary>
    public SubtreeRange Descendants(Vocabulary vocabulary)
    {
        if (vocabulary.HasEmptyTrees || Segment.Nodes.HasStoredRows)
            return SearchDescendants();
        int last = Count - 1;
        while (last >= 0 && this[last].ChildCount == 0)
            last--;
        if (last < 0)
            return Slice(0, 0);
        SubtreeRange earliest = this;
        for (int index = 0; index < earliest.Count; index++)
        {
            if (earliest[index].ChildCount == 0)
                continue;
            earliest = earliest.ChildrenOf(index);
            index = -1;
        }
        return earliest with { Count = this[last].FirstChild + this[last].ChildCount - earliest.First };
    }

    /// <summary>The rows beneath an empty match are made with its parent, out of that order.</summary>
    private SubtreeRange SearchDescendants()
    {
        int first = int.MaxValue, end = 0;
        for (var open = new Stack<SubtreeRange>([this]); open.TryPop(out SubtreeRange rows);)
        {
            for (int index = 0; index < rows.Count; index++)
            {
                if (rows.ChildrenOf(index) is not { Count: > 0 } children)
                    continue;
                first = Math.Min(first, children.First);
                end = Math.Max(end, children.First + children.Count);
                open.Push(children);
            }
        }
        return end == 0 ? Slice(0, 0) : new(Segment, Zero, first, end - first);
    }
}
