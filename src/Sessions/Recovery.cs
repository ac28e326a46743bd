namespace Strands;

/// <summary>How a parse carries on after an error. It assumes a repair, reports it, and marks it in the tree.</summary>
public sealed record Recovery
{
    internal const int DefaultLookbehind = 1 << 17;

    /// <summary>The most errors that an input may have; one more is a <see cref="LimitException"/>. The default is 10,000.</summary>
    public int MaxErrors
    {
        get;
        init => field = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(MaxErrors), value, "It must be positive.");
    } = 10_000;

    /// <summary>
    /// How far past an error repairs are compared: in bytes or chars as the input is given, or in places. A stream waits for that much.
    /// The default is 16,384.
    /// </summary>
    public int Lookahead
    {
        get;
        init => field = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(Lookahead), value, "It must be positive.");
    } = 1 << 14;

    /// <summary>
    /// How far before an error a repair may lie, in bytes or chars as the input is given. A stream holds back its results for that long,
    /// except at the end of a line that is not indented and leaves nothing open. With 0, every repair lies at its error. The default is
    /// 131,072. Tokens from the caller, and a parse with hooks, ignore it.
    /// </summary>
    public int Lookbehind
    {
        get;
        init => field = value >= 0 ? value : throw new ArgumentOutOfRangeException(nameof(Lookbehind), value, "It must not be negative.");
    } = DefaultLookbehind;

    /// <summary>
    /// For a stream: is given each error, on the caller's thread and before any record that ends after it. If it is null, the first
    /// error is thrown as a <see cref="ParseException"/> when all the input has been read. A call that gives a
    /// <see cref="ParseResult"/> or a document ignores it, since those list their errors.
    /// </summary>
    public Action<Diagnostic>? OnError { get; init; }

    /// <summary>
    /// For a stream of records: whether to leave out each that holds a repair, or lies in a damaged line. Other calls ignore it.
    /// </summary>
    public bool OmitBadRecords { get; init; }

    /// <summary>
    /// With <see cref="OmitBadRecords"/>: is given all the text that is left out, in order and on the caller's thread. That is the bad
    /// records, the damaged lines with their line breaks, and whatever a repair has removed.
    /// </summary>
    public Action<OmittedText>? OnOmitted { get; init; }
}

/// <summary>A part of an input that a stream has left out.</summary>
public sealed class OmittedText
{
    private readonly TextCodec _codec;

    internal OmittedText(long start, byte[] bytes, TextCodec codec) => (Start, Bytes, _codec) = (start, bytes, codec);

    /// <summary>Its offset, in bytes or chars as the input is given.</summary>
    public long Start { get; }

    /// <summary>The offset after it.</summary>
    public long End => Start + (Bytes.Length >> _codec.OffsetShift);

    /// <summary>Its bytes as the input has them, valid or not. For an input of chars they are UTF-16.</summary>
    public ReadOnlyMemory<byte> Bytes { get; }

    /// <summary>Its text, with U+FFFD for bytes that are no character.</summary>
    public override string ToString() => _codec.Encoding.GetString(Bytes.Span);
}
