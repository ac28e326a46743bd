namespace Strands;

/// <summary>Where a <see cref="Scanner"/> stands. Its parts share this, and give their tokens to the parser through it.</summary>
internal sealed class ScanContext
{
    /// <summary>What a scanner carries from one token to the next, besides its place.</summary>
    public LexerState State;

    private readonly bool _hasNoSkip;
    private CarefulMatcher? _careful;

    // Where text was first skipped after the last token, for a grammar with %noskip; and the indentation until then.
    private (long Position, long Indentation)? _beforeSkipped;

    public ScanContext(Recognizer recognizer, Lexicon lexicon, SourceText text, ScanOptions options)
    {
        (Recognizer, Lexicon, Text) = (recognizer, lexicon, text);
        Stack = new LexerStack(recognizer.Budget);
        _hasNoSkip = recognizer.Grammar.Model.HasNoSkip;
        Trivia = options.KeepsTrivia ? [] : null;
        Hooks = options.Hooks is null ? null : new HookRunner(options.Hooks, this);
    }

    public Recognizer Recognizer { get; }

    public Lexicon Lexicon { get; }

    public SourceText Text { get; }

    public LexerStack Stack { get; }

    /// <summary>What has been skipped, if that is kept.</summary>
    public List<SkippedText>? Trivia { get; }

    public HookRunner? Hooks { get; }

    /// <summary>The start of the next token or skipped text.</summary>
    public long Position { get; set; }

    /// <summary>The last token may be followed by one that the caller matches, so the parser must be asked what it expects.</summary>
    public bool IsPaused { get; set; }

    /// <summary>After <see cref="ScanStatus.Rejected"/>, the cause if that is not the text at <see cref="Position"/> itself.</summary>
    public Phrase? Refusal { get; set; }

    /// <summary>If set, it is asked before each token. Once it says no, the scanner stops as at an error, and tells no hook.</summary>
    public Func<bool>? MayRead { get; set; }

    public CarefulMatcher Careful => _careful ??= new(Recognizer.Grammar.Model, Lexicon, Text, Recognizer.Budget);

    public bool IsBetweenTokens => _careful?.IsMatching != true;

    /// <summary>What the next token can be.</summary>
    public Expectation Expected => Recognizer.Expect() is var all && State.IsSpaced ? all.AfterSkip ?? all : all;

    public void MoveTo(long position)
    {
        Position = position;
        IsPaused = Hooks is { HasMatchers: true };
        _beforeSkipped = null;
        _careful?.Abandon();
        Trivia?.Clear();
        Hooks?.Forget();
    }

    public void ForgetError()
    {
        Refusal = null;
        _careful?.ForgetCutOff();
    }

    /// <summary>For when a batch has given the parser some tokens.</summary>
    public void ForgetSkipped() => _beforeSkipped = null;

    /// <summary>For the end of a piece: whether text may be skipped there is for the true context to say.</summary>
    public void GiveBackSkipped()
    {
        if (_beforeSkipped is not var (position, indentation))
            return;
        Trivia?.RemoveAll(skipped => skipped.Start >= position);
        State = State with { Indentation = indentation, IsSpaced = false };
        Position = position;
    }

    /// <summary>
    /// The indentation after a newline is skipped too, but the next token still touches that: <paramref name="spaces"/> is false.
    /// </summary>
    public void Skip(long end, int token, bool spaces = true)
    {
        if (_hasNoSkip && spaces && !State.IsSpaced)
        {
            _beforeSkipped = (Position, State.Indentation);
            State.IsSpaced = true;
        }
        int length = LengthTo(end);
        Trivia?.Add(new SkippedText(Position, length, token));
        Position = end;
    }

    /// <summary>Gives the parser the text up to a position as some tokens that tie, if it can use one. It does not move on.</summary>
    public bool TryRead(ReadOnlySpan<TokenId> tokens, long end)
    {
        if (!TryGive(tokens, Position, Position + LengthTo(end)))
            return false;
        State.IsSpaced = false;
        return true;
    }

    /// <summary>Gives the parser a token with no text, if it can use it. By default it stands at the end of the last one.</summary>
    public bool TrySupply(TokenId token, long? position = null)
    {
        if (!TryGive([token], position ?? Recognizer.Position, position ?? Recognizer.Position))
            return false;
        Hooks?.HaveRead([token]);
        return true;
    }

    /// <summary>Moves past tokens that the parser has read, and tells the caller of them.</summary>
    public ScanStatus Pass(ReadOnlySpan<TokenId> tokens, long end)
    {
        Position = end;
        Hooks?.HaveRead(tokens);
        return ScanStatus.Arrived;
    }

    private bool TryGive(ReadOnlySpan<TokenId> tokens, long start, long end)
    {
        if (MayRead?.Invoke() == false || !Recognizer.Read(Lexicon.ClassOf(tokens, isTouching: !State.IsSpaced), start, end))
            return false;
        _beforeSkipped = null;
        IsPaused = Hooks?.PausesAfter(tokens) == true;
        return true;
    }

    private int LengthTo(long end) => end - Position < int.MaxValue
        ? (int)(end - Position)
        : throw new LimitException(
            LimitKind.Memory, int.MaxValue, $"{Text.Locate(Position)}: a token is longer than 2 GB, which is a fixed limit.");
}
