using System.Runtime.InteropServices;

namespace Strands;

/// <summary>A node of a <see cref="Tree"/>, or a child that a <see cref="FactoringWalker"/> has found and not yet entered.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal record struct TreeRow(int Kind, int First, int Count, long Start, long End)
{
    /// <summary>In place of a kind: a use of a rule whose alternative is not chosen yet. It is at <see cref="Vertex"/>.</summary>
    public const int Unexpanded = -1;

    /// <summary>In place of a kind: children that were evaluated and freed. Their values are at <see cref="Vertex"/>.</summary>
    public const int Evaluated = -2;

    /// <summary>In place of a kind: a run of children, at <see cref="Vertex"/>, that can be read in several ways.</summary>
    public const int AmbiguousPart = -3;

    /// <summary>For <see cref="First"/> of a leaf that carries no value.</summary>
    public const int NoValue = -1;

    /// <summary>For the forms above, and for a token from the caller, <see cref="First"/> and <see cref="Count"/> hold this.</summary>
    public readonly Vertex Vertex => new(Count, First);

    public static TreeRow Leaf(int kind, long start, long end) => new(kind, NoValue, 0, start, end);
}

/// <summary>
/// One parse tree, flat. A row's children are the <see cref="TreeRow.Count"/> rows from <see cref="TreeRow.First"/> on,
/// <em>last child first</em>, which is the order in which a bocage gives them. A leaf's <see cref="TreeRow.First"/> is the index
/// of its value. A tree refers to no forest, so it outlives the parse.
/// </summary>
internal sealed class Tree(Vocabulary vocabulary, SourceText? text, Budget budget)
{
    private List<object?>? _values;

    public Vocabulary Vocabulary { get; } = vocabulary;

    /// <summary>Null for tokens from the caller.</summary>
    public SourceText? Text { get; } = text;

    public int OffsetShift { get; } = text?.Codec.OffsetShift ?? 0;

    public BlockList<TreeRow> Rows { get; } = new(budget);

    /// <summary>Whether it was one of several.</summary>
    public bool IsAmbiguous { get; set; }

    /// <summary>The text and children of a longer node may be gone, so they are refused whether or not they are.</summary>
    public long MaxWholeBytes { get; init; } = long.MaxValue;

    public int AddValue(object? value)
    {
        (_values ??= []).Add(value);
        return _values.Count - 1;
    }

    public object? ValueOf(in TreeRow leaf) => leaf.Count == 0 && leaf.First >= 0 ? _values?[leaf.First] : null;

    /// <summary>The index of a row's child, counted from the left.</summary>
    public static int ChildOf(in TreeRow row, int child) => row.First + row.Count - 1 - child;
}

/// <summary>Goes through a tree depth first, with a stack of its own, and stops on entering and on leaving each node.</summary>
internal struct TreeCursor(Tree tree, int root)
{
    private (int Row, int NextChild)[] _path = new (int, int)[16];
    private bool _started;

    public int Row { get; private set; }

    public bool IsLeaving { get; private set; }

    /// <summary>0 at the root.</summary>
    public int Depth { get; private set; } = -1;

    /// <summary>Whether the node being entered is its parent's first child, or the root.</summary>
    public readonly bool IsFirstChild => Depth == 0 || _path[Depth - 1].NextChild == 1;

    public bool MoveNext()
    {
        if (!_started)
            return _started = Enter(root);
        if (IsLeaving && --Depth < 0)
            return false;
        ref (int Row, int NextChild) current = ref _path[Depth];
        ref TreeRow row = ref tree.Rows[current.Row];
        if (current.NextChild < row.Count)
            return Enter(Tree.ChildOf(row, current.NextChild++));
        Row = current.Row;
        return IsLeaving = true;
    }

    private bool Enter(int row)
    {
        if (++Depth == _path.Length)
            Array.Resize(ref _path, Depth * 2);
        _path[Depth] = (Row = row, 0);
        IsLeaving = false;
        return true;
    }
}
