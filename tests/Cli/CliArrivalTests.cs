using System.IO.Compression;
using System.Text;

namespace Strands.Tests;

/// <summary>Input as it arrives: compressed, in folders, or in UTF-16.</summary>
public sealed class CliArrivalTests : ToolTest
{
    private static readonly string Csv = Repository.PathOf("grammars/csv.ebnf");
    private static readonly byte[] Rows = Language.All["csv"].Text(20_000).Utf8();

    [Fact]
    public void Gzip_of_any_members_gives_what_its_text_gives()
    {
        byte[] packed = [.. Rows.CutAt([0, 70_001, 70_002]).SelectMany(Gzip)];
        foreach (string[] options in new string[][] { ["--each", "row"], ["--format", "json", "--jobs", "2", "--chunk-size", "32K"] })
        {
            Outcome plain = Pipe(new MemoryStream(Rows), ["parse", Csv, .. options]);
            Assert.Equal(plain, Run(["parse", Csv, Save("rows.gz", packed), .. options]));
            Assert.Equal(plain, Pipe(new BlockStream(packed.CutAt([1, 2, 5000])), ["parse", Csv, .. options]));
        }
        AssertFails(1, "bad.gz:2:2: error: unexpected ']'", Run("parse", Json, Save("bad.gz", Gzip("[1\n,]".Utf8()))));
    }

    [Fact]
    public void Gzip_that_is_cut_short_or_damaged_is_never_taken_for_sound()
    {
        byte[] member = Gzip(Rows[..60]), packed = [.. member, .. member];
        Outcome Check(byte[] bytes) => Run("parse", Save("any.ebnf", "s ::= /[\\s\\S]+/"), Save("in", bytes), "--format", "none");
        foreach (int length in Enumerable.Range(3, packed.Length - 3).Where(length => length != member.Length))
            AssertFails(2, "in: error: its gzip data is ", Check(packed[..length]));

        // A member's header has six bytes that no sum covers.
        foreach (int at in Enumerable.Range(10, packed.Length - 10).Where(at => at - member.Length is < 3 or >= 10))
            AssertFails(2, "in: error: its gzip data is ", Check([.. packed[..at], (byte)(packed[at] ^ 1), .. packed[(at + 1)..]]));
        AssertFails(2, "in: error: its gzip data is ", Check([.. packed, .. "more"u8]));
    }

    [Fact]
    public void A_checkpoint_in_gzip_counts_the_text_within()
    {
        byte[] packed = Gzip(Rows);
        string[] call = ["parse", Csv, "--each", "row", "--output", $"{Folder}out", "--checkpoint", $"{Folder}mark"];
        Assert.Equal(2, Pipe(new BlockStream(packed[..^200].Chunk(500)), call).Status);
        Assert.True(File.Exists($"{Folder}mark"));
        Assert.Equal(new Outcome(0, "", ""), Pipe(new MemoryStream(packed), call));
        Assert.Equal(Pipe(new MemoryStream(Rows), call[..4]).Output, File.ReadAllText($"{Folder}out"));
    }

    [Fact]
    public async Task What_cannot_read_a_format_names_it()
    {
        AssertFails(2, "in: error: it is Zstandard data", Run("parse", Csv, Save("in", [0x28, 0xB5, 0x2F, 0xFD, 1, 2]), "--each", "row"));
        Assert.Equal(0, Run("parse", Csv, Save("text", "BZh,is no bzip2")).Status);
        using var job = Silos.Started(Silos.Call(["run", Csv, Save("in", Gzip(Rows)), "--each", "row", "--output", $"{Folder}out"]));
        AssertFails(2, $"{Folder}in: error: it is gzip data, which can be read only from its start", await Silos.EndOf(job));
    }

    [Fact]
    public void UTF16_with_no_mark_gets_a_warning()
    {
        Assert.Contains("--encoding utf-16le", Run("parse", Csv, Save("in", Encoding.Unicode.GetBytes("a,b\nc,d\n"))).Error);
        Assert.Contains("--encoding utf-16be", Run("parse", Csv, Save("in", Encoding.BigEndianUnicode.GetBytes("a,b\nc,d\n"))).Error);
        Assert.Equal("", Run("parse", Csv, $"{Folder}in", "--encoding", "utf-16be").Error);
    }

    [Theory]
    [InlineData("", ".hidden a.json b/c.json b/d/e.json b/f.txt z.json")]
    [InlineData("--include *.json", "a.json b/c.json b/d/e.json z.json")]
    [InlineData("--include b/*.json --include *.txt", "b/c.json b/f.txt")]
    [InlineData("--include *.json --exclude d --exclude [x-z].*", "a.json b/c.json")]
    public void A_folder_stands_for_its_files_in_order(string options, string files)
    {
        Directory.CreateDirectory($"{Folder}in/b/d");
        foreach (string name in "z.json b/f.txt b/d/e.json b/c.json a.json .hidden".Split(' '))
            Save($"in/{name}", "1");
        Outcome outcome =
            Run(["parse", Json, $"{Folder}in", "--format", "count", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        Assert.Equal(string.Concat(files.Split(' ').Select(file => $"1\tin/{file}\n")), outcome.Output.Replace('\\', '/'));
    }

    [Theory]
    [InlineData("--format json")]
    [InlineData("--each row --recover")]
    [InlineData("--format count --max-memory 200K")]
    public void Files_that_are_parsed_side_by_side_give_their_output_in_order(string options)
    {
        Directory.CreateDirectory($"{Folder}in");
        var random = new Random(1);
        for (int file = 0; file < 40; file++)
            Save($"in/{file}", file % 4 == 0 ? Language.All["csv"].Damaged(5, random) : Language.All["csv"].Text(random.Next(600)));
        string[] call = ["parse", Csv, $"{Folder}in", $"{Folder}missing", .. options.Split(' ')];

        // With one stream for both, messages must also stand at the same places among the results.
        string Shown(string jobs)
        {
            using var both = new MemoryStream();
            return $"{Cli.Tool.Run([.. call, "--jobs", jobs], Stream.Null, both, both)} {TextOf(both)}";
        }
        Assert.Equal(Shown("1"), Shown("4"));
    }

    private static byte[] Gzip(byte[] text)
    {
        using var packed = new MemoryStream();
        using (var writer = new GZipStream(packed, CompressionLevel.Fastest))
            writer.Write(text);
        return packed.ToArray();
    }
}
