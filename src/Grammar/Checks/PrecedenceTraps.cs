namespace Strands;

/// <summary>Finds levels of precedence that do less than they seem to. The grammar is sound, so only a check reports them.</summary>
internal static class PrecedenceTraps
{
    public static IEnumerable<Diagnostic> Find(GrammarModel model)
    {
        var problems = new GrammarProblems();
        for (int rule = 0; rule < model.Rules.Count && model.Dialect == Dialect.Own; rule++)
        {
            if (model.Rules[rule] is { Alternatives: [.., { Level: > 0 }] })
                Check(model, rule, problems);
        }
        return problems.SortedByPlace();
    }

    private static void Check(GrammarModel model, int rule, GrammarProblems problems)
    {
        RuleDefinition definition = model.Rules[rule];
        string name = DisplayText.Quote(definition.Name);
        AlternativeDefinition[] hiding = [.. definition.Alternatives.Where(alternative =>
            alternative.HiddenUsesAt(0, rule).Concat(alternative.HiddenUsesAt(^1, rule)).Any(use => use.Level is null))];
        foreach (AlternativeDefinition alternative in hiding)
        {
            problems.Warn(
                $"the levels of {name} do not govern an operand within a group or a repetition",
                alternative.Place,
                $"it starts again at the loosest level: write {definition.Name}@level(label) for the loosest that it may have");
        }

        bool hasLeftOperand =
            definition.Alternatives.Any(alternative => alternative.Core is [RuleElement use, _, ..] && use.Rule == rule);
        if (hiding.Length == 0 && !hasLeftOperand && !model.NamedLevels.Any(level => level.Rule == rule))
        {
            problems.Warn(
                $"the levels of {name} govern nothing, since no alternative is an infix or postfix operator",
                definition.Place,
                "|| only says how tightly operators bind; write | and @rank to put one reading first, or !t to rule one out");
        }
    }
}
