using System.Runtime.InteropServices;

namespace Strands;

/// <summary>A stretch of input seen as bytes, whether it was given as bytes or as chars. It copies nothing.</summary>
internal readonly struct TextBlock
{
    private readonly ReadOnlyMemory<byte> _bytes;
    private readonly ReadOnlyMemory<char> _chars;

    public TextBlock(ReadOnlyMemory<byte> bytes) => _bytes = bytes;

    public TextBlock(ReadOnlyMemory<char> chars) => _chars = chars;

    public int Length => _bytes.Length + (_chars.Length * sizeof(char));

    public ReadOnlySpan<byte> Span => _chars.IsEmpty ? _bytes.Span : MemoryMarshal.AsBytes(_chars.Span);

    /// <summary>A block of chars can be cut only at even positions.</summary>
    public TextBlock Slice(int start, int length) =>
        _chars.IsEmpty ? new(_bytes.Slice(start, length)) : new(_chars.Slice(start / sizeof(char), length / sizeof(char)));
}
