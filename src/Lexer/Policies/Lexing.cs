namespace Strands;

/// <summary>What a batch does with the longest match at a place.</summary>
internal enum CutKind
{
    /// <summary>It leaves the match to <see cref="Lexing.Read"/>.</summary>
    Careful,

    Skipped,

    /// <summary>The match is a token, or begins with one; any text after <see cref="Cut.Bytes"/> is skipped.</summary>
    Token,

    /// <summary>The match is the start of the next token.</summary>
    More,

    /// <summary>A token with no text stands at its start. The text is then matched again.</summary>
    EmptyBefore,

    /// <summary>A token with no text stands at the end of the last token. The text is then matched again.</summary>
    EmptyAfterLast,

    /// <summary>Only the state has changed. The text is matched again.</summary>
    Again,
}

/// <param name="Kind">What to do.</param>
/// <param name="Lexeme">For a token, what it is. For skipped text, null if it is layout.</param>
/// <param name="Bytes">For a token, its length.</param>
internal readonly record struct Cut(CutKind Kind, Lexeme? Lexeme = null, int Bytes = 0);

/// <summary>
/// The policy of a <see cref="Scanner"/>: how a kind of lexer gets from one token to the next. Each has the definition, which reads one
/// token with the <see cref="CarefulMatcher"/>, and says what it can of a match within a batch. All that must outlast a token is in the
/// <see cref="LexerState"/>.
/// </summary>
internal abstract class Lexing(ScanContext scan)
{
    // The careful matcher is looking for any token, to tell the caller what was refused.
    private bool _isProbingRefusal;

    /// <summary>Whether the next token needs nothing but the longest match.</summary>
    public virtual bool AllowsBatches => !_isProbingRefusal && !scan.IsPaused && scan.MayRead is null;

    /// <summary>How much text must follow a token of a batch, unless the input ends.</summary>
    public virtual int BytesAhead => 0;

    /// <summary>The number of states that <see cref="Guess"/> can try.</summary>
    public virtual int GuessCount => 1;

    /// <summary>The caller's code may still read the text from here on.</summary>
    public virtual long? KeptFrom => null;

    protected ScanContext Scan => scan;

    /// <summary>Takes the state for the start of an input.</summary>
    public virtual void Begin() => scan.State = new LexerState(scan.Stack.Reset([0]), LexerState.InLine, IsSpaced: false);

    /// <summary>Takes a state from the middle of an input.</summary>
    public virtual void Enter(LexerState state) => scan.State = state;

    /// <summary>Gives up the token in progress.</summary>
    public virtual void Forget() => _isProbingRefusal = false;

    public virtual int ModeOf(in LexerState state) => 0;

    /// <summary>The first place from a position on at which a state can be guessed, and one of the guesses.</summary>
    public virtual (long Position, LexerSnapshot State) Guess(long position, int guess) =>
        (position, new([guess], LexerState.InLine, false));

    /// <summary>Reads the tokens with no text that a token at a position would have before it.</summary>
    public virtual void PrepareFor(long position)
    {
    }

    /// <summary>For where a token starts: reads those with no text that come before it. Says false if the parser refuses one.</summary>
    public virtual bool TryLayOut() => true;

    /// <summary>Reads the tokens that the end of the input makes. Says false if the parser refuses one.</summary>
    public virtual bool TryReadEnd() => true;

    /// <summary>Changes a state that is ahead of the parser, for a match within a batch.</summary>
    /// <param name="lexeme">The longest match, which may be none.</param>
    /// <param name="text">Its text.</param>
    /// <param name="state">The state before it. Nobody looks at it again after <see cref="CutKind.Careful"/>.</param>
    public virtual Cut Cut(Lexeme lexeme, ReadOnlySpan<byte> text, ref LexerState state) =>
        new(lexeme.Tiers.Length > 0 ? CutKind.Token : lexeme.IsSkipped ? CutKind.Skipped : CutKind.Careful, lexeme, text.Length);

    /// <summary>Takes one step by the definition: a token, skipped text, or a part of the work for one.</summary>
    public ScanStatus Read(bool isFinal)
    {
        scan.Recognizer.Budget.Check();
        if (scan.MayRead?.Invoke() == false)
            return ScanStatus.Rejected;
        if (!_isProbingRefusal)
            return ReadToken(isFinal);
        if (Probe(isFinal, out TokenMatch? match) == ScanStatus.Starved)
            return ScanStatus.Starved;
        _isProbingRefusal = false;
        return scan.Hooks!.Refuse(scan.Position, match?.End ?? scan.Position) ? ScanStatus.Arrived : ScanStatus.Rejected;
    }

    protected abstract ScanStatus ReadToken(bool isFinal);

    /// <summary>Goes on with a match that only looks at the text.</summary>
    protected ScanStatus Probe(bool isFinal, out TokenMatch? match)
    {
        ScanStatus status = scan.Careful.Continue(isFinal);
        match = status == ScanStatus.Arrived && scan.Careful.TryChoose(out TokenMatch found) ? found : null;
        if (status != ScanStatus.Starved)
            scan.Careful.Abandon();
        return status;
    }

    /// <summary>The caller is told of a refusal once the text that was refused is known.</summary>
    protected ScanStatus Refuse()
    {
        if (scan.Hooks is not { WatchesRefusals: true } || scan.Careful.Overflowed is not null || scan.MayRead?.Invoke() == false)
            return ScanStatus.Rejected;
        _isProbingRefusal = true;
        scan.Careful.Begin(scan.Position, scan.Lexicon.Anything, isProbe: true);
        return ScanStatus.Arrived;
    }
}
