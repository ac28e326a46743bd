using Orleans.Placement;

namespace Strands.Cluster;

/// <summary>
/// One attempt at one task. A task may take minutes, and a call to a lost silo shows only by timing out. So calls are short: each waits a
/// little for the result, and gives null if that is not there yet.
/// </summary>
[Alias("range")]
internal interface IRangeGrain : IGrainWithGuidKey
{
    /// <summary>The number of tasks that its silo does at once.</summary>
    [Alias("threads")]
    Task<int> CountThreads();

    [Alias("start")]
    Task<RangeResult?> Start(RangeTask task);

    /// <summary>It throws in a new activation, which is what a call gets once the first one's silo is gone.</summary>
    [Alias("wait")]
    Task<RangeResult?> Wait();
}

/// <summary>Its placement follows the caller's hint.</summary>
[RandomPlacement]
internal sealed class RangeGrain(RangeWorker worker) : Grain, IRangeGrain, IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    // Work that nobody asks after for this long has lost its coordinator.
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(20);

    private readonly CancellationTokenSource _stop = new();
    private Task<RangeResult>? _work;

    public Task<int> CountThreads()
    {
        DeactivateOnIdle();
        return Task.FromResult(worker.Options.Jobs);
    }

    public Task<RangeResult?> Start(RangeTask task)
    {
        CancellationToken stop = _stop.Token;
        _work ??= Task.Run(() => worker.RunAsync(task, stop), stop);
        return Wait();
    }

    public async Task<RangeResult?> Wait()
    {
        _stop.CancelAfter(Lease);
        if (_work is not null)
            await ((Task)_work.WaitAsync(Patience))
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        if (_work is { IsCompleted: false })
            return null;
        DeactivateOnIdle();
        return _work is { IsCompletedSuccessfully: true } ? await _work : throw new InvalidOperationException("The task has been lost.");
    }

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
    }
}
