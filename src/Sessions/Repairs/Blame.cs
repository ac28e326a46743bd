namespace Strands;

/// <summary>Points from an error to the mistake before it: a quote that has taken in whole lines, or a block that has gone wrong.</summary>
internal static class Blame
{
    /// <summary>The last token before an error, with those just before it, if it spans lines.</summary>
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
            {
                return [new("the token before it spans several lines, and began at ", last.Token.Start, ": it may not have been closed")];
            }
            if (!session.Grammar.Earley.Delimiters.HasClosers || !IsAtEndOfBlock(session))
                return [];
            var clues = new IndentationClues(Retrace(), isAtEndOfBlock: true);
            return (clues.Find(isTooDeep: false).FirstOrDefault() ?? clues.Find(isTooDeep: true).Find(
                clue => clue.Closes)) is { Block: not null } clue ? [NoteOf(clue, session.Grammar)] : [];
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
        return start == text.End || Array.Exists(
            session.Grammar.Lexicon.LongestNarrow(
                text, start, Math.Min(text.End, start + InputErrors.BytesPastError), session.Scanner.Mode).Matches.Tokens,
            session.Grammar.Earley.Delimiters.IsCloser);
    }

    private static Phrase NoteOf(IndentationClue clue, CompiledGrammar grammar)
    {
        (OpenRule rule, TokenId closer) = clue.Block!.Value;
        (string name, string end) = ($"{grammar.Tables.Vocabulary.Kinds[rule.Kind]}", grammar.Model[closer].Display);
        var block = new Phrase($"the {name} at ", rule.Start);
        return clue.Closes ? new(block, $" is closed by {(clue.IsTooDeep ? "a more" : "a less")} indented {end} at ", clue.First)
            : new("by its indentation, ", block, $" lacks its {end} before ", clue.First);
    }
}
