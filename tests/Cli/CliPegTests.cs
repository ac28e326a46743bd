using Strands.Cli;

namespace Strands.Tests;

public sealed class CliPegTests : ToolTest
{
    private string Sums => Save("sums.peg", "E <- E '+' 'n' / 'n'");

    [Theory]
    [InlineData("machine")]
    [InlineData("packrat")]
    public void Both_engines_print_parse_strings(string engine) =>
        Assert.Equal(new Outcome(0, "E[E[n]+n]\n", ""), Pipe("n+n", "parse", Sums, "--engine", engine, "--format", "string"));

    [Fact]
    public void Only_a_prefix_may_end_early()
    {
        AssertFails(1, "<stdin>:1:3: error: ", Pipe("n+", "parse", Sums));
        Assert.Equal(new Outcome(0, "(E \"n\")\n", ""), Pipe("n+", "parse", Sums, "--prefix", "--format", "sexp"));
    }

    [Fact]
    public void A_match_counts_as_one_tree() => Assert.Equal(new Outcome(0, "1\t-\n", ""), Pipe("n+n", "parse", Sums, "--format", "count"));

    [Theory]
    [InlineData(false, "A[\e]\n")]
    [InlineData(true, "A[\\u001B]\n")]
    public void A_parse_string_is_escaped_only_on_a_terminal(bool isTerminal, string expected)
    {
        using var output = new MemoryStream();
        var streams = new StandardStreams(new MemoryStream([0x1B]), output, Stream.Null) { OutputIsTerminal = isTerminal };
        Tool.Run(["parse", Save("any.peg", "A <- ."), "--format", "string"], streams);
        Assert.Equal(expected, TextOf(output));
    }

    [Fact]
    public void Check_lists_the_program() => Assert.Contains("\nE:\n", Run("check", Sums, "--show", "program").Output);

    [Fact]
    public void Check_reports_mistakes() => AssertFails(2, "bad.peg:1:6: error: ", Run("check", Save("bad.peg", "A <- B")));
}
