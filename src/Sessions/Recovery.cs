namespace Strands;

/// <summary>How a parse carries on after an error. It assumes a repair, reports it, and marks it in the tree.</summary>
public sealed record Recovery
{
    /// <summary>The most errors that an input may have; one more is a <see cref="LimitException"/>. The default is 10,000.</summary>
    public int MaxErrors
    {
        get;
        init => field = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(MaxErrors), value, "It must be positive.");
    } = 10_000;

    /// <summary>
    /// How far past an error repairs are compared: in bytes or chars as the input is given, or in places. A stream waits for that much.
    /// The default is 16,384.
    /// </summary>
    public int Lookahead
    {
        get;
        init => field = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(Lookahead), value, "It must be positive.");
    } = 1 << 14;

    /// <summary>
    /// For a stream: is given each error, on the caller's thread and before any record that ends after it. If it is null, the first
    /// error is thrown as a <see cref="ParseException"/> when all the input has been read. A call that gives a
    /// <see cref="ParseResult"/> or a document ignores it, since those list their errors.
    /// </summary>
    public Action<Diagnostic>? OnError { get; init; }

    /// <summary>
    /// For a stream of records: whether to leave out each for which <see cref="Node.HasError"/> is true. Other calls ignore it.
    /// </summary>
    public bool OmitBadRecords { get; init; }
}
