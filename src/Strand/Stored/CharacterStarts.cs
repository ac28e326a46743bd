using System.Runtime.CompilerServices;
using System.Text.Unicode;

namespace Strands;

/// <summary>The positions between the characters of a stretch of text, which must be valid in its encoding.</summary>
internal sealed class CharacterStarts
{
    private const byte Within = 0x80;

    // For each position of the stretch but its end, a byte that is like UTF-8's there: for UTF-8, the text itself.
    private readonly TextBlock _marks;
    private readonly int _start;

    public CharacterStarts(TextBlock text, TextCodec codec, int start, int end, Budget budget)
    {
        _start = start;
        ReadOnlySpan<byte> bytes = text.Span[start..end];
        if (codec == TextCodec.Utf8)
        {
            StoredFormat.Require(Utf8.IsValid(bytes));
            _marks = text.Slice(start, end - start);
            return;
        }
        StoredFormat.Require(codec != TextCodec.Chars || start % sizeof(char) == 0);
        budget.Charge(bytes.Length);
        byte[] marks = GC.AllocateUninitializedArray<byte>(bytes.Length);
        Array.Fill(marks, Within);
        for (int index = 0, length; index < bytes.Length; index += length)
        {
            StoredFormat.Require((length = codec.Decode(bytes[index..], out _)) > 0);
            marks[index] = 0;
        }
        _marks = new TextBlock(marks);
    }

    public bool Has(long position) => AsView().Has(position);

    public View AsView() => new(_marks.Span, _start);

    internal readonly ref struct View(ReadOnlySpan<byte> marks, int start)
    {
        private readonly ReadOnlySpan<byte> _marks = marks;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Has(long position) =>
            (ulong)(position - start) < (ulong)_marks.Length
                ? (_marks[(int)(position - start)] & 0xC0) != Within
                : position - start == _marks.Length;
    }
}
