namespace Strands;

/// <summary>Gathers the errors and warnings of one grammar, so that one run reports them all.</summary>
internal sealed class GrammarProblems
{
    private readonly List<Diagnostic> _diagnostics = [];

    public bool HasErrors { get; private set; }

    /// <summary>An error for a reader to throw, and to catch where it can go on.</summary>
    public static GrammarException Failure(string message, SourceSpan place, string? help = null) =>
        new([new Diagnostic(DiagnosticKind.GrammarError, message, place) { Help = help }]);

    public void Error(string message, SourceSpan place, string? help = null) =>
        Add(new Diagnostic(DiagnosticKind.GrammarError, message, place) { Help = help });

    public void Warn(string message, SourceSpan place, string? help = null) =>
        Add(new Diagnostic(DiagnosticKind.GrammarWarning, message, place) { Help = help });

    public void Add(GrammarException failure)
    {
        foreach (Diagnostic diagnostic in failure.Diagnostics)
            Add(diagnostic);
    }

    /// <summary>Those at one place, or at none, stay in the order in which they were found.</summary>
    public IReadOnlyList<Diagnostic> SortedByPlace() =>
        _diagnostics.Count == 0 ? [] : [.. _diagnostics.OrderBy(diagnostic => diagnostic.Location.Offset)];

    public void Add(Diagnostic diagnostic)
    {
        _diagnostics.Add(diagnostic);
        HasErrors |= diagnostic.IsError;
    }
}
