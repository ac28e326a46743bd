using System.Collections.Concurrent;
using System.Diagnostics;
using System.Threading.Channels;
using Microsoft.Extensions.Logging;
using Orleans.Runtime.Placement;

namespace Strands.Cluster;

/// <summary>
/// Keeps every thread of every live silo busy with the tasks of one job. Orleans says which silos are alive, but sends a call at most once,
/// so a task whose call fails is queued again here. A worker that fails for a reason that may be its own, such as a folder that it cannot
/// read, is <em>unfit</em>: it gets no more of this job, which fails only when all workers are unfit.
/// </summary>
internal sealed class SiloPool : IAsyncDisposable
{
    private const int MaxAttempts = 12;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan MaxTimeWithNoSilo = TimeSpan.FromMinutes(1);

    // Parts go first, while their text is still in the system's cache, and then the earliest surveys.
    private readonly Channel<Queued> _queue = Channel.CreateUnboundedPrioritized(new UnboundedPrioritizedChannelOptions<Queued>
    {
        Comparer = Comparer<Queued>.Create(
            (a, b) => (a.Task.Kind == TaskKind.Survey, a.Task.Range).CompareTo((b.Task.Kind == TaskKind.Survey, b.Task.Range))),
    });

    private readonly CancellationTokenSource _stop = new();
    private readonly ConcurrentDictionary<SiloAddress, RangeResult> _unfit = [];
    private readonly IGrainFactory _grains;
    private readonly ILogger _log;
    private readonly bool _namesWorkers;
    private readonly Task _watch;
    private volatile SiloAddress[] _live = [];

    public SiloPool(IGrainFactory grains, ILogger log, bool namesWorkers)
    {
        _grains = grains;
        _log = log;
        _namesWorkers = namesWorkers;
        _watch = Task.Run(WatchAsync);
    }

    public string[] Warnings =>
        [.. _unfit.Select(each => $"worker {Silo.NameOf(each.Key)} could not do this job: {each.Value.Failure?.Message}").Order()];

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
                IManagementGrain management = _grains.GetGrain<IManagementGrain>(0);
                _live = [.. (await management.GetHosts(onlyActive: true).WaitAsync(stop).ConfigureAwait(false)).Keys];
                foreach (SiloAddress silo in _live)
                {
                    lastSeen = Stopwatch.GetTimestamp();
                    if (!_unfit.ContainsKey(silo) && served.GetValueOrDefault(silo) is null or { IsCompleted: true })
                        served[silo] = ServeAsync(silo, stop);
                }
            }
            catch (Exception) when (!stop.IsCancellationRequested)
            {
                // The silo that was asked may be the one that has been lost.
            }
            FailIfAllAreUnfit();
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
            if (result?.Failure is not var (kind, reason, _) || !MayBeWorkersOwn(kind, queued.Task))
            {
                queued.Result.TrySetResult(result!);
                return true;
            }
            if (_unfit.TryAdd(silo, result))
                _log.Unfit(Silo.NameOf(silo), reason);
            _queue.Writer.TryWrite(queued);
            FailIfAllAreUnfit();
            return false;
        }
        catch (Exception failure)
        {
            if (!queued.Result.Task.IsCompleted)
                _log.TaskLost(Silo.NameOf(silo), queued.Task.Range, failure.GetType().Name);
            if (queued.Attempt < MaxAttempts)
                _queue.Writer.TryWrite(queued with { Attempt = queued.Attempt + 1 });
            else
                queued.Result.TrySetException(
                    new IOException($"range {queued.Task.Range} has lost its worker {MaxAttempts} times: {failure.Message}", failure));
            return false;
        }
    }

    /// <summary>A wrong guess may run out of memory on any worker.</summary>
    private static bool MayBeWorkersOwn(FailureKind kind, RangeTask task) =>
        kind != FailureKind.Other && (kind != FailureKind.Memory || task.EnterAt is null);

    private void FailIfAllAreUnfit()
    {
        if (_live is not [var first, ..] live || !live.All(_unfit.ContainsKey))
            return;
        (FailureKind kind, string reason, long limit) = _unfit[first].Failure!.Value;
        string who = !_namesWorkers
            ? ""
            : $" That was worker {Silo.NameOf(first)}{(live.Length > 1 ? ", and the others failed too" : "")}.";
        while (_queue.Reader.TryRead(out Queued? waiting))
            waiting.Result.TrySetResult(new RangeResult { Failure = (kind, reason + who, limit) });
    }

    private IRangeGrain GrainOn(SiloAddress silo)
    {
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        return _grains.GetGrain<IRangeGrain>(Guid.NewGuid());
    }

    private sealed record Queued(RangeTask Task, TaskCompletionSource<RangeResult> Result, int Attempt);
}
