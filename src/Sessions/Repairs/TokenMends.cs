using System.Text;

namespace Strands;

/// <summary>A way to read text that is wrong by one character: as a token that is supplied in its place, or as nothing.</summary>
/// <param name="End">Where the text ends.</param>
/// <param name="Token">What it was meant to be.</param>
/// <param name="Unclosed">If it is the start of a token that is not closed: which.</param>
/// <param name="MustSurvive">It removes whole lines, so it is of no use if the parse fails again.</param>
internal readonly record struct Mend(long End, TokenId? Token, TokenId? Unclosed = null, bool MustSurvive = false);

/// <summary>
/// Finds repairs of characters, by running the lexer's automaton on the text as it would be without the mistake. A string may have a bad
/// escape, may lack its closing or its opening quote, or may be a stray quote that opens nothing. The text stays as it is: the repair
/// removes the bad token, and supplies a good one.
/// </summary>
/// <param name="lexicon">The tokens.</param>
/// <param name="text">A view of the input, which ends where a search must stop looking.</param>
internal sealed class TokenMends(Lexicon lexicon, SourceText text)
{
    private const int MaxCutsInLine = 12;
    private const int MaxLines = 256;
    private const int MaxBadCharacters = 64;
    private const int MaxLongChars = 4096;

    // An escape is no longer than this.
    private const int StatesKept = 10;

    private readonly DfaRunner _runner = new(lexicon.Dfa, text, Budget.Unlimited);
    private Expectation _expected = null!;

    /// <summary>How far it has read.</summary>
    public long Reach { get; set; }

    public static bool IsWordCharacter(int codePoint) =>
        codePoint == '_' || (Rune.IsValid(codePoint) && Rune.IsLetterOrDigit(new Rune(codePoint)));

    /// <summary>Whether a token starts with something visible, and has more of it on a later line.</summary>
    public static bool SpansLines(SourceText text, Extent token)
    {
        long position = text.LineEnd(token.Start, token.End);
        while (position < token.End && text.CharacterAt(position) is ' ' or '\t' or '\r' or '\n')
            position += text.Codec.UnitBytes;
        return position < token.End && text.CharacterAt(token.Start) is not (' ' or '\t' or '\r' or '\n');
    }

    /// <summary>For a place where no token can be read.</summary>
    public List<Mend> AtError(long start, Expectation expected, int mode)
    {
        (_expected, _runner.Start) = (expected, mode);
        List<Mend> mends = [];
        (long matched, long end, DfaState last) = Walk(_runner.StartAt(start), start, text.End);
        bool isBroken = end > matched && (IsQuoteWithin(start, end) || end == text.End || text.LineEnd(start, end) < end);
        if (isBroken && PassBadCharacters(start) is { } whole)
            mends.Add(whole);
        if (isBroken || IsQuote(start))
            AddStrayQuote(start, isBroken ? WantedAhead(last) : null, mends);
        if (isBroken)
            AddCuts(start, end, mends);
        AddLostOpening(start, quoteLength: 1, mends);
        long word = start;
        while (word - start < History.MaxLineBytes && IsWordCharacter(text.CharacterAt(word)))
            word = text.AfterCharacter(word);
        if (word > start && start > Math.Max(text.Start, text.FirstCharacter)
            && IsWordCharacter(text.CharacterAt(start - text.Codec.UnitBytes)))
            mends.Add(new(word, null));
        return mends;
    }

    /// <summary>For a token that has been read, but may have ended at the quote that was to open the next one.</summary>
    public List<Mend> OfToken(Extent token, Expectation expected, int mode)
    {
        (_expected, _runner.Start) = (expected, mode);
        List<Mend> mends = [];
        if (IsQuoteWithin(token.Start, token.End) || SpansLines(text, token))
        {
            DfaState opened = Walk(_runner.StartAt(token.Start), token.Start, text.AfterCharacter(token.Start)).Last;
            AddStrayQuote(token.Start, WantedAhead(opened), mends);
            AddCuts(token.Start, token.End - text.Codec.UnitBytes, mends);
        }
        AddLostOpening(token.Start, quoteLength: 1, mends);
        return mends;
    }

    /// <summary>For text that may be the inside of a long string, whose whole opening is lost. That takes long to rule out.</summary>
    public List<Mend> AsLongString(long start, Expectation expected, int mode)
    {
        (_expected, _runner.Start) = (expected, mode);
        List<Mend> mends = [];
        AddLostOpening(start, quoteLength: 3, mends);
        return mends;
    }

    /// <summary>The tokens that match some text.</summary>
    public TokenId[] TokensOver(Extent token, int mode) =>
        new DfaRunner(lexicon.Dfa, text, Budget.Unlimited) { Start = mode, Limit = token.End, IsFinal = true }
            .Longest(token.Start, out _, out _, out _).Tokens;

    private bool IsQuote(long position) =>
        text.CharacterAt(position) is var mark && Array.Exists(lexicon.Quotes, quote => quote[0] == mark);

    /// <summary>A string may have a prefix of a letter or two.</summary>
    private bool IsQuoteWithin(long start, long end)
    {
        for (int count = 0; count < 3 && start < end; count++, start = text.AfterCharacter(start))
        {
            if (IsQuote(start))
                return true;
        }
        return false;
    }

    private TokenId? Wanted(TokenId[] tokens) =>
        Array.FindIndex(tokens, _expected.Contains) is >= 0 and int read ? tokens[read]
        : Array.FindIndex(tokens, token => lexicon.IsWanted(token, _expected)) is >= 0 and int skipped ? tokens[skipped]
        : null;

    private TokenId? WantedAhead(DfaState state) => Wanted(state.Ahead);

    private DfaState? Step(DfaState state, long position) =>
        _runner.TryMove(state, position, out DfaMove move, out _) == ScanStatus.Arrived
        && (move.Next.AheadMask & lexicon.Relevant(_expected)) != 0 | Wanted(move.Next.Matches.Tokens) is not null ? move.Next : null;

    /// <summary>
    /// Goes on for as long as a wanted token can. Gives the end of the longest match, how far it got, and its state there.
    /// </summary>
    private (long Matched, long End, DfaState Last) Walk(DfaState? from, long position, long limit)
    {
        (long matched, DfaState state) = (position, from ?? DfaState.Dead);
        while (position < limit && state != DfaState.Dead && Step(state, position) is { } next)
        {
            (state, position) = (next, text.AfterCharacter(position));
            matched = Wanted(state.Matches.Tokens) is null ? matched : position;
        }
        Reach = Math.Max(Reach, position);
        return (matched, position, state);
    }

    /// <summary>
    /// Reads a token to its end within the line. Where it cannot go on, it drops the escape that it is in, or the character.
    /// </summary>
    private Mend? PassBadCharacters(long start)
    {
        List<DfaState> states = [_runner.StartAt(start) ?? DfaState.Dead];
        long opened = -1;
        for ((long position, int bad) = (start, 0); position < text.End && bad <= MaxBadCharacters;)
        {
            DfaState? next = Step(states[^1], position);
            if (next is null && (text.IsLineBreak(position) || position == start))
                break;
            bad += next is null ? 1 : 0;
            for (int back = states.Count - 2; next is null && back > 0; back--)
                next = Step(states[back], position);
            opened = opened < 0 && IsQuote(position) ? position : opened;
            Reach = Math.Max(Reach, position = text.AfterCharacter(position));
            states.Add(next ?? states[^1]);
            if (states.Count > StatesKept)
                states.RemoveAt(0);
            if (bad > 0 && Wanted(states[^1].Matches.Tokens) is { } token)
                return opened < 0 ? null : new(position, _expected.Contains(token) ? token : null);
        }
        return null;
    }

    /// <summary>In <c>3" wide</c>, the text after the quote has to go as well, since it cannot join the token before.</summary>
    private void AddStrayQuote(long start, TokenId? unclosed, List<Mend> mends)
    {
        long next = text.AfterCharacter(start), lineEnd = text.LineEnd(next, Math.Min(text.End, next + History.MaxLineBytes));
        mends.Add(new(next, null, unclosed));
        if (unclosed is not null || next == lineEnd)
            return;
        new DfaRunner(lexicon.Dfa, text, Budget.Unlimited) { Start = _runner.Start, Limit = lineEnd, IsFinal = true }
            .Longest(next, out long end, out long reach, out _);
        Reach = Math.Max(Reach, reach);
        if (end > next)
            mends.Add(new(end, null));
    }

    /// <summary>
    /// A token that is not closed may have been meant to end before some mark of its first line, or with any of its lines.
    /// </summary>
    private void AddCuts(long start, long end, List<Mend> mends)
    {
        long first = text.AfterCharacter(start), lineEnd = Math.Min(end, text.LineEnd(start, end));
        if (first > end || WantedAhead(Walk(_runner.StartAt(start), start, lineEnd).Last) is not { } unclosed)
            return;
        TokenId? token = _expected.Contains(unclosed) ? unclosed : null;
        List<Mend> cuts = [];
        for (long cut = first; cut < Math.Min(lineEnd, start + History.MaxLineBytes); cut = text.AfterCharacter(cut))
        {
            if (text.CharacterAt(cut) is not (' ' or '\t') and var mark && !IsWordCharacter(mark))
                cuts.Add(new(cut, token, unclosed));
        }
        cuts.Add(new(lineEnd, token, unclosed));
        mends.AddRange(Enumerable.Reverse(cuts).Take(MaxCutsInLine));
        for (int lines = 0; lines < MaxLines && (lineEnd = text.LineEnd(text.NextLine(lineEnd, end), end)) < end; lines++)
            mends.Add(new(lineEnd, token, unclosed));
    }

    private void AddLostOpening(long start, int quoteLength, List<Mend> mends)
    {
        Expectation expected = _expected;
        _expected = lexicon.Anything;
        foreach (string quote in lexicon.Quotes.Where(quote => quote.Length == quoteLength))
        {
            DfaState opened = quote.Aggregate(lexicon.Dfa.Start(DfaState.NoCharacter, _runner.Start),
                (state, mark) => state == DfaState.Dead ? state : lexicon.Dfa.Move(state, mark).Next ?? DfaState.Dead);

            // Only a long string is likely to have lost its opening on an earlier line than its end.
            bool isLong = quote.Length > 1 || text.CharacterAt(start) == quote[0];
            long limit = isLong
                ? Math.Min(text.End, start + (MaxLongChars * text.Codec.UnitBytes))
                : text.LineEnd(start, Math.Min(text.End, start + History.MaxLineBytes));
            (long matched, long end, DfaState last) = Walk(opened, start, limit);
            if (matched == start || matched != end)
                continue;
            if (Array.FindIndex(last.Matches.Tokens, expected.Contains) is >= 0 and int index)
                mends.Add(new(matched, last.Matches.Tokens[index], MustSurvive: quote.Length > 1));
            if (!isLong)
                mends.Add(new(matched, null));
        }
        _expected = expected;
    }
}
