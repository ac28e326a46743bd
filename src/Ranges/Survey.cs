using System.Buffers;

namespace Strands;

/// <summary>What a blind parse has found in a range: the edges of its pieces, its line breaks, and a checksum of its bytes.</summary>
internal sealed record Survey(List<(Piece Piece, long Offset)> Pieces, List<LineCount> Lines, uint Checksum)
{
    private const int MarginBytes = 1 << 14;

    /// <summary>The coordinator mostly reads just this much at each end of a block.</summary>
    public static int MarginOf(int blockBytes) => Math.Min(MarginBytes, blockBytes / 2) & -4;

    /// <summary>It holds one block of text at a time, and no more nodes than a fixed amount.</summary>
    public static byte[] Make(Parser parser, RangePlan plan, RangeFile input, int range, long maxMemory, CancellationToken cancellation)
    {
        var survey = new Survey([], [], 0);
        var edges = new EdgeFinder(parser.Engine, plan.Codec, maxMemory, cancellation);
        foreach ((long start, int length) in plan.BlocksOf(range))
        {
            byte[] buffer = input.Read(start, ArrayPool<byte>.Shared.Rent(length), length);
            var block = new TextBlock(buffer.AsMemory(0, length));
            survey = survey with { Checksum = StoredFormat.Checksum(survey.Checksum, block.Span) };

            // The coordinator counts the few bytes between two counts itself, so those must lie within the margin.
            int body = length - (MarginOf(length) / 2 & -4);
            foreach ((int from, int to) in new[] { (0, body), (body, length) })
            {
                if (LineCount.Of(edges.TextOf(block.Slice(from, to - from)), start + from) is { } lines)
                    survey.Lines.Add(lines);
            }
            survey.Pieces.AddRange(edges.Find(block).Select(each => (each.Piece, start + each.Offset)));
            ArrayPool<byte>.Shared.Return(buffer);
        }
        return survey.ToBytes();
    }

    /// <exception cref="InvalidDataException">It is not sound.</exception>
    public static Survey Read(byte[] bytes, Parser parser, RangePlan plan, int range)
    {
        var reader = new StoredReader(new MemoryStream(bytes), new Budget(null, null, default));
        (long start, long end) = (plan.StartOf(range), plan.StartOf(range + 1));
        return reader.Read(Section.Cache, () => new Survey(
            reader.List<(Piece, long)>(_ => reader.Number(start, end) is long offset
                ? (new PieceReader(reader, parser.Engine, ParseOptions.Default).ReadEdges(end - offset), offset)
                : default),
            reader.List<LineCount>(_ => reader.Number(start, end) is long first
                ? new(first, reader.Flag(), new LineMark(
                    reader.Number(first, end), reader.Number(0, end), reader.Number(0, end), reader.Flag()))
                : null!),
            (uint)reader.Number(0, uint.MaxValue)));
    }

    private byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        var writer = new StoredWriter(bytes);
        writer.Write(Section.Cache, _ =>
        {
            writer.List(Pieces, each =>
            {
                writer.Number(each.Offset);
                PieceWriter.WriteEdges(writer, each.Piece);
            });
            writer.List(Lines, lines => writer.Numbers(
                lines.Start, lines.StartsWithLineFeed
                    ? 1
                    : 0, lines.End.Position, lines.End.Line, lines.End.Column, lines.End.AfterCarriageReturn ? 1 : 0));
            writer.Number(Checksum);
        });
        writer.Finish();
        return bytes.ToArray();
    }
}
