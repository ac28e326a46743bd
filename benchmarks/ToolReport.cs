using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>Prints the tables for the tool, as a whole process. It needs a Unix shell, GNU time, and git for the release.</summary>
internal sealed class ToolReport(string scratch)
{
    private const int InputBytes = 100_000_000;
    private const int MemoryInputBytes = 173_000_000;
    private const int Rounds = 5;
    private const int StartupRounds = 21;

    private static readonly string[] Precompiled = ["-r", RuntimeInformation.RuntimeIdentifier];
    private static readonly string[] Outputs =
        ["--format json", "--each", "--format sexp", "--format tree", "--format count", "--format none"];

    private int _builds;

    private string InputPath => Path.Combine(scratch, "input");

    public void Write()
    {
        string tool = Publish(Inputs.InRepository("cli"), "Strands.Cli", Precompiled);
        WriteLargeInputs(tool, Publish(Path.Combine(CheckOutRelease(), "cli"), "Strands.Cli", Precompiled));
        WriteMemory(tool);
        WriteStartup(tool);
    }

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

    private void WriteLargeInputs(string tool, string release)
    {
        Dictionary<string, List<string>> rows = Outputs.ToDictionary(output => output, output => new List<string> { $"`{output}`" });
        Dictionary<string, List<string>> leads = Outputs[..2].ToDictionary(
            output => output, output => new List<string> { $"`{output}` on one thread, over 0.1.0" });
        foreach (LargeInput input in WholeJobs.Inputs)
        {
            File.WriteAllBytes(InputPath, input.Text(InputBytes));
            foreach (string output in Outputs)
            {
                string[][] ours = [Command(tool, input, output, 1), Command(tool, input, output, 2)];
                double[] times = Time(Rounds, leads.ContainsKey(output) ? [.. ours, Command(release, input, output, 1)] : ours);
                rows[output].Add($"{Show(times[0], " s")}, {Show(times[0] / times[1], "x")}");
                leads.GetValueOrDefault(output)?.Add(Show(times[^1] / times[0], "x"));
            }
        }
        Table("The tool on 100 MB: the time with one job, and the gain from two", ["", .. WholeJobs.Inputs.Select(input => input.Name)]);
        foreach (List<string> row in rows.Values.Concat(leads.Values))
            Row([.. row]);
    }

    private void WriteMemory(string tool)
    {
        LargeInput json = WholeJobs.Inputs[0];
        File.WriteAllBytes(InputPath, json.Text(MemoryInputBytes));
        string report = Path.Combine(scratch, "peak");
        bool ran = !double.IsNaN(Seconds(["/usr/bin/time", "-f", "%M", "-o", report, .. Command(tool, json, "--format json", 2)]));
        double peak = ran ? double.Parse(File.ReadAllText(report), CultureInfo.InvariantCulture) * 1024 : double.NaN;
        string size = Show(new FileInfo(InputPath).Length / 1e6, " MB");
        Console.WriteLine($"\nPrinting the tree of {size} of JSON takes {Show(peak / 1e6, " MB")} at its peak.");
    }

    private void WriteStartup(string tool)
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
            [tool, .. parse],
            [Publish(cli, "Strands.Cli"), .. parse]);
        Table("Start-up: `strands parse` on a small file, whole process", "program", "time", "over the empty program");
        foreach ((string build, double time) in builds.Zip(times))
            Row(build, Show(time * 1e3, " ms"), Show(time / times[0], "x"));
    }

    private string CheckOutRelease()
    {
        string folder = Path.Combine(scratch, "release");
        Release.CheckOut("0.1.0", folder);
        return folder;
    }

    private string Publish(string project, string program, params string[] options)
    {
        string folder = Path.Combine(scratch, $"build{_builds++}");
        Processes.Run("dotnet", ["publish", project, "-o", folder, "--artifacts-path", $"{folder}-parts", .. options]);
        return Path.Combine(folder, program);
    }
}
