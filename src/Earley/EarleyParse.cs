using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>What <see cref="EarleyParse.Read"/> did with a token.</summary>
internal enum ReadOutcome
{
    Refused,
    Read,

    /// <summary>The token goes on with a list that the stack has taken over. It is for the stack to read.</summary>
    TakenOver,

    /// <summary>The token begins a rule, which the stack can read whole. The edge is now the items that can use the token.</summary>
    Predicted,
}

/// <summary>A nonterminal has completed.</summary>
internal readonly record struct Completion(SymbolId Symbol, DottedId Dotted, SetId Origin, NodeId Node)
{
    /// <summary>Symbol 0 is a token, so the default value can mean no completion.</summary>
    public bool Exists => Symbol.Index != 0;
}

/// <summary>
/// Earley's algorithm, one token at a time, building the bocage as it goes.
/// <para>
/// Between tokens its state is the <see cref="Chart"/> and the <see cref="Edge"/>: the items that the last token advanced. Their
/// set is built only when the next token is known, which then serves as lookahead. A token that fails therefore changes nothing.
/// For <c>sum ::= 'n' | sum '+' 'n'</c>, the edge after <c>n</c> is <c>sum ::= 'n' .</c> Reading <c>+</c> completes that item,
/// which starts <c>sum ::= sum . '+' 'n'</c>, which scans the token. The new edge is <c>sum ::= sum '+' . 'n'</c>.
/// </para>
/// </summary>
internal sealed class EarleyParse
{
    // Leo items cost more than they save on short chains. They are used after a set with more completions than this, for long
    // enough to pay for that set, so the time is still linear. They are never switched within a set: a completion is then
    // either always in a chain or never, which is what expanding them relies on.
    public const int CompletionsWithoutLeo = 128;

    private readonly EarleyGrammar _grammar;
    private readonly Table<DottedId, DottedRule> _dotted;
    private readonly ItemTable _items;
    private readonly LeoItems _leo;
    private readonly Cascades _cascades;
    private readonly OneItemPath _oneItem;

    private FlatList<PendingItem> _edge = new();

    // While a set is built: the next edge, the agenda of completions, and the token ahead as lookahead and as a cause.
    private FlatList<PendingItem> _scanned = new();
    private FlatList<Completion> _completions = new();
    private Lookahead _lookahead = null!;
    private Cause _tokenCause;
    private bool _listsCompletions;

    // Leo items are in use until the work has reached this.
    private long _leoUntil;
    private LeoMode _leoMode;

    public EarleyParse(EarleyGrammar grammar)
    {
        _grammar = grammar;
        _dotted = grammar.Tables.Dotted;
        _items = new ItemTable(_dotted.Length);
        Chart = new Chart(grammar.Tables);
        _leo = new LeoItems(grammar.Tables, Chart);
        _cascades = new Cascades(grammar.Tables, Chart.Predictions);
        _oneItem = new OneItemPath(this, grammar.Tables);
    }

    public Chart Chart { get; }

    /// <summary>Null when no forest is wanted. Every node is then <see cref="NodeId.None"/>.</summary>
    public Bocage? Bocage { get; set; }

    /// <summary>While <see cref="Trials"/> make no nodes: where Leo items, which outlast the trials, keep their steps.</summary>
    public Bocage? BocageOfLeoItems { get; set; }

    /// <summary>If the caller supplies predicates of rules. Every item is then made in the general way, and without Leo items.</summary>
    public GuardKeeper? Guards { get; set; }

    /// <summary>If the parse is being profiled.</summary>
    public CostLog? Costs { get; set; }

    public Budget Budget { get; private set; } = null!;

    /// <summary>In a blind parse: for each symbol, the dotted rules that may wait for it before the split.</summary>
    public Table<SymbolId, DottedId[]> WaitingInPast { get; private set; }

    public Span<PendingItem> Edge => _edge.Span;

    /// <summary>The end of the last token that the edge has passed.</summary>
    public long Position { get; private set; }

    /// <summary>The number of items, further links and rows made: the measure of work.</summary>
    public long Work { get; set; }

    /// <summary>How much of that was further links, which shows ambiguity.</summary>
    public long Merges { get; private set; }

    /// <summary>Whether it stands at the start of an input, and has done nothing yet.</summary>
    public bool IsAtStart { get; private set; }

    public bool UsesLeo => Work < _leoUntil;

    /// <summary>The memory in its own arrays, whose growth is charged to the budget.</summary>
    public long Bytes => _items.Bytes + Chart.Bytes + _leo.Bytes + _completions.Bytes + _edge.Bytes + _scanned.Bytes;

    /// <summary>Begins a parse with an empty edge.</summary>
    public void Reset(Bocage? bocage, Budget budget, LeoMode leo, long position, Table<SymbolId, DottedId[]> waitingInPast)
    {
        Bocage = bocage;
        Budget = budget;
        Position = position;
        WaitingInPast = waitingInPast;
        Work = Merges = 0;
        IsAtStart = waitingInPast.Items is null;
        _edge.Count = 0;
        _leoMode = leo;
        _leoUntil = leo == LeoMode.Always ? long.MaxValue : 0;
        Chart.Clear(budget);
        _leo.Clear();
    }

    /// <summary>Lets go of all that belongs to the parse's caller.</summary>
    public void Release()
    {
        Bocage = null;
        Budget = null!;
        Guards = null;
        Costs = null;
    }

    /// <summary>For when the sets have been renumbered or replaced.</summary>
    public void ForgetLeoItems() => _leo.Clear();

    public void RenewPredictions()
    {
        Chart.RenewPredictions();
        _cascades.Clear();
    }

    /// <summary>Reads a token, if the parse can use it.</summary>
    /// <param name="token">What it is.</param>
    /// <param name="start">Its start.</param>
    /// <param name="end">Its end.</param>
    /// <param name="cause">What stands for it in links.</param>
    /// <param name="lists">If the token may be left to the stack, once all that it completes has been completed.</param>
    public ReadOutcome Read(TokenClass token, long start, long end, Cause cause, ListTakeover? lists = null)
    {
        Completion fork = default;
        ReadOutcome outcome = UsesLeo || Guards is not null
            ? ReadOutcome.Refused
            : _oneItem.Read(token, start, cause, lists, ref fork);
        if (outcome == ReadOutcome.Refused)
            outcome = ReadInGeneral(token, start, cause, fork, lists);
        if (outcome == ReadOutcome.Read)
            Pass(end);
        return outcome;
    }

    /// <summary>Moves the position on, once the edge has passed a token or a level of the stack.</summary>
    public void Pass(long end)
    {
        IsAtStart = false;
        if (end == Position)
            Bocage?.NoteEmptyStep();
        Position = end;
    }

    public void ClearEdge() => _edge.Count = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddToEdge(PendingItem item) => _edge.Add(item, Budget);

    /// <summary>
    /// Builds the current set without lookahead. The edge is then its medial items, each with its node:
    /// all that the input so far can go on with, whatever comes next. These are the forward inter-nucleotides.
    /// </summary>
    public void CloseEdge()
    {
        if (_edge.Count == 0 || _edge[0].HasNode)
            return;
        int firstWaiting = Chart.Items.Count;
        BuildSet(_grammar.AnyToken, fork: default, lists: null);
        MakeEdgeOfSet(firstWaiting);
    }

    /// <summary>Closes the edge of a token that has just been read, and gives each symbol that it completes, with its start.</summary>
    /// <remarks>Only a right-recursive symbol can be missing, and only while Leo items are in use.</remarks>
    public void CloseEdge(List<(SymbolId Symbol, long Start)> completed)
    {
        _listsCompletions = true;
        CloseEdge();
        _listsCompletions = false;
        foreach (Completion done in _completions.Span)
            completed.Add((done.Symbol, Chart[done.Origin].Start));
    }

    /// <summary>Moves the parse to a position, with a new edge. Either all its items have their nodes, or none has.</summary>
    public void MoveTo(long position, ReadOnlySpan<PendingItem> edge)
    {
        Position = position;
        IsAtStart = false;
        _edge.Count = 0;
        foreach (PendingItem item in edge)
            _edge.Add(item, Budget);
    }

    /// <summary>
    /// Building a set has moved dots over a token that is not read yet, and filed the other items in the chart. This undoes both.
    /// </summary>
    private void MakeEdgeOfSet(int firstWaiting)
    {
        IsAtStart = false;
        _edge.Count = 0;
        foreach (PendingItem item in _scanned.Span)
            _edge.Add(PendingItem.WithNode(item.Dotted.Previous, item.Origin, item.Predecessor), Budget);
        foreach (WaitingItem item in Chart.Items.Span[firstWaiting..])
            _edge.Add(PendingItem.WithNode(item.Dotted, item.Origin, item.Node), Budget);
        Chart.Items.Count = firstWaiting;
    }

    /// <summary>The general way to read a token. It starts from the edge, or from a completion if that is the only live item.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private ReadOutcome ReadInGeneral(TokenClass token, long start, Cause cause, Completion fork, ListTakeover? lists)
    {
        Chart chart = Chart;
        SetId set = chart.NextSet;
        int firstWaiting = chart.Items.Count;
        _tokenCause = cause;
        long merges = Merges;
        if (!BuildSet(token.Lookahead, fork, lists) || (lists is not null && (Merges == merges || !HasAmbiguousItem(firstWaiting))
            && lists.TryTakeOver(_completions.Span, _scanned.Count + chart.Items.Count - firstWaiting, token.Lookahead)))
        {
            chart.Items.Count = firstWaiting;
            return ReadOutcome.TakenOver;
        }
        if (chart.Items.Count > firstWaiting && lists?.TakesSet(_scanned.Count + chart.Items.Count - firstWaiting) == true)
        {
            MakeEdgeOfSet(firstWaiting);
            return ReadOutcome.Predicted;
        }
        if (token.Lookahead.IsForAnyToken)
            KeepScansOf(token);

        // Predictions are not items. A predicted rule becomes one here, when its first token is read.
        if (chart.Items.Count > firstWaiting)
        {
            int predictions = chart.AddSet(firstWaiting, start, Budget);
            Guards?.Predict(chart, token.Lookahead);
            foreach (RuleStart rule in token.Starts)
            {
                if (chart.Predictions.Contains(predictions, rule.Lhs) && Guards?.AllowsStart(rule.Dotted, start) != false)
                    _scanned.Add(new PendingItem(rule.Dotted, set, NodeId.None, cause), Budget);
            }
        }
        if (_scanned.Count == 0)
        {
            chart.Truncate(set);
            return ReadOutcome.Refused;
        }

        (_edge, _scanned) = (_scanned, _edge);
        return ReadOutcome.Read;
    }

    /// <summary>
    /// For a set that has just been built. A list that is taken over gives each item after it one link. A second link can have come from a
    /// completion of the list that a cascade or a Leo item has kept off the agenda, and would be lost.
    /// </summary>
    private bool HasAmbiguousItem(int firstWaiting)
    {
        bool IsAmbiguous(NodeId node) => node.Exists && Bocage?[node].Form == NodeForm.Ambiguous;
        bool isFound = false;
        foreach (PendingItem item in _scanned.Span)
            isFound |= IsAmbiguous(item.Predecessor);
        foreach (WaitingItem item in Chart.Items.Span[firstWaiting..])
            isFound |= IsAmbiguous(item.Node);
        return isFound;
    }

    /// <summary>Says false if it has stopped at a list that the stack takes over.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool BuildSet(Lookahead lookahead, Completion fork, ListTakeover? lists)
    {
        int firstWaiting = Chart.Items.Count;
        ActionTable actions = lookahead.Actions;
        _lookahead = lookahead;
        _scanned.Count = 0;
        _completions.Count = 0;
        _items.BeginSet();
        if (fork.Exists)
        {
            _items.TryAdd(_dotted[fork.Dotted].Identity, fork.Origin, fork.Node, Budget, out _);
            _completions.Add(fork, Budget);
        }
        foreach (ref PendingItem item in fork.Exists ? [] : _edge.Span)
        {
            if (actions[item.Dotted] == ItemAction.Drop)
                continue;
            if (item.HasNode)
                File(item.Dotted, item.Origin, item.Node);
            else
                Add(item.Dotted, item.Origin, item.Predecessor, item.Cause);
        }

        bool usesLeo = UsesLeo;
        int earliestOrigin = int.MaxValue;
        for (int i = 0; i < _completions.Count; i++)
        {
            Completion done = _completions[i];
            bool isAloneInOrigin = i == _completions.Count - 1 && done.Origin.Index < earliestOrigin;
            earliestOrigin = Math.Min(earliestOrigin, done.Origin.Index);
            if (i == _completions.Count - 1 && _scanned.Count == 0 && Chart.Items.Count == firstWaiting && lists?.TryTakeOver(done) == true)
                return false;
            if (done.Origin == SetId.Past)
            {
                CompleteInPast(done);
                continue;
            }
            bool tookShortcut = usesLeo
                ? TryLeap(done)
                : isAloneInOrigin && lookahead.UnitChains[done.Symbol] > 1 && !_listsCompletions && Guards is null
                    && TryCascade(done, lookahead);
            if (!tookShortcut)
                Complete(done, lookahead);
        }
        if (_completions.Count > CompletionsWithoutLeo)
            UseLeoFor(_completions.Count);
        return true;
    }

    /// <summary>Advances what waited for a symbol at its origin: the items of that set, and the rules that it predicts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Complete(Completion done, Lookahead lookahead)
    {
        Chart chart = Chart;
        ref EarleySet origin = ref chart[done.Origin];
        foreach (ref WaitingItem item in chart.Candidates(origin, done.Symbol))
        {
            if (item.Symbol == done.Symbol && lookahead.Actions[item.Dotted.Advanced] != ItemAction.Drop)
                Add(item.Dotted.Advanced, item.Origin, item.Node, done.Node);
        }
        foreach (RuleStart rule in lookahead.Starts[done.Symbol])
        {
            if (chart.Predictions.Contains(origin.Predictions, rule.Lhs))
                Add(rule.Dotted, done.Origin, NodeId.None, done.Node);
        }
    }

    /// <summary>
    /// Completes by a cached cascade. No other completion has come to this origin, and none can any more, since each leads only to
    /// its own origin or earlier ones. So the cascade's items are new and final, and need no table. (The C workloads of the benchmarks.)
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryCascade(Completion done, Lookahead lookahead)
    {
        ref EarleySet origin = ref Chart[done.Origin];
        Cascade cascade = _cascades.Of(lookahead, origin.Predictions, done.Symbol);
        if (cascade.Steps is not { } steps || origin.Count > Chart.MaxUnsorted)
            return false;

        Bocage? bocage = Bocage;
        int beforeFirst = bocage is null ? 0 : bocage.Count - 1;
        NodeId NodeAt(int index) => index == 0 || bocage is null ? done.Node : new NodeId(beforeFirst + index);
        Work += steps.Length;
        foreach (CascadeStep step in steps)
        {
            NodeId node = bocage?.Add(new Link(step.Dotted, NodeId.None, NodeAt(step.Cause)), origin.Start, Position) ?? NodeId.None;
            if (lookahead.Actions[step.Dotted] != ItemAction.Complete)
                File(step.Dotted, done.Origin, node);
        }
        foreach (ref WaitingItem item in Chart.Items.Slice(origin.First, origin.Count))
        {
            if (lookahead.Actions[item.Dotted.Advanced] != ItemAction.Drop && cascade.NodeOf(item.Symbol) is >= 0 and int index)
                Add(item.Dotted.Advanced, item.Origin, item.Node, NodeAt(index));
        }
        return true;
    }

    private void CompleteInPast(Completion done)
    {
        foreach (DottedId dotted in WaitingInPast[done.Symbol])
        {
            if (_lookahead.Actions[dotted.Advanced] != ItemAction.Drop)
                Add(dotted.Advanced, SetId.Past, NodeId.InPast, done.Node);
        }
    }

    /// <summary>Completes by a Leo item, if the completion sets off a chain.</summary>
    private bool TryLeap(Completion done)
    {
        (_, _, PendingItem top, int length) = _leo.ChainOf(done.Origin, done.Symbol, Bocage ?? BocageOfLeoItems, Budget);
        if (length == 0)
            return false;
        if (length > CompletionsWithoutLeo)
            UseLeoFor(length);
        if (_lookahead.Actions[top.Dotted] != ItemAction.Drop)
        {
            NodeId chain = Bocage?.AddShortcut(BocageNode.LeoChain(done.Node, top.Cause.Node, Position)) ?? NodeId.None;
            Add(top.Dotted, top.Origin, top.Predecessor, chain);
        }
        return true;
    }

    private void UseLeoFor(int completions)
    {
        if (_leoMode == LeoMode.WhenNeeded)
            _leoUntil = Math.Max(_leoUntil, Work + (8L * completions));
    }

    /// <summary>Makes an item that the lookahead allows or, if the set has it, gives it another link.</summary>
    private void Add(DottedId dotted, SetId origin, NodeId predecessor, Cause cause)
    {
        Work++;
        if (Guards is not null && !Guards.Allows(dotted, Chart[origin].Start))
            return;
        Bocage? bocage = Bocage;
        NodeId node = bocage?.Next ?? NodeId.None;
        if (!_items.TryAdd(_dotted[dotted].Identity, origin, node, Budget, out NodeId existing))
        {
            Merges++;
            Costs?.NoteMerge(dotted, Chart[origin].Start);
            bocage?.AddLink(existing, new Link(dotted, predecessor, cause));
            return;
        }
        bocage?.Add(new Link(dotted, predecessor, cause), Chart[origin].Start, Position);
        File(dotted, origin, node);
    }

    /// <summary>Sends an item where the lookahead says: to the agenda, over the token to the next edge, or into the chart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void File(DottedId dotted, SetId origin, NodeId node)
    {
        ItemAction action = _lookahead.Actions[dotted];
        if (action == ItemAction.Complete)
            _completions.Add(new Completion(_dotted[dotted].Lhs, dotted, origin, node), Budget);
        else if (action == ItemAction.Scan)
            _scanned.Add(new PendingItem(dotted.Advanced, origin, node, _tokenCause), Budget);
        else
            Chart.Items.Add(new WaitingItem(_dotted[dotted].Next, dotted, origin, node), Budget);
    }

    private void KeepScansOf(TokenClass token)
    {
        int kept = 0;
        foreach (PendingItem item in _scanned.Span)
        {
            if (token.Tokens.AsSpan().BinarySearch(_grammar.Tables.Passed(item.Dotted).AsToken) >= 0)
                _scanned[kept++] = item;
        }
        _scanned.Count = kept;
    }
}
