namespace Strands;

/// <summary>One tree of a <see cref="WeightedForest"/>. It has storage of its own, and outlives the forest.</summary>
public sealed class WeightedTree
{
    internal WeightedTree(Node tree, double logWeight, double share)
    {
        Tree = tree;
        LogWeight = logWeight;
        Share = share;
    }

    /// <summary>Its root.</summary>
    public Node Tree { get; }

    /// <summary>The product of the weights of its nodes. For a large tree, use <see cref="LogWeight"/>.</summary>
    public double Weight => Math.Exp(LogWeight);

    /// <summary>The natural logarithm of its weight, which is never too small or too large for a <see cref="double"/>.</summary>
    public double LogWeight { get; }

    /// <summary>Its weight over that of all the trees: its probability, given the input.</summary>
    public double Share { get; }

    /// <summary>Its share, and the tree as an S-expression.</summary>
    public override string ToString() => FormattableString.Invariant($"{Share:G4} {Tree}");
}
