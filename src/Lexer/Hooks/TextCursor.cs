using System.Text;

namespace Strands;

/// <summary>The text from the start of a token on, for a matcher of the caller's. It is valid only while that runs.</summary>
public sealed class TextCursor
{
    private readonly SourceText _text;
    private long _start;
    private bool _isFinal;

    internal TextCursor(SourceText text) => _text = text;

    /// <summary>The offset at which it stands, in the units that the input was given in. A blind parse counts from its chunk.</summary>
    public long Offset => _text.OffsetOf(Position);

    /// <summary>What it has passed.</summary>
    public string Text => _text.GetString(_start, Position);

    internal long Position { get; private set; }

    /// <summary>The end of the text that it has asked for and that has not come yet; or 0.</summary>
    internal long Wanted { get; private set; }

    /// <summary>Whether the matcher has tried to skip past the end of the text.</summary>
    internal bool IsCutOff { get; private set; }

    /// <summary>The next character; null at the end of the input, and before bytes that are not valid.</summary>
    public Rune? Peek() => Decode(out _);

    /// <summary>Passes the next character, and gives it as <see cref="Peek"/> does.</summary>
    public Rune? Read()
    {
        Rune? next = Decode(out int length);
        Position += next is null ? 0 : length;
        return next;
    }

    /// <summary>Passes the characters that fit, and gives them.</summary>
    public string ReadWhile(Func<Rune, bool> fits)
    {
        ArgumentNullException.ThrowIfNull(fits);
        long start = Position;
        while (Decode(out int length) is { } next && fits(next))
            Position += length;
        return _text.GetValidString(start, Position);
    }

    /// <summary>Passes some bytes or chars, as the input was given, whatever they hold. Says false if the input ends before them.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The count is negative, or ends within a code unit of the encoding.</exception>
    public bool TrySkip(long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        long length = Math.Min(count, 1L << 61) << _text.Codec.OffsetShift;
        if (length % _text.Codec.UnitBytes != 0)
            throw new ArgumentOutOfRangeException(nameof(count), count, "It ends within a code unit.");
        if (length > _text.End - Position)
        {
            Want(Position + length);
            IsCutOff = true;
            return false;
        }
        Position += length;
        return true;
    }

    internal void MoveTo(long start, bool isFinal)
    {
        Position = _start = start;
        _isFinal = isFinal;
        Wanted = 0;
        IsCutOff = false;
    }

    private Rune? Decode(out int length)
    {
        length = _text.Decode(Position, out int codePoint);
        if (length == TextCodec.Incomplete)
            Want(_text.End + 1);
        return length > 0 ? new Rune(codePoint) : null;
    }

    private void Want(long end) => Wanted = _isFinal || Wanted > 0 ? Wanted : end;
}
