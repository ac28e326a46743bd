using System.Buffers;

namespace Strands;

/// <summary>
/// Makes a <see cref="Piece"/> of a blind parse. It keeps only the spine that leads to the frontier, and joins its events into runs.
/// <para>
/// Passing an interior cause keeps an item's origin, and so does left recursion. A chain of such steps, whose inner nodes have one
/// link and one user, therefore holds for every true origin alike. So a list of any length is one event, and winding it
/// costs the depth of nesting. This work is done on the thread that parsed the chunk.
/// </para>
/// </summary>
internal sealed class PieceCutter
{
    private const byte Shared = 2;
    private const byte Visited = 3;
    private const long Split = long.MinValue;

    private readonly Recognizer _recognizer;
    private readonly Bocage _nodes;
    private readonly RuleTables _tables;
    private readonly List<(long To, long From, SpineEvent Event)> _events = [];
    private readonly Stack<int> _open = new();

    // For each spine node, its number of users, up to Shared.
    private readonly byte[] _uses;

    private PieceCutter(Recognizer recognizer)
    {
        (_recognizer, _nodes, _tables) = (recognizer, recognizer.Bocage!, recognizer.Grammar.Tables);
        _uses = ArrayPool<byte>.Shared.Rent(_nodes.Count);
        Array.Clear(_uses, 0, _nodes.Count);
    }

    /// <summary>The recognizer must have read a token, and is of no further use to this parse.</summary>
    public static Piece Cut(Recognizer recognizer, SuffixGrammar seeds, TextCodec? codec, long start, long end, long tokens)
    {
        recognizer.Settle();
        recognizer.Collect();
        var cutter = new PieceCutter(recognizer);
        List<int> roots = cutter.SpineOfFrontier();
        cutter.CountUses(roots);
        cutter.FindEvents(roots);
        ArrayPool<byte>.Shared.Return(cutter._uses);

        long[] positions = cutter.StationPositions();
        Station[] stations = Array.ConvertAll(positions, position => new Station(position, Station.NoSet, 0, 0));
        return new Piece
        {
            Nodes = cutter._nodes,
            Seeds = seeds,
            Codec = codec,
            Start = start,
            End = end,
            Tokens = tokens,
            Stations = stations,
            Events = cutter.PlaceEvents(positions, stations),
            Items = cutter.PlaceItems(positions, stations),
        };
    }

    private List<int> SpineOfFrontier()
    {
        List<int> roots = [];
        foreach (PendingItem item in _recognizer.Edge)
        {
            if (item.Origin == Chart.Past)
                roots.Add(item.Node);
        }
        foreach (WaitingItem item in _recognizer.Chart.Items.Span)
        {
            if (item.Origin == Chart.Past && item.Node != Link.AtSplit)
                roots.Add(item.Node);
        }
        return roots;
    }

    /// <summary>The spine node that a link of a spine node goes back to, or <see cref="Link.AtSplit"/>.</summary>
    private static int Back(Link link) => link.Predecessor == Link.InPast ? link.Cause : link.Predecessor;

    private void CountUses(List<int> roots)
    {
        (BlockList<BocageNode>.View rows, byte[] uses) = (_nodes.Rows, _uses);
        foreach (int root in roots)
        {
            _uses[root] = Shared;
            _open.Push(root);
        }
        while (_open.TryPop(out int node))
        {
            foreach (Link link in _nodes.LinksOf(node))
            {
                int back = Back(link);
                for (; back >= 0 && uses[back] == 0 && rows[back].Link is { Dotted: not BocageNode.Ambiguous } only; back = Back(only))
                    uses[back] = 1;
                if (back >= 0 && _uses[back] == 0)
                    _open.Push(back);
                if (back >= 0)
                    _uses[back] = Shared;
            }
        }
    }

    private void FindEvents(List<int> roots)
    {
        foreach (int root in roots)
            Visit(root);
        while (_open.TryPop(out int node))
        {
            bool hasOneLink = _nodes[node].Dotted != BocageNode.Ambiguous;
            foreach (Link last in _nodes.LinksOf(node))
            {
                // What a straddling cause completes is no event: the winder's completer finds it in the true context.
                if (last.Predecessor == Link.InPast)
                {
                    Visit(last.Cause);
                    continue;
                }
                Link first = hasOneLink ? StartOfRun(last) : last;
                int fromDotted = IsRun(first) ? _nodes[first.Cause].Predecessor : first.Dotted - 1;
                int cause = first != last ? node : IsRun(last) ? _nodes[last.Cause].Cause : last.Cause;
                long from = first.Predecessor == Link.AtSplit ? Split : _nodes[first.Predecessor].End;
                _events.Add((_nodes[node].End, from, new SpineEvent(0, fromDotted, last.Dotted, cause, first != last || IsRun(last))));
                Visit(first.Predecessor);
            }
        }
    }

    private void Visit(int node)
    {
        if (node < 0 || _uses[node] == Visited)
            return;
        _uses[node] = Visited;
        _open.Push(node);
    }

    private bool IsRun(Link link) => link.Cause >= 0 && _nodes[link.Cause].Dotted == BocageNode.Run;

    /// <summary>Goes back from a link for as long as the origin cannot change, and gives the earliest link that passes input.</summary>
    private Link StartOfRun(Link last)
    {
        (Link first, BlockList<BocageNode>.View rows, byte[] uses) = (last, _nodes.Rows, _uses);
        for (int back = last.Predecessor; back >= 0 && uses[back] == 1;)
        {
            Link link = rows[back].Link;
            if (link.Predecessor != Link.InPast)
                first = link;
            else if (!_tables.IsLeftRecursiveStart(link.Dotted))
                break;
            back = Back(link);
        }
        return first;
    }

    private long PositionOf(int set) => _recognizer.Chart.ItemsOf(set)[0].Node is int node and not Link.AtSplit ? _nodes[node].End : Split;

    private long[] StationPositions()
    {
        HashSet<long> distinct = [Split, _recognizer.Position];
        foreach ((long to, long from, _) in _events)
        {
            distinct.Add(to);
            distinct.Add(from);
        }
        for (int set = Chart.Past + 1; set < _recognizer.Chart.Sets.Count; set++)
            distinct.Add(PositionOf(set));
        long[] positions = [.. distinct];
        Array.Sort(positions);
        return positions;
    }

    private SpineEvent[] PlaceEvents(long[] positions, Station[] stations)
    {
        _events.Sort((a, b) => a.To.CompareTo(b.To));
        var events = new SpineEvent[_events.Count];
        for (int i = 0; i < events.Length; i++)
        {
            stations[Array.BinarySearch(positions, _events[i].To)].Events++;
            events[i] = _events[i].Event with { From = Array.BinarySearch(positions, _events[i].From) };
        }
        return events;
    }

    private InteriorItem[] PlaceItems(long[] positions, Station[] stations)
    {
        Chart chart = _recognizer.Chart;
        var items = new List<InteriorItem>();
        int[] stationOf = new int[chart.Sets.Count];
        for (int set = Chart.Past + 1; set < chart.Sets.Count; set++)
        {
            int station = stationOf[set] = Array.BinarySearch(positions, PositionOf(set));
            stations[station].SetStart = chart.Sets[set].Start;
            foreach (WaitingItem item in chart.ItemsOf(set))
                Place(station, item.Dotted, item.Origin, item.Node);
        }
        foreach (PendingItem item in _recognizer.Edge)
            Place(stations.Length - 1, item.Dotted, item.Origin, item.Node);
        return [.. items];

        void Place(int station, int dotted, int origin, int node)
        {
            if (origin == Chart.Past)
                return;
            items.Add(new InteriorItem(dotted, stationOf[origin], node));
            stations[station].Items++;
        }
    }
}
