namespace Strands;

/// <summary>
/// A stretch of input that has been parsed apart from the rest. Wind neighbours together, in any order, and finish the whole to get
/// exactly the result of one parse. A strand is immutable and does not know its offset, so it can be wound on any thread, more than
/// once, and kept while the text around it is edited.
/// </summary>
public sealed class Strand
{
    private readonly StrandBody _body;
    private readonly ParseOptions _options;

    internal Strand(StrandBody body, ParseOptions options)
    {
        _body = body;
        _options = options;
    }

    /// <summary>Its length in bytes, chars or places, as it was given.</summary>
    public long Length => _body.Form == InputForm.Chars ? _body.Length / sizeof(char) : _body.Length;

    /// <summary>Which ends of the input it is known to have. It can be wound only at its other ends.</summary>
    public StrandPlace Place => (_body.IsFirst ? StrandPlace.First : 0) | (_body.IsLast ? StrandPlace.Last : 0);

    internal StrandBody Body => _body;

    /// <summary>
    /// Winds two neighbours into the strand of both. It takes a time that does not depend on their lengths, and never reports
    /// a syntax error: <see cref="Finish"/> does. The result has the left one's options, unless that is empty and
    /// from anywhere: such a strand is the identity.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// They differ in their grammar or in their form of input, or cannot meet at these ends.
    /// </exception>
    public static Strand Wind(Strand left, Strand right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        StrandBody a = left._body;
        StrandBody b = right._body;
        if (!a.Grammar.IsSameAs(b.Grammar))
            throw new ArgumentException("The strands come from different grammars.", nameof(right));
        if (a.Length == 0 && left.Place == StrandPlace.Anywhere)
            return right;
        if (b.Length == 0 && right.Place == StrandPlace.Anywhere)
            return left;
        if (a.IsLast || b.IsFirst)
            throw new ArgumentException(a.IsLast ? "The left strand ends the input." : "The right strand starts the input.", nameof(right));
        if (a.Form != b.Form && a.Length > 0 && b.Length > 0)
            throw new ArgumentException("Strands of bytes, of chars and of tokens cannot be mixed.", nameof(right));
        a = a.Length == 0 ? a with { Form = b.Form } : a;
        StrandBody wound = Junction.Wind(a, b, Budget.Unlimited, left._options);
        return new Strand(wound, left._options);
    }

    /// <summary>
    /// Parses the bytes that follow this strand, into a strand to wind onto it. If this one starts the input, the parse is seeded
    /// from its nucleobases alone, so it guesses nothing and tries no false context.
    /// </summary>
    /// <exception cref="ArgumentException"><paramref name="place"/> says that the suffix is first.</exception>
    public Strand ParseSuffix(
        ReadOnlySpan<byte> chunk, StrandPlace place = StrandPlace.Anywhere, CancellationToken cancellationToken = default) =>
        ParseSuffix(InputForm.Bytes, new TextBlock(chunk.ToArray()), place, cancellationToken);

    /// <summary>As the overload for bytes, for a strand of chars.</summary>
    public Strand ParseSuffix(
        ReadOnlySpan<char> chunk, StrandPlace place = StrandPlace.Anywhere, CancellationToken cancellationToken = default) =>
        ParseSuffix(InputForm.Chars, new TextBlock(chunk.ToArray()), place, cancellationToken);

    /// <summary>Takes the strand as a whole input, and gives the result of parsing it. The strand stays usable.</summary>
    public ParseResult Finish(CancellationToken cancellationToken = default)
    {
        using Session session = _body.Form == InputForm.Tokens
            ? new TokenSession(_body.Grammar, _options, cancellationToken) { End = _body.Length }
            : new TextSession(_body.Grammar, _options, Keeping.LentText, _body.Form == InputForm.Chars, cancellationToken);
        session.ExplainWaiting = static () => MemoryAdvice.ForStrands;
        session.Budget.Charge(_body.Work.Bytes);
        if (session is TextSession text)
            WindOnto(new Driver(text));
        else
            WindOnto((TokenSession)session);
        session.Statistics.Items += _body.Work.Items;
        session.Statistics.Winds += _body.Work.Winds;
        session.Statistics.StraddlingNodes += _body.Work.StraddlingNodes;

        // A piece that was wound from others holds on to them.
        long textBytes = _body.Form == InputForm.Tokens ? 0 : _body.Length;
        session.Statistics.ForestBytes = _options.BuildForest ? _body.Work.Bytes - textBytes : 0;
        return session.Finish();
    }

    /// <summary>Writes it, for <c>Parser.LoadStrand</c> in any process and any later release. The stream is left open.</summary>
    /// <exception cref="NotSupportedException">It has a token from the caller whose value is no string.</exception>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        StrandFormat.Write(_body, _options, stream);
    }

    /// <summary>Writes it to a file, whole or not at all.</summary>
    /// <exception cref="NotSupportedException">It has a token from the caller whose value is no string.</exception>
    public void Save(string path) => DurableFile.Replace(path, Save);

    private Strand ParseSuffix(InputForm form, TextBlock chunk, StrandPlace place, CancellationToken cancellation) =>
        place.HasFlag(StrandPlace.First)
            ? throw new ArgumentException("A suffix cannot start the input.", nameof(place))
            : new StrandParser(_body.Grammar, place, _options, cancellation).Parse(form, chunk, prefix: _body);

    private void WindOnto(Driver driver)
    {
        driver.AddWholeText(_body.Chunks.Leaves().Select(chunk => chunk.Leaf.Text));
        foreach ((Piece piece, long offset) in Rope<Piece>.Join(_body.Pieces).Leaves())
            driver.TryWind(piece, offset);
    }

    private void WindOnto(TokenSession session)
    {
        Winder? winder = null;
        var pieces = new Queue<(Piece Piece, long Offset)>(Rope<Piece>.Join(_body.Pieces).Leaves());
        foreach ((Chunk chunk, long offset) in _body.Chunks.Leaves())
        {
            // A piece of tokens starts with the first token of a chunk.
            while (chunk.Tokens.Length > 0
                && pieces.TryPeek(out (Piece Piece, long Offset) next)
                && next.Piece.Start + next.Offset <= chunk.Tokens[0].Place + offset)
            {
                if (session.TryReach(pieces.Dequeue().Piece.Start + next.Offset))
                    Driver.TryWind(session, ref winder, next.Piece, next.Offset);
            }
            session.ReadAll(chunk.Tokens, offset);
            session.Statistics.Chunks++;
        }
    }
}
