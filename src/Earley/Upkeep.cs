using System.Runtime.InteropServices;

namespace Strands;

/// <summary>The work that keeps a long Earley parse within its bounds: checking the limits, and collecting what is dead.</summary>
internal sealed class Upkeep(EarleyParse parse, RuleTables tables)
{
    private const int WorkBetweenRuns = 2048;

    // A chart of this size stays in the processor's cache. It is collected when it passes it, or has doubled since the last time.
    private const int SmallChartItems = 2048;
    private const long SmallPredictionBytes = 16 << 20;

    private readonly Chart _chart = parse.Chart;
    private readonly ChartCollector _collector = new(tables, parse.Chart);
    private int _interval;
    private long _nextCheck;
    private long _maxChartItems;
    private long _maxPredictionBytes;
    private long _chargedPredictionBytes;

    /// <summary>Items advanced by tokens that end further on. They keep their origins alive, and are renumbered with them.</summary>
    public List<PendingItem> Deferred { get; } = [];

    /// <summary>Asked now and then. Once it says no, no token is read any more.</summary>
    public Func<bool>? MayGoOn { get; set; }

    /// <summary>
    /// Called now and then, between tokens. It may drop items, and renumber sets and nodes. It says true to be called again soon.
    /// </summary>
    public Func<bool>? Tidy { get; set; }

    /// <summary>The work at which it is to run next.</summary>
    public long DueAt { get; set; }

    public long Bytes => _collector.Bytes;

    public bool HasFewPredictions => _chart.Predictions.Bytes <= SmallPredictionBytes;

    public void Reset(bool isEager)
    {
        DueAt = _nextCheck = _interval = isEager ? 1 : WorkBetweenRuns;
        _maxChartItems = SmallChartItems;
        _maxPredictionBytes = SmallPredictionBytes;
        Deferred.Clear();
    }

    /// <summary>Lets go of the parse.</summary>
    public void Stop()
    {
        parse.Budget?.Charge(-_chargedPredictionBytes);
        _chargedPredictionBytes = 0;
        MayGoOn = null;
        Tidy = null;
    }

    public bool RunIfDue() => parse.Work < DueAt || Run();

    /// <summary>For the stack, which leaves the chart alone: only checks the limits, now and then. Says whether to go on.</summary>
    public bool CheckIfDue() => parse.Work < _nextCheck || Check();

    /// <summary>
    /// Checks the limits, collects the chart if that is due, and says whether to go on. Set indexes held elsewhere become invalid.
    /// </summary>
    public bool Run()
    {
        if (!Check())
            return false;
        bool isBusy = Tidy?.Invoke() == true;
        if (_chart.Items.Count > _maxChartItems || _chart.Predictions.Bytes > _maxPredictionBytes)
            Collect();

        // A cache of the usual size belongs to the grammar. Beyond that it is this parse that needs so many predictions at once.
        long predictionBytes = Math.Max(0, _chart.Predictions.Bytes - SmallPredictionBytes);
        parse.Budget.Charge(predictionBytes - _chargedPredictionBytes);
        _chargedPredictionBytes = predictionBytes;
        DueAt = parse.Work + (isBusy ? (_interval / 8) + 1 : _interval);
        return true;
    }

    /// <summary>Leaves only the frontier in the chart.</summary>
    public void Collect(List<LivePrediction>? predictions = null)
    {
        _collector.Collect(parse.Edge, CollectionsMarshal.AsSpan(Deferred), predictions, parse.Budget);
        parse.ForgetLeoItems();
        _maxChartItems = Math.Max(SmallChartItems, 2L * _chart.Items.Count);
        if (_chart.Predictions.Bytes <= _maxPredictionBytes)
            return;
        parse.RenewPredictions();
        _maxPredictionBytes = Math.Max(SmallPredictionBytes, 2 * _chart.Predictions.Bytes);
    }

    /// <summary>Leaves only the frontier in the chart, and only what that leads to in the bocage.</summary>
    public void CollectNodes()
    {
        Collect();
        List<NodeId> roots = [];
        foreach (WaitingItem item in _chart.Items.Span)
            roots.Add(item.Node);
        foreach (PendingItem item in parse.Edge)
            roots.AddRange(item.Predecessor, item.Cause.Node);
        Func<NodeId, NodeId> renumbered = parse.Bocage!.KeepOnly(roots);
        foreach (ref WaitingItem item in _chart.Items.Span)
            item.Node = renumbered(item.Node);
        foreach (ref PendingItem item in parse.Edge)
            item = item with { Predecessor = renumbered(item.Predecessor), Cause = renumbered(item.Cause.Node) };
    }

    private bool Check()
    {
        parse.Budget.Check();
        if (MayGoOn?.Invoke() == false)
        {
            DueAt = _nextCheck = 0;
            return false;
        }
        _nextCheck = parse.Work + _interval;
        return true;
    }
}
