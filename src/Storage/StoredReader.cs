using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Text;

namespace Strands;

/// <summary>
/// Reads a stored file, and trusts nothing in it. Every number is asked for with its bounds, and memory is taken only as bytes arrive.
/// It reads nothing beyond the file's end, so several can follow each other in one stream.
/// </summary>
internal sealed class StoredReader
{
    private const int MaxNumberBytes = 10;
    private const int BytesBetweenChecks = 1 << 18;

    private readonly byte[] _buffer = new byte[4096];
    private readonly Stream _stream;
    private int _next;
    private int _end;
    private uint _checksum;

    // The bytes of the section that have not been taken from the stream.
    private long _unread;

    /// <exception cref="InvalidDataException">It is no stored file, or is from a later version.</exception>
    public StoredReader(Stream stream, Budget budget)
    {
        _stream = stream;
        Budget = budget;
        Span<byte> magic = stackalloc byte[StoredFormat.Magic.Length];
        magic = magic[..stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false)];
        if (magic.IsEmpty || !StoredFormat.Magic.StartsWith(magic))
            throw new InvalidDataException(magic.IsEmpty ? "the file is empty." : "the file is no stored strand or checkpoint.");
        _checksum = StoredFormat.Checksum(0, magic);
        if (Fixed(sizeof(int)) is not StoredFormat.Version and long version)
        {
            throw new InvalidDataException(
                $"the file has format version {version}, and this release reads only {StoredFormat.Version}. It needs a later release of "
                + $"Strands, or is damaged.");
        }
        NextHeader();
    }

    public Budget Budget { get; }

    /// <summary>The section that is to be read.</summary>
    public Section Section { get; private set; }

    /// <summary>The bytes that are left of it.</summary>
    public long Left => _unread + _end - _next;

    /// <summary>Reads a section of one kind, and gives its contents only if they have the right checksum.</summary>
    public T Read<T>(Section section, Func<T> contents)
    {
        try
        {
            T value = Section == section ? contents() : throw StoredFormat.Damaged("a part of it is missing");
            StoredFormat.Require(Left == 0);
            EndSection();
            return value;
        }
        catch (LimitException limit) when (limit.Limit == LimitKind.Memory)
        {
            // If it is damage that asks for so much, that is the better message.
            EndSection();
            throw;
        }
    }

    /// <summary>Gives null where there is no cache, or it is another engine's, or it is of no use for any other reason.</summary>
    public T? TryReadCache<T>(string engine, Func<T?> contents)
        where T : class
    {
        if (Section != Section.Cache)
            return null;
        T? value = null;
        try
        {
            value = Text() == engine ? contents() : null;
        }
        catch (Exception unusable) when (unusable is InvalidDataException or LimitException { Limit: LimitKind.Memory })
        {
            // The checksum will tell damage from a cache that is only unsound. Then the text is the truth.
        }
        EndSection();
        return value;
    }

    public void Finish() => Read(Section.End, static () => true);

    public long Number(long min = long.MinValue, long max = long.MaxValue)
    {
        ulong bits = 0;
        for (int index = 0, last = 0x80; last >= 0x80; index++)
        {
            StoredFormat.Require(index < MaxNumberBytes && Left > 0);
            if (_next == _end)
                Refill();
            last = _buffer[_next++];
            bits |= (ulong)(last & 0x7F) << (7 * index);
        }
        long value = (long)(bits >> 1) ^ -(long)(bits & 1);
        StoredFormat.Require(value >= min && value <= max);
        return value;
    }

    /// <summary>From 0 to just below a count.</summary>
    public int Index(int count) => (int)Number(0, count - 1L);

    public bool Flag() => Index(2) == 1;

    public string? Text() =>
        Number(-1, Math.Min(Left, int.MaxValue / 4)) is >= 0 and long length ? Encoding.UTF8.GetString(Array<byte>(length)) : null;

    /// <summary>The function is given the items so far.</summary>
    public List<T> List<T>(Func<List<T>, T> read)
    {
        List<T> items = [];
        for (long count = Number(0, Math.Min(Left, int.MaxValue / 2)); items.Count < count;)
        {
            // A list is up to twice as long as it needs to be, and is copied.
            Budget.Charge(3L * Unsafe.SizeOf<T>());
            items.Add(read(items));
        }
        return items;
    }

    public T[] Array<T>(long length)
        where T : unmanaged
    {
        int size = Unsafe.SizeOf<T>();
        StoredFormat.Require(length * size <= Math.Min(Left, System.Array.MaxLength));
        bool isThere = _stream.CanSeek && _stream.Length - _stream.Position >= _unread;
        T[] items = [];
        while (items.Length < length)
        {
            long larger = isThere ? length : Math.Min(length, Math.Max(_buffer.Length, 2L * items.Length));
            Budget.Charge(larger * size);
            T[] earlier = items;
            earlier.CopyTo(items = GC.AllocateUninitializedArray<T>((int)larger), 0);
            Budget.Charge(-(long)earlier.Length * size);
            Bytes(System.Runtime.InteropServices.MemoryMarshal.AsBytes(items.AsSpan(earlier.Length)));
        }
        return items;
    }

    public void Bytes(Span<byte> bytes)
    {
        StoredFormat.Require(bytes.Length <= Left);
        int buffered = Math.Min(bytes.Length, _end - _next);
        _buffer.AsSpan(_next, buffered).CopyTo(bytes);
        _next += buffered;

        // In stretches that are still in the processor's cache when they are summed.
        for (int start = buffered, length; start < bytes.Length; start += length)
            _unread -= length = Take(bytes.Slice(start, Math.Min(BytesBetweenChecks, bytes.Length - start)));
    }

    private void Refill()
    {
        _next = _end = 0;
        _unread -= _end = Take(_buffer.AsSpan(0, (int)Math.Min(_buffer.Length, _unread)));
    }

    private void EndSection()
    {
        while (_unread > 0)
            Refill();
        _next = _end;
        uint expected = _checksum;
        if (Fixed(sizeof(uint)) != expected)
            throw StoredFormat.Damaged("its checksum is wrong");
        if (Section != Section.End)
            NextHeader();
    }

    private void NextHeader()
    {
        Section = (Section)Fixed(1);
        StoredFormat.Require((_unread = Fixed(sizeof(long))) >= 0);
    }

    private long Fixed(int length)
    {
        Span<byte> bytes = stackalloc byte[sizeof(long)];
        bytes.Clear();
        Take(bytes[..length]);
        return BinaryPrimitives.ReadInt64LittleEndian(bytes);
    }

    private int Take(Span<byte> bytes)
    {
        Budget.Check();
        if (_stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            throw new InvalidDataException("the file is cut short, or is damaged.");
        _checksum = StoredFormat.Checksum(_checksum, bytes);
        return bytes.Length;
    }
}
