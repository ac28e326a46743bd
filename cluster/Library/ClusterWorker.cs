using Microsoft.Extensions.Logging;

namespace Strands.Cluster;

/// <summary>
/// An Orleans silo that parses ranges of files for the callers of its cluster. If it drops out, as after a long pause or a restart of
/// Redis, it joins again by itself. Disposing it leaves the cluster.
/// </summary>
public sealed class ClusterWorker : IAsyncDisposable
{
    private static readonly TimeSpan RetryPeriod = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource _stop = new();
    private readonly Task _life;

    private ClusterWorker(ClusterSettings cluster, RangeWorker worker, Silo silo) => _life = LiveAsync(cluster, worker, silo, _stop.Token);

    /// <summary>Joins a cluster, or begins one.</summary>
    /// <exception cref="ArgumentException">It is to listen beyond loopback with no TLS.</exception>
    /// <exception cref="IOException">A folder does not exist, the certificate cannot work, or the cluster cannot be joined.</exception>
    public static async Task<ClusterWorker> StartAsync(
        ClusterSettings cluster, WorkerOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(cluster);
        ArgumentNullException.ThrowIfNull(options);
        var worker = new RangeWorker(options with { LoggerFactory = options.LoggerFactory ?? cluster.LoggerFactory });
        return new ClusterWorker(cluster, worker, await Silo.StartAsync(cluster, worker, cancellationToken).ConfigureAwait(false));
    }

    /// <inheritdoc/>
    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync().ConfigureAwait(false);
        await _life.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static async Task LiveAsync(ClusterSettings cluster, RangeWorker worker, Silo silo, CancellationToken stop)
    {
        ILogger log = worker.Log;
        try
        {
            for (; ; silo = await RejoinAsync(cluster, worker, stop).ConfigureAwait(false))
            {
                await using (silo.ConfigureAwait(false))
                {
                    log.Joined(cluster.Name, silo.Name);
                    log.Rejoining(await silo.WatchAsync(log, stop).ConfigureAwait(false));
                }
            }
        }
        finally
        {
            log.Left(cluster.Name);
        }
    }

    private static async Task<Silo> RejoinAsync(ClusterSettings cluster, RangeWorker worker, CancellationToken stop)
    {
        for (string? reported = null; ; await Task.Delay(RetryPeriod, stop).ConfigureAwait(false))
        {
            try
            {
                return await Silo.StartAsync(cluster, worker, stop).ConfigureAwait(false);
            }
            catch (IOException failure)
            {
                if (failure.Message != reported)
                    worker.Log.Unreachable(reported = failure.Message);
            }
        }
    }
}
