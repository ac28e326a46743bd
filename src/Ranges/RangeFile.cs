using Microsoft.Win32.SafeHandles;

namespace Strands;

/// <summary>An open file of a job.</summary>
internal sealed class RangeFile(string path, SafeFileHandle handle) : IDisposable
{
    public string Path => path;

    /// <exception cref="IOException">It is a pipe.</exception>
    public long Length
    {
        get
        {
            try
            {
                return RandomAccess.GetLength(handle);
            }
            catch (NotSupportedException)
            {
                throw new IOException($"{path}: the input must be a plain file, since every worker reads a range of it.");
            }
        }
    }

    public DateTime Modified => File.GetLastWriteTimeUtc(handle);

    public static IOException Changed(string path) =>
        new($"{path}: the file has changed during the job. Remove the output, and run it again.");

    /// <summary>The checksum of some bytes, from that of those before them.</summary>
    public static uint Sum(uint checksum, ReadOnlySpan<byte> bytes) => StoredFormat.Checksum(checksum, bytes);

    public byte[] Read(long position, int length) => Read(position, GC.AllocateUninitializedArray<byte>(length), length);

    public byte[] Read(long position, byte[] buffer, int length)
    {
        for (int done = 0, read; done < length; done += read)
        {
            if ((read = RandomAccess.Read(handle, buffer.AsSpan(done..length), position + done)) == 0)
                throw Changed(path);
        }
        return buffer;
    }

    /// <summary>The checksum of a stretch, from that of the bytes before it.</summary>
    public uint Sum(long start, long end, uint checksum, CancellationToken cancellation = default)
    {
        byte[] buffer = GC.AllocateUninitializedArray<byte>((int)Math.Clamp(end - start, 0, ChunkPlan.BoundedChunk));
        for (int length; start < end; start += length)
        {
            cancellation.ThrowIfCancellationRequested();
            length = (int)Math.Min(buffer.Length, end - start);
            checksum = StoredFormat.Checksum(checksum, Read(start, buffer, length).AsSpan(0, length));
        }
        return checksum;
    }

    /// <summary>The path is opened again, in case another file has taken its place.</summary>
    public void RequireUnchanged(RangePlan plan)
    {
        using var now = new RangeFile(path, File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete));
        if ((Length, Modified, now.Length, now.Modified) != (plan.Length, plan.Modified, plan.Length, plan.Modified))
            throw Changed(path);
    }

    public void Dispose() => handle.Dispose();
}
