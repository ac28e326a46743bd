using System.Runtime.InteropServices;
using System.Text;

namespace Strands;

/// <summary>The line and column at a position. LF, CRLF and CR each end a line; a column is a code point.</summary>
internal readonly record struct LineMark(long Position, long Line, long Column, bool AfterCarriageReturn);

/// <summary>Finds lines and columns on demand, so that parsing never counts them. A look-up leaves marks for the next.</summary>
internal sealed class LineMap(SourceText text, params LineMark[] known)
{
    /// <summary>For where any mark will do that is not too far back. It is a little more than a block of a stream.</summary>
    public const int LongStride = (1 << 16) + 64;

    private const int Stride = 1024;

    // In rising order, each at the start of a character. Those before the text's start are landmarks.
    private readonly List<LineMark> _marks = [.. known];
    private LineMark _latest = known[0];

    public LineMark Find(long position)
    {
        lock (_marks)
        {
            LineMark mark = Before(position);
            if (_latest.Position > mark.Position && _latest.Position <= position)
                mark = _latest;
            return _latest = Advance(mark, position);
        }
    }

    /// <summary>A mark that is not after <paramref name="position"/> and less than a stride before it, or else the first.</summary>
    public LineMark Before(long position, int stride = Stride)
    {
        lock (_marks)
        {
            // Only the last stretch gets marks that are close together.
            if (stride < LongStride)
                Before(position, LongStride);
            int index = CollectionsMarshal.AsSpan(_marks).BinarySearch(new AtPosition(position));
            index = index >= 0 ? index : Math.Max(0, ~index - 1);
            for (; _marks[index].Position + stride <= position; index++)
                _marks.Insert(index + 1, AdvanceToCharacter(_marks[index], _marks[index].Position + stride - TextCodec.MaxCharacterBytes));
            return _marks[index];
        }
    }

    /// <summary>Takes over the count of a chunk that has just been appended.</summary>
    public void Add(LineCount count)
    {
        if (count.Start >= _marks[^1].Position && Advance(Before(count.Start, LongStride), count.Start) is var start
            && start.Position == count.Start)
        {
            _marks.Add(count.After(start));
        }
    }

    /// <summary>A map of a copy of the text, which need not count lines again up to a position.</summary>
    public LineMap CopyFor(SourceText copy, long until)
    {
        Before(until, LongStride);
        return new LineMap(copy, [.. _marks]);
    }

    public void ForgetBetween(long start, long end) => _marks.RemoveAll(mark => mark.Position > start && mark.Position < end);

    public void ForgetBefore(long position, IEnumerable<long> landmarks)
    {
        List<LineMark> kept = [.. landmarks.TakeWhile(landmark => landmark < position).Select(Find), Before(position, LongStride)];
        _marks.RemoveAll(mark => mark.Position <= position);
        _marks.InsertRange(0, kept);
    }

    private LineMark AdvanceToCharacter(LineMark mark, long target)
    {
        if (text.Codec == TextCodec.Utf8)
        {
            for (int skipped = 1; skipped < TextCodec.MaxCharacterBytes && IsContinuation(text.SpanAt(target)[0]); skipped++)
                target++;
        }
        return Advance(mark, target);
    }

    public LineMark Advance(LineMark mark, long target)
    {
        while (mark.Position < target)
        {
            ReadOnlySpan<byte> bytes = text.SpanAt(mark.Position);
            bytes = bytes[..(int)Math.Min(bytes.Length, target - mark.Position)];
            mark = text.Codec == TextCodec.Utf8 ? AdvanceUtf8(mark, bytes)
                : text.Codec is { HasAsciiUnits: true, UnitBytes: 2 } && HasOnlyWholeChars(bytes) ? AdvanceChars(mark, bytes)
                : AdvanceDecoding(mark, bytes);
        }
        return mark;
    }

    private static bool HasOnlyWholeChars(ReadOnlySpan<byte> bytes) =>
        bytes.Length % 2 == 0 && !MemoryMarshal.Cast<byte, char>(bytes).ContainsAnyInRange('\uD800', '\uDFFF');

    private static LineMark AdvanceChars(LineMark mark, ReadOnlySpan<byte> bytes) =>
        AdvanceUnits(mark, MemoryMarshal.Cast<byte, char>(bytes), "\r\n", out _) with { Position = mark.Position + bytes.Length };

    private static LineMark AdvanceUtf8(LineMark mark, ReadOnlySpan<byte> bytes)
    {
        LineMark next = AdvanceUnits(mark, bytes, "\r\n"u8, out ReadOnlySpan<byte> lastLine);
        return next with { Position = mark.Position + bytes.Length, Column = next.Column - CountContinuations(lastLine) };
    }

    /// <summary>Counts each unit as a column, and leaves the position.</summary>
    private static LineMark AdvanceUnits<T>(LineMark mark, ReadOnlySpan<T> units, ReadOnlySpan<T> crlf, out ReadOnlySpan<T> lastLine)
        where T : IEquatable<T>
    {
        long lines = units.Count(crlf[1]);
        if (units.Count(crlf[0]) is > 0 and int returns)
            lines += returns - units.Count(crlf);
        if (mark.AfterCarriageReturn && units[0].Equals(crlf[1]))
            lines--;
        int lastBreak = units.LastIndexOfAny(crlf[0], crlf[1]);
        lastLine = units[(lastBreak + 1)..];
        long column = (lastBreak < 0 ? mark.Column : 1) + lastLine.Length;
        return new LineMark(mark.Position, mark.Line + lines, column, units[^1].Equals(crlf[0]));
    }

    private static int CountContinuations(ReadOnlySpan<byte> bytes)
    {
        int count = 0;
        foreach (byte unit in Ascii.IsValid(bytes) ? [] : bytes)
            count += IsContinuation(unit) ? 1 : 0;
        return count;
    }

    private LineMark AdvanceDecoding(LineMark mark, ReadOnlySpan<byte> bytes)
    {
        (long start, long line, long column, bool afterReturn) = mark;
        int index = 0;
        while (index < bytes.Length)
        {
            int length = text.Codec.Decode(bytes[index..], out int codePoint);
            if (length == TextCodec.Incomplete)
                length = text.Decode(start + index, out codePoint);
            index += Math.Max(length, text.Codec.UnitBytes);
            bool isBreak = codePoint is '\n' or '\r';
            line += isBreak && !(afterReturn && codePoint == '\n') ? 1 : 0;
            column = isBreak ? 1 : column + 1;
            afterReturn = codePoint == '\r';
        }
        return new LineMark(start + index, line, column, afterReturn);
    }

    private static bool IsContinuation(byte unit) => (unit & 0xC0) == 0x80;

    private readonly struct AtPosition(long position) : IComparable<LineMark>
    {
        public int CompareTo(LineMark other) => position.CompareTo(other.Position);
    }
}
