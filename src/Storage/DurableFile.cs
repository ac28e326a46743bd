using Microsoft.Win32.SafeHandles;

namespace Strands;

/// <summary>
/// A file that is being written. Every file that Strands writes is one of these, so that each has one writer at a time, and no failure to
/// store it goes unseen. <see cref="Replace"/> writes one whole or not at all.
/// </summary>
internal sealed class DurableFile : Stream
{
    /// <summary>The end of the name of a file that is still being written, or whose writer was killed.</summary>
    public const string Unfinished = ".unfinished";

    private const int SetOpenFileLock = 37;
    private const int WriteLock = 1;
    private const int NoLocks = 37;
    private const int WindowsSharingViolation = unchecked((int)0x80070020);

    private readonly FileStream _file;

    /// <summary>For a file that nobody else knows of.</summary>
    public DurableFile(SafeFileHandle handle) => _file = new FileStream(handle, FileAccess.Write, bufferSize: 0);

    public override bool CanRead => false;

    public override bool CanSeek => _file.CanSeek;

    public override bool CanWrite => true;

    public override long Length => _file.Length;

    public override long Position { get => _file.Position; set => _file.Position = value; }

    /// <summary>Opens or makes a file, and leaves its bytes. Gives null if another writer has it. Others may still read it.</summary>
    public static DurableFile? TryHold(string path)
    {
        // Windows shares a file by itself. Elsewhere .NET's one exclusive lock keeps its readers out too, so Linux gets a better one.
        FileShare share = OperatingSystem.IsLinux() || OperatingSystem.IsWindows() || path.StartsWith("/dev/", StringComparison.Ordinal)
            ? FileShare.Read | FileShare.Delete
            : FileShare.None;
        DurableFile file;
        try
        {
            file = new(File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write, share));
        }
        catch (IOException busy) when (busy.HResult == WindowsSharingViolation || busy.HResult == SystemCalls.TryAgain)
        {
            return null;
        }
        int error = !OperatingSystem.IsLinux() || !FileIdentity.MayBePlain(path) ? 0
            : SystemCalls.ErrorOf(() => SystemCalls.Lock(file.Descriptor, SetOpenFileLock, [WriteLock, 0, 0, 0]));

        // A file system without locks can still be written to.
        if (error is 0 or NoLocks or SystemCalls.Invalid || error == SystemCalls.NotSupported)
            return file;
        file.Dispose();
        return error == SystemCalls.TryAgain || error == SystemCalls.AccessDenied ? null : throw SystemCalls.Failure(error);
    }

    /// <summary>Whether a plain file is there, and some writer has it.</summary>
    public static bool IsHeld(string path)
    {
        try
        {
            using DurableFile? free = FileIdentity.Of(path) is null ? null : TryHold(path);
            return free is null && FileIdentity.Of(path) is not null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>Writes a file whole or not at all: under another name beside it, and then by one renaming.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (TryOpenSpecial(path) is { } special)
        {
            using (special)
                write(special);
            return;
        }
        path = FileIdentity.RealPath(path);
        string temporary = Path.Combine(Path.GetDirectoryName(path) ?? "", $".{Guid.NewGuid():N}{Unfinished}");
        try
        {
            using (var file = new DurableFile(File.OpenHandle(temporary, FileMode.CreateNew, FileAccess.Write)))
            {
                if (File.Exists(path) && !OperatingSystem.IsWindows() && !OperatingSystem.IsBrowser())
                    File.SetUnixFileMode(file._file.SafeFileHandle, File.GetUnixFileMode(path));
                var buffered = new BufferedStream(file);
                write(buffered);
                buffered.Flush();
                file.Sync();
            }
            Rename(temporary, path);
        }
        catch
        {
            TryDelete(temporary);
            throw;
        }
    }

    /// <summary>Gives a file that has been synced its final name, in one step, and syncs that name.</summary>
    public static void Rename(string from, string to)
    {
        File.Move(from, to, overwrite: true);
        SyncName(to);
    }

    /// <summary>Removes a file for good, if it is there.</summary>
    public static void Delete(string path)
    {
        if (!File.Exists(path))
            return;
        File.Delete(path);
        SyncName(path);
    }

    /// <summary>For a file that is in nobody's way.</summary>
    public static void TryDelete(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // It stays, and a later run may remove it.
        }
    }

    /// <summary>
    /// Syncs the folder of a path, since a crash can otherwise lose a new name whose bytes are safe. Windows needs no such step, and a
    /// folder that may be written but not read allows none.
    /// </summary>
    public static void SyncName(string path)
    {
        if (!SystemCalls.IsUnix)
            return;
        byte[] folder = SystemCalls.AsPath(Path.GetDirectoryName(FileIdentity.RealPath(path)) ?? "/");
        int descriptor = -1, error = SystemCalls.ErrorOf(() => descriptor = SystemCalls.Open(folder, flags: 0));
        if (error != 0 && error != SystemCalls.AccessDenied)
            throw SystemCalls.Failure(error);
        using var handle = new SafeFileHandle(descriptor, ownsHandle: error == 0);
        if (error == 0)
            Sync(descriptor);
    }

    /// <summary>Waits until all that was written is on the disk. NFS reports a full disk only here.</summary>
    public void Sync()
    {
        // On Unix .NET ignores a failure. Its call is still needed on macOS, where only that one empties the disk's own cache.
        if (SystemCalls.IsUnix)
            Sync(Descriptor);
        if (!OperatingSystem.IsLinux() && CanSeek)
            _file.Flush(flushToDisk: true);
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            _file.Write(buffer);
        }
        catch (ArgumentOutOfRangeException tooLarge)
        {
            throw new IOException("the file would be larger than its file system, or a limit of this process, allows", tooLarge);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void SetLength(long value) => _file.SetLength(value);

    public override long Seek(long offset, SeekOrigin origin) => _file.Seek(offset, origin);

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Flush()
    {
    }

    /// <summary>False if the path leads to another file by now, or to none.</summary>
    public bool IsAt(string path) =>
        File.Exists(path) && (FileIdentity.Of(path) is not { } named || named == FileIdentity.Of(_file.SafeFileHandle));

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _file.Dispose();
        base.Dispose(disposing);
    }

    private int Descriptor => SystemCalls.DescriptorOf(_file.SafeFileHandle);

    /// <summary>A pipe, a device and some file systems have nothing to sync, and say so.</summary>
    private static void Sync(int descriptor)
    {
        if (SystemCalls.ErrorOf(() => SystemCalls.Sync(descriptor)) is not (0 or SystemCalls.Invalid) and int error
            && error != SystemCalls.NotSupported)
        {
            throw SystemCalls.Failure(error);
        }
    }

    /// <summary>A pipe or a device must not be replaced. Like an empty file it has no length, but it cannot be given one.</summary>
    private static DurableFile? TryOpenSpecial(string path)
    {
        if (new FileInfo(path) is not { Exists: true } old || (old.Length > 0 && old.LinkTarget is null)
            || FileIdentity.Of(path) is not null)
            return null;
        var file = new DurableFile(File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite));
        try
        {
            file.SetLength(file.Length);
        }
        catch (Exception refusal) when (refusal is IOException or NotSupportedException)
        {
            return file;
        }
        file.Dispose();
        return null;
    }
}
