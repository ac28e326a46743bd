namespace Strands.Cli;

/// <summary>The warning that a tree that was printed is one of several.</summary>
internal static class AmbiguityWarning
{
    /// <summary>It points at one of the smallest ambiguous spans, near the start.</summary>
    public static Diagnostic For(Forest forest)
    {
        Child glade = (AmbiguityFinder.FindEarly(forest.Peak) ?? forest.Peak).AsChild;
        return new(DiagnosticKind.Ambiguity, "the input is ambiguous, and only its first tree was printed", new(
            forest.Text, glade.Start, glade.End))
        {
            Help = "--all prints every tree, and 'strands ambiguity' shows how they differ",
        };
    }
}
