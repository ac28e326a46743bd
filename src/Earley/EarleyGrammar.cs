namespace Strands;

/// <summary>The tokens that one piece of input is at once: usually one, more if they tie.</summary>
/// <param name="Tokens">In rising order.</param>
/// <param name="Lookahead">What to do with each item before them.</param>
/// <param name="Starts">The rules that start with one of the tokens.</param>
internal sealed record TokenClass(int[] Tokens, Lookahead Lookahead, RuleStart[] Starts)
{
    /// <summary>It is no token at all, but skipped text.</summary>
    public bool IsSkipped { get; init; }
}

/// <summary>
/// All that parses of one grammar share: the tables, the lexer, and caches that fill as tokens are met and stop at a fixed size.
/// Any number of threads may use it.
/// </summary>
internal sealed class EarleyGrammar
{
    // Tokens met after the tables have this size are parsed without lookahead: more slowly, with the same result.
    private const long MaxLookaheadBytes = 64 << 20;
    private const int MaxCachedClasses = 1 << 16;

    private readonly Dictionary<int[], TokenClass> _classes = new(SequenceComparer.Instance);
    private readonly TokenClass?[] _singleClasses;
    private readonly Stack<Recognizer> _idle = new();
    private long _lookaheadBytes;

    public EarleyGrammar(GrammarModel model)
    {
        Tables = new RuleTables(model);
        Lexicon = new Lexicon(model, token => Tables.Waiting[token].Length > 0);
        AnyToken = Lookahead.ForAnyToken(Tables);
        _singleClasses = new TokenClass[Tables.Symbols.Top];
        BestClasses = new TokenClass[Lexicon.Dfa.AcceptSets.Length];
    }

    public GrammarModel Model => Tables.Symbols.Model;

    public RuleTables Tables { get; }

    public Lexicon Lexicon { get; }

    public Lookahead AnyToken { get; }

    /// <summary>For each accept set that has been met, its best tier of tokens.</summary>
    public TokenClass?[] BestClasses { get; }

    public TokenClass ClassOf(int token) => _singleClasses[token] ??= Describe([token]);

    public TokenClass ClassOf(ReadOnlySpan<int> tokens)
    {
        if (tokens.Length == 1)
            return ClassOf(tokens[0]);
        lock (_classes)
        {
            if (_classes.GetAlternateLookup<ReadOnlySpan<int>>().TryGetValue(tokens, out TokenClass? known))
                return known;
            TokenClass described = Describe(tokens.ToArray());
            if (_classes.Count < MaxCachedClasses)
                _classes.Add(described.Tokens, described);
            return described;
        }
    }

    /// <summary>A recognizer to start, and later to <see cref="Return"/>. One that was used before has its predictions cached.</summary>
    public Recognizer Rent()
    {
        lock (_idle)
            return _idle.TryPop(out Recognizer? idle) ? idle : new Recognizer(this);
    }

    public void Return(Recognizer recognizer)
    {
        if (!recognizer.Stop())
            return;
        lock (_idle)
        {
            if (_idle.Count < 2 * Environment.ProcessorCount)
                _idle.Push(recognizer);
        }
    }

    private TokenClass Describe(int[] tokens)
    {
        long bytes = Tables.Dotted.Length + ((long)Tables.Symbols.Count * (IntPtr.Size + 1));
        bool fits = Interlocked.Add(ref _lookaheadBytes, bytes) <= MaxLookaheadBytes;
        RuleStart[] starts = tokens is [int only] ? Tables.Starts[only] : [.. tokens.SelectMany(token => Tables.Starts[token])];
        return new TokenClass(tokens, fits ? Lookahead.For(Tables, tokens) : AnyToken, starts);
    }
}
