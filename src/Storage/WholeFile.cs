namespace Strands;

/// <summary>Writes a file whole or not at all: under another name beside it, and then by one renaming.</summary>
internal static class WholeFile
{
    /// <summary>The end of the name of a file that is still being written, or whose writer was killed.</summary>
    public const string Unfinished = ".unfinished";

    public static void Write(string path, Action<Stream> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        path = Path.GetFullPath(path);
        var old = new FileInfo(path);

        // A pipe or a device must not be replaced. Like an empty file it has no length, but it cannot be given one.
        if (old is { Exists: true } && (old.Length == 0 || old.LinkTarget is not null))
        {
            using var existing = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            if (!IsPlain(existing))
            {
                write(existing);
                return;
            }
        }
        path = old.LinkTarget is null ? path : old.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        string temporary = Path.Combine(Path.GetDirectoryName(path) ?? "", $".{Guid.NewGuid():N}{Unfinished}");
        try
        {
            using (var file = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                if (File.Exists(path) && !OperatingSystem.IsWindows() && !OperatingSystem.IsBrowser())
                    File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(path));
                write(file);
                file.Flush(flushToDisk: true);
            }
            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
        }
    }

    private static bool IsPlain(FileStream file)
    {
        try
        {
            file.SetLength(file.Length);
            return true;
        }
        catch (Exception refusal) when (refusal is IOException or NotSupportedException)
        {
            return false;
        }
    }
}
