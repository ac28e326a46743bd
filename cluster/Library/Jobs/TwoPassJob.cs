using System.Diagnostics;

namespace Strands.Cluster;

/// <summary>
/// The general case. Workers <em>survey</em> each range: they parse it blind, and give only the edges of its pieces. This process winds
/// those, which gives the errors and the context at the start of each range. As soon as a range has that, a worker parses it again from
/// there and writes its records.
/// </summary>
internal sealed class TwoPassJob(JobParts job, RangeParser parser, RangeFile input, ParseOptions options)
{
    /// <summary>Adds the parts that are missing to those that one pass has made, and gives the errors.</summary>
    public async Task<IReadOnlyList<Diagnostic>> RunAsync(List<RangePart> done, CancellationToken cancellation)
    {
        using var tasks = new TaskGroup(cancellation);
        return await tasks.RunAsync(() => RunAsync(done, tasks)).ConfigureAwait(false);
    }

    private async Task<IReadOnlyList<Diagnostic>> RunAsync(List<RangePart> done, TaskGroup tasks)
    {
        using ContextFinder finder = parser.BeginWinding(input, options, tasks.Token);
        Queue<Task<(byte[] Bytes, uint Checksum)>> surveys = [];
        List<Task<RangePart>> parts = [];
        long from = done.LastOrDefault()?.Until ?? 0;

        // The first part goes on where one pass has ended, so it needs a context from before that place. That part is made even if
        // the finder has no later context to give, as when the search for a repair looks back over all that is left.
        (RangeStart? start, RangeStart? early) = (null, null);
        for (int range = 0; range <= done.Count || start is not null; range++)
        {
            while (surveys.Count < JobParts.TasksAhead && range + surveys.Count < job.Plan.Ranges)
                surveys.Enqueue(tasks.Add(SurveyAsync(range + surveys.Count, tasks.Token)));
            (byte[] survey, uint checksum) = await surveys.Dequeue().ConfigureAwait(false);
            long before = Stopwatch.GetTimestamp();
            RangeStart? next = range == 0 || start is not null ? finder.Pass(survey, range) : null;
            job.Statistics.SerialTime += Stopwatch.GetElapsedTime(before);
            early = start?.FirstRecord <= from ? start : early;
            if (range < done.Count && done[range].InputChecksum != checksum)
                throw RangeFile.Changed(job.Plan.Input);
            if (range >= done.Count)
            {
                RangeTask task = TaskOf(range, start, next) with { From = from };
                if (range == done.Count && range > 0)
                    task = task with { Context = parser.NeedsPast ? done[^1].Exit : early?.Context, EnterAt = null };
                parts.Add(tasks.Add(PartAsync(task, checksum, parts.LastOrDefault(), tasks.Token)));
            }
            start = next;
        }
        done.AddRange(await Task.WhenAll(parts).ConfigureAwait(false));
        (job.Statistics.SerialBytes, job.Statistics.BytesRead) = (finder.SerialBytes, finder.BytesRead);
        return finder.Errors;
    }

    private async Task<(byte[], uint)> SurveyAsync(int range, CancellationToken cancellation)
    {
        try
        {
            if (job.Folder.TryLoadSurvey(range) is { } kept)
                return (kept, parser.CheckSurvey(kept, range));
        }
        catch (InvalidDataException)
        {
            // It is only a cache.
        }
        byte[] survey = (await job.Run(job.TaskOf(range, TaskKind.Survey), cancellation).ConfigureAwait(false)).OrThrow().Survey!;
        job.Folder.SaveSurvey(range, survey);
        return (survey, parser.CheckSurvey(survey, range));
    }

    /// <summary>
    /// Winding knows what is live at a place, but not how the text before was read. Where the order of trees can depend on that, a context
    /// is only a guess. Both workers then take their contexts a little further on, and the later one's records begin there.
    /// </summary>
    private RangeTask TaskOf(int range, RangeStart? start, RangeStart? next) => parser.NeedsPast
        ? job.TaskOf(range, TaskKind.Part) with { Context = start?.Context, EnterAt = start?.Handover, LeaveAt = next?.Handover }
        : job.TaskOf(range, TaskKind.Part) with { Context = start?.Context, End = next?.FirstRecord };

    private async Task<RangePart> PartAsync(RangeTask task, uint checksum, Task<RangePart>? previous, CancellationToken cancellation)
    {
        if (await job.TryKeepAsync(task.Range, cancellation).ConfigureAwait(false) is { IsOfOnePass: false } kept)
            return job.Accept(task.Range, kept, made: null);
        RangeResult result = await job.Run(task, cancellation).ConfigureAwait(false);
        if (task.EnterAt is not null && await previous!.ConfigureAwait(false) is var earlier
            && (result.Failure is not null || !parser.Meet(earlier.Exit, result.Entry)))
        {
            job.Folder.Discard(result.Unfinished);
            job.Statistics.NoteRedone();
            result = earlier.Exit is null
                ? new RangeResult { Part = new RangePart { InputChecksum = checksum } }
                : await job.Run(task with { Context = earlier.Exit, EnterAt = null }, cancellation).ConfigureAwait(false);
        }
        RangePart part = result.OrThrow().Part!;
        return part.InputChecksum == checksum ? job.Accept(task.Range, part, result) : throw RangeFile.Changed(job.Plan.Input);
    }
}
