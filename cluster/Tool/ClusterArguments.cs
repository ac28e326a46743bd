using System.CommandLine;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;
using Strands.Cluster;
using Level = Microsoft.Extensions.Logging.LogLevel;

namespace Strands.Cli;

/// <summary>The part of a command that says which cluster it belongs to, and what a worker may use.</summary>
internal sealed class ClusterArguments
{
    private const string RedisVariable = "STRANDS_REDIS";
    private const int MaxJobs = 4096;

    private readonly ValueOption _redis =
        new("--redis", "HOST:PORT", $"The Redis server of the cluster's membership. Default: ${RedisVariable}");
    private readonly ValueOption _name = new("--cluster", "NAME", "Tells apart the clusters of one server. Default: strands");
    private readonly ValueOption _certificate =
        new("--certificate", "FILE", "For mutual TLS: this process's certificate, any intermediates and its key, as PEM");
    private readonly ValueOption _authority =
        new("--authority", "FILE", "For mutual TLS: the root certificate that all the others lead to");
    private readonly ValueOption _jobs = new("--jobs", "N", "The threads of the worker in this process. Default: all cores");
    private readonly ValueOption _maxMemory =
        new("--max-memory", "SIZE", "The most memory for its parses together. Default: 60% of what there is");

    public ValueOption LogLevel { get; } =
        new("--log", "none|warning|info|debug", "What to log to standard error. Default: info for a worker, none for a job");

    public Option[] OfCluster => [_redis, _name, _certificate, _authority];

    public Option[] OfWorker => [_jobs, _maxMemory];

    /// <summary>Null if no server is named.</summary>
    public ClusterSettings? ReadCluster(Call call)
    {
        if (_certificate.IsIn(call) != _authority.IsIn(call))
            throw new UsageException("mutual TLS needs both --certificate and --authority");
        if ((_redis.Text(call) ?? Environment.GetEnvironmentVariable(RedisVariable)) is not { Length: > 0 } redis)
            return Array.Find(OfCluster, option => option.IsIn(call)) is { } other
                ? throw new UsageException($"{other.Name} needs a server: --redis HOST:PORT")
                : null;
        var cluster = new ClusterSettings(redis);
        if (_certificate.Text(call) is { } path)
        {
            (X509Certificate2[] own, X509Certificate2[] trusted) = (Read(path, hasKey: true), Read(_authority.Text(call)!, hasKey: false));
            cluster = cluster with { Tls = new(own[0], trusted[0]) { Intermediates = [.. own[1..], .. trusted[1..]] } };
        }
        return _name.Text(call) is { } name ? cluster with { Name = name } : cluster;
    }

    public WorkerOptions ReadWorker(Call call) =>
        new() { Jobs = (int?)_jobs.Count(call, MaxJobs) ?? Environment.ProcessorCount, MaxMemory = _maxMemory.Size(call) };

    /// <summary>Orleans' own events are many, so they show only with debug. Lines are dropped if nobody reads them.</summary>
    public ILoggerFactory ReadLogging(Call call, string byDefault)
    {
        string level = LogLevel.Choice(call) ?? byDefault;
        return level == "none" ? NullLoggerFactory.Instance : LoggerFactory.Create(logging => logging
            .SetMinimumLevel(level == "debug" ? Level.Information : Level.None)
            .AddFilter("Strands", level == "warning" ? Level.Warning : Level.Debug)
            .AddConsole(console =>
                (console.LogToStandardErrorThreshold, console.QueueFullMode) = (Level.Trace, ConsoleLoggerQueueFullMode.DropWrite))
            .AddSimpleConsole(format =>
                (format.SingleLine, format.UseUtcTimestamp, format.TimestampFormat) = (true, true, "yyyy-MM-ddTHH:mm:ssZ ")));
    }

    /// <summary>Turns the failures that the cluster can have into messages.</summary>
    public static void Guarded(Terminal terminal, Func<Task> work, params string[] paths)
    {
        try
        {
            work().GetAwaiter().GetResult();
        }
        catch (ArgumentException mistake)
        {
            throw new UsageException(mistake.Message);
        }
        catch (Exception failure) when (failure is LimitException or InvalidOperationException || FileErrors.IsOne(failure))
        {
            string place = paths.SelectMany(path => new[] { path, Path.GetFullPath(path) })
                .FirstOrDefault(path => failure.Message.StartsWith($"{path}:", StringComparison.Ordinal), StrandsCommand.ToolName);
            terminal.FailWithin(failure is LimitException ? ExitStatus.LimitReached : ExitStatus.Unusable, place, failure.Message);
        }
    }

    /// <summary>The first certificate is the one that the file is about, as web servers have it.</summary>
    private static X509Certificate2[] Read(string path, bool hasKey)
    {
        FileErrors.RefuseEmpty(path, "a certificate");
        string text = FileErrors.Reading(path, File.ReadAllText);
        try
        {
            using X509Certificate2 read = hasKey ? X509Certificate2.CreateFromPem(text, text) : X509Certificate2.CreateFromPem(text);
            X509Certificate2Collection all = [];
            all.ImportFromPem(text);

            // Windows cannot use a key for TLS that is only in memory.
            return [hasKey ? X509CertificateLoader.LoadPkcs12(read.Export(X509ContentType.Pkcs12), null) : all[0], .. all.Skip(1)];
        }
        catch (Exception failure) when (failure is CryptographicException or ArgumentException)
        {
            throw new FileException(
                path, hasKey
                    ? "it must hold a certificate and its private key, both as PEM. Any intermediates come after the certificate"
                    : "it must hold a certificate as PEM");
        }
    }
}
