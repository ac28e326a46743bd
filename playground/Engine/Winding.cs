namespace Strands.Playground;

/// <summary>
/// Parses the chunks between the cuts apart, and winds them from the left. Unlike <see cref="Strand.Finish"/> it notes which pieces were
/// of use, since only a node within one of those was made by its strand.
/// </summary>
internal sealed class Winding
{
    private readonly List<(long Start, long End, int Strand)> _wound = [];

    public ParseResult Parse(Parser parser, Question question, ParseOptions options)
    {
        int[] bounds = [0, .. question.Cuts, question.Input.Length];
        Chunk[] chunks = [.. bounds.Zip(bounds[1..], (start, end) =>
        {
            StrandPlace place = (start == 0 ? StrandPlace.First : 0) | (end == question.Input.Length ? StrandPlace.Last : 0);
            return parser.ParseStrand(question.Input.AsSpan(start..end), place, options).Body.Chunks.Leaves().Single().Leaf;
        })];

        using var session = new TextSession(parser.Engine, options, default);
        session.KeepTidy();
        session.UseChars();
        Array.ForEach(chunks, chunk => session.Append(chunk.Text, isOwned: false));
        session.EndText();
        var winder = new SessionWinder(session);
        foreach ((int strand, Chunk chunk) in chunks.Index())
        {
            foreach (Piece piece in chunk.Pieces.Where(piece => winder.TryWindText(piece, (long)bounds[strand] * sizeof(char))))
                _wound.Add((bounds[strand] + (piece.Start / sizeof(char)), bounds[strand] + (piece.End / sizeof(char)), strand));
        }
        return session.Finish();
    }

    /// <summary>-1 for a node that winding made.</summary>
    public int StrandOf(Node node) =>
        _wound.FindIndex(piece => piece.Start <= node.Start && node.End <= piece.End) is >= 0 and int index ? _wound[index].Strand : -1;
}
