namespace Strands;

/// <summary>Parses one chunk into a <see cref="Strand"/>, with as much of its context as its place or its prefix gives.</summary>
internal sealed class StrandParser
{
    private readonly StrandGrammar _grammar;
    private readonly ParseOptions _options;
    private readonly Budget _budget;
    private readonly bool _isFirst;
    private readonly bool _isLast;

    public StrandParser(StrandGrammar grammar, StrandPlace place, ParseOptions? options, CancellationToken cancellation)
        : this(grammar, place, options ?? ParseOptions.Default, (options ?? ParseOptions.Default).NewBudget(cancellation)) =>
        cancellation.ThrowIfCancellationRequested();

    public StrandParser(StrandGrammar grammar, StrandPlace place, ParseOptions options, Budget budget)
    {
        _grammar = grammar;
        _options = options;
        _isFirst = place.HasFlag(StrandPlace.First);
        _isLast = place.HasFlag(StrandPlace.Last);
        _budget = budget;
        _budget.Explain = static () => MemoryAdvice.ForStrands;
    }

    public Strand Parse(InputForm form, TextBlock chunk, StrandBody? prefix = null)
    {
        TextCodec? codec = form == InputForm.Chars ? TextCodec.Chars : _options.Codec ?? TextCodec.Utf8;
        SuffixGrammar? seeds = _isFirst ? _grammar.Initial : null;
        LexerSnapshot? state = null;
        long start = 0;
        if (_isFirst && form == InputForm.Bytes)
        {
            codec = _grammar.DetectCodec(chunk.Span, _isLast, _options.Codec, out int markLength);
            start = markLength;
        }
        else if (prefix?.Form == form && _options.Scanning.AllowsBlind)
        {
            using var junction = new Junction(prefix, _budget, _options);
            if (junction.TryEnter(chunk) is { } entry)
            {
                seeds = entry.Seeds;
                codec = entry.Codec;
                state = entry.State;
                start = junction.Position - prefix.Length;
            }
        }

        // A suffix is of use only with its prefix.
        _budget.Charge((prefix?.Work.Bytes ?? 0) + chunk.Length);
        using var parse = new PieceParse(_grammar, _budget, _options.StrandTuning, chunk.Length);
        List<Piece> pieces = [];
        if (codec is not null && _options.Scanning.AllowsBlind)
        {
            // The end of a prefix is there to look behind at.
            TextBlock before = seeds is null ? default : prefix?.Tail ?? default;
            var text = new SourceText(codec, start: -before.Length) { IsFragment = !_isFirst };
            text.FirstCharacter = _isFirst ? start : text.Start;
            text.Append(before);
            text.Append(chunk);
            var parser = new ChunkParser(parse, text, _options.Scanning, _isLast);
            pieces = seeds is null
                ? parser.ParseBlind(0, form == InputForm.Chars ? sizeof(char) : 1)
                : parser.ParseFrom(seeds, start, state);
        }
        return Assemble(form, chunk, pieces, parse.Work);
    }

    public Strand Assemble(InputForm form, TextBlock chunk, List<Piece> pieces, long work) =>
        Assemble(StrandBody.OfText(_grammar, form, chunk, [.. pieces]), pieces, work);

    public Strand Parse(PlacedToken[] tokens, long length)
    {
        using var parse = new PieceParse(_grammar, _budget, _options.StrandTuning, length: int.MaxValue);
        List<Piece> pieces = [];
        if (tokens.Length > 0)
        {
            long start = _isFirst ? 0 : tokens[0].Place;
            parse.Start(_isFirst ? _grammar.Initial : _grammar.Whole, start);
            var reader = new TokenReader(parse.Recognizer);

            // A piece ends at one place, so it cannot hold tokens that end at several.
            if (reader.ReadAll(tokens, 0) < 0 && !reader.HasTokensAhead && !parse.IsSpent)
                pieces.Add(parse.Cut(null, start, parse.Recognizer.Position, lexing: null));
        }
        return Assemble(new StrandBody(_grammar, InputForm.Tokens, length, Rope<Chunk>.Of(new Chunk(default, tokens))), pieces, parse.Work);
    }

    private Strand Assemble(StrandBody body, List<Piece> pieces, long items)
    {
        long text = body.Form == InputForm.Tokens ? 0 : body.Length;
        var work = new StrandWork(items, 0, 0, text + pieces.Sum(piece => piece.Nodes.Bytes));
        body = body with { IsFirst = _isFirst, IsLast = _isLast, Codec = _options.Codec, Work = work };
        return new Strand(body.WithPieces(pieces.ConvertAll(Rope<Piece>.Of)), _options);
    }
}
