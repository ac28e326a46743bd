using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Earley's algorithm, one token at a time, building the bocage as it goes.
/// <para>
/// Between tokens its state is the <see cref="Chart"/> and the <see cref="Edge"/>: the items that the last token advanced. Their
/// set is built only when the next token is known, which then serves as lookahead. A token that fails therefore changes nothing.
/// </para>
/// </summary>
internal sealed partial class Recognizer
{
    // Leo items cost more than they save on short chains. They are used after a set with more completions than this, for long
    // enough to pay for that set, so the time is still linear. They are never switched within a set: a completion is then
    // either always in a chain or never, which is what expanding them relies on.
    private const int CompletionsWithoutLeo = 128;

    private readonly EarleyGrammar _grammar;
    private readonly DottedRule[] _dotted;
    private readonly ItemTable _items;
    private readonly LeoItems _leo;
    private readonly Cascades _cascades;

    private FlatList<PendingItem> _edge = new();
    private FlatList<PendingItem> _scanned = new();
    private FlatList<Completion> _completions = new();
    private ItemAction[] _actions = [];
    private int _tokenCause;
    private long _leoUntil;
    private bool _usesLeo;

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

    /// <summary>Null when no forest is wanted. Every node is then <see cref="Link.None"/>.</summary>
    public Bocage? Bocage { get; set; }

    public Span<PendingItem> Edge => _edge.Span;

    /// <summary>The end of the last token.</summary>
    public long Position { get; private set; }

    public long Tokens { get; private set; }

    /// <summary>The number of items and further links made: the measure of work.</summary>
    public long Work { get; private set; }

    /// <summary>Reads a token, if the parse can use it.</summary>
    /// <param name="token">What it is.</param>
    /// <param name="start">Its start.</param>
    /// <param name="end">Its end.</param>
    /// <param name="cause">What stands for it in links.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public bool Read(TokenClass token, long start, long end, int cause)
    {
        if (Work >= _nextUpkeep && !Upkeep())
            return false;
        Completion fork = default;
        if (!(TryFollowOneItem(token, start, cause, ref fork) || TryBuildSet(token, start, cause, fork)))
            return false;
        Position = end;
        Tokens++;
        return true;
    }

    /// <summary>The general way to read a token. It starts from the edge, or from a completion if that is the only live item.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryBuildSet(TokenClass token, long start, int cause, Completion fork)
    {
        Chart chart = Chart;
        int sets = chart.Sets.Count, firstWaiting = chart.Items.Count;
        _tokenCause = cause;
        BuildSet(token.Lookahead, fork);
        if (token.Lookahead.IsForAnyToken)
            KeepScansOf(token);

        if (chart.Items.Count > firstWaiting)
        {
            int predictions = chart.AddSet(firstWaiting, start, Budget);
            foreach (RuleStart rule in token.Starts)
            {
                if (chart.Predictions.Contains(predictions, rule.Lhs))
                    _scanned.Add(new PendingItem(rule.Dotted, sets, Link.None, cause), Budget);
            }
        }
        if (_scanned.Count == 0)
        {
            chart.Truncate(sets);
            return false;
        }

        (_edge, _scanned) = (_scanned, _edge);
        return true;
    }

    /// <summary>
    /// Builds the current set without lookahead. The edge is then its medial items, each with its node:
    /// all that the input so far can go on with, whatever comes next. These are the forward inter-nucleotides.
    /// </summary>
    public void Settle()
    {
        if (_edge.Count == 0 || _edge[0].Cause == PendingItem.Made)
            return;
        int firstWaiting = Chart.Items.Count;
        BuildSet(_grammar.AnyToken, fork: default);
        _edge.Count = 0;
        foreach (PendingItem item in _scanned.Span)
            _edge.Add(new PendingItem(item.Dotted - 1, item.Origin, item.Predecessor, PendingItem.Made), Budget);
        foreach (WaitingItem item in Chart.Items.Span[firstWaiting..])
            _edge.Add(new PendingItem(item.Dotted, item.Origin, item.Node, PendingItem.Made), Budget);
        Chart.Items.Count = firstWaiting;
    }

    /// <summary>Moves the parse to a position, with a new edge. Either all its items have their nodes, or none has.</summary>
    public void MoveTo(long position, ReadOnlySpan<PendingItem> edge)
    {
        Position = position;
        _edge.Count = 0;
        foreach (PendingItem item in edge)
            _edge.Add(item, Budget);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void BuildSet(Lookahead lookahead, Completion fork)
    {
        ItemAction[] actions = _actions = lookahead.Actions;
        _scanned.Count = _completions.Count = 0;
        _items.BeginSet();
        if (fork.Symbol != 0)
        {
            _items.TryAdd(_dotted[fork.Dotted].Identity, fork.Origin, fork.Node, out _);
            _completions.Add(fork, Budget);
        }
        foreach (ref PendingItem item in fork.Symbol == 0 ? _edge.Span : [])
        {
            if (actions[item.Dotted] == ItemAction.Drop)
                continue;
            if (item.Cause == PendingItem.Made)
                File(item.Dotted, item.Origin, item.Node);
            else
                Add(item.Dotted, item.Origin, item.Predecessor, item.Cause);
        }

        _usesLeo = Work < _leoUntil;
        for (int i = 0, earliestOrigin = int.MaxValue; i < _completions.Count; i++)
        {
            Completion done = _completions[i];
            bool isAloneInOrigin = i == _completions.Count - 1 && done.Origin < earliestOrigin;
            earliestOrigin = Math.Min(earliestOrigin, done.Origin);
            if (done.Origin == Chart.Past)
                CompleteInPast(done);
            else if (!(_usesLeo ? TryLeap(done) : isAloneInOrigin && lookahead.UnitChains[done.Symbol] > 1 && TryCascade(done, lookahead)))
                Complete(done, lookahead);
        }
        if (_completions.Count > CompletionsWithoutLeo)
            UseLeoFor(_completions.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Complete(Completion done, Lookahead lookahead)
    {
        Chart chart = Chart;
        ref EarleySet origin = ref chart.Sets[done.Origin];
        foreach (ref WaitingItem item in chart.Candidates(origin, done.Symbol))
        {
            if (item.Symbol == done.Symbol && lookahead.Actions[item.Dotted + 1] != ItemAction.Drop)
                Add(item.Dotted + 1, item.Origin, item.Node, done.Node);
        }
        foreach (RuleStart rule in lookahead.Starts[done.Symbol])
        {
            if (chart.Predictions.Contains(origin.Predictions, rule.Lhs))
                Add(rule.Dotted, done.Origin, Link.None, done.Node);
        }
    }

    /// <summary>
    /// Completes by a cached cascade. No other completion has come to this origin, and none can any more, since each leads only to
    /// its own origin or earlier ones. So the cascade's items are new and final, and need no table. (The C workloads of the benchmarks.)
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryCascade(Completion done, Lookahead lookahead)
    {
        ref EarleySet origin = ref Chart.Sets[done.Origin];
        Cascade cascade = _cascades.Of(lookahead, origin.Predictions, done.Symbol);
        if (cascade.Steps is not { } steps || origin.Count > Chart.MaxUnsorted)
            return false;

        Bocage? bocage = Bocage;
        int beforeFirst = bocage is null ? 0 : bocage.Count - 1;
        int NodeAt(int index) => index == 0 || bocage is null ? done.Node : beforeFirst + index;
        Work += steps.Length;
        foreach (CascadeStep step in steps)
        {
            int node = bocage?.Add(step.Dotted, Link.None, NodeAt(step.Cause), origin.Start, Position) ?? Link.None;
            if (lookahead.Actions[step.Dotted] != ItemAction.Complete)
                File(step.Dotted, done.Origin, node);
        }
        foreach (ref WaitingItem item in Chart.Items.Slice(origin.First, origin.Count))
        {
            if (lookahead.Actions[item.Dotted + 1] != ItemAction.Drop
                && cascade.Completed.AsSpan().IndexOf(item.Symbol) is >= 0 and int index)
            {
                Add(item.Dotted + 1, item.Origin, item.Node, NodeAt(index));
            }
        }
        return true;
    }

    private void CompleteInPast(Completion done)
    {
        foreach (int dotted in _waitingInPast[done.Symbol])
        {
            if (_actions[dotted + 1] != ItemAction.Drop)
                Add(dotted + 1, Chart.Past, Link.InPast, done.Node);
        }
    }

    private bool TryLeap(Completion done)
    {
        (_, _, PendingItem top, int length) = _leo.ChainOf(done.Origin, done.Symbol, Bocage, Budget);
        if (length == 0)
            return false;
        if (length > CompletionsWithoutLeo)
            UseLeoFor(length);
        if (_actions[top.Dotted] != ItemAction.Drop)
        {
            Add(top.Dotted, top.Origin, top.Predecessor,
                Bocage?.AddShortcut(BocageNode.Leo, top.Cause, done.Node, 0, Position) ?? Link.None);
        }
        return true;
    }

    private void UseLeoFor(int completions)
    {
        if (_leoMode == LeoMode.WhenNeeded)
            _leoUntil = Math.Max(_leoUntil, Work + (8L * completions));
    }

    /// <summary>Makes an item that the lookahead allows or, if the set has it, gives it another link.</summary>
    private void Add(int dotted, int origin, int predecessor, int cause)
    {
        Work++;
        Bocage? bocage = Bocage;
        int node = bocage?.Count ?? Link.None;
        if (!_items.TryAdd(_dotted[dotted].Identity, origin, node, out int existing))
        {
            bocage?.AddLink(existing, new Link(dotted, predecessor, cause));
            return;
        }
        bocage?.Add(dotted, predecessor, cause, Chart.Sets[origin].Start, Position);
        File(dotted, origin, node);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void File(int dotted, int origin, int node)
    {
        ItemAction action = _actions[dotted];
        if (action == ItemAction.Complete)
            _completions.Add(new Completion(_dotted[dotted].Lhs, dotted, origin, node), Budget);
        else if (action == ItemAction.Scan)
            _scanned.Add(new PendingItem(dotted + 1, origin, node, _tokenCause), Budget);
        else
            Chart.Items.Add(new WaitingItem(_dotted[dotted].Next, dotted, origin, node), Budget);
    }

    private void KeepScansOf(TokenClass token)
    {
        int kept = 0;
        foreach (PendingItem item in _scanned.Span)
        {
            if (Array.BinarySearch(token.Tokens, _dotted[item.Dotted - 1].Next) >= 0)
                _scanned[kept++] = item;
        }
        _scanned.Count = kept;
    }

    /// <summary>A nonterminal has completed. None is symbol 0, so the default value means no completion.</summary>
    private readonly record struct Completion(int Symbol, int Dotted, int Origin, int Node);
}
