namespace Strands;

/// <summary>
/// The rules as a flat graph, in which a node matches either any one of its parts or all of them in turn. Node <c>n</c> is rule
/// <c>n</c>; the nodes after the rules are alternatives, groups and repetitions. It keeps only what decides whether a node can match,
/// and what can match the same span as it, so one node stands for every token and a repetition is cut off at two items.
/// </summary>
internal sealed class DerivationGraph
{
    private readonly List<int[]> _parts = [];
    private readonly List<bool> _needsAll = [];
    private readonly int _token;
    private readonly int _empty;

    // Nested elements wait here, with the nodes reserved for them, and not on the call stack.
    private readonly Stack<Element> _waiting = [];
    private readonly Stack<int> _waitingNodes = [];

    public DerivationGraph(IReadOnlyList<RuleDefinition> rules)
    {
        for (int rule = 0; rule < rules.Count; rule++)
            Add(needsAll: false, new int[rules[rule].Alternatives.Count]);
        _token = Add(needsAll: false, []);
        _empty = Add(needsAll: true, []);
        for (int rule = 0; rule < rules.Count; rule++)
        {
            for (int alternative = 0; alternative < _parts[rule].Length; alternative++)
                _parts[rule][alternative] = NodeOf(rules[rule].Alternatives[alternative].Elements);
        }
        while (_waiting.TryPop(out Element? element))
            _parts[_waitingNodes.Pop()] = element is GroupElement group ? ChoicesOf(group) : ChoicesOf((RepeatElement)element);
    }

    public int Count => _parts.Count;

    /// <summary>Whether each node matches some input.</summary>
    public bool[] FindProductive() => FindMatching(tokensMatch: true);

    /// <summary>
    /// The edges from a node to each part that can match all of the node's span, the other parts matching nothing.
    /// Those that lead to no cycle are left out, which in most grammars is all of them.
    /// </summary>
    public List<(int From, int To)> FindEdgesToCycles(bool[] productive)
    {
        bool[] nullable = FindMatching(tokensMatch: false);
        var successors = new List<int[]>(Count);
        int[] counts = new int[Count];
        for (int node = 0; node < Count; node++)
        {
            successors.Add(productive[node] ? SameSpanParts(node, nullable) : []);
            counts[node] = successors[node].Length;
        }

        bool[] isDeadEnd = Solve(successors, counts);
        var edges = new List<(int From, int To)>();
        for (int node = 0; node < Count; node++)
        {
            foreach (int successor in successors[node])
            {
                if (!isDeadEnd[successor])
                    edges.Add((node, successor));
            }
        }
        return edges;
    }

    private int[] SameSpanParts(int node, bool[] nullable)
    {
        if (!_needsAll[node] || nullable[node])
            return _parts[node];
        int[] solid = Array.FindAll(_parts[node], part => !nullable[part]);
        return solid.Length == 1 ? solid : [];
    }

    private bool[] FindMatching(bool tokensMatch)
    {
        int[] needed = new int[Count];
        for (int node = 0; node < Count; node++)
            needed[node] = _needsAll[node] ? _parts[node].Length : 1;
        needed[_token] = tokensMatch ? 0 : 1;
        return Solve(_parts, needed);
    }

    /// <summary>The least set that holds each node of which it holds the needed number of parts. Counting down takes linear time.</summary>
    private static bool[] Solve(List<int[]> parts, int[] needed)
    {
        // The uses of each node, as linked lists in arrays. Use 0 ends a list.
        int[] firstUse = new int[parts.Count];
        List<int> nextUse = [0], userOf = [0];
        var found = new Stack<int>();
        for (int node = 0; node < parts.Count; node++)
        {
            if (needed[node] == 0)
                found.Push(node);
            foreach (int part in parts[node])
            {
                nextUse.Add(firstUse[part]);
                firstUse[part] = userOf.Count;
                userOf.Add(node);
            }
        }

        bool[] holds = new bool[parts.Count];
        while (found.TryPop(out int node))
        {
            holds[node] = true;
            for (int use = firstUse[node]; use != 0; use = nextUse[use])
            {
                if (--needed[userOf[use]] == 0)
                    found.Push(userOf[use]);
            }
        }
        return holds;
    }

    private int[] ChoicesOf(GroupElement group)
    {
        // Only prose is a choice among nothing. It has a check of its own, and here passes for a token.
        if (group.Alternatives.Count == 0)
            return [_token];
        int[] choices = new int[group.Alternatives.Count];
        for (int i = 0; i < choices.Length; i++)
            choices[i] = NodeOf(group.Alternatives[i]);
        return choices;
    }

    private int[] ChoicesOf(RepeatElement repeat)
    {
        int one = NodeOf(repeat.Item);
        int two = Add(needsAll: true, repeat.Separator is null ? [one, one] : [one, NodeOf(repeat.Separator), one]);
        return repeat.Min switch
        {
            0 => [_empty, one, two],
            1 => [one, two],
            _ => [two],
        };
    }

    private int NodeOf(IReadOnlyList<Element> sequence)
    {
        if (sequence.Count == 0)
            return _empty;
        int[] parts = new int[sequence.Count];
        for (int i = 0; i < parts.Length; i++)
            parts[i] = NodeOf(sequence[i]);
        return parts.Length == 1 ? parts[0] : Add(needsAll: true, parts);
    }

    private int NodeOf(Element element)
    {
        if (element is RuleElement rule)
            return rule.Rule;
        if (element is TokenElement)
            return _token;
        if (element is TestElement)
            return _empty;
        _waiting.Push(element);
        _waitingNodes.Push(Count);
        return Add(needsAll: false, []);
    }

    private int Add(bool needsAll, int[] parts)
    {
        _needsAll.Add(needsAll);
        _parts.Add(parts);
        return Count - 1;
    }
}
