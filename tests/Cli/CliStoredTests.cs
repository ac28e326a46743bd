namespace Strands.Tests;

public class CliStoredTests : ToolTest
{
    private const string Text = "[1, {\"é\": [2, 3]},\n 4]";

    [Fact]
    public void Saved_strands_are_wound_and_printed_as_parse_would()
    {
        string[] strands = Saved(Text, 8, 15);
        foreach (string[] options in new string[][] { [], ["--format", "json"], ["--all"], ["--format", "none"], ["--format", "xml"] })
            Assert.Equal(Pipe(Text, ["parse", Json, .. options]), Run(["wind", Json, .. strands, .. options]));
        Assert.Equal(new Outcome(0, "", ""), Run("wind", Json, strands[1], strands[2], "--output", strands[1]));
        Assert.Equal(Pipe(Text, "parse", Json), Run("wind", Json, strands[0], strands[1]));
        Assert.Equal(3, Directory.GetFiles(Folder).Length);
    }

    [Fact]
    public void Errors_show_when_strands_are_wound()
    {
        string[] strands = Saved(Text.Replace("4", "4 5"), 3, 20);
        AssertFails(1, "<wound>:2:4: error: unexpected number '5'", Run(["wind", Json, .. strands]));
        Assert.Equal(
            Pipe(Text.Replace("4", "4 5"), "parse", Json, "--recover").Output, Run(["wind", Json, "--recover", .. strands]).Output);
    }

    [Fact]
    public void A_file_that_cannot_be_used_is_named_with_its_cause()
    {
        string[] strands = Saved(Text, 8, 15);
        byte[] bytes = File.ReadAllBytes(strands[1]);
        AssertFails(2, "short: error: the file is cut short", Run("wind", Json, Save("short", bytes[..^1])));
        AssertFails(2, "long: error: the file is damaged: there are further bytes", Run("wind", Json, Save("long", [.. bytes, 0])));
        AssertFails(2, "1.strand: error: the strand was stored with another grammar", Run("wind", Pairs, strands[1]));
        AssertFails(2, "0.strand: error: it was saved with --first", Run("wind", Json, strands[1], strands[0]));
        AssertFails(2, "1.strand: error: the strand before it was saved with --last", Run("wind", Json, strands[2], strands[1]));
        AssertFails(2, $"none{Path.DirectorySeparatorChar}x: error: its folder does not exist", Pipe(
            "1", "save", Json, "--output", Path.Combine(Folder, "none", "x")));
        AssertFails(2, "strands: error: --output is missing", Pipe("1", "save", Json));
        AssertFails(3, "<stdin>: error: the parse needs more than the memory limit", Pipe(
            "1,".Times(200_000), "save", Json, "--output", strands[1], "--max-memory", "1M"));
        AssertFails(2, "strands: error: '", Run("save", Json, strands[1], "--output", strands[1]));
        Assert.Equal(bytes, File.ReadAllBytes(strands[1]));
        foreach (string encoding in new[] { "utf-8", "latin1" })
            Pipe("1", "save", Json, "--encoding", encoding, "--output", Folder + encoding);
        AssertFails(2, "latin1: error: it was saved with another --encoding", Run("wind", Json, $"{Folder}utf-8", $"{Folder}latin1"));
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_nothing_else()
    {
        string path = Save("old", "as it was");
        Assert.Throws<IOException>(() => DurableFile.Replace(path, file =>
        {
            file.Write(new byte[100_000]);
            throw new IOException("The disk is full.");
        }));
        Assert.Equal("as it was", File.ReadAllText(Assert.Single(Directory.GetFiles(Folder))));
    }

    [Fact]
    public void Records_go_on_from_a_checkpoint_after_a_failure()
    {
        byte[] input = Language.All["json"].Text(2000).Utf8();
        string[] call = ["parse", Json, "--each", "number", "--output", $"{Folder}out", "--checkpoint", $"{Folder}mark"];
        static IEnumerable<byte[]> Failing(byte[] input) =>
            input.Chunk(1000).Select((block, index) => index < 60 ? block : throw new IOException("gone"));
        Assert.Equal(2, Pipe(new BlockStream(Failing(input)), call).Status);
        AssertFails(2, "mark: error: it was made with other options", Pipe(new MemoryStream(input), [.. call, "--format", "sexp"]));
        string expected = Pipe(new MemoryStream(input), call[..4]).Output;
        AssertFails(2, "<stdin>: error: the input is not the one", Pipe(new MemoryStream([32, .. input]), call));
        Assert.Equal(new Outcome(0, "", ""), Pipe(new MemoryStream(input), call));
        Assert.Equal(expected, File.ReadAllText(Assert.Single(Directory.GetFiles(Folder))));
    }

    [Fact]
    public void What_was_stored_with_an_earlier_text_of_a_grammar_is_parsed_again_on_request()
    {
        string[] strands = Saved(Text, 8, 15);
        string changed = Save("changed.ebnf", File.ReadAllText(Json).Replace("member", "pair"));
        Assert.Contains("--reparse", Run(["wind", changed, .. strands]).Error);
        Assert.Equal(Pipe(Text, "parse", changed), Run(["wind", changed, "--reparse", .. strands]));

        byte[] input = Language.All["json"].Text(2000).Utf8();
        string[] call = ["--each", "number", "--output", $"{Folder}out", "--checkpoint", $"{Folder}mark"];
        IEnumerable<byte[]> failing = input.Chunk(1000).Select((block, index) => index < 60 ? block : throw new IOException("gone"));
        Assert.Equal(2, Pipe(new BlockStream(failing), ["parse", Json, .. call]).Status);
        Assert.Contains("--reparse", Pipe(new MemoryStream(input), ["parse", changed, .. call]).Error);
        Assert.Equal(new Outcome(0, "", ""), Pipe(new MemoryStream(input), ["parse", changed, "--reparse", .. call]));
        Assert.Equal(Pipe(new MemoryStream(input), ["parse", changed, .. call[..2]]).Output, File.ReadAllText($"{Folder}out"));
    }

    [Fact]
    public void All_before_one_error_too_many_comes_out_however_the_input_is_cut()
    {
        string rows = "a,b\n".Times(9000), input = Save("rows.csv", $"{rows}\"a\"b\n{rows}\"a\"b\n{rows}\"a\"b\n{rows}");
        string[] call = ["parse", Repository.PathOf("grammars/csv.ebnf"), input, "--each", "row", "--recover", "--max-errors", "2"];
        Outcome outcome = Run([.. call, "--jobs", "1"]);

        Assert.Equal((3, 27_002, 3), (outcome.Status, outcome.Output.Count(c => c == '\n'), outcome.Error.Split(": error: ").Length - 1));
        Assert.Equal(outcome, Run([.. call, "--jobs", "2"]));
        Assert.Equal(outcome, Run([.. call, "--jobs", "2", "--chunk-size", "4K"]));
    }

    private string[] Saved(string text, params int[] cuts) =>
    [
        .. text.Utf8().CutAt(cuts).Select((chunk, index) =>
        {
            string[] place = index == 0 ? ["--first"] : index == cuts.Length ? ["--last", "--chunk-size", "2"] : [];
            Assert.Equal(
                new Outcome(0, "", ""), Pipe(new MemoryStream(chunk), ["save", Json, "--output", $"{Folder}{index}.strand", .. place]));
            return $"{Folder}{index}.strand";
        }),
    ];
}
