using System.Numerics;

namespace Strands;

/// <summary>
/// The number of trees beneath each vertex. A long list with an ambiguity in each item has a long number for each of its prefixes,
/// so keeping them all takes quadratic memory. Only finding a tree by its index needs that.
/// </summary>
internal sealed class TreeCounts(ForestGraph graph) : BottomUp<BigInteger>(graph, ofOneTree: 1, followsChains: true)
{
    private const int MaxKeptDigitBytes = 1 << 22;

    private long _digitBytes;
    private bool _hasNewDigits;
    private bool _keepsAll;

    // Set in a count that forgets each number after its last use.
    private RemainingUses? _uses;

    /// <summary>Counts, and keeps what it found only while that is little.</summary>
    public BigInteger Count(Vertex vertex)
    {
        if (Of(vertex) is { IsZero: false } kept)
            return kept;
        var once = new TreeCounts(Graph) { _uses = new RemainingUses(Graph) };
        try
        {
            once._uses.Of(vertex);
            return once.Of(vertex);
        }
        finally
        {
            once._uses.Values.Refund();
            once.Values.Refund();
        }
    }

    /// <summary>Counts, and keeps the number of every vertex beneath.</summary>
    public BigInteger CountAndKeep(Vertex vertex)
    {
        _keepsAll = true;
        IsStopped = false;
        return Of(vertex);
    }

    /// <summary>For after <see cref="CountAndKeep"/>.</summary>
    public BigInteger Of(Derivation derivation)
    {
        (Vertex owner, Link link) = derivation;
        return Product(link, Of(owner.Beside(link.Predecessor)), Of(owner.Beside(link.Cause.Node)));
    }

    protected override BigInteger Add(BigInteger soFar, Vertex owner, Link link, BigInteger before, BigInteger cause)
    {
        // The last step of a chain is this link over again.
        bool isChain = Graph[owner.Segment].Nodes.HasShortcuts && Graph.FormOfCause(owner, link) == NodeForm.LeoChain;
        _hasNewDigits = !soFar.IsZero;
        BigInteger count = isChain ? cause : Product(link, before, cause);
        if (_uses is not null)
        {
            Use(owner, link.Predecessor, _uses);
            Use(owner, link.Cause.Node, _uses);
        }
        return soFar.IsZero ? count : soFar + count;
    }

    protected override BigInteger Finish(Vertex owner, BigInteger value)
    {
        if (value > int.MaxValue && (_hasNewDigits || _uses is not null))
        {
            Graph.Budget.Check();
            Values.Charge(value.GetByteCount());
            IsStopped = (_digitBytes += value.GetByteCount()) > MaxKeptDigitBytes && !_keepsAll && _uses is null;
        }
        return value;
    }

    private BigInteger Product(Link link, BigInteger before, BigInteger cause) =>
        Graph.HasAmbiguousEmpties && Graph.Shapes[link.Dotted] is var shape
            ? Times(Times(before, cause), Times(shape.Before?.Count ?? 1, shape.After?.Count ?? 1))
            : Times(before, cause);

    private void Use(Vertex owner, NodeId child, RemainingUses uses)
    {
        ref BigInteger count = ref Known(owner, child);
        if (--uses.Known(owner, child) != 1 || count <= int.MaxValue)
            return;
        Values.Charge(-count.GetByteCount());
        count = BigInteger.One;
    }

    /// <summary>A product with one shares the other factor's digits, and takes no memory.</summary>
    private BigInteger Times(BigInteger a, BigInteger b)
    {
        if (a.IsOne || b.IsOne)
            return a.IsOne ? b : a;
        _hasNewDigits = true;
        return a * b;
    }

    /// <summary>For each vertex, one more than the number of links that have yet to use it.</summary>
    private sealed class RemainingUses(ForestGraph graph) : BottomUp<int>(graph, ofOneTree: 1, followsChains: true)
    {
        protected override int Add(int soFar, Vertex owner, Link link, int before, int cause)
        {
            Known(owner, link.Predecessor)++;
            Known(owner, link.Cause.Node)++;
            return 1;
        }
    }
}
