namespace Strands;

/// <summary>The line breaks in a chunk, counted apart from what precedes it, so that the thread that winds need not read it.</summary>
/// <param name="Start">The start of its first whole character.</param>
/// <param name="StartsWithLineFeed">That character may be the second half of a CRLF.</param>
/// <param name="End">The start of its last whole character, as if the first were at line 0 and column 0.</param>
internal sealed record LineCount(long Start, bool StartsWithLineFeed, LineMark End)
{
    private const int MinBytes = 256;

    /// <summary>Null for a short chunk, and for one in which the starts of characters cannot be told.</summary>
    public static LineCount? Of(SourceText chunk, long offset)
    {
        int unit = chunk.Codec.UnitBytes;
        if (chunk.End < MinBytes || (unit == 1 && chunk.Codec != TextCodec.Utf8 && !chunk.Codec.Encoding.IsSingleByte))
            return null;
        long firstUnit = -offset & (unit - 1);
        long lastUnit = firstUnit + ((chunk.End - firstUnit - TextCodec.MaxCharacterBytes) / unit * unit);
        if (NearestCharacter(chunk, firstUnit, unit) is not { } start || NearestCharacter(chunk, lastUnit, -unit) is not { } end)
            return null;
        chunk.Decode(start, out int first);
        LineMark counted = new LineMap(chunk, default(LineMark)).Advance(new LineMark(start, 0, 0, false), end);
        return new LineCount(offset + start, first == '\n', counted with { Position = offset + counted.Position });
    }

    /// <summary>The true mark at its end, from that at its start.</summary>
    public LineMark After(LineMark start) => End with
    {
        Line = start.Line + End.Line - (start.AfterCarriageReturn && StartsWithLineFeed ? 1 : 0),
        Column = End.Line > 0 ? End.Column : start.Column + End.Column,
    };

    private static long? NearestCharacter(SourceText chunk, long from, int step)
    {
        for (long position = from; Math.Abs(position - from) < TextCodec.MaxCharacterBytes; position += step)
        {
            if (chunk.Decode(position, out _) > 0)
                return position;
        }
        return null;
    }
}
