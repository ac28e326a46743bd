namespace Strands.Cli;

/// <summary>The warning that a tree that was printed is one of several.</summary>
internal static class AmbiguityWarning
{
    /// <summary>It points at one of the smallest ambiguous spans, near the start.</summary>
    public static Diagnostic For(Forest forest) => At(
        SpanOf(AmbiguityFinder.FindEarly(forest.Peak) ?? forest.Peak),
        "the input is ambiguous, and only its first tree was printed",
        "--all prints every tree, and 'strands ambiguity' shows how they differ");

    /// <summary>It shows only the record's own text, since how much of the rest is in memory depends on the chunks.</summary>
    public static Diagnostic ForRecord(Node record) => At(
        new SourceSpan(record.Tree.Text!.Copy(record.StartPosition, record.EndPosition), record.StartPosition, record.EndPosition),
        $"this {record.Symbol} is ambiguous, and only its first tree was printed. Later ones may be too",
        "without --each, --all prints every tree, and 'strands ambiguity' shows how they differ");

    private static SourceSpan SpanOf(Glade glade) => new(glade.Forest.Text, glade.AsChild.Start, glade.AsChild.End);

    private static Diagnostic At(SourceSpan span, string message, string help) =>
        new(DiagnosticKind.Ambiguity, message, span) { Help = help };
}
