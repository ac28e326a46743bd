namespace Strands;

/// <summary>What completing <paramref name="Symbol"/> in some set comes to, if it sets off a chain.</summary>
/// <param name="Symbol">The completed symbol.</param>
/// <param name="Earlier">The set's previous Leo item.</param>
/// <param name="Top">The chain's last item, with its first step as the cause.</param>
/// <param name="Length">The number of completions in the chain.</param>
internal readonly record struct LeoItem(SymbolId Symbol, int Earlier, PendingItem Top, int Length);

/// <summary>
/// Joop Leo's memo for right recursion (1991). If just one item of a set waits for a symbol, and that symbol ends the item's rule,
/// then completing the symbol completes that item and does nothing else. A chain of such completions can be skipped to its top, and no
/// derivation is lost, because nothing else can use the skipped nodes. For <c>s ::= 'a' s | 'a'</c>, after <c>aaa</c>, with sets and
/// origins named by their positions:
/// <code>
/// at 1:  s ::= 'a' . s  from 0     Leo item for s: top is  s ::= 'a' s .  from 0,  1 step
/// at 2:  s ::= 'a' . s  from 1     Leo item for s: the same top,                   2 steps
/// </code>
/// The third <c>a</c> completes an s from 2, which goes straight to the s from 0. The s from 1 is not made; a reader of the forest
/// gets it back from the chain's steps. Leo items are made on demand, per set and symbol, and only once the recognizer has met
/// a far longer chain than this.
/// </summary>
internal sealed class LeoItems(RuleTables tables, Chart chart)
{
    /// <summary>In place of the index of a Leo item.</summary>
    public const int None = -1;

    private readonly List<(SetId Set, SymbolId Symbol, PendingItem Completed)> _path = [];
    private FlatList<LeoItem> _items = new();

    public long Bytes => _items.Bytes;

    /// <summary>For when the sets no longer refer to any.</summary>
    public void Clear() => _items.Count = 0;

    /// <summary>Gives the chain that a completion sets off, which may have no length.</summary>
    public LeoItem ChainOf(SetId set, SymbolId symbol, Bocage? bocage, Budget budget)
    {
        // No other symbol has a chain. Remembering that for each would make a set with many completions quadratic.
        if (!tables.IsRightRecursive[symbol])
            return default;

        // Cycles have been removed from the grammar, so the climb ends.
        int known;
        _path.Clear();
        while ((known = Recall(set, symbol)) == None && TryFindOnlyCompletion(set, symbol, out PendingItem completed))
        {
            _path.Add((set, symbol, completed));
            set = completed.Origin;
            symbol = tables.Dotted[completed.Dotted].Lhs;
        }

        LeoItem chain = known != None ? _items[known] : Remember(set, symbol, default, 0, budget);
        for (int i = _path.Count - 1; i >= 0; i--)
        {
            (set, symbol, PendingItem completed) = _path[i];
            PendingItem top = chain.Length == 0 ? completed : chain.Top;
            top.Cause = bocage?.Add(completed.Link with { Cause = top.Cause }, chart[completed.Origin].Start, 0) ?? NodeId.None;
            chain = Remember(set, symbol, top, chain.Length + 1, budget);
        }
        return chain;
    }

    private int Recall(SetId set, SymbolId symbol)
    {
        int item = chart[set].Leo;
        while (item != None && _items[item].Symbol != symbol)
            item = _items[item].Earlier;
        return item;
    }

    private LeoItem Remember(SetId set, SymbolId symbol, PendingItem top, int length, Budget budget)
    {
        var item = new LeoItem(symbol, chart[set].Leo, top, length);
        chart[set].Leo = _items.Count;
        _items.Add(item, budget);
        return item;
    }

    private bool TryFindOnlyCompletion(SetId set, SymbolId symbol, out PendingItem completed)
    {
        bool isOnly = chart.TryFindOnlyCaller(set, symbol, out WaitingItem caller);
        completed = new PendingItem(caller.Dotted.Advanced, caller.Origin, caller.Node, NodeId.None);

        // A spine item stands for any number of true items, so it is never the only one.
        return isOnly && completed.Origin != SetId.Past && tables.IsRightRecursiveEnd(completed.Dotted);
    }
}
