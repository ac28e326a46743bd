namespace Strands;

/// <summary>A grammar cannot be used. The message draws all its diagnostics.</summary>
public sealed class GrammarException : Exception
{
    internal GrammarException(IReadOnlyList<Diagnostic> diagnostics)
        : base(string.Join("\n\n", diagnostics)) => Diagnostics = diagnostics;

    /// <summary>The errors, and the warnings found beside them, in the order of their places.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }
}
