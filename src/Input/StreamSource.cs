using Microsoft.Win32.SafeHandles;

namespace Strands;

/// <summary>The blocks of a stream: full ones if it can seek, and otherwise one for each read.</summary>
internal sealed class StreamSource(Stream stream) : CopyingSource<byte>
{
    private readonly UnixPipe? _pipe = UnixPipe.Behind(stream);
    private bool? _hasOwnAsync;
    private (SafeFileHandle Handle, long Length)? _file;

    public override bool IsInMemory => stream.GetType() == typeof(MemoryStream);

    public override bool CanStall { get; } = !stream.CanSeek;

    public override bool IsFlowing => base.IsFlowing || _pipe is { IsReady: true };

    // Only a guess: some files, as in /proc, have more in them than their length says.
    protected override long LikelyLength => CanStall ? 0 : stream.Length - stream.Position;

    protected override bool JoinsPieces => !CanStall;

    public override bool TrySkip(long bytes)
    {
        bool isThere = stream.CanSeek && bytes <= stream.Length - stream.Position;
        if (isThere)
            stream.Position += bytes;
        return isThere;
    }

    /// <summary>A class that derives from a file's stream may give other bytes than the file has.</summary>
    public override InputBlock? TryReserve(int bytes)
    {
        if (stream.GetType() != typeof(FileStream) || CanStall)
            return null;
        _file ??= (((FileStream)stream).SafeFileHandle, stream.Length);
        long position = stream.Position;
        if (position + bytes > _file.Value.Length)
            return null;
        stream.Position = position + bytes;
        return new InputBlock(default, bytes, _file.Value.Handle, position);
    }

    protected override int MaxBlockBytes(int wanted) => CanStall ? base.MaxBlockBytes(wanted) : wanted;

    protected override TextBlock BlockOf(ReadOnlyMemory<byte> units) => new(units);

    protected override async ValueTask<int> ReadPieceAsync(ArraySegment<byte> room, bool isAsync, CancellationToken cancellation)
    {
        if (_pipe is not null)
            await _pipe.WaitAsync(cancellation).ConfigureAwait(false);
        else if (isAsync || (cancellation.CanBeCanceled && (_hasOwnAsync ??= Overrides.HasOwnAsync(stream))))
            return await stream.ReadAsync(room, cancellation).ConfigureAwait(false);
        return stream.Read(room);
    }
}
