namespace Strands;

/// <summary>What a strand's chunks are made of. Positions count bytes, the bytes of chars, or places.</summary>
internal enum InputForm
{
    Bytes,
    Chars,
    Tokens,
}

/// <summary>One chunk as it was given. It is kept for the seams, for falling back, and for the text of nodes.</summary>
internal sealed record Chunk(TextBlock Text, PlacedToken[] Tokens)
{
    /// <summary>Its pieces as they were before any winding, to be stored.</summary>
    public Piece[] Pieces { get; init; } = [];
}

/// <summary>The totals that a strand brings to its result's statistics, and the memory that its text and its pieces hold.</summary>
internal readonly record struct StrandWork(long Items, long Winds, long StraddlingNodes, long Bytes)
{
    public static StrandWork operator +(StrandWork a, StrandWork b) =>
        new(a.Items + b.Items, a.Winds + b.Winds, a.StraddlingNodes + b.StraddlingNodes, a.Bytes + b.Bytes);
}

/// <summary>The immutable contents of a strand: its chunks, and side by side the pieces that have been parsed of them.</summary>
internal sealed record StrandBody(StrandGrammar Grammar, InputForm Form, long Length, Rope<Chunk> Chunks)
{
    /// <summary>How much text is kept at hand at each end. A longer seam waits for the left context.</summary>
    public const int EndBytes = 2048;

    /// <summary>At most three parts, of which the first and the last are single pieces.</summary>
    public Rope<Piece>[] Pieces { get; init; } = [];

    public TextBlock Head { get; init; }

    public TextBlock Tail { get; init; }

    public bool IsFirst { get; init; }

    public bool IsLast { get; init; }

    /// <summary>The encoding that was asked for, if any.</summary>
    public TextCodec? Codec { get; init; }

    public StrandWork Work { get; init; }

    public static StrandBody OfText(StrandGrammar grammar, InputForm form, TextBlock text, Piece[] pieces)
    {
        int length = Math.Min(text.Length, EndBytes);
        return new(grammar, form, text.Length, Rope<Chunk>.Of(new Chunk(text, []) { Pieces = pieces }))
        {
            Head = text.Slice(0, length),
            Tail = text.Slice(text.Length - length, length),
        };
    }

    public StrandBody WithPieces(IReadOnlyList<Rope<Piece>> parts) =>
        this with { Pieces = parts.Count <= 3 ? [.. parts] : [parts[0], Rope<Piece>.Join([.. parts.Skip(1).SkipLast(1)]), parts[^1]] };

    /// <summary>This and its right neighbour, with their pieces still side by side.</summary>
    public StrandBody Beside(StrandBody right) => this with
    {
        Form = Length == 0 ? right.Form : Form,
        Length = checked(Length + right.Length),
        Chunks = Rope<Chunk>.Join(Chunks, right.Chunks.Shifted(Length)),
        Head = Head.Length == EndBytes ? Head : Joined(Head, right.Head).Slice(0, Math.Min(EndBytes, Head.Length + right.Head.Length)),
        Tail = right.Tail.Length == EndBytes ? right.Tail : LastBytes(Joined(Tail, right.Tail)),
        IsLast = right.IsLast,
        Work = Work + right.Work,
    };

    private static TextBlock Joined(TextBlock left, TextBlock right) => new((byte[])[.. left.Span, .. right.Span]);

    private static TextBlock LastBytes(TextBlock text) => text.Slice(Math.Max(0, text.Length - EndBytes), Math.Min(text.Length, EndBytes));
}
