namespace Strands;

/// <summary>
/// Takes one parse from the start of its input through some text, and through any pieces that have been made of that. Whole parses,
/// streams, strands, documents and the cluster all parse through one of these, and differ in what they keep and where the pieces come from.
/// </summary>
internal sealed class Driver(TextSession session) : IDisposable
{
    private Winder? _winder;

    public Driver(CompiledGrammar grammar, ParseOptions options, Keeping keeping, bool isChars, CancellationToken cancellation)
        : this(new TextSession(grammar, options, keeping, isChars, cancellation))
    {
    }

    public TextSession Session => session;

    /// <summary>Winds a piece on where it fits, for a parse of tokens from the caller too, and counts that.</summary>
    public static bool TryWind(Session session, ref Winder? winder, Piece piece, long offset)
    {
        winder ??= new Winder(session.Recognizer);
        session.PrepareToWind();
        long straddling = winder.StraddlingNodes;
        if (!winder.TryWind(piece, offset))
            return false;
        ParseStatistics statistics = session.Statistics;
        statistics.Winds++;
        statistics.Tokens += piece.Tokens;
        statistics.StraddlingNodes += winder.StraddlingNodes - straddling;
        statistics.ForestBytes += session.Options.BuildForest ? piece.Nodes.Bytes : 0;
        return true;
    }

    /// <summary>Adds all the text of an input, whose blocks somebody else keeps in memory.</summary>
    public void AddWholeText(IEnumerable<TextBlock> blocks)
    {
        foreach (TextBlock block in blocks)
            session.Append(block, isOwned: false);
        session.EndText();
        session.Statistics.BytesParsedTwice = session.Text.End;
    }

    /// <summary>Lexes the seam up to a piece whose text has been added, and winds the piece on if the two agree.</summary>
    /// <param name="piece">The piece.</param>
    /// <param name="offset">The position of its zero.</param>
    /// <param name="hasRepairs">It was parsed with the repairs that are planned within it.</param>
    public bool TryWind(Piece piece, long offset, bool hasRepairs = false)
    {
        if (!session.TryReach(piece.Start + offset, piece.Codec) || !(hasRepairs || session.CanSkipTo(piece.End + offset))
            || PieceLexing.TryPass(piece, session.Scanner) is not { } pass
            || !TryWind(session, ref _winder, piece, offset))
        {
            return false;
        }
        session.Scanner.MoveTo(piece.End + offset);
        pass();
        while (hasRepairs && session is { Follower: { } follower, Repairs: { } repairs } && follower.Next < repairs.Plan.Count
            && repairs.Plan[follower.Next].Start < session.Position)
        {
            repairs.NoteMade(repairs.Plan[follower.Next++]);
        }
        foreach ((SkippedText[] trivia, long within) in piece.Lexing?.Trivia?.Leaves() ?? [])
            session.AddTrivia(trivia, offset + within);
        session.Statistics.BytesParsedTwice -= piece.End - piece.Start;
        return true;
    }

    /// <summary>
    /// Pieces and legs hold some nodes that one parse would not have made, so only that parse can say whether a limit on memory is real.
    /// This goes back to the start for it, if all the text has been kept and it has not done so before.
    /// </summary>
    public bool TryStartOverAt(LimitException limit)
    {
        if (limit.Limit != LimitKind.Memory || session is not { Keeping: Keeping.Forest or Keeping.Prefix, Options.BuildForest: true }
            || session is not { Statistics.Winds: > 0, HasStartedOver: false })
        {
            return false;
        }
        session.StartOver(buildsForest: true);
        return true;
    }

    public void Dispose() => session.Dispose();
}
