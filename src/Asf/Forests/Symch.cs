using System.Diagnostics;

namespace Strands;

/// <summary>
/// A symbolic choice: one alternative of a rule, over the span of a <see cref="Strands.Glade"/>. Two handles are equal if they are the
/// same.
/// </summary>
[DebuggerDisplay("{ToString(),nq}")]
public readonly struct Symch : IEquatable<Symch>
{
    internal Symch(Glade glade, int kind)
    {
        Glade = glade;
        Kind = kind;
    }

    /// <summary>The glade that it is a choice of.</summary>
    public Glade Glade { get; }

    /// <summary>The label of the alternative, if it has one.</summary>
    public string? Label => NodeKind.Label;

    /// <summary>Where the alternative stands in the grammar.</summary>
    public SourceLocation Definition => NodeKind.Place.Location;

    /// <summary>Every way to divide the span among the alternative's children, in order, each made when it is asked for.</summary>
    public IEnumerable<Factoring> Factorings => Glade == default ? Divide(this) : Glade.Forest.Graph.Budget.Timed(Divide(this));

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal int Kind { get; }

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal NodeKind NodeKind => Glade.Forest.Graph.Vocabulary.Kinds[Kind];

    /// <summary>Whether two handles are the same symch.</summary>
    public static bool operator ==(Symch left, Symch right) => left.Equals(right);

    /// <summary>Whether two handles are different symches.</summary>
    public static bool operator !=(Symch left, Symch right) => !left.Equals(right);

    /// <inheritdoc/>
    public bool Equals(Symch other) => Glade == other.Glade && Kind == other.Kind;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Symch other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Glade, Kind);

    /// <summary>The rule, the label and the span.</summary>
    public override string ToString() => Glade == default ? "" : $"{NodeKind} {Glade.Start}..{Glade.End}";

    internal static Symch[] AllOf(Glade glade)
    {
        ForestGraph graph = glade.Forest.Graph;
        if (glade.AsChild.IsLeaf)
            return glade.IsToken ? [] : [new Symch(glade, glade.AsChild.Kind)];
        if (glade.AsChild.Form == ChildForm.Subtrees)
            return [new Symch(glade, graph.PlainKind(SubtreeRange.Of(glade.AsChild, graph)[0].Kind))];
        return [.. graph.Derivations(glade.AsChild.Vertex).Select(derivation => graph.Shapes[derivation.Link.Dotted].Head).Distinct()
            .Select(head => new Symch(glade, head))];
    }

    internal static IEnumerable<Factoring> Divide(Symch symch)
    {
        Forest forest = symch.Glade.Forest;
        var odometer = new Odometer();
        if (symch.Glade.AsChild.Form == ChildForm.Unexpanded && forest.Graph.Derivations(symch.Glade.AsChild.Vertex) is { Length: > 1 } all)
        {
            // The derivations of one alternative are neighbours.
            bool IsOwn(Derivation derivation) => forest.Graph.Shapes[derivation.Link.Dotted].Head == symch.Kind;
            odometer.RestrictFirst(Array.FindIndex(all, IsOwn), Array.FindLastIndex(all, IsOwn) + 1);
        }
        long index = 0;
        var walker = new FactoringWalker(forest.Graph, odometer) { SplitsSubtrees = true };
        var rows = new BlockList<Child>(Budget.Unlimited);
        do
        {
            forest.Graph.Budget.Check();
            rows.Clear();
            walker.Append(symch.Glade.AsChild, rows);
            var children = new Glade[rows.Count];
            int[]? shifts = forest.Graph.Vocabulary.HasFields ? new int[rows.Count] : null;
            for (int i = 0; i < children.Length; i++)
            {
                children[i] = new Glade(forest, rows[rows.Count - 1 - i]);
                shifts?[i] = forest.Graph.ShiftOf(rows[rows.Count - 1 - i]);
            }
            yield return new Factoring(symch, index++, children, shifts);
        }
        while (odometer.Advance());
    }
}
