using System.Runtime.InteropServices;

namespace Strands;

/// <summary>Finds the lines around a position of a text, without counting lines. LF, CRLF and CR each end a line.</summary>
internal static class TextLines
{
    private const int TabColumns = 8;

    /// <summary>The first line break in a span, or else no less than its end.</summary>
    public static long LineEnd(this SourceText text, long position, long end)
    {
        TextCodec codec = text.Codec;
        while (position < end)
        {
            ReadOnlySpan<byte> bytes = codec.HasAsciiUnits ? text.SpanAt(position) : [];
            bytes = bytes[..((int)Math.Min(bytes.Length, end - position) & -codec.UnitBytes)];
            if (bytes.IsEmpty)
            {
                if (text.IsLineBreak(position))
                    break;
                position += Math.Max(text.Decode(position, out _), codec.UnitBytes);
                continue;
            }
            int found = codec.UnitBytes == 1
                ? bytes.IndexOfAny((byte)'\n', (byte)'\r')
                : sizeof(char) * MemoryMarshal.Cast<byte, char>(bytes).IndexOfAny('\n', '\r');
            if (found >= 0)
                return position + found;
            position += bytes.Length;
        }
        return position;
    }

    /// <summary>The start of the line after that of a position; or the end of a span, if no line starts within it.</summary>
    public static long NextLine(this SourceText text, long position, long end)
    {
        long lineEnd = text.LineEnd(position, end), next = lineEnd + text.Codec.UnitBytes;
        return Math.Min(end, next < end && text.CharacterAt(lineEnd) == '\r' && text.CharacterAt(next) == '\n'
            ? next + text.Codec.UnitBytes
            : next);
    }

    /// <summary>The start of the line of a position, or null if that is more than some bytes back.</summary>
    public static long? LineStart(this SourceText text, long position, long maxBytes)
    {
        long first = Math.Max(text.Start, text.FirstCharacter), limit = Math.Max(first, position - maxBytes);
        for (int unit = text.Codec.UnitBytes; position - unit >= limit; position -= unit)
        {
            if (text.IsLineBreak(position - unit))
                return position;
        }
        return position == text.FirstCharacter ? position : null;
    }

    /// <summary>Where the line break starts that ends at a position; or that position, if none ends there.</summary>
    public static long BeforeLineBreak(this SourceText text, long position)
    {
        foreach (char last in "\n\r")
        {
            long before = position - text.Codec.UnitBytes;
            position = before >= Math.Max(text.Start, text.FirstCharacter) && text.CharacterAt(before) == last ? before : position;
        }
        return position;
    }

    /// <summary>The first position from another on that has no space and no tab, and the width of those before it.</summary>
    public static (long End, int Columns) Blanks(this SourceText text, long position, long end)
    {
        int columns = 0;
        for (; position < end && text.CharacterAt(position) is (' ' or '\t') and var blank; position += text.Codec.UnitBytes)
            columns += blank == ' ' ? 1 : TabColumns - (columns % TabColumns);
        return (position, columns);
    }

    /// <summary>As <see cref="Blanks"/>, for the next line that is not blank.</summary>
    public static (long First, int Columns) IndentAfter(this SourceText text, long position, long end)
    {
        int columns;
        do
            (position, columns) = text.Blanks(text.NextLine(position, end), end);
        while (position < end && text.IsLineBreak(position));
        return (position, columns);
    }

    public static bool IsLineBreak(this SourceText text, long position) => text.CharacterAt(position) is '\n' or '\r';

    /// <summary>Gives -1 at the end of the text, and for bytes that are no character.</summary>
    public static int CharacterAt(this SourceText text, long position) =>
        position < text.End && text.Decode(position, out int codePoint) > 0 ? codePoint : -1;

    /// <summary>The position after the character at another, or after one unit of bytes that are no character.</summary>
    public static long AfterCharacter(this SourceText text, long position) =>
        Math.Min(text.End, position + Math.Max(text.Decode(position, out _), text.Codec.UnitBytes));
}
