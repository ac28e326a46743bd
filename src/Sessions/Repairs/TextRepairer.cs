namespace Strands;

/// <summary>
/// Chooses the repairs of a parse of text. It offers a <see cref="RepairSearch"/> the likely ones first, and stops at one that survives:
/// a quote that has taken in whole lines, a bad character, one token, a block that the indentation blames, a quote or a bracket just
/// before, and then ever more tokens. Trials run on a scanner of their own, which calls no hook but the matchers.
/// </summary>
internal sealed class TextRepairer : IRepairInput, IDisposable
{
    private const int RestOfLineCost = 3;
    private const int CharsPerCost = 100;

    // Where each line is a record, to remove a line break spoils the next record too.
    private const int JoinedRecordsCost = 12;

    // To go back costs a copy of the frontier, so it does not where more than this is open.
    private const int MaxTokensToEnd = 100;

    // Where this is the third error within so many characters, the text is junk, and no repair is worth a long search.
    private const int CharsOfJunk = 100;

    // The lexer may have looked a little past where it says.
    private const int SeenMargin = 16;

    private readonly TextSession _session;
    private readonly Repairs _repairs;
    private readonly SourceText _text;
    private readonly SourceText _view;
    private readonly SourceText _mendsView;
    private readonly RepairFollower _trial;
    private readonly TrialJudge _judge;
    private readonly TokenMends _mends;
    private Retrace? _retrace;
    private bool _isRetracing;
    private bool? _mayGoBack;
    private long _start;
    private long _lastTokenEnd;
    private long _wanted;

    public TextRepairer(TextSession session, Repairs repairs)
    {
        (_session, _repairs, _text, _view, _mendsView) = (session, repairs, session.Text, session.Text.NewView(), session.Text.NewView());
        _view.Show(0);
        var scanner = new Scanner(
            session.Recognizer, session.Grammar.Lexicon, _view, new ScanOptions(session.Options.Hooks?.OnlyMatchers(), KeepsTrivia: false));
        scanner.Careful.EndsAtInvalidBytes = true;
        _trial = new RepairFollower(session.Recognizer, scanner, _view, new RepairList());
        _judge = new TrialJudge(session, repairs.Options.Lookahead);
        _mends = new TokenMends(session.Grammar.Lexicon, _mendsView);
    }

    public bool IsStarved => _judge.IsStarved;

    public bool EndsRecordsWithLines => _judge.EndsRecordsWithLines;

    private long StartOfJunk => _start - (CharsOfJunk * _text.Codec.UnitBytes);

    private long Lookahead => _judge.Lookahead;

    /// <summary>
    /// Chooses a repair for the error at which the session's scanner stands. If it gives none, see <see cref="IsStarved"/>.
    /// </summary>
    public Proposal? Choose(RepairFollower follower, Func<Diagnostic> describe)
    {
        (_start, _lastTokenEnd, _isRetracing, _mayGoBack) = (_session.Position, _session.Recognizer.Position, false, null);
        _judge.Begin(_start);
        _judge.IsStarved = !HasTextUntil(Math.Max(_wanted, _start + Lookahead)) || !_session.HasWholeError;
        if (IsStarved)
            return null;
        _judge.Show(_mendsView, _start);
        _mends.Reach = _start;
        bool isOutermost = _session.Recognizer.Expect().CanEnd;
        Proposal? chosen = Search(follower);
        _judge.IsStarved |= chosen is not null && _session.Damage is not null && !HasTextUntil(chosen.Repair.End + Lookahead);
        if (chosen is null || IsStarved)
        {
            // Waiting for twice as much each time keeps the work linear.
            _wanted = _text.End + (_text.End - _start);
            return null;
        }
        _wanted = 0;
        Repair repair = Complete(chosen, describe(), isOutermost);
        return chosen with { Repair = repair, Next = repair.IsEarlier ? chosen.Next : follower.Next };
    }

    public bool BreaksLine(TokenId token) => _session.Grammar.Lexicon.LineBreaks.AsSpan().Contains(token);

    public Removal After(Removal removal)
    {
        Scanner scanner = _trial.Scanner;
        _view.Show(long.MaxValue);
        scanner.MoveTo(removal.End);
        scanner.Restore(removal.State);
        int steps = scanner.Skipper.TryPassIndentation() ? 1 : 0;
        _judge.IsStarved |= steps == 0 && !scanner.Skipper.TryPassToken(Lookahead, _session.IsEnded);
        _judge.Reach = Math.Max(_judge.Reach, scanner.Skipper.Reach);
        long end = scanner.Position;
        int lineBreaks = _text.LineEnd(removal.End, end) >= end ? 0 : EndsRecordsWithLines ? JoinedRecordsCost : RepairSearch.LineBreakCost;
        int cost = removal.Cost + 1 + CostOfLength(removal.End, end) + lineBreaks;
        return new Removal(cost, end, _session.IsEnded && end == _text.End, scanner.Save(), removal.LayoutSteps + steps);
    }

    public TrialOutcome Try(Repair repair)
    {
        _judge.Show(_view, repair.End);
        _trial.Scanner.Restore(_session.Scanner.Save() ?? LexerSnapshot.Plain);
        _trial.LastResumed = _session.Follower!.LastResumed;
        _trial.Resume(repair, _lastTokenEnd);
        return _judge.Judge(_trial, _view);
    }

    public void Dispose() => _retrace?.Dispose();

    private bool HasTextUntil(long position) => _session.IsEnded || _text.End >= position + TextCodec.MaxCharacterBytes;

    /// <summary>The cost of a removal is the sound text that may be lost, as well as its tokens.</summary>
    private int CostOfLength(long start, long end) =>
        (int)Math.Min(RepairSearch.MaxClosings, ((end - start) >> _text.Codec.OffsetShift) / CharsPerCost);

    private Proposal? Search(RepairFollower follower)
    {
        // The caller's code may refuse what a trial has taken. Then something has to go.
        var least = new Removal(0, _start, _start == _text.End, _session.Scanner.Save());
        bool isAgain = _start == follower.LastResumed && !least.IsLast;
        (Expectation expected, int mode) = (_session.Scanner.Expected, _session.Scanner.Mode);
        Place? longToken = _session.History is null ? null : Blame.LongLastToken(_session, Retrace);
        using var search = new RepairSearch(_session.Recognizer, this, _start, isAgain ? After(least) : least)
        {
            IsHasty = _repairs.Ends.BeforeLast > StartOfJunk,
        };
        EarlierRepairs Earlier() => new(Retrace(), _judge, _mends, search);
        if (longToken is not null)
            Earlier().TryLongToken(longToken);
        Try(search, search.IsOver || least.IsLast ? [] : _mends.AtError(_start, expected, mode));
        bool isMended = search.IsOver;
        search.TryCostsUntil(1);
        bool isBlamed = !isMended && MayBlameBlock(search) && MayGoBack(search)
            && Earlier().TryIndentation(Blame.IsAtEndOfBlock(_session));
        if (!search.IsOver && MayGoBack(search))
            Earlier().TryLastTokens();
        Try(search, search.IsOver || search.HasGoneFar || search.IsHasty ? [] : _mends.AsLongString(_start, expected, mode));
        if (isBlamed)
            search.TakeBest();
        search.RestOfLine = search.IsOver ? null : RestOfLine(least);
        search.TryCostsUntil(int.MaxValue);
        return search.Best;
    }

    private void Try(RepairSearch search, List<Mend> mends)
    {
        foreach (Mend mend in mends)
        {
            var repair = new Repair(mend.Token is { } token ? [token] : [], _start, mend.End);
            int cost = 1 + (mend.Unclosed is null && mend.Token is null ? CostOfLength(_start, mend.End) : 0);
            if (search.Try(new(repair) { Unclosed = mend.Unclosed, MustSurvive = mend.MustSurvive }, cost))
                return;
        }
    }

    private bool MayGoBack(RepairSearch search) =>
        !IsStarved && !search.IsHasty && (_mayGoBack ??= _session.History is not null && _lastTokenEnd > 0
        && search.AtError(() => _session.Grammar.Earley.Endings.Of(_session.Recognizer, MaxTokensToEnd)) is { Count: < MaxTokensToEnd });

    /// <summary>
    /// Any closer that is supplied or removed gets the parse to its end, so to survive does not show that its place is right.
    /// </summary>
    private bool MayBlameBlock(RepairSearch search)
    {
        EarleyGrammar grammar = _session.Grammar.Earley;
        if (!grammar.Delimiters.HasClosers || !search.IsOver)
            return grammar.Delimiters.HasClosers;
        if (!Array.Exists(search.Best?.Repair.Inserted ?? [], grammar.Delimiters.IsCloser))
            return Blame.IsAtEndOfBlock(_session);
        OpenBlock? block = search.AtError(() => grammar.Endings.InnermostBlock(_session.Recognizer, grammar.Delimiters));
        return block is null || !_judge.IsOnLineOf(block.Value.Rule.Start, _lastTokenEnd);
    }

    private Retrace Retrace()
    {
        _retrace ??= new Retrace(_session, _session.History!);
        if (!_isRetracing)
            _retrace.Begin(_session.Follower!.Next);
        _isRetracing = true;
        return _retrace;
    }

    /// <summary>Adds its error, and what the search has seen.</summary>
    private Repair Complete(Proposal chosen, Diagnostic shown, bool isOutermost)
    {
        Repair repair = chosen.Repair;
        Diagnostic error = Blame.ErrorOf(chosen, shown, _session);
        error.Repair = _repairs.Describe(repair.Inserted, repair.RemovesNothing ? null
            : repair.End == repair.Start ? "the change of indentation"
            : Blame.Quote(_text, repair.Start, repair.End));
        Extent damage = _session.Damage?.Around(_text, new(repair.Start, repair.End), isOutermost && !repair.IsEarlier)
            ?? new(repair.Start, repair.Start);
        long[] starts =
            [StartOfJunk, _lastTokenEnd - SeenMargin, _session.Recognizer.LastTokenStart ?? _start, _judge.Earliest, damage.Start];
        long[] ends = [_judge.Reach, _mends.Reach, _session.Scanner.Reach, shown.Span.End, repair.End, damage.End];
        var seen = new Extent(Math.Min(starts.Min(), _isRetracing ? _retrace!.Earliest : _start), ends.Max() + SeenMargin);
        return repair with
        {
            Error = error,
            OpenRuleStart = error.OpenRuleStart,
            Damage = damage,
            Seen = seen,
            Glances = _isRetracing ? [.. _retrace!.Glances.Where(glance => glance.Start < seen.Start)] : [],
            Floor = _session.History?.Floor ?? 0,
        };
    }

    /// <summary>It makes one error of a line of junk.</summary>
    private Removal? RestOfLine(Removal least)
    {
        long limit = Math.Min(_text.End, _start + Lookahead), end = _text.LineEnd(_start, limit);
        bool isLast = _session.IsEnded && end == _text.End;
        _judge.Reach = Math.Max(_judge.Reach, end);
        int cost = RestOfLineCost + (EndsRecordsWithLines ? 0 : CostOfLength(_start, end));
        return end > least.End && (end < limit || isLast) ? least with { Cost = cost, End = end, IsLast = isLast } : null;
    }
}
