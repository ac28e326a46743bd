namespace Strands;

/// <summary>
/// The scanner for all that needs more than a place: indentation, modes, <c>%noskip</c>, look-behind at the start of a token, the caller's
/// hooks, and keeping trivia. This part holds the state, and is the definition; the other reads in batches where it can.
/// </summary>
internal sealed partial class StatefulScanner : Scanner
{
    private readonly LexerStack _stack;
    private readonly LayoutTokens? _layout;
    private readonly bool _hasNoSkip;
    private readonly bool _hasModes;
    private readonly List<SkippedText>? _trivia;
    private LexerState _state;
    private Errand _errand;

    // The last token may be followed by one that the caller matches, so the parser must be asked what it expects.
    private bool _isPaused;

    // The start of the input has been passed, with its indentation.
    private bool _hasBegun;

    // Where text was first skipped after the last token, for a grammar with %noskip; and the indentation until then.
    private (long Position, long Indentation)? _beforeSkipped;

    public StatefulScanner(Recognizer recognizer, Lexicon lexicon, SourceText text, ScanOptions options)
        : base(recognizer, lexicon, text)
    {
        Options = options;
        _stack = new LexerStack(recognizer.Budget);
        _layout = recognizer.Grammar.Model.Layout;
        _hasNoSkip = recognizer.Grammar.Model.HasNoSkip;
        _hasModes = recognizer.Grammar.Model.Modes.Count > 1;
        _trivia = options.KeepsTrivia ? [] : null;
        Hooks = options.Hooks is null ? null : new HookRunner(options.Hooks, this, recognizer, text);
        _code = options.Hooks is { Code.Count: > 0 } hooks ? new CodeRunner(hooks, Hooks!, recognizer, text) : null;
        _state = new LexerState(_stack.Reset([0]), _layout is null ? LexerState.InLine : 0, IsSpaced: false);
        _hasBegun = _layout is null;
        _isPaused = Hooks is { HasMatchers: true };
    }

    /// <summary>Why the careful matcher is at work.</summary>
    private enum Errand
    {
        Match,

        /// <summary>It looks whether a line has a token here, or more skipped text.</summary>
        ProbeLine,

        /// <summary>It looks for any token, to tell the caller what was refused.</summary>
        ProbeRefused,

        /// <summary>It has decided, and the caller's matchers wait for more text.</summary>
        AskCaller,
    }

    public ScanOptions Options { get; }

    public HookRunner? Hooks { get; }

    /// <summary>If set, it is asked before each token. Once it says no, the scanner stops as at an error, and tells no hook.</summary>
    public Func<bool>? MayRead { get; set; }

    public override Expectation Expected => Recognizer.Expect() is var all && _state.IsSpaced ? all.AfterSkip ?? all : all;

    /// <summary>The number of states that <see cref="Guess"/> can try.</summary>
    public int GuessCount => _layout is null ? Recognizer.Grammar.Model.Modes.Count
        : Recognizer.Grammar.Model.Tokens.Any(token => token.Bracket != 0) ? 2 : 1;

    /// <summary>Whether a piece may begin here. A dedent stands at the end of the token before it, which a piece would not know.</summary>
    public bool CanBeginPiece => _state.Indentation == LexerState.InLine;

    protected override bool CanBeOptimistic => base.CanBeOptimistic && _errand == Errand.Match && _hasBegun && !_isPaused
        && _more is null && _code is null && MayRead is null;

    public override int Mode => ModeOf(_state.Top);

    public override void MoveTo(long position)
    {
        base.MoveTo(position);
        _errand = Errand.Match;
        _isPaused = Hooks is { HasMatchers: true };
        _beforeSkipped = null;
        _more = null;
        _falls = default;
        _trivia?.Clear();
        Hooks?.Forget();
    }

    public LexerSnapshot Save() => new(_stack.FramesOf(_state.Top), _state.Indentation, _state.IsSpaced);

    public void Restore(LexerSnapshot state) => Enter(_stack.Reset(state.Frames), state);

    /// <summary>
    /// For a blind parse: moves to the first place from a position on at which a state can be guessed, and takes one of the guesses.
    /// With indentation that is a line break, which is within brackets or not; otherwise it is any place, in each mode.
    /// </summary>
    public long Guess(long position, int guess)
    {
        position = _layout is null ? position : Text.LineEnd(position, Text.End);
        MoveTo(position);
        Restore(_layout is null ? new([guess], LexerState.InLine, false)
            : guess == 0 ? new([LexerStack.AnyLevel], 0, false)
            : new([LexerStack.Bracket], LexerState.InLine, false));
        return position;
    }

    /// <summary>If this is a state that a piece assumed, gives an action that takes on the one that it left.</summary>
    public Action? TryPass(LexerSnapshot entry, LexerSnapshot exit) =>
        _state.Indentation == entry.Indentation && _state.IsSpaced == entry.IsSpaced
        && _stack.Replace(_state.Top, entry.Frames, exit.Frames) is int top ? () => Enter(top, exit) : null;

    /// <summary>For the end of a piece: whether text may be skipped there is for the true context to say.</summary>
    public void GiveBackSkipped()
    {
        if (_beforeSkipped is not var (position, indentation))
            return;
        _trivia?.RemoveAll(skipped => skipped.Start >= position);
        _state = _state with { Indentation = indentation, IsSpaced = false };
        Position = position;
    }

    /// <summary>What it has skipped since the last time; null if that is not kept.</summary>
    public SkippedText[]? TakeTrivia()
    {
        SkippedText[]? taken = _trivia?.ToArray();
        _trivia?.Clear();
        return taken;
    }

    /// <summary>Gives the parser a token with no text, at the end of the last one, if it can use it.</summary>
    public bool TrySupply(TokenId token) => TryRead([token], Recognizer.Position, Recognizer.Position, isText: false);

    public override void ReadLastToken()
    {
    }

    public override bool Finish()
    {
        _code?.Approach(null, Position, Position);
        while (!TryEndLines() || !Recognizer.Expect().CanEnd)
        {
            if (Hooks?.Refuse(Position, Position) != true)
                return false;
        }
        return true;
    }

    protected override ScanStatus ReadCarefully(bool isFinal)
    {
        Recognizer.Budget.Check();
        _state.Top = _more is null ? _stack.Compact(_state.Top) : _state.Top;
        if (MayRead?.Invoke() == false)
            return ScanStatus.Rejected;
        if (Lexicon.IgnoresParser && _errand != Errand.ProbeRefused)
            return ReadByCommands(isFinal);
        if (!_hasBegun)
            return Begin(isFinal);
        if (!Careful.IsMatching && _errand == Errand.Match)
        {
            Refusal = null;
            _errand = _state.Indentation == LexerState.InLine ? Errand.Match : Errand.ProbeLine;
            Careful.Begin(Position, _errand == Errand.Match ? Expected : Lexicon.LineStart, isProbe: _errand != Errand.Match);
        }
        ScanStatus status = _errand == Errand.AskCaller ? ScanStatus.Arrived : Careful.Continue(isFinal);
        if (status == ScanStatus.Starved)
            return status;
        Errand errand = _errand;
        _errand = Errand.Match;
        TokenMatch match = default;
        bool isFound = status == ScanStatus.Arrived && Careful.TryChoose(out match);
        if (errand is Errand.ProbeLine or Errand.ProbeRefused)
        {
            Careful.Abandon();
            if (errand == Errand.ProbeRefused)
                return Hooks!.Refuse(Position, isFound ? match.End : Position) ? ScanStatus.Arrived : ScanStatus.Rejected;
            return isFound && match.Tier is null && Expected.MaySkip ? Take(match) : LayOut();
        }

        // What the caller matches may hold bytes that are no character.
        if (_isPaused && status != ScanStatus.Rejected && Hooks!.HasMatchers)
        {
            if (Hooks.Match(Position, Expected, isFinal) is not { } asked)
            {
                _errand = status == ScanStatus.Arrived ? Errand.AskCaller : Errand.Match;
                return ScanStatus.Starved;
            }
            if (asked.Tokens.Length > 0 && (!isFound || asked.End >= match.End))
                return Take(asked);
        }
        return status != ScanStatus.Arrived ? status : isFound ? Take(match) : Refuse();
    }

    private void Enter(int top, LexerSnapshot state)
    {
        _state = new LexerState(top, state.Indentation, state.IsSpaced);
        _hasBegun = true;
    }

    /// <summary>Passes the indentation of the first line, a character at a time.</summary>
    private ScanStatus Begin(bool isFinal)
    {
        int length = Text.Decode(Position, out int codePoint);
        if (length == TextCodec.Incomplete && !isFinal)
            return ScanStatus.Starved;
        _hasBegun = length <= 0 || codePoint is not (' ' or '\t' or '\f');
        if (_hasBegun)
            return ScanStatus.Arrived;
        _state.Indentation = Layout.After(_state.Indentation, codePoint);
        _trivia?.Add(new SkippedText(Position, length, SkippedText.NoToken));
        Position += length;
        return ScanStatus.Arrived;
    }

    /// <summary>At the start of a line: reads the indent or the dedents that a token at a position would have.</summary>
    public void LayOutBefore(long position)
    {
        if (_state.Indentation == LexerState.InLine)
            return;
        _state.Indentation = 0;
        for (long start = Math.Min(Recognizer.Position, position); start < position;)
        {
            start += Math.Max(Text.Decode(start, out int codePoint), Text.Codec.UnitBytes);
            _state.Indentation = Layout.After(_state.Indentation, codePoint);
        }
        LayOut();
    }

    /// <summary>Reads the indent or the dedents before the first token of a line.</summary>
    private ScanStatus LayOut()
    {
        while (_state.Indentation != LexerState.InLine)
        {
            LexerState next = _state;
            LayoutStep step = Layout.Step(ref next, _stack);
            Refusal = step switch
            {
                LayoutStep.NoSuchLevel => "this line returns to no level of indentation that is open",
                LayoutStep.MixedTabs => "this line's indentation mixes tabs and spaces in another way than that of the lines before it",
                LayoutStep.Indent when !TryRead([_layout!.Indent], Position, Position, isText: false) => "unexpected indentation",
                LayoutStep.Dedent when !TrySupply(_layout!.Dedent) => "unexpected end of an indented block",
                _ => null,
            };
            if (Refusal is not null)
                return Refuse();
            _state = next;
        }
        return ScanStatus.Arrived;
    }

    /// <summary>Ends the last line, and every level of indentation. Says false if the parser refuses that.</summary>
    private bool TryEndLines()
    {
        if (_layout is null)
            return true;
        if (_state.Indentation == LexerState.InLine && !(Layout.BreakCounts(_state, _stack) && TrySupply(_layout.Newline)))
            return false;
        for (_state.Indentation = 0; !_stack.IsBottom(_state.Top); _state.Top = _stack.Pop(_state.Top))
        {
            if (!TrySupply(_layout.Dedent))
                return false;
        }
        return true;
    }

    private ScanStatus Take(CallersMatch match)
    {
        Careful.Abandon();
        if (!TryRead(match.Tokens, Position, match.End, isText: true))
            return ScanStatus.Rejected;
        Position = match.End;
        return Announce(match.Tokens);
    }

    private ScanStatus Take(TokenMatch match)
    {
        bool isBreak = match.Lexeme.IsBreak && (match.Tier is null || match.Tier == match.Lexeme.Tiers[0]);
        if (isBreak)
            return TakeBreak(match.End);
        long start = Position;
        if (match.Tier is null)
        {
            Skip(match.End, match.Lexeme.SkippedAs.Index);
            Hooks?.Skipped(match.Lexeme, start, match.End);
            return ScanStatus.Arrived;
        }
        LexerState next = _state with { IsSpaced = false };
        if (!Layout.TryPass(Lexicon.BracketOf(match.Tier), ref next, _stack) || !TryRead(Careful.Usable, start, match.End, isText: true))
            return ScanStatus.Rejected;
        _state = next;
        Position = match.End;
        return Announce(Careful.Usable);
    }

    private ScanStatus TakeBreak(long end)
    {
        long indentation = 0, breakEnd = Position;
        for (long position = Position; position < end;)
        {
            position += Text.Decode(position, out int codePoint);
            breakEnd = codePoint is '\n' or '\r' ? position : breakEnd;
            indentation = Layout.After(indentation, codePoint);
        }
        bool counts = Layout.BreakCounts(_state, _stack);
        if (counts && !TryRead([_layout!.Newline], Position, breakEnd, isText: true))
            return Refuse();
        Position = counts ? breakEnd : Position;
        if (Position < end)
            Skip(end, SkippedText.NoToken, spaces: !counts);
        _state.Indentation = _stack[_state.Top] == LexerStack.Bracket ? LexerState.InLine : indentation;
        return counts ? Announce([_layout!.Newline]) : ScanStatus.Arrived;
    }

    /// <summary>
    /// The indentation after a newline is skipped too, but the next token still touches that: <paramref name="spaces"/> is false.
    /// </summary>
    private void Skip(long end, int token, bool spaces = true)
    {
        if (_hasNoSkip && spaces && !_state.IsSpaced)
        {
            _beforeSkipped = (Position, _state.Indentation);
            _state.IsSpaced = true;
        }
        _trivia?.Add(new SkippedText(Position, LengthTo(end), token));
        Position = end;
    }

    private bool TryRead(ReadOnlySpan<TokenId> tokens, long start, long end, bool isText)
    {
        if (MayRead?.Invoke() == false)
            return false;
        if (!Recognizer.Read(Lexicon.ClassOf(tokens, isTouching: !_state.IsSpaced), start, end, Cause.OfToken(isText ? LengthTo(end) : 0)))
            return false;
        _beforeSkipped = null;
        _state.IsSpaced &= !isText;
        _isPaused = Hooks?.PausesAfter(tokens) == true;
        if (!isText)
            Announce(tokens);
        return true;
    }

    private ScanStatus Announce(ReadOnlySpan<TokenId> tokens)
    {
        Hooks?.HaveRead(tokens);
        return ScanStatus.Arrived;
    }

    /// <summary>The caller is told of a refusal once the text that was refused is known.</summary>
    private ScanStatus Refuse()
    {
        if (Hooks is not { WatchesRefusals: true } || Careful.Overflowed is not null || MayRead?.Invoke() == false)
            return ScanStatus.Rejected;
        _errand = Errand.ProbeRefused;
        Careful.Begin(Position, Lexicon.Anything, isProbe: true);
        return ScanStatus.Arrived;
    }
}
