using System.Numerics;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>What is known of a conflict after some tokens.</summary>
internal enum Verdict
{
    /// <summary>Several ways are still alive.</summary>
    Open,

    /// <summary>No way can use the latest token. They are as they were before it.</summary>
    Refused,

    /// <summary>One way is left, or comes first whatever follows.</summary>
    Decided,

    /// <summary>It is for Earley's algorithm.</summary>
    Undecidable,
}

/// <summary>
/// Runs the rivals of a conflict side by side. A <em>way</em> is one run of reductions after which the conflict's token is shifted.
/// The search ends when all live stacks have taken the same way.
/// <para>
/// Two rivals that make the same symbol from the same node have the same future: that is a true ambiguity. If only the first tree is
/// wanted, the <see cref="RivalOrder"/> keeps one of them. Otherwise the forest needs both, which only Earley's algorithm can give.
/// </para>
/// </summary>
internal sealed class RivalSearch(EarleyGrammar grammar, LrStack stack, ListTakeover lists, RivalGraph graph, RivalOrder order)
{
    private const int MaxWays = 64;
    private const int MaxHeads = 128;
    private const int MaxStepsForToken = 1 << 16;

    private readonly int[] _unitRanks = grammar.StackRules.UnitRanks;
    private readonly List<RivalItem> _items = [];
    private readonly List<Reduction[]?> _ways = [];
    private readonly List<Reduction> _way = [];

    // The symbols that end before the token, and have not been gone on from. Each waits until nothing can add to it.
    private readonly List<(long Turn, SymbolId Symbol, int Link)> _agenda = [];
    private List<int> _heads = [];
    private List<int> _nextHeads = [];
    private ulong _possibleWays;
    private int _column;
    private GuardKeeper? _guards;

    /// <summary>The number of tokens that it has read.</summary>
    public int Position { get; private set; }

    /// <summary>The nodes after the last token.</summary>
    public ReadOnlySpan<int> Heads => CollectionsMarshal.AsSpan(_heads);

    /// <summary>A bit for each way that is alive.</summary>
    public ulong LiveWays { get; private set; }

    /// <summary>Those of them that the stack can follow.</summary>
    public ulong UsableWays => LiveWays & _possibleWays;

    public bool HasDroppedTrees { get; private set; }

    public bool HasAskedGuards { get; private set; }

    /// <summary>The latest rule that two rivals have both matched, if any.</summary>
    public DottedId Ambiguity { get; private set; }

    /// <summary>For one bit of <see cref="UsableWays"/>.</summary>
    public Reduction[] WayOf(ulong bit) => _ways[BitOperations.Log2(bit)]!;

    public void Begin()
    {
        _heads.Clear();
        _heads.Add(graph.Clear());
        _ways.Clear();
        _possibleWays = 0;
        Position = 0;
        Ambiguity = DottedId.None;
        HasDroppedTrees = HasAskedGuards = false;
    }

    public Verdict Read(int column, GuardKeeper? guards)
    {
        (_column, _guards) = (column, guards);
        graph.MaxSteps = graph.Steps + MaxStepsForToken;
        _nextHeads.Clear();
        _agenda.Clear();
        foreach (int head in _heads)
            GoOnFrom(head);
        while (_agenda.Count > 0 && !graph.HasFailed)
        {
            (SymbolId symbol, int link) = TakeFromAgenda();
            ref RivalLink made = ref graph.Link(link);
            ref RivalNode origin = ref graph.Node(made.Parent);
            graph.HasFailed |= origin.State == LrAutomaton.NoState;
            if (!graph.HasFailed && stack.Automaton.Goto(origin.State, symbol) is not LrAutomaton.NoState and int state)
                GoOnFrom(graph.Add(new RivalNode(state, Position, link, made.Ways != 0 ? made.Ways : origin.Ways)));
        }
        if (graph.HasFailed)
            return Verdict.Undecidable;
        if (_nextHeads.Count == 0)
            return Verdict.Refused;
        (_heads, _nextHeads) = (_nextHeads, _heads);
        Position++;
        LiveWays = 0;
        foreach (int head in _heads)
            LiveWays |= graph.Node(head).Ways;
        return UsableWays == 0 ? Verdict.Undecidable : BitOperations.IsPow2(LiveWays) ? Verdict.Decided : Verdict.Open;
    }

    private (SymbolId Symbol, int Link) TakeFromAgenda()
    {
        Span<(long Turn, SymbolId Symbol, int Link)> agenda = CollectionsMarshal.AsSpan(_agenda);
        int first = 0;
        for (int index = 1; index < agenda.Length; index++)
            first = agenda[index].Turn < agenda[first].Turn ? index : first;
        (_, SymbolId symbol, int link) = agenda[first];
        agenda[first] = agenda[^1];
        CollectionsMarshal.SetCount(_agenda, agenda.Length - 1);
        graph.Steps += agenda.Length / 4;
        return (symbol, link);
    }

    private void GoOnFrom(int node)
    {
        int state = graph.Node(node).State;
        LrChoices choices = stack.Automaton.ChoicesOf(ref state, _column, _guards);
        if (state != graph.Node(node).State)
        {
            HasAskedGuards = true;
            node = graph.Add(graph.Node(node) with { State = state });
        }
        if (choices.CanShift)
            Shift(node, choices);
        Reduction[] reductions = choices.Reductions;
        if (choices.CanShift && reductions.Length > 0 && stack.KeepsOnlyFirstTree && _guards is null)
        {
            reductions = choices.Unbeaten ??=
                GreedyOptions.Unbeaten(grammar.Tables, stack.Automaton[state], choices, grammar.Columns[_column]);
            HasDroppedTrees |= reductions != choices.Reductions;
        }
        foreach (Reduction reduction in reductions)
        {
            _items.Clear();
            graph.FindItems(node, reduction.Rule, _items);
            foreach (ref RivalItem item in CollectionsMarshal.AsSpan(_items))
                Complete((choices.Only ?? reduction).Symbol, item with { Choices = choices.Number });
        }
    }

    /// <summary>Shorter symbols take their turn first, and of those over one span, the ones that unit rules make the others from.</summary>
    private void Complete(SymbolId symbol, in RivalItem item)
    {
        foreach ((_, SymbolId other, int link) in CollectionsMarshal.AsSpan(_agenda))
        {
            if (other == symbol && graph.Link(link).Parent == item.Origin)
            {
                Merge(link, item);
                return;
            }
        }
        long turn = (-(long)graph.Node(item.Origin).Position << 32) + _unitRanks[symbol.Index];
        _agenda.Add(
            (turn, symbol, graph.Add(new RivalLink(RivalForm.Rule, item.Origin, RivalGraph.None, Position, item.Ways) { Item = item })));
    }

    private void Merge(int link, in RivalItem item)
    {
        Ambiguity = item.Dotted;
        ref RivalLink known = ref graph.Link(link);
        int first = stack.KeepsOnlyFirstTree && known.Form == RivalForm.Rule ? order.Compare(item, known.Item) : 0;
        HasDroppedTrees |= first != 0;
        if (first < 0)
            (known.Item, known.Ways) = (item, item.Ways);
        else if (first == 0)
            (known.Form, known.Ways) = (RivalForm.Undecided, known.Ways | item.Ways);
    }

    private void Shift(int node, LrChoices choices)
    {
        RivalNode from = graph.Node(node);
        ulong way = Position == 0 ? AddWay(node, choices) : 0;

        // Two ways have come together, and stay together for good.
        graph.HasFailed |= from.FirstLink != RivalGraph.None && BitOperations.PopCount(graph.Link(from.FirstLink).Ways) > 1;
        int head = RivalGraph.None;
        foreach (int other in CollectionsMarshal.AsSpan(_nextHeads))
            head = graph.Node(other).State == choices.Shift ? other : head;
        if (head == RivalGraph.None)
            _nextHeads.Add(head = graph.Add(new RivalNode(choices.Shift, Position + 1, RivalGraph.None, 0)));
        graph.HasFailed |= _nextHeads.Count > MaxHeads;
        graph.Steps++;
        int link = graph.Add(new RivalLink(RivalForm.Text, node, graph.Node(head).FirstLink, Position + 1, way));
        graph.Node(head).FirstLink = link;
        graph.Node(head).Ways |= way | from.Ways;
    }

    /// <summary>Gives the bit for the reductions that have led to a node before the conflict's token.</summary>
    private ulong AddWay(int node, LrChoices shift)
    {
        bool isPossible = shift.Kind >= 0;
        _way.Clear();
        int link = graph.Node(node).FirstLink;
        while (link != RivalGraph.None && graph.Link(link).Form is RivalForm.Rule or RivalForm.Undecided)
        {
            RivalLink made = graph.Link(link);
            _way.Add(made.Item.Choices == 0
                ? grammar.StackRules.ReductionOf(made.Item.Dotted)
                : stack.Automaton.ChoicesAt(made.Item.Choices).Only!);
            isPossible &= made.Form == RivalForm.Rule;
            link = graph.ChildrenOf(made.Item)[0];
        }
        _way.Reverse();
        int top = stack.ReducedTop;
        foreach (Reduction reduction in _way)
        {
            top -= reduction.Length - 1;
            isPossible &= reduction.IsPossible && (top > 1 || (top == 1 && (!stack.HasList || reduction.Symbol == lists.Lists[0].Symbol)));
        }

        // A list with several origins has each of its ways once for each of those. All that the stack cannot follow count as one way.
        int index =
            _ways.FindIndex(known => isPossible ? known?.SequenceEqual(_way, ReferenceEqualityComparer.Instance) == true : known is null);
        if (index < 0)
        {
            index = _ways.Count;
            _ways.Add(isPossible ? [.. _way] : null);
        }
        graph.HasFailed |= index >= MaxWays;
        _possibleWays |= isPossible ? 1UL << index : 0;
        return 1UL << index;
    }
}
