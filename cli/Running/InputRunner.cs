using System.Diagnostics;
using System.Globalization;

namespace Strands.Cli;

/// <summary>
/// Does a command's work on each input, and shows the results in turn. Whatever goes wrong with one is reported, and the rest go on.
/// </summary>
internal sealed class InputRunner(Terminal terminal, string[] paths, ParseOptions options, bool showsStatistics)
{
    private const string OutOfMemory = "the process ran out of memory. An ambiguous grammar can need memory cubic in the input: "
        + "try 'strands ambiguity' on a short sample. To read a long input in bounded memory, use --each or --format none.";

    // A longer file has work enough for several threads.
    private const int SmallFileBytes = 2 << 20;

    public string[] Paths => paths;

    /// <summary>Whether the grammar is one that <c>strands profile</c> takes.</summary>
    public bool CanBeProfiled { get; set; } = true;

    /// <summary>Whether it runs one input ahead of its turn, with a share of the memory.</summary>
    private bool IsAhead { get; init; }

    /// <param name="work">What to do with an input.</param>
    /// <param name="isIndependent">
    /// Whether it may run for several inputs at once, since it writes only to the input's own terminal. Small files then do.
    /// </param>
    public void ForEach(Action<InputFile> work, bool isIndependent = false)
    {
        foreach (string path in paths)
            FileErrors.RefuseEmpty(path, "an input");
        int threads = isIndependent && paths.Length > 1 ? options.Jobs : 1;
        ParseOptions ahead = threads == 1 ? options
            : options with { Jobs = 1, MaxMemory = Math.Max(1, options.NewBudget(default).Limit / threads) };
        Workers.InOrder(
            threads, Enumerable.Range(0, paths.Length), index => (index, threads == 1 ? null : TryRunAhead(index, ahead, work)), Take);

        void Take((int Index, Transcript? Shown) input)
        {
            using Transcript? shown = input.Shown;
            if (shown is null)
                RunGuarded(paths[input.Index], paths.AsSpan(input.Index + 1), () => Run(input.Index, work));
            else
                terminal.Progress?.Follow(new InputProgress($"{paths[input.Index]} ({input.Index + 1}/{paths.Length})", null));
            shown?.Replay(terminal);
            terminal.Results.Flush();
        }
    }

    /// <summary>Does some work on what the inputs have given, under the same limits and with a name of its own.</summary>
    public void Once(string name, Action<InputFile> work) => RunGuarded(name, [], () =>
    {
        using CancellationTokenSource? clock = NewClock();
        Run(name, Stream.Null, null, work, clock?.Token ?? default);
    });

    /// <summary>Null for an input that has to wait for its turn: a long one, a pipe, or one that needs more than its share.</summary>
    private Transcript? TryRunAhead(int index, ParseOptions own, Action<InputFile> work)
    {
        string path = paths[index];
        if (path == InputFile.StandardInput || new FileInfo(path) is not { Exists: true, Length: > 0 and <= SmallFileBytes }
            || !FileIdentity.MayBePlain(path))
            return null;
        var shown = new Transcript(terminal.Streams);
        var runner = new InputRunner(shown.Terminal, paths, own, showsStatistics) { CanBeProfiled = CanBeProfiled, IsAhead = true };
        try
        {
            runner.RunGuarded(path, paths.AsSpan(index + 1), () => runner.Run(index, work));
            shown.Terminal.Results.Flush();
            return shown;
        }
        catch (Exception limit) when (limit is LimitException or OutOfMemoryException)
        {
            shown.Dispose();
            return null;
        }
    }

    private void RunGuarded(string path, ReadOnlySpan<string> laterPaths, Action run)
    {
        string name = InputFile.NameOf(path);
        try
        {
            run();
        }
        catch (Exception late) when (late is OperationCanceledException or LimitException { Limit: LimitKind.Time })
        {
            terminal.Fail(ExitStatus.LimitReached, name, string.Create(CultureInfo.InvariantCulture,
                $"it took longer than the time limit of {options.Timeout?.TotalSeconds:0.######} s. Raise it with --timeout."));
            if (CanBeProfiled)
                terminal.Say(
                    "  = help: 'strands profile' shows what takes the time; if that is ambiguity, 'strands ambiguity' shows the readings");
        }
        catch (Exception limit) when (limit is LimitException or OutOfMemoryException && !IsAhead)
        {
            terminal.FailWithin(ExitStatus.LimitReached, name, limit is LimitException ? limit.Message : OutOfMemory);
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            terminal.Fail(ExitStatus.Unusable, name, FileErrors.Describe(failure, path, laterPaths));
        }
    }

    private void Run(int index, Action<InputFile> work)
    {
        string path = paths[index], name = InputFile.NameOf(path);
        using FileStream? file = path == InputFile.StandardInput ? null : Open(path);
        Stream stream = file ?? terminal.Streams.Input;
        using CancellationTokenSource? clock = NewClock();
        using var input = new OpenInput(stream, options.Codec, clock?.Token ?? default);
        if (input.Warning is { } warning)
            terminal.Say(DisplayText.Visible($"{name}: warning: {warning}"));

        // A bar would be drawn over what is being typed.
        InputProgress? progress = file is null && terminal.Streams.InputIsTerminal
            ? null
            : new(paths.Length == 1 ? name : $"{name} ({index + 1}/{paths.Length})", input.Text.CanSeek ? stream.Length : null);
        int failures = terminal.Failures;
        Run(path, input.Text, progress, work, clock?.Token ?? default);
        if (input.IsCompressed && terminal.Failures > failures && file is { CanSeek: true })
            RequireSound(path, clock?.Token ?? default);
    }

    private void Run(string path, Stream stream, InputProgress? progress, Action<InputFile> work, CancellationToken deadline)
    {
        string name = InputFile.NameOf(path);
        terminal.Progress?.Follow(progress);
        var input = new InputFile(path, stream, options with { Path = name, Progress = progress }, terminal, deadline);
        long started = Stopwatch.GetTimestamp();
        terminal.Results.Deadline = input.Deadline;
        work(input);
        if (showsStatistics && input.Statistics is { } statistics)
            terminal.Say(StatisticsReport.Of(name, statistics, input.ParseTime ?? Stopwatch.GetElapsedTime(started)));
    }

    /// <summary>The parse's own clock stops when it ends. This one goes on to cover counting and printing.</summary>
    private CancellationTokenSource? NewClock() => options.Timeout is { } timeout ? new(timeout) : null;

    /// <summary>
    /// Damaged gzip data can give wrong text long before its sum shows that. So after an error, the file is checked to its end.
    /// </summary>
    private void RequireSound(string path, CancellationToken deadline)
    {
        using FileStream file = Open(path);
        using var input = new OpenInput(file, options.Codec, deadline);
        for (byte[] ignored = new byte[ChunkPlan.BoundedChunk]; input.Text.Read(ignored) > 0;)
            deadline.ThrowIfCancellationRequested();
    }

    // The parser reads in large blocks, so a buffer would only add a copy. A log may be read while it is written.
    private static FileStream Open(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0, FileOptions.SequentialScan);
}
