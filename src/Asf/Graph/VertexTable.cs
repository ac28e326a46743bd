using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// A value for each vertex of a forest, at first the default. A segment takes memory once one of its vertices is asked for.
/// </summary>
internal sealed class VertexTable<T>(ForestGraph graph)
{
    private T[]?[] _values = [];
    private long _charged;

    public ref T this[Vertex vertex]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref ((vertex.Segment < _values.Length ? _values[vertex.Segment] : null) ?? Add(vertex.Segment))[vertex.Node.Index];
    }

    /// <summary>Takes its memory off the budget, for when it will not be used again.</summary>
    public void Refund() => Charge(-_charged);

    /// <summary>Counts memory that its values refer to.</summary>
    public void Charge(long bytes)
    {
        graph.Budget.Charge(bytes);
        _charged += bytes;
    }

    private T[] Add(int segment)
    {
        if (segment >= _values.Length)
            Array.Resize(ref _values, (2 * segment) + 1);
        Charge((long)graph[segment].Nodes.Count * Unsafe.SizeOf<T>());
        return _values[segment] = new T[graph[segment].Nodes.Count];
    }
}
