namespace Strands;

/// <summary>An error or a warning, as data. <see cref="ToString"/> draws it with its line of source.</summary>
public sealed class Diagnostic
{
    private readonly Func<Excerpt?> _excerpt;
    private readonly Phrase[] _remarks;

    /// <summary>Takes what it needs from the span's text at once, and does not keep the text.</summary>
    /// <param name="kind">As the property.</param>
    /// <param name="message">As the property.</param>
    /// <param name="span">What it marks.</param>
    /// <param name="openRuleStart">The position of <see cref="OpenRuleLocation"/>.</param>
    /// <param name="remarks">Its <see cref="Notes"/>.</param>
    internal Diagnostic(DiagnosticKind kind, Phrase message, SourceSpan span, long? openRuleStart = null, params Phrase[] remarks)
        : this(kind, message, span, openRuleStart, remarks, excerpt: null)
    {
    }

    private Diagnostic(DiagnosticKind kind, Phrase message, SourceSpan span, long? openRuleStart, Phrase[] remarks, Func<Excerpt?>? excerpt)
    {
        (Kind, Words, Span, _remarks, OpenRuleStart) = (kind, message, (span.Start, span.End), remarks, openRuleStart);
        OpenRuleLocation = openRuleStart is { } start ? span.Text?.Locate(start) : null;
        Location = span.Location;
        End = span.Text?.Locate(Math.Clamp(span.End, span.Start, Math.Max(span.Start, span.Text.End))) ?? default;
        Message = message.In(span.Text);
        Notes = remarks.Length == 0 ? [] : Array.ConvertAll(remarks, remark => remark.In(span.Text));
        _excerpt = excerpt ?? Given(span.Text is null ? null : Excerpt.Of(span.Text, span.Start, span.End));

        static Func<Excerpt?> Given(Excerpt? known) => () => known;
    }

    /// <summary>What it is about.</summary>
    public DiagnosticKind Kind { get; }

    /// <summary>Whether it is an error, and not a warning.</summary>
    public bool IsError => Kind is not (DiagnosticKind.GrammarWarning or DiagnosticKind.Ambiguity);

    /// <summary>The cause, in one line.</summary>
    public string Message { get; }

    /// <summary>The place.</summary>
    public SourceLocation Location { get; internal init; }

    /// <summary>The place after the text that it is about. It is <see cref="Location"/> where that has none.</summary>
    public SourceLocation End { get; internal init; }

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
    public IReadOnlyList<string> Notes { get; internal init; }

    /// <summary>Advice on what to change.</summary>
    public string? Help { get; internal init; }

    /// <summary>Its <see cref="Message"/>, with positions for places.</summary>
    internal Phrase Words { get; }

    /// <summary>The position of <see cref="OpenRuleLocation"/>.</summary>
    internal long? OpenRuleStart { get; }

    /// <summary>The positions of <see cref="Location"/> and <see cref="End"/>.</summary>
    internal (long Start, long End) Span { get; }

    /// <summary>Draws the diagnostic in several lines, the first of them <c>PATH:LINE:COLUMN: error: MESSAGE</c>.</summary>
    public override string ToString() => Draw(IsError ? "error" : "warning");

    /// <summary>
    /// The same for an edited text, in which all that it names has moved by some bytes, but for its open rule. It keeps that text.
    /// </summary>
    internal Diagnostic MovedTo(SourceText text, long by, long? openRuleStart) => new(
        Kind, Words.Shifted(by), new(text, Span.Start + by, Span.End + by), openRuleStart,
        Array.ConvertAll(_remarks, remark => remark.Shifted(by)), () => Excerpt.Of(text, Span.Start + by, Span.End + by))
    {
        Found = Found,
        Expected = Expected,
        OpenRule = OpenRule,
        Repair = Repair,
        Help = Help,
    };

    /// <summary>The same with another word in place of <c>error</c>.</summary>
    internal string Draw(string severity) => DiagnosticRenderer.Render(this, severity, _excerpt());
}
