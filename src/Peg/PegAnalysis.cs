namespace Strands.Peg;

/// <summary>Finds a grammar's left recursion, how each expression can begin, and which cannot fail. It takes linear time.</summary>
internal static class PegAnalysis
{
    private const int Never = int.MaxValue;

    public static void Run(PegExpression[] expressions, PegRule[] rules)
    {
        bool[] mayBeEmpty = Propagate(expressions, expression => expression.Form switch
        {
            PegForm.Terminal => Never,
            PegForm.Sequence => expression.Items.Length,
            PegForm.Call or PegForm.Choice or PegForm.OneOrMore => 1,
            _ => 0,
        });

        var leftEdges = new List<(int From, int To)>();
        foreach (PegExpression expression in expressions)
        {
            foreach (PegExpression part in PartsOf(expression))
            {
                leftEdges.Add((expression.Index, part.Index));
                if (expression.Form == PegForm.Sequence && !mayBeEmpty[part.Index])
                    break;
            }
        }
        int[] cycles = Graphs.StrongComponents(expressions.Length, leftEdges);
        FirstSet[] firstOfCycle = FindFirstSets(expressions, leftEdges, cycles);
        HashSet<int> cyclic = [.. leftEdges.Where(edge => cycles[edge.From] == cycles[edge.To]).Select(edge => edge.From)];
        foreach (PegRule rule in rules)
            rule.IsLeftRecursive = cyclic.Contains(rule.Body.Index);

        // Whatever its body, a left-recursive call fails while there is no seed.
        bool[] neverFails = Propagate(expressions, expression => expression.Form switch
        {
            PegForm.Terminal or PegForm.Not => Never,
            PegForm.Call when expression.Rule.IsLeftRecursive => Never,
            PegForm.Sequence => expression.Items.Length,
            PegForm.ZeroOrMore => 0,
            _ => 1,
        });
        foreach (PegExpression expression in expressions)
        {
            expression.Cycle = cycles[expression.Index];
            expression.First = firstOfCycle[expression.Cycle] with { MayBeEmpty = mayBeEmpty[expression.Index] };
            expression.NeverFails = neverFails[expression.Index];
        }
    }

    /// <summary>The expressions that one of them runs directly.</summary>
    public static PegExpression[] PartsOf(PegExpression expression) =>
        expression.Form == PegForm.Call ? [expression.Rule.Body] : expression.Items;

    private static FirstSet[] FindFirstSets(PegExpression[] expressions, List<(int From, int To)> leftEdges, int[] cycles)
    {
        var first = new FirstSet[expressions.Length];
        foreach (PegExpression terminal in expressions.Where(expression => expression.Form == PegForm.Terminal))
            first[cycles[terminal.Index]] = FirstSet.Of(terminal.Characters[0]);

        // No edge leads to a higher number, so each set is whole before another takes it in.
        foreach ((int from, int to) in leftEdges.OrderBy(edge => cycles[edge.From]))
        {
            if (expressions[from].Form is not (PegForm.And or PegForm.Not))
                first[cycles[from]] = first[cycles[from]].Or(first[cycles[to]]);
        }
        return first;
    }

    /// <summary>The least solution for a property that an expression has once enough of its parts have it.</summary>
    private static bool[] Propagate(PegExpression[] expressions, Func<PegExpression, int> partsNeeded)
    {
        int[] missing = Array.ConvertAll(expressions, expression => partsNeeded(expression));
        var users = new List<int>?[expressions.Length];
        foreach (PegExpression expression in expressions)
        {
            foreach (PegExpression part in PartsOf(expression))
                (users[part.Index] ??= []).Add(expression.Index);
        }
        var found = new Stack<int>(Enumerable.Range(0, expressions.Length).Where(index => missing[index] == 0));
        while (found.TryPop(out int part))
        {
            foreach (int user in users[part] ?? [])
            {
                if (--missing[user] == 0)
                    found.Push(user);
            }
        }
        return Array.ConvertAll(missing, count => count <= 0);
    }
}
