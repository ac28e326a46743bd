using System.Diagnostics;

namespace Strands;

/// <summary>One way to divide the span of a <see cref="Strands.Symch"/> among its children.</summary>
[DebuggerDisplay("{ToString(),nq}")]
public readonly struct Factoring
{
    private readonly Glade[]? _children;

    internal Factoring(Symch symch, Glade[] children, int[]? shifts)
    {
        Shifts = shifts;
        Symch = symch;
        _children = children;
    }

    /// <summary>The alternative that it divides.</summary>
    public Symch Symch { get; }

    /// <summary>The glade that it is a reading of.</summary>
    public Glade Glade => Symch.Glade;

    /// <summary>The children, from left to right.</summary>
    public IReadOnlyList<Glade> Children => _children ?? [];

    /// <summary>For each child, what gives it its field.</summary>
    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal int[]? Shifts { get; }

    /// <summary>The symch, and the symbols and spans of the first children.</summary>
    public override string ToString() =>
        $"{Symch} = {string.Join(", ", Children.Take(8))}{(Children.Count > 8 ? $" and {Children.Count - 8} more" : "")}";
}
