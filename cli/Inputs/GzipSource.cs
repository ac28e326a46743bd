using System.IO.Compression;

namespace Strands.Cli;

/// <summary>
/// The text within gzip data, of one member or several. .NET checks each member's sum, but ends in silence where the data is cut short, or
/// where a later member has lost its header. So a last member of our own follows the data: its text comes out only if all before it was
/// whole.
/// </summary>
internal sealed class GzipSource : CopyingSource<byte>, IDisposable
{
    private readonly byte[] _proof = Guid.NewGuid().ToByteArray();
    private readonly Ending _compressed;
    private readonly GZipStream _text;

    public GzipSource(BlockSource compressed)
    {
        using var member = new MemoryStream();
        using (var writer = new GZipStream(member, CompressionLevel.NoCompression))
            writer.Write(_proof);
        _compressed = new Ending(compressed, member.ToArray());
        _text = new GZipStream(new SourceStream(_compressed), CompressionMode.Decompress);
    }

    public override bool IsInMemory => false;

    public override bool CanStall => _compressed.CanStall;

    protected override bool JoinsPieces => !CanStall;

    public void Dispose() => _text.Dispose();

    protected override TextBlock BlockOf(ReadOnlyMemory<byte> units) => new(units);

    protected override async ValueTask<int> ReadPieceAsync(ArraySegment<byte> room, bool isAsync, CancellationToken cancellation)
    {
        byte[] last = new byte[_proof.Length + 1];
        try
        {
            int length = await _text.ReadAsync(room, CanStall ? cancellation : default).ConfigureAwait(false);
            if (!_compressed.HasEnded && length > 0)
                return length;

            // The data's own text has all come out before more is asked for, so this is ours, or else a misreading of ours.
            room[..Math.Min(length, last.Length)].CopyTo(last);
            if (length < last.Length)
                length += await _text.ReadAtLeastAsync(last.AsMemory(length), last.Length - length, false, default).ConfigureAwait(false);
            if (length == _proof.Length && last.AsSpan().StartsWith(_proof))
                return 0;
        }
        catch (InvalidDataException)
        {
            // Its message speaks of an unknown method of compression, whatever the cause.
        }
        throw new InvalidDataException(_compressed.HasEnded
            ? "its gzip data is cut short, or is damaged near the end"
            : "its gzip data is damaged, or has other bytes after it");
    }

    /// <summary>A source with one more block at its end.</summary>
    private sealed class Ending(BlockSource source, byte[] last) : BlockSource
    {
        public bool HasEnded { get; private set; }

        public override bool IsInMemory => false;

        public override bool CanStall => source.CanStall;

        public override async ValueTask<TextBlock> ReadAsync(int maxBytes, bool isAsync, CancellationToken cancellation)
        {
            if (HasEnded)
                return default;
            TextBlock block = await source.ReadAsync(maxBytes, isAsync, cancellation).ConfigureAwait(false);
            return (HasEnded = block.Length == 0) ? new TextBlock(last) : block;
        }
    }
}
