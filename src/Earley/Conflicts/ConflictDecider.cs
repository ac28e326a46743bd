using System.Numerics;

namespace Strands;

/// <summary>
/// Finds the way on from a conflict of the stack, by looking at the tokens that follow. The <see cref="DecisionCache"/> mostly knows it.
/// Otherwise a <see cref="RivalSearch"/> works it out.
/// </summary>
internal sealed class ConflictDecider
{
    private const int MaxRememberedTokens = 16;
    private const int TokensToOutlast = 8;
    private const int TokensWithDominance = 3;
    private const int CostOfProof = 4;
    private const int StepsOfEarley = 16;
    private const int MaxTokens = 1 << 12;

    // Rivals that part within the Earley parse can seldom be ordered, so a long search among them would be in vain.
    private const int MaxTokensForOneStack = 64;

    // Conflicts within each other would be searched again and again. So each token earns some steps, and a search ends when those are
    // spent.
    private const int StepsForToken = 128;
    private const int MaxSavedSteps = 1 << 20;
    private const int StepsForRestingToken = 16;

    // A token that takes this many steps has gone down a long right recursion, which Leo items would skip.
    private const int DeepSteps = 1024;
    private const int DeepCost = 32;

    private readonly EarleyGrammar _grammar;
    private readonly EarleyParse _parse;
    private readonly LrStack _stack;
    private readonly GuardWindow _guards;
    private readonly DecisionCache _cache;
    private readonly RivalGraph _graph;
    private readonly RivalSearch _search;
    private readonly RivalDominance _dominance;

    // A conflict whose searches keep failing rests. Each does so apart, but for collisions.
    private readonly Backoff[] _searches = new Backoff[64];

    // So does the attempt to prove a winner, for each conflict and number of tokens. It counts attempts.
    private readonly (Backoff Pause, long Tries)[] _proofs = new (Backoff, long)[512];
    private long _savedSteps = MaxSavedSteps;
    private long _earlierTokens;
    private long _tokens;
    private int _column;
    private bool _usesCache;
    private bool _isSearching;

    public ConflictDecider(EarleyGrammar grammar, EarleyParse parse, LrStack stack, ListTakeover lists, GuardWindow guards)
    {
        (_grammar, _parse, _stack, _guards) = (grammar, parse, stack, guards);
        _cache = new DecisionCache(stack);
        _graph = new RivalGraph(grammar.Tables, parse, stack, lists, _cache);
        var order = new RivalOrder(grammar.Tables, _graph);
        _search = new RivalSearch(grammar, stack, lists, _graph, order);
        _dominance = new RivalDominance(grammar.Tables, stack, _graph, order);
    }

    /// <summary>After <see cref="Verdict.Decided"/>, the reductions to make before the conflict's token is shifted.</summary>
    public Reduction[] Way { get; private set; } = [];

    /// <summary>A rule that may end at the conflict.</summary>
    private DottedId ConflictRule => _stack.Automaton.ChoicesOf(_stack.State, _column).Reductions[0].Rule;

    /// <summary>Rests and saved steps go on from parse to parse, so that many small inputs waste no more than one large one.</summary>
    public void NoteNewParse(long tokensOfLast) => _earlierTokens += tokensOfLast;

    /// <inheritdoc cref="DecisionCache.NoteNewStack"/>
    public void NoteNewStack(bool isAtStart) => _cache.NoteNewStack(isAtStart);

    /// <summary>Turns to the conflict at which the stack stands, after so many tokens of the parse.</summary>
    public void Begin(long tokens, bool forgets)
    {
        tokens += _earlierTokens;
        _savedSteps = Math.Min(MaxSavedSteps, _savedSteps + (StepsForToken * Math.Max(0, tokens - _tokens)));
        _tokens = tokens;
        _cache.Begin(forgets);
        _usesCache = true;
        _isSearching = false;
    }

    /// <summary>Looks at further tokens, until it has a verdict or they run out.</summary>
    /// <param name="tokens">Some tokens.</param>
    /// <param name="first">The index of the conflict's.</param>
    /// <param name="seen">The index of the first that it has not been given. It moves past each one that is not refused.</param>
    public Verdict Look(ReadOnlySpan<TreeRow> tokens, int first, ref int seen)
    {
        _column = tokens[first].Column;
        for (; seen < tokens.Length; seen++)
        {
            Decision? decision = _usesCache ? _cache.Read(tokens[seen].Column) : Decision.Search;
            if (decision is null || ReferenceEquals(decision, Decision.Search))
                decision = Search(tokens, first, seen);
            if (decision.Verdict == Verdict.Open)
                continue;
            if (_parse.Costs is { } costs && decision.Verdict != Verdict.Refused)
                Report(costs, decision, tokens[first], seen + 1 - first);
            Way = decision.Way;
            _stack.HasDroppedTrees |= decision.DropsTrees;
            return decision.Verdict;
        }
        return Verdict.Open;
    }

    /// <summary>Brings the search up to a token, and reads that.</summary>
    private Decision Search(ReadOnlySpan<TreeRow> tokens, int first, int last)
    {
        bool isRemembered = _cache.IsRecording;
        ref Backoff searches = ref _searches[(_stack.State + _column) & (_searches.Length - 1)];
        if (_savedSteps < 0 || (!_isSearching && !searches.IsDue(_tokens)))
            return new Decision(Verdict.Undecidable, [], DropsTrees: false);
        if (!_isSearching)
            _search.Begin();
        _isSearching = true;
        int steps = _graph.Steps;
        Verdict verdict = Verdict.Open;
        for (int index = first + _search.Position; index <= last && verdict == Verdict.Open; index++)
            verdict = _search.Read(tokens[index].Column, _guards.At(tokens, index));
        if (_search.HasAskedGuards)
            _cache.Record(Decision.Search);
        Decision decision = verdict == Verdict.Open ? DecideOpen(tokens[last].Column, isRemembered) : Describe(verdict, _search.LiveWays);

        bool isTooLong = decision.Verdict == Verdict.Open && _search.Position >= MaxRememberedTokens;
        if (!decision.DropsTrees || _search.Ambiguity.IsNone)
            _savedSteps -= (_graph.Steps - steps) * (_graph.Steps - steps > DeepSteps && !_cache.IsRecording ? DeepCost : 1);
        _usesCache = _cache.IsRecording && !isTooLong && verdict != Verdict.Refused;
        _cache.Record(isTooLong ? Decision.Search : decision);
        if (decision.Verdict == Verdict.Open
            && (_savedSteps < 0 || _search.Position >= (_cache.IsForOneStack ? MaxTokensForOneStack : MaxTokens)))
            decision = Describe(Verdict.Undecidable, 0);
        if (decision.Verdict is Verdict.Decided or Verdict.Undecidable)
            searches.Note(decision.Verdict == Verdict.Decided ? long.MaxValue : 0, _tokens, cost: _graph.Steps / StepsForRestingToken);
        return decision;
    }

    private Decision DecideOpen(int column, bool isRemembered)
    {
        int tokens = _search.Position;
        bool isDue = isRemembered
            ? tokens <= TokensWithDominance || tokens == TokensToOutlast
            : tokens >= 64 && BitOperations.IsPow2(tokens);
        if (isDue && _stack.KeepsOnlyFirstTree && _guards.Keeper is null && _grammar.Columns[column].Tokens is [TokenId token]
            && FindWinner(token) is not 0 and ulong winner)
        {
            return new Decision(Verdict.Decided, Fused(_search.WayOf(winner)), DropsTrees: true) { Ambiguity = ConflictRule };
        }

        // Where every tree is wanted, a search only saves Earley's algorithm a few tokens. It is not worth more than that would cost.
        bool isDear = _cache.IsForOneStack
            ? tokens >= TokensWithDominance
            : tokens >= TokensToOutlast && _graph.Steps > StepsOfEarley * tokens;
        return isDear && !_stack.KeepsOnlyFirstTree ? Describe(Verdict.Undecidable, 0) : Decision.Open;
    }

    private ulong FindWinner(TokenId token)
    {
        int conflict = _stack.Automaton[_stack.State].Core + _column;
        ref (Backoff Pause, long Tries) proofs = ref _proofs[((conflict * 31) + _search.Position) & (_proofs.Length - 1)];
        if (!proofs.Pause.IsDue(++proofs.Tries))
            return 0;
        ulong winner = _dominance.FindWinner(_search, token.AsSymbol);
        proofs.Pause.Note(winner == 0 ? 0 : long.MaxValue, proofs.Tries, cost: CostOfProof);
        return winner;
    }

    private Decision Describe(Verdict verdict, ulong way) => verdict switch
    {
        Verdict.Refused => Decision.Refused,
        Verdict.Decided => new Decision(verdict, Fused(_search.WayOf(way)), _search.HasDroppedTrees) { Ambiguity = _search.Ambiguity },
        _ => new Decision(verdict, [], DropsTrees: false) { Ambiguity = _search.Ambiguity },
    };

    private Reduction[] Fused(Reduction[] way)
    {
        if (!_cache.IsRecording)
            return way;
        List<Reduction> fused = [];
        foreach (Reduction next in way)
        {
            if (fused is [.., var last] && last.Then(next) is { } both)
                fused[^1] = both;
            else
                fused.Add(next);
        }
        return [.. fused];
    }

    private void Report(CostLog costs, Decision decision, TreeRow token, int tokens)
    {
        (bool isDecided, int steps) = (decision.Verdict == Verdict.Decided, _usesCache || !_isSearching ? 0 : _graph.Steps);
        costs.NoteConflict(ConflictRule, decision.Ambiguity, isDecided, tokens, steps, _guards.Zero + token.Start);
    }
}
