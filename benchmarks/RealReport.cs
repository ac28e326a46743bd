using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>Prints the tables for users' grammars, on one thread, beside release 0.2.0 and other parsers.</summary>
internal sealed class RealReport(string scratch)
{
    private static readonly string[] TreeSitterLanguages = ["java", "go", "css"];
    private static readonly string[] OtherWork =
        ["ABNF", "Oberon/tree", "C/tree", "twitter/tree", "citm_catalog/tree", "canada/tree", "Lua/Strands", "Python"];

    public void Write()
    {
        WriteGrammars();
        WriteBroadTokens();
        WriteSmallJobs();
        Table("Other work, beside release 0.2.0", "work", "ms", "0.2.0", "gain");
        foreach (string work in OtherWork)
        {
            (double now, double before) = Pair(work, Release.Prefix + work);
            Row(work, Show(now * 1e3), Show(before * 1e3), Show(before / now, "x"));
        }
    }

    private static (double First, double Second) Pair(string first, string second) =>
        Processes.SideBySide([first, second]) is var time ? (time(first), time(second)) : default;

    private static void WriteBroadTokens()
    {
        Table("Broad tokens, in ns a token", "grammar", "as written", "narrowed", "speed over the narrowed grammar's");
        foreach (string name in new[] { "log", "config" })
        {
            static long TokensOf(RealWorkload workload) => workload.Load().Parse(workload.Text()).Statistics.Tokens;
            (double broad, double narrow) = Pair($"real/{name}", $"real/{name}-narrowed");
            broad /= TokensOf(RealWorkloads.Named(name));
            narrow /= TokensOf(RealWorkloads.Named($"{name}-narrowed"));
            Row(name, Show(broad * 1e9), Show(narrow * 1e9), Show(narrow / broad, "x"));
        }
    }

    private static void WriteSmallJobs()
    {
        Table("From text to the user's own values", "job", "Strands", "peer", "Strands' speed over the peer's");
        (double ours, double theirs) = Pair("log fields/Strands", "log fields/Regex");
        int bytes = RealWorkloads.Named("log").Text().Length;
        Row("five fields of each entry of a log", Show(bytes / ours / 1e6, " MB/s"),
            $"compiled `Regex` {Show(bytes / theirs / 1e6, " MB/s")}",
            Show(theirs / ours, "x"));
        (ours, theirs) = Pair("filters/Strands", "filters/Parlot");
        string Cost(double seconds, Func<string, Filter> parse) =>
            $"{Show(seconds / RealWorkloads.Filters.Length * 1e9, " ns")}, {Show(BytesPerFilter(parse), " bytes")}";
        Row("one filter of 58 characters, to records", Cost(ours, RealWorkloads.FilterByGrammar()),
            $"Parlot {Cost(theirs, ParlotFilter.Parse)}",
            Show(theirs / ours, "x"));
    }

    private static double BytesPerFilter(Func<string, Filter> parse)
    {
        Array.ForEach(RealWorkloads.Filters, text => parse(text));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Array.ForEach(RealWorkloads.Filters, text => parse(text));
        return (double)(GC.GetAllocatedBytesForCurrentThread() - before) / RealWorkloads.Filters.Length;
    }

    private void WriteGrammars()
    {
        Table("Users' grammars, text to tree, in MB/s", "grammar", "Strands", "0.2.0", "gain", "tree-sitter", "lead");
        List<double> gains = [];
        foreach (RealWorkload workload in RealWorkloads.All.Where(workload => !workload.IsNarrowed))
        {
            (double now, double before) = Pair($"real/{workload.Name}", $"{Release.Prefix}real/{workload.Name}");
            byte[] text = workload.Text();
            string path = Path.Combine(scratch, workload.Name);
            File.WriteAllBytes(path, text);
            double peer = TreeSitterLanguages.Contains(workload.Name)
                ? Processes.TreeSitter("parse.js", workload.Name, path)("seconds")
                : double.NaN;
            gains.Add(before / now);
            string Rate(double seconds) => Show(text.Length / seconds / 1e6);
            Row(workload.Name, Rate(now), Rate(before), Show(before / now, "x"), Rate(peer), Show(peer / now, "x"));
        }
        Row("geometric mean", "", "", Show(Math.Exp(gains.Average(Math.Log)), "x"), "", "");
    }
}
