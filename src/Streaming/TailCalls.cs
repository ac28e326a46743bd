namespace Strands;

/// <summary>
/// Keeps right recursion from growing the frontier of a stream of records. For <c>file ::= line file | line</c>, each line leaves an
/// item <c>file ::= line . file</c>. Once its line has been handed out, such an item has no children, and can only complete the one
/// before it. So the last but one takes the origin of the first, and those between are dropped.
/// </summary>
internal sealed class TailCalls(Recognizer recognizer)
{
    // Recursion through more rules than this is left as it is.
    private const int MaxRulesInCycle = 8;

    private readonly Chart _chart = recognizer.Chart;
    private readonly RuleTables _tables = recognizer.Grammar.Tables;

    // For each set, how many live items have it as their origin, and whether one of them is a settled tail call.
    private readonly Table<SetId, int> _users = new(recognizer.Chart.Sets.Count);
    private readonly Table<SetId, bool> _isCalledFrom = new(recognizer.Chart.Sets.Count);

    /// <summary>For a chart that holds only its frontier, in which all is settled before a position.</summary>
    public void Shorten(long settledUntil)
    {
        foreach (PendingItem item in recognizer.Edge)
            _users[item.Origin]++;
        foreach (WaitingItem item in _chart.Items.Span)
        {
            _users[item.Origin]++;
            _isCalledFrom[item.Origin] |= IsTailCall(item.Dotted, item.Node);
        }

        // The last call keeps its origin, since a syntax error may name the place where its rule began.
        bool hasChanged = false;
        for (SetId set = SetId.First; set < _chart.NextSet && _chart[set].Start < settledUntil; set = set.Next)
        {
            foreach (ref WaitingItem item in _isCalledFrom[set] ? _chart.ItemsOf(set) : [])
            {
                if (!IsTailCall(item.Dotted, item.Node) || OuterOrigin(item.Origin, _tables.Dotted[item.Dotted].Lhs) is not { } outer)
                    continue;
                item.Origin = outer;
                hasChanged = true;
            }
        }
        if (hasChanged)
            recognizer.Collect();
    }

    private bool IsTailCall(DottedId dotted, NodeId node) => !node.Exists
        && _tables.Dotted[dotted.Advanced].IsComplete && _tables.Shapes[dotted.Advanced] is { Before: null, After: null };

    /// <summary>The origin from which a symbol completes next, if completing it from this one does nothing else.</summary>
    private SetId? OuterOrigin(SetId origin, SymbolId symbol)
    {
        (SetId Set, SymbolId Symbol) place = (origin, symbol);
        for (int step = 0; step < MaxRulesInCycle && _users[place.Set] == 1 && OnlyCaller(place.Set, place.Symbol) is { } caller; step++)
        {
            place = caller;
            if (place.Symbol == symbol)
                return _users[place.Set] == 1 ? place.Set : null;
        }
        return null;
    }

    private (SetId Origin, SymbolId Symbol)? OnlyCaller(SetId set, SymbolId symbol) =>
        _chart.TryFindOnlyCaller(set, symbol, out WaitingItem caller) && IsTailCall(caller.Dotted, caller.Node)
            ? (caller.Origin, _tables.Dotted[caller.Dotted].Lhs)
            : null;
}
