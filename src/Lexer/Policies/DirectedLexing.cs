namespace Strands;

/// <summary>The lexer of our own notation: the longest match among the tokens that the parser expects, and those of the caller.</summary>
internal class DirectedLexing(ScanContext scan) : Lexing(scan)
{
    // The careful matcher has decided, and the caller's matchers wait for more text.
    private bool _waitsForCaller;

    public override bool AllowsBatches => base.AllowsBatches && !_waitsForCaller;

    protected bool IsMatching => _waitsForCaller || !Scan.IsBetweenTokens;

    public override void Forget()
    {
        base.Forget();
        _waitsForCaller = false;
    }

    protected override ScanStatus ReadToken(bool isFinal)
    {
        CarefulMatcher careful = Scan.Careful;
        if (!IsMatching)
        {
            Scan.Refusal = null;
            careful.Begin(Scan.Position, Scan.Expected);
        }
        ScanStatus status = _waitsForCaller ? ScanStatus.Arrived : careful.Continue(isFinal);
        if (status == ScanStatus.Starved)
            return status;
        _waitsForCaller = false;
        TokenMatch match = default;
        bool isFound = status == ScanStatus.Arrived && careful.TryChoose(out match);
        Scan.Recognizer.Costs?.NoteSlowMatch(match.Lexeme?.Matches, careful.Reach - Scan.Position, Scan.Position);

        // What the caller matches may hold bytes that are no character.
        if (Scan.IsPaused && status != ScanStatus.Rejected && Scan.Hooks!.HasMatchers)
        {
            if (Scan.Hooks.Match(Scan.Position, Scan.Expected, isFinal) is not { } asked)
            {
                _waitsForCaller = status == ScanStatus.Arrived;
                return ScanStatus.Starved;
            }
            if (asked.Tokens.Length > 0 && (!isFound || asked.End >= match.End))
            {
                careful.Abandon();
                return Scan.TryRead(asked.Tokens, asked.End) ? Scan.Pass(asked.Tokens, asked.End) : ScanStatus.Rejected;
            }
        }
        return status != ScanStatus.Arrived ? status : isFound ? Take(match) : Refuse();
    }

    protected virtual ScanStatus Take(TokenMatch match)
    {
        long start = Scan.Position;
        if (match.Tier is not null)
            return Scan.TryRead(Scan.Careful.Usable, match.End) ? Scan.Pass(Scan.Careful.Usable, match.End) : ScanStatus.Rejected;
        Scan.Skip(match.End, match.Lexeme.SkippedAs.Index);
        Scan.Hooks?.Skipped(match.Lexeme, start, match.End);
        return ScanStatus.Arrived;
    }
}
