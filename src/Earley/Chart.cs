using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>An item that waits, in an Earley set, for the nonterminal <paramref name="Symbol"/> to complete.</summary>
internal record struct WaitingItem(int Symbol, int Dotted, int Origin, int Node) : IComparable<WaitingItem>
{
    public readonly int CompareTo(WaitingItem other) => Symbol - other.Symbol;
}

/// <summary>An item at the edge of the parse. Its node is made only once the next token shows that it can live.</summary>
internal record struct PendingItem(int Dotted, int Origin, int Predecessor, int Cause)
{
    /// <summary>In place of a cause: the node exists already, and is <see cref="Predecessor"/>.</summary>
    public const int Made = int.MinValue;

    public readonly int Node => Predecessor;
}

/// <param name="Start">The start of the token after the set, where everything that has this origin starts.</param>
/// <param name="First">The index of its first waiting item.</param>
/// <param name="Count">The number of its waiting items.</param>
/// <param name="Predictions">What they predict, as a number in <see cref="PredictionSets"/>.</param>
/// <param name="Leo">The latest of its Leo items, or -1.</param>
internal record struct EarleySet(long Start, int First, int Count, int Predictions, int Leo = -1);

/// <summary>
/// What later completions need of the Earley sets: the items that wait on a nonterminal. A place where nothing waits predicts
/// nothing, so it is no item's origin and has no set. An origin is a set's index; indexes change when dead sets are dropped.
/// </summary>
internal sealed class Chart(RuleTables tables)
{
    /// <summary>The origin of whatever began before the parse did: the start rule, or in a blind parse the spine.</summary>
    public const int Past = 0;

    /// <summary>A set with more items than this is sorted by symbol, and searched by halving.</summary>
    public const int MaxUnsorted = 16;

    internal FlatList<EarleySet> Sets = new();
    internal FlatList<WaitingItem> Items = new();

    public PredictionSets Predictions { get; } = new(tables);

    public long Bytes => Sets.Bytes + Items.Bytes;

    public void Clear(Budget budget)
    {
        Sets.Count = Items.Count = 0;
        Sets.Add(new EarleySet(BocageNode.Past, 0, 0, PredictionSets.Empty), budget);
    }

    public Span<WaitingItem> ItemsOf(int set) => Items.Slice(Sets[set].First, Sets[set].Count);

    /// <summary>The items of a set that wait on a symbol, perhaps among others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<WaitingItem> Candidates(in EarleySet set, int symbol)
    {
        Span<WaitingItem> items = Items.Slice(set.First, set.Count);
        return items.Length <= MaxUnsorted ? items : items[FirstFrom(items, symbol)..FirstFrom(items, symbol + 1)];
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
    public void Truncate(int set)
    {
        Sets.Count = set;
        Items.Count = Sets[set - 1].First + Sets[set - 1].Count;
    }

    /// <summary>Empties the cache of predictions, and puts back what the sets need.</summary>
    public void RenewPredictions()
    {
        Predictions.Clear();
        for (int set = 0; set < Sets.Count; set++)
            Sets[set].Predictions = PredictionsOf(ItemsOf(set));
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
            if (items[middle].Symbol < symbol)
                low = middle + 1;
            else
                high = middle;
        }
        return low;
    }
}
