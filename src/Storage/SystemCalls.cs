using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Strands;

/// <summary>What .NET has no call for, or hides the failure of. The layouts are the same on every processor of each system.</summary>
internal static partial class SystemCalls
{
    public const int Interrupted = 4;
    public const int AccessDenied = 13;
    public const int Invalid = 22;

    public static int TryAgain => OperatingSystem.IsLinux() ? 11 : 35;

    public static int NotSupported => OperatingSystem.IsLinux() ? 95 : 45;

    public static bool IsUnix => OperatingSystem.IsLinux() || OperatingSystem.IsMacOS() || OperatingSystem.IsFreeBSD();

    /// <summary>Gives 0, or the number of the error. A call that a signal has interrupted is made again.</summary>
    public static int ErrorOf(Func<int> call)
    {
        while (call() < 0)
        {
            if (Marshal.GetLastPInvokeError() is not Interrupted and int error)
                return error;
        }
        return 0;
    }

    public static IOException Failure(int error) => new(Marshal.GetPInvokeErrorMessage(error), error);

    public static int DescriptorOf(SafeFileHandle handle) => (int)handle.DangerousGetHandle();

    public static byte[] AsPath(string path) => Encoding.UTF8.GetBytes($"{path}\0");

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    public static partial int Sync(int descriptor);

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true)]
    public static partial int Open(ReadOnlySpan<byte> path, int flags);

    /// <summary>Linux alone. The request is a <c>struct flock64</c>.</summary>
    [LibraryImport("libc", EntryPoint = "fcntl", SetLastError = true)]
    public static partial int Lock(int descriptor, int command, ReadOnlySpan<long> request);

    [LibraryImport("libc", EntryPoint = "statx", SetLastError = true)]
    public static partial int StatOnLinux(int folder, ReadOnlySpan<byte> path, int flags, uint wanted, Span<byte> status);

    /// <summary>On x64 the call of this name has an older layout.</summary>
    [LibraryImport("libc", EntryPoint = "fstat", SetLastError = true)]
    public static partial int StatOnArmMac(int descriptor, Span<byte> status);

    [LibraryImport("libc", EntryPoint = "fstat$INODE64", SetLastError = true)]
    public static partial int StatOnIntelMac(int descriptor, Span<byte> status);

    [LibraryImport("kernel32", EntryPoint = "GetFileInformationByHandle")]
    public static partial int StatOnWindows(SafeFileHandle file, Span<byte> status);
}
