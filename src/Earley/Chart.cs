using System.Runtime.CompilerServices;

namespace Strands;

/// <param name="Start">The start of the token after the set, where everything that has this origin starts.</param>
/// <param name="First">The index of its first waiting item.</param>
/// <param name="Count">The number of its waiting items.</param>
/// <param name="Predictions">What they predict, as a number in <see cref="PredictionSets"/>.</param>
/// <param name="Leo">The latest of its Leo items.</param>
internal record struct EarleySet(long Start, int First, int Count, int Predictions, int Leo = LeoItems.None);

/// <summary>
/// What later completions need of the Earley sets: the items that wait on a nonterminal. A place where nothing waits predicts
/// nothing, so it is no item's origin and has no set. The sets are renumbered when dead ones are dropped.
/// </summary>
internal sealed class Chart(RuleTables tables)
{
    /// <summary>A set with more items than this is sorted by symbol, and searched by halving.</summary>
    public const int MaxUnsorted = 16;

    internal FlatList<EarleySet> Sets = new();
    internal FlatList<WaitingItem> Items = new();

    public PredictionSets Predictions { get; } = new(tables);

    public long Bytes => Sets.Bytes + Items.Bytes;

    /// <summary>The set that will be added next.</summary>
    public SetId NextSet => new(Sets.Count);

    public ref EarleySet this[SetId set] => ref Sets[set.Index];

    public void Clear(Budget budget)
    {
        Sets.Count = 0;
        Items.Count = 0;
        Sets.Add(new EarleySet(BocageNode.Past, 0, 0, PredictionSets.Empty), budget);
    }

    /// <summary>Puts other sets in place of its own. Their predictions are found anew.</summary>
    public void Load(EarleySet[] sets, WaitingItem[] items, Budget budget)
    {
        Sets.Count = 0;
        Items.Count = 0;
        foreach (WaitingItem item in items)
            Items.Add(item, budget);
        foreach (EarleySet set in sets)
            Sets.Add(new EarleySet(set.Start, set.First, set.Count, PredictionsOf(Items.Slice(set.First, set.Count))), budget);
    }

    public Span<WaitingItem> ItemsOf(SetId set) => Items.Slice(this[set].First, this[set].Count);

    public bool Predicts(SetId set, SymbolId symbol) => Predictions.Contains(this[set].Predictions, symbol);

    /// <summary>The items of a set that wait on a symbol, perhaps among others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<WaitingItem> Candidates(in EarleySet set, SymbolId symbol)
    {
        Span<WaitingItem> items = Items.Slice(set.First, set.Count);
        return items.Length <= MaxUnsorted ? items : items[FirstFrom(items, symbol.Index)..FirstFrom(items, symbol.Index + 1)];
    }

    /// <summary>Finds the item of a set that waits for a symbol, if there is just one. It may be a predicted one.</summary>
    public bool TryFindOnlyCaller(SetId set, SymbolId symbol, out WaitingItem caller)
    {
        int count = 0;
        caller = default;
        foreach (WaitingItem item in Candidates(this[set], symbol))
        {
            if (item.Symbol == symbol && ++count == 1)
                caller = item;
        }
        foreach (RuleStart start in tables.Starts[symbol])
        {
            if (Predicts(set, start.Lhs) && ++count == 1)
                caller = new WaitingItem(symbol, start.Dotted.Previous, set, NodeId.None);
        }
        return count == 1;
    }

    /// <summary>Makes a set of the items from index <paramref name="first"/> on, and gives what it predicts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AddSet(int first, long start, Budget budget)
    {
        Span<WaitingItem> items = Items.Slice(first, Items.Count - first);
        if (items.Length > MaxUnsorted)
            items.Sort();
        int predictions = PredictionsOf(items);
        Sets.Add(new EarleySet(start, first, items.Length, predictions), budget);
        return predictions;
    }

    /// <summary>Drops the sets from this one on.</summary>
    public void Truncate(SetId set)
    {
        Sets.Count = set.Index;
        Items.Count = this[set.Previous].First + this[set.Previous].Count;
    }

    /// <summary>Empties the cache of predictions, and puts back what the sets need.</summary>
    public void RenewPredictions()
    {
        Predictions.Clear();
        for (SetId set = SetId.Past; set < NextSet; set = set.Next)
            this[set].Predictions = PredictionsOf(ItemsOf(set));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PredictionsOf(ReadOnlySpan<WaitingItem> items)
    {
        int predictions = PredictionSets.Empty;
        foreach (ref readonly WaitingItem item in items)
            predictions = Predictions.With(predictions, item.Symbol);
        return predictions;
    }

    private static int FirstFrom(ReadOnlySpan<WaitingItem> items, int symbol)
    {
        int low = 0;
        for (int high = items.Length; low < high;)
        {
            int middle = (low + high) >>> 1;
            if (items[middle].Symbol.Index < symbol)
                low = middle + 1;
            else
                high = middle;
        }
        return low;
    }
}
