using System.Buffers;

namespace Strands;

/// <summary>
/// Makes a <see cref="Piece"/> of a blind parse. It keeps only the spine that leads to the frontier, and joins its events into runs.
/// <para>
/// Passing an interior cause keeps an item's origin, and so does left recursion. A chain of such steps, whose inner nodes have one
/// link and one user, therefore holds for every true origin alike. So a list of any length is one event, and winding it
/// costs the depth of nesting. This work is done on the thread that parsed the chunk.
/// </para>
/// <para>
/// For <c>list ::= list ',' 'n' | 'n'</c>, the chunk <c>,n,n</c> makes this spine, which becomes one run from the split to node 4:
/// </para>
/// <code>
/// node                           predecessor  cause
/// 0: list ::= list ',' . 'n'     the split    a token
/// 1: list ::= list ',' 'n' .     0            a token
/// 2: list ::= list . ',' 'n'     the past     1: left recursion, so whatever origin 1 has, it has too
/// 3: list ::= list ',' . 'n'     2            a token
/// 4: list ::= list ',' 'n' .     3            a token
/// 5: list ::= list . ',' 'n'     the past     4
/// </code>
/// The walk starts at 5, which is in the frontier. That is no event, since its cause straddles the split.
/// </summary>
internal sealed partial class PieceCutter
{
    private const byte Shared = 2;
    private const byte Visited = 3;

    private static readonly Place Split = new(long.MinValue, 0);

    private readonly Recognizer _recognizer;
    private readonly long _start;
    private readonly Bocage _nodes;
    private readonly RuleTables _tables;
    private readonly List<(Place To, Place From, SpineEvent Event)> _events = [];
    private readonly Stack<NodeId> _open = new();

    // For each spine node, its number of users, up to Shared.
    private readonly Table<NodeId, byte> _uses;

    private PieceCutter(Recognizer recognizer, long start)
    {
        _start = start;
        _recognizer = recognizer;
        _nodes = recognizer.Bocage!;
        _tables = recognizer.Grammar.Tables;
        _uses = new(ArrayPool<byte>.Shared.Rent(_nodes.Count));
        Array.Clear(_uses.Items, 0, _nodes.Count);
    }

    /// <summary>The recognizer must have read a token, and is of no further use to this parse.</summary>
    public static Piece Cut(
        Recognizer recognizer, SuffixGrammar seeds, TextCodec? codec, PieceLexing? lexing, long start, long end, long tokens, int maxEvents)
    {
        recognizer.CloseEdge();
        recognizer.Collect();
        var cutter = new PieceCutter(recognizer, start);
        List<NodeId> roots = cutter.SpineOfFrontier();
        cutter.CountUses(roots);
        cutter.FindEvents(roots);
        if (cutter._events.Count > maxEvents)
            cutter.SummarizeEvents(roots);
        ArrayPool<byte>.Shared.Return(cutter._uses.Items);

        Place[] places = cutter.StationPlaces();
        Station[] stations = Array.ConvertAll(places, place => new Station(place.Position, Station.NoSet, 0, 0));
        return new Piece
        {
            Nodes = cutter._nodes,
            Seeds = seeds,
            Codec = codec,
            Lexing = lexing,
            Start = start,
            End = end,
            Tokens = tokens,
            Stations = stations,
            Events = cutter.PlaceEvents(places, stations),
            Items = cutter.PlaceItems(places, stations),
        };
    }

    private List<NodeId> SpineOfFrontier()
    {
        List<NodeId> roots = [];
        foreach (PendingItem item in _recognizer.Edge)
        {
            if (item.Origin == SetId.Past)
                roots.Add(item.Node);
        }
        foreach (WaitingItem item in _recognizer.Chart.Items.Span)
        {
            if (item.Origin == SetId.Past && item.Node != NodeId.AtSplit)
                roots.Add(item.Node);
        }
        return roots;
    }

    /// <summary>The spine node that a link of a spine node goes back to, or <see cref="NodeId.AtSplit"/>.</summary>
    private static NodeId Back(Link link) => link.Predecessor == NodeId.InPast ? link.Cause.Node : link.Predecessor;

    private void CountUses(List<NodeId> roots)
    {
        Bocage.View rows = _nodes.NodeView;
        Table<NodeId, byte> uses = _uses;
        foreach (NodeId root in roots)
        {
            _uses[root] = Shared;
            _open.Push(root);
        }
        while (_open.TryPop(out NodeId node))
        {
            foreach (Link link in _nodes.LinksOf(node))
            {
                // A chain of nodes with one link each is followed here, without the stack.
                NodeId back = Back(link);
                for (; back.Exists && uses[back] == 0 && rows[back].IsItem; back = Back(rows[back].Link))
                    uses[back] = 1;
                if (!back.Exists)
                    continue;
                if (uses[back] == 0)
                    _open.Push(back);
                uses[back] = Shared;
            }
        }
    }

    private void FindEvents(List<NodeId> roots)
    {
        foreach (NodeId root in roots)
            Visit(root);
        while (_open.TryPop(out NodeId node))
        {
            bool hasOneLink = _nodes[node].IsItem;
            foreach (Link last in _nodes.LinksOf(node))
            {
                // What a straddling cause completes is no event: the winder's completer finds it in the true context.
                if (last.Predecessor == NodeId.InPast)
                {
                    Visit(last.Cause.Node);
                    continue;
                }
                Link first = hasOneLink ? StartOfRun(last) : last;
                DottedId fromDotted = IsRun(first) ? _nodes[first.Cause.Node].AsRun.From : first.Dotted.Previous;
                Cause cause = first != last ? node : IsRun(last) ? _nodes[last.Cause.Node].AsRun.Last : last.Cause;
                Place from = PlaceOf(first.Predecessor);
                _events.Add((PlaceOf(node), from, new SpineEvent(0, fromDotted, last.Dotted, cause, first != last || IsRun(last))));
                Visit(first.Predecessor);
            }
        }
    }

    private void Visit(NodeId node)
    {
        if (!node.Exists || _uses[node] == Visited)
            return;
        _uses[node] = Visited;
        _open.Push(node);
    }

    private bool IsRun(Link link) => link.Cause.IsNode && _nodes[link.Cause.Node].Form == NodeForm.Run;

    /// <summary>Goes back from a link for as long as the origin cannot change, and gives the earliest link that passes input.</summary>
    private Link StartOfRun(Link last)
    {
        Link first = last;
        Bocage.View rows = _nodes.NodeView;
        Table<NodeId, byte> uses = _uses;
        for (NodeId back = last.Predecessor; back.Exists && uses[back] == 1;)
        {
            Link link = rows[back].Link;
            // Whoever spells out a run knows its start by position, so its first step must pass some text.
            if (link.Predecessor != NodeId.InPast)
                first = rows[back].End > (link.Predecessor.Exists ? rows[link.Predecessor].End : _start) ? link : first;
            else if (!_tables.IsLeftRecursiveStart(link.Dotted))
                break;
            back = Back(link);
        }
        return first;
    }

    private Place PlaceOf(NodeId node) => node.Exists ? new Place(_nodes[node].End, _nodes.EmptyStepsBefore(node)) : Split;

    private Place PlaceOf(SetId set) => PlaceOf(_recognizer.Chart.ItemsOf(set)[0].Node);

    private Place[] StationPlaces()
    {
        HashSet<Place> distinct = [Split, new(_recognizer.Position, _nodes.EmptyStepsBefore(_nodes.Next))];
        foreach ((Place to, Place from, _) in _events)
        {
            distinct.Add(to);
            distinct.Add(from);
        }
        for (SetId set = SetId.First; set < _recognizer.Chart.NextSet; set = set.Next)
            distinct.Add(PlaceOf(set));
        Place[] places = [.. distinct];
        Array.Sort(places);
        return places;
    }

    private SpineEvent[] PlaceEvents(Place[] places, Station[] stations)
    {
        _events.Sort((a, b) => a.To.CompareTo(b.To));
        var events = new SpineEvent[_events.Count];
        for (int i = 0; i < events.Length; i++)
        {
            stations[Array.BinarySearch(places, _events[i].To)].Events++;
            events[i] = _events[i].Event with { From = Array.BinarySearch(places, _events[i].From) };
        }
        return events;
    }

    private InteriorItem[] PlaceItems(Place[] places, Station[] stations)
    {
        Chart chart = _recognizer.Chart;
        var items = new List<InteriorItem>();
        var stationOf = new Table<SetId, int>(chart.Sets.Count);
        for (SetId set = SetId.First; set < chart.NextSet; set = set.Next)
        {
            int station = stationOf[set] = Array.BinarySearch(places, PlaceOf(set));
            stations[station].SetStart = chart[set].Start;
            foreach (WaitingItem item in chart.ItemsOf(set))
                Put(station, item.Dotted, item.Origin, item.Node);
        }
        foreach (PendingItem item in _recognizer.Edge)
            Put(stations.Length - 1, item.Dotted, item.Origin, item.Node);
        return [.. items];

        void Put(int station, DottedId dotted, SetId origin, NodeId node)
        {
            if (origin == SetId.Past)
                return;
            items.Add(new InteriorItem(dotted, stationOf[origin], node));
            stations[station].Items++;
        }
    }

    /// <summary>A place between two tokens. Those with the same position have tokens with no text between them.</summary>
    private sealed record Place(long Position, int EmptySteps) : IComparable<Place>
    {
        public int CompareTo(Place? other) =>
            Position != other!.Position ? Position.CompareTo(other.Position) : EmptySteps - other.EmptySteps;
    }
}
