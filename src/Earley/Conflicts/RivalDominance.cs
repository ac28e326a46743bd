using System.Numerics;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// Decides a conflict whose rivals may never meet. In <c>file : batch* ; batch : statement+ ;</c> a second statement can go on with the
/// batch or begin another, and both stacks then read the rest of the file alike. The first tree has the former, whatever follows.
/// <para>
/// A <em>path</em> is a chain of items from the last token out to the root, as on the call stack of a top-down parser. One path
/// <em>beats</em> another if it has the same symbols still to come, and its marks come first. A way wins if every path of the other ways
/// is beaten. Left recursion makes a claim rest on itself, so one that is being proved is taken to hold. It may fail to prove what is
/// true, and never proves what is false.
/// </para>
/// </summary>
internal sealed class RivalDominance(RuleTables tables, LrStack stack, RivalGraph graph, RivalOrder order)
{
    private const int MaxSteps = 1 << 14;

    // It recurses over the items of a path.
    private const int MaxPath = 96;

    private readonly Dictionary<Place, Callers> _callers = [];
    private readonly Dictionary<Claim, Standing> _claims = [];
    private readonly List<Claim> _proved = [];
    private readonly List<RivalItem> _winning = [];
    private readonly List<RivalItem> _losing = [];
    private ulong _way;
    private int _assumptions;
    private int _climbs;

    // How many items of the two paths, from the inside out, the comparisons for the current claim did not need.
    private (int Winning, int Losing) _unread;

    /// <summary>Gives the bit of a way that beats all others, or 0.</summary>
    public ulong FindWinner(RivalSearch search, SymbolId token)
    {
        List<(Place Place, ulong Ways)> shifts = [];
        foreach (int head in search.Heads)
        {
            for (int link = graph.Node(head).FirstLink; link != RivalGraph.None; link = graph.Link(link).Next)
                shifts.Add((new Place(graph.Link(link).Parent, token), graph.Link(link).Ways));
        }
        _callers.Clear();
        _climbs = 0;
        graph.MaxSteps = graph.Steps + MaxSteps;
        ulong winner = 0;
        for (ulong ways = search.UsableWays; ways != 0 && winner == 0; ways &= ways - 1)
        {
            _way = 1UL << BitOperations.TrailingZeroCount(ways);
            _claims.Clear();
            _proved.Clear();
            bool wins = shifts.TrueForAll(loser => shifts.Exists(rival => Beats(new Claim(rival.Place, loser.Place, loser.Ways))));
            winner = wins && !graph.HasFailed ? _way : 0;
        }

        // The search itself lacks nothing.
        graph.HasFailed = false;
        return winner;
    }

    private bool Beats(Claim claim)
    {
        if ((claim.Ways != 0 ? claim.Ways : graph.Node(claim.Loser.Node).Ways) == _way)
            return true;
        if (_claims.TryGetValue(claim, out Standing known))
            return known.IsBeingProved ? Assume(known) : known.Holds;
        if (_losing.Count > MaxPath || (graph.HasFailed |= ++graph.Steps > graph.MaxSteps))
            return false;

        (int Winning, int Losing) outer = _unread, inner = (_winning.Count, _losing.Count);
        (int assumptions, int proved) = (_assumptions, _proved.Count);
        _unread = (int.MaxValue, int.MaxValue);
        _claims[claim] = new Standing(IsBeingProved: true, Holds: false, inner);
        bool holds = Prove(claim);

        // A proof that has looked at the items within the claim may not hold for others there.
        bool holdsAlways = holds && _unread.Winning >= inner.Winning && _unread.Losing >= inner.Losing;

        // What was proved within the claim may have assumed it.
        for (; !holdsAlways && _assumptions > assumptions && _proved.Count > proved; _proved.RemoveAt(_proved.Count - 1))
            _claims.Remove(_proved[^1]);
        if (holdsAlways)
            _proved.Add(claim);
        if (holds == holdsAlways)
            _claims[claim] = new Standing(IsBeingProved: false, holds, inner);
        else
            _claims.Remove(claim);
        _unread = (Math.Min(outer.Winning, _unread.Winning), Math.Min(outer.Losing, _unread.Losing));
        return holds;
    }

    /// <summary>The items since the claim was first met are left recursion. Unless they have marks, they change no comparison.</summary>
    private bool Assume(Standing claim)
    {
        _assumptions++;
        return HaveNoMarks(CollectionsMarshal.AsSpan(_winning)[claim.Inner.Winning..])
            && HaveNoMarks(CollectionsMarshal.AsSpan(_losing)[claim.Inner.Losing..]);
    }

    private bool HaveNoMarks(ReadOnlySpan<RivalItem> items)
    {
        foreach (ref readonly RivalItem item in items)
        {
            if (tables.MarksAt(item.Dotted).Length > 0)
                return false;
        }
        return true;
    }

    private bool Prove(Claim claim)
    {
        if (Climb(claim.Winner, new Goal(claim.Loser, null, 0, ++_climbs)))
            return true;
        if (claim.Winner == claim.Loser && (claim.Ways != 0 || BitOperations.IsPow2(graph.Node(claim.Loser.Node).Ways)))
            return false;
        List<RivalItem> callers = CallersOf(claim.Loser).Items;
        foreach (RivalItem loser in callers)
        {
            _losing.Add(loser);
            ulong ways = claim.Ways | loser.Ways;
            bool isBeaten = ways == _way || BeatsBySameItem(claim.Winner, loser, ways) || (IsTailCall(loser)
                ? Beats(new Claim(claim.Winner, PlaceOf(loser), ways))
                : Climb(claim.Winner, new Goal(default, loser, ways, ++_climbs)));
            _losing.RemoveAt(_losing.Count - 1);
            if (!isBeaten)
                return false;
        }
        return callers.Count > 0;
    }

    /// <summary>Rivals mostly differ far out, and have the same items within that.</summary>
    private bool BeatsBySameItem(Place winner, in RivalItem loser, ulong ways)
    {
        foreach (RivalItem caller in CallersOf(winner).Items)
        {
            if (caller.Dotted != loser.Dotted)
                continue;
            _winning.Add(caller);
            bool wins = Beats(new Claim(PlaceOf(caller), PlaceOf(loser), ways));
            _winning.RemoveAt(_winning.Count - 1);
            return wins;
        }
        return false;
    }

    /// <summary>Goes out from the winner through the items that have nothing more to read, and visits each place once.</summary>
    private bool Climb(Place winner, in Goal goal)
    {
        if (goal.Twin is null && winner == goal.Meeting)
            return ComesFirst();

        // The paths can meet only at or before the conflict.
        if (_winning.Count > MaxPath
            || (goal.Twin is null && graph.Node(goal.Meeting.Node).Position > Math.Min(0, graph.Node(winner.Node).Position)))
            return false;
        Callers callers = CallersOf(winner);
        if (callers.LastClimb == goal.Climb)
            return false;
        callers.LastClimb = goal.Climb;
        foreach (RivalItem caller in callers.Items)
        {
            if (graph.HasFailed |= ++graph.Steps > graph.MaxSteps)
                return false;
            _winning.Add(caller);
            bool wins = IsTailCall(caller) ? Climb(PlaceOf(caller), goal)
                : goal.Twin is { } twin && HaveSameRest(caller.Dotted, twin.Dotted)
                && Beats(new Claim(PlaceOf(caller), PlaceOf(twin), goal.Ways));
            _winning.RemoveAt(_winning.Count - 1);
            if (wins)
                return true;
        }
        return false;
    }

    private bool ComesFirst()
    {
        bool isFirst = order.Compare(CollectionsMarshal.AsSpan(_winning), CollectionsMarshal.AsSpan(_losing)) < 0;
        _unread = isFirst ? (Math.Min(_unread.Winning, order.Unread.Left), Math.Min(_unread.Losing, order.Unread.Right)) : _unread;
        return isFirst;
    }

    private bool IsTailCall(in RivalItem item) => tables.Dotted[item.Dotted.Advanced].IsComplete;

    private Place PlaceOf(in RivalItem item) => new(item.Origin, tables.Dotted[item.Dotted].Lhs);

    private bool HaveSameRest(DottedId a, DottedId b)
    {
        do
            (a, b) = (a.Advanced, b.Advanced);
        while (tables.Dotted[a].Next == tables.Dotted[b].Next && !tables.Dotted[a].IsComplete);
        return tables.Dotted[a].Next == tables.Dotted[b].Next;
    }

    /// <summary>The items that wait for a symbol at a node, predicted ones too. There are none where that is not known.</summary>
    private Callers CallersOf(Place place)
    {
        if (_callers.TryGetValue(place, out Callers? callers))
            return callers;
        _callers[place] = callers = new();
        if (graph.Node(place.Node).State == LrAutomaton.NoState)
            return callers;
        LrState state = stack.Automaton[stack.Automaton[graph.Node(place.Node).State].Core];
        foreach (int index in state.Kernel)
        {
            if (tables.Dotted[new DottedId(index)].Next == place.Symbol)
                graph.FindItems(place.Node, new DottedId(index), callers.Items);
        }
        foreach (RuleStart start in tables.Starts[place.Symbol])
        {
            if (state.Predicts(start.Dotted.Previous, tables))
                callers.Items.Add(new RivalItem(start.Dotted.Previous, place.Node, 0, 0, 0));
        }
        return callers;
    }

    /// <summary>A symbol that is in progress from a node.</summary>
    private readonly record struct Place(int Node, SymbolId Symbol);

    /// <summary>That each path through the loser is beaten by one through the winner. It has the loser's way, once that is known.</summary>
    private readonly record struct Claim(Place Winner, Place Loser, ulong Ways);

    private readonly record struct Standing(bool IsBeingProved, bool Holds, (int Winning, int Losing) Inner);

    /// <summary>What a climb looks for: an item with the same rest as the loser's, or else the place where the two paths meet.</summary>
    private readonly record struct Goal(Place Meeting, RivalItem? Twin, ulong Ways, int Climb);

    private sealed class Callers
    {
        public List<RivalItem> Items { get; } = [];

        public int LastClimb { get; set; }
    }
}
