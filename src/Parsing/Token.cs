namespace Strands;

/// <summary>
/// A token for the calling program to give to a parse. Get one from <see cref="Parser.GetToken"/>, and vary it with <c>with</c>.
/// </summary>
public readonly record struct Token
{
    private readonly CompiledGrammar? _grammar;
    private readonly TokenId _kind;

    internal Token(CompiledGrammar grammar, TokenId kind)
    {
        _grammar = grammar;
        _kind = kind;
        Length = 1;
    }

    /// <summary>The token as the grammar writes it: its name, or a literal in quotes.</summary>
    public string Name => _grammar?.Model[_kind].Display ?? "";

    /// <summary>Anything that the caller wants back from <see cref="Node.Value"/>.</summary>
    public object? Value { get; init; }

    /// <summary>The number of places that it covers, 1 by default. Spans count places, which may be tokens, words or characters.</summary>
    public int Length
    {
        get;
        init => field = value is > 0 and < int.MaxValue
            ? value
            : throw new ArgumentOutOfRangeException(nameof(value), "It must be positive.");
    }

    internal PlacedToken At(long place, CompiledGrammar grammar) => grammar.IsSameAs(_grammar)
        ? new PlacedToken(place, _kind, Length, Value)
        : throw new ArgumentException("The token does not come from this grammar's parser.");
}
