using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Earley's algorithm, one token at a time, building the bocage as it goes.
/// <para>
/// Between tokens its state is the <see cref="Chart"/> and the <see cref="Edge"/>: the items that the last token advanced. Their
/// set is built only when the next token is known, which then serves as lookahead. A token that fails therefore changes nothing.
/// For <c>sum ::= 'n' | sum '+' 'n'</c>, the edge after <c>n</c> is <c>sum ::= 'n' .</c> Reading <c>+</c> completes that item,
/// which starts <c>sum ::= sum . '+' 'n'</c>, which scans the token. The new edge is <c>sum ::= sum '+' . 'n'</c>.
/// </para>
/// </summary>
internal sealed partial class Recognizer
{
    // Leo items cost more than they save on short chains. They are used after a set with more completions than this, for long
    // enough to pay for that set, so the time is still linear. They are never switched within a set: a completion is then
    // either always in a chain or never, which is what expanding them relies on.
    private const int CompletionsWithoutLeo = 128;

    private readonly EarleyGrammar _grammar;
    private readonly Table<DottedId, DottedRule> _dotted;
    private readonly ItemTable _items;
    private readonly LeoItems _leo;
    private readonly Cascades _cascades;

    private FlatList<PendingItem> _edge = new();

    // While a set is built: the next edge, the agenda of completions, and the token ahead as lookahead and as a cause.
    private FlatList<PendingItem> _scanned = new();
    private FlatList<Completion> _completions = new();
    private Lookahead _lookahead = null!;
    private Cause _tokenCause;
    private bool _listsCompletions;

    // Leo items are in use until the work has reached this.
    private long _leoUntil;

    public Recognizer(EarleyGrammar grammar)
    {
        _grammar = grammar;
        _dotted = grammar.Tables.Dotted;
        _items = new ItemTable(_dotted.Length);
        Chart = new Chart(grammar.Tables);
        _leo = new LeoItems(grammar.Tables, Chart);
        _cascades = new Cascades(grammar.Tables, Chart.Predictions);
        _collector = new ChartCollector(grammar.Tables, Chart);
    }

    public Chart Chart { get; }

    /// <summary>Null when no forest is wanted. Every node is then <see cref="NodeId.None"/>.</summary>
    public Bocage? Bocage { get; set; }

    /// <summary>If the caller supplies predicates of rules. Every item is then made in the general way, and without Leo items.</summary>
    public GuardKeeper? Guards { get; set; }

    public Span<PendingItem> Edge => _edge.Span;

    /// <summary>The end of the last token.</summary>
    public long Position { get; private set; }

    public long Tokens { get; private set; }

    /// <summary>The number of items and further links made: the measure of work.</summary>
    public long Work { get; private set; }

    /// <summary>How much of that was further links, which shows ambiguity.</summary>
    public long Merges { get; private set; }

    /// <summary>Reads a token, if the parse can use it.</summary>
    /// <param name="token">What it is.</param>
    /// <param name="start">Its start.</param>
    /// <param name="end">Its end.</param>
    /// <param name="cause">What stands for it in links.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Read(TokenClass token, long start, long end, Cause cause)
    {
        if (Work >= _nextUpkeep && !Upkeep())
            return false;
        Completion fork = default;
        if (!(TryFollowOneItem(token, start, cause, ref fork) || TryBuildSet(token, start, cause, fork)))
            return false;

        // A token that went onto the stack is noted when it is handed back.
        if (end == Position && !_isOnStack)
            Bocage?.NoteEmptyStep();
        if (Log is not null && Bocage is not null)
            Log.Add(new ReadToken(token, start, end, cause));
        Position = end;
        Tokens++;
        return true;
    }

    /// <summary>
    /// Builds the current set without lookahead. The edge is then its medial items, each with its node:
    /// all that the input so far can go on with, whatever comes next. These are the forward inter-nucleotides.
    /// </summary>
    public void CloseEdge()
    {
        if (_edge.Count == 0 || _edge[0].HasNode)
            return;
        int firstWaiting = Chart.Items.Count;
        BuildSet(_grammar.AnyToken, fork: default);

        // Building the set has moved dots over a token that is not there, and filed the other items in the chart. Both are undone.
        _edge.Count = 0;
        foreach (PendingItem item in _scanned.Span)
            _edge.Add(PendingItem.WithNode(item.Dotted.Previous, item.Origin, item.Predecessor), Budget);
        foreach (WaitingItem item in Chart.Items.Span[firstWaiting..])
            _edge.Add(PendingItem.WithNode(item.Dotted, item.Origin, item.Node), Budget);
        Chart.Items.Count = firstWaiting;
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
        _edge.Count = 0;
        foreach (PendingItem item in edge)
            _edge.Add(item, Budget);
    }

    /// <summary>The general way to read a token. It starts from the edge, or from a completion if that is the only live item.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryBuildSet(TokenClass token, long start, Cause cause, Completion fork)
    {
        Chart chart = Chart;
        SetId set = chart.NextSet;
        int firstWaiting = chart.Items.Count;
        _tokenCause = cause;
        BuildSet(token.Lookahead, fork);
        if (token.Lookahead.IsForAnyToken)
            KeepScansOf(token);
        if (_mayTakeOver && TryTakeOverLists(_scanned.Count + chart.Items.Count - firstWaiting))
        {
            chart.Items.Count = firstWaiting;
            return true;
        }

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
            return false;
        }

        (_edge, _scanned) = (_scanned, _edge);
        return true;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void BuildSet(Lookahead lookahead, Completion fork)
    {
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

        bool usesLeo = Work < _leoUntil;
        int earliestOrigin = int.MaxValue;
        for (int i = 0; i < _completions.Count; i++)
        {
            Completion done = _completions[i];
            bool isAloneInOrigin = i == _completions.Count - 1 && done.Origin.Index < earliestOrigin;
            earliestOrigin = Math.Min(earliestOrigin, done.Origin.Index);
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
        foreach (DottedId dotted in _waitingInPast[done.Symbol])
        {
            if (_lookahead.Actions[dotted.Advanced] != ItemAction.Drop)
                Add(dotted.Advanced, SetId.Past, NodeId.InPast, done.Node);
        }
    }

    /// <summary>Completes by a Leo item, if the completion sets off a chain.</summary>
    private bool TryLeap(Completion done)
    {
        (_, _, PendingItem top, int length) = _leo.ChainOf(done.Origin, done.Symbol, Bocage ?? _beforeTrials.Bocage, Budget);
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
        if (_tuning.Leo == LeoMode.WhenNeeded)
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

    /// <summary>A nonterminal has completed.</summary>
    private readonly record struct Completion(SymbolId Symbol, DottedId Dotted, SetId Origin, NodeId Node)
    {
        /// <summary>Symbol 0 is a token, so the default value can mean no completion.</summary>
        public bool Exists => Symbol.Index != 0;
    }
}
