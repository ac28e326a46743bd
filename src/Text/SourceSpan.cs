namespace Strands;

/// <summary>A stretch of a text, between two positions. The default has no text: it is the place of what was built in code.</summary>
internal readonly record struct SourceSpan(SourceText? Text, long Start, long End)
{
    /// <summary>A span of a text made by <see cref="SourceText.Of"/>, from indexes into its string.</summary>
    public static SourceSpan OfChars(SourceText text, int start, int end) =>
        new(text, (long)start * sizeof(char), (long)end * sizeof(char));

    public SourceLocation Location => Text?.Locate(Start) ?? default;
}
