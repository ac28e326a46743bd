namespace Strands.Tests;

/// <summary>Short texts of a grammar's model and of its diagnostics, for tests to compare.</summary>
internal static class GrammarText
{
    /// <summary>The rules, as in <c>a = b 'c' | (d | e){0,}; b = ...</c>. A token's name has a <c>$</c> before it.</summary>
    public static string Rules(Grammar grammar) => string.Join("; ", grammar.Model.Rules.Select(rule =>
        $"{rule.Name} = {string.Join(" | ", rule.Alternatives.Select(alternative => Show(grammar.Model, alternative)))}"));

    public static string Tokens(Grammar grammar) => string.Join("; ", grammar.Model.Tokens.Select(token =>
        token.Display + (token.Literal is null ? "" : $" literal={token.Literal}") + (token.Pattern is null ? " supplied" : "")
        + (token.Priority == 0 ? "" : $" priority={token.Priority}") + (token.IsSkipped ? " skipped" : "")
        + (token.HasKeywords ? " keywords" : "")));

    /// <summary>The errors and warnings of reading a grammar, whether or not it can be used.</summary>
    public static IReadOnlyList<Diagnostic> Diagnostics(Func<Grammar> read)
    {
        try
        {
            Grammar grammar = read();
            Assert.DoesNotContain(grammar.Warnings, warning => warning.IsError);
            return grammar.Warnings;
        }
        catch (GrammarException failure)
        {
            Assert.Contains(failure.Diagnostics, diagnostic => diagnostic.IsError);
            return failure.Diagnostics;
        }
    }

    /// <summary>The first line of each diagnostic.</summary>
    public static string[] Headlines(Func<Grammar> read) => [.. Diagnostics(read).Select(diagnostic => $"{diagnostic}".Split('\n')[0])];

    private static string Show(GrammarModel model, AlternativeDefinition alternative) =>
        Show(model, alternative.Elements)
        + (alternative.Label is null ? "" : $" ->{alternative.Label}")
        + (alternative.Rank == 0 ? "" : $" rank={alternative.Rank}")
        + (alternative.Level == 0 ? "" : $" level={alternative.Level}")
        + (alternative.Associativity == Associativity.Left ? "" : $" {alternative.Associativity}");

    private static string Show(GrammarModel model, IReadOnlyList<Element> sequence) =>
        sequence.Count == 0 ? "()" : string.Join(' ', sequence.Select(element => Show(model, element)));

    private static string Show(GrammarModel model, Element element) => element switch
    {
        RuleElement rule => model.Rules[rule.Rule].Name,
        TokenElement token => (model.Tokens[token.Token].Name is null ? "" : "$") + model.Tokens[token.Token].Display,
        GroupElement group => $"({string.Join(" | ", group.Alternatives.Select(sequence => Show(model, sequence)))})",
        RepeatElement repeat =>
            $"{Show(model, repeat.Item)}{{{repeat.Min},{repeat.Max}"
            + (repeat.Separator is null ? "}" : $" by {Show(model, repeat.Separator)}}}"),
        _ => throw new ArgumentOutOfRangeException(nameof(element)),
    };
}
