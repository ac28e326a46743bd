using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Strands.Cluster;

/// <summary>
/// Runs jobs on a cluster of workers, and coordinates them from this process. A job that is stopped in any way can be run again, and keeps
/// the parts that were done.
/// </summary>
public sealed class ParseCluster : IAsyncDisposable
{
    private readonly IServiceProvider _services;
    private readonly Func<ValueTask> _stop;
    private readonly ILogger _log;
    private readonly RangeWorker? _local;

    private ParseCluster(IServiceProvider services, Func<ValueTask> stop, ILogger log, RangeWorker? local)
    {
        _services = services;
        _stop = stop;
        _log = log;
        _local = local;
    }

    /// <summary>Connects to the workers of a cluster.</summary>
    /// <exception cref="IOException">
    /// The certificate cannot work, Redis cannot be reached, or no worker can within half a minute.
    /// </exception>
    public static async Task<ParseCluster> ConnectAsync(ClusterSettings cluster, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(cluster);
        IHost host = await Hosts.StartClientAsync(cluster, cancellationToken).ConfigureAwait(false);
        return new ParseCluster(host.Services, () => Hosts.StopAsync(host), Log.To(cluster.LoggerFactory), null);
    }

    /// <summary>
    /// Starts a cluster of one worker within this process. It needs no set-up, and is given the files and the reduction of each job.
    /// </summary>
    public static async Task<ParseCluster> StartLocalAsync(WorkerOptions? options = null, CancellationToken cancellationToken = default)
    {
        var worker = new RangeWorker(options ?? new());
        Silo silo = await Silo.StartAsync(null, worker, cancellationToken).ConfigureAwait(false);
        return new ParseCluster(silo.Services, silo.DisposeAsync, worker.Log, worker);
    }

    /// <summary>Checks a file, writes its records to part files in order, and last writes <c>manifest.json</c>.</summary>
    /// <exception cref="ArgumentException">No node can have one of the names, or the grammar or the encoding cannot be sent.</exception>
    /// <exception cref="IOException">A file cannot be used, the input has changed, or the workers are gone.</exception>
    /// <exception cref="UnauthorizedAccessException">No worker may use a path.</exception>
    /// <exception cref="LimitException">A record needs too much memory, or there are too many errors.</exception>
    public Task<JobResult> WriteAsync(ClusterJob job, CancellationToken cancellationToken = default) =>
        RunAsync(job, null, cancellationToken);

    /// <summary>As <see cref="WriteAsync"/>, but it makes one value of the records. The output folder only notes the progress.</summary>
    /// <exception cref="InvalidOperationException">Every worker lacks the reduction, or that has thrown.</exception>
    public async Task<(JobResult Result, T Value)> ReduceAsync<T>(
        ClusterJob job, Reduction<T> reduction, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(reduction);
        JobResult result = await RunAsync(job, reduction, cancellationToken).ConfigureAwait(false);
        return (result, reduction.Combine(result.All.Select(part => part.Value).OfType<string>()));
    }

    /// <inheritdoc/>
    public ValueTask DisposeAsync() => _stop();

    private async Task<JobResult> RunAsync(ClusterJob job, Reduction? reduction, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(job);
        using var coordinator = new Coordinator(job, reduction?.Name);
        _local?.Allow(job, reduction);
        var silos = new SiloPool(_services.GetRequiredService<IGrainFactory>(), _log, namesWorkers: _local is null);
        await using (silos.ConfigureAwait(false))
        {
            JobResult result = await coordinator.RunAsync(silos.RunAsync, cancellation).ConfigureAwait(false);
            result.Warnings = silos.Warnings;
            return result;
        }
    }
}
