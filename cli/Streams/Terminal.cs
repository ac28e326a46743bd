using System.Text;

namespace Strands.Cli;

/// <summary>All that a run shows of itself: results, messages and progress, kept in order and apart, and its exit status.</summary>
internal sealed class Terminal : IDisposable
{
    public static readonly Encoding Utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    private readonly Stream _error;

    public Terminal(StandardStreams streams)
    {
        Streams = streams;
        _error = streams.Error;
        Progress = streams.ErrorIsTerminal ? new ProgressDisplay(_error) : null;
        Results = new ResultWriter(streams.Output, streams.OutputIsFile ? null : Progress);
    }

    public StandardStreams Streams { get; }

    public ResultWriter Results { get; }

    /// <summary>Null unless standard error is a terminal.</summary>
    public ProgressDisplay? Progress { get; }

    public ExitStatus Status { get; private set; }

    /// <summary>How many have been reported.</summary>
    public int Failures { get; private set; }

    public void Raise(ExitStatus status) => (Status, Failures) = (status > Status ? status : Status, Failures + 1);

    /// <summary>For a message about a file that may begin with a place in it.</summary>
    public void FailWithin(ExitStatus status, string path, string message)
    {
        int endOfPlace = message.StartsWith($"{path}:", StringComparison.Ordinal)
            ? message.IndexOf(": ", path.Length, StringComparison.Ordinal)
            : -1;
        Fail(status, endOfPlace < 0 ? path : message[..endOfPlace], endOfPlace < 0 ? message : message[(endOfPlace + 2)..]);
    }

    /// <summary>Reports an error that has no line to show. Both texts may hold anything that the user typed.</summary>
    public void Fail(ExitStatus status, string place, string message)
    {
        Raise(status);
        Say(DisplayText.Visible($"{place}: error: {message}"));
    }

    public void Fail(ExitStatus status, IReadOnlyList<Diagnostic> diagnostics)
    {
        Raise(status);
        Report(diagnostics);
    }

    public void Report(IReadOnlyList<Diagnostic> diagnostics)
    {
        if (diagnostics.Count > 0)
            Say(string.Join("\n\n", diagnostics));
    }

    /// <summary>Writes lines to standard error, after the results so far.</summary>
    public void Say(string lines)
    {
        Results.EndLine();
        Results.Flush();
        Progress?.Hide();
        try
        {
            _error.Write(Utf8.GetBytes($"{lines}\n"));
            _error.Flush();
        }
        catch (IOException)
        {
            // There is nowhere left to say it. The exit status still tells.
        }
    }

    public void Dispose() => Progress?.Dispose();
}
