namespace Strands;

/// <summary>
/// Finds what every live parse agrees on, hands it to a subclass, and frees it.
/// <para>
/// A live parse is a path through the frontier, from the start of the input to an item at the edge. A <em>cut</em> is a set that no
/// live item spans, so that every path goes through it. The children of the items along a path give a sequence of <em>units</em>,
/// such as records. If all paths give the same units up to a cut, those are settled. Every node and all text to the left of the cut
/// is then reachable only through the items up to it, so replacing their nodes frees the lot.
/// </para>
/// </summary>
internal abstract class Settler(TextSession session)
{
    // An attempt that finds this much unsettled is not repeated until as many bytes have come, which keeps the total linear.
    private const int FreeCost = 4096;
    private const int MinRetiredBytes = 1 << 18;

    private readonly List<LivePrediction> _predictions = [];
    private readonly List<TreeRow> _found = [];

    // For each set, how many of the units come before it.
    private readonly List<int> _unitsBefore = [];
    private long _nextAttempt;
    private long _lastTokenEnd;

    // The end of the last token before a cut at the edge. While no token follows it, all the text since is skipped, and can go.
    private long _settledUntil;

    protected TextSession Session { get; } = session;

    protected ForestGraph Graph { get; private set; } = null!;

    protected FactoringWalker Walker { get; private set; } = null!;

    /// <summary>Scratch space for a walker, which fills it from right to left.</summary>
    protected BlockList<TreeRow> Rows { get; } = new(Budget.Unlimited);

    /// <summary>The units that are being handed over.</summary>
    protected List<TreeRow> Units { get; } = [];

    /// <summary>The rows that an attempt has gone through.</summary>
    protected long Cost { get; set; }

    private Recognizer Recognizer => Session.Recognizer;

    /// <summary>The edge counts as the set after the last.</summary>
    private int EdgeSet => Recognizer.Chart.Sets.Count;

    /// <summary>
    /// Fills <see cref="Units"/> with what has been settled since the last time, and gives the cut, for <see cref="Free"/>.
    /// </summary>
    protected int FindSettled()
    {
        Units.Clear();
        if (Recognizer.Position == _settledUntil)
            Session.DiscardTextBefore(Session.Position);
        if (Recognizer.Position == _lastTokenEnd || (Session.Position < _nextAttempt && !Session.HasFailed))
            return Chart.Past;
        _lastTokenEnd = Recognizer.Position;
        _predictions.Clear();
        Recognizer.Settle();
        Recognizer.Collect(_predictions);
        OpenGraph();

        bool[] isCut = FindCuts(LastAllowedCut(_predictions));
        int cut = Chart.Past;
        _unitsBefore.Clear();
        _unitsBefore.Add(0);
        Cost = 0;
        for (int set = 1, last = Array.LastIndexOf(isCut, true); set <= last && ItemsAgree(set); set++)
        {
            if (isCut[set])
                (cut, Cost) = (set, 0);
        }
        Units.RemoveRange(_unitsBefore[cut], Units.Count - _unitsBefore[cut]);
        long unsettled = Cost + Recognizer.Chart.Items.Count;
        _nextAttempt = unsettled < FreeCost ? 0 : Session.Position + unsettled;
        return cut;
    }

    /// <summary>For an accepted input: fills <see cref="Rows"/> with all that is left.</summary>
    protected void FindRest()
    {
        OpenGraph();
        Rows.Clear();
        Session.AppendRoot(Graph, Rows);
    }

    protected void Free(int cut)
    {
        if (cut == Chart.Past)
            return;
        Chart chart = Recognizer.Chart;
        for (int set = 1; set <= Math.Min(cut, EdgeSet - 1); set++)
        {
            foreach (ref WaitingItem item in chart.ItemsOf(set))
                item.Node = Collapse(item.Dotted, item.Node, _unitsBefore[item.Origin]);
        }
        foreach (ref PendingItem item in cut == EdgeSet ? Recognizer.Edge : [])
            item.Predecessor = Collapse(item.Dotted, item.Node, _unitsBefore[item.Origin]);

        if (Recognizer.Bocage!.Bytes >= MinRetiredBytes)
            RetireBocage();
        if (cut == EdgeSet)
            _settledUntil = Recognizer.Position;
        long position = cut == EdgeSet ? Recognizer.Position : chart.Sets[cut].Start;
        while (Session.Owned.TryPeek(out (Bocage Nodes, long End) oldest) && oldest.End <= position)
        {
            Session.Statistics.ForestBytes -= oldest.Nodes.Bytes;
            Session.Owned.Dequeue().Nodes.Release();
        }
        Session.DiscardTextBefore(position);
    }

    /// <summary>The last set that may be a cut; the edge is <c>Sets.Count</c>.</summary>
    protected abstract int LastAllowedCut(List<LivePrediction> predictions);

    /// <summary>Adds the units among <see cref="Rows"/> to a list, from left to right.</summary>
    protected abstract void TakeUnits(List<TreeRow> units);

    /// <summary>Gives the node that stands for an item's settled children, whose first unit has the given index.</summary>
    protected abstract int Collapse(int dotted, int node, int firstUnit);

    /// <summary>Fills <see cref="Rows"/> with an item's children.</summary>
    protected void FindChildren(int node)
    {
        Rows.Clear();
        if (node >= 0)
            Walker.Append(new Vertex(0, node), Rows);
        Cost += Rows.Count;
    }

    private void OpenGraph()
    {
        Graph?.Release();
        Graph = Session.NewGraph();
        Walker = new FactoringWalker(Graph);
    }

    private bool[] FindCuts(int last)
    {
        bool[] isCut = new bool[EdgeSet + 1];
        for (int set = EdgeSet, earliestOrigin = EdgeSet; set > Chart.Past; set--)
        {
            isCut[set] = set <= last && earliestOrigin >= set;
            foreach ((int origin, _) in ItemsOf(set))
                earliestOrigin = Math.Min(earliestOrigin, origin);
        }
        return isCut;
    }

    private IEnumerable<(int Origin, int Node)> ItemsOf(int set)
    {
        for (int i = 0; i < (set == EdgeSet ? Recognizer.Edge.Length : Recognizer.Chart.Sets[set].Count); i++)
        {
            yield return set == EdgeSet
                ? (Recognizer.Edge[i].Origin, Recognizer.Edge[i].Node)
                : (Recognizer.Chart.ItemsOf(set)[i].Origin, Recognizer.Chart.ItemsOf(set)[i].Node);
        }
    }

    /// <summary>Whether every path to a set has the same units, and they continue those found so far.</summary>
    private bool ItemsAgree(int set)
    {
        foreach ((int origin, int node) in ItemsOf(set))
        {
            _found.Clear();
            FindChildren(node);
            TakeUnits(_found);
            int index = _unitsBefore[origin];
            foreach (TreeRow unit in _found)
            {
                if (index == Units.Count)
                    Units.Add(unit);
                else if (Graph.Canonical(Units[index]) != Graph.Canonical(unit))
                    return false;
                index++;
            }
            if (_unitsBefore.Count == set)
                _unitsBefore.Add(index);
            else if (_unitsBefore[set] != index)
                return false;
        }
        return true;
    }

    /// <summary>Goes on in a new bocage, so that the old one can be released whole once a cut has passed its end.</summary>
    private void RetireBocage()
    {
        Bocage old = Recognizer.Bocage!, fresh = Recognizer.Bocage = new Bocage(Session.Budget);
        foreach (ref WaitingItem item in Recognizer.Chart.Items.Span)
            item.Node = Carry(item.Node);
        foreach (ref PendingItem item in Recognizer.Edge)
            item.Predecessor = Carry(item.Node);
        Session.Owned.Enqueue((old, Recognizer.Position));
        Session.Statistics.ForestBytes += old.Bytes;

        int Carry(int node) => node < 0 ? node
            : old[node].Dotted == BocageNode.Value ? fresh.AddValue(old.ValueOf(node), old[node].Start, old[node].End)
            : fresh.AddForeign(old, 0, node);
    }
}
