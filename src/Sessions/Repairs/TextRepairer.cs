namespace Strands;

/// <summary>Repairs the errors of a parse of text. Trials run on a scanner of their own, which calls no hook but the matchers.</summary>
internal sealed class TextRepairer(TextSession session, Repairs repairs) : IRepairInput
{
    private const int RestOfLineCost = 3;

    private readonly SourceText _text = session.Text;
    private readonly Scanner _trial = new(
        session.Recognizer, session.Grammar.Lexicon, session.Text,
        new ScanOptions(session.Options.Hooks?.OnlyMatchers(), KeepsTrivia: false));

    private readonly TokenId[] _lineBreaks =
        [.. session.Grammar.Lexicon.LexemeOf("\n").Matches, .. session.Grammar.Lexicon.LexemeOf("\r\n").Matches];

    private long _start;
    private long _lastTokenEnd;
    private long _lastResumed = -1;
    private long _wanted;
    private bool _isFinal;

    public bool IsStarved { get; private set; }

    /// <summary>No token has been read since the last repair, which a further error here would take into account.</summary>
    public bool HasJustResumed => session.Recognizer.Position <= _lastResumed;

    private long Lookahead => (long)repairs.Options.Lookahead << _text.Codec.OffsetShift;

    /// <summary>Mends the error at which the session's scanner stands. If not, see <see cref="IsStarved"/>.</summary>
    public bool TryRepair(bool isFinal, Func<Diagnostic> describe)
    {
        Scanner scanner = session.Scanner;
        _start = scanner.Position;
        _isFinal = isFinal;
        _trial.Careful.EndsAtInvalidBytes = true;
        _lastTokenEnd = Math.Max(session.Recognizer.Position, _lastResumed);
        IsStarved = !isFinal && (_text.End < Math.Max(_wanted, _start + Lookahead) || !session.HasWholeError);
        if (IsStarved)
            return false;

        // The caller's code may refuse what a trial has taken. Then something has to go.
        var least = new Removal(0, _start, _start == _text.End, scanner.Save());
        least = _start == _lastResumed && !least.IsLast ? After(least) : least;
        Repair? repair = repairs.Find(this, least, RestOfLine(least));
        if (repair is null)
        {
            // Waiting for twice as much each time keeps the work linear.
            _wanted = _text.End + (_text.End - _start);
            return false;
        }

        Removal removal = repair.Removal;
        string? removed = removal.Cost == 0 ? null
            : removal.End == _start ? "the change of indentation"
            : DisplayText.Quote(_text.GetString(_start, Math.Min(removal.End, _start + 1024)));
        if (removal.End > _start && session.Recognizer.Position == 0)
            _text.Preserve(_start, removal.End);
        repairs.Apply(repair, describe(), _start, removed);
        _lastResumed = Resume(repair.Inserted, removal);
        session.DropTriviaFrom(_lastResumed);
        scanner.Resume(_lastResumed);
        scanner.Restore(repair.EndsInput ? LexerSnapshot.Ended : _trial.Save() ?? LexerSnapshot.Plain);
        _wanted = 0;
        return true;
    }

    public bool BreaksLine(TokenId token) => _lineBreaks.AsSpan().Contains(token);

    public Removal After(Removal removal)
    {
        _trial.MoveTo(removal.End);
        _trial.Restore(removal.State);
        IsStarved |= !_trial.Skipper.TryPassToken(Lookahead, _isFinal);
        int cost = removal.Cost + 1 + (_text.LineEnd(removal.End, _trial.Position) < _trial.Position ? RepairSearch.LineBreakCost : 0);
        return new Removal(cost, _trial.Position, _isFinal && _trial.Position == _text.End, _trial.Save());
    }

    public TrialOutcome Try(TokenId[] inserted, Removal removal)
    {
        Recognizer recognizer = session.Recognizer;
        long tokens = recognizer.Tokens, from = Resume(inserted, removal);
        ScanStatus status = _trial.Run(removal.End + Lookahead, _isFinal);
        IsStarved |= status == ScanStatus.Starved && !_isFinal;
        tokens = recognizer.Tokens - tokens;
        bool isAtEnd = status is ScanStatus.Starved or ScanStatus.Arrived && _isFinal && _trial.Position == _text.End;
        bool survives = isAtEnd ? _trial.Finish() : status == ScanStatus.Arrived;

        // Where the lookahead ends just with the text so far, it matters whether more is to come.
        IsStarved |= !_isFinal && _trial.Position == _text.End;
        bool endsLine = !survives && tokens > 0 && (isAtEnd || _text.LineEnd(from, _trial.Position) < _trial.Position);
        return new TrialOutcome(tokens, survives, endsLine);
    }

    /// <summary>Puts the scanner of trials where a repair leaves it, and gives that position.</summary>
    private long Resume(TokenId[] inserted, Removal removal)
    {
        _trial.Restore(removal.State);

        // Once the last bracket is closed, the line breaks since the last token count after all.
        long position = _trial.Skipper.AllowFor(inserted) && removal.Cost == 0 ? _lastTokenEnd : removal.End;
        _trial.Resume(position);
        return position;
    }

    /// <summary>It makes one error of a quote that is not closed, and of all that stands after it.</summary>
    private Removal? RestOfLine(Removal least)
    {
        long limit = Math.Min(_text.End, _start + Lookahead - TextCodec.MaxCharacterBytes), end = _text.LineEnd(_start, limit);
        bool isLast = _isFinal && end == _text.End;
        return end > least.End && (end < limit || isLast) ? least with { Cost = RestOfLineCost, End = end, IsLast = isLast } : null;
    }
}
