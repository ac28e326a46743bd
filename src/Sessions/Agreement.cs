using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// Finds how far all live parses agree. A live parse is a path through the frontier, from the start of the input to an item at the
/// edge, and the children of the items along it give a sequence of <em>units</em>, each a node or a range of subtrees. Paths that meet
/// in one set, for one symbol, go on alike; so each item is read once, and compared with one shared sequence where its origin left off.
/// <para>
/// For <c>doc ::= a 'x' | b 'y'</c> with <c>a ::= row*</c> and <c>b ::= row row*</c>, after two rows and a part of a third:
/// <code>
/// path through a:  list ::= list . row     units: row 1, row 2
/// path through b:  b ::= row . list        units: row 1       and then  list ::= list . row  from row 2, whose unit is row 2
/// </code>
/// <see cref="Units"/> is rows 1 and 2, and <see cref="Until"/> is the start of the third, although nobody knows yet which alternative
/// it will be. If one path had read the second row as something else, they would agree only on the first.
/// </para>
/// </summary>
/// <param name="recognizer">A parse whose chart holds only its frontier.</param>
/// <param name="graph">Its forest so far.</param>
/// <param name="readUnits">Adds the units of an item, from left to right; or of a prediction, which has no node.</param>
internal sealed class Agreement(Recognizer recognizer, ForestGraph graph, Agreement.UnitReader readUnits)
{
    private readonly Chart _chart = recognizer.Chart;
    private readonly Table<DottedId, DottedRule> _dotted = recognizer.Grammar.Tables.Dotted;

    // How many units lie before a set, on the paths on which a symbol begins there.
    private readonly Dictionary<(SetId Set, SymbolId Symbol), int> _unitsBefore =
        new() { [(SetId.Past, recognizer.Grammar.Tables.Top)] = 0 };

    private readonly List<Child> _read = [];
    private int _fewestUnits = int.MaxValue;

    public delegate void UnitReader(DottedId dotted, SetId origin, NodeId? node, List<Child> units);

    /// <summary>Whether a unit waits for the token after it, so that the skipped text between is known.</summary>
    public bool HoldsLastUnit { get; init; }

    /// <summary>Whether the bound may lie within a unit, so that the agreement must end before that.</summary>
    public bool EndsBetweenUnits { get; init; }

    /// <summary>The position up to which they agree.</summary>
    public long Until { get; private set; }

    /// <summary>How many units every live parse begins with, whatever their positions.</summary>
    public int CommonUnits { get; private set; } = int.MaxValue;

    /// <summary>The units on which they agree, in order.</summary>
    public List<Child> Units { get; } = [];

    /// <summary>The live items: the waiting ones, then those at the edge.</summary>
    public List<ItemRead> Items { get; } = [];

    public int ChildrenRead => _read.Count;

    /// <summary>
    /// Whether a unit lies before <see cref="Until"/>. An empty one right there does not, since others may yet precede it.
    /// </summary>
    public bool Covers(Child unit) => unit.Start < Until && unit.End <= Until;

    /// <summary>The children of an item that lie before <see cref="Until"/>.</summary>
    public ReadOnlySpan<Child> SettledOf(int item)
    {
        ReadOnlySpan<Child> children = ChildrenOf(item);
        int settled = 0;
        while (settled < children.Length && (children[settled].Form == ChildForm.Evaluated || Covers(children[settled])))
            settled++;
        return children[..settled];
    }

    /// <summary>The other children of an item that begins before <see cref="Until"/>.</summary>
    public ReadOnlySpan<Child> UnsettledOf(int item) => ChildrenOf(item)[SettledOf(item).Length..];

    /// <param name="bound">Agreement beyond this position is of no use.</param>
    /// <param name="predictions">The live predictions, by falling set.</param>
    public void Find(long bound, List<LivePrediction> predictions)
    {
        Until = bound;
        List<LivePrediction> unfollowed = [.. predictions];
        for (SetId set = SetId.First; set < _chart.NextSet; set = set.Next)
        {
            foreach (WaitingItem item in _chart.ItemsOf(set))
                Arrive((set, item.Symbol), Follow(item.Dotted, item.Origin, item.Node));
            FollowPredictions(set, unfollowed);
        }
        foreach (PendingItem item in recognizer.Edge)
            End(Follow(item.Dotted, item.Origin, item.Node));

        DisagreeAt(_fewestUnits);
        if (HoldsLastUnit && Units.FindIndex(unit => unit.End == recognizer.Position) is >= 0 and int last)
            DisagreeAt(last);
        if (Units.FindIndex(unit => !Covers(unit)) is not (>= 0 and int first))
            return;
        Until = EndsBetweenUnits ? Math.Min(Until, Units[first].Start) : Until;
        Units.RemoveRange(first, Units.Count - first);
    }

    /// <summary>Draws the point of agreement back, for <see cref="UnsettledOf"/>.</summary>
    public void Limit(long until) => Until = until;

    public ReadOnlySpan<Child> ChildrenOf(int item) => CollectionsMarshal.AsSpan(_read).Slice(Items[item].First, Items[item].Count);

    /// <summary>A predicted rule can be followed once its own symbol has been reached, which may be through another.</summary>
    private void FollowPredictions(SetId set, List<LivePrediction> predictions)
    {
        int first = predictions.Count;
        while (first > 0 && predictions[first - 1].Set == set)
            first--;
        for (int before = -1; before != predictions.Count;)
        {
            before = predictions.Count;
            for (int i = predictions.Count - 1; i >= first; i--)
            {
                DottedId dotted = predictions[i].Dotted;
                if (!_unitsBefore.ContainsKey((set, _dotted[dotted].Lhs)))
                    continue;
                predictions.RemoveAt(i);
                Arrive((set, _dotted[dotted].Next), Follow(dotted, set, node: null));
            }
        }
        CollectionsMarshal.SetCount(predictions, first);
    }

    /// <summary>Gives the number of units after an item, or null where the path is past the point of agreement.</summary>
    private int? Follow(DottedId dotted, SetId origin, NodeId? node)
    {
        int first = _read.Count;
        bool isReached = _unitsBefore.TryGetValue((origin, _dotted[dotted].Lhs), out int index);
        bool isOfUse = isReached && _chart[origin].Start < Until;
        if (isOfUse)
            readUnits(dotted, origin, node, _read);
        else if (isReached)
            End(index);
        if (node is not null)
            Items.Add(new ItemRead(dotted, origin, first, _read.Count - first, index));

        foreach (Child unit in CollectionsMarshal.AsSpan(_read)[first..])
        {
            if (unit.Form == ChildForm.Evaluated)
                continue;
            if (index == Units.Count)
                Units.Add(unit);
            else if (Units[index] != unit && graph.Canonical(Units[index]) != graph.Canonical(unit))
                (Until, CommonUnits) = (Math.Min(Until, Math.Min(unit.Start, Units[index].Start)), Math.Min(CommonUnits, index));
            index++;
        }
        return isOfUse ? index : null;
    }

    private void Arrive((SetId Set, SymbolId Symbol) place, int? units)
    {
        if (units is not { } count || _unitsBefore.TryAdd(place, count) || _unitsBefore[place] == count)
            return;
        DisagreeAt(_unitsBefore[place] = Math.Min(_unitsBefore[place], count));
    }

    private void End(int? units) => _fewestUnits = Math.Min(_fewestUnits, units ?? int.MaxValue);

    /// <summary>Some path lacks the unit at this index, if there is one.</summary>
    private void DisagreeAt(int index)
    {
        CommonUnits = Math.Min(CommonUnits, index);
        if (index < Units.Count)
            Until = Math.Min(Until, Units[index].Start);
    }

    /// <summary>A live item, the place of its children among all that were read, and the index of its first unit.</summary>
    internal readonly record struct ItemRead(DottedId Dotted, SetId Origin, int First, int Count, int FirstUnit);
}
