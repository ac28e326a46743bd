namespace Strands;

/// <summary>What a <see cref="Child"/> stands for.</summary>
internal enum ChildForm
{
    /// <summary>A token, or a rule that matched nothing.</summary>
    Leaf,

    /// <summary>A use of a rule whose alternative is not chosen yet.</summary>
    Unexpanded,

    /// <summary>Any number of neighbouring children, which are finished subtrees of a bocage.</summary>
    Subtrees,

    /// <summary>Children that a stream has evaluated and freed. Only their values are left.</summary>
    Evaluated,

    /// <summary>A run of children that can be read in several ways.</summary>
    AmbiguousPart,
}

/// <summary>What a <see cref="FactoringWalker"/> has found beneath a node of a forest, and not yet entered.</summary>
internal readonly record struct Child
{
    private const int NoIndex = -1;
    private const int FormBits = 3;

    // A leaf's kind, or else the negation of the shift and the form.
    // The index is a node of the segment, or the first of its subtrees.
    private readonly int _kind;
    private readonly int _index;

    private Child(int kind, int segment, int index, int count, long start, long end)
    {
        _kind = kind;
        _index = index;
        Segment = segment;
        Count = count;
        Start = start;
        End = end;
    }

    public long Start { get; init; }

    public long End { get; }

    public int Segment { get; init; }

    /// <summary>The number of subtrees.</summary>
    public int Count { get; }

    public int FirstSubtree => _index;

    public ChildForm Form => IsLeaf ? ChildForm.Leaf : (ChildForm)(-_kind & ((1 << FormBits) - 1));

    /// <summary>Of one node that is no leaf: what to add to its kind, for its field.</summary>
    public int Shift => IsLeaf ? 0 : -_kind >> FormBits;

    public bool IsLeaf => _kind >= 0;

    /// <summary>Of a leaf: an index into the <see cref="Vocabulary"/>.</summary>
    public int Kind => _kind;

    /// <summary>Whether it refers to a node, as all do but subtrees, tokens of text and empty matches.</summary>
    public bool HasVertex => _index != NoIndex && Form != ChildForm.Subtrees;

    public Vertex Vertex => new(Segment, new NodeId(_index));

    public static Child Leaf(int kind, long start, long end) => new(kind, 0, NoIndex, 0, start, end);

    public static Child At(ChildForm form, Vertex vertex, long start, long end) =>
        new(-(int)form, vertex.Segment, vertex.Node.Index, 0, start, end);

    /// <summary>A token from the caller, whose value is at a vertex.</summary>
    public static Child Supplied(int kind, Vertex value, long start, long end) => new(kind, value.Segment, value.Node.Index, 0, start, end);

    public static Child Subtrees(int segment, int first, int count, long start, long end) =>
        new(-(int)ChildForm.Subtrees, segment, first, count, start, end);

    public Child Shifted(int by) => new(IsLeaf ? _kind + by : _kind - (by << FormBits), Segment, _index, Count, Start, End);

    /// <summary>The same in another segment of its bocage, whose text is further on by some bytes.</summary>
    public Child Moved(int segment, long by) => new(_kind, segment, _index, Count, Start + by, End + by);

    public Child MovedTo(Vertex vertex) => new(_kind, vertex.Segment, vertex.Node.Index, 0, Start, End);
}

/// <summary>
/// What a stream has left of an item's node: its children and its <see cref="Decisions"/> past the point of agreement, and its <see
/// cref="RuleOrigin.EmptyRank"/>.
/// </summary>
internal sealed record KeptChildren(Child[] Children, Child[] Steps, long EmptyRank);
