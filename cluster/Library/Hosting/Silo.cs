using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;

namespace Strands.Cluster;

/// <summary>
/// One membership of a worker in its cluster. Orleans never lets a silo come back once it has been declared dead, or once Redis has lost
/// its row. So a worker watches for both, and then starts a new silo.
/// </summary>
internal sealed class Silo : IFatalErrorHandler, IAsyncDisposable
{
    private static readonly TimeSpan WatchPeriod = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource _lost = new();
    private IHost? _host;
    private string _whyLost = "";

    public IServiceProvider Services => _host!.Services;

    public string Name => NameOf(Address);

    private SiloAddress Address => Services.GetRequiredService<ILocalSiloDetails>().SiloAddress;

    /// <summary>The address and port, as the worker was started with them.</summary>
    public static string NameOf(SiloAddress silo) => silo.Endpoint.ToString();

    /// <param name="cluster">Null for a silo on its own, which takes no callers from outside its process.</param>
    /// <param name="worker">What its grains call.</param>
    /// <param name="cancellation">Stops the start.</param>
    /// <exception cref="IOException">The cluster cannot be joined.</exception>
    public static async Task<Silo> StartAsync(ClusterSettings? cluster, RangeWorker worker, CancellationToken cancellation)
    {
        var silo = new Silo();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, silo._lost.Token);
        try
        {
            silo._host = await Hosts.StartSiloAsync(cluster, worker, silo, stop.Token).ConfigureAwait(false);
            return silo;
        }
        catch (OperationCanceledException stopped) when (!cancellation.IsCancellationRequested)
        {
            throw Hosts.CannotJoin(cluster, stopped);
        }
    }

    /// <summary>Logs who comes and goes, until this silo is out of the cluster. Gives the reason for that.</summary>
    public async Task<string> WatchAsync(ILogger log, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _lost.Token);
        IMembershipTable table = Services.GetRequiredService<IMembershipTable>();
        HashSet<SiloAddress> known = [Address];
        for (bool isReachable = true; !_lost.IsCancellationRequested;)
        {
            try
            {
                HashSet<SiloAddress> active = [.. (await table.ReadAllAsync(stop.Token).ConfigureAwait(false)).Members
                    .Where(row => row.Item1.Status == SiloStatus.Active).Select(row => row.Item1.SiloAddress)];
                if (!active.Contains(Address))
                    return "the cluster no longer lists it, as after a long pause or a restart of Redis";
                active.Except(known).Select(NameOf).ToList().ForEach(log.PeerJoined);
                known.Except(active).Select(NameOf).ToList().ForEach(log.PeerLeft);
                (known, isReachable) = (active, true);
            }
            catch (Exception failure) when (failure is RedisException or TimeoutException)
            {
                if (isReachable)
                    log.Unreachable("Redis does not answer");
                isReachable = false;
            }
            catch (Exception) when (!stop.IsCancellationRequested)
            {
                return "Redis has lost the cluster's membership, as after a restart";
            }
            catch (OperationCanceledException)
            {
                // Which of the two tokens it was is settled below.
            }
            await Task.Delay(WatchPeriod, stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellation.ThrowIfCancellationRequested();
        }
        return _whyLost;
    }

    public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

    /// <summary>Orleans' own handler would end the process.</summary>
    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
    {
        _whyLost = exception is null
            ? "the others have declared it dead, as after a long pause"
            : $"Orleans has failed: {exception.Message}";
        _ = _lost.CancelAsync();
    }

    /// <summary>
    /// Orleans may still report a failure afterwards, so the source of <see cref="_lost"/> stays usable. It holds nothing.
    /// </summary>
    public ValueTask DisposeAsync() => _host is null ? default : Hosts.StopAsync(_host);
}
