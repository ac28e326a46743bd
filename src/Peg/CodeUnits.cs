using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands.Peg;

/// <summary>How the machine sees ASCII in an encoding. Each form is a struct, so the machine's loop is compiled once for each.</summary>
internal interface ICodeUnits
{
    /// <summary>The bytes of an ASCII character.</summary>
    int Size { get; }

    /// <summary>The ASCII character at a position. For any other character, and at the end, a value from 128 to 255.</summary>
    int Peek(ReadOnlySpan<byte> input, int position);
}

/// <summary>UTF-8, and the code pages that extend ASCII.</summary>
internal readonly struct ByteUnits : ICodeUnits
{
    public int Size => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Peek(ReadOnlySpan<byte> input, int position) => (uint)position < (uint)input.Length ? input[position] : FirstSet.AsciiCount;
}

/// <summary>UTF-16 in the machine's byte order.</summary>
internal readonly struct CharUnits : ICodeUnits
{
    public int Size => sizeof(char);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Peek(ReadOnlySpan<byte> input, int position)
    {
        ReadOnlySpan<char> chars = MemoryMarshal.Cast<byte, char>(input);
        int index = position >>> 1;
        return (uint)index < (uint)chars.Length ? Math.Min((int)chars[index], FirstSet.AsciiCount) : FirstSet.AsciiCount;
    }
}

/// <summary>Any other encoding.</summary>
internal readonly struct DecodedUnits(TextCodec codec) : ICodeUnits
{
    public int Size => codec.UnitBytes;

    public int Peek(ReadOnlySpan<byte> input, int position) =>
        codec.Decode(input[position..], out int codePoint) == Size ? Math.Min(codePoint, FirstSet.AsciiCount) : FirstSet.AsciiCount;
}
