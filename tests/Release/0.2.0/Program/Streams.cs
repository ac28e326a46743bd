using System.Buffers;
using Strands;

public sealed partial class Program
{
    private async Task Records()
    {
        const string Text = "[1, [2], 3]";
        Parser parser = ParserOf("list.ebnf");
        string[] rules = ["nested", "number"];
        Show("each", parser.ParseEach(StreamOf(Text), rules).Count(), parser.ParseEach(new StringReader(Text), rules).Count(),
            await parser.ParseEachAsync(StreamOf(Text), rules).CountAsync(), await parser.ParseEachAsync(new StringReader(Text),
                rules).CountAsync());
        Show("map", parser.MapEach(StreamOf(Text), rules, node => node.Text), parser.MapEach(new StringReader(Text), rules,
            node => node.Start),
            await parser.MapEachAsync(StreamOf(Text), rules, node => node.End).ToListAsync(),
            await parser.MapEachAsync(new StringReader(Text), rules, node => node.Label).ToListAsync());
        var buffer = new ArrayBufferWriter<byte>();
        parser.WriteEach(StreamOf(Text), rules, buffer, TreeFormat.SExpression);
        Show("write", Written(stream => parser.WriteEach(StreamOf(Text), rules, stream, TreeFormat.SExpression)), buffer.WrittenCount);
    }

    private void StoredFiles()
    {
        Parser parser = ParserOf("list.ebnf");
        string path = Path.GetTempFileName();
        using MemoryStream strand = new(), mark = new();
        parser.ParseStrand("[1, 2").Save(strand);
        parser.ParseStrand("3]").Save(path);
        strand.Position = 0;
        Show("strands", Strand.Wind(parser.LoadStrand(strand), parser.LoadStrand(path)).Finish(), parser.Grammar.Fingerprint);

        string text = $"[{string.Join(',', Enumerable.Range(0, 200_000))}]";
        List<Checkpoint> checkpoints = [];
        var noting = new ParseOptions { OnCheckpoint = checkpoints.Add };
        long[] all = [.. parser.MapEach(StreamOf(text), ["number"], node => node.Start, noting)];
        checkpoints[0].WithTag("first").Save(mark);
        checkpoints[^1].Save(path);
        mark.Position = 0;
        var resuming = new ParseOptions { ResumeFrom = parser.LoadCheckpoint(path) };
        Show("checkpoints", parser.LoadCheckpoint(mark).Tag, noting.OnCheckpoint is not null,
            all.Where(start => start >= resuming.ResumeFrom.Offset)
            .SequenceEqual(parser.MapEach(StreamOf(text), ["number"], node => node.Start, resuming)));
        File.Delete(path);
    }
}
