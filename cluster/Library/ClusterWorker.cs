using Microsoft.Extensions.Hosting;

namespace Strands.Cluster;

/// <summary>An Orleans silo that parses ranges of files for the callers of its cluster. Disposing it leaves the cluster.</summary>
public sealed class ClusterWorker : IAsyncDisposable
{
    private readonly IHost _host;

    private ClusterWorker(IHost host) => _host = host;

    /// <summary>Joins a cluster, or begins one.</summary>
    /// <exception cref="ArgumentException">It is to listen beyond loopback with no TLS.</exception>
    /// <exception cref="IOException">A folder does not exist, or the cluster cannot be joined.</exception>
    public static async Task<ClusterWorker> StartAsync(
        ClusterSettings cluster, WorkerOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(cluster);
        ArgumentNullException.ThrowIfNull(options);
        return new ClusterWorker(await Hosts.StartSiloAsync(cluster, new RangeWorker(options), cancellationToken).ConfigureAwait(false));
    }

    /// <inheritdoc/>
    public ValueTask DisposeAsync() => Hosts.StopAsync(_host);
}
