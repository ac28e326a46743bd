using System.Runtime.InteropServices;
using System.Text;

namespace Strands;

/// <summary>The line and column at a position. LF, CRLF and CR each end a line; a column is a code point.</summary>
internal readonly record struct LineMark(long Position, long Line, long Column, bool AfterCarriageReturn);

/// <summary>Finds lines and columns on demand, so that parsing never counts them. A look-up reads at most one stride of text.</summary>
internal sealed class LineMap(SourceText text, LineMark first)
{
    private const int Stride = 1024;

    // In rising order, each at the start of a character. Those before the text's start are landmarks.
    private readonly List<LineMark> _marks = [first];
    private LineMark _latest = first;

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

    /// <summary>The last mark that is not after <paramref name="position"/>, or else the first.</summary>
    public LineMark Before(long position)
    {
        lock (_marks)
        {
            while (_marks[^1].Position + Stride <= position)
                _marks.Add(AdvanceToCharacter(_marks[^1], _marks[^1].Position + Stride - TextCodec.MaxCharacterBytes));
            int found = CollectionsMarshal.AsSpan(_marks).BinarySearch(new AtPosition(position));
            return _marks[found >= 0 ? found : Math.Max(0, ~found - 1)];
        }
    }

    public void ForgetBefore(long position, IEnumerable<long> landmarks)
    {
        List<LineMark> kept = [.. landmarks.TakeWhile(landmark => landmark < position).Select(Find), Find(position)];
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

    private LineMark Advance(LineMark mark, long target)
    {
        while (mark.Position < target)
        {
            ReadOnlySpan<byte> bytes = text.SpanAt(mark.Position);
            bytes = bytes[..(int)Math.Min(bytes.Length, target - mark.Position)];
            mark = text.Codec == TextCodec.Utf8 ? AdvanceUtf8(mark, bytes) : AdvanceDecoding(mark, bytes);
        }
        return mark;
    }

    private static LineMark AdvanceUtf8(LineMark mark, ReadOnlySpan<byte> bytes)
    {
        long lines = bytes.Count((byte)'\n') + bytes.Count((byte)'\r') - bytes.Count("\r\n"u8);
        if (mark.AfterCarriageReturn && bytes[0] == '\n')
            lines--;
        int lastBreak = bytes.LastIndexOfAny((byte)'\n', (byte)'\r');
        ReadOnlySpan<byte> lastLine = bytes[(lastBreak + 1)..];
        long column = (lastBreak < 0 ? mark.Column : 1) + lastLine.Length;
        if (!Ascii.IsValid(lastLine))
        {
            foreach (byte unit in lastLine)
                column -= IsContinuation(unit) ? 1 : 0;
        }
        return new LineMark(mark.Position + bytes.Length, mark.Line + lines, column, bytes[^1] == '\r');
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
