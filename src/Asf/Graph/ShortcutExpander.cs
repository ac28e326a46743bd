namespace Strands;

/// <summary>
/// Spells out the Leo chains and runs among the links of one node, in a small bocage of their own, with absolute positions.
/// It happens only where a reader of the forest arrives, and leaves the strands as they are.
/// </summary>
internal sealed class ShortcutExpander(ForestGraph graph, Vertex owner)
{
    private readonly Bocage _result = new(graph.Budget);

    // For each step of a Leo chain, the node of the symbol that sets it off. Chains that meet share the nodes from there up.
    private readonly Dictionary<NodeId, NodeId> _beneathStep = [];

    // The owner's counterpart in the result.
    private NodeId _copy = NodeId.None;

    public (Bocage Nodes, NodeId Node) Expand()
    {
        foreach (Link link in graph.LinksOf(owner))
        {
            if (graph.FormOfCause(owner, link) == NodeForm.LeoChain)
                ExpandChain(graph.NodeAt(owner.Beside(link.Cause.Node)));
            else
                _copy = Derive(_copy, Plain(owner, link), graph.StartOf(owner));
        }
        _result.Trim();
        return (_result, _copy);
    }

    /// <summary>Makes a node like the owner, with only some of its derivations.</summary>
    public (Bocage Nodes, NodeId Node) Copy(List<Derivation> derivations)
    {
        foreach ((Vertex vertex, Link link) in derivations)
            _copy = Derive(_copy, Plain(vertex, link), graph.StartOf(owner));
        _result.Trim();
        return (_result, _copy);
    }

    /// <summary>Gives a link to a node that ends where the owner does, making the node if there is none yet.</summary>
    private NodeId Derive(NodeId node, Link link, long start)
    {
        if (!node.Exists)
            return _result.Add(link, start, graph.EndOf(owner));
        _result.AddLink(node, link);
        return node;
    }

    private NodeId Import(Vertex near, NodeId node) =>
        node.Exists ? _result.AddForeign(graph[near.Segment].Nodes, graph[near.Segment].Offset, node) : node;

    private Cause Import(Vertex near, Cause cause) => cause.IsNode ? Import(near, cause.Node) : cause;

    private Link Plain(Vertex vertex, Link link) => graph.FormOfCause(vertex, link) == NodeForm.Run
        ? ExpandRun(vertex, link)
        : new Link(link.Dotted, Import(vertex, link.Predecessor), Import(vertex, link.Cause));

    private void ExpandChain(BocageNode chain)
    {
        // The bottom node is copied, because a longer chain may pass through it and add to its links.
        Vertex bottom = owner.Beside(chain.AsLeoChain.Bottom);
        NodeId step = chain.AsLeoChain.FirstStep;
        bool isKnown = _beneathStep.ContainsKey(step);
        NodeId beneath = _beneathStep.GetValueOrDefault(step, NodeId.None);
        foreach (Link link in graph.LinksOf(bottom))
            beneath = _beneathStep[step] = Derive(beneath, Plain(bottom, link), graph.StartOf(bottom));

        while (!isKnown)
        {
            Vertex row = owner.Beside(step);
            Link stepLink = graph.NodeAt(row).Link;
            var link = new Link(stepLink.Dotted, Import(row, stepLink.Predecessor), beneath);
            step = stepLink.Cause.Node;
            if (!step.Exists)
            {
                _copy = Derive(_copy, link, graph.StartOf(owner));
                return;
            }
            isKnown = _beneathStep.ContainsKey(step);
            beneath = _beneathStep[step] = Derive(_beneathStep.GetValueOrDefault(step, NodeId.None), link, graph.StartOf(row));
        }
    }

    /// <summary>Copies the spine nodes of a run, last first, with their true start and, at the far end, the true predecessor.</summary>
    private Link ExpandRun(Vertex vertex, Link runLink)
    {
        long start = graph.StartOf(vertex);
        NodeId first = _result.Next;
        NodeId previous = NodeId.None;

        // A strand that was itself wound has runs within its runs.
        var outer = new Stack<(Vertex Next, long From)>();
        (Vertex spine, long from) = Enter(vertex.Beside(runLink.Cause.Node));
        while (true)
        {
            if (spine.Node == NodeId.AtSplit || graph.EndOf(spine) <= from)
            {
                if (!outer.TryPop(out (Vertex Next, long From) rest))
                    break;
                (spine, from) = rest;
                continue;
            }
            spine = graph.Home(spine);
            Link link = graph.NodeAt(spine).Link;
            if (graph.FormOfCause(spine, link) == NodeForm.Run)
            {
                outer.Push((spine.Beside(link.Predecessor), from));
                (spine, from) = Enter(spine.Beside(link.Cause.Node));
                continue;
            }

            NodeId copy = _result.Add(link, start, graph.EndOf(spine));
            Attach(previous, copy);
            previous = copy;
            bool isLeftRecursive = link.Predecessor == NodeId.InPast;
            if (!isLeftRecursive)
                Relink(copy, link with { Cause = Import(spine, link.Cause) });
            spine = spine.Beside(isLeftRecursive ? link.Cause.Node : link.Predecessor);
        }
        Attach(previous, Import(vertex, runLink.Predecessor));
        return _result[first].Link;
    }

    /// <summary>The last spine node of a run, and the position at which the run begins.</summary>
    private (Vertex Last, long From) Enter(Vertex run) => (run.Beside(graph.NodeAt(run).AsRun.Last), graph.StartOf(run));

    /// <summary>Points a copy back to the node before it: its cause if the step is left-recursive, and else its predecessor.</summary>
    private void Attach(NodeId copy, NodeId before)
    {
        if (!copy.Exists)
            return;
        Link link = _result[copy].Link;
        Relink(copy, link.Predecessor == NodeId.InPast ? new Link(link.Dotted, NodeId.None, before) : link with { Predecessor = before });
    }

    private void Relink(NodeId node, Link link) => _result[node] = BocageNode.Item(link, _result[node].Start, _result[node].End);
}
