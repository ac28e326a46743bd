namespace Strands.Cli;

/// <summary>Standard output cannot be written. It is no IOException, so that it is never taken for a fault of the input.</summary>
internal sealed class OutputException(Exception cause) : Exception(cause.Message, cause)
{
    private const int UnixBrokenPipe = 32;
    private const int WindowsBrokenPipe = unchecked((int)0x8007006D);
    private const int WindowsPipeClosing = unchecked((int)0x800700E8);
    private const int WindowsPipeNotConnected = unchecked((int)0x800700E9);

    public bool IsClosedPipe { get; } =
        cause.HResult is UnixBrokenPipe or WindowsBrokenPipe or WindowsPipeClosing or WindowsPipeNotConnected;
}
