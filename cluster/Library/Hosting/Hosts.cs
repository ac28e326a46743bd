using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using StackExchange.Redis;

namespace Strands.Cluster;

/// <summary>Sets Orleans up. docs/cluster.md gives the reason for each setting that is not Orleans' default.</summary>
internal static class Hosts
{
    private static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan MaxTimeToConnect = TimeSpan.FromSeconds(30);

    public static Task<IHost> StartSiloAsync(
        ClusterSettings? cluster, RangeWorker worker, IFatalErrorHandler onFatalError, CancellationToken cancellation)
    {
        IPAddress address = worker.Options.Address;
        if (!IPAddress.IsLoopback(address) && cluster?.Tls is null)
            throw new ArgumentException($"A worker listens beyond loopback, as on {address}, only with mutual TLS.");
        if (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any))
            throw new ArgumentException($"Others reach a worker by the address that it listens on, so that cannot be {address}.");
        if (cluster?.Tls is not null)
            Certificates.RequireUsable(cluster.Tls, isServer: true);
        (int port, int gateway) = worker.Options.Port is { } given ? (given, given + 1) : FreePorts(address);
        return StartAsync(cluster, worker.Options.LoggerFactory, new HostBuilder().UseOrleans(silo =>
        {
            silo.Services.AddSingleton(worker).AddSingleton(onFatalError);
            if (cluster is null)
                silo.UseDevelopmentClustering(new IPEndPoint(address, port));
            else
                silo.UseRedisClustering(options => options.ConfigurationOptions = ConfigurationOptions.Parse(cluster.Redis));
            if (cluster?.Tls is { } tls)
                silo.UseTls(options => Certificates.Configure(options, tls));
            silo.ConfigureEndpoints(address, port, cluster is null ? 0 : gateway)
                .Configure<SiloMessagingOptions>(options => options.ResponseTimeout = ResponseTimeout)
                .Configure<ClusterMembershipOptions>(options =>
                {
                    options.ProbeTimeout = TimeSpan.FromSeconds(2);
                    options.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5);
                    options.MaxJoinAttemptTime = TimeSpan.FromMinutes(1);
                });
        }), cancellation);
    }

    public static Task<IHost> StartClientAsync(ClusterSettings cluster, CancellationToken cancellation)
    {
        if (cluster.Tls is not null)
            Certificates.RequireUsable(cluster.Tls, isServer: false);
        long started = Stopwatch.GetTimestamp();
        return StartAsync(cluster, cluster.LoggerFactory, new HostBuilder().UseOrleansClient(client =>
        {
            client.UseRedisClustering(options => options.ConfigurationOptions = ConfigurationOptions.Parse(cluster.Redis))
                .Configure<ClientMessagingOptions>(options => options.ResponseTimeout = ResponseTimeout)
                .Configure<GatewayOptions>(options => options.GatewayListRefreshPeriod = TimeSpan.FromSeconds(5))
                .UseConnectionRetryFilter(async (failure, stop) =>
                {
                    await Task.Delay(TimeSpan.FromSeconds(1), stop).ConfigureAwait(false);
                    return failure.GetBaseException() is not RedisException && Stopwatch.GetElapsedTime(started) < MaxTimeToConnect;
                });
            if (cluster.Tls is { } tls)
                client.UseTls(options => Certificates.Configure(options, tls));
        }), cancellation);
    }

    public static async ValueTask StopAsync(IHost host)
    {
        using var patience = new CancellationTokenSource(ResponseTimeout);
        await host.StopAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await ((IAsyncDisposable)host).DisposeAsync().AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public static IOException CannotJoin(ClusterSettings? cluster, Exception failure)
    {
        Exception cause = failure.GetBaseException();
        return new IOException(
            cause is RedisException || failure is RedisException ? "Redis cannot be reached. Check its address, and any password."
            : $"the cluster cannot be joined. Check that a worker runs under the name '{cluster?.Name}', that its ports are "
                + $"open, and that all have TLS from one authority or none has.{(cause is SocketException ? $" {cause.Message}" : "")}",
            failure);
    }

    private static async Task<IHost> StartAsync(
        ClusterSettings? cluster, ILoggerFactory? logging, IHostBuilder builder, CancellationToken cancellation)
    {
        IHost? host = null;
        try
        {
            if (logging is not null)
                builder.ConfigureServices(services => services.AddSingleton(logging));
            host = builder.ConfigureServices(services => services
                .AddSingleton<IHostLifetime, CallersLifetime>()
                .Configure<ClusterOptions>(
                    options => options.ClusterId = options.ServiceId = cluster?.Name ?? Guid.NewGuid().ToString("N"))).Build();
            await host.StartAsync(cancellation).ConfigureAwait(false);
            return host;
        }
        catch (Exception failure)
        {
            if (host is not null)
                await StopAsync(host).ConfigureAwait(false);
            cancellation.ThrowIfCancellationRequested();
            throw CannotJoin(cluster, failure);
        }
    }

    private static (int, int) FreePorts(IPAddress address)
    {
        using TcpListener first = new(address, 0), second = new(address, 0);
        try
        {
            first.Start();
            second.Start();
        }
        catch (SocketException failure)
        {
            throw new IOException($"cannot listen on {address}: {failure.Message}", failure);
        }
        return (((IPEndPoint)first.LocalEndpoint).Port, ((IPEndPoint)second.LocalEndpoint).Port);
    }

    /// <summary>The default would take the signals of the caller's process for its own.</summary>
    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
