using System.Diagnostics;
using System.Text.RegularExpressions;
using Strands.Cli;

namespace Strands.Tests;

/// <summary>The tool as a process, with odd standard descriptors. They are a matter of Unix, and these run on Linux only.</summary>
public sealed class CliDescriptorTests : ToolTest
{
    // It ends a test that would otherwise hang, and measures nothing.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    [Fact]
    public async Task A_closed_input_is_an_error_only_if_it_is_read()
    {
        if (!OperatingSystem.IsLinux())
            return;
        Assert.Equal((2, "<stdin>: error: cannot read it: standard input is closed\n"), await Shell("count <&- 2>&1"));
        Assert.Equal((0, "1\tin\n"), await Shell("echo 1 >in; count in <&-"));
        Assert.Equal(2, (await Shell("count in <&- >&-")).Status);
    }

    [SlowFact]
    public async Task An_input_that_does_not_block_is_waited_for()
    {
        if (!OperatingSystem.IsLinux())
            return;

        // The flag that dd sets stays on the pipe.
        const string Slow = "{ printf '[1,'; sleep 2; printf '2]'; } | { dd iflag=nonblock count=0 status=none; count; }";
        Assert.Equal((0, "1\t-\n"), await Shell(Slow));
        Save("any.peg", "S <- .*");
        Assert.Equal((0, "1\t-\n"), await Shell($"GRAMMAR=any.peg; {Slow}"));
    }

    [Fact]
    public async Task The_progress_bar_fits_the_terminal_of_standard_error_and_leaves_its_modes()
    {
        if (!OperatingSystem.IsLinux() || !File.Exists("/usr/bin/script"))
            return;

        // The input stays open until the bar has been drawn.
        Save("inner.sh", """
            stty cols 30 rows 24
            { printf '[1,'; until grep -q stdin screen; do sleep 0.1; done; printf '2]'; } | "$HOST" "$TOOL" parse "$GRAMMAR" >out
            """);
        (int status, string screen) = await Shell("TERM=xterm script -qefc 'sh inner.sh' screen");
        Assert.Equal(0, status);
        Assert.DoesNotContain("\e[?1h", screen, StringComparison.Ordinal);
        string shown = Regex.Replace(screen, @"\e\[[0-9;?]*[A-Za-z]", "");
        Assert.InRange(shown.Split('\r', '\n').Max(line => line.Length), 10, 30);
    }

    private async Task<(int Status, string Output)> Shell(string commands)
    {
        const string Count = """count() { "$HOST" "$TOOL" parse "$GRAMMAR" --format count "$@"; }""";
        using var shell = Process.Start(new ProcessStartInfo("sh", [Save("run.sh", $"{Count}\n{commands}\n")])
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["HOST"] = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
                ["TOOL"] = typeof(Tool).Assembly.Location,
                ["GRAMMAR"] = Json,
            },
        });
        try
        {
            string output = await shell.StandardOutput.ReadToEndAsync().WaitAsync(Patience);
            await shell.WaitForExitAsync().WaitAsync(Patience);
            return (shell.ExitCode, output);
        }
        finally
        {
            shell.Kill(entireProcessTree: true);
        }
    }
}
