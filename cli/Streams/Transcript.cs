namespace Strands.Cli;

/// <summary>What the work on one input shows, kept until it is that input's turn. Results and messages keep their order.</summary>
internal sealed class Transcript : IDisposable
{
    private const int MaxBytes = 32 << 20;

    private readonly OutputBuffer _bytes = new(OutputBuffer.SinkBytes);
    private readonly List<(bool IsMessage, int End)> _parts = [];

    public Transcript(StandardStreams real) => Terminal = new Terminal(
        real with { Output = new Recorder(this, isMessage: false), Error = new Recorder(this, isMessage: true), ErrorIsTerminal = false });

    /// <summary>For the work to use. Writing to it throws a <see cref="LimitException"/> once it holds too much.</summary>
    public Terminal Terminal { get; }

    public void Replay(Terminal to)
    {
        int start = 0;
        to.Results.Deadline = default;
        foreach ((bool isMessage, int end) in _parts)
        {
            if (isMessage)
                to.Say(Terminal.Utf8.GetString(_bytes.Written[start..(end - 1)]));
            else
                to.Results.Write(_bytes.Written[start..end]);
            start = end;
        }
        if (Terminal.Failures > 0)
            to.Raise(Terminal.Status);
    }

    public void Dispose()
    {
        Terminal.Dispose();
        _bytes.Dispose();
    }

    private sealed class Recorder(Transcript owner, bool isMessage) : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
            if (buffer.Length > MaxBytes - owner._bytes.Length)
                throw new LimitException(LimitKind.Memory, MaxBytes, "the output is too long to be kept for later.");
            owner._bytes.Write(buffer);
            owner._parts.Add((isMessage, owner._bytes.Length));
        }
    }
}
