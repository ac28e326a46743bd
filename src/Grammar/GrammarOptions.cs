using System.Text;

namespace Strands;

/// <summary>How a grammar is read, and the limits on it. Past a limit, a <see cref="LimitException"/> is thrown.</summary>
public sealed record GrammarOptions
{
    internal static readonly GrammarOptions Default = new();

    /// <summary>The rule that a whole input must match, in place of the grammar's own choice.</summary>
    public string? Start { get; init; }

    /// <summary>The encoding of a grammar file. By default it is that of its byte order mark, else UTF-8.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>The most symbols that the grammar may be written with.</summary>
    public int MaxSize { get; init; } = 2_000_000;

    /// <summary>The greatest depth of groups in a rule or in a token.</summary>
    public int MaxNesting { get; init; } = 200;

    /// <summary>The greatest count in a counted repetition.</summary>
    public int MaxRepeatCount { get; init; } = 100_000;

    /// <summary>The most states that the lexer keeps. A token whose shortest match needs more is refused.</summary>
    public int MaxLexerStates { get; init; } = 500_000;

    /// <summary>The most dotted rules that the grammar may have after it has been rewritten for the recognizer.</summary>
    public int MaxRewrittenSize { get; init; } = 4_000_000;

    /// <summary>The exception for a grammar that passes one of these limits at <paramref name="place"/>.</summary>
    internal LimitException Exceeded(LimitKind limit, SourceSpan place)
    {
        (int maximum, string cause, string property, string flag) = limit switch
        {
            LimitKind.GrammarSize => (MaxSize, "the grammar has too many symbols", nameof(MaxSize), "--max-grammar-size"),
            LimitKind.GrammarNesting => (MaxNesting, "groups are nested too deeply", nameof(MaxNesting), "--max-nesting"),
            LimitKind.RepeatCount => (MaxRepeatCount, "the repeat count is too large", nameof(MaxRepeatCount), "--max-repeat"),
            LimitKind.LexerStates =>
                (MaxLexerStates, "the tokens need too many lexer states", nameof(MaxLexerStates), "--max-lexer-states"),
            _ => (MaxRewrittenSize, "the grammar grows too large when rewritten", nameof(MaxRewrittenSize), "--max-rewritten-size"),
        };
        string at = place.Text is null ? "" : $"{place.Location}: ";
        return new LimitException(
            limit, maximum, $"{at}{cause}: the limit is {maximum}. Raise it with {flag}, or {nameof(GrammarOptions)}.{property}.");
    }
}
