using System.Diagnostics;

namespace Strands.Cluster;

/// <summary>Has some worker do a task, and another if that one is lost.</summary>
internal delegate Task<RangeResult> RangeRunner(RangeTask task, CancellationToken cancellation);

/// <summary>
/// Runs one job. Workers <em>survey</em> each range: they parse it blind, and give only the edges of its pieces. This process winds those,
/// which gives the verdict and the context at the start of each range. As soon as a range has that, a worker parses it again from there and
/// writes its records. Both tasks are functions of their arguments, so any can be done again.
/// </summary>
internal sealed class Coordinator : IDisposable
{
    // Surveys are asked for this far ahead of the winding, which is enough for any number of threads to be busy.
    private const int SurveysAhead = 4096;

    private readonly ClusterJob _job;
    private readonly Parser _parser;
    private readonly InputHandle _input;
    private readonly JobPlan _plan;
    private readonly JobFolder _folder;
    private readonly JobStatistics _statistics = new();
    private readonly bool _needsPast;
    private RangeRunner _run = null!;
    private long _bytesDone;

    public Coordinator(ClusterJob job, string? reduction)
    {
        _job = job;
        _parser = new Parser(job.Grammar);
        _parser.RecordKinds(job.Rules, nameof(job));
        _needsPast = ParseContext.NeedsPast(_parser.Engine.Tables);
        _input = new InputHandle(Path.GetFullPath(job.Input), File.OpenHandle(job.Input, share: FileShare.ReadWrite | FileShare.Delete));
        try
        {
            _plan = JobPlan.Of(job, _parser, _input, reduction);
            _folder = new JobFolder(job.Output, _plan);
        }
        catch
        {
            _input.Dispose();
            throw;
        }
    }

    public async Task<JobResult> RunAsync(RangeRunner run, CancellationToken cancellation)
    {
        _run = run;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        List<Task> started = [];
        Task<T> Watch<T>(Task<T> task)
        {
            started.Add(task.ContinueWith(ended => { if (ended.IsFaulted) stop.Cancel(); }, TaskScheduler.Default));
            started.Add(task);
            return task;
        }

        try
        {
            using var finder = new ContextFinder(_parser, _plan, _input, _job, _statistics, stop.Token);
            Queue<Task<Survey>> surveys = [];
            List<Task<RangePart>> parts = [];
            ParseContext? context = null;
            for (int range = 0; range == 0 || context is not null; range++)
            {
                while (surveys.Count < SurveysAhead && range + surveys.Count < _plan.Ranges)
                    surveys.Enqueue(Watch(SurveyAsync(range + surveys.Count, stop.Token)));
                Survey survey = await surveys.Dequeue().ConfigureAwait(false);
                long before = Stopwatch.GetTimestamp();
                ParseContext? next = finder.Pass(survey, range);
                _statistics.SerialTime += Stopwatch.GetElapsedTime(before);
                parts.Add(Watch(PartAsync(TaskOf(range, context, next), survey, parts.LastOrDefault(), stop.Token)));
                context = next;
            }
            RangePart[] all = await Task.WhenAll(parts).ConfigureAwait(false);
            _input.RequireUnchanged(_plan);
            string[] paths = _plan.Reduction is null ? [.. Enumerable.Range(0, all.Length).Select(_folder.PathOf)] : [];
            var result = new JobResult(finder.Errors, paths, all) { Statistics = _statistics };
            await SettleAsync().ConfigureAwait(false);
            _folder.WriteManifest(result, _job.Grammar.Fingerprint);
            return result;
        }
        catch (Exception failure)
        {
            // The first failure is the one that has stopped the rest.
            await SettleAsync().ConfigureAwait(false);
            if (failure is OperationCanceledException && started.Find(task => task.IsFaulted) is { } first)
                await first.ConfigureAwait(false);
            throw;
        }

        async Task SettleAsync()
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await Task.WhenAll(started).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Dispose()
    {
        _folder.Dispose();
        _input.Dispose();
    }

    private async Task<Survey> SurveyAsync(int range, CancellationToken cancellation)
    {
        try
        {
            if (_folder.TryLoadSurvey(range) is { } kept)
                return Survey.Read(kept, _parser, _plan, range);
        }
        catch (InvalidDataException)
        {
            // It is only a cache.
        }
        RangeResult result = await _run(new RangeTask(_folder.Root, _folder.Id, range, IsSurvey: true), cancellation).ConfigureAwait(false);
        _folder.SaveSurvey(range, result.OrThrow().Survey!);
        return Survey.Read(result.Survey!, _parser, _plan, range);
    }

    /// <summary>
    /// Winding knows what is live at a place, but not how the text before was read. Where the order of trees can depend on that, a context
    /// is only a guess. Both workers then take their contexts a little further on, and the later one's records begin there.
    /// </summary>
    private RangeTask TaskOf(int range, ParseContext? context, ParseContext? next)
    {
        long? Handover(ParseContext? guess) => guess is null || !_needsPast ? null : guess.Sample.End + RangeWindow.OverlapOf(_plan);
        return new RangeTask(_folder.Root, _folder.Id, range, IsSurvey: false)
        {
            Context = RangeWindow.Store(context, _parser),
            EnterAt = Handover(context),
            LeaveAt = Handover(next),
            End = _needsPast ? null : next?.FirstRecord,
        };
    }

    private async Task<RangePart> PartAsync(RangeTask task, Survey survey, Task<RangePart>? previous, CancellationToken cancellation)
    {
        RangePart? part = await TryKeepAsync(task, cancellation).ConfigureAwait(false);
        if (part is null)
        {
            RangeResult result = await _run(task, cancellation).ConfigureAwait(false);
            if (task.EnterAt is not null && await previous!.ConfigureAwait(false) is var earlier && !Meet(earlier.Exit, result))
            {
                _folder.Discard(result.Unfinished);
                _statistics.NoteRedone();
                result = earlier.Exit is null
                    ? new RangeResult { Part = new RangePart { InputChecksum = survey.Checksum } }
                    : await _run(task with { Context = earlier.Exit, EnterAt = null }, cancellation).ConfigureAwait(false);
            }
            part = result.OrThrow().Part!.InputChecksum == survey.Checksum ? result.Part! : throw InputHandle.Changed(_plan.Input);
            _folder.SavePart(task.Range, part, result.Unfinished);
        }
        else
        {
            _statistics.NoteKept();
        }
        lock (_statistics)
            _job.Progress?.Report(_bytesDone += _plan.StartOf(task.Range + 1) - _plan.StartOf(task.Range));
        return part;
    }

    /// <summary>Gives the part of an earlier run, unless there is none or its file has been damaged.</summary>
    private async Task<RangePart?> TryKeepAsync(RangeTask task, CancellationToken cancellation)
    {
        if (_folder.TryLoadPart(task.Range) is not { } kept)
            return null;
        RangePart now = (await _run(task with { IsCheck = true }, cancellation).ConfigureAwait(false)).OrThrow().Part!;
        return now.InputChecksum != kept.InputChecksum ? throw InputHandle.Changed(_plan.Input) : now.Checksum == kept.Checksum
            ? kept
            : null;
    }

    private bool Meet(byte[]? exit, RangeResult later) => later.Failure is null && (exit is null || later.Entry is null
        ? exit == later.Entry
        : RangeWindow.Load(exit, _parser)!.GoesOnAs(RangeWindow.Load(later.Entry, _parser)!));
}
