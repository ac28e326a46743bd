namespace Strands.Combinators;

/// <summary>The outcome of <see cref="Combinator{T}.Parse"/>: the readings of the input, or an error.</summary>
/// <typeparam name="T">The type of the values.</typeparam>
public sealed class CombinatorResult<T>
{
    private readonly IEnumerable<T>? _values;

    /// <summary>An accepted input. The values are null if none were wanted.</summary>
    internal CombinatorResult(IEnumerable<T>? values) => _values = values;

    internal CombinatorResult(Diagnostic error) => Errors = [error];

    /// <summary>Whether the input is in the combinator's language.</summary>
    public bool Success => Errors.Count == 0;

    /// <summary>The failure that lies farthest into the input; empty if it was accepted.</summary>
    public IReadOnlyList<Diagnostic> Errors { get; } = [];

    /// <summary>
    /// The value of each reading, computed anew whenever it is asked for: the left alternative first, then the shorter last part.
    /// The limits of the parse apply afresh to each reading.
    /// </summary>
    /// <exception cref="ParseException">The input was rejected.</exception>
    /// <exception cref="InvalidOperationException">The parse was told to build no forest.</exception>
    public IEnumerable<T> Values => _values ?? throw (Success
        ? new InvalidOperationException($"There are no values, since {nameof(ParseOptions)}.{nameof(ParseOptions.BuildForest)} was false.")
        : new ParseException(Errors[0]));

    /// <summary>The first of the <see cref="Values"/>.</summary>
    /// <exception cref="ParseException">The input was rejected.</exception>
    /// <exception cref="InvalidOperationException">The parse was told to build no forest.</exception>
    public T Value => Values.First();
}
