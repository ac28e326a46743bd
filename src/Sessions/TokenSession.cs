namespace Strands;

/// <summary>A parse of tokens from the caller.</summary>
internal sealed class TokenSession : Session
{
    private Diagnostic? _error;
    private TokenRepairer? _repairer;

    public TokenSession(CompiledGrammar grammar, ParseOptions options, CancellationToken cancellation)
        : base(grammar, options, options.NewBudget(cancellation)) => Reader = new TokenReader(Recognizer)
        {
            // Trees join neighbouring characters, but not those that have a node for their value.
            Values = grammar.Tables.Vocabulary.JoinsTokens ? null : new TokenValues(),
        };

    public TokenReader Reader { get; }

    /// <summary>The place at which the input ends, where that is known. Otherwise it is where the last token that was read does.</summary>
    public long? End { get; init; }

    /// <summary>The place of the next token, once an error has been met that is to be repaired.</summary>
    public long? PlaceAfterError => _repairer?.End;

    /// <summary>The error that has ended the parse.</summary>
    public Diagnostic? Error => _error;

    protected override TokenValues? Values => Reader.Values;

    /// <summary>Reads tokens in order of place, up to the first error. Those that a wound piece covers are passed over.</summary>
    public void ReadAll(ReadOnlySpan<PlacedToken> tokens, long offset)
    {
        if (_error is not null || tokens.IsEmpty || tokens[^1].Place + offset < Recognizer.Position)
            return;
        int refused = _repairer is null ? Reader.ReadAll(tokens, offset) : 0;
        if (refused >= 0 && Repairs is null)
            _error = Unexpected(Grammar.Model[tokens[refused].Kind].Display, tokens[refused].Place + offset);
        foreach (PlacedToken token in refused < 0 || Repairs is null ? [] : tokens[refused..])
            (_repairer ??= new TokenRepairer(this, Repairs!)).Add(token with { Place = token.Place + offset });
    }

    /// <summary>Skips to a place, and says whether the parse stands exactly there, with no token that goes further.</summary>
    public bool TryReach(long place) =>
        _error is null && _repairer is null && Reader.TryReach(place) && Recognizer.Position == place && !Reader.HasTokensAhead;

    public override Diagnostic? EndInput()
    {
        if (_error is not null)
            return _error;
        Reader.TryReach(End ?? long.MaxValue);
        bool isAtEnd = End is null || Recognizer.Position == End;
        return _repairer is null && isAtEnd && Recognizer.Expect().CanEnd ? null
            : Repairs is null ? Unexpected(null, Recognizer.Position)
            : (_repairer ?? new TokenRepairer(this, Repairs)).Finish();
    }

    public Diagnostic Unexpected(string? found, long place) => SyntaxErrors.Unexpected(
        Recognizer,
        Recognizer.Expect(),
        found is null ? DiagnosticKind.UnexpectedEnd : DiagnosticKind.UnexpectedInput,
        $"unexpected {found ?? SyntaxErrors.EndOfInput} at place {place}",
        found,
        new SourceSpan(null, place, place),
        position => new SourceLocation(Options.Path, position, 0, 0),
        SyntaxErrors.OpenRuleOf(Recognizer));
}
