using System.CommandLine;
using System.Net;
using System.Runtime.InteropServices;
using Microsoft.Extensions.Logging;
using Strands.Cluster;

namespace Strands.Cli;

/// <summary><c>strands-cluster worker</c>.</summary>
internal sealed class WorkerCommand : ToolCommand
{
    private readonly Option<string[]> _read =
        new("--read") { HelpName = "FOLDER", Description = "It reads inputs only under this. It can be repeated" };
    private readonly Option<string[]> _write =
        new("--write") { HelpName = "FOLDER", Description = "It writes only under this. It can be repeated" };
    private readonly ValueOption _listen = new("--listen", "ADDRESS", "Its IP address. Default: loopback. Any other needs mutual TLS");
    private readonly ValueOption _port = new("--port", "N", "It listens on this port and the next. Default: any two that are free");
    private readonly ClusterArguments _cluster = new();

    public WorkerCommand()
        : base("worker", "Join a cluster, and do its work until stopped.") =>
            Define([], [_read, _write, .. _cluster.OfCluster, _listen, _port, .. _cluster.OfWorker, _cluster.LogLevel]);

    protected override string Examples => """
        It prints "ready" once it has joined.

        Examples:
          strands-cluster worker --redis localhost:6379 --read /data --write /data/out
          strands-cluster worker --redis 10.0.0.5:6379 --read /data --write /data/out \
            --listen 10.0.0.7 --certificate node.pem --authority ca.pem
        """;

    public override void Run(Call call, Terminal terminal)
    {
        ClusterSettings cluster = _cluster.ReadCluster(call)
            ?? throw new UsageException("--redis is missing: it names the server of the cluster's membership");
        string[] Folders(Option<string[]> option) =>
            call.GetValue(option) is [_, ..] folders
                ? folders
                : throw new UsageException($"{option.Name} is missing: a worker uses only the folders that it is given");
        using ILoggerFactory logging = _cluster.ReadLogging(call, byDefault: "info");
        WorkerOptions options = _cluster.ReadWorker(call) with
        {
            LoggerFactory = logging,
            ReadFolders = Folders(_read),
            WriteFolders = Folders(_write),
            Port = (int?)_port.Count(call, IPEndPoint.MaxPort - 1),
            Address = _listen.Text(call) is not { } text ? IPAddress.Loopback
                : IPAddress.TryParse(text, out IPAddress? address) ? address
                : throw new UsageException($"--listen takes an IP address, not {DisplayText.Quote(text)}"),
        };
        ClusterArguments.Guarded(terminal, async () =>
        {
            await using ClusterWorker worker = await ClusterWorker.StartAsync(cluster, options);
            var stopped = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = stopped.TrySetResult());
            using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = stopped.TrySetResult());
            terminal.Results.Write("ready\n");
            terminal.Results.Flush();
            await stopped.Task;
        });
    }
}
