namespace Strands;

/// <summary>Reports rules that match no input, and rules that derive themselves over the same span.</summary>
internal static class DerivationChecks
{
    private const int MaxCycleShown = 8;

    public static void Run(RuleDefinition[] rules, int? start, GrammarProblems problems)
    {
        var graph = new DerivationGraph(rules);
        bool[] productive = graph.FindProductive();
        for (int rule = 0; rule < rules.Length; rule++)
        {
            if (productive[rule] || rules[rule].CopyOf is not null)
                continue;
            string message = $"rule {DisplayText.Quote(rules[rule].Name)} matches no input";
            const string Help = "each alternative needs a rule that never ends: add one that stops the recursion";
            if (rule == start)
                problems.Error($"the start {message}", rules[rule].Place, Help);
            else
                problems.Warn(message, rules[rule].Place, Help);
        }
        if (graph.FindEdgesToCycles(productive) is { Count: > 0 } edges)
            WarnOfCycles(rules, graph.Count, edges, problems);
    }

    /// <summary>One warning for each set of rules that derive each other, at the first of them.</summary>
    private static void WarnOfCycles(RuleDefinition[] rules, int nodes, List<(int From, int To)> edges, GrammarProblems problems)
    {
        int[] components = Graphs.StrongComponents(nodes, edges);
        var successors = new List<int>?[nodes];
        foreach ((int from, int to) in edges)
        {
            if (components[from] == components[to])
                (successors[from] ??= []).Add(to);
        }

        bool[] reported = new bool[nodes];
        for (int rule = 0; rule < rules.Length; rule++)
        {
            if (successors[rule] is null || rules[rule].CopyOf is not null || reported[components[rule]])
                continue;
            reported[components[rule]] = true;
            List<string> cycle = [.. ShortestCycle(rule, successors).Where(node => node < rules.Length).Select(node => rules[node].Name)];
            IEnumerable<string> shown = cycle.Count > MaxCycleShown ? [.. cycle[..MaxCycleShown], "..."] : cycle;
            problems.Warn(
                $"rule {DisplayText.Quote(cycle[0])} derives itself over the same span: {string.Join(" -> ", shown)} -> {cycle[0]}",
                rules[rule].Place,
                "trees that go round the cycle are left out");
        }
    }

    /// <summary>The nodes of a shortest cycle through <paramref name="first"/>, from it on, by a breadth-first search.</summary>
    private static Stack<int> ShortestCycle(int first, List<int>?[] successors)
    {
        var predecessors = new Dictionary<int, int>();
        var queue = new Queue<int>([first]);
        while (!predecessors.ContainsKey(first))
        {
            int node = queue.Dequeue();
            foreach (int successor in successors[node]!)
            {
                if (predecessors.TryAdd(successor, node))
                    queue.Enqueue(successor);
            }
        }

        var cycle = new Stack<int>();
        for (int node = predecessors[first]; node != first; node = predecessors[node])
            cycle.Push(node);
        cycle.Push(first);
        return cycle;
    }
}
