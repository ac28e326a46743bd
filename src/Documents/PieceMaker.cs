namespace Strands;

/// <summary>Makes the pieces of a document's stretches, from the text and under the limits of one parse of it.</summary>
internal sealed class PieceMaker(StrandGrammar grammar, TextSession session)
{
    private readonly ParseOptions _options = session.Options;

    /// <summary>The lexer is shown only the leaf and its margins, so an edit beyond those cannot change the piece.</summary>
    public Piece? Parse(long start, long length, LexerSnapshot? state)
    {
        if (!_options.Scanning.AllowsBlind)
            return null;
        long before = Math.Min(start, Stretch.Margin), end = Math.Min(session.Text.End, start + length + Stretch.Margin);
        var text = new SourceText(TextCodec.Chars, start: -before) { IsFragment = before < start };
        text.AppendCopy(session.Text.Slice(start - before, end));
        using var parse = new PieceParse(grammar, session.Budget, _options.StrandTuning, length: int.MaxValue);
        var parser = new ChunkParser(parse, text, _options.Scanning, isLast: false);
        return parser.ParseFrom(start == 0 ? grammar.Initial : grammar.Whole, 0, state, stopAt: length) is [Piece piece]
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
