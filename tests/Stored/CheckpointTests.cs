using CsCheck;

namespace Strands.Tests;

public class CheckpointTests
{
    public static TheoryData<string> Languages => Language.Names;

    [Theory]
    [MemberData(nameof(Languages))]
    public void A_stream_goes_on_from_each_checkpoint_with_nothing_lost_or_repeated(string name)
    {
        Language language = Language.All[name];
        int resumed = 0;
        Property.Holds(Gen.Int, Effort.Of(15), seed =>
        {
            var random = new Random(seed);
            string text = random.Next(2) == 0 ? language.Damaged(8, random) : language.Text(8);
            var options = new ParseOptions
            {
                KeepTrivia = random.Next(3) == 0,
                Recovery = random.Next(2) == 0
                ? new() { Lookahead = 30 }
                : null,
                BaseLine = 5
            };
            resumed += AssertResumes(language.Parser, language.Records, text, options, random);
        });
        Assert.True(resumed > Effort.Of(15), $"{resumed} checkpoints");
    }

    [Fact]
    public void Streams_of_random_grammars_go_on_as_they_would_have()
    {
        int resumed = 0;
        Property.Holds(Gen.Select(RandomGrammar.Extended, Gen.Int), Effort.Of(150), sample =>
        {
            var random = new Random(sample.Item2);
            var antlr = new TopDownGrammar(random);
            if (sample.Item1.TryParser() is { } parser)
                resumed += AssertResumes(parser, sample.Item1.Names.Last(name => name[0] != '_'), string.Concat(
                    sample.Item1.Sentence(random, 20).Take(30)), new(), random);
            if (AntlrOrderTests.TryLoad($"{antlr}") is { } other)
                resumed += AssertResumes(other, "r1", antlr.Sentence(), new(), random);
        });
        Assert.True(resumed > Effort.Of(100), $"{resumed} checkpoints");
    }

    [Fact]
    public async Task Resuming_seeks_and_refuses_another_input()
    {
        (Parser parser, byte[] input) = (Parsers.Json, Language.All["json"].Text(20_000).Utf8());
        List<Checkpoint> checkpoints = [];
        long[] starts =
            [.. parser.MapEach(new MemoryStream(input), ["array"], node => node.Start, new() { OnCheckpoint = checkpoints.Add, Jobs = 2 })];
        Checkpoint last = checkpoints[^1];
        Assert.DoesNotContain(
            parser.ParseEach(new MemoryStream(input), "array", new() { ResumeFrom = last }), node => node.Start < last.Offset);
        Assert.Single(starts);

        checkpoints.Clear();
        starts = [.. parser.MapEach(new MemoryStream(input), ["number"], node => node.Start, new() { OnCheckpoint = checkpoints.Add })];
        var options = new ParseOptions { ResumeFrom = checkpoints[^2], Jobs = 2 };
        Assert.InRange(Sections.BytesOf(options.ResumeFrom.Save).Length, 100, 400);
        input.AsSpan(0, input.Length / 2).Clear();
        Assert.Equal(starts.Where(start => start >= options.ResumeFrom.Offset), await parser.MapEachAsync(
            new MemoryStream(input), ["number"], node => node.Start, options).ToListAsync());
        Assert.Contains("not the one", Assert.Throws<InvalidDataException>(
            () => parser.ParseEach(new MemoryStream([0, .. input]), "number", options).Count()).Message);
        Assert.Contains("ends before", Assert.Throws<InvalidDataException>(
            () => parser.ParseEach(new MemoryStream(input[..99]), "number", options).Count()).Message);
        Assert.Throws<ArgumentException>(() => parser.Parse(input, options));
        Assert.Throws<ArgumentException>(() => Parsers.Shipped("csv").ParseEach(new MemoryStream(input), "row", options).Count());
    }

    [Theory]
    [MemberData(nameof(Languages))]
    public void No_forgery_does_worse_than_to_be_refused_or_to_give_wrong_records(string name)
    {
        Language language = Language.All[name];
        byte[] input = language.Text(4).Utf8();
        List<Checkpoint> checkpoints = [];
        var options = new ParseOptions { MaxMemory = 16 << 20, Recovery = new() { OnError = _ => { } }, KeepTrivia = true };
        _ = language.Parser.ParseEach(new BlockStream(input.Chunk(5)), language.Records, options with { OnCheckpoint = checkpoints.Add })
            .Count();
        Property.Holds(Gen.Int, Effort.Of(300), seed =>
        {
            var random = new Random(seed);
            byte[] forged = Sections.Forged(Sections.BytesOf(checkpoints[random.Next(checkpoints.Count)].Save), random);
            Exception refusal = Record.Exception(() => language.Parser
                .ParseEach(new MemoryStream(
                    input), language.Records,
                    options with { ResumeFrom = language.Parser.LoadCheckpoint(new MemoryStream(forged), options) })
                .Sum(node => $"{node} {node.Location} {string.Concat(node.LeadingTrivia)}".Length));
            Assert.True(
                refusal is null or InvalidDataException or ParseException or ArgumentException { ParamName: "options" }, $"{refusal}");
        });
    }

    /// <summary>Gives the number of checkpoints that it has tried.</summary>
    private static int AssertResumes(Parser parser, string records, string text, ParseOptions options, Random random)
    {
        bool isChars = random.Next(4) == 0;
        List<string> Run(Checkpoint from, Action<int, Checkpoint> note)
        {
            List<string> seen = [];
            ParseOptions own = options with
            {
                ResumeFrom = from,
                OnCheckpoint = checkpoint => note(seen.Count, checkpoint),
                Recovery = options.Recovery is null ? null : options.Recovery with { OnError = error => seen.Add($"{error}") },
                FreesEagerly = random.Next(2) == 0,
                ChunkSize = 1 + random.Next(9),
                MaxMemory = 1 << 28,
            };
            byte[] bytes = text.Utf8();
            IEnumerable<Node> nodes = isChars ? parser.ParseEach(new StringReader(text), records, own)
                : parser.ParseEach(from is not null && random.Next(2) == 0
                    ? new MemoryStream(bytes)
                    : new BlockStream(bytes.Chunk(1 + random.Next(text.Length / 8 + 1))), records, own);
            try
            {
                foreach (Node node in nodes)
                    seen.Add(
                        $"{node.Location} {node.ToString(TreeFormat.Json)} "
                        + $"{(options.KeepTrivia ? string.Concat(node.LeadingTrivia) : "")}");
            }
            catch (ParseException rejection)
            {
                seen.Add(rejection.Message);
            }
            return seen;
        }

        List<(int Seen, byte[] File)> checkpoints = [];
        List<string> all = Run(null, (seen, checkpoint) => checkpoints.Add((seen, Sections.BytesOf(checkpoint.Save))));
        (int, byte[])[] tried = [.. checkpoints.OrderBy(_ => random.Next()).Take(4)];
        foreach ((int seen, byte[] file) in tried)
        {
            Checkpoint loaded = parser.LoadCheckpoint(new MemoryStream(file));
            Assert.NotNull(loaded.Context);
            (int Seen, Checkpoint Checkpoint) again = (0, loaded);
            Assert.Equal(all[seen..], Run(loaded, (more, checkpoint) => again = again.Seen == 0 ? (more, checkpoint) : again));
            Assert.Equal(all[(seen + again.Seen)..], Run(again.Checkpoint, (_, _) => { }));
            Assert.Equal(all[seen..], Run(parser.LoadCheckpoint(new MemoryStream(Sections.FromAnotherEngine(file))), (_, _) => { }));
        }
        return tried.Length;
    }
}
