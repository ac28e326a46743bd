using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Strands.Benchmarks;

/// <summary>Makes the tables of docs/performance.md from BenchmarkDotNet's medians and from the peers that are not .NET.</summary>
internal sealed class Report(Dictionary<string, double> seconds, string scratch)
{
    private readonly StringBuilder _text = new();

    public string Write()
    {
        Dictionary<string, double> marpa = Inputs.JsonNames.ToDictionary(
            name => name, name => Processes.Marpa("json.pl", FileOf(name))("seconds"));
        WriteJson(marpa);
        WriteOtherGrammars(marpa["twitter"]);
        WriteParallel();
        WriteGrowth();
        WritePeg();
        WriteStartup();
        return _text.ToString();
    }

    private static string Show(double value, string unit = "") => double.IsNaN(value) ? "-"
        : value.ToString(value >= 100 ? "N0" : value >= 10 ? "F1" : "F2", CultureInfo.InvariantCulture) + unit;

    /// <summary>A grammar as code in a cell of a Markdown table.</summary>
    private static string AsCode(string grammar) => $"`{grammar.Replace("|", "\\|")}`";

    private static double ForestBytesPerToken(string json)
    {
        ParseStatistics parse = Inputs.ParserOf("json").Parse(Inputs.Json(json)).Statistics;
        return (double)parse.ForestBytes / parse.Tokens;
    }

    private double Time(string name) => seconds.GetValueOrDefault(name, double.NaN);

    private string FileOf(string json)
    {
        string path = Path.Combine(scratch, $"{json}.json");
        File.WriteAllBytes(path, Inputs.Json(json));
        return path;
    }

    private void Table(string title, params string[] columns)
    {
        _text.Append(CultureInfo.InvariantCulture, $"\n### {title}\n\n");
        Row(columns);
        _text.Append('|').Append(Inputs.Repeat("---|", columns.Length)).Append('\n');
    }

    private void Row(params string[] cells) => _text.Append("| ").AppendJoin(" | ", cells).Append(" |\n");

    private void JsonRow(string title, Func<string, double> figure, string unit = "") =>
        Row([title, .. Inputs.JsonNames.Select(name => Show(figure(name), unit))]);

    private void JsonRates(string title, Func<string, double> time) =>
        JsonRow($"{title}, MB/s", name => Inputs.Json(name).Length / time(name) / 1e6);

    private void WriteJson(Dictionary<string, double> marpa)
    {
        Table("JSON on one thread", ["", .. Inputs.JsonNames]);
        JsonRates("**Strands**", name => Time($"{name}/Strands"));
        JsonRates("Strands from a string, never disposed", name => Time($"{name}/string"));
        foreach (string peer in new[] { "JsonDocument", "Parlot", "Pidgin", "ANTLR" })
            JsonRates(peer, name => Time($"{name}/{peer}"));
        JsonRates("Marpa::R2", name => marpa[name]);
        foreach (string peer in new[] { "Parlot", "Pidgin", "ANTLR" })
            JsonRow($"Strands' rate over {peer}'s", name => Time($"{name}/{peer}") / Time($"{name}/Strands"), "x");
        JsonRow("time with a walk of the whole tree, over the parse alone", name => Time($"{name}/walk") / Time($"{name}/Strands"), "x");
        JsonRow("forest, bytes a token", ForestBytesPerToken);
        JsonRow("first parse in a new process, ms", name => Processes.Cold($"{name}/Strands")("seconds") * 1e3);
    }

    private void WriteOtherGrammars(double marpaTwitter)
    {
        void Compare(string work, string peer, double ours, double theirs, Func<double, string> show) =>
            Row(work, show(ours), $"{peer} {show(theirs)}", Show(theirs / ours, "x"));
        static Func<double, string> Rate(int bytes) => time => Show(bytes / time / 1e6, " MB/s");

        Table("Other grammars on one thread", "work", "Strands", "peer", "Strands' lead");
        Compare("Lua", "ANTLR", Time("Lua/Strands"), Time("Lua/ANTLR"), Rate(Inputs.Lua().Length));
        if (Inputs.HasCorpus)
        {
            int tokens = Workloads.CTokens(Workloads.CParser()).Length;
            double marpa = Processes.Marpa("tokens.pl", Inputs.InCorpus("bench/c.ebnf"), Inputs.InCorpus("bench/c.tokens"))("seconds");
            string PerToken(double time) => Show(time / tokens * 1e9, " ns a token");
            Compare("C through the token API, to a forest", "Marpa::R2, only recognizing,", Time("C/forest"), marpa, PerToken);
            Compare("the same, only recognizing", "Marpa::R2", Time("C/recognize"), marpa, PerToken);
            int twitterBytes = Inputs.Json("twitter").Length;
            Compare("twitter through RFC 8259's ABNF", "Marpa::R2, with a lexer,", Time("ABNF"), marpaTwitter, Rate(twitterBytes));
        }
        Func<string, double> ambiguous = Processes.Marpa("ambiguous.pl", $"{Workloads.AmbiguousTokens}");
        string work = $"{AsCode(Workloads.AmbiguousGrammar)}, {Workloads.AmbiguousTokens} tokens";
        Compare(work, "Marpa::R2", Time("ambiguous"), ambiguous("seconds"), time => Show(time, " s"));
        double peakBytes = Processes.Cold("ambiguous")("peak_bytes");
        Compare("the same, peak memory of the process", "Marpa::R2", peakBytes, ambiguous("peak_bytes"), bytes => Show(bytes / 1e6, " MB"));
    }

    private void WriteParallel()
    {
        Table(
            "32 MB in strands", "input", "one thread", "two threads", "speed-up", "two independent parses",
            "serial share", "projected, 16 cores", "projected, 64 cores");
        foreach ((string name, string grammar, Func<byte[]> text) in Workloads.Large)
        {
            byte[] input = text();
            (double one, double two) = (Time($"large {name}/1"), Time($"large {name}/2"));
            double serial = SerialSeconds(Inputs.ParserOf(grammar), input) / one;

            // Amdahl's law, with the parallel part as dear as it was on two threads.
            string Projected(int cores) => Show(1 / (serial + (((two / one) - serial) * 2 / cores)), "x");
            Row(name, Show(input.Length / one / 1e6, " MB/s"), Show(input.Length / two / 1e6, " MB/s"), Show(one / two, "x"),
                Show(2 * one / Time($"large {name}/twice"), "x"), Show(serial * 100, "%"), Projected(16), Projected(64));
        }
        _text.Append(CultureInfo.InvariantCulture,
            $"\nOne byte edited in that JSON, held as strands of {Workloads.EditChunkBytes >> 10} KB: "
            + $"parsing one again and winding them all takes "
            + $"{Show(Time("edit") * 1e3, " ms")}, which is {Show(Time("large JSON/1") / Time("edit"), "x")} as fast as a full parse.\n");
    }

    /// <summary>The median time of winding and of the seams, once warm.</summary>
    private static double SerialSeconds(Parser parser, byte[] input)
    {
        var times = new List<double>();
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 5 || times.Count < 5;)
        {
            using ParseResult result = parser.Parse(input, new ParseOptions { Jobs = 2 });
            times.Add(result.Statistics.WindingTime.TotalSeconds);
        }
        return times.Order().ElementAt(times.Count / 2);
    }

    private void WriteGrowth()
    {
        Table("Growth, in ns a token", ["shape", "grammar", .. Workloads.GrowthSizes.Select(size => Show(size, " tokens"))]);
        foreach ((string name, string grammar, _) in Workloads.GrowthShapes)
            Row([name, AsCode(grammar), .. Workloads.GrowthSizes.Select(size => Show(Time($"{name}/{size}") / size * 1e9))]);
    }

    private void WritePeg()
    {
        Table("JSON through a PEG", ["", .. Inputs.JsonNames]);
        foreach ((string ours, string theirs) in new[] { ("match", "match"), ("tree", "tables") })
        {
            Dictionary<string, double> lpeg = Inputs.JsonNames.ToDictionary(
                name => name,
                name => Processes.Figures("lua", Inputs.InRepository("benchmarks/Peers/LPeg/json.lua"), FileOf(name), theirs)("seconds"));
            JsonRates($"**Strands**, {ours}", name => Time($"{name}/PEG {ours}"));
            JsonRates($"LPeg, {theirs}", name => lpeg[name]);
            JsonRow("Strands' rate over LPeg's", name => lpeg[name] / Time($"{name}/PEG {ours}"), "x");
        }
    }

    private void WriteStartup()
    {
        (double empty, double portable, double readyToRun, double native) = Processes.Startup(scratch);
        Table("Start-up: `strands parse` on a small file, whole process", "program", "time", "over the empty program");
        Row("an empty .NET console program", Show(empty * 1e3, " ms"), "");
        Row("the tool, Native AOT", Show(native * 1e3, " ms"), Show(native / empty, "x"));
        Row("the tool, ReadyToRun", Show(readyToRun * 1e3, " ms"), Show(readyToRun / empty, "x"));
        Row("the tool, portable", Show(portable * 1e3, " ms"), Show(portable / empty, "x"));
    }
}
