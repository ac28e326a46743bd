namespace Strands;

/// <summary>What can be said about a rejected input without its grammar, so that every engine says it in the same words.</summary>
internal static class InputErrors
{
    /// <summary>Enough to see that a line break, even a CRLF in UTF-32, is not the last thing in the input.</summary>
    public const int BytesPastError = 9;

    /// <summary>The bytes at the start of an input that a hint may depend on.</summary>
    public const int HeadBytes = 32;

    public static Diagnostic InvalidBytes(SourceText text, ReadOnlySpan<byte> head, long position)
    {
        const string NameIt = "name its encoding with --encoding or ParseOptions.Encoding, such as windows-1252";
        int unit = (int)Math.Min(text.Codec.UnitBytes, text.End - position);
        string bytes = string.Join(' ', text.Slice(position, position + unit).ToArray().Select(value => $"0x{value:X2}"));
        bool isChars = text.Codec == TextCodec.Chars;
        bool isCutOff = text.Decode(position, out _) == TextCodec.Incomplete;
        long offset = text.OffsetOf(position);
        string message = isChars ? "half of a surrogate pair stands alone here"
            : isCutOff ? $"the input ends within a {text.Codec.Name} character, which starts with {bytes} at byte {offset}"
            : $"the input is not valid {text.Codec.Name}: no character starts with {bytes} at byte {offset}";
        return new Diagnostic(DiagnosticKind.InvalidEncoding, message, new(text, position, position + unit))
        {
            Help = isChars ? null : EncodingHint(text, head, position) ?? (isCutOff ? $"if it is not cut short, {NameIt}" : NameIt),
        };
    }

    public static string? EncodingHint(SourceText text, ReadOnlySpan<byte> head, long position)
    {
        head = head[..(int)Math.Min(Math.Min(head.Length, HeadBytes), position + BytesPastError)];
        if (Compression.Of(head, text.Codec) is { } format)
            return $"the input is {format.Name} data: unpack it first, as with '{format.Unpacker}'";
        TextCodec marked = TextCodec.Detect(head, isWhole: true, declared: null, out int markLength)!;
        if (markLength > 0 && text.FirstCharacter == 0 && text.Codec != marked && (position == 0 || text.Codec != TextCodec.Chars))
        {
            return text.Codec == TextCodec.Chars
                ? "the text starts with U+FEFF, a byte order mark that was decoded with it: remove that"
                : $"the input starts with the byte order mark of {marked.Encoding.WebName}: name no encoding, and that one is used";
        }
        return text.Codec.UnitBytes == 1 && TextCodec.GuessUnmarkedUtf16(head) is { } name
            ? $"the input looks like UTF-16 with no byte order mark: try --encoding {name}"
            : null;
    }

    /// <summary>For an error at a place where the input could have ended.</summary>
    public static string? FinalLineBreakHint(SourceText text, long position) =>
        text.End - position < BytesPastError && text.GetString(position, text.End) is "\n" or "\r\n" or "\r"
            ? "the input is valid but for its final line break, which the grammar does not allow: remove it, or let the grammar skip it"
            : null;
}
