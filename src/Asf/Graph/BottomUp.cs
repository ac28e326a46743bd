using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Computes a value for vertices from those of their predecessors and causes, once each, with a stack of its own.
/// It works on the links as they are stored, so it is linear in the forest however many factorings that holds.
/// </summary>
/// <typeparam name="T">Its default means not yet computed.</typeparam>
/// <param name="graph">The forest.</param>
/// <param name="ofOneTree">The value of a vertex that is known to have one tree. Nothing beneath such a vertex is visited.</param>
/// <param name="followsChains">
/// Leo chains are not spelled out, which could take far longer than the parse did. A chain is then a vertex with one link, to its bottom
/// and its first step, and a step one that links to the step above.
/// </param>
internal abstract class BottomUp<T>(ForestGraph graph, T ofOneTree, bool followsChains)
    where T : struct, IEquatable<T>
{
    private FlatList<Frame> _open = new();
    private T _spare;

    public VertexTable<T> Values { get; } = new(graph);

    protected ForestGraph Graph { get; } = graph;

    /// <summary>Set by a subclass that wants no more computed. <see cref="Of"/> then gives the default.</summary>
    protected bool IsStopped { get; set; }

    public T Of(Vertex root)
    {
        _open.Count = 0;
        if (Known(root, root.Node).Equals(default))
            Enter(root);
        for (int steps = 1; _open.Count > 0 && !IsStopped; steps++)
        {
            Graph.Budget.CheckAt(steps);
            ref Frame frame = ref _open[_open.Count - 1];
            if (!frame.IsWaiting && (IsDecided(frame.Value) || !frame.Links.MoveNext()))
            {
                Values[frame.Home] = Finish(frame.Owner, frame.Value);
                _open.Count--;
                continue;
            }
            Link link = frame.Links.Current;
            T before = Known(frame.Owner, link.Predecessor), cause = Known(frame.Owner, link.Cause.Node);
            if (frame.IsWaiting = before.Equals(default) || cause.Equals(default))
                Enter(frame.Owner.Beside(before.Equals(default) ? link.Predecessor : link.Cause.Node));
            else
                frame.Value = Add(frame.Value, frame.Owner, link, before, cause);
        }
        return Known(root, root.Node);
    }

    /// <summary>The value of a node that a link of <paramref name="owner"/> names, or of a token or of no node.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Known(Vertex owner, NodeId node)
    {
        if (node.Exists && Graph.Home(owner.Beside(node)) is var home && !Graph.HasOneTree(home))
            return ref Values[home];
        _spare = ofOneTree;
        return ref _spare;
    }

    /// <summary>Takes one more link into the value of its owner, which begins as the default.</summary>
    protected abstract T Add(T soFar, Vertex owner, Link link, T before, T cause);

    protected virtual T Finish(Vertex owner, T value) => value;

    /// <summary>Whether further links could not change a value.</summary>
    protected virtual bool IsDecided(T soFar) => false;

    private void Enter(Vertex vertex)
    {
        Vertex home = Graph.Home(vertex), owner = followsChains && !Graph.NeedsMoreThanChains(home) ? home : Graph.Resolve(home);
        Bocage.Links links = Graph.NodeAt(owner) is { Form: NodeForm.LeoChain, AsLeoChain: var (bottom, step) }
            ? new(null, BocageNode.Item(new Link(default, step, bottom), 0, 0))
            : Graph.LinksOf(owner);
        _open.Add(new Frame { Home = home, Owner = owner, Links = links }, Budget.Unlimited);
    }

    private struct Frame
    {
        public Vertex Home;
        public Vertex Owner;
        public Bocage.Links Links;
        public T Value;

        /// <summary>The current link waits for the vertex above on the stack.</summary>
        public bool IsWaiting;
    }
}
