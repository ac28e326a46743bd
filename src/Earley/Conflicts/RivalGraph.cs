using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>A place on some rival stacks: a state, and the links that lead back from it.</summary>
/// <param name="State">Negative for a level of the real stack whose state has not been looked at.</param>
/// <param name="Position">
/// The number of tokens from the conflict; the depth of a real level, negated; and for an Earley set, less still.
/// </param>
/// <param name="FirstLink">The latest of its links, or none.</param>
/// <param name="Ways">A bit for each way out of the conflict that some stack through it has taken.</param>
internal record struct RivalNode(int State, int Position, int FirstLink, ulong Ways)
{
    /// <summary>For a node whose past is in the Earley parse: its set, or <see cref="SetId.None"/> for the edge.</summary>
    public SetId? Set { get; init; }
}

/// <summary>What a <see cref="RivalLink"/> passes.</summary>
internal enum RivalForm : byte
{
    /// <summary>A token, or a level of the real stack.</summary>
    Text,

    /// <summary>A rule that a rival has reduced.</summary>
    Rule,

    /// <summary>A rule with several derivations, of which none is known to be first.</summary>
    Undecided,

    /// <summary>A list in the Earley parse.</summary>
    EarleyList,

    /// <summary>All that an item of the Earley parse has before its dot.</summary>
    EarleyItem,
}

/// <summary>A symbol on some rival stacks, which began at the node <paramref name="Parent"/>.</summary>
internal record struct RivalLink(RivalForm Form, int Parent, int Next, int End, ulong Ways)
{
    /// <summary>For a rule, its derivation.</summary>
    public RivalItem Item { get; set; }
}

/// <summary>One way in which a dotted rule has come about: its origin, and the links of its children from right to left.</summary>
internal readonly record struct RivalItem(DottedId Dotted, int Origin, int FirstChild, int ChildCount, ulong Ways)
{
    /// <summary>If unit rules have completed on top of it, the number of the <see cref="LrChoices"/> that has them; else 0.</summary>
    public int Choices { get; init; }
}

/// <summary>
/// The graph-structured stack of Tomita's GLR parser, for the rivals of one conflict. It grows on top of the real stack, whose levels and
/// the Earley sets beneath them become nodes only when a rival reaches them. It has no rows.
/// </summary>
internal sealed class RivalGraph(RuleTables tables, EarleyParse parse, LrStack stack, ListTakeover lists, DecisionCache cache)
{
    public const int None = -1;

    // Following a rule back recurses over its symbols.
    private const int MaxRuleLength = 128;

    private readonly Table<DottedId, DottedRule> _dotted = tables.Dotted;
    private readonly List<int> _levels = [];
    private readonly Dictionary<int, int> _sets = [];
    private readonly Dictionary<long, int> _earleyItems = [];
    private readonly List<int> _kernel = [];
    private readonly int[] _path = new int[MaxRuleLength + 1];
    private FlatList<RivalNode> _nodes = new();
    private FlatList<RivalLink> _links = new();
    private FlatList<int> _children = new();

    /// <summary>The work done since it was cleared.</summary>
    public int Steps { get; set; }

    /// <summary>The work at which it gives up.</summary>
    public int MaxSteps { get; set; }

    /// <summary>Whether some rival could not be followed, so that the graph lacks it.</summary>
    public bool HasFailed { get; set; }

    public ref RivalNode Node(int node) => ref _nodes[node];

    public ref RivalLink Link(int link) => ref _links[link];

    public ReadOnlySpan<int> ChildrenOf(in RivalItem item) => _children.Slice(item.FirstChild, item.ChildCount);

    /// <summary>For a complete item, the unit rules on top of it.</summary>
    public ReadOnlySpan<DottedId> UnitRulesOf(in RivalItem item) =>
        item.Choices == 0 ? [] : stack.Automaton.ChoicesAt(item.Choices).Only!.UnitRules;

    /// <summary>Begins anew, and gives the node for the top of the real stack.</summary>
    public int Clear()
    {
        _nodes.Count = _links.Count = _children.Count = Steps = 0;
        HasFailed = false;
        _levels.Clear();
        _sets.Clear();
        _earleyItems.Clear();
        int top = LevelNode(0);
        _nodes[top].State = stack.State;
        return top;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(in RivalNode node)
    {
        _nodes.Add(node, Budget.Unlimited);
        return _nodes.Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(in RivalLink link)
    {
        _links.Add(link, Budget.Unlimited);
        return _links.Count - 1;
    }

    /// <summary>Adds every way in which a dotted rule of a node's state has come about. Each origin has its state.</summary>
    public void FindItems(int node, DottedId dotted, List<RivalItem> items)
    {
        if (_dotted[dotted].Dot <= MaxRuleLength)
            Follow(node, dotted, length: 0, ways: 0, items);
        else
            HasFailed = true;
    }

    private void Follow(int node, DottedId dotted, int length, ulong ways, List<RivalItem> items)
    {
        for (int dot = _dotted[dotted].Dot; length < dot; length++)
        {
            if (HasFailed |= ++Steps > MaxSteps)
                return;
            int link = _nodes[node].FirstLink != None ? _nodes[node].FirstLink : LinkBeneath(node);
            if (link == None)
            {
                FollowIntoEarley(node, dotted, length, ways, items);
                return;
            }
            for (; _links[link].Next != None; link = _links[link].Next)
            {
                _path[length] = link;
                Follow(_links[link].Parent, dotted, length + 1, ways | _links[link].Ways, items);
            }
            _path[length] = link;
            ways |= _links[link].Ways;
            node = _links[link].Parent;
        }
        Arrive(node, dotted, length, ways, items);
    }

    private void Arrive(int origin, DottedId dotted, int length, ulong ways, List<RivalItem> items)
    {
        if (_nodes[origin].State < 0)
            _nodes[origin].State = StateOf(origin);
        items.Add(new RivalItem(dotted, origin, _children.Count, length, ways));
        for (int child = 0; child < length; child++)
            _children.Add(_path[child], Budget.Unlimited);
    }

    /// <summary>Nothing is known of what began before a blind parse, so that has no state.</summary>
    private int StateOf(int node)
    {
        if (_nodes[node].Position is int position && -position < _levels.Count)
        {
            cache.Consult(-position);
            return stack.StateOf(stack.ReducedTop + position);
        }
        _kernel.Clear();
        foreach (WaitingItem item in parse.Chart.ItemsOf(_nodes[node].Set!.Value))
            _kernel.Add(item.Dotted.Index);
        return _kernel.Count == 0 ? LrAutomaton.NoState : stack.Automaton.StateOf(CollectionsMarshal.AsSpan(_kernel));
    }

    private void FollowIntoEarley(int node, DottedId dotted, int length, ulong ways, List<RivalItem> items)
    {
        SetId set = _nodes[node].Set!.Value;
        var wanted = new DottedId(dotted.Index - length);
        HasFailed |= set == SetId.Past;
        foreach (PendingItem item in set == SetId.None ? parse.Edge : [])
            Offer(item.Dotted, item.Origin);
        foreach (WaitingItem item in set == SetId.None ? [] : parse.Chart.Candidates(parse.Chart[set], _dotted[wanted].Next))
            Offer(item.Dotted, item.Origin);

        void Offer(DottedId found, SetId origin)
        {
            if (found != wanted || (HasFailed |= ++Steps > MaxSteps))
                return;
            int parent = SetNode(origin);
            long key = ((long)node << 48) ^ ((long)parent << 32) ^ found.Index;
            HasFailed |= Math.Max(node, parent) > short.MaxValue;
            if (!_earleyItems.TryGetValue(key, out _path[length]))
                _earleyItems[key] = _path[length] = Add(new RivalLink(RivalForm.EarleyItem, parent, None, 0, 0));
            Arrive(parent, dotted, length + 1, ways, items);
        }
    }

    /// <summary>Makes the links of a real level; or gives none for a node whose past is in the Earley parse.</summary>
    private int LinkBeneath(int node)
    {
        int depth = -_nodes[node].Position, level = stack.ReducedTop - depth, link = None;
        if (level < 0)
            return None;
        if (level > (stack.HasList ? 1 : 0))
            link = Add(new RivalLink(RivalForm.Text, LevelNode(depth + 1), None, -depth, 0));
        else
            cache.Consult(depth + 1);
        foreach (Completion list in level == 1 && stack.HasList ? lists.Lists : [])
            link = Add(new RivalLink(RivalForm.EarleyList, SetNode(list.Origin), link, -depth, 0));
        return _nodes[node].FirstLink = link;
    }

    private int LevelNode(int depth)
    {
        if (depth == _levels.Count)
            _levels.Add(Add(new RivalNode(None, -depth, None, 0) { Set = depth == stack.ReducedTop ? SetId.None : null }));
        return _levels[depth];
    }

    private int SetNode(SetId set) => _sets.TryGetValue(set.Index, out int node)
        ? node
        : _sets[set.Index] = Add(new RivalNode(None, set.Index - parse.Chart.NextSet.Index - stack.ReducedTop, None, 0) { Set = set });
}
