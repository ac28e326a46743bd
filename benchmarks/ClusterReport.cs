using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>Times one job on real silos. It needs Linux, GNU time, redis-server, and 20 GB of disk.</summary>
internal sealed class ClusterReport(string scratch, long inputBytes)
{
    private const double ProjectedBytes = 1e12;
    private const int ProjectedWorkers = 100;

    private readonly string _input = Path.Combine(scratch, "rows.csv");
    private readonly string _output = Path.Combine(scratch, "output");
    private readonly List<Process> _started = [];

    private string[] Job => [Inputs.InRepository("grammars/csv.ebnf"), _input, "--each", "row", "--format", "sexp", "--output", _output];

    public void Write()
    {
        (string strands, string cluster) = (Build("cli", "Strands.Cli"), Build("cluster/Tool", "Strands.Cluster.Cli"));
        byte[] rows = Inputs.LargeCsv(Inputs.LargeBytes);
        using (FileStream file = File.Create(_input))
        {
            while (file.Length < inputBytes)
                file.Write(rows);
        }

        try
        {
            Table($"{Show(inputBytes / 1e9, " GB")} of CSV to S-expressions", "run", "time", "processor time", "on the network",
                "peak of a silo");
            Cost alone = Measure("`strands parse --each`, one thread", [strands, "parse", .. Job, "--jobs", "1"]);
            File.Delete(_output);
            string[] redis = ["--redis", StartRedis()];
            Cost[] costs = [.. Enumerable.Range(1, 2).Select(silos =>
            {
                Start("ready", [cluster, "worker", "--read", scratch, "--write", scratch, "--jobs", "1", .. redis]);
                Cost cost =
                    Measure(silos == 1 ? "one silo of one thread" : "two such silos", [cluster, "run", .. Job, "--stats", .. redis]);
                Directory.Delete(_output, recursive: true);
                return cost;
            })];

            Cost two = costs[1];
            double scale = ProjectedBytes / inputBytes;
            Console.WriteLine($"\nTwo silos are {Show(costs[0].Seconds / two.Seconds, "x")} as fast as one, and do "
                + $"{Show(two.ProcessorSeconds / alone.ProcessorSeconds, "x")} the work of one stream. The serial part is "
                + $"{Show(two.SerialSeconds, " s")}. Projected to 1 TB on {ProjectedWorkers} such silos: "
                + $"{Show(scale * two.SerialSeconds, " s")} "
                + $"of that, and {Show(scale * two.ProcessorSeconds / ProjectedWorkers, " s")} of parallel work.");
        }
        finally
        {
            _started.ForEach(process => process.Kill());
        }
    }

    private static string Build(string project, string program)
    {
        Processes.Run("dotnet", "build", "-c", "Release", Inputs.InRepository(project));
        return Inputs.InRepository($"{project}/bin/Release/net10.0/{program}");
    }

    private static long LoopbackBytes() =>
        long.Parse(File.ReadAllText("/sys/class/net/lo/statistics/tx_bytes"), CultureInfo.InvariantCulture);

    private Cost Measure(string name, string[] command)
    {
        Processes.Run("sync");
        (long sent, double before) = (LoopbackBytes(), OthersSeconds());
        Func<string, double> figure = Processes.Figures(
            "sh", ["-c", "exec /usr/bin/time -f 'wall=%e\nuser=%U\nsystem=%S' \"$@\" 2>&1", "sh", .. command]);
        var cost = new Cost(figure("wall"), figure("user") + figure("system") + OthersSeconds() - before, figure("serialSeconds"));
        double share = 100.0 * (LoopbackBytes() - sent) / inputBytes;
        double peak = _started.Count == 0 ? double.NaN : _started.Max(process => process.PeakWorkingSet64) / 1e6;
        Row(name, Show(cost.Seconds, " s"), Show(cost.ProcessorSeconds, " s"), FormattableString.Invariant($"{share:F3}%"), Show(
            peak, " MB"));
        return cost;
    }

    private double OthersSeconds()
    {
        _started.ForEach(process => process.Refresh());
        return _started.Sum(process => process.TotalProcessorTime.TotalSeconds);
    }

    private string StartRedis()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        string port = $"{((IPEndPoint)listener.LocalEndpoint).Port}";
        listener.Stop();
        Start("Ready to accept", ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", scratch]);
        return $"127.0.0.1:{port}";
    }

    private void Start(string ready, string[] command)
    {
        _started.Add(Process.Start(new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true })!);
        for (string line = ""; !line.Contains(ready, StringComparison.Ordinal);)
            line = _started[^1].StandardOutput.ReadLine() ?? throw new IOException($"{command[0]} has not started.");
    }

    private sealed record Cost(double Seconds, double ProcessorSeconds, double SerialSeconds);
}
