namespace Strands;

/// <summary>
/// Offers a search the repairs that lie before its error: where the indentation shows a mistake, and at the last few tokens. The second is
/// Burke and Fisher's idea (1987), kept to quotes and brackets, since only those take long to show.
/// </summary>
internal sealed class EarlierRepairs(Retrace retrace, TrialJudge judge, TokenMends mends, RepairSearch search)
{
    private const int NearChars = 320;
    private const int NearTokens = 24;
    private const int TokensOfLine = 12;
    private const int MinLinesRegained = 3;
    private const int MaxClosings = 10;

    private readonly EarleyGrammar _grammar = retrace.Recognizer.Grammar;
    private readonly SourceText _text = retrace.Text;

    /// <summary>
    /// For the last token, which spans lines. If it ends at a second mistake, the parse fails there again; but the lines between are sound.
    /// </summary>
    public void TryLongToken(Place place)
    {
        if (retrace.AfterLastRest(place.Token.End - 1) >= place.Token.End)
            return;
        place = retrace.PlacesBetween(place.Token.End - 1, place.Token.End)[^1];
        long firstLineEnd = _text.LineEnd(place.Token.Start, place.Token.End), enough = firstLineEnd;
        for (int lines = 0; lines < MinLinesRegained; lines++)
            enough = _text.NextLine(enough, place.Token.End);
        long lastLine = _text.LineStart(place.Token.End, place.Token.End - place.Token.Start) ?? place.Token.End;
        foreach (Proposal mend in MendsOf(place))
        {
            TrialOutcome outcome = Try(place, mend);
            bool regainsLines = mend.Repair.End <= firstLineEnd && enough < place.Token.End && outcome.End >= lastLine
                && retrace.Recognizer.Position >= _text.BeforeLineBreak(lastLine);
            if (search.Offer(mend, regainsLines ? outcome with { Survives = true, IsDoubtful = false } : outcome, cost: 1))
                return;
        }
    }

    /// <summary>Says whether a block has gone wrong earlier. If so, it is not for a repair at this error to mend that too.</summary>
    public bool TryIndentation(bool isAtEndOfBlock)
    {
        (bool isBlamed, Proposal? fallback) = (false, null);
        var clues = new IndentationClues(retrace, isAtEndOfBlock);
        foreach (IndentationClue clue in ((bool[])[false, true]).SelectMany(clues.Find))
        {
            // A lost closer belongs before the line, unless its block began on the line before.
            long from = clue.IsTooDeep || clue.Block?.Rule.Start >= clue.Before ? clue.Before : clue.First;
            if (!clue.IsTooDeep && clue.First == retrace.Error && search.IsOver)
                return false;
            if ((from = retrace.AfterLastRest(from)) > clue.First)
                continue;
            List<Place> places = retrace.PlacesBetween(from, clue.First + 1);
            places.Reverse();
            isBlamed |= clue.First < retrace.Error && (!clue.IsTooDeep || clue.Closes);
            foreach ((Place place, Proposal proposal) in ProposalsFor(clue, [.. places.Take(TokensOfLine)]))
            {
                // At the end of the input, other blocks may lack their closers too.
                TrialOutcome outcome = Try(place, proposal);
                bool helps = place.Token.Start == clue.First && proposal.Block is not null && retrace.Error == _text.End
                    && outcome.End == _text.End;
                fallback ??= helps && !search.IsOver ? proposal : null;

                // The indentation is evidence, so a repair there wins against any that gets no further.
                if (search.Offer(proposal, outcome, cost: proposal.Repair.RemovesNothing || clue.IsTooDeep ? 0 : 1))
                    return true;
            }
        }
        if (fallback is not null)
            search.Offer(fallback, new(0, Survives: true, EndsLine: true), cost: 0);
        return isBlamed;
    }

    public void TryLastTokens()
    {
        long from = retrace.AfterLastRest(retrace.Error - ((long)NearChars * _text.Codec.UnitBytes));
        List<Place> places = retrace.PlacesBetween(from, retrace.Error);
        places.Reverse();
        foreach (Place place in places.Take(NearTokens))
        {
            foreach (Proposal proposal in MendsOf(place).Concat(ClosersAt(place)).Concat(OpenersAt(place))
                .Concat(RemovalOf(place, isCloser: true)).Concat(RemovalOf(place, isCloser: false)))
            {
                if (search.Offer(proposal, Try(place, proposal), cost: 1))
                    return;
            }
        }
    }

    private static Proposal At(Place place, TokenId[] inserted, long end) =>
        new(new Repair(inserted, place.Token.Start, end) { IsEarlier = true }) { Next = place.NextRepair, Token = place.Token };

    /// <param name="clue">What the indentation shows.</param>
    /// <param name="places">From its first token backwards.</param>
    private IEnumerable<(Place, Proposal)> ProposalsFor(IndentationClue clue, Place[] places)
    {
        IEnumerable<(Place, Proposal)> At(IEnumerable<Place> some, Func<Place, IEnumerable<Proposal>> find) =>
            some.SelectMany(place => find(place).Select(proposal => (place, proposal)));
        return clue.IsTooDeep
            ? At(places, place => RemovalOf(place, isCloser: true)).Concat(At(places.Take(1), OpenersAt))
            : At(places, place => place.Token.Start == clue.First ? ClosingsAt(place) : ClosersAt(place));
    }

    private TrialOutcome Try(Place place, Proposal proposal)
    {
        retrace.Recognizer.Budget.Check();
        judge.Show(_text, proposal.Repair.End);
        retrace.Enter(place);
        return retrace.Follower.TryMake(proposal.Repair) ? judge.Judge(retrace.Follower, _text) : default;
    }

    private List<Proposal> MendsOf(Place place)
    {
        retrace.Enter(place);
        return mends.OfToken(place.Token, retrace.Scanner.Expected, retrace.Scanner.Mode).ConvertAll(mend =>
            At(place, mend.Token is { } token ? [token] : [], mend.End) with { Unclosed = mend.Unclosed, MustSurvive = mend.MustSurvive });
    }

    private Proposal[] ClosersAt(Place place)
    {
        retrace.Enter(place);
        Expectation expected = retrace.Recognizer.Expect();
        OpenBlock? block = Array.Exists(expected.Tokens, _grammar.Delimiters.IsCloser)
            ? _grammar.Endings.InnermostBlock(retrace.Recognizer, _grammar.Delimiters)
            : null;
        return block is { } open && expected.Contains(open.Closer)
            ? [At(place, [open.Closer], place.Token.Start) with { Block = open.Rule }]
            : [];
    }

    /// <summary>
    /// For the first token of a line: a closer before it; a closer in its place, since it may be one that is misspelt; and more and more of
    /// what ends the parse, since the line before may have been cut off.
    /// </summary>
    private List<Proposal> ClosingsAt(Place place)
    {
        Proposal[] closers = ClosersAt(place);
        List<TokenId> ending = _grammar.Endings.Of(retrace.Recognizer, MaxClosings) ?? [];
        return [.. closers,
            .. closers.Select(closer => closer with { Repair = closer.Repair with { End = place.Token.End }, Block = null }),
            .. Enumerable.Range(1, ending.Count).Skip(closers.Length).Select(count => At(place, [.. ending[..count]], place.Token.Start))];
    }

    private Proposal[] OpenersAt(Place place)
    {
        retrace.Enter(place);
        IEnumerable<TokenId> openers = retrace.Recognizer.Expect().Tokens.Where(_grammar.Delimiters.IsOpener);
        return [.. openers.Select(token => At(place, [token], place.Token.Start))];
    }

    private Proposal[] RemovalOf(Place place, bool isCloser)
    {
        retrace.Enter(place);
        Func<TokenId, bool> fits = isCloser ? _grammar.Delimiters.IsCloser : _grammar.Delimiters.IsOpener;
        return mends.TokensOver(place.Token, retrace.Scanner.Mode).Any(fits) ? [At(place, [], place.Token.End)] : [];
    }
}
