using System.Runtime.InteropServices;

namespace Strands.Cli;

/// <summary>
/// Writes to a descriptor that other processes may share. A FileStream will not do: it keeps its own position in a file, so that
/// <c>&gt;log 2&gt;&amp;1</c> loses text, and it fails on a full pipe that a parent has made non-blocking. Nor will Console's streams:
/// their first write, wherever it goes, leaves the terminal's keypad in another mode.
/// </summary>
internal sealed partial class UnixOutputStream(int descriptor) : WriteOnlyStream
{
    private const int Interrupted = 4;
    private const short Writable = 4;

    private static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            nint written = Write(descriptor, buffer, buffer.Length);
            if (written >= 0)
                buffer = buffer[(int)written..];
            else
                WaitOrThrow(Marshal.GetLastPInvokeError());
        }
    }

    private void WaitOrThrow(int error)
    {
        if (error == WouldBlock)
            _ = Poll(new PollRequest(descriptor, Writable, 0), 1, Timeout.Infinite);
        else if (error != Interrupted)
            throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
    }

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint Write(int descriptor, ReadOnlySpan<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(in PollRequest request, nuint count, int milliseconds);

    private readonly record struct PollRequest(int Descriptor, short Events, short ReturnedEvents);
}
