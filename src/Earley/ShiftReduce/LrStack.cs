using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// A shift-reduce parse, for as long as the input has just one reading. It makes no items and no links, only the rows of the tree.
/// <para>
/// Each <em>level</em> is a symbol that has been read, with the state after it and its rows. Level 0 stands for the Earley parse
/// beneath. Reducing a rule that has a node moves the rows of its levels to the bocage's subtrees, and leaves their parent.
/// In JSON, after <c>[1,2</c> and then after a <c>]</c> that is not the last token of its block:
/// </para>
/// <code>
/// levels  '['  list   ','  number             '['  list              ']'
/// rows    [    value  ,    2                  [    value  ,  value   ]
///
/// subtrees[0] is the number 1, the child of the first value; subtrees[1] is the number 2, the child of the second
/// </code>
/// The top level is always a token. A token that cannot be read in exactly one way, within the stack, changes nothing.
/// </summary>
internal sealed partial class LrStack(LrAutomaton automaton, Vocabulary vocabulary)
{
    // A longer list leaves the stack in several parts, so that its rows stay in the processor's cache.
    private const int MaxRows = 1 << 13;

    // Every level above the first two has a row, so there are levels enough.
    private TreeRow[] _rows = new TreeRow[32];
    private Level[] _levels = new Level[34];
    private int _rowCount;
    private uint _listEnd;

    public int Top { get; private set; }

    /// <summary>Whether its first level is a list that it has taken over.</summary>
    public bool HasList { get; private set; }

    /// <summary>Whether the token at which it last stopped can be read in no way at all, whatever lies beneath the stack.</summary>
    public bool HasRefused { get; private set; }

    public int StateOf(int level) => _levels[level].State;

    public Span<TreeRow> RowsOf(int level) =>
        _rows.AsSpan(_levels[level].FirstRow..(level == Top ? _rowCount : _levels[level + 1].FirstRow));

    public void Start(int state)
    {
        Top = 0;
        HasList = false;
        _rowCount = 0;
        _levels[0] = new Level(state, 0);
    }

    /// <summary>Adds a level with no rows, for a list whose items so far are in the Earley parse.</summary>
    public void PushList(int state, uint end)
    {
        _levels[++Top] = new Level(state, _rowCount);
        _listEnd = end;
        HasList = true;
    }

    public void Shift(int state, TreeRow token)
    {
        _levels[++Top] = new Level(state, _rowCount);
        _rows[_rowCount++] = token;
    }

    /// <summary>Reads as many tokens as it can, each tagged with its column, and gives their number.</summary>
    public int Read(ReadOnlySpan<TreeRow> tokens, BlockList<TreeRow> subtrees)
    {
        int read = ReadSimply(tokens, subtrees);
        while (read < tokens.Length && TryReadCarefully(tokens[read], subtrees))
            read += 1 + ReadSimply(tokens[(read + 1)..], subtrees);
        return read;
    }

    /// <summary>Makes one leaf of each run of tokens, in a grammar whose tokens are single characters. Gives the rows left.</summary>
    public Span<TreeRow> JoinTokens(Span<TreeRow> rows)
    {
        int kept = 0;
        foreach (TreeRow row in rows)
        {
            if (kept > 0 && vocabulary.CanJoin(rows[kept - 1].Kind, row.Kind))
                rows[kept - 1] = TreeRow.Leaf(row.Kind, rows[kept - 1].Start, row.End);
            else
                rows[kept++] = row;
        }
        return rows[..kept];
    }

    /// <summary>
    /// Reads tokens while the table has every move that they need. Most text goes through this loop, so it checks no bounds:
    /// states and columns come from the table, and the stack and the room for subtrees are tested against their ends.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int ReadSimply(ReadOnlySpan<TreeRow> tokens, BlockList<TreeRow> subtrees)
    {
        ref LrMove table = ref MemoryMarshal.GetArrayDataReference(automaton.Table);
        ref Level levels = ref MemoryMarshal.GetArrayDataReference(_levels);
        ref TreeRow rows = ref MemoryMarshal.GetArrayDataReference(_rows);
        Span<TreeRow> room = subtrees.Room;
        int firstInRoom = subtrees.Count;
        nint top = Top, rowCount = _rowCount, moved = 0;
        int state = _levels[top].State;

        // A token adds at most one row.
        int count = Math.Min(tokens.Length, _rows.Length - _rowCount), index = 0;
        for (; index < count; index++)
        {
            ref TreeRow token = ref Unsafe.Add(ref MemoryMarshal.GetReference(tokens), (uint)index);
            LrMove move = LrMove.Read(ref Unsafe.Add(ref table, (uint)(state + token.Column)));
            if (move.IsReduction)
            {
                // No rule is empty, so reductions only lower the stack, and the levels need not change until the shift is sure.
                nint level = top, movedBefore = moved;
                do
                {
                    level -= move.Length;
                    if (level < 0)
                        break;
                    state = LrMove.Read(ref Unsafe.Add(ref table, (uint)(Unsafe.Add(ref levels, level).State + move.Column))).State;
                    level++;
                    if (move.Kind >= 0)
                    {
                        nint first = Unsafe.Add(ref levels, level).FirstRow, children = rowCount - first;
                        if (state == LrAutomaton.NoState || moved + children > room.Length || children > TreeRow.MaxChildren)
                            break;
                        ref TreeRow child = ref Unsafe.Add(ref rows, first);
                        ref TreeRow copy = ref Unsafe.Add(ref MemoryMarshal.GetReference(room), moved);
                        copy = child;
                        for (nint i = 1; i < children; i++)
                            Unsafe.Add(ref copy, i) = Unsafe.Add(ref child, i);
                        uint end = Unsafe.Add(ref rows, rowCount - 1).End;
                        child = TreeRow.Parent(move.Kind, firstInRoom + (int)moved, (int)children, child.Start, end);
                        moved += children;
                        rowCount = first + 1;
                    }
                    move = LrMove.Read(ref Unsafe.Add(ref table, (uint)(state + token.Column)));
                }
                while (move.IsReduction);

                if (!move.IsShift)
                {
                    rowCount = TakeBack(room[(int)movedBefore..(int)moved], (int)rowCount);
                    moved = movedBefore;
                    break;
                }
                top = level;
                Unsafe.Add(ref levels, top).State = state;
            }
            else if (!move.IsShift)
            {
                break;
            }
            state = move.State;
            Unsafe.Add(ref levels, ++top) = new Level(state, (int)rowCount);
            Unsafe.Add(ref rows, rowCount++) = token;
        }
        Top = (int)top;
        _rowCount = (int)rowCount;
        subtrees.Advance((int)moved);
        return index;
    }

    private bool TryMakeRoom(int rows)
    {
        while (_rowCount + rows > _rows.Length && _rows.Length < MaxRows)
        {
            Array.Resize(ref _rows, 2 * _rows.Length);
            Array.Resize(ref _levels, _rows.Length + 2);
        }
        return _rowCount + rows <= _rows.Length;
    }

    /// <summary>Undoes the reductions that moved these rows, and gives the number of rows that the stack then has.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int TakeBack(ReadOnlySpan<TreeRow> moved, int rowCount)
    {
        while (!moved.IsEmpty)
        {
            int children = _rows[--rowCount].ChildCount;
            moved[^children..].CopyTo(_rows.AsSpan(rowCount));
            moved = moved[..^children];
            rowCount += children;
        }
        return rowCount;
    }

    private record struct Level(int State, int FirstRow);
}
