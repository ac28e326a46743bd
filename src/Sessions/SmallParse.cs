using System.Numerics;

namespace Strands;

/// <summary>
/// The light path for a short text in memory. It has no session, driver or workers: a scanner and a recognizer that are kept from one parse
/// to the next read the text on the stack, and the rows of its tree are copied out. If the stack cannot read it all, as for any error, the
/// text is parsed in the usual way. So it is when the forest is asked for more than its first tree.
/// </summary>
internal sealed class SmallParse
{
    /// <summary>The most bytes of input.</summary>
    public const int MaxBytes = 1 << 13;

    // Nothing is counted against the limit on memory, so that must be more than any such input can need.
    private const long EnoughMemory = 16 << 20;

    private readonly CompiledGrammar _grammar;
    private readonly Tuning _tuning = ParseOptions.Default.Tuning with { KeepsOnlyFirstTree = true };
    private readonly Bocage _nodes = new(Budget.Unlimited);
    private readonly SourceText _text = new(TextCodec.Chars);
    private readonly Recognizer _recognizer;
    private readonly Scanner _scanner;
    private readonly Func<SourceText, Forest> _parseWhole;

    // It counts parses, where the stack counts tokens. A grammar that always needs Earley's algorithm is seldom tried here.
    private Backoff _tries;
    private long _parses;

    private SmallParse(CompiledGrammar grammar)
    {
        _grammar = grammar;
        _recognizer = new Recognizer(grammar.Earley);
        _recognizer.Start(_nodes, Budget.Unlimited, _tuning, 0);
        _recognizer.MayGoOn = () => _nodes.Count == 0;
        _scanner = new Scanner(_recognizer, grammar.Lexicon, _text, default);
        _parseWhole = TextSession.WholeParser(grammar, ParseOptions.Default, Budget.Unlimited, isPrefix: false);
    }

    private static bool Suits(ParseOptions options) => ReferenceEquals(options, ParseOptions.Default) || (options is
    {
        Hooks: null, KeepTrivia: false, Progress: null, ChunkSize: null, UsesCheckpoints: false, MaxMemory: null or >= EnoughMemory,
        KeepsLosers: false, AvoidsLightPath: false,
    } && options.Tuning with { KeepsSubtrees = true } == ParseOptions.Default.Tuning);

    private ParseResult? TryParse(TextBlock input, bool isChars, ParseOptions options, CancellationToken cancellation)
    {
        if (!_tries.IsDue(++_parses))
            return null;
        int mark = 0;
        TextCodec codec = isChars ? TextCodec.Chars : _grammar.DetectCodec(input.Span, isWhole: true, options.Codec, out mark)!;
        _text.Replace(codec, input, mark);
        _nodes.Clear();
        _recognizer.Start(_nodes, Budget.Unlimited, _tuning, 0);
        _scanner.Begin(mark);
        TreeRow root = default;
        bool isAtEnd = _scanner.Run(long.MaxValue, isFinal: true) == ScanStatus.Starved && _scanner.TryReadEnd();
        (long tokens, bool isRead) = (_recognizer.Tokens, isAtEnd && _recognizer.TryEndOnStack(out root));
        _text.Replace(codec, default, 0);

        // An input that is wrong says nothing about the grammar.
        if (isAtEnd || _scanner.Position > MaxBytes / 16)
            _tries.Note(isRead ? long.MaxValue : 0, _parses);
        if (!isRead)
            return null;

        var statistics = new ParseStatistics { Bytes = input.Length, Tokens = tokens, Items = _recognizer.Work, Chunks = 1 };
        if (!options.BuildForest)
            return new ParseResult(forest: null, statistics);
        SourceText text = options.NewText(codec);
        text.Replace(codec, input, mark);
        _nodes.Subtrees.Append() = root;
        BlockList<TreeRow> rows = _nodes.Subtrees.Compact();
        statistics.ForestBytes = rows.Bytes;
        bool isPlain = ReferenceEquals(options, ParseOptions.Default) && !cancellation.CanBeCanceled;
        Budget budget = isPlain ? Budget.Unlimited : options.NewBudget(cancellation).Fork();
        var tree = new Node(new Tree(_grammar.Tables.Vocabulary, text, budget).AddPart(rows, zero: 0), rows.Count - 1);
        Func<SourceText, Forest> parseWhole = isPlain ? _parseWhole : TextSession.WholeParser(_grammar, options, budget, isPrefix: false);
        return new ParseResult(new Forest(tree, budget) { ParseWhole = parseWhole, HasOneTree = !_nodes.LacksTrees }, statistics);
    }

    /// <summary>Keeps them between parses. Each thread mostly has a slot of its own.</summary>
    internal sealed class Pool(CompiledGrammar grammar)
    {
        // A slot has a cache line to itself.
        private const int SlotSpacing = 8;

        private readonly SmallParse?[] _idle =
            new SmallParse?[SlotSpacing * BitOperations.RoundUpToPowerOf2(4u * (uint)Environment.ProcessorCount)];

        /// <summary>Gives null if the text is to be parsed in the usual way.</summary>
        public ParseResult? TryParse(TextBlock input, bool isChars, ParseOptions options, CancellationToken cancellation)
        {
            if (input.Length is 0 or > MaxBytes || !Suits(options) || cancellation.IsCancellationRequested)
                return null;
            ref SmallParse? slot = ref _idle[(SlotSpacing * Environment.CurrentManagedThreadId) & (_idle.Length - 1)];
            SmallParse parse = Interlocked.Exchange(ref slot, null) ?? new SmallParse(grammar);
            ParseResult? result = parse.TryParse(input, isChars, options, cancellation);
            slot = parse._nodes.Count == 0 || parse._recognizer.IsSmall ? parse : null;
            return result;
        }
    }
}
