namespace Strands;

/// <summary>An error or a warning, as data. <see cref="ToString"/> draws it with its line of source.</summary>
public sealed class Diagnostic
{
    private readonly Excerpt? _excerpt;

    /// <summary>Takes what it needs from the span's text at once, and does not keep the text.</summary>
    internal Diagnostic(DiagnosticKind kind, string message, SourceSpan span)
    {
        Kind = kind;
        Message = message;
        Location = span.Location;
        _excerpt = span.Text is null ? null : Excerpt.Of(span.Text, span.Start, span.End);
    }

    /// <summary>What it is about.</summary>
    public DiagnosticKind Kind { get; }

    /// <summary>Whether it is an error, and not a warning.</summary>
    public bool IsError => Kind is not (DiagnosticKind.GrammarWarning or DiagnosticKind.Ambiguity);

    /// <summary>The cause, in one line.</summary>
    public string Message { get; }

    /// <summary>The place.</summary>
    public SourceLocation Location { get; internal init; }

    /// <summary>For a syntax error, the text that stood there; null at the end of the input.</summary>
    public string? Found { get; internal init; }

    /// <summary>For a syntax error, every token that could have stood there, as the grammar writes it.</summary>
    public IReadOnlyList<string> Expected { get; internal init; } = [];

    /// <summary>For a syntax error, the innermost rule that had begun and could not end there.</summary>
    public string? OpenRule { get; internal init; }

    /// <summary>Where <see cref="OpenRule"/> began.</summary>
    public SourceLocation? OpenRuleLocation { get; internal init; }

    /// <summary>What a parse that recovers has assumed, such as <c>insert ')'</c> or <c>remove 'end'</c>.</summary>
    public string? Repair { get; internal set; }

    /// <summary>Further facts.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>Advice on what to change.</summary>
    public string? Help { get; internal init; }

    /// <summary>Draws the diagnostic in several lines, the first of them <c>PATH:LINE:COLUMN: error: MESSAGE</c>.</summary>
    public override string ToString() => Draw(IsError ? "error" : "warning");

    /// <summary>The same with another word in place of <c>error</c>.</summary>
    internal string Draw(string severity) => DiagnosticRenderer.Render(this, severity, _excerpt);
}
