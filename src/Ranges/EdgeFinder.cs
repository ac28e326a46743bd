namespace Strands;

/// <summary>Parses blocks blind, and keeps of each piece only its edges.</summary>
internal sealed class EdgeFinder(StrandGrammar grammar, TextCodec codec, long maxMemory, CancellationToken cancellation)
{
    private const int MaxNodeBytes = 64 << 20;
    private const int MinChunkBytes = 1 << 16;

    // Winding larger edges than this would take a good part of the time that parsing their text does.
    private const int BytesPerEdge = 256;
    private const int BytesPerEvent = 16 * BytesPerEdge;

    private const int ProbeBytes = 4096;
    private const int Probes = 12;
    private const int ProbeSpacing = 28;
    private const int MaxReadings = 3;

    // What has fitted in memory so far.
    private int _chunkBytes = int.MaxValue;

    /// <summary>In the order of their starts. Those of different readings overlap.</summary>
    public IEnumerable<(Piece Piece, long Offset)> Find(TextBlock block)
    {
        List<(Piece Piece, long Offset)> found = [];
        for (int start = 0; start < block.Length;)
        {
            TextBlock chunk = block.Slice(start, Math.Min(_chunkBytes, block.Length - start));
            try
            {
                List<Piece> pieces = [.. StartsOfReadings(chunk).SelectMany(first => Parse(chunk, first)).Where(IsWorthWinding)];
                found.AddRange(pieces.OrderBy(piece => piece.Start).Select(piece => (piece, (long)start)));
            }
            catch (LimitException) when (chunk.Length >= 2 * MinChunkBytes)
            {
                _chunkBytes = ((chunk.Length / 2) + 3) & -4;
                continue;
            }
            catch (LimitException)
            {
                // The coordinator parses what has no piece, and it makes no nodes.
            }
            start += chunk.Length;
        }
        return found;
    }

    public SourceText TextOf(TextBlock block)
    {
        var text = new SourceText(codec) { IsFragment = true };
        text.Append(block);
        return text;
    }

    /// <summary>
    /// A lexer that begins within a string may take all strings for code and all code for strings, and never fail. The coordinator would
    /// then have to parse the chunk. So a few starts are tried on its first bytes, and one is kept for each place at which their lexers
    /// stop.
    /// </summary>
    private IEnumerable<long> StartsOfReadings(TextBlock chunk)
    {
        if (chunk.Length < 4 * ProbeBytes)
            return [0];
        IEnumerable<long> starts =
            from probe in Enumerable.Range(0, Probes)
            let first = (long)probe * ProbeSpacing
            let last = Parse(chunk.Slice(0, ProbeBytes), first).LastOrDefault()
            where probe == 0 || last?.Start < ProbeBytes / 2
            group first by last?.End into reading
            select reading.First();
        return starts.Take(MaxReadings);
    }

    private List<Piece> Parse(TextBlock chunk, long first)
    {
        var budget = new Budget(Math.Min(maxMemory, MaxNodeBytes), null, cancellation);
        using var parse = new PieceParse(grammar, budget, new ParseOptions { BuildForest = false }.Tuning, chunk.Length)
        {
            MaxEvents = chunk.Length / BytesPerEvent,
        };
        List<Piece> pieces = new ChunkParser(parse, TextOf(chunk), default, isLast: false).ParseBlind(first, codec.UnitBytes);
        pieces.ForEach(piece => piece.Nodes.Release());
        return pieces;
    }

    private bool IsWorthWinding(Piece piece) => piece.IsSmall(grammar) || piece.EdgeSize <= (piece.End - piece.Start) / BytesPerEdge;
}
