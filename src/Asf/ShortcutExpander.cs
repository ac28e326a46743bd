namespace Strands;

/// <summary>
/// Spells out the Leo chains and runs among the links of one node, in a small bocage of their own, with absolute positions.
/// It happens only where a reader of the forest arrives, and leaves the strands as they are.
/// </summary>
internal sealed class ShortcutExpander
{
    private readonly ForestGraph _graph;
    private readonly Vertex _owner;
    private readonly Bocage _result;

    // For each step of a Leo chain, the node of the symbol that sets it off. Chains that meet share the nodes from there up.
    private readonly Dictionary<int, int> _beneathStep = [];
    private int _copy = Link.None;

    private ShortcutExpander(ForestGraph graph, Vertex owner) => (_graph, _owner, _result) = (graph, owner, new Bocage(graph.Budget));

    public static (Bocage Nodes, int Node) Expand(ForestGraph graph, Vertex vertex)
    {
        var expander = new ShortcutExpander(graph, vertex);
        foreach (Link link in graph.LinksOf(vertex))
        {
            if (expander.FormOfCause(vertex, link) == BocageNode.Leo)
                expander.ExpandChain(graph.Row(vertex with { Node = link.Cause }));
            else
                expander._copy = expander.Derive(expander._copy, expander.Plain(vertex, link), graph.StartOf(vertex));
        }
        expander._result.Trim();
        return (expander._result, expander._copy);
    }

    private int FormOfCause(Vertex vertex, Link link) => link.Cause < 0 ? 0 : _graph.Row(vertex with { Node = link.Cause }).Dotted;

    /// <summary>Gives a link to a node that ends where the owner does, making the node if there is none yet.</summary>
    private int Derive(int node, Link link, long start)
    {
        if (node == Link.None)
            return _result.Add(link.Dotted, link.Predecessor, link.Cause, start, _graph.EndOf(_owner));
        _result.AddLink(node, link);
        return node;
    }

    private int Import(Vertex near, int node) =>
        node < 0 ? node : _result.AddForeign(_graph[near.Segment].Nodes, _graph[near.Segment].Offset, node);

    private Link Plain(Vertex vertex, Link link) => FormOfCause(vertex, link) == BocageNode.Run
        ? ExpandRun(vertex, link)
        : new Link(link.Dotted, Import(vertex, link.Predecessor), Import(vertex, link.Cause));

    private void ExpandChain(BocageNode chain)
    {
        // The bottom node is copied, because a longer chain may pass through it and add to its links.
        Vertex bottom = _owner with { Node = chain.Cause };
        int step = chain.Predecessor;
        bool isKnown = _beneathStep.TryGetValue(step, out int beneath);
        beneath = isKnown ? beneath : Link.None;
        foreach (Link link in _graph.LinksOf(bottom))
            beneath = _beneathStep[step] = Derive(beneath, Plain(bottom, link), _graph.StartOf(bottom));

        while (!isKnown)
        {
            Vertex row = _owner with { Node = step };
            (int dotted, int predecessor, step) = _graph.Row(row).Link;
            var link = new Link(dotted, Import(row, predecessor), beneath);
            if (step == Link.None)
            {
                _copy = Derive(_copy, link, _graph.StartOf(_owner));
                return;
            }
            isKnown = _beneathStep.TryGetValue(step, out beneath);
            beneath = _beneathStep[step] = Derive(isKnown ? beneath : Link.None, link, _graph.StartOf(row));
        }
    }

    /// <summary>Copies the spine nodes of a run, last first, with their true start and, at the far end, the true predecessor.</summary>
    private Link ExpandRun(Vertex vertex, Link runLink)
    {
        long start = _graph.StartOf(vertex);
        int first = _result.Count, previous = Link.None;
        bool previousIsLeftRecursive = false;

        // A strand that was itself wound has runs within its runs.
        var outer = new Stack<(Vertex Next, long From)>();
        Vertex run = vertex with { Node = runLink.Cause };
        (Vertex spine, long from) = (run with { Node = _graph.Row(run).Cause }, _graph.StartOf(run));
        while (true)
        {
            if (spine.Node == Link.AtSplit || _graph.EndOf(spine) <= from)
            {
                if (!outer.TryPop(out (Vertex Next, long From) rest))
                    break;
                (spine, from) = rest;
                continue;
            }
            spine = _graph.Home(spine);
            Link link = _graph.Row(spine).Link;
            if (FormOfCause(spine, link) == BocageNode.Run)
            {
                outer.Push((spine with { Node = link.Predecessor }, from));
                run = spine with { Node = link.Cause };
                (spine, from) = (run with { Node = _graph.Row(run).Cause }, _graph.StartOf(run));
                continue;
            }

            int copy = _result.Add(link.Dotted, Link.None, Link.None, start, _graph.EndOf(spine));
            Attach(copy);
            (previous, previousIsLeftRecursive) = (copy, link.Predecessor == Link.InPast);
            int cause = previousIsLeftRecursive ? Link.None : Import(spine, link.Cause);
            _result[copy].Cause = cause;
            spine = spine with { Node = previousIsLeftRecursive ? link.Cause : link.Predecessor };
        }
        Attach(Import(vertex, runLink.Predecessor));
        return _result[first].Link;

        void Attach(int node)
        {
            if (previous == Link.None)
                return;
            if (previousIsLeftRecursive)
                _result[previous].Cause = node;
            else
                _result[previous].Predecessor = node;
        }
    }
}
