namespace Strands;

/// <summary>
/// Says how far a repair spoils the text around it, for a stream that leaves out bad records. Whatever parses within a damaged line may be
/// cut short, or cut out of junk. So a repair spoils its whole line if the grammar's lines are tokens, or if it removes more than a
/// character between the outermost nodes. Any other spoils only a word or a string that touches what it removes, since one line can hold a
/// whole file.
/// </summary>
/// <param name="lexicon">The grammar's tokens.</param>
/// <param name="maxLine">A longer line is not spoiled as a whole. It counts bytes or chars, as the input is given.</param>
internal sealed class DamagedText(Lexicon lexicon, int maxLine)
{
    private bool HasLines => lexicon.LineBreaks.Length > 0;

    /// <summary>No repair from a position on spoils any text before the result.</summary>
    public long EarliestFrom(SourceText text, long position)
    {
        long reach = ReachIn(text);
        return text.LineStart(position, reach)
            ?? (HasLines || text.Start > position - reach ? position - reach : WordBefore(text, position));
    }

    /// <param name="text">It holds the lookahead after the repair.</param>
    /// <param name="removed">What the repair removes.</param>
    /// <param name="isOutermost">The input could end just before it.</param>
    public Extent Around(SourceText text, Extent removed, bool isOutermost)
    {
        long reach = ReachIn(text), limit = Math.Min(text.End, removed.End + reach);
        long last = removed.IsEmpty ? removed.End : Math.Max(removed.Start, text.BeforeLineBreak(removed.End));
        if (HasLines || (isOutermost && !removed.IsEmpty && text.AfterCharacter(removed.Start) < removed.End))
        {
            long? start = text.LineStart(removed.Start, reach);
            long end = text.NextLine(HasLines ? removed.End : last, limit);
            if (HasLines || (start is not null && end < removed.End + reach))
                return new(start ?? Math.Max(text.FirstCharacter, removed.Start - reach), Math.Max(end, removed.End));
        }
        return removed.IsEmpty
            ? removed
            : new(WordBefore(text, removed.Start), IsInWord(text, removed.End) ? text.AfterCharacter(removed.End) : removed.End);
    }

    private long ReachIn(SourceText text) => (long)maxLine << text.Codec.OffsetShift;

    private long WordBefore(SourceText text, long position) =>
        position > Math.Max(text.Start, text.FirstCharacter) && IsInWord(text, position - text.Codec.UnitBytes)
            ? position - text.Codec.UnitBytes
            : position;

    private bool IsInWord(SourceText text, long position) => position < text.End && text.CharacterAt(position) is var mark
        && (mark < 0 || TokenMends.IsWordCharacter(mark) || Array.Exists(lexicon.Quotes, quote => quote[0] == mark));
}
