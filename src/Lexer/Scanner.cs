namespace Strands;

/// <summary>
/// Cuts text into tokens for a recognizer. It is optimistic: a <see cref="BatchLexer"/> offers the longest match of some tokens, which
/// nearly always is right. Where it is not, or a block of text ends within a token, the grammar's <see cref="Lexing"/> applies the
/// definition.
/// </summary>
internal sealed class Scanner
{
    private readonly ScanContext _scan;
    private readonly Lexing _lexing;
    private readonly BatchLexer _batches;

    public Scanner(Recognizer recognizer, Lexicon lexicon, SourceText text, ScanOptions options)
    {
        Options = options;
        HasState = lexicon.HasState || options != default;
        _scan = new ScanContext(recognizer, lexicon, text, options);
        _lexing = lexicon.IgnoresParser ? new ModeLexing(_scan, options.Hooks)
            : recognizer.Grammar.Model.Layout is { } layout ? new LayoutLexing(_scan, layout)
            : new DirectedLexing(_scan);
        _batches = new BatchLexer(_scan, _lexing);
        Begin(0);
    }

    public ScanOptions Options { get; }

    /// <summary>Whether it carries anything from one token to the next but its position. Otherwise its snapshots are null.</summary>
    public bool HasState { get; }

    /// <inheritdoc cref="ScanContext.Position"/>
    public long Position => _scan.Position;

    /// <summary>How far it has looked since it was last moved, at least wherever it stopped or hesitated.</summary>
    public long Reach { get; private set; }

    public CarefulMatcher Careful => _scan.Careful;

    public HookRunner? Hooks => _scan.Hooks;

    /// <inheritdoc cref="ScanContext.Expected"/>
    public Expectation Expected => _scan.Expected;

    /// <summary>The mode of the lexer at <see cref="Position"/>.</summary>
    public int Mode => _lexing.ModeOf(_scan.State);

    /// <inheritdoc cref="ScanContext.Refusal"/>
    public Phrase? Refusal => _scan.Refusal;

    /// <inheritdoc cref="ScanContext.MayRead"/>
    public Func<bool>? MayRead { set => _scan.MayRead = value; }

    /// <inheritdoc cref="Lexing.GuessCount"/>
    public int GuessCount => _lexing.GuessCount;

    /// <inheritdoc cref="Lexing.KeptFrom"/>
    public long? KeptFrom => _lexing.KeptFrom;

    /// <summary>Whether a piece may begin here. A dedent stands at the end of the token before it, which a piece would not know.</summary>
    public bool CanBeginPiece => _scan.State.Indentation == LexerState.InLine;

    /// <summary>Whether no level of indentation, bracket or mode is open.</summary>
    public bool IsOutermost => _scan.Stack.IsBottom(_scan.State.Top);

    /// <summary>For the repair of errors.</summary>
    public TokenSkipper Skipper => field ??= new(_scan, _lexing);

    /// <summary>Goes to the start of an input.</summary>
    public void Begin(long position)
    {
        Restart(position);
        _lexing.Begin();
    }

    /// <summary>Goes to a position, and keeps its state.</summary>
    public void MoveTo(long position)
    {
        _scan.MoveTo(Reach = position);
        _lexing.Forget();
        _batches.CarefulUntil = 0;
    }

    /// <summary>Moves on after an error.</summary>
    public void Resume(long position)
    {
        Restart(position);
        _batches.ExpectDamage();
    }

    public LexerSnapshot? Save() =>
        HasState ? new(_scan.Stack.FramesOf(_scan.State.Top), _scan.State.Indentation, _scan.State.IsSpaced) : null;

    /// <summary>With no state, it keeps the one that it has.</summary>
    public void Restore(LexerSnapshot? state)
    {
        if (HasState && state is not null)
            _lexing.Enter(new LexerState(_scan.Stack.Reset(state.Frames), state.Indentation, state.IsSpaced));
    }

    /// <summary>
    /// For a blind parse: moves to the first place from a position on at which a state can be guessed, and takes one guess.
    /// </summary>
    public long Guess(long position, int guess)
    {
        (position, LexerSnapshot state) = _lexing.Guess(position, guess);
        MoveTo(position);
        Restore(state);
        return position;
    }

    /// <summary>If this is the state that a piece assumed, gives an action that takes on the one that it left.</summary>
    public Action? TryPass(LexerSnapshot entry, LexerSnapshot exit) =>
        _scan.State.Indentation == entry.Indentation && _scan.State.IsSpaced == entry.IsSpaced
        && _scan.Stack.Replace(_scan.State.Top, entry.Frames, exit.Frames) is int top
            ? () => _lexing.Enter(new LexerState(top, exit.Indentation, exit.IsSpaced))
            : null;

    /// <inheritdoc cref="ScanContext.GiveBackSkipped"/>
    public void GiveBackSkipped() => _scan.GiveBackSkipped();

    /// <summary>What it has skipped since the last time; null if that is not kept.</summary>
    public SkippedText[]? TakeTrivia()
    {
        SkippedText[]? taken = _scan.Trivia?.ToArray();
        _scan.Trivia?.Clear();
        return taken;
    }

    /// <param name="stopAt">No token is begun from here on.</param>
    /// <param name="isFinal">The text is all there.</param>
    public ScanStatus Run(long stopAt, bool isFinal)
    {
        while (Position < stopAt)
        {
            if (Position >= _scan.Text.End)
                return ScanStatus.Starved;
            long reach = 0;
            if (Position >= _batches.CarefulUntil && _scan.IsBetweenTokens && _lexing.AllowsBatches)
            {
                reach = _batches.Run(stopAt, isFinal);
                if (Position >= stopAt || Position >= _scan.Text.End)
                    continue;
            }
            ScanStatus status = _lexing.Read(isFinal);
            Reach = Math.Max(Reach, Math.Max(reach, Careful.Reach));
            if (status != ScanStatus.Arrived)
                return status;
            if (Reach - Position > BatchLexer.MaxWastedBytes)
                _batches.CarefulUntil = Math.Max(_batches.CarefulUntil, Reach);
        }
        return ScanStatus.Arrived;
    }

    /// <summary>For when all the text has been read: gives the parser whatever the end makes, and says whether it can end there.</summary>
    public bool Finish()
    {
        _scan.Recognizer.Approach(new TokenSpan(null, Position, Position));
        while (!TryReadEnd() || !_scan.Recognizer.Expect().CanEnd)
        {
            if (Hooks?.Refuse(Position, Position) != true)
                return false;
        }
        return true;
    }

    /// <inheritdoc cref="Lexing.TryReadEnd"/>
    public bool TryReadEnd() => _lexing.TryReadEnd();

    /// <inheritdoc cref="Lexing.TryLayOut"/>
    public bool TryLayOut() => _lexing.TryLayOut();

    /// <inheritdoc cref="Lexing.PrepareFor"/>
    public void PrepareFor(long position) => _lexing.PrepareFor(position);

    /// <summary>Whether what the next token is depends on what the parser can use, because its text has several tiers.</summary>
    public bool IsAtContestedToken() => !_scan.Lexicon.IgnoresParser && _batches.LongestAt(Position).Tiers.Length > 1;

    /// <summary>
    /// Decides a token that waits for more text, if it matches all the way to the end. Any other case is left to the full parse.
    /// </summary>
    public void ReadLastToken()
    {
        if (!HasState && !_scan.IsBetweenTokens && Careful.Reach == _scan.Text.End && Careful.TryChoose(out TokenMatch match)
            && match.End == _scan.Text.End)
            _lexing.Read(isFinal: true);
    }

    private void Restart(long position)
    {
        MoveTo(position);
        _scan.ForgetError();
        _batches.Reset();
    }
}
