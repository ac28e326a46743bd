namespace Strands;

/// <summary>
/// Makes trees of a forest, each node before its children and from left to right. Only the nodes that the forest holds as items
/// need rows of their own; finished subtrees are used where they are, or copied as they are.
/// </summary>
internal sealed class TreeBuilder(ForestGraph graph, Chooser? chooser = null, RunRows? runs = null)
{
    /// <summary>The text of a node that is worth leaving to another thread is at most this long, and its parent's is longer.</summary>
    public const int MaxDeferredBytes = 1 << 16;

    private const int MinDeferredBytes = 32;

    private readonly FactoringWalker _walker = new(graph, chooser) { Runs = runs };
    private readonly BlockList<Child> _children = new(Budget.Unlimited);
    private readonly Dictionary<(int Segment, long Zero), TreePart> _shared = [];
    private readonly bool _mayOpenLeaves = graph.Vocabulary.HasEmptyTrees || graph.Removed is not null;
    private readonly int _errorKind = graph.Vocabulary.ErrorKind;
    private FlatList<Open> _open = new();

    // For each node of the latest tree that has been expanded: its row, and the index of its parent here.
    private FlatList<(int Row, int Parent)> _expanded = new();
    private TreePart _part = null!;
    private TreePart? _lastShared;
    private TreePart? _shifted;

    /// <summary>Subtrees are copied, so that the tree outlives the forest.</summary>
    public bool Copies { get; init; }

    /// <summary>If set, it receives the small nodes of large parents, each with the range of the part that is to point to it.</summary>
    public List<(Child Node, int Range, int Parent)>? Deferred { get; init; }

    /// <summary>Whether any tree so far was one of several.</summary>
    public bool SawChoice => _walker.SawChoice || runs?.SawChoice == true;

    /// <summary>Turns to another part, in which the trees from now on have their own rows.</summary>
    public TreeBuilder Into(TreePart part)
    {
        _part = part;
        _shared.Clear();
        _lastShared = null;
        _shifted = null;
        return this;
    }

    public Node Build(Child root)
    {
        NodeRange nodes = BuildAll(root);
        return new Node(nodes.Part, nodes.First);
    }

    /// <summary>Gives one node, or as many as there are subtrees.</summary>
    public NodeRange BuildAll(Child roots)
    {
        if (roots.Form == ChildForm.Subtrees)
            return Place(SubtreeRange.Of(roots, graph));
        var nodes = new NodeRange(_part, _part.List.Count, 1);
        _expanded.Count = 0;
        AddRow(roots);
        for (int steps = 0; _open.Count > 0; steps++)
        {
            graph.Budget.CheckAt(steps);
            Expand(_open[--_open.Count]);
        }
        _children.Clear();
        _part.Publish();
        return nodes;
    }

    /// <summary>Marks a node of the latest tree as holding a repair, and those above it.</summary>
    /// <param name="parent">As <see cref="Deferred"/> gives it.</param>
    public void NoteErrorIn(int parent)
    {
        while (parent >= 0 && _part.NoteError(_expanded[parent].Row))
            parent = _expanded[parent].Parent;
    }

    private void Expand(Open parent)
    {
        _expanded.Add((parent.Row, parent.Parent), Budget.Unlimited);
        _children.Clear();
        int kind = parent.Vertex.Node.Exists
            ? _walker.Append(parent.Vertex, _children) + parent.Shift
            : _walker.Append(Child.Leaf(parent.Shift, parent.Start, parent.End), _children);
        BlockList<TreeRow> rows = _part.List;
        bool mayDefer = Deferred is not null && parent.End - parent.Start > MaxDeferredBytes;
        int firstRange = _part.RangeCount;
        int firstOpen = _open.Count;
        int firstRow = rows.Count;
        for (int index = _children.Count - 1; index >= 0; index--)
        {
            ref Child child = ref _children[index];
            bool defers = mayDefer && child.Form == ChildForm.Unexpanded
                && child.End - child.Start is >= MinDeferredBytes and <= MaxDeferredBytes;
            if (!defers && child.Form != ChildForm.Subtrees)
            {
                AddRow(child);
                continue;
            }
            EndRange(firstRow);
            if (defers)
                Deferred!.Add((child, _part.RangeCount, _expanded.Count - 1));
            _part.AddRange(defers ? new NodeRange(null!, 0, 1) : Place(SubtreeRange.Of(child, graph)));
            firstRow = rows.Count;
        }

        // The first child is expanded first, which is the order in which a chooser expects its questions.
        _open.Span[firstOpen..].Reverse();
        if (_part.RangeCount == firstRange)
        {
            rows[parent.Row] = _part.Parent(kind, parent.Start, parent.End, firstRow, rows.Count - firstRow);
            return;
        }
        EndRange(firstRow);
        rows[parent.Row] = _part.Parent(kind, parent.Start, parent.End, firstRange);
    }

    private void EndRange(int first)
    {
        if (_part.List.Count > first)
            _part.AddRange(new NodeRange(_part, first, _part.List.Count - first));
    }

    private void AddRow(in Child child)
    {
        if (child.Form == ChildForm.Unexpanded)
            _open.Add(new Open(_part.List.Count, child.Vertex, child.Shift, child.Start, child.End, _expanded.Count - 1), Budget.Unlimited);
        else if (_mayOpenLeaves && child.IsLeaf
            && (graph.Vocabulary.Kinds[child.Kind].EmptyTree is not null || graph.Removed?.IsRoot(child) == true))
            _open.Add(new Open(_part.List.Count, Vertex.InRoot(NodeId.None), child.Kind, child.Start, child.End, _expanded.Count - 1),
                Budget.Unlimited);
        int kind = child.IsLeaf ? child.Kind : TreePart.EvaluatedKind;
        object? value = child.Form != ChildForm.Unexpanded && child.HasVertex ? graph.ValueOf(graph.Home(child.Vertex)) : null;
        _part.List.Append() = child.Form == ChildForm.Unexpanded ? default
            : child.HasVertex ? _part.Leaf(kind, child.Start, child.End, value)
            : _part.Leaf(kind, child.Start, child.End);
        if (value == RepairLog.Missing || (child.IsLeaf && kind == _errorKind))
        {
            _part.NoteError(_part.List.Count - 1);
            NoteErrorIn(_expanded.Count - 1);
        }
    }

    private NodeRange Place(SubtreeRange subtrees)
    {
        if (Copies)
            return Copy(subtrees);
        if (subtrees.Shift != 0)
            return PlaceShifted(subtrees);
        BlockList<TreeRow> rows = subtrees.Segment.Nodes.Subtrees;
        if ((_lastShared?.List != rows || _lastShared.Zero != subtrees.Zero)
            && !_shared.TryGetValue((subtrees.Segment.Index, subtrees.Zero), out _lastShared))
        {
            _lastShared = _shared[(subtrees.Segment.Index, subtrees.Zero)] = _part.Tree.AddPart(rows, subtrees.Zero);
        }
        return new NodeRange(_lastShared, subtrees.First, subtrees.Count);
    }

    /// <summary>The row of a subtree is shared with parents that give it another field, so this one gets a row of its own.</summary>
    private NodeRange PlaceShifted(SubtreeRange subtree)
    {
        TreePart part = _shifted ??= _part.Tree.AddPart(_part.Zero);
        TreeRow root = subtree[0];
        part.AddRange(Place(subtree.ChildrenOf(0)));
        part.List.Append() =
            part.Parent(root.Kind + subtree.Shift, subtree.Zero + root.Start, subtree.Zero + root.End, part.RangeCount - 1);
        part.Publish();
        return new NodeRange(part, part.List.Count - 1, 1);
    }

    private NodeRange Copy(SubtreeRange subtrees)
    {
        bool fits = _part.Reaches(subtrees.Zero + subtrees[0].Start, subtrees.Zero + subtrees[subtrees.Count - 1].End);
        TreePart part = fits ? _part : _part.Tree.AddPart(subtrees.Zero);
        SubtreeRange descendants = subtrees.Descendants(graph.Vocabulary);
        int byRows = part.List.Count - descendants.First;
        CopyRows(descendants, part, byRows);
        CopyRows(subtrees, part, byRows);
        part.List[part.List.Count - 1] = part.List[part.List.Count - 1].Shifted(subtrees.Shift);
        part.Publish();
        return new NodeRange(part, part.List.Count - subtrees.Count, subtrees.Count);
    }

    private static void CopyRows(SubtreeRange source, TreePart part, int byRows)
    {
        for (int done = 0; done < source.Count;)
        {
            ReadOnlySpan<TreeRow> rows = source.Segment.Subtrees.SomeFrom(source.First + done, source.Count - done);
            Span<TreeRow> copies = part.List.AppendSome(rows.Length);
            TreeRow.Moved(rows[..copies.Length], copies, byRows, source.Zero - part.Zero);
            done += copies.Length;
        }
    }

    /// <summary>A row that waits for its children. An empty match has no vertex, and its shift is all of its kind.</summary>
    private readonly record struct Open(int Row, Vertex Vertex, int Shift, long Start, long End, int Parent);
}
