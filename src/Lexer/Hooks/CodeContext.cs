namespace Strands;

/// <summary>What a predicate or an action of an ANTLR grammar can see and do. It is valid only while that runs.</summary>
public sealed class CodeContext
{
    internal const int MaxPeek = LookPattern.MaxBehind;

    private readonly ParseHooks _hooks;
    private readonly SourceText _text;
    private TokenSpan? _token;
    private long _position;
    private LexerOutcome? _outcome;

    internal CodeContext(ParseHooks hooks, SourceText text)
    {
        _hooks = hooks;
        _text = text;
    }

    /// <summary>In the lexer, the text of the token so far. In a parser rule, that of the next token.</summary>
    public string Text => _text.GetString(Token.Start, Token.End);

    /// <summary>The name of that token, as the grammar writes it; null in a lexer's predicate, for skipped text, and at the end.</summary>
    public string? Symbol => NameOf(Token);

    /// <summary>The line and column of that token.</summary>
    public SourceLocation Location => _text.Locate(Token.Start);

    /// <summary>The text of the last token that the parser has read; null at the start.</summary>
    public string? PreviousText => Previous is { } token ? _text.GetString(token.Start, token.End) : null;

    /// <summary>The name of that one.</summary>
    public string? PreviousSymbol => NameOf(Previous ?? default);

    /// <summary>The line and column of that one.</summary>
    public SourceLocation? PreviousLocation => Previous is { } token ? _text.Locate(token.Start) : null;

    private TokenSpan? Previous { get; set; }

    private TokenSpan Token => _token ?? throw new InvalidOperationException("A context is valid only while its code runs.");

    private LexerOutcome Outcome
    {
        get => _outcome ?? throw new InvalidOperationException("Only an action can change what the lexer does.");
        set => _outcome = value;
    }

    /// <summary>
    /// A code point near the place of the code, as ANTLR's <c>LA</c>: 1 is the next, and -1 the one before. Outside the input it is -1.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The offset is 0, or more than 100 away.</exception>
    public int Peek(int offset)
    {
        _ = Token;
        if (offset is 0 or < -MaxPeek or > MaxPeek)
            throw new ArgumentOutOfRangeException(nameof(offset), offset, $"It must be from 1 to {MaxPeek}, or from -1 to -{MaxPeek}.");
        int codePoint = 0;
        for (long position = _position; offset != 0 && codePoint >= 0; offset -= Math.Sign(offset))
        {
            int length;
            if (offset < 0)
                _text.TryDecodeBefore(position, out codePoint, out length);
            else if ((length = _text.Decode(position, out codePoint)) <= 0)
                return -1;
            position += Math.Sign(offset) * length;
        }
        return codePoint;
    }

    /// <summary>In an action: gives the text to the parser as another token.</summary>
    /// <exception cref="ArgumentException">The grammar has no such token.</exception>
    public void SetSymbol(string token) => Outcome = Outcome with { Token = _hooks.TokenNamed(token), IsMore = false };

    /// <summary>In an action: skips the text.</summary>
    public void Skip() => Outcome = Outcome with { Token = null, IsMore = false };

    /// <summary>In an action: makes the text the start of the next token.</summary>
    public void More() => Outcome = Outcome with { IsMore = true };

    /// <summary>In an action: goes into a mode, to come back by <see cref="PopMode"/>.</summary>
    /// <exception cref="ArgumentException">The lexer has no such mode.</exception>
    public void PushMode(string mode) => Add(ModeChange.Push, ModeNamed(mode));

    /// <summary>In an action: goes into a mode in place of the current one.</summary>
    /// <exception cref="ArgumentException">The lexer has no such mode.</exception>
    public void SetMode(string mode) => Add(ModeChange.Set, ModeNamed(mode));

    /// <summary>In an action: goes back to the mode before the last push.</summary>
    public void PopMode() => Add(ModeChange.Pop, 0);

    internal void Enter(TokenSpan? previous, TokenSpan token, long position, LexerOutcome? outcome)
    {
        Previous = previous;
        _token = token;
        _position = position;
        _outcome = outcome;
    }

    internal LexerOutcome? Leave()
    {
        LexerOutcome? outcome = _outcome;
        _token = null;
        _outcome = null;
        return outcome;
    }

    private void Add(ModeChange change, int mode) => Outcome = Outcome with { Steps = [.. Outcome.Steps, new(change, mode)] };

    private int ModeNamed(string mode)
    {
        ArgumentNullException.ThrowIfNull(mode);
        return _hooks.Model.Modes.ToList().IndexOf(mode) is >= 0 and int index
            ? index
            : throw new ArgumentException($"The lexer has no mode '{mode}'{Vocabulary.Suggestion(mode, _hooks.Model.Modes)}", nameof(mode));
    }

    private string? NameOf(TokenSpan span) => span.Token is { } token ? _hooks.Model[token].Name ?? _hooks.Model[token].Display : null;
}
