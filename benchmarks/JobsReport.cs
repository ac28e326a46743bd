using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>Prints the tables of <see cref="WholeJobs"/>.</summary>
internal static class JobsReport
{
    public static void Write()
    {
        var figures = (from input in WholeJobs.Inputs from job in WholeJobs.Names select (input.Name, job))
            .ToDictionary(cell => cell, cell => Processes.Job(cell.Name, cell.job));
        void JobTable(string title, Func<Func<string, double>, string> cell)
        {
            Table(title, ["job", .. WholeJobs.Inputs.Select(input => input.Name)]);
            foreach (string job in WholeJobs.Names)
                Row([job, .. WholeJobs.Inputs.Select(input => cell(figures[(input.Name, job)]))]);
        }

        JobTable("Whole jobs on 32 MB, in MB/s on one thread and on two", run => $"{Rate(run, "one")}, {Rate(run, "two")}");
        IEnumerable<Func<string, double>> counts = WholeJobs.Inputs.Select(input => figures[(input.Name, "count")]);
        Row(["count, over the forest alone", .. counts.Select(run => Show(run("one") / run("forest"), "x"))]);

        Func<string, double> csv = figures[("CSV", "map")], kept = figures[("CSV", "records")];
        Table("CSV rows with their fields, on one thread", "reader", "MB/s", "Strands' rate over it");
        Row("**Strands**, `MapEach`", Rate(csv, "one"), "");
        Row("Strands, `ParseEach`, whose rows can be kept", Rate(kept, "one"), Show(kept("one") / csv("one"), "x"));
        foreach (string peer in new[] { "CsvHelper", "Sep" })
            Row(peer, Rate(csv, peer), Show(csv(peer) / csv("one"), "x"));
    }

    /// <summary>The projections are by Amdahl's law, from the serial share. They leave out memory bandwidth and the collector.</summary>
    public static void WriteThreads()
    {
        Table("Two threads over two independent runs, and the serial share", "input", "tree", "`MapEach`", "`WriteEach`");
        List<Func<string, double>[]> rows = [];
        foreach (LargeInput input in WholeJobs.Inputs.Concat(WholeJobs.RealInputs))
        {
            rows.Add(Array.ConvertAll(WholeJobs.MainNames, job => Processes.Job(input.Name, job)));
            Row([input.Name, .. rows[^1].Select(run => $"{Show(Efficiency(run))}, {Serial(run) * 100:F1}%")]);
        }
        IEnumerable<string> Means(Func<Func<string, double>, double> figure, string unit) =>
            WholeJobs.MainNames.Select((_, job) => Show(Math.Exp(rows.Average(row => Math.Log(figure(row[job])))), unit));
        Row(["geometric mean of the first figure", .. Means(Efficiency, "")]);
        Row(["work with 16 jobs, over one", .. Means(run => run("work of 16"), "x")]);
        foreach (int cores in new[] { 16, 64 })
            Row([$"projected gain on {cores} cores", .. Means(run => 1 / (Serial(run) + ((1 - Serial(run)) / cores)), "x")]);
    }

    private static double Efficiency(Func<string, double> run) => run("twice") / 2 / run("two");

    private static double Serial(Func<string, double> run) => run("serial") / run("one");

    private static string Rate(Func<string, double> run, string variant) => $"{run("bytes") / run(variant) / 1e6:F0}";
}
