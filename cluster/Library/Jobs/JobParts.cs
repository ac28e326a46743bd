namespace Strands.Cluster;

/// <summary>What both ways of running a job need: its workers, and the parts that are done.</summary>
internal sealed class JobParts(JobPlan plan, JobFolder folder, RangeRunner run, IProgress<long>? progress)
{
    /// <summary>Tasks are queued this far ahead, which is enough for any number of threads to be busy.</summary>
    public const int TasksAhead = 4096;

    private long _bytesDone;

    public JobPlan Plan => plan;

    public JobFolder Folder => folder;

    public RangeRunner Run => run;

    public JobStatistics Statistics { get; } = new();

    public RangeTask TaskOf(int range, TaskKind kind) => new(folder.Root, folder.Id, range, kind);

    /// <summary>Gives the part of an earlier run, unless there is none or its file has been damaged.</summary>
    public async Task<RangePart?> TryKeepAsync(int range, CancellationToken cancellation)
    {
        if (folder.TryLoadPart(range) is not { } kept)
            return null;
        RangePart now = (await run(TaskOf(range, TaskKind.Check), cancellation).ConfigureAwait(false)).OrThrow().Part!;
        return now.InputChecksum != kept.InputChecksum ? throw RangeFile.Changed(plan.Input) : now.Checksum == kept.Checksum ? kept : null;
    }

    /// <summary>Takes a part as right.</summary>
    /// <param name="range">Its number.</param>
    /// <param name="part">What was made of it.</param>
    /// <param name="made">The result that it came in; null if an earlier run has made it.</param>
    public RangePart Accept(int range, RangePart part, RangeResult? made)
    {
        if (made is null)
            Statistics.NoteKept();
        else
            folder.SavePart(range, part, made.Unfinished);
        lock (Statistics)
            progress?.Report(_bytesDone += plan.StartOf(range + 1) - plan.StartOf(range));
        return part;
    }
}

/// <summary>Tasks that end together: the first that fails stops the others, and is the failure of them all.</summary>
internal sealed class TaskGroup(CancellationToken cancellation) : IDisposable
{
    private readonly CancellationTokenSource _stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private readonly List<Task> _started = [];

    public CancellationToken Token => _stop.Token;

    public Task<T> Add<T>(Task<T> task)
    {
        _started.Add(task.ContinueWith(ended => { if (ended.IsFaulted) _stop.Cancel(); }, TaskScheduler.Default));
        _started.Add(task);
        return task;
    }

    /// <summary>Does some work that adds tasks, and returns only when none of them is running.</summary>
    public async Task<T> RunAsync<T>(Func<Task<T>> work)
    {
        Task<T> main = work();
        await ((Task)main).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _stop.CancelAsync().ConfigureAwait(false);
        await Task.WhenAll(_started).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (main.IsCanceled && _started.Find(task => task.IsFaulted) is { } first)
            await first.ConfigureAwait(false);
        return await main.ConfigureAwait(false);
    }

    public void Dispose() => _stop.Dispose();
}
