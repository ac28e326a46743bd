using System.Buffers.Binary;
using System.Text;

namespace Strands;

/// <summary>Writes a stored file: its start, and then sections, each with its length before it and a checksum after it.</summary>
internal sealed class StoredWriter
{
    private readonly byte[] _buffer = new byte[4096];
    private readonly Stream _stream;
    private int _used;
    private uint _checksum;

    // While a section is measured, its length so far.
    private long? _measured;

    public StoredWriter(Stream stream)
    {
        _stream = stream;
        Bytes(StoredFormat.Magic);
        Fixed(StoredFormat.Version, sizeof(int));
    }

    /// <summary>The function is called twice, first to measure what it writes.</summary>
    public void Write(Section section, Action<StoredWriter> contents)
    {
        _measured = 0;
        contents(this);
        long length = _measured.Value;
        _measured = null;
        Fixed((byte)section, 1);
        Fixed(length, sizeof(long));
        contents(this);
        Flush();
        Fixed(_checksum, sizeof(uint));
    }

    public void Finish()
    {
        Write(Section.End, static _ => { });
        Flush();
        _stream.Flush();
    }

    /// <summary>Seven bits to a byte, the lowest first, after the sign has been moved to the lowest bit.</summary>
    public void Number(long value)
    {
        Span<byte> bytes = stackalloc byte[10];
        int length = 0;
        for (ulong rest = (ulong)((value << 1) ^ (value >> 63)); length == 0 || rest != 0; rest >>= 7)
            bytes[length++] = (byte)((rest & 0x7F) | (rest > 0x7F ? 0x80u : 0));
        Bytes(bytes[..length]);
    }

    public void Numbers(params ReadOnlySpan<long> values)
    {
        foreach (long value in values)
            Number(value);
    }

    public void Flag(bool value) => Number(value ? 1 : 0);

    /// <summary>As UTF-8 after its length, which is -1 for null.</summary>
    public void Text(string? text)
    {
        Number(text is null ? -1 : Encoding.UTF8.GetByteCount(text));
        Bytes(Encoding.UTF8.GetBytes(text ?? ""));
    }

    public void List<T>(IReadOnlyCollection<T> items, Action<T> write)
    {
        Number(items.Count);
        foreach (T item in items)
            write(item);
    }

    public void Bytes(ReadOnlySpan<byte> bytes)
    {
        if (_measured is not null)
        {
            _measured += bytes.Length;
        }
        else if (bytes.TryCopyTo(_buffer.AsSpan(_used)))
        {
            _used += bytes.Length;
        }
        else
        {
            Flush();
            Send(bytes);
        }
    }

    private void Fixed(long value, int length)
    {
        Span<byte> bytes = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, value);
        Bytes(bytes[..length]);
    }

    private void Flush()
    {
        Send(_buffer.AsSpan(0, _used));
        _used = 0;
    }

    private void Send(ReadOnlySpan<byte> bytes)
    {
        _checksum = StoredFormat.Checksum(_checksum, bytes);
        _stream.Write(bytes);
    }
}
