using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using Perfolizer.Horology;
using Strands.Benchmarks;

// With no arguments: the tables of docs/performance.md. With `--tables` and some of the words below: those of some parts.
// With other words: BenchmarkDotNet on the workloads whose names hold one. The other flags are how this program calls itself.
if (args is [Processes.OnceFlag, string workload])
{
    Processes.RunOnce(workload);
    return 0;
}

if (args is [WholeJobs.Flag, string input, string wholeJob])
{
    WholeJobs.Measure(input, wholeJob);
    return 0;
}

if (args is [HardInputs.Flag, string hardInput])
{
    HardInputs.Measure(hardInput);
    return 0;
}

if (args is [Processes.TurnsFlag, .. string[] names])
{
    Processes.TakeTurns(names.ToDictionary(name => name, Workloads.Named), minRounds: 9, TimeSpan.FromSeconds(4));
    return 0;
}

if (args is [Processes.SumFlag])
{
    Processes.SumStandardInput();
    return 0;
}

if (args is [] or ["--tables", ..])
{
    DirectoryInfo scratch = Directory.CreateTempSubdirectory("strands-benchmarks");
    if (args is [] || args.Contains("jobs"))
        JobsReport.Write();
    if (args is [] || args.Contains("threads"))
        JobsReport.WriteThreads();
    if (args is [] || args.Contains("hard"))
        HardInputs.Report();
    var tool = new ToolReport(scratch.FullName);
    if (args is [] || args.Contains("tool"))
        tool.WriteLargeInputs();
    if (args is [] || args.Contains("start-up"))
        tool.WriteStartup();
    if (args is [] || args.Contains("engine"))
        new EngineReport(scratch.FullName).Write();
    else if (args.Contains("python"))
        new EngineReport(scratch.FullName).WritePython();
    if ((args is [] || args.Contains("real")) && Inputs.HasCorpus)
        new RealReport(scratch.FullName).Write();
    if ((args is [] || args.Contains("published")) && Inputs.HasCorpus)
        PublishedGrammars.Report();
    if (args is [] || args.Contains("forests"))
        ForestReport.Write();
    if (args is [] || args.Contains("recovery"))
        Mistakes.Report();
    if (args is [] || args.Contains("characters"))
        CharacterMistakes.Report(scratch.FullName);
    if (args is [] || args.Contains("typing"))
        Typing.Report(scratch.FullName);
    if (args is [] || args.Contains("edits"))
        Typing.ReportMemory();
    if (args is [] || args.Contains("stored"))
        StoredReport.Write();
    if (args is [] || args.Contains("cluster"))
        new ClusterReport(scratch.FullName).Write();
    scratch.Delete(recursive: true);
    return 0;
}

Job job = Job.Default
    .WithWarmupCount(2).WithIterationCount(9).WithIterationTime(TimeInterval.FromMilliseconds(200))
    .WithMinInvokeCount(1).WithUnrollFactor(1);
Summary summary = BenchmarkRunner.Run<Comparison>(DefaultConfig.Instance.AddJob(job)
    .WithSummaryStyle(SummaryStyle.Default.WithMaxParameterColumnWidth(40))
    .AddFilter(new SimpleFilter(benchmark => args.Any(NameOf(benchmark).Contains))));
return summary.Reports.Length == 0 || summary.Reports.Any(report => !report.Success) ? 1 : 0;

static string NameOf(BenchmarkCase benchmark) => (string)benchmark.Parameters[nameof(Comparison.Name)];
