using System.Collections.Concurrent;
using Microsoft.Win32.SafeHandles;

namespace Strands.Cluster;

/// <summary>Opens files only under some folders. A path counts as where it leads once every link in it has been followed.</summary>
internal sealed class Sandbox
{
    private static readonly StringComparison Comparison = OperatingSystem.IsWindows()
        ? StringComparison.OrdinalIgnoreCase
        : StringComparison.Ordinal;

    private readonly ConcurrentDictionary<string, bool> _roots = [];
    private readonly string _use;

    /// <param name="folders">Each must exist.</param>
    /// <param name="use">What they are for, as a verb.</param>
    public Sandbox(IEnumerable<string> folders, string use)
    {
        _use = use;
        foreach (string folder in folders)
            Allow(Directory.Exists(folder) ? folder : throw new DirectoryNotFoundException($"{folder}: no such folder."));
    }

    public void Allow(string path) => _roots[FileIdentity.RealPath(path)] = true;

    /// <summary>Gives where a path leads.</summary>
    /// <exception cref="UnauthorizedAccessException">That is elsewhere.</exception>
    public string Require(string path) => Checked(FileIdentity.RealPath(path), path);

    /// <exception cref="UnauthorizedAccessException">The path leads elsewhere.</exception>
    public SafeFileHandle Open(string path, FileMode mode, FileAccess access)
    {
        string real = Require(path);
        SafeFileHandle handle = File.OpenHandle(real, mode, access, FileShare.ReadWrite | FileShare.Delete);
        try
        {
            // A folder may have been swapped for a link meanwhile. Linux can say what has really been opened.
            if (OperatingSystem.IsLinux() && new FileInfo($"/proc/self/fd/{handle.DangerousGetHandle()}").LinkTarget is { } opened)
                Checked(opened, path);
            return handle;
        }
        catch
        {
            handle.Dispose();
            throw;
        }
    }

    private string Checked(string real, string asGiven) => _roots.Keys.Any(root => real.StartsWith(root, Comparison)
        && (real.Length == root.Length || Path.EndsInDirectorySeparator(root) || real[root.Length] == Path.DirectorySeparatorChar))
        ? real
        : throw new UnauthorizedAccessException($"{asGiven}: it does not lead into a folder that a worker was started to {_use}.");
}
