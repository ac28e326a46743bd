using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Strands;

/// <summary>
/// A node of a tree, in 16 bytes. Its children are neighbouring rows of the same list, from left to right, and its positions count
/// from a zero that whoever refers to it knows. A node that does not fit is <em>wide</em>: its row only numbers an entry of a table.
/// </summary>
internal readonly struct TreeRow
{
    public const int MaxChildren = WideCount - 1;
    public const int MaxKind = (1 << (32 - CountBits)) - 1;

    private const int CountBits = 10;
    private const int WideCount = (1 << CountBits) - 1;

    private readonly uint _kindAndCount;
    private readonly int _number;

    private TreeRow(uint kindAndCount, int number, uint start, uint end)
    {
        _kindAndCount = kindAndCount;
        _number = number;
        Start = start;
        End = end;
    }

    public uint Start { get; }

    public uint End { get; }

    /// <summary>An index into the <see cref="Vocabulary"/>.</summary>
    public int Kind => (int)(_kindAndCount >> CountBits);

    public int ChildCount => (int)(_kindAndCount & WideCount);

    public int FirstChild => _number;

    public bool IsWide => ChildCount == WideCount;

    public int WideEntry => _number;

    /// <summary>For a leaf that the scanner wrote: the column of its token in the automaton's table.</summary>
    public int Column => _number;

    /// <summary>For any other leaf, a number of its maker's choosing.</summary>
    public int Tag => _number;

    public static TreeRow Leaf(int kind, uint start, uint end, int tag = -1) => new((uint)kind << CountBits, tag, start, end);

    /// <summary>A token as the scanner writes it. The parser gives it its kind.</summary>
    public static TreeRow Token(int column, uint start, uint end) => new(0, column, start, end);

    /// <summary>A token with its kind.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TreeRow AsLeaf(int kind) =>
        Unsafe.BitCast<Vector128<uint>, TreeRow>(Unsafe.BitCast<TreeRow, Vector128<uint>>(this).WithElement(0, (uint)kind << CountBits));

    /// <summary>It is put together in a register: a row that is written field by field stalls the copy that soon follows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TreeRow Parent(int kind, int firstChild, int count, uint start, uint end) =>
        Unsafe.BitCast<Vector128<uint>, TreeRow>(Vector128.Create(((uint)kind << CountBits) | (uint)count, (uint)firstChild, start, end));

    /// <summary>A parent for this row alone, which lies at an index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TreeRow Wrapped(int kind, int index) => Unsafe.BitCast<Vector128<uint>, TreeRow>(
        Unsafe.BitCast<TreeRow, Vector128<uint>>(this).WithElement(0, ((uint)kind << CountBits) | 1).WithElement(1, (uint)index));

    /// <summary>
    /// Puts parents of some kinds around a row. All but the outermost go to <paramref name="copies"/>, which is at an index.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Wrap(ref TreeRow row, int[] kinds, ref TreeRow copies, int index)
    {
        Vector128<uint> inner = Unsafe.BitCast<TreeRow, Vector128<uint>>(row), parent = inner.WithElement(1, (uint)index);
        ref Vector128<uint> next = ref Unsafe.As<TreeRow, Vector128<uint>>(ref copies);
        foreach (int kind in kinds)
        {
            next = inner;
            next = ref Unsafe.Add(ref next, 1);
            inner = parent.WithElement(0, ((uint)kind << CountBits) | 1);
            parent += Vector128.Create(0u, 1, 0, 0);
        }
        row = Unsafe.BitCast<Vector128<uint>, TreeRow>(inner);
    }

    public static TreeRow Wide(int entry) => new(WideCount, entry, 0, 0);

    /// <summary>The same with a field, as <see cref="Vocabulary.ShiftOf"/>.</summary>
    public TreeRow Shifted(int by) => new(_kindAndCount + ((uint)by << CountBits), _number, Start, End);

    /// <summary>Copies rows, none of them wide, for a list where their children and their positions are this much further on.</summary>
    public static void Moved(ReadOnlySpan<TreeRow> rows, Span<TreeRow> copies, int byRows, long byPositions)
    {
        var shift = Vector128.Create(0, (uint)byRows, (uint)byPositions, (uint)byPositions);
        for (int i = 0; i < rows.Length; i++)
            copies[i] = Unsafe.BitCast<Vector128<uint>, TreeRow>(Unsafe.BitCast<TreeRow, Vector128<uint>>(rows[i]) + shift);
    }
}
