namespace Strands.Cli;

/// <summary>The work of <c>--each</c>: prints records as they settle.</summary>
internal sealed class RecordPrinter
{
    private readonly Terminal _terminal;
    private readonly Parser _parser;
    private readonly bool[] _isRecord;
    private readonly TreeFormat? _format;

    /// <param name="terminal">Where to print.</param>
    /// <param name="parser">The grammar.</param>
    /// <param name="rules">The names of the records.</param>
    /// <param name="format">Null to print nothing.</param>
    /// <exception cref="UsageException">No node can have one of the names.</exception>
    public RecordPrinter(Terminal terminal, Parser parser, string[] rules, TreeFormat? format)
    {
        _terminal = terminal;
        _parser = parser;
        _format = format;
        try
        {
            _isRecord = parser.RecordKinds(rules);
        }
        catch (ArgumentException unknown)
        {
            int parameter = unknown.Message.LastIndexOf(" (Parameter", StringComparison.Ordinal);
            throw new UsageException($"--each: {(parameter < 0 ? unknown.Message : unknown.Message[..parameter])}");
        }
    }

    public void Print(InputFile input)
    {
        bool hasWarned = false;
        var output = new RecordOutput(_format, _terminal.Results.Write)
        {
            Flush = _terminal.Results.Flush,
            OnStart = statistics => input.Statistics = statistics,
            OnAmbiguous = _parser.Grammar.Model.Dialect.IsLeftToRight ? null : record =>
            {
                if (!hasWarned)
                    _terminal.Report([AmbiguityWarning.ForRecord(record)]);
                hasWarned = true;
            },
        };
        Recovery? recovery = input.Options.Recovery is { } asked
            ? asked with { OnError = error => _terminal.Fail(ExitStatus.Rejected, [error]) }
            : null;
        try
        {
            _parser.WriteEach(Input.Of(input.Stream), _isRecord, output, input.Options with { Recovery = recovery }, input.Deadline);
        }
        catch (ParseException rejection)
        {
            _terminal.Fail(ExitStatus.Rejected, [rejection.Error]);
        }
    }
}
