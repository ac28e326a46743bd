namespace Strands;

/// <summary>Makes the pieces of a document's stretches, from the text and under the limits of one parse of it.</summary>
internal sealed class PieceMaker(StrandGrammar grammar, TextSession session)
{
    private const int FreeLargeEdges = 4;

    private readonly ParseOptions _options = session.Options;
    private long _largeInRow;

    /// <summary>How many more leaves it may parse. A piece costs several times what it does to read its text.</summary>
    public long LeavesLeft { get; set; } = long.MaxValue;

    /// <summary>The repairs that its pieces are to have.</summary>
    public RepairList Repairs { get; set; } = session.Repairs!.Plan;

    /// <summary>What tells the repairs within a stretch from any others.</summary>
    public Diagnostic[] ErrorsIn(long start, long end)
    {
        int first = Repairs.NumberAt(start);
        var errors = new Diagnostic[Repairs.NumberAt(end) - first];
        for (int index = 0; index < errors.Length; index++)
            errors[index] = Repairs[first + index].Error!;
        return errors;
    }

    /// <summary>The lexer is shown only the leaf and its margins, so an edit beyond those cannot change the piece.</summary>
    public Piece? Parse(long start, long length, LexerSnapshot? state)
    {
        // A large edge costs more to wind than its text does to read. Where leaf after leaf has one, fewer and fewer are tried.
        if (!_options.Scanning.AllowsBlind || (_largeInRow > FreeLargeEdges && !long.IsPow2(++_largeInRow)))
            return null;
        Piece? piece = ParseBlind(start, length, state);
        _largeInRow = piece is null ? _largeInRow : piece.IsSmall(grammar) ? 0 : _largeInRow + 1;
        return piece?.IsSmall(grammar) == true ? piece : null;
    }

    private Piece? ParseBlind(long start, long length, LexerSnapshot? state)
    {
        long before = Math.Min(start, Stretch.Margin), end = Math.Min(session.Text.End, start + length + Stretch.Margin);
        var text = new SourceText(TextCodec.Chars, start: -before) { IsFragment = before < start };
        text.AppendCopy(session.Text.Slice(start - before, end));
        using var parse = new PieceParse(grammar, session.Budget, _options.StrandTuning, length: int.MaxValue);
        var parser = new ChunkParser(parse, text, _options.Scanning, isLast: false);
        var repairs = new RepairList();
        for (int number = Repairs.NumberAt(start); number < Repairs.NumberAt(start + length); number++)
            repairs.Add(Repairs[number].Shifted(-start));
        LeavesLeft--;
        return !repairs.From(0).Any(repair => repair.End > length)
            && parser.ParseWith(repairs, start == 0 ? grammar.Initial : grammar.Whole, state, stopAt: length) is [Piece piece]
            && (piece.End == length || start + length == session.Text.End)
            ? piece
            : null;
    }

    public Piece? Wind(Piece left, Piece right, long offset)
    {
        if (left.End != offset || !left.IsSmall(grammar) || !right.IsSmall(grammar) || left.Lexing?.Exit != right.Lexing?.Entry)
            return null;
        using var parse = new PieceParse(grammar, session.Budget, _options.StrandTuning, length: int.MaxValue);
        parse.Start(left.Seeds, 0);
        var winder = new Winder(parse.Recognizer);
        if (!winder.TryWind(left, 0) || !winder.TryWind(right, offset))
            return null;
        PieceLexing? lexing = left.Lexing is null ? null : left.Lexing with
        {
            Exit = right.Lexing!.Exit,
            Trivia = left.Lexing.Trivia is { } trivia ? Rope<SkippedText[]>.Join(trivia, right.Lexing.Trivia!.Shifted(offset)) : null,
        };
        return parse.Cut(TextCodec.Chars, 0, right.End + offset, lexing, left.Tokens + right.Tokens);
    }
}
