using System.Numerics;
using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Computes a value for vertices from those of their predecessors and causes, once each, with a stack of its own.
/// It works on the packed links, so it is linear in the forest however many factorings that holds.
/// </summary>
/// <typeparam name="T">Its default means not yet computed.</typeparam>
internal abstract class BottomUp<T>(ForestGraph graph)
    where T : struct, IEquatable<T>
{
    private readonly List<T[]?> _values = [];

    protected ForestGraph Graph { get; } = graph;

    public T Of(Vertex root)
    {
        root = Graph.Resolve(root);
        var open = new Stack<Vertex>();
        for (open.Push(root); open.TryPeek(out Vertex vertex);)
        {
            int before = open.Count;
            if (ValueOf(vertex).Equals(default))
            {
                foreach (Link link in Graph.LinksOf(vertex))
                {
                    Require(vertex, link.Predecessor, open);
                    Require(vertex, Graph.Shapes[link.Dotted].Role == SymbolRole.Token ? Link.None : link.Cause, open);
                }
                if (open.Count == before)
                    ValueOf(vertex) = Compute(vertex);
            }
            if (open.Count == before)
                open.Pop();
        }
        return ValueOf(root);
    }

    /// <summary>Called once everything beneath the vertex is known.</summary>
    protected abstract T Compute(Vertex vertex);

    /// <summary>The value of a node that a link of <paramref name="owner"/> names.</summary>
    protected T Known(Vertex owner, int node) => ValueOf(Graph.Resolve(owner with { Node = node }));

    private void Require(Vertex owner, int node, Stack<Vertex> open)
    {
        if (node >= 0 && Graph.Resolve(owner with { Node = node }) is var vertex && ValueOf(vertex).Equals(default))
            open.Push(vertex);
    }

    private ref T ValueOf(Vertex vertex)
    {
        while (_values.Count <= vertex.Segment)
            _values.Add(null);
        if (_values[vertex.Segment] is null)
        {
            Graph.Budget.Charge((long)Graph[vertex.Segment].Nodes.Count * Unsafe.SizeOf<T>());
            _values[vertex.Segment] = new T[Graph[vertex.Segment].Nodes.Count];
        }
        return ref _values[vertex.Segment]![vertex.Node];
    }
}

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
