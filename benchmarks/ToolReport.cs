using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>Prints the tables for the tool, as a whole process. It needs a Unix shell and GNU time.</summary>
internal sealed class ToolReport(string scratch)
{
    private const int InputBytes = 200_000_000;
    private const int SourceFiles = 1000;
    private const int Rounds = 3;
    private const int StartupRounds = 21;

    private static readonly string[] Precompiled = ["-r", RuntimeInformation.RuntimeIdentifier];
    private static readonly string[] Outputs = ["--format json", "--each"];

    private int _builds;

    private string InputPath => Path.Combine(scratch, "input");

    private string Tool => field ??= Publish(Inputs.InRepository("cli"), "Strands.Cli", Precompiled);

    /// <summary>The median seconds of some commands, which take turns. Their output is thrown away.</summary>
    private static double[] Time(int rounds, params string[][] commands)
    {
        double[][] times = [.. Enumerable.Range(0, rounds).Select(_ => Array.ConvertAll(commands, Seconds))];
        return [.. commands.Select((_, index) => Processes.Median(Array.ConvertAll(times, round => round[index])))];
    }

    private static double Seconds(string[] command)
    {
        var clock = Stopwatch.StartNew();
        bool ran = Processes.Run("sh", ["-c", "exec \"$@\" >/dev/null 2>&1", "sh", .. command]) is not null;
        return ran ? clock.Elapsed.TotalSeconds : double.NaN;
    }

    private string[] Command(string program, LargeInput input, string output, int jobs) =>
    [
        program, "parse", input.Grammar, InputPath, "--jobs", $"{jobs}",
        .. output == "--each" ? [output, input.Record] : output.Split(' '),
    ];

    public void WriteLargeInputs()
    {
        string Cell(string[] one, string[] two) =>
            Time(Rounds, one, two) is var times ? $"{Show(times[0], " s")}, {Show(times[0] / times[1], "x")}" : "";
        Table("The tool on 200 MB: the time with one job, and the gain from two", ["input", .. Outputs.Select(output => $"`{output}`")]);
        foreach (LargeInput input in WholeJobs.Inputs[..3])
        {
            File.WriteAllBytes(InputPath, input.Text(InputBytes));
            Row([input.Name, .. Outputs.Select(output => Cell(Command(Tool, input, output, 1), Command(Tool, input, output, 2)))]);
        }
        if (Array.Find(WholeJobs.RealInputs, input => input.Name == "java") is { } java)
        {
            WriteSourceFiles(java);
            Row([$"{SourceFiles:N0} files of Java",
                .. Outputs.Select(output => Cell(Command(Tool, java, output, 1), Command(Tool, java, output, 2)))]);
            Directory.Delete(InputPath, recursive: true);
        }

        LargeInput csv = WholeJobs.Inputs[1];
        Table("The peak memory of `--each row`", "CSV", "one job", "two jobs");
        foreach (int megabytes in new[] { 7, 700 })
        {
            byte[] rows = csv.Text(7_000_000);
            using (FileStream file = File.Create(InputPath))
                Array.ForEach(new int[megabytes / 7], _ => file.Write(rows));
            Row($"{megabytes} MB", Peak(Command(Tool, csv, "--each", 1)), Peak(Command(Tool, csv, "--each", 2)));
        }
    }

    /// <summary>The workload is many files that were joined, each of which starts with its licence.</summary>
    private void WriteSourceFiles(LargeInput java)
    {
        const string Head = "/*\n * Copyright";
        string[] files = System.Text.Encoding.UTF8.GetString(java.Text(1)).Split(Head, StringSplitOptions.RemoveEmptyEntries);
        File.Delete(InputPath);
        Directory.CreateDirectory(InputPath);
        for (int file = 0; file < SourceFiles; file++)
            File.WriteAllText(Path.Combine(InputPath, $"{file}.java"), Head + files[file % files.Length]);
    }

    private string Peak(string[] command)
    {
        string report = Path.Combine(scratch, "peak");
        bool ran = !double.IsNaN(Seconds(["/usr/bin/time", "-f", "%M", "-o", report, .. command]));
        return Show(ran ? double.Parse(File.ReadAllText(report), CultureInfo.InvariantCulture) * 1024 / 1e6 : double.NaN, " MB");
    }

    public void WriteStartup()
    {
        string empty = Directory.CreateDirectory(Path.Combine(scratch, "empty")).FullName;
        File.WriteAllText(Path.Combine(empty, "Program.cs"), "return;");
        File.WriteAllText(
            Path.Combine(empty, "empty.csproj"),
            """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup>"""
            + "<OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>");

        string cli = Inputs.InRepository("cli");
        string[] parse = ["parse", Inputs.InRepository("grammars/json.ebnf"), Inputs.InRepository("samples/data/library.json")];
        string[] builds = ["an empty .NET console program", "the tool, Native AOT", "the tool, ReadyToRun", "the tool, portable"];
        double[] times = Time(
            StartupRounds,
            [Publish(empty, "empty")],
            [Publish(cli, "Strands.Cli", [.. Precompiled, "-p:PublishAot=true"]), .. parse],
            [Tool, .. parse],
            [Publish(cli, "Strands.Cli"), .. parse]);
        Table("Start-up: `strands parse` on a small file, whole process", "program", "time", "over the empty program");
        foreach ((string build, double time) in builds.Zip(times))
            Row(build, Show(time * 1e3, " ms"), Show(time / times[0], "x"));
    }

    private string Publish(string project, string program, params string[] options)
    {
        string folder = Path.Combine(scratch, $"build{_builds++}");
        Processes.Run("dotnet", ["publish", project, "-o", folder, "--artifacts-path", $"{folder}-parts", .. options]);
        return Path.Combine(folder, program);
    }
}
