namespace Strands;

/// <summary>
/// A rented recognizer that makes pieces: blind, or seeded from a prefix. It has an allowance of work, since a false context can be far
/// more costly than the true one. Past the allowance it refuses every token, and the text is left to the known context.
/// </summary>
internal sealed class PieceParse : IDisposable
{
    private const int FreeWork = 20_000;
    private const int FreeWorkPerByte = 2;

    // Putting a seed at the edge and dropping it costs about this much less than making an item.
    private const int SeedsPerItem = 8;

    private readonly StrandGrammar _grammar;
    private readonly Budget _budget;
    private readonly Tuning _tuning;
    private readonly long _allowance;
    private SuffixGrammar _seeds;
    private Bocage _nodes;
    private long _earlierWork;
    private long _earlierTokens;

    /// <param name="grammar">What to parse with.</param>
    /// <param name="budget">The limits.</param>
    /// <param name="tuning">For the recognizer.</param>
    /// <param name="length">The length of the chunk.</param>
    public PieceParse(StrandGrammar grammar, Budget budget, Tuning tuning, long length)
    {
        _grammar = grammar;
        _budget = budget;
        _tuning = tuning;
        _seeds = grammar.Initial;
        _nodes = new Bocage(budget);

        _allowance = AllowanceFor(grammar, length);
        Recognizer = grammar.Earley.Rent();
        _seeds.Seed(Recognizer, _nodes, budget, tuning, 0);
        Recognizer.MayGoOn = IsWithinAllowance;
    }

    public Recognizer Recognizer { get; }

    /// <summary>The work that each token earns. It is asked for as the parse goes on, so it may change.</summary>
    public Func<double> WorkPerToken { get; set; } = () => Recognizer.DefaultWorkPerToken;

    /// <summary>A piece with more events than this gets a summary of them, which is of use only to a parse with no forest.</summary>
    public int MaxEvents { get; init; } = int.MaxValue;

    public bool IsSpent { get; private set; }

    /// <summary>The work of all its attempts.</summary>
    public long Work => _earlierWork + Recognizer.Work;

    public StrandGrammar Grammar => _grammar;

    /// <summary>Whether a chunk is long enough to pay for a first set that may hold the whole grammar.</summary>
    public static bool CanAfford(StrandGrammar grammar, long length) => grammar.Tables.Dotted.Length <= AllowanceFor(grammar, length);

    /// <summary>Forgets the attempt so far, and begins another.</summary>
    public void Start(SuffixGrammar seeds, long position)
    {
        _earlierWork = Work + (seeds.AtSplit.Length / SeedsPerItem);
        _earlierTokens = _earlierTokens + Recognizer.Tokens;
        _seeds = seeds;
        _nodes.Clear();
        seeds.Seed(Recognizer, _nodes, _budget, _tuning, position);
        IsSpent = !IsWithinAllowance();
    }

    /// <summary>Ends the attempt, which must have read or wound a token, and keeps it.</summary>
    public Piece Cut(TextCodec? codec, long start, long end, PieceLexing? lexing, long woundTokens = 0)
    {
        Piece piece = PieceCutter.Cut(Recognizer, _seeds, codec, lexing, start, end, Recognizer.Tokens + woundTokens, MaxEvents);
        _nodes.Trim();
        _nodes = new Bocage(_budget);
        return piece;
    }

    public void Dispose()
    {
        _nodes.Release();
        _grammar.Earley.Return(Recognizer);
    }

    /// <summary>The first sets hold much of the grammar whatever the input, which only a chunk of some length can pay for.</summary>
    private static long AllowanceFor(StrandGrammar grammar, long length) =>
        FreeWork + Math.Min(16L * grammar.Tables.Dotted.Length, FreeWorkPerByte * length);

    private bool IsWithinAllowance()
    {
        IsSpent |= Work > _allowance + (WorkPerToken() * (_earlierTokens + Recognizer.Tokens));
        return !IsSpent;
    }
}
