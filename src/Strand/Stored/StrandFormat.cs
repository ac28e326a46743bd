namespace Strands;

/// <summary>
/// Stores a strand as its chunks. Their text is the truth, and their pieces are a cache: where that is missing, unsound or another
/// engine's, the chunk is parsed again. Loading winds the chunks together anew, so nothing that winding made is stored.
/// </summary>
internal static class StrandFormat
{
    // The positions in the rows of a longer chunk have several zeros.
    private const int MaxCachedBytes = 1 << 30;

    // For the objects of a chunk and of its winding.
    private const int BytesPerChunk = 1024;

    public static void Write(StrandBody body, ParseOptions options, Stream stream)
    {
        List<(Chunk Chunk, long Offset)> chunks =
            [.. body.Chunks.Leaves().Where(leaf => leaf.Leaf.Text.Length + leaf.Leaf.Tokens.Length > 0)];
        if (chunks.SelectMany(leaf => leaf.Chunk.Tokens).Any(token => token.Value is not (null or string)))
            throw new NotSupportedException("A strand of tokens can be stored only if their values are strings.");
        var writer = new StoredWriter(stream);
        writer.Write(Section.Strand, _ =>
        {
            writer.Text(body.Grammar.Model.Fingerprint);
            writer.Numbers((int)body.Form, body.IsFirst ? 1 : 0, body.IsLast ? 1 : 0, StoredEngine.NumberOf(body.Codec), body.Length);
        });
        if (body.Form == InputForm.Tokens)
            writer.Write(Section.Tokens, _ => WriteTokens(writer, body.Grammar.Model, chunks));
        foreach ((Chunk chunk, _) in body.Form == InputForm.Tokens ? [] : chunks)
        {
            writer.Write(Section.Text, _ => writer.Bytes(chunk.Text.Span));
            if (chunk.Text.Length > MaxCachedBytes || options.Hooks is not null
                || PieceWriter.TryPrepare(chunk.Pieces, options) is not { } pieces)
                continue;
            writer.Write(Section.Cache, _ =>
            {
                writer.Text(StoredEngine.KeyOf(body.Grammar));
                writer.Flag(options.Scanning.KeepsTrivia);
                writer.List(pieces, piece => piece.Write(writer));
            });
        }
        writer.Finish();
    }

    /// <summary>Also gives the number of chunks that had to be parsed again.</summary>
    public static (Strand Strand, int ParsedAgain) Read(
        Stream stream, StrandGrammar grammar, ParseOptions options, CancellationToken cancellation)
    {
        Budget budget = options.NewBudget(cancellation);
        budget.Explain = static () => MemoryAdvice.ForStrands;
        var reader = new StoredReader(stream, budget);
        if (reader.Section == Section.Checkpoint)
            throw new InvalidDataException("the file is a checkpoint, and no stored strand.");
        (string? fingerprint, InputForm form, bool isFirst, bool isLast, long encoding, long length) = reader.Read(Section.Strand, () =>
            (reader.Text(), (InputForm)reader.Index(3), reader.Flag(), reader.Flag(), reader.Number(), reader.Number(
                0, ParseOptions.MaxBase)));
        string key = StoredEngine.KeyFor(fingerprint, grammar, options, "strand");
        options = StoredEngine.CodecOf(encoding, options.Codec) is { } codec ? options with { Encoding = codec.Encoding } : options;

        StrandParser ParserAt(long start, long end) => new(
            grammar, (isFirst && start == 0 ? StrandPlace.First : 0) | (isLast && end == length ? StrandPlace.Last : 0), options,
                budget.ForkHolding());
        Strand? whole = form == InputForm.Tokens
            ? ParserAt(0, length).Parse(reader.Read(Section.Tokens, () => ReadTokens(reader, grammar.Model, length)), length)
            : length == 0 ? ParserAt(0, 0).Parse(form, default)
            : null;
        int parsedAgain = 0;
        for (long start = whole is null ? 0 : length; start < length; start = whole.Body.Length)
        {
            long held = budget.Memory;
            TextBlock text = reader.Read(Section.Text, () => form == InputForm.Chars
                ? new TextBlock(reader.Array<char>(reader.Left / sizeof(char)))
                : new(reader.Array<byte>(reader.Left)));
            StoredFormat.Require(text.Length > 0 && text.Length <= length - start);
            List<Piece>? pieces = reader.TryReadCache(key, () =>
                new ScanOptions(null, reader.Flag()) == options.Scanning && text.Length <= MaxCachedBytes
                    ? reader.List<Piece>(_ => new PieceReader(reader, grammar, options).Read(text, form))
                    : null);
            budget.Charge(held - budget.Memory);
            StrandParser parser = ParserAt(start, start + text.Length);
            Strand next = pieces is null ? parser.Parse(form, text) : parser.Assemble(form, text, pieces, work: 0);
            parsedAgain += pieces is null ? 1 : 0;
            long before = whole?.Body.Work.Bytes ?? 0;
            whole = whole is null ? next : Strand.Wind(whole, next);
            budget.Charge(whole.Body.Work.Bytes - before + BytesPerChunk);
        }
        reader.Finish();
        return (whole!, parsedAgain);
    }

    private static void WriteTokens(StoredWriter writer, GrammarModel model, List<(Chunk Chunk, long Offset)> chunks) =>
        writer.List(
            [.. chunks.SelectMany(leaf => leaf.Chunk.Tokens, (leaf, token) => token with { Place = token.Place + leaf.Offset })], token =>
        {
            writer.Numbers(token.Place, token.Length);
            writer.Text(model[token.Kind].Name ?? model[token.Kind].Display);
            writer.Text((string?)token.Value);
        });

    private static PlacedToken[] ReadTokens(StoredReader reader, GrammarModel model, long length) =>
    [
        .. reader.List<PlacedToken>(before =>
        {
            long place = reader.Number(before is [.., var last] ? last.Place : 0, length - 1);
            int places = (int)reader.Number(1, int.MaxValue - 1);
            string name = reader.Text() ?? "";
            TokenId kind = model.FindToken(name)
                ?? throw new InvalidDataException($"the strand has the token {DisplayText.Quote(name)}, which the grammar lacks.");
            return new PlacedToken(place, kind, places, reader.Text());
        }),
    ];
}
