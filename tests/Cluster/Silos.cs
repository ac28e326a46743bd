using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Strands.Tests;

/// <summary>For tests that need a real server. STRANDS_REDIS_SERVER names its program.</summary>
public sealed class RedisFactAttribute : FactAttribute
{
    public RedisFactAttribute() => Skip = Silos.RedisProgram is null ? "STRANDS_REDIS_SERVER is not set." : null;
}

/// <summary>A Redis server of its own on loopback, and processes of <c>strands-cluster</c>. Disposing it kills them all.</summary>
internal sealed class Silos : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly List<Process> _started = [];
    private readonly string[] _serverArguments;
    private Process _server;

    public Silos(string folder)
    {
        int port;
        using (var listener = new TcpListener(IPAddress.Loopback, 0))
        {
            listener.Start();
            port = ((IPEndPoint)listener.LocalEndpoint).Port;
        }
        Redis = $"127.0.0.1:{port}";
        _serverArguments = ["--bind", "127.0.0.1", "--port", $"{port}", "--save", "", "--dir", folder];
        RestartRedis();
    }

    public static string RedisProgram => Environment.GetEnvironmentVariable("STRANDS_REDIS_SERVER") is { Length: > 0 } path ? path : null;

    public string Redis { get; }

    public static string Tool => Path.Combine(
        Repository.PathOf("cluster/Tool"), Path.GetRelativePath(
            Repository.PathOf("tests"), AppContext.BaseDirectory), "Strands.Cluster.Cli.dll");

    public static ProcessStartInfo Call(IEnumerable<string> arguments) => new("dotnet", [Tool, .. arguments]);

    public static async Task<Outcome> EndOf(Process process)
    {
        (Task<string> output, Task<string> error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync().WaitAsync(Patience);
        return new Outcome(process.ExitCode, await output, await error);
    }

    public static Process Started(ProcessStartInfo call)
    {
        call.RedirectStandardOutput = call.RedirectStandardError = true;
        call.Environment.Remove("STRANDS_REDIS");
        return Process.Start(call);
    }

    /// <summary>It stores nothing, so the new server is empty.</summary>
    public void RestartRedis()
    {
        _server?.Kill();
        _server?.WaitForExit();
        _server = Start(RedisProgram, _serverArguments);
        while (!(_server.StandardOutput.ReadLine() ?? throw new IOException("Redis has not started.")).Contains("Ready to accept"))
        {
        }
    }

    public Process Run(params string[] arguments) => Start("dotnet", [Tool, .. arguments, "--redis", Redis]);

    public async Task<Process> StartWorkerAsync(string folder, params string[] more)
    {
        Process worker = Run(["worker", "--read", folder, "--write", folder, "--jobs", "1", .. more]);
        Assert.Equal(
            "ready", await worker.StandardOutput.ReadLineAsync().WaitAsync(Patience) ?? await worker.StandardError.ReadToEndAsync());
        return worker;
    }

    public void Dispose()
    {
        foreach (Process process in _started)
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }
    }

    private Process Start(string program, string[] arguments)
    {
        _started.Add(Started(new ProcessStartInfo(program, arguments)));
        return _started[^1];
    }
}
