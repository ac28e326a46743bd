namespace Strands;

internal enum ModeChange
{
    Push,
    Pop,
    Set,
}

internal readonly record struct ModeStep(ModeChange Change, int Mode);

/// <summary>Where a token of a lexer with modes can match, and what the lexer then does.</summary>
internal sealed record LexerCommand
{
    public int Mode { get; init; }

    /// <summary>The token as which the parser gets it, if that is another.</summary>
    public TokenId? Type { get; init; }

    /// <summary>Its text is the start of the next token.</summary>
    public bool IsMore { get; init; }

    public ModeStep[] Steps { get; init; } = [];

    /// <summary>The caller's code to run, as indexes into <see cref="GrammarModel.Code"/>.</summary>
    public int[] Actions { get; init; } = [];

    /// <summary>Whether it does more than give a token.</summary>
    public bool NeedsState => IsMore || Steps.Length > 0 || Mode > 0;
}

/// <summary>A predicate or an action that a grammar has in another language, and that the caller may supply by its text.</summary>
internal sealed record EmbeddedCode(string Text, bool IsPredicate, SourceSpan Place)
{
    /// <summary>Texts are the same whatever their white space and their last semicolon.</summary>
    public static string Normalize(string text) =>
        string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)).TrimEnd(';', ' ');

    /// <summary>What happens unless it is supplied.</summary>
    public Diagnostic Warning => new(
        DiagnosticKind.GrammarWarning,
        $"the {(IsPredicate ? "predicate" : "action")} {DisplayText.Quote(Text)} is taken {(IsPredicate ? "as true" : "to do nothing")}",
        Place)
    {
        Help = $"a program can supply it with ParseHooks.{(IsPredicate ? "Predicate" : "Action")}",
    };
}
