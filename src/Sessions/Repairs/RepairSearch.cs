namespace Strands;

/// <summary>Some input from the error on, which a repair may remove.</summary>
/// <param name="Cost">About the number of its tokens.</param>
/// <param name="End">Where the parse would go on.</param>
/// <param name="IsLast">Nothing is left after it.</param>
/// <param name="State">That of the lexer there.</param>
internal sealed record Removal(int Cost, long End, bool IsLast, LexerSnapshot? State = null);

/// <summary>How the parse fared after a repair.</summary>
/// <param name="Tokens">The number that it read.</param>
/// <param name="Survives">It went as far as it was asked to.</param>
/// <param name="EndsLine">It read the rest of a line, or of the input.</param>
internal readonly record struct TrialOutcome(long Tokens, bool Survives, bool EndsLine);

/// <param name="Inserted">The tokens to supply.</param>
/// <param name="Removal">What to pass over after them.</param>
/// <param name="EndsInput">They end the parse, whatever the lexer still has open.</param>
internal sealed record Repair(TokenId[] Inserted, Removal Removal, bool EndsInput = false);

/// <summary>What follows an error. Its answers depend on the input alone, and never on how much of that has come.</summary>
internal interface IRepairInput
{
    /// <summary>Whether an answer has needed input that has not come. The search is then void.</summary>
    bool IsStarved { get; }

    /// <summary>Whether a token is a line break. To supply one within the text cuts a record in two that both look sound.</summary>
    bool BreaksLine(TokenId token);

    /// <summary>Removes one token more than another removal does.</summary>
    Removal After(Removal removal);

    /// <summary>Parses on after some tokens, which the recognizer has read, and a removal.</summary>
    TrialOutcome Try(TokenId[] inserted, Removal removal);
}

/// <summary>
/// Chooses the repair of one error: some tokens to insert there, and some input to remove. After Diekmann and Tratt's CPCT+ (2020), it
/// tries them by rising cost and judges each by how far the parse then gets. The first that gets to the end of the lookahead wins.
/// <para>
/// While the cost is small, any few tokens may be inserted. Beyond that only the start of the <see cref="ShortestEnding"/> may, which
/// closes what is open, and more and more is removed, as Röhrich proposed (1980). So each further token of garbage takes a fixed amount of
/// work.
/// </para>
/// </summary>
internal sealed class RepairSearch(Recognizer recognizer, ShortestEnding endings, IRepairInput input)
{
    /// <summary>What a repair costs more if it supplies or removes a line break.</summary>
    public const int LineBreakCost = 2;

    private const int MaxSmallCost = 6;
    private const int MaxFreeInsertions = 4;
    private const int MaxInsertionsTried = 4000;
    private const int MaxStatesOfOneLength = 300;
    private const int MaxClosings = 32;

    // A repair must get this far. A dearer one must get this much further, for each unit of its cost.
    private const int MinTokens = 3;
    private const int TokensPerCost = 2;

    // Once so many repairs have got far and then failed, the cause is another mistake.
    private const int FarTokens = 64;
    private const int MaxFarFailures = 32;

    private readonly Chart _chart = recognizer.Chart;
    private readonly List<List<Insertion>> _free = [];
    private readonly HashSet<long> _seen = [];
    private readonly Dictionary<SetId, long> _setHashes = [];
    private List<Insertion>? _closings;
    private int _insertionsTried;
    private (Repair? Repair, long Score, int FoundAt) _best;
    private int _farFailures;
    private Trials _trials = null!;

    /// <summary>Gives null if the input is starved, or if the parse cannot end at all.</summary>
    /// <param name="least">The first removal to try.</param>
    /// <param name="restOfLine">One more to try.</param>
    public Repair? Find(Removal least, Removal? restOfLine)
    {
        using Trials trials = _trials = recognizer.BeginTrials();
        _free.Add([new Insertion([], trials.Start)]);
        return Search(least, restOfLine) is { } repair && !input.IsStarved ? repair : null;
    }

    private static long Mix(long hash, long value) => long.RotateLeft((hash ^ value) * 0x2545F4914F6CDD1D, 29) + value;

    private static long Sum(IEnumerable<long> hashes) => hashes.Distinct().Aggregate(0L, (sum, hash) => sum + hash);

    private Repair? Search(Removal least, Removal? restOfLine)
    {
        List<Removal> removals = [least];
        for (int cost = 1; !input.IsStarved; cost++)
        {
            while (!removals[^1].IsLast && removals[^1].Cost < cost && !input.IsStarved)
                removals.Add(input.After(removals[^1]));
            if (removals[^1].Cost + MaxClosings + LineBreakCost < cost)
                return _best.Repair ?? End(removals[^1]);
            removals.RemoveAll(removal => removal.Cost + MaxClosings + LineBreakCost < cost);

            // What a cheaper repair can read is not thrown away just to get past a second mistake.
            IEnumerable<Removal> tried = _best.Repair is { Removal.Cost: int removed }
                ? removals.Where(removal => removal.Cost <= removed + MinTokens)
                : restOfLine is null ? removals : removals.Append(restOfLine);
            foreach (Removal removal in tried)
            {
                bool IsDear(Insertion insertion) => !removal.IsLast && Array.Exists(insertion.Tokens, input.BreaksLine);
                IEnumerable<Insertion> insertions = InsertionsOf(cost - removal.Cost, cost).Where(each => !IsDear(each))
                    .Concat(InsertionsOf(cost - removal.Cost - LineBreakCost, cost).Where(IsDear));
                if (insertions.Any(insertion => Settles(insertion, removal, cost)))
                    return _best.Repair;
            }
            if (_best.Repair is not null && cost >= Math.Max(MaxSmallCost, _best.FoundAt + MinTokens))
                return _best.Repair;
        }
        return null;
    }

    private Repair? End(Removal all)
    {
        _trials.Restore(_free[0][0].State);
        return endings.Of(recognizer, int.MaxValue) is { } tokens ? new Repair([.. tokens], all, EndsInput: true) : null;
    }

    /// <summary>Tries one repair, and says whether the search is over.</summary>
    private bool Settles(Insertion insertion, Removal removal, int cost)
    {
        recognizer.Budget.Check();
        SetId kept = _chart.NextSet;
        _trials.Restore(insertion.State);
        TrialOutcome outcome = input.Try(insertion.Tokens, removal);
        _chart.Truncate(kept);
        long score = outcome.Survives ? long.MaxValue : outcome.Tokens - (TokensPerCost * cost);
        if ((outcome.Survives || outcome.EndsLine || outcome.Tokens >= MinTokens) && (_best.Repair is null || score > _best.Score))
            _best = (new Repair(insertion.Tokens, removal), score, _best.Repair is null ? cost : _best.FoundAt);
        return outcome.Survives || input.IsStarved || (outcome.Tokens >= FarTokens && ++_farFailures == MaxFarFailures);
    }

    private List<Insertion> InsertionsOf(int length, int cost)
    {
        if (length is <= 0 or > MaxClosings)
            return length == 0 ? _free[0] : [];
        _closings ??= FindClosings();
        List<Insertion> closing = length < _closings.Count ? [_closings[length]] : [];
        if (length > MaxFreeInsertions || cost > MaxSmallCost)
            return closing;
        while (_free.Count <= length)
            _free.Add(Lengthen(_free[^1]));
        return [.. closing, .. _free[length]];
    }

    private List<Insertion> FindClosings()
    {
        List<Insertion> closings = [_free[0][0]];
        _trials.Restore(closings[0].State);
        foreach (TokenId token in endings.Of(recognizer, MaxClosings) ?? [])
            closings.Add(TryAppend(closings[^1], token)!);
        return closings;
    }

    /// <summary>Of insertions that leave the parse with one future, as most operators do, only the first is kept.</summary>
    private List<Insertion> Lengthen(List<Insertion> shorter)
    {
        List<Insertion> longer = [];
        foreach (Insertion start in shorter.TakeWhile(_ => _insertionsTried < MaxInsertionsTried && longer.Count < MaxStatesOfOneLength))
        {
            _trials.Restore(start.State);
            foreach (TokenId token in recognizer.Expect().Tokens)
            {
                _insertionsTried++;
                if (TryAppend(start, token) is { } next && _seen.Add(Sum(next.State.Edge.Select(item => HashOf(item.Dotted, item.Origin)))))
                    longer.Add(next);
            }
        }
        return longer;
    }

    private Insertion? TryAppend(Insertion start, TokenId token)
    {
        SetId set = _chart.NextSet;
        _trials.Restore(start.State);
        if (!recognizer.TryInsert(token))
            return null;
        if (set != _chart.NextSet)
            _setHashes[set] = Sum(_chart.ItemsOf(set).ToArray().Select(item => HashOf(item.Dotted, item.Origin)));
        return new Insertion([.. start.Tokens, token], _trials.Save());
    }

    /// <summary>It goes by what is still to come. A set from before the error counts by its place.</summary>
    private long HashOf(DottedId dotted, SetId origin)
    {
        Table<DottedId, DottedRule> rules = recognizer.Grammar.Tables.Dotted;
        long hash = Mix(_setHashes.TryGetValue(origin, out long known) ? known : origin.Index, rules[dotted].Lhs.Index);
        for (; !rules[dotted].IsComplete; dotted = dotted.Advanced)
            hash = Mix(hash, rules[dotted].Next.Index + 1);
        return Mix(hash, 0);
    }

    private sealed record Insertion(TokenId[] Tokens, TrialState State);
}
