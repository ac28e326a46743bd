namespace Strands;

/// <summary>A predicted rule whose first symbol is in progress.</summary>
internal readonly record struct LivePrediction(int Set, int Dotted);

/// <summary>
/// Drops from a chart all that no item at its edge can reach, leaving the <em>frontier</em>. An item needs its symbol at its
/// origin; that keeps the items which wait there for it, and the predicted rules which start with it, and so on backwards.
/// </summary>
internal sealed class ChartCollector(RuleTables tables, Chart chart)
{
    private const int Dead = -1;

    private readonly int[] _neededIn = new int[tables.Symbols.Count];
    private readonly List<int> _open = [];
    private FlatList<(int Symbol, int Earlier)> _needs = new();

    // For each set, first the latest of its needs, or Dead; then its new index.
    private FlatList<int> _sets = new();
    private int _visit;

    public long Bytes => _needs.Bytes + _sets.Bytes;

    /// <summary>Renumbers the origins of the edge items as well. Leo items are forgotten, and will be made again where needed.</summary>
    public void Collect(Span<PendingItem> edge, Span<PendingItem> deferred, List<LivePrediction>? predictions, Budget budget)
    {
        _needs.Count = _sets.Count = 0;
        for (int set = 0; set < chart.Sets.Count; set++)
            _sets.Add(Dead, budget);
        foreach (PendingItem item in edge)
            Need(item.Origin, item.Dotted, budget);
        foreach (PendingItem item in deferred)
            Need(item.Origin, item.Dotted, budget);
        for (int set = chart.Sets.Count - 1; set > Chart.Past; set--)
        {
            if (_sets[set] != Dead)
                Mark(set, predictions, budget);
        }

        Sweep();
        foreach (ref PendingItem item in edge)
            item.Origin = _sets[item.Origin];
        foreach (ref PendingItem item in deferred)
            item.Origin = _sets[item.Origin];
        for (int i = 0; i < predictions?.Count; i++)
            predictions[i] = predictions[i] with { Set = _sets[predictions[i].Set] };
    }

    private void Need(int set, int dotted, Budget budget)
    {
        _needs.Add((tables.Dotted[dotted].Lhs, _sets[set]), budget);
        _sets[set] = _needs.Count - 1;
    }

    private void Mark(int set, List<LivePrediction>? predictions, Budget budget)
    {
        if (++_visit == int.MaxValue)
        {
            Array.Clear(_neededIn);
            _visit = 1;
        }
        _open.Clear();
        for (int need = _sets[set]; need != Dead; need = _needs[need].Earlier)
            _open.Add(_needs[need].Symbol);
        for (int i = 0; i < _open.Count; i++)
        {
            if (_neededIn[_open[i]] == _visit)
                continue;
            _neededIn[_open[i]] = _visit;
            foreach (RuleStart start in tables.Starts[_open[i]])
            {
                if (!chart.Predictions.Contains(chart.Sets[set].Predictions, start.Lhs))
                    continue;
                _open.Add(start.Lhs);
                predictions?.Add(new LivePrediction(set, start.Dotted - 1));
            }
        }

        foreach (ref WaitingItem item in chart.ItemsOf(set))
        {
            if (_neededIn[item.Symbol] == _visit)
                Need(item.Origin, item.Dotted, budget);
            else
                item.Dotted = Dead;
        }
    }

    private void Sweep()
    {
        int sets = 1, items = 0;
        _sets[Chart.Past] = Chart.Past;
        for (int set = 1; set < chart.Sets.Count; set++)
        {
            if (_sets[set] == Dead)
                continue;
            int first = items;
            foreach (WaitingItem item in chart.ItemsOf(set))
            {
                if (item.Dotted != Dead)
                    chart.Items[items++] = item with { Origin = _sets[item.Origin] };
            }
            chart.Sets[sets] = chart.Sets[set] with { First = first, Count = items - first, Leo = -1 };
            _sets[set] = sets++;
        }
        chart.Sets.Count = sets;
        chart.Items.Count = items;
    }
}
