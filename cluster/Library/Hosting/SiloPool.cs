using System.Diagnostics;
using System.Threading.Channels;
using Orleans.Runtime.Placement;

namespace Strands.Cluster;

/// <summary>
/// Keeps every thread of every live silo busy with the tasks of one job. Orleans says which silos are alive, but sends a call at most once,
/// so a task whose call fails is queued again here.
/// </summary>
internal sealed class SiloPool : IAsyncDisposable
{
    private const int MaxAttempts = 12;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan MaxTimeWithNoSilo = TimeSpan.FromMinutes(1);

    // Parts go first, while their text is still in the system's cache, and then the earliest surveys.
    private readonly Channel<Queued> _queue = Channel.CreateUnboundedPrioritized(new UnboundedPrioritizedChannelOptions<Queued>
    {
        Comparer = Comparer<Queued>.Create((a, b) => (a.Task.IsSurvey, a.Task.Range).CompareTo((b.Task.IsSurvey, b.Task.Range))),
    });

    private readonly CancellationTokenSource _stop = new();
    private readonly IGrainFactory _grains;
    private readonly Task _watch;

    public SiloPool(IGrainFactory grains)
    {
        _grains = grains;
        _watch = Task.Run(WatchAsync);
    }

    /// <exception cref="IOException">No silo is left, or too many were lost over this task.</exception>
    public async Task<RangeResult> RunAsync(RangeTask task, CancellationToken cancellation)
    {
        var queued = new Queued(task, new(TaskCreationOptions.RunContinuationsAsynchronously), 1);
        using CancellationTokenRegistration registration = cancellation.Register(() => queued.Result.TrySetCanceled(cancellation));
        _queue.Writer.TryWrite(queued);
        return await queued.Result.Task.ConfigureAwait(false);
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync().ConfigureAwait(false);
        await _watch.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stop.Dispose();
    }

    private async Task WatchAsync()
    {
        CancellationToken stop = _stop.Token;
        Dictionary<SiloAddress, Task> served = [];
        for (long lastSeen = Stopwatch.GetTimestamp(); ; await Task.Delay(Pause, stop).ConfigureAwait(false))
        {
            try
            {
                foreach (SiloAddress silo in (await _grains.GetGrain<IManagementGrain>(0).GetHosts(onlyActive: true).WaitAsync(stop)
                    .ConfigureAwait(false)).Keys)
                {
                    lastSeen = Stopwatch.GetTimestamp();
                    if (served.GetValueOrDefault(silo) is null or { IsCompleted: true })
                        served[silo] = ServeAsync(silo, stop);
                }
            }
            catch (Exception) when (!stop.IsCancellationRequested)
            {
                // The silo that was asked may be the one that has been lost.
            }
            while (Stopwatch.GetElapsedTime(lastSeen) > MaxTimeWithNoSilo && _queue.Reader.TryRead(out Queued? waiting))
                waiting.Result.TrySetException(new IOException("no worker has answered for a minute. Start one, and run the job again."));
        }
    }

    /// <summary>It ends at the first failure. If the silo is still alive by then, the watch takes it on again.</summary>
    private async Task ServeAsync(SiloAddress silo, CancellationToken stop)
    {
        using var failed = CancellationTokenSource.CreateLinkedTokenSource(stop);
        try
        {
            int threads = await GrainOn(silo).CountThreads().ConfigureAwait(false);
            await Task.WhenAll(Enumerable.Range(0, threads).Select(async _ =>
            {
                while (await TryRunAsync(silo, await _queue.Reader.ReadAsync(failed.Token).ConfigureAwait(false)).ConfigureAwait(false))
                {
                }
                await failed.CancelAsync().ConfigureAwait(false);
            })).ConfigureAwait(false);
        }
        catch (Exception)
        {
            // Its tasks have been queued again.
        }
    }

    private async Task<bool> TryRunAsync(SiloAddress silo, Queued queued)
    {
        try
        {
            IRangeGrain grain = GrainOn(silo);
            RangeResult? result = queued.Result.Task.IsCompleted ? null : await grain.Start(queued.Task).ConfigureAwait(false);
            while (result is null && !queued.Result.Task.IsCompleted)
                result = await grain.Wait().ConfigureAwait(false);
            queued.Result.TrySetResult(result!);
            return true;
        }
        catch (Exception failure)
        {
            if (queued.Attempt < MaxAttempts)
                _queue.Writer.TryWrite(queued with { Attempt = queued.Attempt + 1 });
            else
                queued.Result.TrySetException(
                    new IOException($"range {queued.Task.Range} has lost its worker {MaxAttempts} times: {failure.Message}", failure));
            return false;
        }
    }

    private IRangeGrain GrainOn(SiloAddress silo)
    {
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        return _grains.GetGrain<IRangeGrain>(Guid.NewGuid());
    }

    private sealed record Queued(RangeTask Task, TaskCompletionSource<RangeResult> Result, int Attempt);
}
