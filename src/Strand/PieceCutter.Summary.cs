namespace Strands;

// An ambiguous list, such as (statement ';'? | ';')*, has events at each of its items, since a run must be spelt out again. A piece that
// is only ever wound onto a parse with no forest need not say how an item got from one station to another. So its events are replaced:
// each leads from a place where an item gets its origin, straight to one where it is needed.
internal sealed partial class PieceCutter
{
    private const int MaxSources = 32;

    private void SummarizeEvents(List<NodeId> roots)
    {
        // For a spine node, the items that lead to it with no change of origin.
        Dictionary<NodeId, (Place Place, DottedId Dotted)[]> sources = [];
        HashSet<NodeId> needed = [.. roots];

        // Right recursion in the past makes circles, so the cause of a new origin is not looked at until the walk in progress has ended.
        var later = new Stack<NodeId>(roots);
        while (_open.Count + later.Count > 0)
        {
            if (_open.Count == 0)
                _open.Push(later.Pop());
            NodeId node = _open.Peek();
            int height = _open.Count;
            foreach (Link link in _nodes.LinksOf(node))
            {
                if (!GetsOrigin(link) && Back(link) is { Exists: true } back && !sources.ContainsKey(back))
                    _open.Push(back);
            }

            if (_open.Count == height && !sources.ContainsKey(_open.Pop()))
                sources[node] = SourcesOfNode(node);
        }

        _events.Clear();
        for (later = new(needed); later.TryPop(out NodeId node);)
        {
            foreach (Link link in _nodes.LinksOf(node))
            {
                // As ever, what a straddling cause advances is left to the winder's completer.
                if (link.Predecessor == NodeId.InPast && needed.Add(link.Cause.Node))
                    later.Push(link.Cause.Node);
                foreach ((Place from, DottedId dotted) in link.Predecessor == NodeId.InPast ? [] : SourcesOfLink(node, link))
                    _events.Add((PlaceOf(node), from, new SpineEvent(0, dotted, link.Dotted, Cause.OfToken(0), IsRun: false)));
            }
        }

        (Place, DottedId)[] SourcesOfNode(NodeId node)
        {
            (Place, DottedId)[] all = [];
            DottedId dotted = default;
            foreach (Link link in _nodes.LinksOf(node))
            {
                if (GetsOrigin(link) && needed.Add(link.Cause.Node))
                    later.Push(link.Cause.Node);
                (Place, DottedId)[] more = SourcesOfLink(node, link);
                dotted = link.Dotted;
                all = all.Length == 0 || all == more ? more : [.. all.Union(more)];
            }

            if (all.Length <= MaxSources)
                return all;
            needed.Add(node);
            return [(PlaceOf(node), dotted)];
        }

        (Place Place, DottedId Dotted)[] SourcesOfLink(NodeId node, Link link)
        {
            if (link.Predecessor != NodeId.InPast)
                return link.Predecessor.Exists ? sources[link.Predecessor] : [(Split, link.Dotted.Previous)];
            Place here = PlaceOf(node);
            if (GetsOrigin(link))
                return [(here, link.Dotted)];

            // The winder does not remember complete items, but its completer makes this one of them.
            (Place Place, DottedId)[] before = sources[link.Cause.Node];
            return Array.Exists(before, source => source.Place == here)
                ? [.. before.Where(source => source.Place != here), (here, link.Dotted)]
                : before;
        }
    }

    private bool GetsOrigin(Link link) => link.Predecessor == NodeId.InPast && !_tables.IsLeftRecursiveStart(link.Dotted);
}
