namespace Strands;

/// <summary>Where an internal rule came from. Every rewrite carries it along, so that the forest can speak in the user's terms.</summary>
/// <param name="Order">Among the rules that can match one span for one symbol, the lower comes first.</param>
/// <param name="Head">The kind of node that the rule makes, or -1.</param>
internal sealed record RuleOrigin(int Order, int Head = -1)
{
    /// <summary>The rule only passes on a level of precedence: its child's alternatives are its own symbol's.</summary>
    public bool IsTransparent { get; init; }

    /// <summary>That of its alternative. A group has none, and nor has an inline rule that gives no ranks.</summary>
    public int? Rank { get; init; }

    /// <summary>
    /// Under <c>%ranking</c>, how well it ranks for the children that it leaves out as empty: the higher, the better. One child outweighs
    /// all those to its right.
    /// </summary>
    public long EmptyRank { get; init; }
}

/// <summary>
/// A place on the right side of a lowered rule. It matches some text as <paramref name="Symbol"/> does,
/// and matches nothing if and as <paramref name="WhenEmpty"/> does. Either may be <see cref="Never"/>.
/// </summary>
internal readonly record struct Slot(int Symbol, int WhenEmpty)
{
    public const int Never = -1;

    public static Slot None => new(Never, Never);

    /// <summary>What gives its child a field, as <see cref="Vocabulary.ShiftOf"/>.</summary>
    public int Shift { get; init; }

    /// <summary>The same, where it matches nothing.</summary>
    public int EmptyShift { get; init; }

    public Slot NonEmpty => OrEmptyAs(None);

    public static Slot Of(int symbol) => new(symbol, symbol);

    public Slot Shifted(int shift) => this with { Shift = shift, EmptyShift = shift };

    public Slot OrEmptyAs(Slot other) => this with { WhenEmpty = other.WhenEmpty, EmptyShift = other.EmptyShift };
}

/// <summary>A rule with no groups, repetitions or precedence. It may still be empty or hold nullable symbols.</summary>
internal sealed record LoweredRule(int Lhs, Slot[] Slots, RuleOrigin Origin);

/// <summary>A rule as the recognizer sees it: not empty, and every symbol matches at least one token.</summary>
/// <param name="Lhs">The symbol that it defines.</param>
/// <param name="Rhs">Its symbols.</param>
/// <param name="Gaps">What was left out before each symbol and after the last, for having matched nothing; or null.</param>
/// <param name="Required">How many of the symbols it takes before the rule as written could end.</param>
/// <param name="Origin">Where it came from.</param>
internal sealed record PlainRule(int Lhs, int[] Rhs, EmptyMatch?[] Gaps, int Required, RuleOrigin Origin)
{
    /// <summary>For each symbol, as <see cref="Slot.Shift"/>; null if all are 0.</summary>
    public int[]? Shifts { get; init; }

    /// <summary>For each gap, its <see cref="Decisions"/>.</summary>
    public int[]?[]? Marks { get; init; }

    /// <summary>For each gap, what must hold there; null if nothing must.</summary>
    public Guard?[]? Guards { get; init; }

    public bool HasGaps => Array.Exists(Gaps, gap => gap is not null);
}
