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
    public void What_is_left_out_can_be_kept_byte_for_byte()
    {
        (string input, string bad) = (Save("rows.csv", [.. "1,a\r\n2,caf"u8, 0xE9, .. "\r\n3,b\r\n4,\"open"u8]), $"{Folder}bad");
        string[] call =
            ["parse", Repository.PathOf("grammars/csv.ebnf"), input, "--recover", "--each", "row", "--omit-bad", "--bad-records"];
        Outcome outcome = Run([.. call, bad]);
        Assert.Equal((1, 2), (outcome.Status, outcome.Output.Count('\n')));
        Assert.Equal([.. "2,caf"u8, 0xE9, .. "\r\n4,\"open"u8], File.ReadAllBytes(bad));
        AssertFails(2, "strands: error: ", Run([.. call, input]));
        Assert.Equal(25, new FileInfo(input).Length);
    }

    [Fact]
    public void A_run_that_resumes_neither_loses_nor_repeats_bad_records()
    {
        string rows =
            string.Concat(Enumerable.Range(0, 150_000).Select(row => row % 5000 == 5 ? $"{row},3\" pipe\n" : $"{row},a sound row\n"));
        string[] call =
            ["parse", Repository.PathOf("grammars/csv.ebnf"), Save("rows.csv", rows), "--recover", "--each", "row", "--omit-bad",
            "--bad-records", $"{Folder}bad", "--output", $"{Folder}out", "--checkpoint", $"{Folder}checkpoint"];
        Assert.Equal(3, Run([.. call, "--max-errors", "25"]).Status);
        Assert.True(File.Exists($"{Folder}checkpoint"));
        Assert.DoesNotContain("rows.csv:6:", Run(call).Error);
        Assert.Equal(rows.Split('\n').Where(row => row.Contains('"')), File.ReadLines($"{Folder}bad"));
        Assert.Equal(149_970, File.ReadLines($"{Folder}out").Count());
    }

    [Fact]
    public void A_limit_ends_too_many_errors() => AssertFails(
        3, "<stdin>:1:17: error: there are more errors than the limit of 1.", Pipe(
            Input, "parse", Words, "--recover", "--max-errors", "1"));

    [Theory]
    [InlineData("--recover --prefix")]
    [InlineData("--recover --omit-bad")]
    [InlineData("--recover --each entry --bad-records bad")]
    [InlineData("--max-errors 5")]
    public void Options_that_do_not_fit_are_refused(string options) =>
        AssertFails(2, "strands: error: --", Pipe(Input, ["parse", Words, .. options.Split(' ')]));
}
