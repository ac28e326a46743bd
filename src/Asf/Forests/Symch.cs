using System.Diagnostics;

namespace Strands;

/// <summary>A symbolic choice: one alternative of a rule, over the span of a <see cref="Strands.Glade"/>.</summary>
[DebuggerDisplay("{ToString(),nq}")]
public readonly struct Symch
{
    // The glade's derivations that belong to this alternative; an empty range if it has just one, or matched nothing.
    private readonly int _first;
    private readonly int _end;

    private Symch(Glade glade, int kind, int first, int end)
    {
        Glade = glade;
        Kind = kind;
        _first = first;
        _end = end;
    }

    /// <summary>The glade that it is a choice of.</summary>
    public Glade Glade { get; }

    /// <summary>The label of the alternative, if it has one.</summary>
    public string? Label => NodeKind.Label;

    /// <summary>Where the alternative stands in the grammar.</summary>
    public SourceLocation Definition => NodeKind.Place.Location;

    /// <summary>Every way to divide the span among the alternative's children, in order, each made when it is asked for.</summary>
    public IEnumerable<Factoring> Factorings => Divide(this);

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal int Kind { get; }

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    private NodeKind NodeKind => Glade.Forest.Graph.Vocabulary.Kinds[Kind];

    /// <summary>The rule, the label and the span.</summary>
    public override string ToString() => Glade == default ? "" : $"{NodeKind} {Glade.Start}..{Glade.End}";

    internal static Symch[] AllOf(Glade glade)
    {
        ForestGraph graph = glade.Forest.Graph;
        if (glade.AsChild.IsLeaf)
            return glade.IsToken ? [] : [new Symch(glade, glade.AsChild.Kind, 0, 0)];
        if (glade.AsChild.Form == ChildForm.Subtrees)
            return [new Symch(glade, graph.PlainKind(SubtreeRange.Of(glade.AsChild, graph)[0].Kind), 0, 0)];

        Derivation[] derivations = graph.Derivations(glade.AsChild.Vertex);
        int HeadOf(int derivation) => graph.Shapes[derivations[derivation].Link.Dotted].Head;
        if (derivations.Length == 1)
            return [new Symch(glade, HeadOf(0), 0, 0)];
        var symches = new List<Symch>();
        for (int first = 0, end = 1; first < derivations.Length; end++)
        {
            if (end < derivations.Length && HeadOf(end) == HeadOf(first))
                continue;
            symches.Add(new Symch(glade, HeadOf(first), first, end));
            first = end;
        }
        return [.. symches];
    }

    private static IEnumerable<Factoring> Divide(Symch symch)
    {
        Forest forest = symch.Glade.Forest;
        var odometer = new Odometer();
        if (symch._end > 0)
            odometer.RestrictFirst(symch._first, symch._end);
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
            yield return new Factoring(symch, children, shifts);
        }
        while (odometer.Advance());
    }
}
