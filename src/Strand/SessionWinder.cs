namespace Strands;

/// <summary>Winds pieces onto a parse from the start of the input, where they fit it, and keeps its statistics.</summary>
internal sealed class SessionWinder(Session session)
{
    private Winder? _winder;

    /// <summary>Lexes the seam up to a piece whose text has been appended, and winds the piece on if the two agree.</summary>
    public bool TryWindText(Piece piece, long offset)
    {
        var text = (TextSession)session;
        if (!text.TryReach(piece.Start + offset, piece.Codec)
            || PieceLexing.TryPass(piece, text.Scanner) is not { } pass
            || !TryWind(piece, offset))
        {
            return false;
        }
        text.Scanner.MoveTo(piece.End + offset);
        pass();
        foreach ((SkippedText[] trivia, long within) in piece.Lexing?.Trivia?.Leaves() ?? [])
            text.AddTrivia(trivia, offset + within);
        session.Statistics.BytesParsedTwice -= piece.End - piece.Start;
        return true;
    }

    public bool TryWindTokens(Piece piece, long offset) => ((TokenSession)session).TryReach(piece.Start + offset) && TryWind(piece, offset);

    private bool TryWind(Piece piece, long offset)
    {
        _winder ??= new Winder(session.Recognizer);
        session.PrepareToWind();
        long straddling = _winder.StraddlingNodes;
        if (!_winder.TryWind(piece, offset))
            return false;
        ParseStatistics statistics = session.Statistics;
        statistics.Winds++;
        statistics.Tokens += piece.Tokens;
        statistics.StraddlingNodes += _winder.StraddlingNodes - straddling;
        statistics.ForestBytes += session.Options.BuildForest ? piece.Nodes.Bytes : 0;
        return true;
    }
}
