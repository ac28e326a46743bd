namespace Strands;

/// <summary>
/// A <see cref="BlockSource"/> as a stream, of which the first block may have been looked at. A parse takes it back as a source, and so
/// still knows whether it can stall.
/// </summary>
internal sealed class SourceStream(BlockSource rest, TextBlock first = default) : Stream
{
    private const int BlockBytes = 1 << 16;

    private TextBlock _block = first;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <summary>What has not been read yet. The stream is not to be read after this.</summary>
    public BlockSource AsSource() => _block.Length == 0 ? rest : new Joined(_block, rest);

    public override int Read(byte[] buffer, int offset, int count) => Waiter.ResultOf(ReadAsync(buffer.AsMemory(offset, count)));

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (_block.Length == 0)
            _block = await rest.ReadAsync(BlockBytes, isAsync: false, cancellationToken).ConfigureAwait(false);
        int length = Math.Min(buffer.Length, _block.Length);
        _block.Span[..length].CopyTo(buffer.Span);
        _block = _block.Slice(length, _block.Length - length);
        return length;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private sealed class Joined(TextBlock first, BlockSource rest) : BlockSource
    {
        private TextBlock _first = first;

        public override bool IsInMemory => rest.IsInMemory;

        public override bool CanStall => rest.CanStall;

        public override bool IsFlowing => _first.Length > 0 || rest.IsFlowing;

        public override Task? Unfinished => rest.Unfinished;

        public override ValueTask<TextBlock> ReadAsync(int maxBytes, bool isAsync, CancellationToken cancellation)
        {
            if (_first.Length == 0)
                return rest.ReadAsync(maxBytes, isAsync, cancellation);
            TextBlock block = _first.Slice(0, Math.Min(maxBytes, _first.Length));
            _first = _first.Slice(block.Length, _first.Length - block.Length);
            return new(block);
        }
    }
}
