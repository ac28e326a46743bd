using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Strands.Cluster;

/// <summary>Every event that the cluster logs. docs/cluster.md gives the ids.</summary>
internal static partial class Log
{
    public static ILogger To(ILoggerFactory? factory) => factory?.CreateLogger("Strands.Cluster") ?? NullLogger.Instance;

    [LoggerMessage(1, LogLevel.Information, "This worker has joined the cluster '{Cluster}' as {Worker}")]
    public static partial void Joined(this ILogger log, string cluster, string worker);

    [LoggerMessage(2, LogLevel.Information, "This worker has left the cluster '{Cluster}'")]
    public static partial void Left(this ILogger log, string cluster);

    [LoggerMessage(3, LogLevel.Information, "Worker {Worker} is in the cluster")]
    public static partial void PeerJoined(this ILogger log, string worker);

    [LoggerMessage(4, LogLevel.Information, "Worker {Worker} is no longer in the cluster")]
    public static partial void PeerLeft(this ILogger log, string worker);

    [LoggerMessage(5, LogLevel.Warning, "This worker joins the cluster again, because {Reason}")]
    public static partial void Rejoining(this ILogger log, string reason);

    [LoggerMessage(6, LogLevel.Warning, "This worker keeps trying to reach the cluster: {Reason}")]
    public static partial void Unreachable(this ILogger log, string reason);

    [LoggerMessage(7, LogLevel.Information, "Range {Range} of the job in {Folder} took {Milliseconds} ms")]
    public static partial void TaskDone(this ILogger log, int range, string folder, long milliseconds);

    [LoggerMessage(8, LogLevel.Warning, "Range {Range} of the job in {Folder} has failed: {Reason}")]
    public static partial void TaskFailed(this ILogger log, int range, string folder, string reason);

    [LoggerMessage(9, LogLevel.Warning, "Worker {Worker} has lost range {Range}, which is queued again: {Reason}")]
    public static partial void TaskLost(this ILogger log, string worker, int range, string reason);

    [LoggerMessage(10, LogLevel.Warning, "Worker {Worker} cannot do this job: {Reason}")]
    public static partial void Unfit(this ILogger log, string worker, string reason);
}
