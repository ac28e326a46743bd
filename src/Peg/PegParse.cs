namespace Strands.Peg;

/// <summary>One parse: it takes in the input, runs an engine, and makes a tree or an error of the outcome.</summary>
internal sealed class PegParse
{
    // Each block is copied and dropped, so it is kept off the heap for large objects.
    private const int BlockBytes = 1 << 16;

    private readonly PegParser _parser;
    private readonly bool _isPrefix;
    private readonly ParseOptions _options;
    private readonly CancellationToken _cancellation;
    private readonly Budget _budget;
    private int _slots;

    public PegParse(PegParser parser, bool isPrefix, ParseOptions? options, CancellationToken cancellation)
    {
        _parser = parser;
        _isPrefix = isPrefix;
        _options = ParseOptions.WithoutRecovery(options, "A PEG");
        _cancellation = cancellation;
        _budget = _options.NewBudget(cancellation);
        _budget.Check();
        _slots = parser.FirstSlots ?? RecentMatches.UsualSlots;
    }

    private PegGrammar Grammar => _parser.Grammar;

    public ParseResult Run(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        SourceText source = _options.NewText(TextCodec.Chars);
        source.Append(new TextBlock(text.AsMemory()));
        return Run(source);
    }

    public ParseResult Run(ReadOnlyMemory<byte> bytes)
    {
        TextCodec codec = TextCodec.Detect(bytes.Span, isWhole: true, _options.Codec, out int markLength)!;
        SourceText text = _options.NewText(codec);
        text.FirstCharacter = markLength;
        text.Append(new TextBlock(bytes));
        return Run(text);
    }

    public ParseResult Run(Stream stream)
    {
        using var reader = new BlockReader(Input.Of(stream).Open(), BlockBytes, new Waiter(IsAsync: false, _cancellation), _budget);
        byte[] buffer = [];
        int length = 0;
        if (stream.CanSeek)
            Enlarge(ref buffer, stream.Length - stream.Position);
        while (reader.Read() is { Length: > 0 } block)
        {
            if (block.Length > buffer.Length - length)
                Enlarge(ref buffer, (long)length + block.Length);
            block.Span.CopyTo(buffer.AsSpan(length));
            length += block.Length;
        }
        reader.ThrowIfFailed();
        return Run(buffer.AsMemory(0, length));
    }

    private void Enlarge(ref byte[] buffer, long needed)
    {
        if (needed > Array.MaxLength)
            throw new LimitException(LimitKind.Memory, Array.MaxLength, "a PEG holds its whole input, which must be shorter than 2 GB.");
        int length = (int)Math.Clamp(2L * buffer.Length, needed, Array.MaxLength);
        _budget.Charge(length - buffer.Length);
        Array.Resize(ref buffer, length);
    }

    private ParseResult Run(SourceText text)
    {
        var statistics = new ParseStatistics { Bytes = text.End, Chunks = 1 };
        using var log = new MatchLog(_options.BuildForest, _budget);
        Packrat? packrat = _parser.Engine == PegEngine.Packrat ? new Packrat(Grammar, text, log, _budget) : null;
        int end = packrat?.Run() ?? RunMachine(text, log);
        statistics.Items = packrat?.Steps ?? 0;

        // Invalid bytes match nothing, so they must not pass for the place where a prefix ends.
        if (end != text.End && (!_isPrefix || end == Seed.Failed || text.Decode(end, out _) <= 0))
        {
            log.Dispose();
            return new ParseResult((packrat ?? Retrace(text)).Failure.Describe(text, end), statistics);
        }
        if (!log.IsKept)
            return new ParseResult(forest: null, statistics);
        Node root = log.ToTree(Grammar, text);
        statistics.ForestBytes = root.Part.List.Bytes;
        _budget.StopClock();
        return new ParseResult(new Forest(root, _budget), statistics);
    }

    private int RunMachine(SourceText text, MatchLog log)
    {
        if (_parser.FirstSlots is null
            && new Machine(Grammar.Program(log.IsKept), text, log, matches: null, _budget).Run() is int first and not Machine.GaveUp)
        {
            return first;
        }
        log.Count = 0;
        log.Last = MatchLog.None;
        using var matches = new RecentMatches(Grammar.Rules.Length, _slots, _budget);
        int end = new Machine(Grammar.Program(log.IsKept, remembers: true), text, log, matches, _budget).Run();
        _slots = matches.Slots;
        return end;
    }

    /// <summary>The machine skips what cannot match and keeps no record of it, so only a second run can say what was expected.</summary>
    private Packrat Retrace(SourceText text)
    {
        using var noLog = new MatchLog(isKept: false, _budget);
        using var matches = new RecentMatches(Grammar.Rules.Length, _slots, _budget);
        var packrat = new Packrat(Grammar, text, noLog, _budget) { Recent = matches };
        packrat.Run();
        return packrat;
    }
}
