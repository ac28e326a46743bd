namespace Strands;

/// <summary>
/// Where a parse has changed its input, in order. A token that was supplied is in the forest, with <see cref="Missing"/> as its value.
/// Text that was removed is not: it is a gap between two tokens, and a reader gives it to the lowest node that has both.
/// A log never changes. It shares its array with the log that it grew from, unless another has grown from that before.
/// </summary>
internal sealed class RepairLog
{
    private readonly Entry[] _entries;
    private readonly int _count;
    private bool _hasGrown;

    private RepairLog(Entry[] entries, int count) => (_entries, _count) = (entries, count);

    public static RepairLog Empty { get; } = new([], 0);

    public static object Missing { get; } = new();

    public ReadOnlySpan<Entry> Entries => _entries.AsSpan(0, _count);

    /// <summary>The entries that end at a position or later.</summary>
    public IEnumerable<Entry> From(long position)
    {
        for (int index = IndexFrom(position); index < _count; index++)
            yield return _entries[index];
    }

    /// <summary>The first of those, if there is one.</summary>
    public Entry? FirstFrom(long position) => IndexFrom(position) is var index && index < _count ? _entries[index] : null;

    public RepairLog With(Entry entry)
    {
        // Tokens that are supplied just after a removal stand before it, at the end of the last token.
        if (Entries is [.., var last] && entry.End < last.End && IndexFrom(entry.End) is var index)
            return _entries[index] == entry ? this : new([.. Entries[..index], entry, .. Entries[index..]], _count + 1);
        Entry[] entries = _entries;
        if (_hasGrown || _count == entries.Length)
            Entries.CopyTo(entries = new Entry[(2 * _count) + 4]);
        entries[_count] = entry;
        _hasGrown = true;
        return new(entries, _count + 1);
    }

    /// <summary>Drops the entries that end before a position, but for text that was removed first: the root gets that.</summary>
    public RepairLog Without(long position)
    {
        int kept = Entries is [var first, ..] && first.End > first.Start ? 1 : 0, old = IndexFrom(position);
        return old > kept ? new([.. Entries[..kept], .. Entries[old..]], _count - old + kept) : this;
    }

    private int IndexFrom(long position)
    {
        int low = 0;
        for (int high = _count; low < high;)
        {
            int middle = (low + high) >>> 1;
            (low, high) = _entries[middle].End < position ? (middle + 1, high) : (low, middle);
        }
        return low;
    }

    /// <summary>Text that was removed; or if it is empty, the place of missing tokens.</summary>
    internal readonly record struct Entry(long Start, long End);
}
