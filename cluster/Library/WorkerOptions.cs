using System.Net;
using Microsoft.Extensions.Logging;

namespace Strands.Cluster;

/// <summary>What a worker may use.</summary>
public sealed record WorkerOptions
{
    /// <summary>It reads inputs only under these folders, once all links have been followed.</summary>
    public IReadOnlyList<string> ReadFolders { get; init; } = [];

    /// <summary>It writes only under these.</summary>
    public IReadOnlyList<string> WriteFolders { get; init; } = [];

    /// <summary>The number of ranges that it works on at once, each on one thread. The default is all cores.</summary>
    public int Jobs
    {
        get;
        init => field = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(Jobs), value, "It must be positive.");
    } = Environment.ProcessorCount;

    /// <summary>The most bytes that its parses may hold together. By default it is 60% of what the process can have.</summary>
    public long? MaxMemory
    {
        get;
        init =>
            field = value is null or > 0 ? value : throw new ArgumentOutOfRangeException(nameof(MaxMemory), value, "It must be positive.");
    }

    /// <summary>The address on which it listens, and by which others reach it. The default is loopback.</summary>
    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>The port for other workers; the next one is for callers. By default it takes any two that are free.</summary>
    public int? Port
    {
        get;
        init => field = value is null or (> 0 and < IPEndPoint.MaxPort) ? value : throw new ArgumentOutOfRangeException(nameof(Port));
    }

    /// <summary>Those that callers may ask for.</summary>
    public IReadOnlyList<Reduction> Reductions { get; init; } = [];

    /// <summary>Where it logs. The default is <see cref="ClusterSettings.LoggerFactory"/>.</summary>
    public ILoggerFactory? LoggerFactory { get; init; }
}
