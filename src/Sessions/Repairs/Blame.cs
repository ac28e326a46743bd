namespace Strands;

/// <summary>Points from an error to the mistake before it: a quote that has taken in whole lines, or a block that has gone wrong.</summary>
internal static class Blame
{
    private const int MaxQuotedBytes = 1024;

    /// <summary>The last token before an error, if it spans lines. It retraces the parse only if that may be so.</summary>
    public static Place? LongLastToken(TextSession session, Func<Retrace> retrace)
    {
        long end = session.Recognizer.Position;
        if (end == 0 || (session.Recognizer.LastTokenStart is { } start && start >= session.Text.Start
            && !TokenMends.SpansLines(session.Text, new(start, end))))
            return null;
        return end > retrace().Floor && retrace().PlacesBetween(end - 1, end) is [.., { } last] && last.Token.End == end
            && TokenMends.SpansLines(session.Text, last.Token) ? last : null;
    }

    /// <summary>For a parse that stops at its error, and tries no repair.</summary>
    public static Phrase[] NotesFor(TextSession session, History history)
    {
        Retrace? own = null;
        Retrace Retrace()
        {
            if (own is null)
                (own = new Retrace(session, history)).Begin(nextRepair: 0);
            return own;
        }
        try
        {
            if (LongLastToken(session, Retrace) is { } last && session.Text.LineEnd(last.Token.End, session.Position) >= session.Position)
                return [new("the token before it spans several lines, and began at ", last.Token.Start, ": it may not have been closed")];
            if (!session.Grammar.Earley.Delimiters.HasClosers || !IsAtEndOfBlock(session))
                return [];
            var clues = new IndentationClues(Retrace(), isAtEndOfBlock: true);
            IndentationClue? clue = clues.Find(isTooDeep: false).FirstOrDefault() ?? clues.Find(isTooDeep: true).Find(deep => deep.Closes);
            return clue?.Block is null ? [] : [NoteOf(clue, session.Grammar)];
        }
        finally
        {
            own?.Dispose();
        }
    }

    /// <summary>Whether the error is at a closer or at the end of the input, where a block that has gone wrong shows.</summary>
    public static bool IsAtEndOfBlock(TextSession session)
    {
        (SourceText text, long start) = (session.Text, session.Position);
        long limit = Math.Min(text.End, start + InputErrors.BytesPastError);
        return start == text.End || session.Grammar.Lexicon.LongestNarrow(text, start, limit, session.Scanner.Mode).Matches.Tokens
            .Any(session.Grammar.Earley.Delimiters.IsCloser);
    }

    /// <summary>For a parse that recovers. An error is reported where its repair is, since that is where the mistake is.</summary>
    /// <param name="chosen">The repair.</param>
    /// <param name="shown">How the parse has failed.</param>
    /// <param name="session">The parse.</param>
    public static Diagnostic ErrorOf(Proposal chosen, Diagnostic shown, TextSession session)
    {
        (Repair repair, SourceText text, CompiledGrammar grammar) = (chosen.Repair, session.Text, session.Grammar);
        bool isElsewhere = chosen.Unclosed is not null && shown.Span.Start != repair.Start && shown.Kind != DiagnosticKind.InvalidEncoding;
        if (!repair.IsEarlier && !isElsewhere)
            return shown;
        long end = repair.End > repair.Start ? repair.End : chosen.Token.End;
        string[] inserted = Array.ConvertAll(repair.Inserted, token => grammar.Model[token].Display);
        string message = chosen.Unclosed is { } unclosed ? $"{grammar.Model[unclosed].Display} begins here, and is not closed"
            : repair.End == repair.Start ? $"{string.Join(' ', inserted)} is missing before {Quote(text, repair.Start, end)}"
            : repair.Inserted is [var meant] && !grammar.Earley.Delimiters.IsCloser(meant) ? $"this {inserted[0]} lacks its opening quote"
            : $"unexpected {Quote(text, repair.Start, end)}";
        var remark = new Phrase("the mistake shows only at ", shown.Span.Start, ": ", shown.Words);
        return new Diagnostic(shown.Kind, message, new(text, repair.Start, end), chosen.Block?.Start, remark)
        {
            Found = text.GetString(repair.Start, Math.Min(end, repair.Start + MaxQuotedBytes)),
            Expected = chosen.Unclosed is null ? [.. inserted.Take(1)] : [],
            OpenRule = chosen.Block is { } block ? grammar.Tables.Vocabulary.Kinds[block.Kind].Symbol : null,
        };
    }

    public static string Quote(SourceText text, long start, long end) =>
        DisplayText.Quote(text.GetString(start, Math.Min(end, start + MaxQuotedBytes)));

    private static Phrase NoteOf(IndentationClue clue, CompiledGrammar grammar)
    {
        (OpenRule rule, TokenId closer) = clue.Block!.Value;
        (string name, string end) = ($"{grammar.Tables.Vocabulary.Kinds[rule.Kind]}", grammar.Model[closer].Display);
        var block = new Phrase($"the {name} at ", rule.Start);
        return clue.Closes ? new(block, $" is closed by {(clue.IsTooDeep ? "a more" : "a less")} indented {end} at ", clue.First)
            : new("by its indentation, ", block, $" lacks its {end} before ", clue.First);
    }
}
