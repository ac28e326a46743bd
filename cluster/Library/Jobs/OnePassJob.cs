namespace Strands.Cluster;

/// <summary>
/// Has each range written from a guessed context, and checks in order that each began as the one before it ended. A wrong one is done again
/// from there. It gives up at an error, and where guesses keep being wrong, since each of those has to wait for the range before.
/// </summary>
internal sealed class OnePassJob(JobParts job)
{
    private const int FreeMistakes = 2;
    private const int RangesPerMistake = 16;

    /// <summary>Gives the parts from the first on that it could make.</summary>
    public async Task<List<RangePart>> RunAsync(CancellationToken cancellation)
    {
        using var tasks = new TaskGroup(cancellation);
        return await tasks.RunAsync(() => RunAsync(tasks)).ConfigureAwait(false);
    }

    private async Task<List<RangePart>> RunAsync(TaskGroup tasks)
    {
        List<RangePart> parts = [];

        // Ranges that are right, unless the repair of a later error goes back into them.
        Queue<(RangePart Part, RangeResult? Made)> waiting = [];
        long reach = job.Plan.Lookahead is { } lookahead ? 2L * Math.Max(lookahead, job.Plan.Lookbehind) : 0;
        Queue<Task<(RangePart? Part, RangeResult? Made)>> guessed = [];
        for (int range = 0; range < job.Plan.Ranges; range++)
        {
            while (guessed.Count < JobParts.TasksAhead && range + guessed.Count < job.Plan.Ranges)
                guessed.Enqueue(tasks.Add(GuessAsync(range + guessed.Count, tasks.Token)));
            (RangePart? part, RangeResult? made) = await guessed.Dequeue().ConfigureAwait(false);
            RangePart? before = waiting.Count > 0 ? waiting.Last().Part : parts.LastOrDefault();
            if (part is { IsOfOnePass: false })
                break;
            if (part is not null && before?.ExitRange > range)
            {
                // The leg before has gone through this range, which has no cut.
                part = before with { Records = 0, Bytes = 0, Checksum = 0, InputChecksum = part.InputChecksum, EntryKey = [] };
            }
            else if (part is null || (part.EntryKey is not null && !(before!.ExitKey?.SequenceEqual(part.EntryKey) ?? false)))
            {
                job.Folder.Discard(made?.Unfinished);
                if (before is null || job.Statistics.Redone >= FreeMistakes + (range / RangesPerMistake))
                    break;
                job.Statistics.NoteRedone();
                RangeTask again = job.TaskOf(range, TaskKind.OnePass) with { Context = before.Exit, From = before.Until };
                if ((part = (made = await job.Run(again, tasks.Token).ConfigureAwait(false)).OrThrow().Part) is null)
                    break;
            }
            waiting.Enqueue((part, made));
            while (waiting.TryPeek(out (RangePart Part, RangeResult? Made) oldest)
                && (range == job.Plan.Ranges - 1 || part.Until - oldest.Part.Until >= reach))
            {
                parts.Add(job.Accept(parts.Count, waiting.Dequeue().Part, oldest.Made));
            }
        }
        foreach ((_, RangeResult? unused) in waiting)
            job.Folder.Discard(unused?.Unfinished);
        return parts;
    }

    private async Task<(RangePart?, RangeResult?)> GuessAsync(int range, CancellationToken cancellation)
    {
        if (await job.TryKeepAsync(range, cancellation).ConfigureAwait(false) is { } kept)
            return (kept, null);
        RangeResult made = (await job.Run(job.TaskOf(range, TaskKind.OnePass), cancellation).ConfigureAwait(false)).OrThrow();
        return (made.Part, made);
    }
}
