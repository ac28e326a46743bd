namespace Strands;

/// <summary>How the lines of a grammar end, in every notation: with LF, CRLF or CR.</summary>
internal static class Lines
{
    /// <summary>The index of the first line break at or after <paramref name="start"/>, or else the text's length.</summary>
    public static int End(string text, int start) =>
        text.AsSpan(start).IndexOfAny('\n', '\r') is int length and >= 0 ? start + length : text.Length;
}
