namespace Strands;

/// <summary>A text to parse. An enumeration may be run twice, so all that changes while it is read is in a source of its own.</summary>
internal sealed class Input
{
    private readonly Func<BlockSource> _open;

    private Input(Func<BlockSource> open) => _open = open;

    public bool IsChars { get; private init; }

    /// <summary>Whether its blocks are copies, which only the parse keeps in memory.</summary>
    public bool Copies { get; private init; }

    public static Input Of(ReadOnlyMemory<byte> bytes) => new(() => new MemorySource(new TextBlock(bytes)));

    public static Input Of(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new(() => new MemorySource(new TextBlock(text.AsMemory()))) { IsChars = true };
    }

    public static Input Of(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return new(() => stream is SourceStream own ? own.AsSource() : new StreamSource(stream)) { Copies = true };
    }

    public static Input Of(TextReader reader)
    {
        ArgumentNullException.ThrowIfNull(reader);
        return new(() => new ReaderSource(reader)) { IsChars = true, Copies = true };
    }

    /// <summary>Bytes from a source of the caller's own.</summary>
    public static Input Of(Func<BlockSource> open) => new(open) { Copies = true };

    public BlockSource Open() => _open();

    private sealed class MemorySource(TextBlock text) : BlockSource
    {
        private int _position;

        public override bool IsInMemory => true;

        public override ValueTask<TextBlock> ReadAsync(int maxBytes, bool isAsync, CancellationToken cancellation)
        {
            TextBlock block = text.Slice(_position, Math.Min(maxBytes, text.Length - _position));
            _position += block.Length;
            return new(block);
        }
    }
}
