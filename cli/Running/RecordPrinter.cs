namespace Strands.Cli;

/// <summary>The work of <c>--each</c>: prints records as they settle.</summary>
internal sealed class RecordPrinter
{
    private readonly Parser _parser;
    private readonly bool[] _isRecord;
    private readonly TreeFormat? _format;

    /// <param name="parser">The grammar.</param>
    /// <param name="rules">The names of the records.</param>
    /// <param name="format">Null to print nothing.</param>
    /// <exception cref="UsageException">No node can have one of the names.</exception>
    public RecordPrinter(Parser parser, string[] rules, TreeFormat? format)
    {
        _parser = parser;
        _format = format;
        _isRecord = KindsOf(parser, rules);
    }

    /// <summary>Where to print, in place of standard output.</summary>
    public ResumableOutput? File { get; set; }

    /// <summary>Where to write what is left out.</summary>
    public OutputFile? BadRecords { get; set; }

    /// <exception cref="UsageException">No node can have one of the names.</exception>
    public static bool[] KindsOf(Parser parser, string[] rules)
    {
        try
        {
            return parser.RecordKinds(rules);
        }
        catch (ArgumentException unknown)
        {
            int parameter = unknown.Message.LastIndexOf(" (Parameter", StringComparison.Ordinal);
            throw new UsageException($"--each: {(parameter < 0 ? unknown.Message : unknown.Message[..parameter])}");
        }
    }

    public void Print(InputFile input)
    {
        Terminal terminal = input.Terminal;
        bool hasWarned = false;
        var output = new RecordOutput(_format, File is null ? terminal.Results.Write : File.Records.Write)
        {
            Flush = terminal.Results.Flush,
            OnStart = statistics => input.Statistics = statistics,
            OnAmbiguous = _parser.Grammar.Model.Dialect.IsLeftToRight ? null : record =>
            {
                if (!hasWarned)
                    terminal.Report([RecordOutput.WarningFor(record)]);
                hasWarned = true;
            },
        };
        Recovery? recovery = input.Options.Recovery is { } asked
            ? asked with { OnError = Report, OnOmitted = BadRecords is { } bad ? omitted => bad.Write(omitted.Bytes.Span) : null }
            : null;
        ParseOptions options = input.Options with { Recovery = recovery, ResumeFrom = File?.Start, OnCheckpoint = File?.OnCheckpoint };
        if (File is { HasErrors: true })
            terminal.Fail(ExitStatus.Rejected, input.Options.Path!, "the run that made the checkpoint has reported errors before it");
        try
        {
            _parser.WriteEach(Input.Of(input.Stream), _isRecord, output, options, input.Deadline);
            File?.Finish();
        }
        catch (ParseException rejection)
        {
            Report(rejection.Error);
        }

        void Report(Diagnostic error)
        {
            File?.HasErrors = true;
            terminal.Fail(ExitStatus.Rejected, [error]);
        }
    }
}
