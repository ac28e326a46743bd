using System.Text;
using System.Text.RegularExpressions;

namespace Strands.Benchmarks;

/// <summary>A grammar of the corpus's folder <c>real</c>, which is as its author wrote it, with its input.</summary>
internal sealed record RealWorkload(string Name, string Grammar, string Input, string Record, string FirstLine)
{
    private const int LeastBytes = 2_000_000;

    public bool IsNarrowed => Name.EndsWith("-narrowed", StringComparison.Ordinal);

    public Parser Load() => new(Strands.Grammar.Load(Inputs.InCorpus($"real/{Grammar}")));

    /// <summary>The input, repeated until it is long enough.</summary>
    public byte[] Text(int leastBytes = LeastBytes)
    {
        string once = File.ReadAllText(Inputs.InCorpus($"real/{Input}"));
        return Inputs.Utf8((FirstLine == "-" ? "" : $"{FirstLine}\n") + Inputs.Repeat(once, (leastBytes / once.Length) + 1));
    }
}

/// <summary>The jobs that users bring: their own grammars on large inputs, the fields of a log, and many small parses.</summary>
internal static class RealWorkloads
{
    private static readonly string[] LogFields = ["time", "level", "thread", "logger", "message"];

    public static RealWorkload[] All => field ??=
        [.. File.ReadLines(Inputs.InCorpus("real/workloads.tsv")).Select(line => line.Split('\t'))
            .Select(columns => new RealWorkload(columns[0], columns[1], columns[2], columns[3], columns[4]))];

    public static string[] Filters => field ??= File.ReadAllLines(Inputs.InCorpus("real/inputs/filters.txt"));

    public static RealWorkload Named(string name) => Array.Find(All, workload => workload.Name == name)!;

    public static void AddTo(Dictionary<string, Func<Action>> all)
    {
        foreach (RealWorkload workload in All)
            all[$"real/{workload.Name}"] = () => Workloads.Parse(workload.Load(), workload.Text(), result => result.Forest.Tree.End);
        all["log fields/Strands"] = () => LogJob(FieldsByGrammar(Named("log").Load()));
        all["log fields/Regex"] = () => LogJob(FieldsByRegex());
        all["filters/Strands"] = () => FilterJob(FilterByGrammar());
        all["filters/Parlot"] = () => FilterJob(ParlotFilter.Parse);
    }

    public static Func<string, Filter> FilterByGrammar()
    {
        var parser = new Parser(Grammar.Load(Inputs.InCorpus("real/grammars/filter.ebnf")));
        return text =>
        {
            using ParseResult result = parser.Parse(text);
            return Filter.Of(result.Forest.Tree);
        };
    }

    private static Action FilterJob(Func<string, Filter> parse) => Filters.All(text => parse(text) == ParlotFilter.Parse(text))
        ? () => Array.ForEach(Filters, text => parse(text))
        : throw new InvalidOperationException("The parsers of filters disagree.");

    /// <summary>A job makes a string of five fields of each entry, from the file's bytes, and adds up their lengths.</summary>
    private static Action LogJob(Func<byte[], long> job)
    {
        byte[] text = Named("log").Text();
        return job(text) == FieldsByRegex()(text) ? () => job(text) : throw new InvalidOperationException("The readers of logs disagree.");
    }

    private static Func<byte[], long> FieldsByGrammar(Parser parser) => text =>
    {
        using ParseResult result = parser.Parse(text);
        long length = 0;
        foreach (Node entry in result.Forest.Tree.Children)
        {
            foreach (string field in LogFields)
                length += entry[field].Text.Length;
        }
        return length;
    };

    private static Func<byte[], long> FieldsByRegex()
    {
        var entry = new Regex(
            @"^(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3}) (INFO|DEBUG|WARN|ERROR) \[([^\]\n]+)\] ([\w.]+) - ([^\n]+)$",
            RegexOptions.Compiled | RegexOptions.Multiline);
        return text =>
        {
            long length = 0;
            for (Match match = entry.Match(Encoding.UTF8.GetString(text)); match.Success; match = match.NextMatch())
            {
                for (int field = 1; field <= LogFields.Length; field++)
                    length += match.Groups[field].Value.Length;
            }
            return length;
        };
    }
}

/// <summary>What a service makes of a filter such as <c>age >= 18 and city = 'Oslo'</c>.</summary>
internal abstract record Filter
{
    public static Filter Of(Node node) => node.Label switch
    {
        "cmp" => new Compare(node["name"].Text, node["op"].Text, node["value"].Text),
        "paren" => Of(node.Children[1]),
        "and" => new Both(Of(node["left"]), Of(node["right"])),
        _ => new Either(Of(node["left"]), Of(node["right"])),
    };

    internal sealed record Compare(string Name, string Operator, string Value) : Filter;

    internal sealed record Both(Filter Left, Filter Right) : Filter;

    internal sealed record Either(Filter Left, Filter Right) : Filter;
}
