using System.Buffers;
using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Text;

namespace Strands;

/// <summary>
/// Reads code points straight from encoded bytes. Input is never transcoded, so spans index it as it was given,
/// and an invalid byte is seen at its place.
/// </summary>
internal sealed class TextCodec
{
    /// <summary>From <see cref="Decode"/>: the bytes stop in the middle of a character.</summary>
    public const int Incomplete = 0;

    /// <summary>From <see cref="Decode"/>: no character starts with these bytes.</summary>
    public const int Invalid = -1;

    public const int MaxCharacterBytes = 4;

    public static readonly TextCodec Utf8 = new(Form.Utf8, new UTF8Encoding(true), 1);
    public static readonly TextCodec Utf16 = new(Form.Utf16, Encoding.Unicode, 2);
    public static readonly TextCodec Utf16BigEndian = new(Form.Utf16BigEndian, Encoding.BigEndianUnicode, 2);
    public static readonly TextCodec Utf32 = new(Form.Utf32, Encoding.UTF32, 4);
    public static readonly TextCodec Utf32BigEndian = new(Form.Utf32BigEndian, new UTF32Encoding(true, true), 4);

    /// <summary>The bytes of .NET chars. Users see offsets in chars, which are half the byte positions.</summary>
    public static readonly TextCodec Chars = new(Form.Utf16, Encoding.Unicode, 2) { OffsetShift = 1 };

    // UTF-32 stands before UTF-16, whose mark is a prefix of its own.
    private static readonly TextCodec[] Marked = [Utf8, Utf32, Utf16, Utf16BigEndian, Utf32BigEndian];
    private static ConcurrentDictionary<int, TextCodec>? s_codePages;
    private static ConditionalWeakTable<Encoding, TextCodec>? s_custom;

    private readonly Form _form;
    private readonly CodePage? _codePage;

    private TextCodec(Form form, Encoding encoding, int unitBytes)
    {
        _form = form;
        Encoding = encoding;
        UnitBytes = unitBytes;
        _codePage = form == Form.CodePage ? new CodePage(encoding) : null;
        HasAsciiUnits = _codePage?.ExtendsAscii ?? form is Form.Utf8 or Form.Utf16;
    }

    private enum Form { Utf8, Utf16, Utf16BigEndian, Utf32, Utf32BigEndian, CodePage }

    public Encoding Encoding { get; }

    /// <summary>What messages call it. A subclass of <see cref="System.Text.Encoding"/> need have no name but that of its type.</summary>
    public string Name
    {
        get
        {
            try
            {
                return Encoding.WebName;
            }
            catch (NotSupportedException)
            {
                return Encoding.GetType().Name;
            }
        }
    }

    /// <summary>The size of a code unit. Every character starts at a multiple of it.</summary>
    public int UnitBytes { get; }

    /// <summary>Whether a code unit below 128, read in the machine's byte order at the start of a character, is that character.</summary>
    public bool HasAsciiUnits { get; }

    /// <summary>Whether the bytes before a position say where the character that ends there began.</summary>
    public bool CanReadBackwards => _codePage is null || Encoding.IsSingleByte;

    /// <summary>How far a byte position is shifted right to give the offset that users see.</summary>
    public int OffsetShift { get; private init; }

    /// <exception cref="ArgumentException">The encoding has shift states.</exception>
    public static TextCodec For(Encoding encoding) => IsStandard(encoding) ? ForStandard(encoding) : ForCustom(encoding);

    /// <summary>Only the runtime's own encodings are known by their numbers. A subclass may give any number, and mostly gives 0.</summary>
    private static bool IsStandard(Encoding encoding) => encoding.GetType().Assembly == typeof(Encoding).Assembly
        || encoding.GetType().Assembly == typeof(CodePagesEncodingProvider).Assembly;

    private static TextCodec ForCustom(Encoding encoding) => IsUnicode(encoding) || HasShiftStates(encoding)
        ? ForStandard(encoding)
        : LazyInitializer.EnsureInitialized(ref s_custom).GetValue(encoding, _ => new(Form.CodePage, encoding, 1));

    private static bool IsUnicode(Encoding encoding) => encoding.CodePage is 65001 or 1200 or 1201 or 12000 or 12001;

    private static bool HasShiftStates(Encoding encoding) =>
        encoding.CodePage is 65000 or (>= 50220 and <= 50229) or 52936 or (>= 57002 and <= 57011);

    private static TextCodec ForStandard(Encoding encoding) => encoding.CodePage switch
    {
        65001 => Utf8,
        1200 => Utf16,
        1201 => Utf16BigEndian,
        12000 => Utf32,
        12001 => Utf32BigEndian,
        _ when HasShiftStates(encoding) => throw new ArgumentException(
            $"In {encoding.WebName} the meaning of a byte depends on earlier ones, so it cannot be cut into chunks. "
            + "Convert the text to UTF-8."),
        _ => LazyInitializer.EnsureInitialized(ref s_codePages).GetOrAdd(encoding.CodePage, _ => new(Form.CodePage, encoding, 1)),
    };

    /// <summary>
    /// Picks the codec of an input from its first bytes: <paramref name="declared"/>, else the one of its byte order mark, else UTF-8.
    /// Gives null while more bytes could change the answer.
    /// </summary>
    public static TextCodec? Detect(ReadOnlySpan<byte> head, bool isWhole, TextCodec? declared, out int markLength)
    {
        markLength = 0;
        foreach (TextCodec codec in declared is null ? Marked : [declared])
        {
            ReadOnlySpan<byte> mark = codec.Encoding.Preamble;
            if (head.StartsWith(mark))
            {
                markLength = mark.Length;
                return codec;
            }
            if (!isWhole && mark.StartsWith(head))
                return null;
        }
        return declared ?? Utf8;
    }

    /// <summary>
    /// The name of the UTF-16 that a text seems to be in, if any. Syntax is mostly ASCII, so there many even bytes or many odd bytes
    /// are zero, and few of the others.
    /// </summary>
    public static string? GuessUnmarkedUtf16(ReadOnlySpan<byte> head)
    {
        int units = Math.Min(head.Length / 2, 512), balance = 0;
        for (int unit = 0; unit < units; unit++)
            balance += (head[2 * unit] == 0 ? 1 : 0) - (head[(2 * unit) + 1] == 0 ? 1 : 0);
        return Math.Abs(balance) <= units / 4 ? null : balance < 0 ? "utf-16le" : "utf-16be";
    }

    /// <summary>Reads the first character. Gives its length in bytes, <see cref="Incomplete"/> or <see cref="Invalid"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Decode(ReadOnlySpan<byte> bytes, out int codePoint)
    {
        if (_form != Form.Utf8)
            return DecodeOther(bytes, out codePoint);

        // Rune's decoder is a call, and three bytes is the length of most text outside ASCII.
        if (bytes is [>= 0xE1 and <= 0xEC and byte first, >= 0x80 and <= 0xBF and byte second, >= 0x80 and <= 0xBF and byte third, ..])
        {
            codePoint = ((first & 0x0F) << 12) | ((second & 0x3F) << 6) | (third & 0x3F);
            return 3;
        }
        OperationStatus status = Rune.DecodeFromUtf8(bytes, out Rune rune, out int length);
        codePoint = rune.Value;
        return status == OperationStatus.Done ? length : status == OperationStatus.NeedMoreData ? Incomplete : Invalid;
    }

    private int DecodeOther(ReadOnlySpan<byte> bytes, out int codePoint)
    {
        codePoint = 0;
        if (bytes.Length < UnitBytes)
            return Incomplete;
        if (_codePage is not null)
            return _codePage.Decode(bytes, out codePoint);

        codePoint = ReadUnit(bytes);
        if (Rune.IsValid(codePoint))
            return UnitBytes;
        if (UnitBytes == 4 || !char.IsHighSurrogate((char)codePoint))
            return Invalid;
        if (bytes.Length < 4)
            return Incomplete;
        if (!Rune.TryCreate((char)codePoint, (char)ReadUnit(bytes[2..]), out Rune pair))
            return Invalid;
        codePoint = pair.Value;
        return 4;
    }

    private int ReadUnit(ReadOnlySpan<byte> bytes) => _form switch
    {
        Form.Utf16 => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
        Form.Utf16BigEndian => BinaryPrimitives.ReadUInt16BigEndian(bytes),
        Form.Utf32 => BinaryPrimitives.ReadInt32LittleEndian(bytes),
        _ => BinaryPrimitives.ReadInt32BigEndian(bytes),
    };
}
