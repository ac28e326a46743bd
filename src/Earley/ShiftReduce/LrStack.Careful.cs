namespace Strands;

// The slow way to read a token: where a move is not in the table yet, is not simple, or is one of several. It tries every way on the
// states alone, and acts only if exactly one comes to a shift. That settles the conflicts that one token and the stack can settle.
internal sealed partial class LrStack
{
    private const int MaxTrials = 2048;

    private readonly List<Trial> _trials = [];
    private readonly Stack<Reduction> _plan = new();

    private bool TryReadCarefully(TreeRow token, BlockList<TreeRow> subtrees)
    {
        if (FindOnlyWay(token.Column) is not (int last, LrChoices shift))
            return false;
        _plan.Clear();
        for (int trial = last; trial > 0; trial = _trials[trial].Earlier)
            _plan.Push(_trials[trial].Reduction!);
        if (!PlanFits())
            return false;

        while (_plan.TryPop(out Reduction? reduction))
            Reduce(reduction, subtrees);
        _levels[Top].State = _trials[last].State;
        Shift(shift.Shift, shift.OtherKind is { } kind ? TreeRow.Leaf(kind, token.Start, token.End) : token);
        return true;
    }

    /// <summary>Gives the trial that can shift, if there is exactly one and no other leaves the stack.</summary>
    private (int Trial, LrChoices Choices)? FindOnlyWay(int column)
    {
        (int, LrChoices)? found = null;
        HasRefused = false;
        _trials.Clear();
        _trials.Add(new Trial(Top, _levels[Top].State, null, 0));
        for (int index = 0; index < _trials.Count; index++)
        {
            LrChoices choices = automaton.ChoicesOf(_trials[index].State, column);
            if (index == MaxTrials || (choices.CanShift && (found is not null || choices.Shift == LrAutomaton.NoState)))
                return null;
            if (choices.CanShift)
                found = (index, choices);
            foreach (Reduction reduction in choices.Reductions)
            {
                int beneath = _trials[index].Level - reduction.Length;
                int state = beneath < 0 ? LrAutomaton.NoState : automaton.Goto(_levels[beneath].State, reduction.Symbol);
                if (state == LrAutomaton.NoState || !reduction.IsPossible)
                    return null;

                // A node at the start of a list that the Earley parse began belongs to that parse.
                if (beneath == 0 && reduction.EmptyNodes is [.., (0, _)] && HasList)
                    return null;
                _trials.Add(new Trial(beneath + 1, state, reduction, index));
            }
        }
        HasRefused = found is null;
        return found;
    }

    /// <summary>Whether the stack has room for the rows of the plan and the token, and no parent gets too many children.</summary>
    private bool PlanFits()
    {
        int top = Top, rows = _rowCount, most = _rowCount;
        foreach (Reduction reduction in _plan)
        {
            top -= reduction.Length - 1;
            rows += reduction.EmptyNodes.Count;
            most = Math.Max(most, rows);
            if (reduction.Kind < 0)
                continue;
            if (rows - _levels[top].FirstRow > TreeRow.MaxChildren)
                return false;
            rows = _levels[top].FirstRow + 1;
        }
        return TryMakeRoom(most + 1 - _rowCount);
    }

    private void Reduce(Reduction reduction, BlockList<TreeRow> subtrees)
    {
        int bottom = Top - reduction.Length + 1;
        int first = _levels[bottom].FirstRow;
        int end = _rowCount;
        foreach ((int at, int shift, int token) in reduction.Fields)
        {
            ref TreeRow row = ref _rows[_levels[bottom + at].FirstRow];
            row = row.Shifted(token < 0 ? shift : shift + token - row.Kind);
        }
        foreach ((int gap, int kind) in reduction.EmptyNodes)
        {
            int at = gap == reduction.Length ? end : _levels[bottom + gap].FirstRow;
            uint position = gap == 0 ? _rows[at].Start : at > 0 ? _rows[at - 1].End : _listEnd;
            _rows.AsSpan(at.._rowCount).CopyTo(_rows.AsSpan(at + 1));
            _rows[at] = EmptyRow(kind, position, subtrees);
            _rowCount++;
        }
        Top = bottom;
        if (reduction.Kind < 0)
            return;
        Span<TreeRow> children = _rows.AsSpan(first.._rowCount);
        if (reduction.JoinsTokens)
            children = JoinTokens(children);
        var parent = TreeRow.Parent(reduction.Kind, subtrees.Count, children.Length, children[0].Start, children[^1].End);
        subtrees.AddRange(children);
        _rows[first] = parent;
        _rowCount = first + 1;
    }

    /// <summary>Makes the row of an empty match. Its descendants are added level by level, each row before its children.</summary>
    private TreeRow EmptyRow(int kind, uint position, BlockList<TreeRow> subtrees)
    {
        int first = subtrees.Count;
        TreeRow root = Expand(kind);
        for (int index = first; index < subtrees.Count; index++)
        {
            TreeRow row = Expand(subtrees[index].Kind);
            subtrees[index] = row;
        }
        return root;

        TreeRow Expand(int parent)
        {
            if (vocabulary.Kinds[parent].EmptyTree is not var (children, _))
                return TreeRow.Leaf(parent, position, position);
            foreach (int child in children)
                subtrees.Append() = TreeRow.Leaf(child, position, position);
            return TreeRow.Parent(parent, subtrees.Count - children.Length, children.Length, position, position);
        }
    }

    /// <summary>A stack that some reductions would lead to: its top level and state, and the last of them.</summary>
    private readonly record struct Trial(int Level, int State, Reduction? Reduction, int Earlier);
}
