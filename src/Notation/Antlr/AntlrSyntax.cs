namespace Strands;

/// <summary>One .g4 file as it is written.</summary>
internal sealed class AntlrFile(NameSyntax name, string kind)
{
    public NameSyntax Name { get; } = name;

    public bool IsLexer { get; } = kind == "lexer";

    public bool IsParser { get; } = kind == "parser";

    public Dictionary<string, NameSyntax> Options { get; } = [];

    public List<NameSyntax> Imports { get; } = [];

    /// <summary>Those of <c>tokens { }</c>.</summary>
    public List<NameSyntax> Tokens { get; } = [];

    public List<string> Channels { get; } = [];

    public List<AntlrRule> Rules { get; } = [];
}

/// <param name="Name">A lexer rule's begins with a capital.</param>
/// <param name="Alternatives">In the order written.</param>
internal sealed record AntlrRule(NameSyntax Name, List<AntlrAlternative> Alternatives)
{
    public const string DefaultMode = "DEFAULT_MODE";

    public bool IsFragment { get; init; }

    public bool HasOptions { get; init; }

    public string Mode { get; init; } = DefaultMode;

    /// <summary>Null to go by the grammar's option.</summary>
    public bool? IgnoresCase { get; init; }

    public static bool IsTokenName(string name) => char.IsUpper(name, 0);
}

internal sealed record AntlrAlternative(SequenceSyntax Body, string? Label, bool IsRightAssociative, List<AntlrCommand> Commands);

internal sealed record AntlrCommand(NameSyntax Name, NameSyntax? Argument);

/// <summary>A set in brackets, or a range of two literals. Only the ranges are subject to ignoring case.</summary>
internal sealed record RangesSyntax(List<(int First, int Last)> Ranges, List<CodePointSet> Properties, SourceSpan Place)
    : ExpressionSyntax(Place);

/// <summary><c>~item</c> or, with no item, the wildcard.</summary>
internal sealed record ComplementSyntax(ExpressionSyntax? Item, SourceSpan Place) : ExpressionSyntax(Place);

/// <summary>An action or a predicate.</summary>
internal sealed record CodeSyntax(string Text, bool IsPredicate, SourceSpan Place) : ExpressionSyntax(Place);

internal static class AntlrSyntax
{
    /// <summary>An expression and all within it, from left to right.</summary>
    public static IEnumerable<ExpressionSyntax> Parts(this ExpressionSyntax whole)
    {
        for (var open = new Stack<ExpressionSyntax>([whole]); open.TryPop(out ExpressionSyntax? part);)
        {
            yield return part;
            IReadOnlyList<ExpressionSyntax> inner = part switch
            {
                SequenceSyntax sequence => sequence.Items,
                ChoiceSyntax choice => choice.Choices,
                RepeatSyntax repeat => [repeat.Item],
                FieldSyntax field => [field.Item],
                ComplementSyntax { Item: { } item } => [item],
                _ => [],
            };
            for (int index = inner.Count - 1; index >= 0; index--)
                open.Push(inner[index]);
        }
    }
}
