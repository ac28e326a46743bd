namespace Strands;

/// <summary>
/// Has a subclass make jobs of the units on which every live parse agrees, and then frees them. Whatever lies before the point of
/// agreement can be reached only through the live items that begin before it. Each of those gets a new node, with just its children
/// from that point on, and so all earlier bocages and text can go once the jobs are done. A unit is often hundreds of finished
/// subtrees, whose records the jobs find. Only nodes that Earley's algorithm made are looked through here.
/// </summary>
internal abstract class Settler<TResult>
{
    /// <summary>A job reads about this much text.</summary>
    protected const int BytesPerJob = 1 << 17;

    // An attempt that finds more than this unsettled is not repeated until parsing has cost as much, which keeps the total linear.
    private const int FreeCost = 512;
    private const int TokensPerCost = 4;
    private const int BytesPerCost = 256;
    private const int StepsPerCost = 4;

    // What an attempt holds, in its tables, for each item and each child that it reads.
    private const int BytesPerEntry = 96;

    private readonly List<LivePrediction> _predictions = [];
    private readonly long _firstNewError;
    private (long Tokens, long Position) _nextAttempt;
    private long _lastTokenEnd;
    private long _cost;
    private Agreement? _steps;
    private Diagnostic? _unreported;

    /// <param name="session">The parse.</param>
    /// <param name="firstNewError">An earlier parse has reported the errors before this position.</param>
    protected Settler(TextSession session, long firstNewError = 0)
    {
        _firstNewError = firstNewError;
        Session = session;
        Tables = session.Grammar.Tables;
        session.ExplainWaiting = ExplainWaiting;
        session.Stream = Jobs = new(session) { OnGoneBack = () => (_nextAttempt, _lastTokenEnd) = (default, Session.SettledUntil) };
    }

    public JobQueue<TResult> Jobs { get; }

    /// <summary>Whether all that is wanted has been settled, although the input goes on.</summary>
    public virtual bool IsDone => false;

    /// <summary>About how much memory the result of a job holds, if that is much.</summary>
    public virtual long BytesOfJob => 0;

    protected TextSession Session { get; }

    protected bool HasUnreportedError => Session.Repairs is { Options.OnError: null } && Jobs.Reported > 0;

    protected RuleTables Tables { get; }

    protected ForestGraph Graph { get; private set; } = null!;

    protected FactoringWalker Walker { get; private set; } = null!;

    /// <summary>Scratch space for a walker, which fills it from right to left.</summary>
    protected BlockList<Child> Children { get; } = new(Budget.Unlimited);

    protected long SettledUntil => Session.SettledUntil;

    protected Recognizer Recognizer => Session.Recognizer;

    /// <summary>Called after each step of the parse but the last.</summary>
    public abstract void AfterStep();

    /// <summary>Ends the input, and makes jobs of all that is left.</summary>
    /// <exception cref="ParseException">The input is rejected.</exception>
    public abstract void SettleRest();

    /// <summary>For a parse that stands at one error too many. What comes out must not depend on how much had been put off.</summary>
    public void SettleBeforeLastError()
    {
        Settle(closesEdge: true, isForced: true);
        ReportErrorsBefore(long.MaxValue);
    }

    /// <summary>Makes jobs of the units past <see cref="SettledUntil"/> on which all live parses agree, and frees them.</summary>
    /// <param name="closesEdge">Whether to count what the last token may complete.</param>
    /// <param name="isForced">Whether to try even if that is not due.</param>
    protected void Settle(bool closesEdge, bool isForced = false)
    {
        // While no token follows the point of agreement, all the text since is skipped.
        if (Recognizer.Position == SettledUntil)
            Session.Keeper.DiscardBefore(Session.Position);
        Session.UpdateStatistics();
        bool isDue = Session.Statistics.Tokens >= _nextAttempt.Tokens || Session.Position >= _nextAttempt.Position;
        isDue &= !Session.CanPutOff || Session.Position - SettledUntil >= ChunkPlan.Affordable(2 * BytesPerJob, Session.Options);
        if (Recognizer.Position == _lastTokenEnd || !(isDue || isForced || Session.HasFailed || Session.IsStalled))
            return;
        if (closesEdge)
            Recognizer.CloseEdge();

        Agreement agreement = FindAgreement();
        if (agreement.Until > SettledUntil)
        {
            Read(agreement, _predictions, Describe(agreement.Until));
            ReportErrorsBefore(agreement.Until);
            Free(agreement);
        }
        else
        {
            Graph.Release();
        }
        _lastTokenEnd = Recognizer.Position;
        long unsettled = _cost + Recognizer.Chart.Items.Count;
        _nextAttempt = unsettled < FreeCost
            ? default
            : (Session.Statistics.Tokens + (TokensPerCost * unsettled), Session.Position + (BytesPerCost * unsettled));
    }

    /// <summary>For an accepted input: fills <see cref="Children"/> with all that is left.</summary>
    protected SettledInput FindRest(bool isRootWhole = true)
    {
        OpenGraph();
        Children.Clear();
        Session.AppendRoot(Graph, Children, isRootWhole);
        return Describe(Session.Text.End);
    }

    /// <summary>The position that agreement must not pass.</summary>
    protected abstract long Bound(List<LivePrediction> predictions);

    /// <summary>Ambiguity that begins before this position shows in no result, so only the first reading need be kept.</summary>
    protected abstract long EndOfUnseenAmbiguity(List<LivePrediction> predictions);

    /// <summary>Adds the units of an item, from left to right; or of a prediction, which has no node.</summary>
    protected abstract void ReadUnits(DottedId dotted, SetId origin, NodeId? node, List<Child> units);

    /// <summary>Adds the jobs for the agreed units.</summary>
    protected abstract void Read(Agreement agreement, List<LivePrediction> predictions, SettledInput input);

    /// <summary>Gives what is to be remembered of the settled children of one of the agreement's items; or null.</summary>
    protected virtual object? SummaryOf(int item) => null;

    /// <summary>Called once the live items have their new nodes.</summary>
    protected virtual void AfterFreeing()
    {
    }

    protected virtual string ExplainWaiting() => _lastTokenEnd - SettledUntil < (Recognizer.Position - _lastTokenEnd) / 2
        ? "It is too low for the nodes of one chunk. Or make chunks smaller, with --chunk-size or ParseOptions.ChunkSize."
        : $"Nothing after offset {Session.Text.OffsetOf(SettledUntil)} could be freed: {ExplainUnsettled()} 'strands ambiguity' "
            + "on a short sample.";

    protected virtual string ExplainUnsettled() =>
        "a record there is that long, or the live parses do not agree on it. Name a smaller rule, or try";

    /// <summary>Fills <see cref="Children"/> with the children of a vertex.</summary>
    protected void FindChildren(Vertex vertex)
    {
        Children.Clear();
        if (vertex.Node.Exists)
            Walker.Append(vertex, Children);
        _cost += Children.Count;
    }

    /// <summary>Adds a job for each error before a position that has not been reported.</summary>
    protected void ReportErrorsBefore(long position)
    {
        while (Session.Repairs is { } repairs && Jobs.Reported < repairs.Made.Count && repairs.Made[Jobs.Reported].Start < position)
        {
            Repair repair = repairs.Made[Jobs.Reported++];
            if (repair.Start >= _firstNewError)
                Jobs.Enqueue(new(null, () => (repairs.Options.OnError ?? (error => _unreported ??= error))(repair.Error!)));
        }
    }

    /// <summary>For after the last job. An error that nobody has been told of must not pass in silence.</summary>
    protected void ReportLastErrors()
    {
        ReportErrorsBefore(long.MaxValue);
        Jobs.Enqueue(new(null, () =>
        {
            if (_unreported is not null)
                throw new ParseException(_unreported);
        }));
    }

    /// <summary>Settles all that can be, and gives the context of the parse.</summary>
    public ParseContext TakeContext()
    {
        Settle(closesEdge: true, isForced: ParseContext.NeedsPast(Tables));
        Recognizer.CloseEdge();
        Collect();
        OpenGraph();
        Agreement? marks = Graph.Order is null ? null : new Agreement(Recognizer, Graph, ReadSteps);
        marks?.Find(Recognizer.Position, _predictions);
        var context = ParseContext.Of(Session, Math.Max(SettledUntil, marks?.Until ?? Recognizer.Position), node =>
        {
            List<Child> steps = [];
            Graph.Order?.AppendSteps(default, node, 0, steps);
            steps.RemoveAll(step => marks!.Covers(step));
            long emptyRank = EmptyRankOf(node);
            return steps.Count == 0 && emptyRank == 0 ? null : new KeptChildren([], [.. steps], emptyRank);
        });
        Graph.Release();
        return context;
    }

    /// <summary>For when the parse has taken over that of a leg.</summary>
    protected void NoteTakenOver(Settler<TResult> leg)
    {
        _lastTokenEnd = leg._lastTokenEnd;
        Session.Repairs?.ForgetLogBefore(SettledUntil);
        Retire(graph: null);
    }

    /// <summary>Leaves only the frontier in the chart, and gives its live predictions.</summary>
    protected List<LivePrediction> Collect()
    {
        _predictions.Clear();
        Recognizer.Collect(_predictions);
        return _predictions;
    }

    private Agreement FindAgreement()
    {
        Collect();
        OpenGraph();
        var dominance = new Dominance(Recognizer, EndOfUnseenAmbiguity(_predictions), Graph.Order);
        if (!Session.HasRuleEvents && dominance.TryDropLosers())
            Collect();

        // Once marks are freed they cannot be compared, so the live parses must agree on those too.
        _cost = 0;
        long bound = Bound(_predictions);
        _steps = Graph.Order is null ? null : new Agreement(Recognizer, Graph, ReadSteps);
        _steps?.Find(bound, _predictions);
        var agreement =
            new Agreement(Recognizer, Graph, ReadUnits) { HoldsLastUnit = Session.Text.Trivia is not null, EndsBetweenUnits = true };
        agreement.Find(_steps?.Until ?? bound, _predictions);
        _steps?.Limit(agreement.Until);
        long tableBytes = BytesPerEntry * (Recognizer.Chart.Items.Count + (long)agreement.ChildrenRead);
        Session.Budget.Charge(tableBytes);
        Session.Budget.Charge(-tableBytes);

        double unsettledShare = Math.Min(1, (double)(Recognizer.Position - agreement.Until) / (Recognizer.Position - SettledUntil));
        _cost = (long)(_cost * unsettledShare) + dominance.Cost;
        return agreement;
    }

    private void ReadSteps(DottedId dotted, SetId origin, NodeId? node, List<Child> steps)
    {
        int before = steps.Count;
        Graph.Order!.AppendSteps(dotted, node, Recognizer.Chart[origin].Start, steps);
        _cost += (steps.Count - before) / StepsPerCost;
    }

    private long EmptyRankOf(NodeId node) => Tables.HasRankedEmpties ? Graph.Ranks!.EmptyRankOf(Vertex.InRoot(node)) : 0;

    protected void OpenGraph()
    {
        Graph = Session.NewGraph();
        Walker = new FactoringWalker(Graph);
    }

    private SettledInput Describe(long until) =>
        new(Graph, Session.Text.Snapshot(until), Session.Budget, Session.Budget.Memory, Session.Options.Jobs);

    /// <summary>Cuts every link to the agreed units, and has their storage released after their jobs.</summary>
    private void Free(Agreement agreement)
    {
        // The parse goes on in a new bocage, so that the jobs read none that is written to.
        Bocage old = Recognizer.Bocage!;
        Recognizer.Bocage = new Bocage(Session.Budget);
        Own(old);
        int index = 0;
        foreach (ref WaitingItem item in Recognizer.Chart.Items.Span)
            item.Node = Renew(agreement, index++, item.Origin, item.Node, old);
        foreach (ref PendingItem item in Recognizer.Edge)
            item.Node = Renew(agreement, index++, item.Origin, item.Node, old);
        Array.ForEach(Graph.TakeExpansions(), Own);

        Session.NoteSettled(agreement.Until);
        Session.Repairs?.ForgetLogBefore(SettledUntil);
        AfterFreeing();
        Retire(Graph);
    }

    /// <summary>A bocage is released whole, once the point of agreement has passed its end.</summary>
    private void Retire(ForestGraph? graph)
    {
        List<Bocage> retired = [];
        while (Session.Owned.TryPeek(out (Bocage Nodes, long End) oldest) && oldest.End <= SettledUntil)
            retired.Add(Session.Owned.Dequeue().Nodes);
        long bytes = retired.Sum(bocage => bocage.Bytes);
        Session.Statistics.ForestBytes -= bytes;
        Session.Budget.SetAside(bytes);
        Session.Keeper.DiscardBefore(SettledUntil);
        long textStart = Session.Text.Start;
        Jobs.FreeAbandonedBefore(SettledUntil);
        Jobs.Enqueue(new(null, () =>
        {
            Session.Budget.SetAside(-bytes);
            retired.ForEach(bocage => bocage.Release());
            graph?.Release();
            Session.OnTextFreed?.Invoke(textStart);
        })
        { Frees = true });
    }

    private void Own(Bocage nodes)
    {
        Session.Owned.Enqueue((nodes, Recognizer.Position));
        Session.Statistics.ForestBytes += nodes.Bytes;
    }

    /// <summary>Gives a live item a node that refers to nothing before the point of agreement.</summary>
    private NodeId Renew(Agreement agreement, int item, SetId origin, NodeId node, Bocage old)
    {
        Bocage nodes = Recognizer.Bocage!;
        if (!node.Exists || Recognizer.Chart[origin].Start >= agreement.Until)
            return node.Exists ? nodes.AddForeign(old, 0, node) : node;

        long start = old[node].Start;
        long end = old[node].End;
        var children = new List<Child>();
        if (SummaryOf(item) is { } summary)
            children.Add(Child.At(ChildForm.Evaluated, Vertex.InRoot(nodes.AddValue(summary, start, end)), start, end));
        foreach (Child child in agreement.UnsettledOf(item))
        {
            Segment home = Graph[child.Segment];
            children.Add(child.Form == ChildForm.Subtrees ? child with { Segment = nodes.AddImport(home.Nodes, home.Offset) }
                : child.HasVertex ? child.MovedTo(Vertex.InRoot(nodes.AddForeign(home.Nodes, home.Offset, child.Vertex.Node)))
                : child);
        }
        Child[] steps = _steps is null ? [] : [.. _steps.UnsettledOf(item)];
        long emptyRank = EmptyRankOf(node);
        return children.Count + steps.Length == 0 && emptyRank == 0
            ? NodeId.None
            : nodes.AddValue(new KeptChildren([.. children], steps, emptyRank), start, end);
    }
}
