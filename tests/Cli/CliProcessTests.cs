using System.Diagnostics;
using Strands.Cli;

namespace Strands.Tests;

/// <summary>What only a real process shows: its pipes and its exit status.</summary>
public sealed class CliProcessTests : ToolTest
{
    // It ends a test that would otherwise hang, and measures nothing.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    [Fact]
    public Task A_rejected_input_sets_the_exit_status() => WithProcess(["parse", Json, "--format", "count"], async process =>
    {
        await process.StandardInput.WriteAsync("[é");
        process.StandardInput.Close();
        await process.WaitForExitAsync();
        Assert.Equal((1, "0\t-\n"), (process.ExitCode, await process.StandardOutput.ReadToEndAsync()));
        Assert.StartsWith("<stdin>:1:2: error: unexpected 'é'\n", await process.StandardError.ReadToEndAsync());
    });

    [Fact]
    public Task A_record_appears_while_the_input_is_still_open() => WithProcess(["parse", Words, "--each", "word"], async process =>
    {
        foreach (string word in new[] { "first", "second" })
        {
            await process.StandardInput.WriteAsync($"{word};\n");
            Assert.Contains(word, await process.StandardOutput.ReadLineAsync());
        }
    });

    [Fact]
    public Task A_closed_pipe_ends_endless_output_quietly() =>
        WithProcess(["parse", Pairs, Save("many", new string('a', 40)), "--all"], async process =>
        {
            Assert.StartsWith("(s ", await process.StandardOutput.ReadLineAsync());
            process.StandardOutput.Close();
            await process.WaitForExitAsync();
            Assert.Equal((0, ""), (process.ExitCode, await process.StandardError.ReadToEndAsync()));
        });

    private static async Task WithProcess(string[] args, Func<Process, Task> test)
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        using var process = Process.Start(new ProcessStartInfo(host, [typeof(Tool).Assembly.Location, .. args])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = Terminal.Utf8,
            StandardErrorEncoding = Terminal.Utf8,
            Environment = { ["LC_ALL"] = "en_US.ISO-8859-1" },
        });
        try
        {
            await test(process).WaitAsync(Patience);
        }
        finally
        {
            process.Kill();
            await process.WaitForExitAsync();
        }
    }
}
