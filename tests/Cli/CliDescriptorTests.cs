using System.Text.RegularExpressions;

namespace Strands.Tests;

/// <summary>The tool as a process, with odd standard descriptors. They are a matter of Unix, and these run on Linux only.</summary>
public sealed class CliDescriptorTests : ToolTest
{
    [LinuxFact]
    public async Task A_closed_input_is_an_error_only_if_it_is_read()
    {
        Assert.Equal((2, "<stdin>: error: cannot read it: standard input is closed\n"), await Script("count <&- 2>&1"));
        Assert.Equal((0, "1\tin\n"), await Script("echo 1 >in; count in <&-"));
        Assert.Equal(2, (await Script("count in <&- >&-")).Status);
    }

    [LinuxFact(isSlow: true)]
    public async Task An_input_that_does_not_block_is_waited_for()
    {
        // The flag that dd sets stays on the pipe.
        const string Slow = "{ printf '[1,'; sleep 2; printf '2]'; } | { dd iflag=nonblock count=0 status=none; count; }";
        Assert.Equal((0, "1\t-\n"), await Script(Slow));
        Save("any.peg", "S <- .*");
        Assert.Equal((0, "1\t-\n"), await Script($"GRAMMAR=any.peg; {Slow}"));
    }

    [LinuxFact("script")]
    public async Task The_progress_bar_fits_the_terminal_of_standard_error_and_leaves_its_modes()
    {
        // The input stays open until the bar has been drawn.
        Save("inner.sh", """
            stty cols 30 rows 24
            { printf '[1,'; until grep -q stdin screen; do sleep 0.1; done; printf '2]'; } | "$HOST" "$TOOL" parse "$GRAMMAR" >out
            """);
        (int status, string screen) = await Script("TERM=xterm script -qefc 'sh inner.sh' screen");
        Assert.Equal(0, status);
        Assert.DoesNotContain("\e[?1h", screen, StringComparison.Ordinal);
        string shown = Regex.Replace(screen, @"\e\[[0-9;?]*[A-Za-z]", "");
        Assert.InRange(shown.Split('\r', '\n').Max(line => line.Length), 10, 30);
    }

    private async Task<(int Status, string Output)> Script(string commands)
    {
        const string Count = """export GRAMMAR="$JSON"; count() { strands parse "$GRAMMAR" --format count "$@"; }""";
        Outcome outcome = await Shell.RunAsync(Folder, $"{Count}\n{commands}");
        return (outcome.Status, outcome.Output);
    }
}
