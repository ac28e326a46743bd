namespace Strands;

/// <summary>
/// A stretch of a document, in an immutable AVL tree. A leaf begins just after a token, in a state of the lexer that a true parse has
/// shown, so nothing is guessed but the rules in progress. Its piece is parsed, and that of a pair wound, when first needed.
/// </summary>
internal sealed class Stretch
{
    /// <summary>The piece of a leaf depends on no text further than this from it, in bytes.</summary>
    public const int Margin = 512;

    private Parsed? _parsed;

    /// <summary>A leaf. Lengths count the bytes of chars.</summary>
    public Stretch(long length, LexerSnapshot? state)
    {
        Length = length;
        State = state;
    }

    private Stretch(Stretch left, Stretch right)
        : this(left.Length + right.Length, left.State)
    {
        Left = left;
        Right = right;
        Height = 1 + Math.Max(left.Height, right.Height);
    }

    public long Length { get; }

    /// <summary>That of the lexer at its start; null at the start of the input, and for a lexer with none.</summary>
    public LexerSnapshot? State { get; }

    public Stretch? Left { get; }

    public Stretch? Right { get; }

    public int Height { get; }

    public static Stretch Of(ReadOnlySpan<Stretch> leaves) =>
        leaves.Length == 1 ? leaves[0] : new(Of(leaves[..(leaves.Length / 2)]), Of(leaves[(leaves.Length / 2)..]));

    /// <summary>The leaf at a position, or else the nearest, with its start.</summary>
    public (Stretch Leaf, long Start) LeafAt(long position)
    {
        (Stretch stretch, long start) = (this, 0);
        while (stretch.Left is { } left)
            (stretch, start) = position < start + left.Length ? (left, start) : (stretch.Right!, start + left.Length);
        return (stretch, start);
    }

    /// <summary>Puts another stretch, or none, in place of the leaves between two of its cuts.</summary>
    public Stretch? Replace(long start, long end, Stretch? other) =>
        start <= 0 && end >= Length ? other
        : end <= Left!.Length ? Join(Left.Replace(start, end, other), Right)
        : start >= Left.Length ? Join(Left, Right!.Replace(start - Left.Length, end - Left.Length, other))
        : Join(Left.Replace(start, Left.Length, other), Right!.Replace(0, end - Left.Length, null));

    /// <summary>Null if it has none, or if the maker has no time left for it.</summary>
    public Piece? PieceAt(long start, PieceMaker maker) => ParsedAt(start, maker)?.Piece;

    private Parsed? ParsedAt(long start, PieceMaker maker)
    {
        Diagnostic[] errors = maker.ErrorsIn(start, start + Length);
        if (_parsed is { } known && known.Errors.AsSpan().SequenceEqual(errors, ReferenceEqualityComparer.Instance))
            return known;
        if (Left is null)
            return maker.LeavesLeft <= 0 ? null : _parsed = new(maker.Parse(start, Length, State), errors);
        if (Left.ParsedAt(start, maker) is not { } left || Right!.ParsedAt(start + Left.Length, maker) is not { } right)
            return null;
        return _parsed = new(left.Piece is null || right.Piece is null ? null : maker.Wind(left.Piece, right.Piece, Left.Length), errors);
    }

    private static Stretch? Join(Stretch? left, Stretch? right) => left is null || right is null ? left ?? right
        : left.Height > right.Height + 1 ? Balanced(left.Left!, Join(left.Right, right)!)
        : right.Height > left.Height + 1 ? Balanced(Join(left, right.Left)!, right.Right!)
        : new(left, right);

    private static Stretch Balanced(Stretch left, Stretch right) => (left.Height - right.Height) switch
    {
        > 1 when left.Left!.Height >= left.Right!.Height => new(left.Left, new Stretch(left.Right, right)),
        > 1 => new(new Stretch(left.Left, left.Right.Left!), new Stretch(left.Right.Right!, right)),
        < -1 when right.Right!.Height >= right.Left!.Height => new(new Stretch(left, right.Left), right.Right),
        < -1 => new(new Stretch(left, right.Left.Left!), new Stretch(right.Left.Right!, right.Right)),
        _ => new(left, right),
    };

    /// <summary>A piece, and the errors whose repairs it has. Documents that share a stretch can differ in those.</summary>
    private sealed record Parsed(Piece? Piece, Diagnostic[] Errors);
}
