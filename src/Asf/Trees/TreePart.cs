using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>Neighbouring nodes that are neighbouring rows of one part.</summary>
/// <param name="Part">Where they are.</param>
/// <param name="First">The row of the first.</param>
/// <param name="Count">Their number.</param>
/// <param name="Before">Among a wide node's children, how many come before them.</param>
internal readonly record struct NodeRange(TreePart Part, int First, int Count, int Before = 0);

/// <summary>A node that does not fit in a row: its children are many or in several ranges, or it lies too far from the zero.</summary>
internal readonly record struct WideNode(int Kind, long Start, long End, int FirstRange, int RangeCount, int ChildCount, object? Value);

/// <summary>
/// Rows of a <see cref="Tree"/> that have one zero. A list of a million items that was parsed in many pieces is one wide node,
/// whose ranges point into the parts of those pieces, so making the tree copies none of them.
/// </summary>
internal sealed class TreePart
{
    /// <summary>In place of a kind: a wide leaf for children that were evaluated and freed, with their values.</summary>
    public const int EvaluatedKind = -1;

    private readonly NodeKind[] _kinds;
    private readonly bool _ownsRows;
    private FlatList<WideNode> _wide = new();
    private FlatList<NodeRange> _ranges = new();

    // The rows that are or hold a repair. No finished subtree does.
    private HashSet<int>? _damaged;

    public TreePart(Tree tree, BlockList<TreeRow> rows, long zero, bool ownsRows)
    {
        Tree = tree;
        List = rows;
        Rows = rows.Snapshot;
        Zero = zero;
        _ownsRows = ownsRows;
        _kinds = tree.Vocabulary.Kinds;
        MayHaveLostNodes = tree.MaxWholeBytes != long.MaxValue;
        OffsetShift = tree.Text?.Codec.OffsetShift ?? 0;
        BaseOffset = tree.Text?.BaseOffset ?? 0;
    }

    public Tree Tree { get; }

    /// <summary>The part that its tree got before this one.</summary>
    public TreePart? Earlier { get; set; }

    /// <summary>Its rows, for whoever adds to them.</summary>
    public BlockList<TreeRow> List { get; private set; }

    /// <summary>Its rows as of the last <see cref="Publish"/>.</summary>
    public BlockList<TreeRow>.View Rows { get; private set; }

    public long Zero { get; }

    public bool IsReleased { get; private set; }

    /// <summary>Whether its tree has a <see cref="Tree.MaxWholeBytes"/>.</summary>
    public bool MayHaveLostNodes { get; }

    public bool HasEvaluated { get; private set; }

    public int RangeCount => _ranges.Count;

    private int OffsetShift { get; }

    private long BaseOffset { get; }

    public ref WideNode WideOf(scoped in TreeRow row) => ref _wide[row.WideEntry];

    public bool HasErrorAt(int row) => _damaged?.Contains(row) == true;

    /// <summary>Says false if it was known.</summary>
    public bool NoteError(int row) => (_damaged ??= []).Add(row);

    public ref NodeRange Range(int index) => ref _ranges[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int KindOf(in TreeRow row) => row.IsWide ? WideOf(row).Kind : row.Kind;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long StartOf(in TreeRow row) => row.IsWide ? WideOf(row).Start : Zero + row.Start;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long EndOf(in TreeRow row) => row.IsWide ? WideOf(row).End : Zero + row.End;

    /// <summary>As <see cref="SourceText.OffsetOf"/>.</summary>
    public long OffsetOf(long position) => (position >> OffsetShift) + BaseOffset;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long StartOffsetOf(int row) => OffsetOf(StartOf(Rows[row]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long EndOffsetOf(int row) => OffsetOf(EndOf(Rows[row]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public NodeKind KindAt(int row) => _kinds[KindOf(Rows[row])];

    public object? ValueOf(in TreeRow row) => row.IsWide ? WideOf(row).Value : null;

    /// <summary>Whether a row of this part can hold a span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Reaches(long start, long end) => start >= Zero && end - Zero <= uint.MaxValue;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TreeRow Leaf(int kind, long start, long end) => kind <= TreeRow.MaxKind && Reaches(start, end)
        ? TreeRow.Leaf(kind, (uint)(start - Zero), (uint)(end - Zero))
        : WideLeaf(kind, start, end, null);

    public TreeRow Leaf(int kind, long start, long end, object? value)
    {
        HasEvaluated |= kind == EvaluatedKind;
        return value is null && kind != EvaluatedKind ? Leaf(kind, start, end) : WideLeaf(kind, start, end, value);
    }

    /// <summary>A node whose children are rows of this part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TreeRow Parent(int kind, long start, long end, int first, int count)
    {
        if (count == 0)
            return Leaf(kind, start, end);
        if (count <= TreeRow.MaxChildren && kind <= TreeRow.MaxKind && Reaches(start, end))
            return TreeRow.Parent(kind, first, count, (uint)(start - Zero), (uint)(end - Zero));
        AddRange(new NodeRange(this, first, count));
        return Parent(kind, start, end, firstRange: _ranges.Count - 1);
    }

    /// <summary>A node whose children are the ranges from <paramref name="firstRange"/> on.</summary>
    public TreeRow Parent(int kind, long start, long end, int firstRange)
    {
        int children = 0;
        foreach (ref NodeRange range in _ranges.Span[firstRange..])
        {
            range = range with { Before = children };
            children = checked(children + range.Count);
        }
        return AddWide(new WideNode(kind, start, end, firstRange, _ranges.Count - firstRange, children, null));
    }

    public void AddRange(NodeRange range) => _ranges.Add(range, Tree.Budget);

    /// <summary>The range of a wide node that holds its child at an index.</summary>
    public ref NodeRange RangeOf(in WideNode node, int child)
    {
        int low = node.FirstRange;
        for (int high = low + node.RangeCount - 1; low < high;)
        {
            int middle = (low + high + 1) >>> 1;
            if (_ranges[middle].Before <= child)
                low = middle;
            else
                high = middle - 1;
        }
        return ref _ranges[low];
    }

    /// <summary>Makes the rows that have been added readable.</summary>
    public void Publish() => Rows = List.Snapshot;

    /// <summary>Moves to a copy of its rows, so that the list that it was given can be used again.</summary>
    public void Detach()
    {
        List = List.Compact();
        Publish();
    }

    public void Release()
    {
        IsReleased = true;
        if (_ownsRows)
            List.Release();
    }

    private TreeRow WideLeaf(int kind, long start, long end, object? value) => AddWide(new WideNode(kind, start, end, 0, 0, 0, value));

    private TreeRow AddWide(WideNode node)
    {
        _wide.Add(node, Tree.Budget);
        return TreeRow.Wide(_wide.Count - 1);
    }
}
