using System.Numerics;

namespace Strands;

/// <summary>The number of trees beneath each vertex.</summary>
internal sealed class TreeCounts(ForestGraph graph) : BottomUp<BigInteger>(graph)
{
    private bool _hasNewDigits;

    /// <summary>For a derivation of a vertex that has been counted.</summary>
    public BigInteger Of(Derivation derivation)
    {
        (Vertex owner, Link link) = derivation;
        ref Shape shape = ref Graph.Shapes[link.Dotted];
        BigInteger count = shape.Role == SymbolRole.Token ? 1 : Known(owner, link.Cause);
        if (link.Predecessor >= 0)
            count = Times(count, Known(owner, link.Predecessor));
        return Times(Times(count, shape.Before?.Count ?? 1), shape.After?.Count ?? 1);
    }

    protected override BigInteger Compute(Vertex vertex)
    {
        BigInteger count = 0;
        _hasNewDigits = Graph.Row(vertex).Dotted == BocageNode.Ambiguous;
        foreach (Link link in Graph.LinksOf(vertex))
            count = count.IsZero ? Of(new Derivation(vertex, link)) : count + Of(new Derivation(vertex, link));
        if (_hasNewDigits && count > int.MaxValue)
        {
            Graph.Budget.Charge(count.GetByteCount());
            Graph.Budget.Check();
        }
        return count;
    }

    /// <summary>A product with one shares the other factor's digits, and takes no memory.</summary>
    private BigInteger Times(BigInteger a, BigInteger b)
    {
        if (a.IsOne || b.IsOne)
            return a.IsOne ? b : a;
        _hasNewDigits = true;
        return a * b;
    }
}
