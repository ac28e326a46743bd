using System.Collections.Immutable;

namespace Strands;

/// <summary>
/// Where a parse has changed its input, in order. A token that was supplied is in the forest, with <see cref="Missing"/> as its value.
/// Text that was removed is not: it is a gap between two tokens, and a reader gives it to the lowest node that has both.
/// </summary>
internal sealed record RepairLog(ImmutableList<RepairLog.Entry> Entries)
{
    public static RepairLog Empty { get; } = new([]);

    public static object Missing { get; } = new();

    /// <summary>The entries that end at a position or later.</summary>
    public IEnumerable<Entry> From(long position)
    {
        int low = 0;
        for (int high = Entries.Count; low < high;)
        {
            int middle = (low + high) >>> 1;
            (low, high) = Entries[middle].End < position ? (middle + 1, high) : (low, middle);
        }
        for (; low < Entries.Count; low++)
            yield return Entries[low];
    }

    /// <summary>Text that was removed; or if it is empty, the place of missing tokens.</summary>
    internal sealed record Entry(long Start, long End);
}
