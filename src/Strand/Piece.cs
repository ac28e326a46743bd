namespace Strands;

/// <summary>A place in a piece that winding has to visit: the split, an end of a spine event, or a set of the frontier.</summary>
/// <param name="Position">The end of the token before it.</param>
/// <param name="SetStart">The start of the token after it, if the frontier has a set there; else <see cref="NoSet"/>.</param>
/// <param name="Events">How many of the piece's events end here.</param>
/// <param name="Items">How many of the piece's interior items are here.</param>
internal record struct Station(long Position, long SetStart, int Events, int Items)
{
    public const long NoSet = long.MinValue;
}

/// <summary>
/// What a spine item did with input inside the piece. Every true item with the same dotted rule at the same station does the same.
/// </summary>
/// <param name="From">The station that it left.</param>
/// <param name="FromDotted">Its dotted rule there.</param>
/// <param name="ToDotted">Its dotted rule on arrival.</param>
/// <param name="Cause">What it passed: a token or an interior node; or the last spine node of a run.</param>
/// <param name="IsRun">Whether it is a run of many such moves.</param>
internal readonly record struct SpineEvent(int From, DottedId FromDotted, DottedId ToDotted, Cause Cause, bool IsRun);

/// <summary>An item of the frontier that began inside the piece, at station <paramref name="Origin"/>.</summary>
internal readonly record struct InteriorItem(DottedId Dotted, int Origin, NodeId Node);

/// <summary>What a scanner with state did in a piece.</summary>
/// <param name="Options">What it was asked for.</param>
/// <param name="Entry">The state that it assumed. The true stack may have more frames beneath these.</param>
/// <param name="Exit">The state that it left in place of that.</param>
/// <param name="Trivia">What it skipped, if that is kept.</param>
internal sealed record PieceLexing(ScanOptions Options, LexerSnapshot Entry, LexerSnapshot Exit, Rope<SkippedText[]>? Trivia)
{
    /// <summary>If a piece fits the scanner that stands at its start, gives an action that brings that to the state at its end.</summary>
    public static Action? TryPass(Piece piece, Scanner scanner) => piece.Lexing is { } lexing
        ? scanner.HasState && lexing.Options == scanner.Options ? scanner.TryPass(lexing.Entry, lexing.Exit) : null
        : scanner.HasState ? null : Nothing;

    private static void Nothing()
    {
    }
}

/// <summary>
/// Some tokens parsed apart from what precedes it. Its <em>edges</em> are all that winding reads: the events of its spine, on the
/// left, and its frontier, on the right. They are plain numbers, and the interior, in <see cref="Nodes"/>, is never visited.
/// A piece is immutable, and its positions count from the start of its chunk.
/// </summary>
internal sealed class Piece
{
    private const int MaxEdgeSize = 64;

    public required Bocage Nodes { get; init; }

    public required SuffixGrammar Seeds { get; init; }

    /// <summary>The encoding that it was read in; null for tokens from the caller.</summary>
    public required TextCodec? Codec { get; init; }

    /// <summary>Where its lexer began. It counts only if the true lexer comes to the same place.</summary>
    public required long Start { get; init; }

    /// <summary>Where its lexer stopped.</summary>
    public required long End { get; init; }

    /// <summary>Null if its scanner had no state.</summary>
    public required PieceLexing? Lexing { get; init; }

    public required long Tokens { get; init; }

    /// <summary>From the split to the end of the last token. The items of the last are the right edge.</summary>
    public required Station[] Stations { get; init; }

    /// <summary>By the station at which they end.</summary>
    public required SpineEvent[] Events { get; init; }

    /// <summary>By their station.</summary>
    public required InteriorItem[] Items { get; init; }

    /// <summary>What winding it costs.</summary>
    public int EdgeSize => Events.Length + Items.Length;

    /// <summary>
    /// Under deep nesting edges grow with the strand, and winding in a bad order would be quadratic. So pieces with large edges stay side
    /// by side until the left context is known, and are then wound once, from left to right.
    /// </summary>
    public bool IsSmall(StrandGrammar grammar) => EdgeSize <= MaxEdgeSize + grammar.Tables.Dotted.Length;
}
