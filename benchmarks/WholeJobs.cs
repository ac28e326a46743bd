using System.Diagnostics;

namespace Strands.Benchmarks;

/// <summary>A large input, with the names that its jobs use.</summary>
/// <param name="Name">For the tables.</param>
/// <param name="Grammar">The path of its grammar.</param>
/// <param name="Text">Makes about so many bytes.</param>
/// <param name="Record">The rule that is streamed.</param>
/// <param name="Token">The token whose text an evaluator reads.</param>
/// <param name="Lists">The rules that add up its values.</param>
internal sealed record LargeInput(string Name, string Grammar, Func<int, byte[]> Text, string Record, string Token, string[] Lists);

/// <summary>All that a user does with a large input, from its text to what they want of it. Each job gives a check sum.</summary>
internal sealed class WholeJobs(LargeInput input)
{
    public const string Flag = "--job";

    public static readonly LargeInput[] Inputs =
    [
        new("JSON", Shipped("json"), Benchmarks.Inputs.LargeJson, "member", "number", ["array", "object"]),
        new("CSV", Shipped("csv"), Benchmarks.Inputs.LargeCsv, "row", "plain", ["file"]),
        new("Lua", Shipped("lua"), Benchmarks.Inputs.LargeLua, "statement", "name", ["statement", "block"]),
        new("flat array", Shipped("json"), Benchmarks.Inputs.FlatArray, "number", "number", ["array"]),
    ];

    public static readonly string[] Names = ["forest", "tree", "count", "print", "evaluate", "records", "map", "print records", "accept"];

    /// <summary>The jobs that are measured on users' grammars too.</summary>
    public static readonly string[] MainNames = ["tree", "map", "print records"];

    private const int MinRounds = 5;
    private static readonly TimeSpan MinTime = TimeSpan.FromSeconds(2);

    private readonly Parser _parser = new(Grammar.Load(input.Grammar));
    private readonly byte[] _text = input.Text(Benchmarks.Inputs.LargeBytes);
    private readonly bool _isCsv = input.Name == "CSV";
    private readonly string _path = Path.GetTempFileName();

    public static LargeInput[] RealInputs => !Benchmarks.Inputs.HasCorpus ? [] :
        [.. RealWorkloads.All.Where(real => !real.IsNarrowed).Select(
            real => new LargeInput(real.Name, Benchmarks.Inputs.InCorpus($"real/{real.Grammar}"), real.Text, real.Record, "", []))];

    /// <summary>The other end of <see cref="Processes.Job"/>. The variants take turns, so that they share the machine's moods.</summary>
    public static void Measure(string inputName, string job)
    {
        var jobs = new WholeJobs(Inputs.Concat(RealInputs).First(input => input.Name == inputName));
        File.WriteAllBytes(jobs._path, jobs._text);
        long expected = jobs.Run(job, 1);
        void Run(Func<long> work) => Trace.Assert(work() == expected, "Every way of doing a job gives one result.");
        void RunOn(int threads) => Run(() => jobs.Run(job, threads));
        Dictionary<string, Action> variants = new()
        {
            ["one"] = () => RunOn(1),
            ["two"] = () => RunOn(2),
            ["twice"] = () => Parallel.Invoke(() => RunOn(1), () => RunOn(1)),
        };
        if (job == "count")
            variants["forest"] = () => jobs.Run("forest", 1);
        if ((inputName, job) is ("CSV", "map"))
        {
            variants["CsvHelper"] = () => Run(() => CsvPeers.WithCsvHelper(jobs._text));
            variants["Sep"] = () => Run(() => CsvPeers.WithSep(jobs._text));
        }
        Processes.TakeTurns(variants, MinRounds, MinTime);
        Console.WriteLine(FormattableString.Invariant($"bytes={jobs._text.Length} serial={jobs.SerialSeconds(job)}"));
        Console.WriteLine(FormattableString.Invariant($"work of 16={jobs.WorkOf(job, 16) / jobs.WorkOf(job, 1)}"));
        File.Delete(jobs._path);
    }

    public long Run(string job, int threads)
    {
        var options = new ParseOptions { Jobs = threads, BuildForest = job != "accept" };
        using var stream = new FileStream(_path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0);
        var output = new CountingStream();
        switch (job)
        {
            case "evaluate":
                return _parser.Evaluate(stream, Lengths(), options);
            case "records":
                return _parser.ParseEach(stream, input.Record, options).Sum(ReadChildren);
            case "map":
                return _parser.MapEach(stream, [input.Record], ReadChildren, options).Sum();
            case "print records":
                _parser.WriteEach(stream, [input.Record], output, TreeFormat.Json, options);
                return output.Length;
        }
        using ParseResult result = Workloads.Accepted(_parser.Parse(_text, options));
        if (job == "print")
            result.Forest.Tree.WriteTo(output, TreeFormat.Json);
        return job switch
        {
            "tree" => result.Forest.Tree.End,
            "count" => (long)result.Forest.CountTrees(),
            _ => result.Statistics.Tokens + output.Length,
        };
    }

    private static string Shipped(string name) => Benchmarks.Inputs.InRepository($"grammars/{name}.ebnf");

    /// <summary>Makes a string of a token, or of each rule among a record's children, unquoted as a field of CSV would be.</summary>
    private long ReadChildren(Node record)
    {
        long length = record.IsToken ? record.Text.Length : 0;
        foreach (Node child in record.Children)
        {
            if (child.IsToken)
                continue;
            string text = child.Text;
            length += (_isCsv && text.StartsWith('"') ? text[1..^1].Replace("\"\"", "\"") : text).Length;
        }
        return length;
    }

    private Evaluator<long> Lengths()
    {
        Func<long, long, long> add = (a, b) => a + b;
        Evaluator<long> lengths = new Evaluator<long>(_parser.Grammar) { IsConcurrent = true }.On(input.Token, node => node.Text.Length);
        return input.Lists.Aggregate(lengths, (evaluator, list) => evaluator.Reduce(list, 0, add));
    }

    /// <summary>
    /// What no worker could have done. The job is cut as for two threads, but has no helper: so this thread runs every job of the
    /// workers, and the rest of its time is serial.
    /// </summary>
    private double SerialSeconds(string job) => Processes.Median([.. Enumerable.Range(0, 3).Select(_ =>
    {
        Stopwatch inJobs = Workers.Solo = new Stopwatch();
        var whole = Stopwatch.StartNew();
        Run(job, 2);
        Workers.Solo = null;
        return (whole.Elapsed - inJobs.Elapsed).TotalSeconds;
    })]);

    /// <summary>The seconds of a job that is cut as for some threads, all of whose work this thread does.</summary>
    private double WorkOf(string job, int threads) => Processes.Median([.. Enumerable.Range(0, 3).Select(_ =>
    {
        Workers.Solo = new Stopwatch();
        var whole = Stopwatch.StartNew();
        Run(job, threads);
        Workers.Solo = null;
        return whole.Elapsed.TotalSeconds;
    })]);

    /// <summary>Counts what is written to it, and keeps none of it.</summary>
    private sealed class CountingStream : MemoryStream
    {
        private long _length;

        public override long Length => _length;

        public override void Write(ReadOnlySpan<byte> buffer) => _length += buffer.Length;
    }
}
