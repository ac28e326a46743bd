using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Strands;

/// <summary>
/// Which plain file a path or a handle leads to, whatever links, mounts or spellings lie between. It is null for a pipe, a device, a folder
/// or a missing file, and where the system does not say.
/// </summary>
internal readonly record struct FileIdentity(ulong Device, ulong Number)
{
    private const int MaxLinks = 40;
    private const int StatusBytes = 256;
    private const int KindMask = 0xF000;
    private const int PlainKind = 0x8000;
    private const int CurrentFolder = -100;
    private const int EmptyPath = 0x1000;
    private const int KindAndNumber = 0x101;

    public static FileIdentity? Of(string path)
    {
        try
        {
            if (OperatingSystem.IsLinux())
                return OnLinux(CurrentFolder, path);

            // Opening a pipe would wait for its other end. Like an empty file, which has nothing to lose, it has no length.
            if (new FileInfo(RealPath(path)) is not { Exists: true, Length: > 0 })
                return null;
            using SafeFileHandle file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            return Of(file);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public static FileIdentity? Of(SafeFileHandle file)
    {
        if (OperatingSystem.IsLinux())
            return OnLinux(SystemCalls.DescriptorOf(file), "");
        byte[] status = new byte[StatusBytes];
        if (OperatingSystem.IsWindows())
        {
            bool isKnown = SystemCalls.StatOnWindows(file, status) != 0 && BitConverter.ToUInt64(status, 44) != 0;
            return isKnown ? new(BitConverter.ToUInt32(status, 28), BitConverter.ToUInt64(status, 44)) : null;
        }
        int result = !OperatingSystem.IsMacOS() ? -1
            : RuntimeInformation.ProcessArchitecture == Architecture.X64
            ? SystemCalls.StatOnIntelMac(SystemCalls.DescriptorOf(file), status)
            : SystemCalls.StatOnArmMac(SystemCalls.DescriptorOf(file), status);
        return result == 0 && IsPlain(status, 4) ? new(BitConverter.ToUInt32(status, 0), BitConverter.ToUInt64(status, 8)) : null;
    }

    /// <summary>Where a path leads once every link in it has been followed. Its end need not exist.</summary>
    /// <exception cref="IOException">Its links make a circle.</exception>
    public static string RealPath(string path)
    {
        static string[] NamesIn(string path) => path[Path.GetPathRoot(path)!.Length..]
            .Split([Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries);
        string full = Path.GetFullPath(path), real = Path.GetPathRoot(full)!;
        int links = 0;
        for (var rest = new Stack<string>(NamesIn(full).Reverse()); rest.TryPop(out string? name);)
        {
            string next = name switch { "." => real, ".." => Path.GetDirectoryName(real) ?? real, _ => Path.Combine(real, name) };
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                real = next;
                continue;
            }
            if (++links > MaxLinks)
                throw new IOException($"{full}: its links lead round in a circle.");
            real = Path.IsPathRooted(target) ? Path.GetPathRoot(target)! : real;
            Array.ForEach([.. NamesIn(target).Reverse()], rest.Push);
        }
        return real;
    }

    /// <summary>False only for what is known to be a pipe, a socket or a device.</summary>
    public static bool MayBePlain(string path) => !OperatingSystem.IsLinux() || StatusOnLinux(CurrentFolder, path) is not { } status
        || IsPlain(status, 28);

    private static bool IsPlain(byte[] status, int modeAt) => (BitConverter.ToUInt16(status, modeAt) & KindMask) == PlainKind;

    private static FileIdentity? OnLinux(int folder, string path) => StatusOnLinux(folder, path) is { } status && IsPlain(status, 28)
        ? new(BitConverter.ToUInt64(status, 136), BitConverter.ToUInt64(status, 32))
        : null;

    /// <summary>.NET removes each <c>..</c> from a path before it follows any link, so this must too.</summary>
    private static byte[]? StatusOnLinux(int folder, string path)
    {
        byte[] status = new byte[StatusBytes], name = SystemCalls.AsPath(path == "" ? "" : Path.GetFullPath(path));
        try
        {
            return SystemCalls.StatOnLinux(folder, name, path == "" ? EmptyPath : 0, KindAndNumber, status) == 0 ? status : null;
        }
        catch (EntryPointNotFoundException)
        {
            // An old C library. Paths are still compared.
            return null;
        }
    }
}
