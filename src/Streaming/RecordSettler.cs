using System.Runtime.ExceptionServices;

namespace Strands;

/// <summary>What one job has made of its records, and what stopped it, if anything did.</summary>
internal sealed record RecordResults<T>(PooledList<T> Items, ExceptionDispatchInfo? Failure);

/// <summary>Makes something of each record of a job, in order. Any thread may call it, and several at once.</summary>
internal delegate void RecordReader<T>(RecordCursor records, PooledList<T> results);

/// <summary>
/// Settles the outermost nodes of some kinds, as they stand in the first tree. Its units are such records, and finished subtrees,
/// in which the jobs look for them.
/// </summary>
internal sealed class RecordSettler<T>(ChunkDriver driver, bool[] isRecord, RecordReader<T> read, RecordWindow window)
    : Settler<RecordResults<T>>(driver.Session, firstNewError: window.From)
{
    private readonly Stack<Child> _open = new();
    private readonly List<Derivation> _scratch = [];

    public override bool IsDone => SettledUntil >= window.To;

    public override void AfterStep()
    {
        Settle(closesEdge: Recognizer.Guards is null);

        // An error that will be thrown at the end would be lost to a parse that resumes.
        if (window.AfterStep(Session, TakeContext) is { } step && !HasUnreportedError)
            Jobs.Enqueue(new(null, step));
    }

    public override void SettleRest()
    {
        if (Session.EndInput() is { } error)
        {
            Settle(closesEdge: true);
            throw new ParseException(error);
        }
        SettledInput input = FindRest(isRootWhole: isRecord[Tables.Vocabulary.FirstKinds[Tables.Model.Start]]);
        List<Child> rest = [];
        FindUnits(rest);
        AddJobs(rest, input);
        ReportLastErrors();
    }

    /// <summary>Nothing inside a record that may still be open is outermost.</summary>
    protected override long Bound(List<LivePrediction> predictions)
    {
        long bound = Recognizer.Position;
        foreach (PendingItem item in Recognizer.Edge)
            Limit(item.Dotted, item.Origin);
        foreach (WaitingItem item in Recognizer.Chart.Items.Span)
            Limit(item.Dotted, item.Origin);
        foreach (LivePrediction prediction in predictions)
            Limit(prediction.Dotted, prediction.Set);
        return bound;

        void Limit(DottedId dotted, SetId origin)
        {
            if (Tables.RuleOf(dotted).Origin.Head is >= 0 and int head && isRecord[head])
                bound = Math.Min(bound, Recognizer.Chart[origin].Start);
        }
    }

    /// <summary>The tool warns of a record that is ambiguous.</summary>
    protected override long EndOfUnseenAmbiguity(List<LivePrediction> predictions) => Bound(predictions);

    /// <summary>
    /// A predicted rule has no node yet, but may have begun with records that match nothing, which later ones must not overtake.
    /// </summary>
    protected override void ReadUnits(DottedId dotted, SetId origin, NodeId? node, List<Child> units)
    {
        FindChildren(Vertex.InRoot(node ?? NodeId.None));
        if (node is null)
            Walker.AppendEmpty(Tables.Shapes[dotted.Advanced].Before, Recognizer.Chart[origin].Start, Children);
        FindUnits(units);
    }

    protected override void Read(Agreement agreement, List<LivePrediction> predictions, SettledInput input) =>
        AddJobs(agreement.Units, input);

    protected override void AfterFreeing()
    {
        if (!Session.HasRuleEvents)
            new TailCalls(Recognizer).Shorten(SettledUntil);
    }

    private static bool EndsEmpty(SubtreeRange subtrees)
    {
        while (subtrees[subtrees.Count - 1].ChildCount > 0)
            subtrees = subtrees.ChildrenOf(subtrees.Count - 1);
        return subtrees[subtrees.Count - 1].Start == subtrees[subtrees.Count - 1].End;
    }

    private void AddJobs(List<Child> units, SettledInput input)
    {
        (long from, long to) = (window.From, window.To);
        bool omitsBad = Session.Options.Recovery is { OmitBadRecords: true };
        for (int first = 0, end = 0; first < units.Count; first = end)
        {
            ReportErrorsBefore(units[first].End);
            long nextError = Session.Repairs?.Errors.TryPeek(out (Diagnostic, long Position) next) == true ? next.Position : long.MaxValue;
            while (end < units.Count && units[end].Start - units[first].Start < BytesPerJob && units[end].End <= nextError)
                end++;
            List<Child> share = units[first..end];
            Jobs.Enqueue(new(
                () => Run(new RecordCursor(input, share, isRecord, driver.Workers) { OmitsBad = omitsBad, From = from, To = to }), null));
        }
    }

    private RecordResults<T> Run(RecordCursor records)
    {
        var results = new PooledList<T>();
        try
        {
            read(records, results);
            return new(results, null);
        }
        catch (Exception failure)
        {
            // It is thrown in its turn, after the results of the records before it.
            return new(results, ExceptionDispatchInfo.Capture(failure));
        }
    }

    /// <summary>Adds the units in and beneath the rows that have not been handed out.</summary>
    private void FindUnits(List<Child> units)
    {
        PushRows();
        while (_open.TryPop(out Child child))
        {
            if (child.Form == ChildForm.Subtrees)
            {
                AddSubtrees(SubtreeRange.Of(child, Graph), units);
            }
            else if (isRecord[child.IsLeaf ? child.Kind : HeadOf(child.Vertex)])
            {
                if (child.Start >= SettledUntil)
                    units.Add(child);
            }
            else if (child.IsLeaf && !child.HasVertex)
            {
                Children.Clear();
                Walker.Append(child, Children);
                PushRows();
            }
            else if (child.Form == ChildForm.Unexpanded)
            {
                FindChildren(child.Vertex);
                PushRows();
            }
        }
    }

    /// <summary>An empty record at the very end waits for the next token, so it must be a unit of its own.</summary>
    private void AddSubtrees(SubtreeRange subtrees, List<Child> units)
    {
        if (!EndsEmpty(subtrees) || (subtrees.Count == 1 && isRecord[subtrees[0].Kind]))
        {
            units.Add(subtrees.AsChild());
        }
        else if (subtrees.Count == 1)
        {
            _open.Push(subtrees.ChildrenOf(0).AsChild());
        }
        else
        {
            _open.Push(subtrees.Slice(subtrees.Count - 1, 1).AsChild());
            _open.Push(subtrees.Slice(0, subtrees.Count - 1).AsChild());
        }
    }

    private int HeadOf(Vertex vertex) => Graph.Shapes[Graph.FirstDerivation(Graph.Resolve(vertex), _scratch).Link.Dotted].Head;

    private void PushRows()
    {
        for (int i = 0; i < Children.Count; i++)
            _open.Push(Children[i]);
    }
}
