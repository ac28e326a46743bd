using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Strands;

/// <summary>What one job has made of its records, and what stopped it, if anything did.</summary>
internal sealed record RecordResults<T>(PooledList<T> Items, ExceptionDispatchInfo? Failure, long Bytes = 0, bool HoldsNodes = false);

/// <summary>Makes something of each record of a job, in order. Any thread may call it, and several at once.</summary>
internal delegate void RecordReader<T>(RecordCursor records, PooledList<T> results);

/// <summary>What a stream of records is asked for.</summary>
/// <param name="IsRecord">For each kind of node.</param>
/// <param name="Read">What to make of the records.</param>
/// <param name="Window">Which of them are wanted.</param>
internal sealed record RecordQuery<T>(bool[] IsRecord, RecordReader<T> Read, RecordWindow Window)
{
    /// <summary>
    /// For a reader that runs none of the caller's code, and so may read records that are only guessed: gives the memory that a result
    /// holds, and whether it still refers to nodes.
    /// </summary>
    public Func<T, (long Bytes, bool HoldsNodes)>? BytesOf { get; init; }

    /// <summary>
    /// The memory that the results of a job have lately held. Printed trees can be hundreds of times as large as their text.
    /// </summary>
    public StrongBox<long> RecentBytes { get; } = new();
}

/// <summary>
/// Settles the outermost nodes of some kinds, as they stand in the first tree. Its units are such records, and finished subtrees,
/// in which the jobs look for them.
/// </summary>
/// <param name="session">The parse.</param>
/// <param name="workers">Those of its call.</param>
/// <param name="query">Which records are wanted, and what is to be made of them.</param>
internal sealed class RecordSettler<T>(TextSession session, Workers workers, RecordQuery<T> query)
    : Settler<RecordResults<T>>(session, firstNewError: query.Window.From), IRecordStream
{
    private const int MaxBytesOfJobAhead = 4 << 20;

    private readonly bool[] _isRecord = query.IsRecord;
    private readonly RecordWindow _window = query.Window;
    private readonly List<SettledJob<RecordResults<T>>> _ahead = [];
    private readonly Stack<Child> _open = new();
    private readonly List<Derivation> _scratch = [];
    private bool _holdsNodes;
    private long _omittedUntil;

    public override bool IsDone => Jobs.FinalUntil >= _window.To && _window.IsFinal(Session);

    public override long BytesOfJob => Volatile.Read(ref query.RecentBytes.Value);

    public long HeldBytes { get; private set; }

    /// <summary>A leg has no errors, but its last line may turn out to have one.</summary>
    private DamagedText? Damage { get; init; } = session.Damage;

    public IRecordStream ForLeg(TextSession leg) => new RecordSettler<T>(leg, workers, query) { Damage = Damage };

    public bool IsOpenBefore(long position)
    {
        Recognizer.CloseEdge();
        return StartOfOpenRecords(Collect()) < position;
    }

    void IRecordStream.Settle(bool isForced) => Settle(closesEdge: true, isForced);

    public long[]? DescribeUnsettled(NodeId[] nodes, long from)
    {
        List<long> found = [];
        List<Child> units = [];
        bool isOfUse = true;
        OpenGraph();
        foreach (NodeId node in nodes)
        {
            units.Clear();
            ReadUnits(default, default, node, units);
            for (var records =
                new RecordCursor(new(Graph, Session.Text, Session.Budget, 0, 1), units, _isRecord, workers) { To = long.MaxValue };
                records.TryNext(out Child record);)
            {
                isOfUse &= record.Start >= from && record.Start < record.End;
                int kind = record.Form == ChildForm.Subtrees ? SubtreeRange.Of(record, Graph)[0].Kind : record.IsLeaf ? record.Kind
                    : HeadOf(record.Vertex);
                found.AddRange(kind + record.Shift, record.Start, record.End);
            }
            found.Add(-1);
        }
        Graph.Release();
        return isOfUse ? [.. found] : null;
    }

    public void DropJobs()
    {
        while (Jobs.TryDequeue(out SettledJob<RecordResults<T>> job))
            job.Step?.Invoke();
    }

    /// <summary>Nodes are freed at once, until some result refers to them. Very large results are not made ahead.</summary>
    public void RunAhead()
    {
        while (query.BytesOf is not null && BytesOfJob <= MaxBytesOfJobAhead && Jobs.TryDequeue(out SettledJob<RecordResults<T>> job))
        {
            if (job.Work?.Invoke() is { } results)
            {
                (HeldBytes, _holdsNodes) = (HeldBytes + results.Bytes, _holdsNodes || results.HoldsNodes);
                _ahead.Add(new(null, null) { Done = Task.FromResult(results) });
            }
            else if (_holdsNodes)
            {
                _ahead.Add(job);
            }
            else
            {
                job.Step!();
            }
        }
    }

    public void TakeOver(IRecordStream leg, long entry)
    {
        ReportErrorsBefore(entry);
        if (Session.Damage is not null && Jobs.Omitted < Session.Repairs!.Made.Count)
            AddJobs([], new(Graph, Session.Text.Snapshot(entry), Session.Budget, 0, 1), entry);
        var other = (RecordSettler<T>)leg;
        foreach (SettledJob<RecordResults<T>> job in other._ahead.Concat(other.Jobs.All))
            Jobs.Enqueue(job);
        NoteTakenOver(other);
    }

    public override void AfterStep()
    {
        Settle(closesEdge: Recognizer.Guards is null);

        // An error that will be thrown at the end would be lost to a parse that resumes.
        if (_window.AfterStep(Session, TakeContext) is { } step && !HasUnreportedError)
            Jobs.Enqueue(new(null, step));
    }

    public override void SettleRest()
    {
        if (Session.EndInput() is { } error)
        {
            Settle(closesEdge: true);
            throw new ParseException(error);
        }
        SettledInput input = FindRest(isRootWhole: _isRecord[Tables.Vocabulary.FirstKinds[Tables.Model.Start]]);
        List<Child> rest = [];
        FindUnits(rest);
        AddJobs(rest, input, long.MaxValue);
        ReportLastErrors();
    }

    /// <summary>A record is not known to be sound until its line has ended.</summary>
    protected override long Bound(List<LivePrediction> predictions) =>
        Math.Min(StartOfOpenRecords(predictions), Damage?.EarliestFrom(Session.Text, Recognizer.Position) ?? long.MaxValue);

    /// <summary>Nothing inside a record that may still be open is outermost.</summary>
    private long StartOfOpenRecords(List<LivePrediction> predictions)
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
            if (Tables.RuleOf(dotted).Origin.Head is >= 0 and int head && _isRecord[head])
                bound = Math.Min(bound, Recognizer.Chart[origin].Start);
        }
    }

    /// <summary>The tool warns of a record that is ambiguous.</summary>
    protected override long EndOfUnseenAmbiguity(List<LivePrediction> predictions) => StartOfOpenRecords(predictions);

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
        AddJobs(agreement.Units, input, agreement.Until);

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

    private void AddJobs(List<Child> units, SettledInput input, long until)
    {
        RepairList? made = Session.Repairs?.Made;
        Omissions? omissions = null;
        if (Session.Damage is not null)
        {
            Extent[] damage = [.. made!.From(Jobs.Omitted).Select(repair => repair.Damage).Where(each => !each.IsEmpty)];
            omissions = new Omissions(damage, until);
            while (Jobs.Omitted < made.Count && made[Jobs.Omitted].Damage.End < until)
                Jobs.Omitted++;
        }

        // The window is read when a job runs, since a repair may move it until then.
        RecordCursor CursorOver(List<Child> share) =>
            new(input, share, _isRecord, workers) { Omissions = omissions, From = _window.From, To = _window.To };
        for (int first = 0, end = 0; first < units.Count; first = end)
        {
            ReportErrorsBefore(units[first].End);
            long nextError = Jobs.Reported < made?.Count ? made[Jobs.Reported].Start : long.MaxValue;
            while (end < units.Count && units[end].Start - units[first].Start < BytesPerJob && units[end].End <= nextError)
                end++;
            List<Child> share = units[first..end];
            Jobs.Enqueue(new(() => Run(CursorOver(share)), null));
        }
        if (omissions is not null && Session.Options.Recovery!.OnOmitted is { } report)
        {
            SourceText text = input.Text;
            Jobs.Enqueue(new(null, () =>
            {
                foreach ((long start, long end) in omissions.InOrder(new(_window.From, _window.To), ref _omittedUntil))
                    report(new OmittedText(text.OffsetOf(start), text.Slice(start, end).ToArray(), text.Codec));
            }));
        }
    }

    private RecordResults<T> Run(RecordCursor records)
    {
        var results = new PooledList<T>();
        try
        {
            query.Read(records, results);
            (long bytes, bool holdsNodes) = (0, false);
            for (int index = 0; query.BytesOf is not null && index < results.Count; index++)
                (bytes, holdsNodes) = (bytes + query.BytesOf(results[index]).Bytes, holdsNodes || query.BytesOf(results[index]).HoldsNodes);
            Volatile.Write(ref query.RecentBytes.Value, Math.Max(bytes, BytesOfJob - (BytesOfJob / 16)));
            return new(results, null, bytes, holdsNodes);
        }
        catch (Exception failure)
        {
            // It is thrown in its turn, after the results of the records before it.
            return new(results, ExceptionDispatchInfo.Capture(failure), HoldsNodes: true);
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
            else if (_isRecord[child.IsLeaf ? child.Kind : HeadOf(child.Vertex)])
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
        if (!EndsEmpty(subtrees) || (subtrees.Count == 1 && _isRecord[subtrees[0].Kind]))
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
