using System.Threading.Channels;

namespace Strands.Tests;

/// <summary>A stream that cannot seek, and gives one block at each read, as a pipe does.</summary>
internal sealed class BlockStream(IEnumerable<byte[]> blocks) : Stream
{
    private readonly IEnumerator<byte[]> _blocks = blocks.GetEnumerator();
    private ReadOnlyMemory<byte> _rest;
    private long _position;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => Volatile.Read(ref _position); set => throw new NotSupportedException(); }

    /// <summary>A pipe that the test writes to as it goes. A read waits for the next write.</summary>
    public static BlockStream Of(Channel<string> pipe) => new(pipe.Reader.ReadAllAsync().ToBlockingEnumerable().Select(Parsers.Utf8));

    public override int Read(byte[] buffer, int offset, int count)
    {
        while (_rest.IsEmpty && _blocks.MoveNext())
            _rest = _blocks.Current;
        int length = Math.Min(count, _rest.Length);
        _rest[..length].CopyTo(buffer.AsMemory(offset));
        _rest = _rest[length..];
        Interlocked.Add(ref _position, length);
        return length;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
