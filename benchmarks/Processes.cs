using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Strands.Benchmarks;

/// <summary>
/// Measurements that need a process of their own. A program that is missing or fails gives NaN, which the tables show as a dash.
/// </summary>
internal static partial class Processes
{
    public const string OnceFlag = "--once";
    public const string TurnsFlag = "--turns";
    public const string SumFlag = "--sum";

    /// <summary>Runs a peer's script, or this program, and reads the <c>name=number</c> pairs that it prints.</summary>
    public static Func<string, double> Figures(string program, params string[] arguments)
    {
        Dictionary<string, double> figures = Pair().Matches(Run(program, arguments) ?? "")
            .ToDictionary(pair => pair.Groups[1].Value, pair => double.Parse(pair.Groups[2].Value, CultureInfo.InvariantCulture));
        return name => figures.GetValueOrDefault(name, double.NaN);
    }

    public static Func<string, double> Marpa(string script, params string[] arguments) =>
        Figures("perl", [Inputs.InRepository($"benchmarks/Peers/Marpa/{script}"), .. arguments]);

    public static Func<string, double> TreeSitter(string script, params string[] arguments) =>
        Figures("node", [Inputs.InRepository($"benchmarks/Peers/TreeSitter/{script}"), .. arguments]);

    public static Func<string, double> Job(string input, string job) => Figures(Environment.ProcessPath!, WholeJobs.Flag, input, job);

    public static Func<string, double> SideBySide(IEnumerable<string> workloads) =>
        Figures(Environment.ProcessPath!, [TurnsFlag, .. workloads.Where(Workloads.Exists)]);

    /// <summary>Runs some variants in turn, once they are warm, and prints the median seconds of each.</summary>
    public static void TakeTurns(Dictionary<string, Action> variants, int minRounds, TimeSpan minTime)
    {
        Dictionary<string, List<double>> times = variants.ToDictionary(variant => variant.Key, _ => new List<double>());
        foreach ((int rounds, TimeSpan time) in new[] { (2, minTime / 2), (minRounds, minTime) })
        {
            foreach (List<double> warmUp in times.Values)
                warmUp.Clear();
            for (var clock = Stopwatch.StartNew(); times.Values.First().Count < rounds || clock.Elapsed < time;)
            {
                foreach ((string name, Action work) in variants)
                {
                    long started = Stopwatch.GetTimestamp();
                    work();
                    times[name].Add(Stopwatch.GetElapsedTime(started).TotalSeconds);
                }
            }
        }
        foreach ((string name, List<double> seconds) in times)
            Console.WriteLine(FormattableString.Invariant($"{name}={Median(seconds)}"));
    }

    public static double Median(IReadOnlyCollection<double> values) => values.Order().ElementAt(values.Count / 2);

    public static Func<string, double> Cold(string workload) => Figures(Environment.ProcessPath!, OnceFlag, workload);

    /// <summary>
    /// The other end of <see cref="Cold"/>: the first run of a workload in a new process, and the memory that the process took.
    /// </summary>
    public static void RunOnce(string workload)
    {
        Action work = Workloads.Named(workload);
        var clock = Stopwatch.StartNew();
        work();
        double seconds = clock.Elapsed.TotalSeconds;
        long peakBytes = Process.GetCurrentProcess().PeakWorkingSet64;
        Console.WriteLine(FormattableString.Invariant($"seconds={seconds} peak_bytes={peakBytes}"));
    }

    /// <summary>Adds up the numbers of the JSON on standard input as it goes by, to show the memory that this takes.</summary>
    public static void SumStandardInput()
    {
        Parser parser = Inputs.ParserOf("json");
        Evaluator<double> sum = new Evaluator<double>(parser.Grammar)
            .On("number", node => double.Parse(node.Text, CultureInfo.InvariantCulture))
            .Reduce("array", 0, (a, b) => a + b)
            .Reduce("object", 0, (a, b) => a + b);
        Console.WriteLine(parser.Evaluate(Console.OpenStandardInput(), sum, new ParseOptions { Jobs = Environment.ProcessorCount }));
    }

    /// <summary>Gives what a program prints, or null if it fails.</summary>
    public static string? Run(string program, params string[] arguments)
    {
        try
        {
            using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? output : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    [GeneratedRegex(@"(\S[^=\n]*)=([-\dN]\S*)")]
    private static partial Regex Pair();
}
