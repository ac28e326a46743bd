namespace Strands.Peg;

/// <summary>
/// Warns of rules and alternatives that can never match. That is undecidable in general, so these checks may miss one;
/// what they report is certain.
/// </summary>
internal sealed class PegChecks(PegExpression[] expressions, PegRule[] rules, PegRule start, GrammarProblems problems)
{
    // These keep the time linear in the grammar.
    private const int MaxAlternativesCompared = 256;
    private const int MaxPartsOpened = 64;

    private readonly int[] _calls = new int[rules.Length];
    private readonly HashSet<PegExpression> _reported = [];

    public void Run()
    {
        _calls[start.Index]++;
        foreach (PegExpression call in expressions.Where(expression => expression.Form == PegForm.Call))
            _calls[call.Rule.Index]++;

        var edges = expressions.SelectMany(whole => PegAnalysis.PartsOf(whole).Select(part => (whole.Index, part.Index)));
        bool[] reached = Graphs.Reachable(expressions.Length, edges, start.Body.Index);
        foreach (PegRule rule in rules)
        {
            if (!reached[rule.Body.Index])
                problems.Warn($"{Describe(rule)} cannot be reached from the start, {DisplayText.Quote(start.Name)}", rule.Place);
            else if (rule.IsLeftRecursive)
                CheckBaseCases(rule);
        }
        foreach (PegExpression choice in expressions.Where(expression => expression.Form == PegForm.Choice))
            CheckOrder(choice.Items);
    }

    private static string Describe(PegRule rule) => $"rule {DisplayText.Quote(rule.Name)}";

    /// <summary>Whichever base case gave the seed matches again in the next round, so nothing after the last one is tried.</summary>
    private void CheckBaseCases(PegRule rule)
    {
        PegExpression[] alternatives = rule.Body.Form == PegForm.Choice ? rule.Body.Items : [rule.Body];
        PegExpression[] seeding = Array.FindAll(alternatives, alternative => !NeedsSeed(alternative, rule));
        if (seeding.Length == 0)
        {
            problems.Warn($"{Describe(rule)} can never match", rule.Place, "it always begins with itself: add a base case at its end");
        }
        else if (Array.TrueForAll(seeding, rule.IsBaseCase))
        {
            foreach (PegExpression alternative in alternatives[(Array.IndexOf(alternatives, seeding[^1]) + 1)..])
                Report(alternative, "its base case is tried first, and matches again", "write left-recursive alternatives first");
        }
    }

    /// <summary>Whether every way through an alternative begins with a call of its own rule.</summary>
    private bool NeedsSeed(PegExpression alternative, PegRule rule)
    {
        var ways = new Stack<PegExpression>([alternative]);
        for (int opened = 0; ways.TryPop(out PegExpression? way); opened++)
        {
            // A rule that is called from elsewhere too may have a seed of its own.
            PegExpression[]? beginnings = way.Form switch
            {
                PegForm.Call when way.Rule == rule => [],
                PegForm.Call when _calls[way.Rule.Index] == 1 => [way.Rule.Body],
                PegForm.Choice => way.Items,
                PegForm.Sequence or PegForm.OneOrMore or PegForm.And when way.Items.Length > 0 => [way.Items[0]],
                _ => null,
            };
            if (beginnings is null || opened > MaxPartsOpened)
                return false;
            Array.ForEach(beginnings, ways.Push);
        }
        return true;
    }

    private void CheckOrder(PegExpression[] alternatives)
    {
        List<Step>[] steps = Array.ConvertAll(alternatives, StepsOf);
        int infallible = Array.FindIndex(alternatives, alternative => alternative.NeverFails);
        for (int later = 1; later < alternatives.Length; later++)
        {
            if (infallible >= 0 && infallible < later)
                Report(alternatives[later], $"alternative {infallible + 1} never fails", "move that one to the end");
            for (int earlier = Math.Max(0, later - MaxAlternativesCompared); earlier < later; earlier++)
            {
                if (Covers(steps[earlier], steps[later]))
                    Report(alternatives[later], $"alternative {earlier + 1} matches wherever it would", "write the longer one first");
            }
        }
    }

    /// <summary>Whether the first sequence matches wherever the second does.</summary>
    private static bool Covers(List<Step> earlier, List<Step> later)
    {
        int shared = 0;
        while (shared < earlier.Count && shared < later.Count && earlier[shared].Covers(later[shared]))
            shared++;
        return shared > 0 && earlier.Skip(shared).All(step => step.NeverFails);
    }

    /// <summary>An alternative as a flat sequence, with the first few rules that it calls written out.</summary>
    private static List<Step> StepsOf(PegExpression alternative)
    {
        var steps = new List<Step>();
        var waiting = new Stack<Step>([new Step(alternative)]);
        for (int opened = 0; waiting.TryPop(out Step step); opened++)
        {
            Step[]? parts = step.IsRepeats || opened > MaxPartsOpened ? null : step.Open();
            if (parts is null)
                steps.Add(step);
            foreach (Step part in Enumerable.Reverse(parts ?? []))
                waiting.Push(part);
        }
        return steps;
    }

    private void Report(PegExpression alternative, string cause, string help)
    {
        // The empty alternative of p? has no place, since nobody wrote it.
        if (alternative.Place.Text is not null && _reported.Add(alternative))
            problems.Warn($"this alternative can never match: {cause}", alternative.Place, help);
    }

    /// <summary>One character, an expression, or the repeats that follow the first match in <c>p+</c>.</summary>
    private readonly record struct Step(PegExpression? Expression, CodePointSet? Character = null, bool IsRepeats = false)
    {
        public bool NeverFails => IsRepeats || Expression is { NeverFails: true };

        public Step[]? Open() => Expression switch
        {
            { Form: PegForm.Terminal, Characters: { Length: <= MaxPartsOpened } text } => [.. text.Select(set => new Step(null, set))],
            { Form: PegForm.Sequence, Items.Length: <= MaxPartsOpened } => Array.ConvertAll(Expression.Items, item => new Step(item)),
            { Form: PegForm.OneOrMore } => [new Step(Expression.Items[0]), this with { IsRepeats = true }],
            { Form: PegForm.Call, Rule.IsLeftRecursive: false } => [new Step(Expression.Rule.Body)],
            _ => null,
        };

        /// <summary>Whether it matches the same text wherever the other matches.</summary>
        public bool Covers(Step other) => (Character, other.Character, Expression, other.Expression) switch
        {
            ({ } mine, { } theirs, _, _) => theirs.Ranges is [var only] && only.First == only.Last
                ? mine.Contains(only.First)
                : theirs.Except(mine).IsEmpty,
            (_, _, { Form: PegForm.Call } mine, { Form: PegForm.Call } theirs) => mine.Rule == theirs.Rule && mine.Level == theirs.Level,
            _ => this == other,
        };
    }
}
