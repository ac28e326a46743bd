using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>What the rivals of a conflict came to, after some tokens.</summary>
internal sealed record Decision(Verdict Verdict, Reduction[] Way, bool DropsTrees)
{
    /// <summary>It takes more tokens or levels than are worth remembering, or the caller's predicates. The rivals must be run.</summary>
    public static Decision Search { get; } = new(Verdict.Open, [], false);

    public static Decision Open { get; } = new(Verdict.Open, [], false);

    public static Decision Refused { get; } = new(Verdict.Refused, [], false);

    /// <summary>For a profile, as <see cref="RivalSearch.Ambiguity"/>.</summary>
    public DottedId Ambiguity { get; init; } = DottedId.None;
}

/// <summary>
/// Remembers how conflicts were decided, as the lookahead automata of ANTLR's ALL(*) do. A search depends only on the tokens that it reads
/// and the levels of the stack whose states it consults. So this is a trie, each node of which asks for the next of those, or has a
/// decision. Whatever consulted the Earley parse beneath the stack holds only until the stack is handed back.
/// </summary>
internal sealed class DecisionCache(LrStack stack)
{
    private const int MaxNodes = 1 << 17;
    private const int MaxDepth = 63;
    private const int AnswerBits = 46;
    private const int LevelBits = 14;
    private const int AtStart = 0;

    // The first two nodes are the roots: for all trees, and for only the first.
    private const int Roots = 2;

    // Most nodes have one child, which was made right after its parent: so a walk mostly reads memory in order.
    private Node[] _nodes = new Node[64];
    private int _count = Roots;

    // The edges to all later children, in an open hash table that is at most half full.
    private Edge[] _edges = new Edge[64];
    private int _edgeCount;
    private LrAutomaton? _automaton;
    private uint _stacks = 1;
    private uint _stackNumber = 1;

    // The node that asks for the next token, and a bit for each depth that has been asked for on the way to it.
    private int _node;
    private ulong _asked;

    // While it records: the node and the answer that are to lead to the next node.
    private (int Node, long Answer) _end;

    public bool IsRecording { get; private set; }

    /// <summary>Whether the search has consulted the Earley parse.</summary>
    public bool IsForOneStack { get; private set; }

    /// <param name="isAtStart">Whether it begins at the start of an input, where the Earley parse is the same every time.</param>
    public void NoteNewStack(bool isAtStart)
    {
        if (++_stacks == int.MaxValue)
            (_stacks, _automaton) = (1, null);
        _stackNumber = isAtStart ? AtStart : _stacks;
    }

    /// <summary>Goes to the root, for the conflict at which the stack stands.</summary>
    public void Begin(bool forgets)
    {
        if (forgets || _automaton != stack.Automaton || _count > MaxNodes - (2 * MaxDepth))
            (_nodes, _count, _edges, _edgeCount, _automaton) = (new Node[64], Roots, new Edge[64], 0, stack.Automaton);
        _node = stack.KeepsOnlyFirstTree ? 1 : 0;
        _asked = 1;
        IsRecording = IsForOneStack = false;
    }

    /// <summary>Gives the decision after one more token. If that is not known it gives null, and records what the search does.</summary>
    public Decision? Read(int column)
    {
        Node[] nodes = _nodes;
        ulong asked = _asked;
        int node = _node;
        for (long answer = node < Roots ? stack.State + column : column; ; answer = AnswerAt(nodes[node].Depth))
        {
            int child = nodes[node].FirstAnswer == answer ? nodes[node].FirstChild : Find(KeyOf(node, answer)).Child;
            if (child == 0)
            {
                (_end, _asked, IsRecording) = ((node, answer), asked, true);
                return null;
            }
            if (nodes[node = child].Decision is { } decision)
            {
                if (decision.Verdict == Verdict.Open)
                    (_node, _asked) = (node, asked);
                return decision;
            }
            asked |= 1UL << nodes[node].Depth;
        }
    }

    /// <summary>Notes that the search depends on the level at a depth: on its state, or on what lies there in place of a level.</summary>
    public void Consult(int depth)
    {
        IsForOneStack |= !IsLevel(depth) && _stackNumber != AtStart;
        if (IsRecording && depth > MaxDepth)
            Record(Decision.Search);
        if (!IsRecording || (_asked & (1UL << depth)) != 0)
            return;
        _asked |= 1UL << depth;
        _end = (Add(depth, null), AnswerAt(depth));
    }

    /// <summary>Ends the record of one token. The next one is looked up by <see cref="Read"/> again.</summary>
    public void Record(Decision decision)
    {
        if (!IsRecording)
            return;
        _node = Add(0, decision);
        IsRecording = false;
    }

    private bool IsLevel(int depth) => stack.ReducedTop - depth >= (stack.HasList ? 1 : 0);

    private static long KeyOf(int node, long answer) => ((long)node << AnswerBits) | answer;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long AnswerAt(int depth) => IsLevel(depth)
        ? stack.StateOf(stack.ReducedTop - depth)
        : (1L << (AnswerBits - 1)) | ((long)_stackNumber << LevelBits) | (uint)stack.ReducedTop;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Edge Find(long key)
    {
        Edge[] edges = _edges;
        for (int index = (int)((ulong)key * 0x9E3779B97F4A7C15 >> 40); ; index++)
        {
            ref Edge edge = ref edges[index & (edges.Length - 1)];
            if (edge.Key == key || edge.Child == 0)
                return ref edge;
        }
    }

    private int Add(int depth, Decision? decision)
    {
        if (_count == _nodes.Length)
            Array.Resize(ref _nodes, 2 * _count);
        _nodes[_count] = new Node(FirstAnswer: -1, FirstChild: 0, depth, decision);
        ref Node parent = ref _nodes[_end.Node];
        if (parent.FirstChild == 0)
            (parent.FirstAnswer, parent.FirstChild) = (_end.Answer, _count);
        else
            AddEdge(new Edge(KeyOf(_end.Node, _end.Answer), _count));
        return _count++;
    }

    private void AddEdge(Edge edge)
    {
        if (2 * ++_edgeCount >= _edges.Length)
        {
            Edge[] old = _edges;
            _edges = new Edge[2 * old.Length];
            foreach (Edge each in old.Where(each => each.Child != 0))
                Find(each.Key) = each;
        }
        Find(edge.Key) = edge;
    }

    /// <summary>
    /// It has a decision; or else it asks for the level at a depth. After <see cref="Verdict.Open"/> it asks for a token.
    /// </summary>
    private record struct Node(long FirstAnswer, int FirstChild, int Depth, Decision? Decision);

    private readonly record struct Edge(long Key, int Child);
}
