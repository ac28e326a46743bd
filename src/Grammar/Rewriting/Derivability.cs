namespace Strands;

/// <summary>Finds the symbols that have a property which a rule passes to its left side once all of its right side has it.</summary>
internal static class Derivability
{
    /// <summary>Takes linear time. A rule that needs a negative symbol never applies.</summary>
    public static bool[] Closure(int symbolCount, IEnumerable<int> given, IEnumerable<(int Lhs, int[] Needs)> rules)
    {
        bool[] holds = new bool[symbolCount];
        var found = new List<int>(given);
        var waiting = new List<int>?[symbolCount];
        List<int> results = [], missing = [];
        foreach ((int lhs, int[] needs) in rules)
        {
            if (needs.Length == 0)
                found.Add(lhs);
            foreach (int symbol in needs)
            {
                if (symbol >= 0)
                    (waiting[symbol] ??= []).Add(results.Count);
            }
            results.Add(lhs);
            missing.Add(needs.Length);
        }

        for (int next = 0; next < found.Count; next++)
        {
            int symbol = found[next];
            if (holds[symbol])
                continue;
            holds[symbol] = true;
            foreach (int rule in waiting[symbol] ?? [])
            {
                if (--missing[rule] == 0)
                    found.Add(results[rule]);
            }
        }
        return holds;
    }
}
