namespace Strands;

/// <summary>
/// The one way by which the playground reaches winding. It parses the chunks between some cuts apart, and winds them from the left. Unlike
/// <see cref="Strand.Finish"/> it notes which pieces were of use, since only a node within one of those was made by its strand.
/// </summary>
internal sealed class StrandTrace
{
    private readonly List<(long Start, long End, int Strand)> _wound = [];

    public ParseResult Parse(Parser parser, string input, int[] cuts, ParseOptions options)
    {
        int[] bounds = [0, .. cuts, input.Length];
        Chunk[] chunks = [.. bounds.Zip(bounds[1..], (start, end) =>
        {
            StrandPlace place = (start == 0 ? StrandPlace.First : 0) | (end == input.Length ? StrandPlace.Last : 0);
            return parser.ParseStrand(input.AsSpan(start..end), place, options).Body.Chunks.Leaves().Single().Leaf;
        })];

        using var driver = new Driver(parser.Engine, options, Keeping.LentText, isChars: true, default);
        driver.AddWholeText(chunks.Select(chunk => chunk.Text));
        foreach ((int strand, Chunk chunk) in chunks.Index())
        {
            foreach (Piece piece in chunk.Pieces.Where(piece => driver.TryWind(piece, (long)bounds[strand] * sizeof(char))))
                _wound.Add((bounds[strand] + (piece.Start / sizeof(char)), bounds[strand] + (piece.End / sizeof(char)), strand));
        }
        return driver.Session.Finish();
    }

    /// <summary>-1 for a node that winding made.</summary>
    public int StrandOf(Node node) =>
        _wound.FindIndex(piece => piece.Start <= node.Start && node.End <= piece.End) is >= 0 and int index ? _wound[index].Strand : -1;
}
