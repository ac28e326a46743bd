namespace Strands;

/// <summary>A format of compressed files or archives, as its first bytes show it.</summary>
/// <param name="Name">What it is called.</param>
/// <param name="Magic">The bytes with which it starts.</param>
/// <param name="Unpacker">A command that writes its contents to standard output.</param>
internal sealed record Compression(string Name, byte[] Magic, string Unpacker)
{
    /// <summary>How much of an input shows whether it is text after all.</summary>
    public const int HeadBytes = 1024;

    public static Compression Gzip { get; } = new("gzip", [0x1F, 0x8B, 0x08], "gunzip -c");

    private static Compression[] All { get; } =
    [
        Gzip,
        new("Zstandard", [0x28, 0xB5, 0x2F, 0xFD], "zstd -dc"),
        new("xz", [0xFD, .. "7zXZ\0"u8], "xz -dc"),
        new("bzip2", [.. "BZh"u8], "bzip2 -dc"),
        new("zip", [.. "PK"u8, 3, 4], "unzip -p"),
        new("LZ4", [0x04, 0x22, 0x4D, 0x18], "lz4 -dc"),
        new("7z", [.. "7z"u8, 0xBC, 0xAF, 0x27, 0x1C], "7z e -so"),
        new("compress", [0x1F, 0x9D], "uncompress -c"),
    ];

    /// <summary>Whether more bytes could make these the start of gzip.</summary>
    public static bool NeedsMore(ReadOnlySpan<byte> head) => head.Length < Gzip.Magic.Length && Gzip.Magic.AsSpan().StartsWith(head);

    /// <summary>The format that an input starts as; null if there is none, or if its start is valid text in its encoding.</summary>
    public static Compression? Of(ReadOnlySpan<byte> head, TextCodec? declared)
    {
        foreach (Compression format in All)
        {
            if (head.StartsWith(format.Magic))
                return IsText(head[..Math.Min(head.Length, HeadBytes)], declared ?? TextCodec.Utf8) ? null : format;
        }
        return null;
    }

    private static bool IsText(ReadOnlySpan<byte> bytes, TextCodec codec)
    {
        int length = 0;
        while (!bytes.IsEmpty && (length = codec.Decode(bytes, out _)) > 0)
            bytes = bytes[length..];
        return bytes.IsEmpty || length == TextCodec.Incomplete;
    }
}
