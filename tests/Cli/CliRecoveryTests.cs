namespace Strands.Tests;

public class CliRecoveryTests : ToolTest
{
    private const string Input = "a; b; ! c; d; e f; g; h;";

    [Fact]
    public void Every_error_is_reported_and_the_tree_is_printed()
    {
        Outcome outcome = Pipe(Input, "parse", Words, "--recover", "--format", "sexp");
        Assert.Equal(1, outcome.Status);
        Assert.Contains(
            """(ERROR "!") (entry (word "c") ";") (entry (word "d") ";") (entry (word "e") (MISSING ';' ""))""", outcome.Output);
        Assert.Equal(
            ["<stdin>:1:7: error: unexpected '!'", "<stdin>:1:17: error: unexpected word 'f'"],
            outcome.Error.Split('\n').Where(line => line.StartsWith('<')));
    }

    [Fact]
    public void Bad_records_can_be_left_out()
    {
        Outcome outcome = Pipe(Input, "parse", Words, "--recover", "--each", "entry", "--omit-bad", "--format", "sexp");
        Assert.Equal((1, "abcdfgh"), (outcome.Status, string.Concat(outcome.Output.Split('\n')[..^1].Select(line => line[14]))));
    }

    [Fact]
    public void A_limit_ends_too_many_errors() => AssertFails(
        3, "<stdin>:1:17: error: there are more errors than the limit of 1.", Pipe(
            Input, "parse", Words, "--recover", "--max-errors", "1"));

    [Theory]
    [InlineData("--recover --prefix")]
    [InlineData("--recover --omit-bad")]
    [InlineData("--max-errors 5")]
    public void Options_that_do_not_fit_are_refused(string options) =>
        AssertFails(2, "strands: error: --", Pipe(Input, ["parse", Words, .. options.Split(' ')]));
}
