namespace Strands;

/// <summary>
/// An immutable stack of numbers that compares by value. A run of one number takes one link, so plain nesting costs no memory.
/// </summary>
internal sealed class Trail : IEquatable<Trail>
{
    private readonly Trail? _earlier;
    private readonly int _run;
    private readonly int _hash;
    private int[]? _all;

    private Trail(Trail? earlier, int last, int run)
    {
        _earlier = earlier;
        _run = run;
        _hash = HashCode.Combine(earlier?._hash ?? 0, last, run);
        Last = last;
        Length = (earlier?.Length ?? 0) + run;
        Links = (earlier?.Links ?? 0) + 1;
    }

    public static Trail Empty { get; } = new(null, -1, 0);

    public int Last { get; }

    public int Length { get; }

    public int Links { get; }

    /// <summary>From the first number to the last.</summary>
    public int[] All => _all ??= Unroll();

    public Trail Push(int number) => number == Last ? new(_earlier, number, _run + 1) : new(this, number, 1);

    public Trail Pop() => _run > 1 ? new(_earlier, Last, _run - 1) : _earlier!;

    public bool Equals(Trail? other)
    {
        for (Trail? own = this; !ReferenceEquals(own, other); own = own._earlier, other = other._earlier)
        {
            if (own is null || other is null || own._hash != other._hash || own.Last != other.Last || own._run != other._run)
                return false;
        }
        return true;
    }

    public override bool Equals(object? obj) => Equals(obj as Trail);

    public override int GetHashCode() => _hash;

    private int[] Unroll()
    {
        int[] all = new int[Length];
        for (Trail link = this; link._earlier is not null; link = link._earlier)
            all.AsSpan(link._earlier.Length, link._run).Fill(link.Last);
        return all;
    }
}

/// <summary>What a thread of the automaton remembers besides its node. Most threads remember nothing, and have null.</summary>
/// <param name="Returns">The nodes that its calls return to.</param>
/// <param name="Texts">For each slot, the code points of its group, or null.</param>
/// <param name="OpenSlots">A bit for each slot whose group has not ended.</param>
/// <param name="Repeated">At a back-reference, how many code points it has read.</param>
internal sealed record Recall(Trail Returns, Trail?[] Texts, int OpenSlots, int Repeated)
{
    public static Recall Nothing { get; } = new(Trail.Empty, [], 0, 0);

    public int Links => Returns.Links + Texts.Sum(text => text?.Links ?? 0);

    /// <summary>Null in place of nothing, so that equal states meet.</summary>
    public Recall? OrNull() => Returns.Length == 0 && Texts.Length == 0 ? null : this;

    public Recall Open(int slot)
    {
        var texts = new Trail?[Math.Max(Texts.Length, slot + 1)];
        Texts.CopyTo(texts, 0);
        texts[slot] = Trail.Empty;
        return this with { Texts = texts, OpenSlots = OpenSlots | (1 << slot) };
    }

    /// <summary>Adds a code point to the groups that are open.</summary>
    public Recall After(int codePoint) => OpenSlots == 0
        ? this
        : this with { Texts = [.. Texts.Select((text, slot) => (OpenSlots & (1 << slot)) != 0 ? text!.Push(codePoint) : text)] };

    public bool Equals(Recall? other) => other is not null && OpenSlots == other.OpenSlots && Repeated == other.Repeated
        && Returns.Equals(other.Returns) && Texts.AsSpan().SequenceEqual(other.Texts, comparer: null);

    public override int GetHashCode()
    {
        int hash = HashCode.Combine(Returns, OpenSlots, Repeated);
        foreach (Trail? text in Texts)
            hash = HashCode.Combine(hash, text);
        return hash;
    }
}
