using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// Winds pieces onto the parse in a recognizer. It replays a piece's spine events on the items that began before the split, and lets
/// the ordinary completer follow up in the sets to the left. The recognizer may itself be blind; its spine then grows instead.
/// The cost depends on the piece's edges, and on the length of neither side.
/// <para>
/// Say that the recognizer has read <c>[1</c>, and the piece is <c>,2,3]</c>, with two events: <c>list ::= list . ',' value</c> ran
/// over <c>,2,3</c> to its end, and then <c>array ::= '[' list . ']'</c> passed <c>]</c>. The recognizer has the first of those items,
/// so the list is extended by one node and completes. That advances the true array item, which the second event then finds.
/// </para>
/// </summary>
internal sealed class Winder(Recognizer recognizer)
{
    private readonly NodeIndex _straddling = new(recognizer.Budget);
    private readonly List<(SetId Origin, NodeId Node)> _found = [];
    private readonly List<PendingItem> _edge = [];
    private readonly List<PendingItem> _edgeAtSplit = [];

    // For each station so far, its set in the recognizer's chart, if it has one.
    private readonly List<SetId> _sets = [];

    /// <summary>The nodes that winding has made.</summary>
    public long StraddlingNodes { get; private set; }

    /// <summary>
    /// The recognizer's next token must be the piece's first. If the piece's tokens cannot continue this parse, nothing changes.
    /// </summary>
    /// <param name="piece">The right side.</param>
    /// <param name="offset">Where the piece's zero lies among the recognizer's positions.</param>
    public bool TryWind(Piece piece, long offset)
    {
        recognizer.CloseEdge();
        if (!recognizer.KeepUp() || !piece.Seeds.Fits(recognizer))
            return false;
        long split = recognizer.Position;
        long work = recognizer.Work;
        SetId firstNewSet = recognizer.Chart.NextSet;
        _edgeAtSplit.Clear();
        _edgeAtSplit.AddRange(recognizer.Edge);
        _straddling.Clear();
        _sets.Clear();

        ReadOnlySpan<SpineEvent> events = piece.Events;
        ReadOnlySpan<InteriorItem> items = piece.Items;
        for (int index = 0; index < piece.Stations.Length; index++)
        {
            Station station = piece.Stations[index];
            if (index > 0)
                Replay(piece, offset, split, station, events[..station.Events]);
            _edge.Clear();
            _edge.AddRange(recognizer.Edge);
            if (index < piece.Stations.Length - 1)
                Memoize(index);
            AddInterior(piece, offset, items[..station.Items]);
            _sets.Add(station.SetStart == Station.NoSet ? SetId.None : AddSet(station.SetStart + offset));
            events = events[station.Events..];
            items = items[station.Items..];
        }

        if (_edge.Count == 0)
        {
            recognizer.Chart.Truncate(firstNewSet);
            recognizer.MoveTo(split, CollectionsMarshal.AsSpan(_edgeAtSplit));
            return false;
        }
        recognizer.MoveTo(recognizer.Position, CollectionsMarshal.AsSpan(_edge));
        StraddlingNodes += recognizer.Work - work;
        return true;
    }

    /// <summary>Leaves at the recognizer's edge the medial items that straddle the split and end at the station.</summary>
    private void Replay(Piece piece, long offset, long split, Station station, ReadOnlySpan<SpineEvent> events)
    {
        recognizer.Budget.Check();
        long position = station.Position + offset;
        if (position == recognizer.Position)
            recognizer.Bocage?.NoteEmptyStep();
        _edge.Clear();
        foreach (SpineEvent move in events)
        {
            _found.Clear();
            _straddling.Find(move.From, move.FromDotted, _found);
            if (_found.Count == 0)
                continue;
            Cause cause = move.Cause.IsNode ? Import(piece, offset, move.Cause.Node) : move.Cause;
            if (move.IsRun && recognizer.Bocage is { } bocage)
            {
                long from = move.From == 0 ? split : piece.Stations[move.From].Position + offset;
                cause = bocage.AddShortcut(BocageNode.Run(cause.Node, move.FromDotted, from, position));
            }
            foreach ((SetId origin, NodeId node) in _found)
                _edge.Add(new PendingItem(move.ToDotted, origin, node, cause));
        }
        recognizer.MoveTo(position, CollectionsMarshal.AsSpan(_edge));
        recognizer.CloseEdge();
    }

    private void Memoize(int station)
    {
        foreach (PendingItem item in _edge)
            _straddling.Add(station, item.Dotted, item.Origin, item.Node);
    }

    /// <summary>An interior item is true if the true context predicts it. Those that only false spine items predicted end here.</summary>
    private void AddInterior(Piece piece, long offset, ReadOnlySpan<InteriorItem> items)
    {
        Chart chart = recognizer.Chart;
        foreach (InteriorItem item in items)
        {
            SetId origin = _sets[item.Origin];
            SymbolId lhs = recognizer.Grammar.Tables.Dotted[item.Dotted].Lhs;
            if (origin != SetId.None && chart.Predicts(origin, lhs))
                _edge.Add(PendingItem.WithNode(item.Dotted, origin, Import(piece, offset, item.Node)));
        }
    }

    /// <summary>The new set has no Leo items yet, so chains through it are built from the true items.</summary>
    private SetId AddSet(long start)
    {
        RuleTables tables = recognizer.Grammar.Tables;
        Chart chart = recognizer.Chart;
        int first = chart.Items.Count;
        foreach (PendingItem item in _edge)
        {
            if (tables.Dotted[item.Dotted].Next is var next && !tables.IsToken(next))
                chart.Items.Add(new WaitingItem(next, item.Dotted, item.Origin, item.Node), recognizer.Budget);
        }
        if (chart.Items.Count == first)
            return SetId.None;
        chart.AddSet(first, start, recognizer.Budget);
        return chart.NextSet.Previous;
    }

    private NodeId Import(Piece piece, long offset, NodeId node) =>
        node.Exists ? recognizer.Bocage?.AddForeign(piece.Nodes, offset, node) ?? NodeId.None : node;
}
