using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>Why an <see cref="LrStack"/> has stopped before a token. Unless that is refused, the reductions so far stand.</summary>
internal enum StackStop
{
    /// <summary>It has read all the tokens.</summary>
    None,

    /// <summary>No parse can use the token, whatever lies beneath the stack.</summary>
    Refused,

    /// <summary>The token has several ways on.</summary>
    Conflict,

    /// <summary>The token completes a rule that began beneath the stack.</summary>
    Beneath,

    /// <summary>The token needs more rows than the stack or a parent can hold.</summary>
    TooLarge,

    /// <summary>The token is several that tie, and no one leaf can stand for them.</summary>
    TiedTokens,

    /// <summary>The token completes a rule that is not <see cref="Reduction.IsPossible"/>.</summary>
    Unsupported,
}

/// <summary>
/// A shift-reduce parse. It makes no items and no links, only the rows of the tree.
/// <para>
/// Each <em>level</em> is a symbol that has been read, with the state after it and its rows. Level 0 stands for the Earley parse
/// beneath. Reducing a rule that has a node moves the rows of its levels to the bocage's subtrees, and leaves their parent.
/// In JSON, after <c>[1,2</c> and then after a <c>]</c>:
/// </para>
/// <code>
/// levels  '['  list   ','  number             '['  list              ']'
/// rows    [    value  ,    2                  [    value  ,  value   ]
///
/// subtrees[0] is the number 1, the child of the first value; subtrees[1] is the number 2, the child of the second
/// </code>
/// No rule is empty, so reductions only lower the stack. The levels change only once a token is shifted, and the rows can be
/// put back. So a token that is not read changes nothing.
/// </summary>
internal sealed class LrStack(Vocabulary vocabulary)
{
    /// <summary>A longer list leaves the stack in several parts, so that its rows stay in the processor's cache.</summary>
    public const int MaxRows = 1 << 13;

    // Every level above the first two has a row, so there are levels enough.
    private TreeRow[] _rows = new TreeRow[32];
    private Level[] _levels = new Level[34];
    private int _rowCount;
    private uint _listEnd;

    // For undoing the reductions before the next token. A simple one needs no record, since its children are the latest subtrees.
    private FlatList<Edit> _edits = new();
    private FlatList<SavedRow> _saved = new();
    private int _subtreesBefore;

    public LrAutomaton Automaton { get; private set; } = null!;

    /// <summary>Where the children of its rows go.</summary>
    public BlockList<TreeRow> Subtrees { get; private set; } = null!;

    /// <summary>The level of the last token.</summary>
    public int Top { get; private set; }

    /// <summary>The level that is on top after the reductions so far.</summary>
    public int ReducedTop { get; private set; }

    /// <summary>The state of that level.</summary>
    public int State { get; private set; }

    /// <summary>Whether its first level is a list that it has taken over.</summary>
    public bool HasList { get; private set; }

    /// <summary>Whether it may take the first of several ways to match nothing.</summary>
    public bool KeepsOnlyFirstTree { get; set; }

    /// <summary>Is set when it does so.</summary>
    public bool HasDroppedTrees { get; set; }

    /// <summary>Where it has stopped for a rule or a token, the dotted rule after that.</summary>
    public DottedId Obstacle { get; private set; }

    public int StateOf(int level) => level == ReducedTop ? State : _levels[level].State;

    public Span<TreeRow> RowsOf(int level) =>
        _rows.AsSpan(_levels[level].FirstRow..(level == ReducedTop ? _rowCount : _levels[level + 1].FirstRow));

    public void Start(LrAutomaton automaton, int state, BlockList<TreeRow> subtrees)
    {
        Automaton = automaton;
        Subtrees = subtrees;
        HasList = false;
        _rowCount = 0;
        _levels[0] = new Level(state, 0);
        Settle(0);
    }

    /// <summary>Lets go of the forest.</summary>
    public void Stop() => Subtrees = null!;

    /// <summary>Adds a level with no rows, for a list whose items so far are in the Earley parse.</summary>
    public void PushList(int state, uint end)
    {
        _levels[1] = new Level(state, 0);
        _listEnd = end;
        HasList = true;
        Settle(1);
    }

    /// <summary>For a stack whose subtrees nobody reads, between two tokens.</summary>
    public void ForgetSubtrees()
    {
        Subtrees.Clear();
        _subtreesBefore = 0;
    }

    /// <summary>Reads as many tokens as it can from an index on, each tagged with its column.</summary>
    public StackStop Read(ReadOnlySpan<TreeRow> tokens, ref int index, GuardWindow guards)
    {
        while ((index = ReadSimply(tokens, index)) < tokens.Length)
        {
            int state = State;
            LrChoices choices = Automaton.ChoicesOf(ref state, tokens[index].Column, guards.At(tokens, index));
            State = state;
            StackStop stop = choices.Only is { } only ? Reduce(only)
                : choices.IsConflict ? StackStop.Conflict
                : choices.CanShift ? Shift(choices, tokens[index])
                : StackStop.Refused;
            if (stop == StackStop.Refused)
                Undo();
            if (stop != StackStop.None)
                return stop;
            index += choices.CanShift ? 1 : 0;
        }
        return StackStop.None;
    }

    /// <summary>After a conflict: makes some reductions and shifts the token, or else undoes all that the token did.</summary>
    public StackStop Follow(Reduction[] way, TreeRow token, GuardKeeper? guards)
    {
        StackStop stop = StackStop.None;
        for (int step = 0; step < way.Length && stop == StackStop.None; step++)
            stop = Reduce(way[step]);
        if (stop == StackStop.None)
        {
            int state = State;
            LrChoices choices = Automaton.ChoicesOf(ref state, token.Column, guards);
            Debug.Assert(choices.CanShift, "A way ends in a shift.");
            State = state;
            stop = Shift(choices, token);
        }
        if (stop != StackStop.None)
            Undo();
        return stop;
    }

    /// <summary>Takes back the reductions before a token that is not going to be shifted.</summary>
    public void Undo()
    {
        int before = _subtreesBefore;
        UndoButKeepSubtrees(Subtrees.Count);
        if (Subtrees.Count > before)
            Subtrees.Truncate(_subtreesBefore = before);
    }

    /// <summary>The same, but the subtrees that they made stay in their list, unused.</summary>
    /// <param name="moved">The number of subtrees after the last of them.</param>
    public void UndoButKeepSubtrees(int moved)
    {
        while (_edits.Count > 0)
        {
            Edit edit = _edits[--_edits.Count];
            TakeBack(moved, edit.SubtreesAfter);
            for (; _saved.Count > edit.FirstSaved; _saved.Count--)
                _rows[_saved[_saved.Count - 1].Index] = _saved[_saved.Count - 1].Row;
            (_rowCount, moved) = (edit.RowsBefore, edit.SubtreesBefore);
        }
        TakeBack(moved, _subtreesBefore);
        Settle(Top);
    }

    /// <summary>
    /// Adds rows to the subtrees, and gives their number. Where tokens are single characters, each run of them is one leaf.
    /// </summary>
    public int AddJoined(ReadOnlySpan<TreeRow> rows)
    {
        int before = Subtrees.Count;
        for (int index = 0; index < rows.Length; index++)
        {
            TreeRow first = rows[index];
            while (index + 1 < rows.Length && vocabulary.CanJoin(first.Kind, rows[index + 1].Kind))
                index++;
            Subtrees.Append() = first.End == rows[index].End ? first : TreeRow.Leaf(rows[index].Kind, first.Start, rows[index].End);
        }
        return Subtrees.Count - before;
    }

    /// <summary>
    /// Reads tokens while the table has every move that they need, and may stop in the middle of one. Most text goes through this loop,
    /// so it checks no bounds: states and columns come from the table, and the stack and the room for rows are tested against their ends.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int ReadSimply(ReadOnlySpan<TreeRow> tokens, int index)
    {
        LrMove[] slots = Automaton.Moves.Slots;
        ref LrMove table = ref MemoryMarshal.GetArrayDataReference(slots);
        ref Level levels = ref MemoryMarshal.GetArrayDataReference(_levels);
        ref TreeRow rows = ref MemoryMarshal.GetArrayDataReference(_rows);
        ref TreeRow copies = ref MemoryMarshal.GetReference(Subtrees.Room);
        int mask = slots.Length - 1, room = Subtrees.Room.Length - LrAutomaton.MaxWrappers - 1, firstInRoom = Subtrees.Count, state = State;
        nint level = ReducedTop, rowCount = _rowCount, moved = 0, top = -1, movedAtTop = 0;

        // A token adds at most one row.
        for (int end = Math.Min(tokens.Length, index + _rows.Length - _rowCount); index < end; index++)
        {
            ref TreeRow token = ref Unsafe.Add(ref MemoryMarshal.GetReference(tokens), (uint)index);
            int column = token.Column;
            ref readonly LrMove move = ref MoveTable.Find(ref table, mask, state + column);
            if (move.IsReduction)
            {
                do
                {
                    if (move.IsDirect)
                    {
                        if (move.Kind >= 0)
                        {
                            if (moved > room)
                                goto Stop;
                            ref TreeRow row = ref Unsafe.Add(ref rows, rowCount - 1);
                            TreeRow child = Unsafe.Add(ref copies, moved) = row;
                            row = child.Wrapped(move.Kind, firstInRoom + (int)moved++);
                            if (move.Wraps)
                            {
                                int[] wrappers = Automaton.ChoicesAt(move.Choices).Wrappers;
                                TreeRow.Wrap(ref row, wrappers, ref Unsafe.Add(ref copies, moved), firstInRoom + (int)moved);
                                moved += wrappers.Length;
                            }
                        }
                        state = move.Target;
                    }
                    else
                    {
                        nint beneath = level - move.Length;
                        if (beneath < 0)
                            goto Stop;
                        int next = MoveTable.Find(ref table, mask, Unsafe.Add(ref levels, beneath).State + move.Column).State;
                        if (next == LrAutomaton.NoState)
                            goto Stop;
                        if (move.Kind >= 0)
                        {
                            nint first = Unsafe.Add(ref levels, beneath + 1).FirstRow, children = rowCount - first;
                            if (moved + children > room || children > TreeRow.MaxChildren)
                                goto Stop;
                            ref TreeRow child = ref Unsafe.Add(ref rows, first);
                            Unsafe.Add(ref copies, moved) = child;
                            for (nint i = 1; i < children; i++)
                                Unsafe.Add(ref copies, moved + i) = Unsafe.Add(ref child, i);
                            uint last = Unsafe.Add(ref rows, rowCount - 1).End;
                            child = TreeRow.Parent(move.Kind, firstInRoom + (int)moved, (int)children, child.Start, last);
                            moved += children;
                            rowCount = first + 1;
                        }
                        level = beneath + 1;
                        state = next;
                    }
                    move = ref MoveTable.Find(ref table, mask, state + column);
                }
                while (move.IsReduction);
            }
            if (!move.IsShift)
                break;
            Unsafe.Add(ref levels, level).State = state;
            state = move.State;
            Unsafe.Add(ref levels, top = ++level) = new Level(state, (int)rowCount);
            Unsafe.Add(ref rows, rowCount++) = token.AsLeaf(move.Kind);
            movedAtTop = moved;
        }
    Stop:
        if (top >= 0)
            (Top, _subtreesBefore, _edits.Count, _saved.Count) = ((int)top, firstInRoom + (int)movedAtTop, 0, 0);
        (State, ReducedTop, _rowCount) = (state, (int)level, (int)rowCount);
        Subtrees.Advance((int)moved);
        return index;
    }

    /// <summary>Undoes the simple reductions that have moved the subtrees between two indexes.</summary>
    private void TakeBack(int from, int to)
    {
        while (from > to)
        {
            int children = _rows[--_rowCount].ChildCount;
            from -= children;
            for (int child = 0; child < children; child++)
                _rows[_rowCount++] = Subtrees[from + child];
        }
    }

    private void Settle(int top)
    {
        Top = ReducedTop = top;
        State = _levels[top].State;
        _edits.Count = _saved.Count = 0;
        _subtreesBefore = Subtrees.Count;
    }

    private StackStop Shift(LrChoices choices, TreeRow token)
    {
        if (choices.Kind < 0 || !TryMakeRoom(1))
            return StopAt(new DottedId(Automaton[choices.Shift].Kernel[0]), choices.Kind < 0 ? StackStop.TiedTokens : StackStop.TooLarge);
        _levels[ReducedTop].State = State;
        _levels[ReducedTop + 1] = new Level(choices.Shift, _rowCount);
        _rows[_rowCount++] = token.AsLeaf(choices.Kind);
        Settle(ReducedTop + 1);
        return StackStop.None;
    }

    private StackStop Reduce(Reduction reduction)
    {
        int bottom = ReducedTop - reduction.Length + 1;
        int state = bottom < 1 ? LrAutomaton.NoState : Automaton.Goto(_levels[bottom - 1].State, reduction.Symbol);

        // A node at the start of a list that the Earley parse began belongs to that parse.
        if (state == LrAutomaton.NoState || (bottom == 1 && HasList && reduction.EmptyNodes is [.., (0, _)]))
            return StackStop.Beneath;
        if (!reduction.IsPossible || (reduction.IsAmbiguous && !KeepsOnlyFirstTree))
            return StopAt(reduction.Rule, StackStop.Unsupported);
        int first = _levels[bottom].FirstRow, end = _rowCount;
        if (!TryMakeRoom(reduction.EmptyNodes.Length)
            || (reduction.Kind >= 0 && end + reduction.EmptyNodes.Length - first > TreeRow.MaxChildren))
            return StopAt(reduction.Rule, StackStop.TooLarge);
        HasDroppedTrees |= reduction.IsAmbiguous;
        (int subtrees, int saved) = (Subtrees.Count, _saved.Count);
        foreach ((int at, int shift, int token) in reduction.Fields)
        {
            ref TreeRow row = ref Overwrite(_levels[bottom + at].FirstRow);
            row = row.Shifted(token < 0 ? shift : shift + token - row.Kind);
        }
        foreach ((int gap, int kind) in reduction.EmptyNodes)
        {
            int at = gap == reduction.Length ? end : _levels[bottom + gap].FirstRow;
            uint position = gap == 0 ? _rows[at].Start : at > 0 ? _rows[at - 1].End : _listEnd;
            for (int index = _rowCount++; index > at; index--)
                Overwrite(index) = _rows[index - 1];
            Overwrite(at) = EmptyRow(kind, position);
        }
        ReducedTop = bottom;
        State = state;
        if (reduction.Kind >= 0)
            MakeParent(reduction, first);
        _edits.Add(new Edit(end, subtrees, Subtrees.Count, saved), Budget.Unlimited);
        return StackStop.None;
    }

    private void MakeParent(Reduction reduction, int first)
    {
        BlockList<TreeRow> subtrees = Subtrees;
        Span<TreeRow> children = _rows.AsSpan(first, _rowCount - first);
        int firstChild = subtrees.Count;
        if (reduction.JoinsTokens)
        {
            AddJoined(children);
        }
        else
        {
            foreach (ref TreeRow child in children)
                subtrees.Append() = child;
        }
        var parent = TreeRow.Parent(reduction.Kind, firstChild, subtrees.Count - firstChild, children[0].Start, children[^1].End);
        foreach (int kind in reduction.Wrappers)
        {
            subtrees.Append() = parent;
            parent = parent.Wrapped(kind, subtrees.Count - 1);
        }
        Overwrite(first) = parent;
        _rowCount = first + 1;
    }

    private StackStop StopAt(DottedId dotted, StackStop stop)
    {
        Obstacle = dotted;
        return stop;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref TreeRow Overwrite(int index)
    {
        _saved.Add(new SavedRow(_rows[index], index), Budget.Unlimited);
        return ref _rows[index];
    }

    /// <summary>Makes the row of an empty match. Its descendants are added level by level, each row before its children.</summary>
    private TreeRow EmptyRow(int kind, uint position)
    {
        int first = Subtrees.Count;
        TreeRow root = Expand(kind, position);
        for (int index = first; index < Subtrees.Count; index++)
        {
            TreeRow row = Expand(Subtrees[index].Kind, position);
            Subtrees[index] = row;
        }
        return root;
    }

    private TreeRow Expand(int kind, uint position)
    {
        if (vocabulary.Kinds[kind].EmptyTree is not var (children, _))
            return TreeRow.Leaf(kind, position, position);
        foreach (int child in children)
            Subtrees.Append() = TreeRow.Leaf(child, position, position);
        return TreeRow.Parent(kind, Subtrees.Count - children.Length, children.Length, position, position);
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

    private record struct Level(int State, int FirstRow);

    /// <summary>A row as it was before an <see cref="Edit"/>.</summary>
    private readonly record struct SavedRow(TreeRow Row, int Index);

    /// <summary>A reduction that the inner loop has not made.</summary>
    private readonly record struct Edit(int RowsBefore, int SubtreesBefore, int SubtreesAfter, int FirstSaved);
}
