using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>
/// Grammars of ANTLR's collection on their own examples, beside the C# that ANTLR makes of them; and one of Invisible XML.
/// </summary>
internal static class PublishedGrammars
{
    private const string Oberon = "Oberon";

    private static readonly (string Name, string Folder)[] Antlr =
    [
        ("Java20", "java-java20"), ("TSql", "sql-tsql"), ("SQLite", "sql-sqlite"), ("MariaDB", "sql-mariadb"), ("css3", "css3"),
            ("XML", "xml"),
    ];

    /// <summary>The first run of each workload loads its grammar too.</summary>
    public static void AddTo(Dictionary<string, Func<Action>> all)
    {
        foreach ((string name, string folder) in Antlr)
        {
            all[$"{name}/Strands"] = () => Parse(ExamplesOf(folder), result => _ = result.Forest.Tree);
#if ANTLR
            all[$"{name}/ANTLR"] = () => AntlrPublished.Parse(name, ExamplesOf(folder));
#endif
        }
        all["Oberon/tree"] = () => Parse(OberonModules(), result => _ = result.Forest.Tree);
        all[Oberon] = () => Parse(OberonModules(), result => result.WriteXml(Stream.Null));
    }

    public static void Report()
    {
        Table(
            "ANTLR's grammars, text to tree on one thread", "grammar", "KB", "MB/s", "ANTLR", "lead", "first parse, ms", "ANTLR", "lead");
        List<(double Warm, double Cold)> leads = [];
        foreach ((string name, string folder) in Antlr)
        {
            string[] workloads = [$"{name}/Strands", $"{name}/ANTLR"];

            // ANTLR's first parse of some takes most of a minute, and is not repeated.
            double[] Cold() => Array.ConvertAll(workloads, work => Processes.Cold(work)("seconds"));
            List<double[]> rounds = [Cold()];
            while (rounds.Count < 5 && rounds.Sum(round => round[1]) < 10)
                rounds.Add(Cold());
            double[] cold = [.. workloads.Select((_, index) => Processes.Median([.. rounds.Select(round => round[index])]))];
            double[] warm = [.. workloads.Select(Processes.SideBySide(workloads))];
            double size = ExamplesOf(folder).Size;
            leads.Add((warm[1] / warm[0], cold[1] / cold[0]));
            Row([name, Show(size / 1e3), .. warm.Select(time => Show(size / time / 1e6)), Show(leads[^1].Warm, "x"),
                .. cold.Select(time => Show(time * 1e3)), Show(leads[^1].Cold, "x")]);
        }
        string Mean(Func<(double Warm, double Cold), double> lead) => Show(Math.Exp(leads.Average(each => Math.Log(lead(each)))), "x");
        Row("geometric mean", "", "", "", Mean(lead => lead.Warm), "", "", Mean(lead => lead.Cold));
        double rate = OberonModules().Size / Processes.SideBySide([Oberon])(Oberon) / 1e6;
        Console.WriteLine($"\nOberon goes through its grammar in Invisible XML, to XML, at {Show(rate, " MB/s")}.");
    }

    private static IEnumerable<string[]> CasesIn(string corpus) =>
        File.ReadLines(Inputs.InCorpus($"{corpus}/cases.tsv")).Select(line => line.Split('\t'));

    private static Examples ExamplesOf(string folder)
    {
        string[][] cases = [.. CasesIn("antlr").Where(columns => columns[0].Split('/')[0] == folder && columns[3] == "accept")];
        return new(Inputs.InCorpus($"antlr/{cases[0][0]}"), cases[0][1], [.. cases.Select(columns => Read($"antlr/{columns[2]}"))]);
    }

    private static Examples OberonModules()
    {
        string[][] cases = [.. CasesIn("ixml").Where(columns => columns[1].StartsWith("oberon/oberon-modules/", StringComparison.Ordinal))];
        return new(Inputs.InCorpus($"ixml/{cases[0][0]}"), null, [.. cases.Select(columns => Read($"ixml/{columns[1]}"))]);
    }

    private static string Read(string path) => File.ReadAllText(Inputs.InCorpus(path));

    private static Action Parse(Examples examples, Action<ParseResult> then)
    {
        Parser? parser = null;
        return () =>
        {
            parser ??= new Parser(Grammar.Load(examples.Grammar, new GrammarOptions { Start = examples.Start }));
            foreach (string text in examples.Texts)
            {
                using ParseResult result = Workloads.Accepted(parser.Parse(text));
                then(result);
            }
        };
    }
}

internal sealed record Examples(string Grammar, string? Start, string[] Texts)
{
    public int Size => Texts.Sum(text => text.Length);
}
