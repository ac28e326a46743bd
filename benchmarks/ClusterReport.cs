using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>Times jobs on real silos. It needs Linux, GNU time, redis-server, and 10 GB of disk.</summary>
internal sealed class ClusterReport(string scratch)
{
    private readonly string _input = Path.Combine(scratch, "rows.csv");
    private readonly string _output = Path.Combine(scratch, "output");
    private readonly List<Process> _started = [];

    public void Write()
    {
        (string strands, string cluster) = (Build("cli", "Strands.Cli"), Build("cluster/Tool", "Strands.Cluster.Cli"));
        try
        {
            string[] redis = ["--redis", StartRedis()];
            string[] worker = [cluster, "worker", "--read", scratch, "--write", scratch, "--jobs", "1", "--log", "none", .. redis];
            Start("ready", worker);
            Start("ready", worker);
            Table("A cluster", "input", "one stream", "two silos", "their work over the stream's", "ranges in one pass", "peak of a silo");
            IEnumerable<(LargeInput, int)> dumps = WholeJobs.RealInputs.Where(input => input.Name == "tsql").Select(input => (input, 12));
            foreach ((LargeInput input, int copies) in dumps.Prepend((WholeJobs.Inputs[1], 30)))
            {
                byte[] text = input.Text(Inputs.LargeBytes);
                using (FileStream file = File.Create(_input))
                    Array.ForEach(new int[copies], _ => file.Write(text));
                string[] job = [input.Grammar, _input, "--each", input.Record, "--format", "sexp", "--output", _output];
                (Func<string, double> alone, double ownSeconds) = Measure([strands, "parse", .. job, "--jobs", "1"], withSilos: false);
                File.Delete(_output);
                (Func<string, double> two, double seconds) = Measure([cluster, "run", .. job, "--stats", .. redis], withSilos: true);
                Directory.Delete(_output, recursive: true);
                Row($"{input.Name}, {Show(copies * (text.Length / 1e6), " MB")}", Show(alone("wall"), " s"), Show(two("wall"), " s"),
                    Show(seconds / ownSeconds, "x"), $"{two("inOnePass")} of {two("parts")}",
                    Show(_started.Max(process => process.PeakWorkingSet64) / 1e6, " MB"));
            }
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

    /// <summary>Gives the figures of a command, and the processor time that it has caused.</summary>
    private (Func<string, double>, double) Measure(string[] command, bool withSilos)
    {
        Processes.Run("sync");
        double before = OthersSeconds();
        Func<string, double> figure = Processes.Figures(
            "sh", ["-c", "exec /usr/bin/time -f 'wall=%e\nuser=%U\nsystem=%S' \"$@\" 2>&1", "sh", .. command]);
        return (figure, figure("user") + figure("system") + (withSilos ? OthersSeconds() - before : 0));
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
}
