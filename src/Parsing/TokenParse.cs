namespace Strands;

/// <summary>
/// A parse of tokens that the calling program supplies, in place of the lexer. A refused token changes nothing, so the caller can
/// ask what was expected, supply that, and try again. Use it from one thread at a time.
/// </summary>
public sealed class TokenParse : IDisposable
{
    private readonly TokenSession _session;

    internal TokenParse(TokenSession session) => _session = session;

    /// <summary>The place at which the next token starts: the nearest end of a token that has been read.</summary>
    public long Position => _session.PlaceAfterError ?? _session.Recognizer.Position;

    /// <summary>The tokens that can be read here.</summary>
    public IReadOnlyList<Token> Expected =>
        Array.ConvertAll(_session.Recognizer.Expect().Tokens, kind => new Token(_session.Grammar, kind));

    /// <summary>Whether the tokens up to here are a whole input.</summary>
    public bool CanFinish => _session.Recognizer.Expect().CanEnd;

    /// <summary>Whether a token can be read here.</summary>
    public bool CanRead(Token token) => _session.Recognizer.Expect().Contains(token.At(Position, _session.Grammar).Kind);

    /// <summary>
    /// Reads a token whether or not the parse can use it: an error shows in the result. With <see cref="ParseOptions.Recovery"/> that is
    /// repaired, once enough further tokens have come. After an error, tokens can be given only in this way.
    /// </summary>
    public void Read(Token token)
    {
        try
        {
            _session.ReadAll([token.At(Position, _session.Grammar)], 0);
        }
        catch (LimitException)
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Reads a token, if the parse can use it here.</summary>
    public bool TryRead(Token token)
    {
        ThrowIfOver();
        PlacedToken placed = token.At(Position, _session.Grammar);
        try
        {
            return _session.Reader.TryRead(placed.Kind, placed.Length, placed.Value);
        }
        catch (LimitException)
        {
            // It may have stopped within a token, so it cannot go on.
            Dispose();
            throw;
        }
    }

    /// <summary>Offers several tokens that all start here, and reads each that the parse can use. Says whether there was one.</summary>
    public bool TryRead(params ReadOnlySpan<Token> alternatives)
    {
        ThrowIfOver();
        var placed = new PlacedToken[alternatives.Length];
        for (int i = 0; i < placed.Length; i++)
            placed[i] = alternatives[i].At(Position, _session.Grammar);
        try
        {
            return _session.Reader.TryRead(placed);
        }
        catch (LimitException)
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Reads nothing here, and moves on to where a longer token that was read earlier ends. Says false if there is none.</summary>
    public bool TrySkip()
    {
        // Throws if the parse has been finished or disposed.
        _ = _session.Recognizer;
        return _session.Reader.TrySkip();
    }

    /// <summary>The syntax error that a token would be here, or null if it can be read.</summary>
    public Diagnostic? GetError(Token token) => CanRead(token) ? null : _session.Unexpected(token.Name, Position);

    /// <summary>The rules in progress here, those that began last first.</summary>
    public IReadOnlyList<RuleInProgress> GetRulesInProgress() =>
        [.. OpenRules.All(_session.Recognizer)
            .Select(rule => new RuleInProgress(_session.Grammar.Tables.Vocabulary.Kinds[rule.Kind], rule.Start))
            .Distinct()];

    /// <summary>Ends the input at the furthest end of a token that has been read, and gives the result.</summary>
    public ParseResult Finish() => _session.Finish();

    /// <summary>Gives up the parse, unless it has been finished.</summary>
    public void Dispose() => _session.Dispose();

    private void ThrowIfOver()
    {
        // Throws if the parse has been finished or disposed. Another parse may have its recognizer by now.
        _ = _session.Recognizer;
        if (_session.PlaceAfterError is not null || _session.Error is not null)
            throw new InvalidOperationException($"{nameof(Read)} has met an error, so only it can take further tokens.");
    }
}
