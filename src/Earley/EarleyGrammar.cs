using System.Runtime.InteropServices;

namespace Strands;

/// <summary>The tokens that one piece of input is at once: usually one, more if they tie.</summary>
/// <param name="tokens">In rising order.</param>
/// <param name="lookahead">What to do with each item before them.</param>
/// <param name="starts">The rules that start with one of the tokens.</param>
internal sealed class TokenClass(TokenId[] tokens, Lookahead lookahead, RuleStart[] starts)
{
    public TokenId[] Tokens { get; } = tokens;

    public Lookahead Lookahead { get; } = lookahead;

    public RuleStart[] Starts { get; } = starts;

    /// <summary>Its column in the tables of the stack, as <see cref="TokenColumns"/> gives it.</summary>
    public int Column { get; set; } = TokenColumns.None;

    /// <summary>The memo of <see cref="EarleyGrammar.Touching"/>.</summary>
    public TokenClass? Touching { get; set; }
}

/// <summary>
/// All that the recognizers of one grammar share: the tables, and caches that fill as tokens are met and stop at a fixed size.
/// Any number of threads may use it.
/// </summary>
internal sealed class EarleyGrammar
{
    private const int MaxCachedClasses = 1 << 16;

    private readonly Dictionary<int[], TokenClass> _classes = new(SequenceComparer.Instance);
    private readonly Table<TokenId, TokenClass?> _singleClasses;
    private readonly Stack<Recognizer> _idle = new();
    private readonly LrAutomaton?[] _automata = new LrAutomaton?[2];

    public EarleyGrammar(GrammarModel model)
    {
        Tables = new RuleTables(model);
        Lookaheads = new LookaheadCache(Tables);
        Columns = new TokenColumns(Tables);
        _singleClasses = new(Tables.End.Index + 1);
    }

    public GrammarModel Model => Tables.Model;

    public RuleTables Tables { get; }

    public LookaheadCache Lookaheads { get; }

    public Lookahead AnyToken => Lookaheads.AnyToken;

    public TokenColumns Columns { get; }

    public StackRules StackRules => field ??= new(Tables);

    /// <summary>Past this size an automaton of the stack gives way to an empty one. Only tests change it.</summary>
    public long MaxAutomatonBytes { get; set; } = 64 << 20;

    public ShortestEnding Endings => field ??= new(Tables);

    public Delimiters Delimiters => field ??= new(Tables, Endings);

    /// <summary>The automaton to get onto the stack with. Stacks that are in use keep the one that they began with.</summary>
    public LrAutomaton Automaton(bool asksGuards)
    {
        ref LrAutomaton? known = ref _automata[asksGuards ? 1 : 0];
        return known is { IsFull: false } usable ? usable : known = new LrAutomaton(this, asksGuards);
    }

    public TokenClass ClassOf(TokenId token) => _singleClasses[token] ??= Describe([token]);

    public TokenClass ClassOf(ReadOnlySpan<TokenId> tokens)
    {
        if (tokens.Length == 1)
            return ClassOf(tokens[0]);
        ReadOnlySpan<int> key = MemoryMarshal.Cast<TokenId, int>(tokens);
        lock (_classes)
        {
            if (_classes.GetAlternateLookup<ReadOnlySpan<int>>().TryGetValue(key, out TokenClass? known))
                return known;
            TokenClass described = Describe(tokens.ToArray());
            if (_classes.Count < MaxCachedClasses)
                _classes.Add(key.ToArray(), described);
            return described;
        }
    }

    /// <summary>The class of some tokens with no skipped text before them, which has their twins too.</summary>
    public TokenClass Touching(TokenClass tokens) => !Model.HasNoSkip
        ? tokens
        : tokens.Touching ??= ClassOf([.. tokens.Tokens, .. tokens.Tokens.Select(Tables.TwinOf).OfType<TokenId>()]);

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

    private TokenClass Describe(TokenId[] tokens)
    {
        RuleStart[] starts = tokens is [TokenId only]
            ? Tables.Starts[only.AsSymbol]
            : [.. tokens.SelectMany(token => Tables.Starts[token.AsSymbol])];
        var described = new TokenClass(tokens, Lookaheads.For(tokens), starts);
        described.Column = Columns.Add(described);
        return described;
    }
}
