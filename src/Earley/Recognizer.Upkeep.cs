using System.Runtime.InteropServices;

namespace Strands;

// Starting, stopping, and the work that keeps a long parse within its bounds.
internal sealed partial class Recognizer
{
    /// <summary>To assume where no parse has shown the rate. Unambiguous grammars of programming languages need 2 to 20.</summary>
    public const double DefaultWorkPerToken = 64;

    private const int WorkBetweenUpkeeps = 2048;

    // A chart of this size stays in the processor's cache. It is collected when it passes it, or has doubled since the last time.
    private const int SmallChartItems = 2048;
    private const long SmallPredictionBytes = 16 << 20;
    private const long MaxIdleBytes = 1 << 20;

    private readonly ChartCollector _collector;
    private Expectations? _expectations;
    private Table<SymbolId, DottedId[]> _waitingInPast;
    private Tuning _tuning;
    private long _nextUpkeep;
    private long _maxChartItems;
    private long _maxPredictionBytes;
    private long _chargedPredictionBytes;
    private long _inheritedBytes;

    public EarleyGrammar Grammar => _grammar;

    public Budget Budget { get; private set; } = null!;

    /// <summary>Items advanced by tokens that end further on. They keep their origins alive, and are renumbered with them.</summary>
    public List<PendingItem> Deferred { get; } = [];

    /// <summary>Asked now and then. Once it says no, no token is read any more.</summary>
    public Func<bool>? MayGoOn { get; set; }

    /// <summary>
    /// Called now and then, between tokens. It may drop items, and renumber sets and nodes. It says true to be called again soon.
    /// </summary>
    public Func<bool>? Tidy { get; set; }

    /// <summary>The memory in its own arrays, whose growth is charged to the budget.</summary>
    public long Bytes => _items.Bytes + Chart.Bytes + _collector.Bytes + _leo.Bytes + _completions.Bytes
        + _edge.Bytes + _scanned.Bytes + _afterLists.Bytes;

    private int WorkUntilUpkeep => _tuning.IsEager ? 1 : WorkBetweenUpkeeps;

    /// <summary>Begins a parse at the start of the input.</summary>
    public void Start(Bocage? bocage, Budget budget, Tuning tuning, long position)
    {
        Reset(bocage, budget, tuning, position);
        foreach (RuleStart rule in _grammar.Tables.Starts[_grammar.Tables.Begin])
            _edge.Add(PendingItem.WithNode(rule.Dotted, SetId.Past, NodeId.None), budget);
    }

    /// <summary>Begins a parse in the middle of the input, with the dotted rules that may stand at the split and before it.</summary>
    public void StartBlind(
        Bocage bocage, Budget budget, Tuning tuning, long position, DottedId[] atSplit, Table<SymbolId, DottedId[]> waitingInPast)
    {
        Reset(bocage, budget, tuning, position);
        _waitingInPast = waitingInPast;
        foreach (DottedId dotted in atSplit)
            _edge.Add(PendingItem.WithNode(dotted, SetId.Past, NodeId.AtSplit), budget);
    }

    /// <summary>Lets go of the parse, and says whether the recognizer is small enough to keep for another.</summary>
    public bool Stop()
    {
        Budget?.Charge(_inheritedBytes - Bytes - _chargedPredictionBytes);
        _chargedPredictionBytes = 0;
        Bocage = null;
        Budget = null!;
        MayGoOn = null;
        Tidy = null;
        Log = null;
        Guards = null;
        return Bytes <= MaxIdleBytes && Chart.Predictions.Bytes <= SmallPredictionBytes;
    }

    /// <summary>Closes the edge, and gives what it can read next.</summary>
    public Expectation Expect() => (_expectations ??= new(_grammar.Tables)).Of(this);

    /// <summary>Leaves only the frontier in the chart.</summary>
    public void Collect(List<LivePrediction>? predictions = null)
    {
        _collector.Collect(Edge, CollectionsMarshal.AsSpan(Deferred), predictions, Budget);
        _leo.Clear();
        _maxChartItems = Math.Max(SmallChartItems, 2L * Chart.Items.Count);
        if (Chart.Predictions.Bytes > _maxPredictionBytes)
        {
            Chart.RenewPredictions();
            _cascades.Clear();
            _maxPredictionBytes = Math.Max(SmallPredictionBytes, 2 * Chart.Predictions.Bytes);
        }
    }

    /// <summary>Leaves only the frontier in the chart, and only what that leads to in the bocage.</summary>
    public void CollectNodes()
    {
        Collect();
        List<NodeId> roots = [];
        foreach (WaitingItem item in Chart.Items.Span)
            roots.Add(item.Node);
        foreach (PendingItem item in Edge)
            roots.AddRange(item.Predecessor, item.Cause.Node);
        Func<NodeId, NodeId> renumbered = Bocage!.KeepOnly(roots);
        foreach (ref WaitingItem item in Chart.Items.Span)
            item.Node = renumbered(item.Node);
        foreach (ref PendingItem item in Edge)
            item = item with { Predecessor = renumbered(item.Predecessor), Cause = renumbered(item.Cause.Node) };
    }

    /// <summary>Checks the budget, and collects the chart if that is due. Set indexes held elsewhere become invalid.</summary>
    public bool Upkeep()
    {
        if (!MayContinue())
            return false;
        bool isBusy = Tidy?.Invoke() == true;
        _mayTakeOver &= MayUseStack;
        if (Chart.Items.Count > _maxChartItems || Chart.Predictions.Bytes > _maxPredictionBytes)
            Collect();

        // A cache of the usual size belongs to the grammar. Beyond that it is this parse that needs so many predictions at once.
        long predictionBytes = Math.Max(0, Chart.Predictions.Bytes - SmallPredictionBytes);
        Budget.Charge(predictionBytes - _chargedPredictionBytes);
        _chargedPredictionBytes = predictionBytes;
        _nextUpkeep = Work + (isBusy ? (WorkUntilUpkeep / 8) + 1 : WorkUntilUpkeep);
        return true;
    }

    private bool MayContinue()
    {
        Budget.Check();
        return MayGoOn?.Invoke() != false;
    }

    private void Reset(Bocage? bocage, Budget budget, Tuning tuning, long position)
    {
        // What an earlier parse has left is not this one's doing, so whether a limit is met must not depend on it.
        if (Budget is null)
            _inheritedBytes = Bytes;
        Log = null;
        AvoidsStack = false;
        _isOnStack = false;
        _mayTakeOver = false;
        _entries = tuning.UsesStack ? default : Backoff.Never;
        Array.Clear(_takeovers);
        Bocage = bocage;
        Budget = budget;
        Position = position;
        _tuning = tuning;
        Tokens = 0;
        _tokensAtGap = -1;
        Work = Merges = 0;
        _edge.Count = 0;
        _leoUntil = tuning.Leo == LeoMode.Always ? long.MaxValue : 0;
        _nextUpkeep = WorkUntilUpkeep;
        _maxChartItems = SmallChartItems;
        _maxPredictionBytes = SmallPredictionBytes;
        Chart.Clear(budget);
        _leo.Clear();
        Deferred.Clear();
    }
}
