namespace Strands;

// Taking over a list. Once a long list had been handed back from the stack, each of its items would complete it in the Earley parse.
// So when a hidden list completes and nothing else is alive, the stack takes it over as its first level, and what it adds comes back
// as one more step of that list. A blind parse often has the same list from several origins; they all gain the same rows.
//
// Say that Earley's algorithm has completed the list 1,2 and sees a comma. Level 0 is a floor: a state whose only move is over the
// list. Level 1 is the list, with no rows. If the stack reduces ,3,4 into it, they come back as one use of list ::= list ',' value,
// in which the step over the comma has all four rows as its cause, and the step over the value has none.
internal sealed partial class Recognizer
{
    private const int MaxListOrigins = 4;

    // The completions of the list that the stack has taken over, if it has; and all the items that they advance.
    private readonly List<Completion> _listCompletions = [];
    private FlatList<PendingItem> _afterLists = new();

    // Each list rests apart, but for collisions: short runs within one item of a list say nothing about the list itself.
    private readonly Backoff[] _takeovers = new Backoff[32];

    private ref Backoff TakeoversOf(SymbolId list) => ref _takeovers[list.Index & (_takeovers.Length - 1)];

    private bool IsList(SymbolId symbol) => !_grammar.Automaton.ListRules[symbol].IsNone;

    /// <summary>For a completion of a list that is all that is alive. If the next token goes on with it, reads that.</summary>
    private bool TryTakeOverList(Completion done)
    {
        if (!TakeoversOf(done.Symbol).IsDue(Tokens))
            return false;
        _listCompletions.Clear();
        _listCompletions.Add(done);
        FindItemsAfterLists();
        return TryTakeOver();
    }

    /// <summary>For a set that has just been built, with this many live items: the same, if they all follow one list.</summary>
    private bool TryTakeOverLists(int liveItems)
    {
        _listCompletions.Clear();
        foreach (Completion done in _completions.Span)
        {
            if (!IsList(done.Symbol))
                continue;

            // Inner lists complete first, and have ended.
            if (_listCompletions.Count > 0 && _listCompletions[0].Symbol != done.Symbol)
                _listCompletions.Clear();
            _listCompletions.Add(done);
        }
        if (_listCompletions.Count is 0 or > MaxListOrigins || !TakeoversOf(_listCompletions[0].Symbol).IsDue(Tokens))
            return false;
        FindItemsAfterLists();
        Span<PendingItem> items = _afterLists.Span;
        if (items.Length > MaxEdgeForStack)
            return GiveUpList();
        for (int i = 0; i < items.Length; i++)
        {
            liveItems -= _lookahead.Actions[items[i].Dotted] is ItemAction.Scan or ItemAction.Wait ? 1 : 0;

            // Two origins that lead to one item make an ambiguous node, which only the Earley parse can.
            foreach (PendingItem earlier in _dotted[items[i].Dotted].IsComplete ? [] : items[..i])
            {
                if (earlier.Dotted == items[i].Dotted && earlier.Origin == items[i].Origin)
                    return GiveUpList();
            }
        }
        return liveItems == 0 ? TryTakeOver() : GiveUpList();
    }

    private bool GiveUpList()
    {
        TakeoversOf(_listCompletions[0].Symbol).Note(0, Tokens);
        return false;
    }

    private bool TryTakeOver()
    {
        LrAutomaton automaton = _grammar.Automaton;
        int after = Position < _stackZero ? LrAutomaton.NoState : StateOf(_afterLists.Span);
        int floor = after == LrAutomaton.NoState ? after : automaton.FloorOf(_listCompletions[0].Symbol, after);
        if (floor == LrAutomaton.NoState || automaton.ChoicesOf(after, _token.Column).AsSimpleMove() is not { IsShift: true } shift)
            return GiveUpList();
        LrStack stack = EnterStack(floor);
        stack.PushList(after, end: (uint)(Position - _stackZero));
        stack.Shift(shift.State, _token);
        return true;
    }

    /// <summary>Finds every item that the completions of the list advance, whatever comes next.</summary>
    private void FindItemsAfterLists()
    {
        _afterLists.Count = 0;
        foreach ((SymbolId list, _, SetId origin, NodeId node) in _listCompletions)
        {
            foreach (DottedId dotted in origin == SetId.Past ? _waitingInPast[list] : [])
                _afterLists.Add(new PendingItem(dotted.Advanced, SetId.Past, NodeId.InPast, node), Budget);
            foreach (WaitingItem item in Chart.Candidates(Chart[origin], list))
            {
                if (item.Symbol == list)
                    _afterLists.Add(new PendingItem(item.Dotted.Advanced, item.Origin, item.Node, node), Budget);
            }
            foreach (RuleStart rule in _grammar.Tables.Starts[list])
            {
                if (Chart.Predicts(origin, rule.Lhs))
                    _afterLists.Add(new PendingItem(rule.Dotted, origin, NodeId.None, node), Budget);
            }
        }
    }

    /// <summary>Hands back the first level: the edge becomes what follows the list. Gives the position at which that ends.</summary>
    private long HandBackLists()
    {
        Span<TreeRow> rows = _stack!.RowsOf(1);
        long end = rows.IsEmpty ? _stackStart : _stackZero + rows[^1].End;
        if (!rows.IsEmpty && Bocage is { } bocage)
        {
            Cause gained = CauseOf(rows);
            if (end == _stackStart)
                bocage.NoteEmptyStep();
            for (int i = 0; i < _listCompletions.Count; i++)
                _listCompletions[i] = _listCompletions[i] with { Node = Extend(_listCompletions[i], gained, end, bocage) };
        }
        FindItemsAfterLists();
        (_edge, _afterLists) = (_afterLists, _edge);
        return end;
    }

    /// <summary>Gives a list a node with the rows that it has gained, as in the example above.</summary>
    private NodeId Extend(Completion list, Cause gained, long end, Bocage bocage)
    {
        long start = Chart[list.Origin].Start;
        DottedId dotted = _grammar.Automaton.ListRules[list.Symbol];
        NodeId before = list.Origin == SetId.Past ? NodeId.InPast : NodeId.None;
        NodeId node = bocage.Add(new Link(dotted, before, list.Node), start, _stackStart);
        while (!_dotted[dotted].IsComplete)
        {
            Cause cause = _dotted[dotted].Dot == 1 ? gained : bocage.AddSubtrees([], end, end);
            dotted = dotted.Advanced;
            node = bocage.Add(new Link(dotted, node, cause), start, end);
        }
        return node;
    }
}
