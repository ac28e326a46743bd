namespace Strands;

/// <summary>When the recognizer uses Leo items. The forest is the same in every mode; the fixed ones are for tests.</summary>
internal enum LeoMode
{
    WhenNeeded,
    Always,
    Never,
}

/// <summary>What completing <paramref name="Symbol"/> in some set comes to, if it sets off a chain.</summary>
/// <param name="Symbol">The completed symbol.</param>
/// <param name="Earlier">The set's previous Leo item, or -1.</param>
/// <param name="Top">The chain's last item, with its first step as the cause.</param>
/// <param name="Length">The number of completions in the chain.</param>
internal readonly record struct LeoItem(int Symbol, int Earlier, PendingItem Top, int Length);

/// <summary>
/// Joop Leo's memo for right recursion (1991). If just one item of a set waits for a symbol, and that is its last, then completing
/// the symbol completes that item and does nothing else. A chain of such completions can be skipped to its top, and no derivation
/// is lost, because nothing else can use the skipped nodes. The forest gets them back from the chain's steps.
/// Items are made on demand, per set and symbol.
/// </summary>
internal sealed class LeoItems(RuleTables tables, Chart chart)
{
    private readonly List<(int Set, int Symbol, PendingItem Completed)> _path = [];
    private FlatList<LeoItem> _items = new();

    public long Bytes => _items.Bytes;

    /// <summary>For when the sets no longer refer to any.</summary>
    public void Clear() => _items.Count = 0;

    /// <summary>Gives the chain that a completion sets off, which may have no length.</summary>
    public LeoItem ChainOf(int set, int symbol, Bocage? bocage, Budget budget)
    {
        // Cycles have been removed from the grammar, so the climb ends.
        int known;
        _path.Clear();
        while ((known = Recall(set, symbol)) < 0 && TryFindOnlyCompletion(set, symbol, out PendingItem completed))
        {
            _path.Add((set, symbol, completed));
            (set, symbol) = (completed.Origin, tables.Dotted[completed.Dotted].Lhs);
        }

        LeoItem chain = known >= 0 ? _items[known] : Remember(set, symbol, default, 0, budget);
        for (int i = _path.Count - 1; i >= 0; i--)
        {
            (set, symbol, PendingItem completed) = _path[i];
            PendingItem top = chain.Length == 0 ? completed : chain.Top;
            top.Cause = bocage?.Add(completed.Dotted, completed.Predecessor, top.Cause, chart.Sets[completed.Origin].Start, 0) ?? Link.None;
            chain = Remember(set, symbol, top, chain.Length + 1, budget);
        }
        return chain;
    }

    private int Recall(int set, int symbol)
    {
        int item = chart.Sets[set].Leo;
        while (item >= 0 && _items[item].Symbol != symbol)
            item = _items[item].Earlier;
        return item;
    }

    private LeoItem Remember(int set, int symbol, PendingItem top, int length, Budget budget)
    {
        _items.Add(new LeoItem(symbol, chart.Sets[set].Leo, top, length), budget);
        return _items[chart.Sets[set].Leo = _items.Count - 1];
    }

    private bool TryFindOnlyCompletion(int set, int symbol, out PendingItem completed)
    {
        int count = 0;
        completed = default;
        foreach (WaitingItem item in chart.Candidates(chart.Sets[set], symbol))
        {
            if (item.Symbol == symbol && ++count == 1)
                completed = new PendingItem(item.Dotted + 1, item.Origin, item.Node, Link.None);
        }
        foreach (RuleStart start in tables.Starts[symbol])
        {
            if (chart.Predictions.Contains(chart.Sets[set].Predictions, start.Lhs) && ++count == 1)
                completed = new PendingItem(start.Dotted, set, Link.None, Link.None);
        }

        // A spine item stands for any number of true items, so it is never the only one.
        return count == 1 && completed.Origin != Chart.Past && tables.IsRightRecursiveEnd(completed.Dotted);
    }
}
