using System.CommandLine;
using System.Globalization;
using Microsoft.Extensions.Logging;
using Strands.Cluster;

namespace Strands.Cli;

/// <summary><c>strands-cluster run</c>.</summary>
internal sealed class RunCommand : ToolCommand
{
    private readonly GrammarArguments _grammar = new();
    private readonly Argument<string> _input = new("INPUT") { Description = "A file that every worker can read at this path" };
    private readonly ListOption _each = new("--each", "RULE", "A record is an outermost RULE. It can be repeated");
    private readonly ValueOption _output = new("--output", "FOLDER", "Where the parts go. A job that was stopped goes on there");
    private readonly ValueOption _format = new("--format", "json|sexp", "How to write a record. Default: json");
    private readonly ValueOption _encoding = new("--encoding", "NAME", "The input's encoding. Default: by byte order mark, else UTF-8");
    private readonly ValueOption _rangeSize = new("--range-size", "SIZE", "The input of one part. Default: a 256th, from 4M to 256M");
    private readonly FlagOption _stats = new("--stats", "Show what the job did");
    private readonly RecoveryArguments _recovery = new();
    private readonly ClusterArguments _cluster = new();

    public RunCommand()
        : base("run", "Check a file, and write its records to part files in order, as strands parse --each prints them.") => Define(
            [_grammar.Path, _input],
            [_grammar.Start, _each, _output, _format, _recovery.Recover, _recovery.MaxErrors, _recovery.OmitBad, _recovery.BadRecords,
                _encoding, _rangeSize,
                _stats, .. _cluster.OfCluster, .. _cluster.OfWorker, _cluster.LogLevel, .. _grammar.Rare]);

    protected override string Examples => """
        With no Redis server it runs a worker of its own.

        Examples:
          strands-cluster run csv.ebnf huge.csv --each row --output rows
          strands-cluster run json.ebnf /data/huge.json --each object --output /data/out/objects --redis localhost:6379
        """;

    public override void Run(Call call, Terminal terminal)
    {
        string input = call.GetRequiredValue(_input);
        string output = _output.Text(call) ?? throw new UsageException("--output is missing: it names the folder for the parts");
        string[] rules = _each.Values(call) is [_, ..] given
            ? given
            : throw new UsageException("--each is missing: it names the rule of a record");
        FileErrors.RefuseEmpty(input, "the input");
        FileErrors.RefuseEmpty(output, "the output");
        if (input == InputFile.StandardInput)
            throw new UsageException("the input must be a file, since every worker reads a range of it");
        ClusterSettings? settings = _cluster.ReadCluster(call);
        if (settings is not null && Array.Find(_cluster.OfWorker, option => option.IsIn(call)) is { } own)
            throw new UsageException($"{own.Name} is for a worker. With a Redis server, give it to each of those");
        (Recovery? recovery, GrammarSource grammar) = (_recovery.Read(call), _grammar.Read(call));
        if (grammar.LoadWithStrands(terminal, [input]) is not { } parser)
            return;
        RecordPrinter.KindsOf(parser, rules);
        var progress = new InputProgress(input, FileErrors.Reading(input, LengthOf));
        using OutputFile? bad = OpenBadRecords(_recovery.BadRecords.Text(call), output, [.. grammar.FilesOf(parser), input], terminal);
        recovery = recovery is null ? null : recovery with
        {
            OnError = error => terminal.Fail(ExitStatus.Rejected, [error]),
            OnOmitted = bad is null ? null : omitted => bad.Write(omitted.Bytes.Span),
        };
        var job = new ClusterJob(parser.Grammar, input, rules, output)
        {
            Format = ResultPrinter.TreeFormatOf(_format.Choice(call) ?? "json")!.Value,
            Encoding = _encoding.Encoding(call),
            Recovery = recovery,
            RangeSize = _rangeSize.Size(call),
            Progress = progress,
        };
        using ILoggerFactory logging = _cluster.ReadLogging(call, byDefault: "none");
        WorkerOptions worker = _cluster.ReadWorker(call) with { LoggerFactory = logging };
        settings = settings is null ? null : settings with { LoggerFactory = logging };
        terminal.Progress?.Follow(progress);
        ClusterArguments.Guarded(terminal, async () =>
        {
            await using ParseCluster cluster =
                await (settings is null ? ParseCluster.StartLocalAsync(worker) : ParseCluster.ConnectAsync(settings));
            Report(await cluster.WriteAsync(job), terminal, hasReportedErrors: recovery is not null, _stats.IsIn(call));
        }, input, output);
        bad?.Sync();
    }

    private static OutputFile? OpenBadRecords(string? path, string output, string[] read, Terminal terminal)
    {
        if (path is null)
            return null;
        new OverwriteGuard(read, terminal.Streams).Claim(path);
        return Path.GetFullPath(path).StartsWith(
            Path.TrimEndingDirectorySeparator(Path.GetFullPath(output)) + Path.DirectorySeparatorChar, StringComparison.Ordinal)
            ? throw new UsageException("--bad-records must name a file outside the output folder, which holds only the job's parts")
            : new OutputFile(path);
    }

    private static long LengthOf(string path)
    {
        using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return file.CanSeek
            ? file.Length
            : throw new FileException(path, "the input must be a plain file, since every worker reads a range of it");
    }

    private static void Report(JobResult result, Terminal terminal, bool hasReportedErrors, bool showsStatistics)
    {
        foreach (string unfit in result.Warnings)
            terminal.Say($"{StrandsCommand.ToolName}: warning: {unfit}");
        if (result.AmbiguityWarning is { } warning)
            terminal.Say(warning);
        if (!result.Success && !hasReportedErrors)
            terminal.Fail(ExitStatus.Rejected, result.Errors);
        if (!showsStatistics)
            return;
        JobStatistics did = result.Statistics;
        terminal.Say(string.Create(CultureInfo.InvariantCulture, $"""
            records={result.RecordCount}
            parts={result.Parts.Count}
            kept={did.Kept}
            redone={did.Redone}
            serialBytes={did.SerialBytes}
            serialSeconds={did.SerialTime.TotalSeconds:F3}
            inOnePass={did.InOnePass}
            """).ReplaceLineEndings("\n"));
    }
}
