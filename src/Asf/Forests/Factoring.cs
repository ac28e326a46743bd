using System.Diagnostics;

namespace Strands;

/// <summary>
/// One way to divide the span of a <see cref="Strands.Symch"/> among its children. Two handles are equal if they are the same factoring.
/// </summary>
[DebuggerDisplay("{ToString(),nq}")]
public readonly struct Factoring : IEquatable<Factoring>
{
    private readonly Glade[]? _children;

    // Its place among the factorings of its symch, since two of them can have the same children.
    private readonly long _index;

    internal Factoring(Symch symch, long index, Glade[] children, int[]? shifts)
    {
        Shifts = shifts;
        Symch = symch;
        _index = index;
        _children = children;
    }

    /// <summary>The alternative that it divides.</summary>
    public Symch Symch { get; }

    /// <summary>The glade that it is a reading of.</summary>
    public Glade Glade => Symch.Glade;

    /// <summary>The children, from left to right.</summary>
    public IReadOnlyList<Glade> Children
    {
        get
        {
            if (_children is not null)
                Glade.Forest.ThrowIfReleased();
            return _children ?? [];
        }
    }

    /// <summary>For each child, what gives it its field.</summary>
    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal int[]? Shifts { get; }

    /// <summary>Whether two handles are the same factoring.</summary>
    public static bool operator ==(Factoring left, Factoring right) => left.Equals(right);

    /// <summary>Whether two handles are different factorings.</summary>
    public static bool operator !=(Factoring left, Factoring right) => !left.Equals(right);

    /// <inheritdoc/>
    public bool Equals(Factoring other) => Symch == other.Symch && _index == other._index;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Factoring other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Symch, _index);

    /// <summary>The symch, and the symbols and spans of the first children.</summary>
    public override string ToString() =>
        $"{Symch} = {string.Join(", ", Children.Take(8))}{(Children.Count > 8 ? $" and {Children.Count - 8} more" : "")}";
}
