namespace Strands.Cli;

/// <summary>The warning that a tree that was printed is one of several.</summary>
internal static class AmbiguityWarning
{
    /// <summary>It points at the first of the smallest ambiguous spans.</summary>
    public static Diagnostic For(Forest forest) => At(
        forest.Text,
        (forest.FindAmbiguities().FirstOrDefault()?.Glade ?? forest.Peak).Row,
        "the input is ambiguous, and only its first tree was printed",
        "--all prints every tree, and 'strands ambiguity' shows how they differ");

    public static Diagnostic ForRecord(Node record) => At(
        record.Tree.Text,
        record.Row,
        $"this {record.Symbol} is ambiguous, and only its first tree was printed. Later ones may be too",
        "without --each, --all prints every tree, and 'strands ambiguity' shows how they differ");

    private static Diagnostic At(SourceText? text, TreeRow row, string message, string help) =>
        new(DiagnosticKind.Ambiguity, message, new SourceSpan(text, row.Start, row.End)) { Help = help };
}
