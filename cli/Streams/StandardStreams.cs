using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Strands.Cli;

/// <summary>The three streams of a run, and what is known of where they lead.</summary>
internal sealed partial record StandardStreams(Stream Input, Stream Output, Stream Error)
{
    private const int WindowsInputHandle = -10;
    private const int WindowsOutputHandle = -11;
    private const int Closed = -1;
    private const int GetDescriptorFlags = 1;
    private const int CloseOnExec = 1;

    public bool InputIsTerminal { get; init; }

    public bool OutputIsTerminal { get; init; }

    /// <summary>Whether standard error is a terminal that can move its cursor.</summary>
    public bool ErrorIsTerminal { get; init; }

    /// <summary>Whether results are sure not to reach the screen. A pipe may well lead there.</summary>
    public bool OutputIsFile { get; init; }

    /// <summary>If standard input is a plain file, which.</summary>
    public FileIdentity? InputIdentity => Input is FileStream file ? FileIdentity.Of(file.SafeFileHandle) : IdentityOf(InputHandle);

    /// <summary>If standard output is a plain file, which.</summary>
    public FileIdentity? OutputIdentity => IdentityOf(OutputHandle);

    private nint? InputHandle { get; init; }

    private nint? OutputHandle { get; init; }

    /// <summary>Console's own output stream hides a closed pipe, so a run on endless input would never end. These do not.</summary>
    public static StandardStreams OfProcess() => OperatingSystem.IsWindows() ? OfWindows() : OfUnix();

    private static StandardStreams OfUnix()
    {
        bool errorIsTerminal = !Console.IsErrorRedirected;
        Stream input = IsInherited(0) ? Borrow(0, FileAccess.Read) : new ClosedInputStream();
        return new(input, new UnixOutputStream(IsInherited(1) ? 1 : Closed), new UnixOutputStream(IsInherited(2) ? 2 : Closed))
        {
            InputIsTerminal = !Console.IsInputRedirected,
            OutputIsTerminal = !Console.IsOutputRedirected,
            OutputHandle = IsInherited(1) ? 1 : null,
            ErrorIsTerminal = errorIsTerminal && Environment.GetEnvironmentVariable("TERM") is not (null or "" or "dumb"),
            OutputIsFile = errorIsTerminal && Console.IsOutputRedirected && IsInherited(1) && Borrow(1, FileAccess.Write).CanSeek,
        };
    }

    [SupportedOSPlatform("windows")]
    private static StandardStreams OfWindows()
    {
        if (!Console.IsOutputRedirected || !Console.IsErrorRedirected)
        {
            // The code page belongs to the console, which outlives this process.
            Encoding original = Console.OutputEncoding;
            Console.OutputEncoding = Terminal.Utf8;
            AppDomain.CurrentDomain.ProcessExit += (_, _) => Console.OutputEncoding = original;
        }
        FileStream? redirected = Console.IsOutputRedirected ? Borrow(GetStdHandle(WindowsOutputHandle), FileAccess.Write) : null;

        // A FileStream keeps its own position in a file, and would write over what others add to it.
        Stream output = redirected is { CanSeek: false } ? redirected : Console.OpenStandardOutput();
        return new(Console.OpenStandardInput(), output, Console.OpenStandardError())
        {
            InputIsTerminal = !Console.IsInputRedirected,
            OutputIsTerminal = !Console.IsOutputRedirected,
            ErrorIsTerminal = !Console.IsErrorRedirected,
            InputHandle = GetStdHandle(WindowsInputHandle),
            OutputHandle = GetStdHandle(WindowsOutputHandle),
            OutputIsFile = redirected is { CanSeek: true },
        };
    }

    /// <summary>
    /// The runtime takes the number of a closed descriptor for a file of its own. It marks that to be closed on exec, which one
    /// that came through an exec cannot be.
    /// </summary>
    private static bool IsInherited(int descriptor) =>
        Control(descriptor, GetDescriptorFlags) is >= 0 and int flags && (flags & CloseOnExec) == 0;

    private static FileIdentity? IdentityOf(nint? handle) =>
        handle is { } own ? FileIdentity.Of(new SafeFileHandle(own, ownsHandle: false)) : null;

    private static FileStream Borrow(nint handle, FileAccess access) => new(new SafeFileHandle(handle, ownsHandle: false), access, 0);

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command);

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int which);
}
