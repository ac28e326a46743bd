namespace Strands;

/// <summary>What the step of the dot over one symbol adds to a tree. A forest has one for each dotted rule that its links name.</summary>
internal readonly struct Shape
{
    /// <summary>The role of the symbol before the dot.</summary>
    public SymbolRole Role { get; init; }

    /// <summary>As <see cref="RuleOrigin.IsTransparent"/>.</summary>
    public bool IsTransparent { get; init; }

    /// <summary>The kind of the leaf, where the symbol is a token.</summary>
    public int Leaf { get; init; }

    /// <summary>As <see cref="Slot.Shift"/>. The leaf has it already.</summary>
    public int Shift { get; init; }

    /// <summary>As <see cref="RuleOrigin.Head"/>.</summary>
    public int Head { get; init; }

    /// <summary>As <see cref="RuleOrigin.Order"/>.</summary>
    public int Order { get; init; }

    /// <summary>What matched nothing before the symbol, where it is the first of its rule.</summary>
    public EmptyMatch? Before { get; init; }

    /// <summary>What matched nothing after the symbol.</summary>
    public EmptyMatch? After { get; init; }
}
