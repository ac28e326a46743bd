namespace Strands;

/// <summary>Goes through the records of one job: its units that are records, and the outermost records among its subtrees.</summary>
internal sealed class RecordCursor(SettledInput input, List<Child> units, bool[] isRecord, Workers workers)
{
    private const int RecordsBetweenChecks = 16;

    // Within a unit of subtrees: the rows that are left at this depth, and at those above.
    private readonly Stack<(int Next, int End)> _outer = new();
    private SubtreeRange _subtrees;
    private int _next;
    private int _end;
    private int _unit;
    private int _count;
    private int _damage = -1;

    public SettledInput Input { get; } = input;

    /// <summary>If bad records are to be passed over.</summary>
    public Omissions? Omissions { get; init; }

    /// <summary>As <see cref="RecordWindow.From"/>.</summary>
    public long From { get; init; }

    /// <summary>As <see cref="RecordWindow.To"/>.</summary>
    public long To { get; init; }

    public long Start => units[0].Start;

    /// <summary>Says false at the end, and as soon as nobody wants the results any more.</summary>
    public bool TryNext(out Child record)
    {
        while (TryNextOfAll(out record) && record.Start < To)
        {
            if (record.Start < From)
                continue;
            if (Omissions is null || !(Omissions.Touches(record.Start, record.End, ref _damage) || HoldsRepair(record)))
                return true;
            Omissions.Add(new(record.Start, record.End));
        }
        return false;
    }

    private bool TryNextOfAll(out Child record)
    {
        record = default;
        if (++_count % RecordsBetweenChecks == 0)
            Input.Budget.Check();
        while (!workers.IsStopped)
        {
            if (TryNextInSubtrees(out record))
                return true;
            if (_unit == units.Count)
                break;
            record = units[_unit++];
            if (record.Form != ChildForm.Subtrees)
                return true;
            _subtrees = SubtreeRange.Of(record, Input.Graph);
            if (record.Count == 1 && isRecord[_subtrees[0].Kind])
                return true;
            _next = _subtrees.First;
            _end = _next + _subtrees.Count;
        }
        return false;
    }

    /// <summary>A missing token at its edge may be its neighbour's, so only its tree can tell.</summary>
    private bool HoldsRepair(Child record)
    {
        if (record.Form == ChildForm.Subtrees || !(Input.Graph.Removed?.Log.FirstFrom(record.Start)?.Start <= record.End))
            return false;
        (Tree tree, TreeBuilder builder) = Input.BeginTrees(record.Start);
        bool isBad = builder.Build(record).HasError;
        tree.Release();
        return isBad;
    }

    private bool TryNextInSubtrees(out Child record)
    {
        while (_next < _end || _outer.Count > 0)
        {
            if (_next == _end)
            {
                (_next, _end) = _outer.Pop();
                continue;
            }
            ref TreeRow row = ref _subtrees.Segment.Subtrees[_next++];
            if (isRecord[row.Kind])
            {
                record = Child.Subtrees(_subtrees.Segment.Index, _next - 1, 1, _subtrees.Zero + row.Start, _subtrees.Zero + row.End);
                return true;
            }
            if (row.ChildCount == 0)
                continue;
            _outer.Push((_next, _end));
            _next = row.FirstChild;
            _end = _next + row.ChildCount;
        }
        record = default;
        return false;
    }
}
