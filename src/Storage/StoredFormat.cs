using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>The kinds of section in a stored file. docs/format.md describes them, and they never change.</summary>
internal enum Section : byte
{
    Strand = (byte)'S',
    Checkpoint = (byte)'K',
    Text = (byte)'T',
    Tokens = (byte)'N',

    /// <summary>What one engine made of the section before. Any other passes over it.</summary>
    Cache = (byte)'C',

    End = (byte)'E',
}

/// <summary>What the writer and the reader of stored files share.</summary>
internal static class StoredFormat
{
    public const int Version = 1;

    /// <summary>As in PNG, a high bit and a line break show a transfer that took the file for text.</summary>
    public static ReadOnlySpan<byte> Magic => [0x89, (byte)'S', (byte)'T', (byte)'R', (byte)'N', (byte)'D', (byte)'\r', (byte)'\n'];

    /// <summary>The CRC-32C of some bytes, from that of those before them, or from 0.</summary>
    public static uint Checksum(uint before, ReadOnlySpan<byte> bytes)
    {
        uint state = ~before;
        foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(bytes))
            state = BitOperations.Crc32C(state, BitConverter.IsLittleEndian ? word : BinaryPrimitives.ReverseEndianness(word));
        foreach (byte last in bytes[(bytes.Length & ~7)..])
            state = BitOperations.Crc32C(state, last);
        return ~state;
    }

    /// <summary>Loads from a stream that must hold just one stored file.</summary>
    public static T LoadOnly<T>(Stream stream, Func<Stream, T> load)
    {
        T loaded = load(stream);
        return stream.ReadByte() < 0 ? loaded : throw Damaged("there are further bytes after its end");
    }

    public static InvalidDataException Damaged(string cause) => new($"the file is damaged: {cause}.");

    /// <summary>For what must hold of a file's contents.</summary>
    public static void Require(bool holds)
    {
        if (!holds)
            throw Damaged("it holds a value that cannot be right");
    }
}
