using System.Runtime.InteropServices;

namespace Strands;

/// <summary>A node of a <see cref="Tree"/>, or a child that a <see cref="FactoringWalker"/> has found and not yet entered.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal record struct TreeRow(int Kind, int First, int Count, long Start, long End)
{
    /// <summary>In place of a kind: a use of a rule whose alternative is not chosen yet. It is at <see cref="Vertex"/>.</summary>
    public const int Unexpanded = -1;

    /// <summary>In place of a kind: children that were evaluated and freed. Their values are at <see cref="Vertex"/>.</summary>
    public const int Evaluated = -2;

    /// <summary>In place of a kind: a run of children, at <see cref="Vertex"/>, that can be read in several ways.</summary>
    public const int AmbiguousPart = -3;

    /// <summary>For <see cref="First"/> of a leaf that carries no value.</summary>
    public const int NoValue = -1;

    /// <summary>For the forms above, and for a token from the caller, <see cref="First"/> and <see cref="Count"/> hold this.</summary>
    public readonly Vertex Vertex => new(Count, First);

    public static TreeRow Leaf(int kind, long start, long end) => new(kind, NoValue, 0, start, end);
}
