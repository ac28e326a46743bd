using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>Prints the tables for one thread. The .NET workloads of a table take turns in one process.</summary>
internal sealed class EngineReport(string scratch)
{
    public void Write()
    {
        Dictionary<string, double> marpa = Inputs.JsonNames.ToDictionary(
            name => name, name => Processes.Marpa("json.pl", FileOf(name))("seconds"));
        WriteJson(marpa);
        WriteOtherGrammars(marpa["twitter"]);
        WritePython();
        WriteGrowth();
        WritePeg();
    }

    private static double ForestBytesPerToken(string json)
    {
        ParseStatistics parse = Inputs.ParserOf("json").Parse(Inputs.Json(json)).Statistics;
        return (double)parse.ForestBytes / parse.Tokens;
    }

    private string FileOf(string json)
    {
        string path = Path.Combine(scratch, $"{json}.json");
        File.WriteAllBytes(path, Inputs.Json(json));
        return path;
    }

    private static void JsonRow(string title, Func<string, double> figure, string unit = "") =>
        Row([title, .. Inputs.JsonNames.Select(name => Show(figure(name), unit))]);

    private static void JsonRates(string title, Func<string, double> time) =>
        JsonRow($"{title}, MB/s", name => Inputs.Json(name).Length / time(name) / 1e6);

    /// <summary>Times some workloads for each JSON file, and gives the seconds by file and workload.</summary>
    private static Func<string, string, double> TimeJson(params string[] workloads)
    {
        var times = Inputs.JsonNames.ToDictionary(name => name, name => Processes.SideBySide(workloads.Select(work => $"{name}/{work}")));
        return (name, work) => times[name]($"{name}/{work}");
    }

    private static void WriteJson(Dictionary<string, double> marpa)
    {
        Func<string, string, double> time = TimeJson("Strands", "tree", "walk", "string", "JsonDocument", "Parlot");

        // These two would leave their garbage to the others.
        Func<string, string, double> slow = TimeJson("tree", "Pidgin", "ANTLR");
        Table("JSON on one thread", ["", .. Inputs.JsonNames]);
        JsonRates("**Strands**, text to tree", name => time(name, "tree"));
        JsonRates("the same, and a walk of every node", name => time(name, "walk"));
        JsonRates("JsonDocument", name => time(name, "JsonDocument"));
        JsonRates("Parlot", name => time(name, "Parlot"));
        JsonRates("Pidgin", name => slow(name, "Pidgin"));
        JsonRates("ANTLR", name => slow(name, "ANTLR"));
        JsonRates("Marpa::R2", name => marpa[name]);
        foreach ((string peer, Func<string, string, double> run) in new[] { ("Parlot", time), ("Pidgin", slow), ("ANTLR", slow) })
            JsonRow($"Strands' rate over {peer}'s", name => run(name, peer) / run(name, "tree"), "x");
        JsonRow("time for a string, never disposed, over bytes", name => time(name, "string") / time(name, "Strands"), "x");
        JsonRow("forest, bytes a token", ForestBytesPerToken);
        JsonRow("first parse in a new process, ms", name => Processes.Cold($"{name}/tree")("seconds") * 1e3);
    }

    private static double Time(string workload) => Processes.SideBySide([workload])(workload);

    private static void WriteOtherGrammars(double marpaTwitter)
    {
        static void Compare(string work, string peer, double ours, double theirs, Func<double, string> show) =>
            Row(work, show(ours), $"{peer} {show(theirs)}", Show(theirs / ours, "x"));
        static Func<double, string> Rate(int bytes) => time => Show(bytes / time / 1e6, " MB/s");

        Table("Other grammars on one thread", "work", "Strands", "peer", "Strands' lead");
        Func<string, double> lua = Processes.SideBySide(["Lua/Strands", "Lua/ANTLR"]);
        Compare("Lua, text to tree", "ANTLR", lua("Lua/Strands"), lua("Lua/ANTLR"), Rate(Inputs.Lua().Length));
        if (Inputs.HasCorpus)
        {
            int tokens = Workloads.CTokens(Workloads.CParser()).Length;
            double marpa = Processes.Marpa("tokens.pl", Inputs.InCorpus("bench/c.ebnf"), Inputs.InCorpus("bench/c.tokens"))("seconds");
            string PerToken(double time) => Show(time / tokens * 1e9, " ns a token");
            Compare("C through the token API, to a tree", "Marpa::R2, only recognizing,", Time("C/tree"), marpa, PerToken);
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

    /// <summary>The peers run in their own processes, so all three take turns, and the median of each counts.</summary>
    public void WritePython()
    {
        byte[] input = Inputs.Python();
        string path = Path.Combine(scratch, "library.py");
        File.WriteAllBytes(path, input);
        (string Name, Func<double> Time)[] parsers =
        [
            ("**Strands**", () => Time("Python")),
            ("`ast.parse`", () =>
                Processes.Figures(Inputs.PythonProgram, Inputs.InRepository("benchmarks/Peers/Python/parse.py"), path)("seconds")),
            ("tree-sitter", () => Processes.TreeSitter("parse.js", "python", path)("seconds")),
        ];
        double[][] rounds = [.. Enumerable.Range(0, 3).Select(_ => Array.ConvertAll(parsers, parser => parser.Time()))];
        double[] seconds = [.. parsers.Select((_, index) => Processes.Median([.. rounds.Select(round => round[index])]))];
        Table($"Python's standard library, {Show(input.Length / 1e6, " MB")}, text to tree on one thread", "", "MB/s", "Strands' lead");
        foreach ((int index, (string name, _)) in parsers.Index())
            Row(name, Show(input.Length / seconds[index] / 1e6), index == 0 ? "" : Show(seconds[index] / seconds[0], "x"));
        using ParseResult wound = Workloads.Accepted(Inputs.ParserOf("python").Parse(input, new ParseOptions { Jobs = 2 }));
        Console.WriteLine(
            $"\nOn two threads, {Show(100.0 * wound.Statistics.BytesParsedTwice / input.Length, "%")} of it is parsed twice.");
    }

    private static void WriteGrowth()
    {
        Table("Growth, in ns a token", ["shape", "grammar", .. Workloads.GrowthSizes.Select(size => Show(size, " tokens"))]);
        foreach ((string name, string grammar, _) in Workloads.GrowthShapes)
            Row([name, AsCode(grammar), .. Workloads.GrowthSizes.Select(size => Show(Time($"{name}/{size}") / size * 1e9))]);
    }

    private void WritePeg()
    {
        Func<string, string, double> time = TimeJson("PEG match", "PEG tree");
        Table("JSON through a PEG", ["", .. Inputs.JsonNames]);
        foreach ((string ours, string theirs) in new[] { ("match", "match"), ("tree", "tables") })
        {
            Dictionary<string, double> lpeg = Inputs.JsonNames.ToDictionary(
                name => name,
                name => Processes.Figures("lua", Inputs.InRepository("benchmarks/Peers/LPeg/json.lua"), FileOf(name), theirs)("seconds"));
            JsonRates($"**Strands**, {ours}", name => time(name, $"PEG {ours}"));
            JsonRates($"LPeg, {theirs}", name => lpeg[name]);
            JsonRow("Strands' rate over LPeg's", name => lpeg[name] / time(name, $"PEG {ours}"), "x");
        }
    }
}
