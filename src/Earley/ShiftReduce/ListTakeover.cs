using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// Puts a list that Earley's algorithm has begun on the stack. Once a long list has been handed back, each of its items would complete it
/// in the Earley parse. So when a hidden list completes and nothing else is alive, the stack takes it over as its first level, and what it
/// adds comes back as one more step of that list. A blind parse often has the same list from several origins; they all gain the same rows.
/// <para>
/// Say that Earley's algorithm has completed the list <c>1,2</c> and sees a comma. Level 0 is a <em>floor</em>: a state whose only move is
/// over the list. Level 1 is the list, with no rows. If the stack reduces <c>,3,4</c> into it, they come back as one use of
/// <c>list ::= list ',' value</c>, in which the step over the comma has all four rows as its cause, and the step over the value has none.
/// </para>
/// </summary>
internal sealed class ListTakeover(EarleyGrammar grammar, EarleyParse parse)
{
    private const int MaxOrigins = 4;

    private readonly StackRules _rules = grammar.StackRules;
    private readonly Table<DottedId, DottedRule> _dotted = grammar.Tables.Dotted;
    private readonly List<Completion> _lists = [];
    private readonly List<Completion> _asTaken = [];
    private readonly List<PendingItem> _after = [];
    private readonly List<int> _kernel = [];

    // Each list rests apart, but for collisions: short runs within one item of a list say nothing about the list itself.
    private readonly Backoff[] _rests = new Backoff[32];
    private bool _hasRested;
    private bool _takesSets;
    private int _column;
    private long _now;

    /// <summary>The completions of the list that has been taken over.</summary>
    public ReadOnlySpan<Completion> Lists => CollectionsMarshal.AsSpan(_lists);

    /// <summary>Once it has been taken over: the automaton, and its state after the list.</summary>
    public (LrAutomaton Automaton, int State) After { get; private set; }

    private ref Backoff Rest => ref RestOf(_lists[0].Symbol);

    public void Reset()
    {
        if (_hasRested)
            Array.Clear(_rests);
        _hasRested = false;
    }

    /// <summary>Prepares for the Earley parse to read a token, after so many others.</summary>
    public ListTakeover Before(int column, long tokens, bool takesSets)
    {
        (_column, _now, _takesSets) = (column, tokens, takesSets);
        return this;
    }

    /// <summary>Whether the stack is to start from a set with so many items. Under guards, it might then refuse the token.</summary>
    public bool TakesSet(int items) => _takesSets && items <= StackReader.MaxEdge && parse.Guards is null;

    /// <inheritdoc cref="Backoff.Note"/>
    public void Note(long tokensRead, long now)
    {
        Rest.Note(tokensRead, now);
        _hasRested = true;
    }

    /// <summary>For a completion that is all that is alive: takes it over, if it is a list with which the token can go on.</summary>
    public bool TryTakeOver(Completion done)
    {
        if (_rules.ListRuleOf(done.Symbol).IsNone || !RestOf(done.Symbol).IsDue(_now))
            return false;
        _lists.Clear();
        _lists.Add(done);
        FindItemsAfter();
        return CanGoOn();
    }

    /// <summary>For a set that has just been built, with this many live items: the same, if they all follow one list.</summary>
    public bool TryTakeOver(ReadOnlySpan<Completion> completions, int liveItems, Lookahead lookahead)
    {
        _lists.Clear();
        foreach (Completion done in completions)
        {
            if (_rules.ListRuleOf(done.Symbol).IsNone)
                continue;

            // Inner lists complete first, and have ended.
            if (_lists.Count > 0 && _lists[0].Symbol != done.Symbol)
                _lists.Clear();
            _lists.Add(done);
        }
        if (_lists.Count is 0 or > MaxOrigins || !Rest.IsDue(_now) || parse.Guards is not null)
            return false;
        FindItemsAfter();
        Span<PendingItem> items = CollectionsMarshal.AsSpan(_after);
        if (items.Length > StackReader.MaxEdge)
            return GiveUp();
        for (int i = 0; i < items.Length; i++)
        {
            liveItems -= lookahead.Actions[items[i].Dotted] is ItemAction.Scan or ItemAction.Wait ? 1 : 0;

            // Two origins that lead to one item make an ambiguous node, which only the Earley parse can.
            foreach (PendingItem earlier in _dotted[items[i].Dotted].IsComplete ? [] : items[..i])
            {
                if (earlier.Dotted == items[i].Dotted && earlier.Origin == items[i].Origin)
                    return GiveUp();
            }
        }
        return liveItems == 0 ? CanGoOn() : GiveUp();
    }

    /// <summary>Hands the list back, with the rows that it has gained up to a position. The edge becomes what follows the list.</summary>
    public void HandBack(Cause? gained, long end)
    {
        long start = parse.Position;
        _asTaken.Clear();
        _asTaken.AddRange(_lists);
        if (gained is { } rows)
        {
            parse.Pass(end);
            for (int i = 0; i < _lists.Count && parse.Bocage is { } bocage; i++)
                _lists[i] = _lists[i] with { Node = Extend(_lists[i], rows, start, end, bocage) };
        }
        FindItemsAfter();
        parse.MoveTo(end, CollectionsMarshal.AsSpan(_after));
    }

    /// <summary>Undoes <see cref="HandBack"/>, but for the edge.</summary>
    public void TakeAgain()
    {
        _lists.Clear();
        _lists.AddRange(_asTaken);
    }

    private ref Backoff RestOf(SymbolId list) => ref _rests[list.Index & (_rests.Length - 1)];

    private bool GiveUp()
    {
        Note(0, _now);
        return false;
    }

    /// <summary>
    /// The list has been completed for the sake of this token. Only if the token is sure to be read may the stack build on that.
    /// </summary>
    private bool CanGoOn()
    {
        _kernel.Clear();
        _after.ForEach(item => _kernel.Add(item.Dotted.Index));
        if (_kernel.Count is 0 or > StackReader.MaxEdge)
            return GiveUp();
        LrAutomaton automaton = grammar.Automaton(parse.Guards is not null);
        int state = automaton.StateOf(CollectionsMarshal.AsSpan(_kernel));
        After = (automaton, state);

        // One of several lists may end another, which would then complete twice.
        LrChoices choices = automaton.ChoicesOf(ref state, _column, parse.Guards);
        return (choices.CanShift && (_lists.Count == 1 || !choices.IsConflict)) || GiveUp();
    }

    /// <summary>Finds every item that the completions of the list advance, whatever comes next.</summary>
    private void FindItemsAfter()
    {
        Chart chart = parse.Chart;
        _after.Clear();
        foreach ((SymbolId list, _, SetId origin, NodeId node) in _lists)
        {
            foreach (DottedId dotted in origin == SetId.Past ? parse.WaitingInPast[list] : [])
                _after.Add(new PendingItem(dotted.Advanced, SetId.Past, NodeId.InPast, node));
            foreach (WaitingItem item in chart.Candidates(chart[origin], list))
            {
                if (item.Symbol == list)
                    _after.Add(new PendingItem(item.Dotted.Advanced, item.Origin, item.Node, node));
            }
            foreach (RuleStart rule in grammar.Tables.Starts[list])
            {
                if (chart.Predicts(origin, rule.Lhs) && parse.Guards?.AllowsStart(rule.Dotted, chart[origin].Start) != false)
                    _after.Add(new PendingItem(rule.Dotted, origin, NodeId.None, node));
            }
        }
    }

    /// <summary>Gives a list a node with the rows that it has gained, as in the example above.</summary>
    private NodeId Extend(Completion list, Cause gained, long oldEnd, long end, Bocage bocage)
    {
        long start = parse.Chart[list.Origin].Start;
        DottedId dotted = _rules.ListRuleOf(list.Symbol);
        NodeId before = list.Origin == SetId.Past ? NodeId.InPast : NodeId.None;
        NodeId node = bocage.Add(new Link(dotted, before, list.Node), start, oldEnd);
        while (!_dotted[dotted].IsComplete)
        {
            Cause cause = _dotted[dotted].Dot == 1 ? gained : bocage.AddSubtrees([], end, end);
            dotted = dotted.Advanced;
            node = bocage.Add(new Link(dotted, node, cause), start, end);
        }
        return node;
    }
}
