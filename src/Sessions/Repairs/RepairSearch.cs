namespace Strands;

/// <summary>Some input from the error on, which a repair may remove.</summary>
/// <param name="Cost">About the number of its tokens.</param>
/// <param name="End">Where the parse would go on.</param>
/// <param name="IsLast">Nothing is left after it.</param>
/// <param name="State">That of the lexer there.</param>
/// <param name="LayoutSteps">As <see cref="Repair.LayoutSteps"/>.</param>
internal sealed record Removal(int Cost, long End, bool IsLast, LexerSnapshot? State = null, int LayoutSteps = 0);

/// <summary>How the parse fared after a repair.</summary>
/// <param name="Tokens">The number that it read from the error on.</param>
/// <param name="Survives">It went as far as it was asked to.</param>
/// <param name="EndsLine">It read the rest of a line, or of the input.</param>
internal readonly record struct TrialOutcome(long Tokens, bool Survives, bool EndsLine)
{
    /// <summary>It may have got so far only by taking sound lines into a token, or by leaving a block open.</summary>
    public bool IsDoubtful { get; init; }

    /// <summary>Where it stopped.</summary>
    public long End { get; init; }
}

/// <summary>A repair, and what its message needs.</summary>
internal sealed record Proposal(Repair Repair)
{
    /// <summary>Its place in the plan.</summary>
    public int Next { get; init; }

    /// <summary>For one before its error: the token at which it stands.</summary>
    public Extent Token { get; init; }

    /// <inheritdoc cref="Mend.Unclosed"/>
    public TokenId? Unclosed { get; init; }

    /// <inheritdoc cref="Mend.MustSurvive"/>
    public bool MustSurvive { get; init; }

    /// <summary>The rule that it closes.</summary>
    public OpenRule? Block { get; init; }
}

/// <summary>What follows an error. Its answers depend on the input alone, and never on how much of that has come.</summary>
internal interface IRepairInput
{
    /// <summary>Whether an answer has needed input that has not come. The search is then void.</summary>
    bool IsStarved { get; }

    /// <summary>Whether each line is a record, so that to remove the rest of one loses nothing that is sound.</summary>
    bool EndsRecordsWithLines { get; }

    /// <summary>Whether a token is a line break. To supply one within the text cuts a record in two that both look sound.</summary>
    bool BreaksLine(TokenId token);

    /// <summary>Removes one token more than another removal does.</summary>
    Removal After(Removal removal);

    /// <summary>Parses on after a repair at the error, whose tokens the recognizer has read.</summary>
    TrialOutcome Try(Repair repair);
}

/// <summary>
/// Chooses the repair of one error: some tokens to insert there, and some input to remove. After Diekmann and Tratt's CPCT+ (2020), it
/// tries them by rising cost and judges each by how far the parse then gets. The first that survives wins. Its caller can offer
/// others between the costs.
/// <para>
/// While the cost is small, any few tokens may be inserted. Beyond that only the start of the <see cref="ShortestEnding"/> may, which
/// closes what is open, and more and more is removed, as Röhrich proposed (1980). So each further token of garbage takes a fixed amount of
/// work.
/// </para>
/// </summary>
internal sealed class RepairSearch : IDisposable
{
    /// <summary>What a repair costs more if it supplies or removes a line break.</summary>
    public const int LineBreakCost = 2;

    public const int MaxClosings = 32;

    private const int MaxSmallCost = 6;
    private const int MaxFreeInsertions = 4;
    private const int MaxInsertionsTried = 2000;
    private const int MaxStatesOfOneLength = 300;

    // A line that is cut off leaves any number of things open, and is still one mistake.
    private const int CostOfClosings = 3;

    // A repair must get this far. A dearer one must get this much further, for each unit of its cost.
    private const int MinTokens = 3;
    private const int TokensPerCost = 2;

    // Once a repair has got this far and then failed, the cause is probably another mistake. Only a few more are tried.
    private const int FarTokens = 10;
    private const int MaxFarFailures = 16;

    private readonly Recognizer _recognizer;
    private readonly IRepairInput _input;
    private readonly long _start;
    private readonly Trials _trials;
    private readonly List<Removal> _removals;
    private readonly List<List<Insertion>> _free;
    private readonly HashSet<long> _seen = [];
    private readonly Dictionary<SetId, long> _setHashes = [];
    private readonly List<long> _hashes = [];
    private List<Insertion>? _closings;
    private int _insertionsTried;
    private (Proposal? Proposal, long Score, int Cost, int FoundAt) _best;
    private int _farFailures;
    private int _cost;
    private bool _isSettled;

    /// <param name="recognizer">The parse. It is in trials until the search is disposed.</param>
    /// <param name="input">What follows the error.</param>
    /// <param name="start">The position of the error.</param>
    /// <param name="least">The first removal to try.</param>
    public RepairSearch(Recognizer recognizer, IRepairInput input, long start, Removal least)
    {
        (_recognizer, _input, _start, _removals, _trials) = (recognizer, input, start, [least], recognizer.BeginTrials());
        _free = [[new Insertion([], _trials.Start)]];
    }

    /// <summary>One more removal to try.</summary>
    public Removal? RestOfLine { get; set; }

    /// <summary>It takes the cheapest repair that gets anywhere, and inserts no more than one token freely.</summary>
    public bool IsHasty { get; init; }

    public bool IsOver => _isSettled || _input.IsStarved;

    /// <summary>Whether the best repair so far has probably met another mistake, if it has failed.</summary>
    public bool HasGoneFar => _best.Score >= FarTokens;

    /// <summary>Null if the input is starved, or if the parse cannot end at all.</summary>
    public Proposal? Best => _input.IsStarved ? null : _best.Proposal;

    private Chart Chart => _recognizer.Chart;

    private ShortestEnding Endings => _recognizer.Grammar.Endings;

    /// <summary>Ends the search, if it has found a repair.</summary>
    public void TakeBest() => _isSettled |= _best.Proposal is not null;

    /// <summary>Asks something of the recognizer as it stands at the error.</summary>
    public T AtError<T>(Func<T> ask)
    {
        _trials.Restore(_trials.Start);
        return ask();
    }

    /// <summary>Tries a repair at the error that supplies at most one token, and says whether the search is over.</summary>
    public bool Try(Proposal proposal, int cost) =>
        (proposal.Repair.Inserted is [TokenId token] ? TryAppend(_free[0][0], token) : _free[0][0]) is { } insertion
        && Try(proposal, insertion, cost);

    /// <summary>Takes the outcome of a trial, and says whether that ends the search.</summary>
    public bool Offer(Proposal proposal, TrialOutcome outcome, int cost)
    {
        outcome = proposal.MustSurvive && !outcome.Survives ? default : outcome;
        bool survives = outcome.Survives && !outcome.IsDoubtful;
        long tokens = outcome.Survives ? long.MaxValue / 2 : outcome.Tokens / (outcome.IsDoubtful ? 2 : 1);
        long score = (survives ? long.MaxValue : tokens) - (TokensPerCost * cost);
        if ((outcome.Survives || outcome.EndsLine || outcome.Tokens >= MinTokens) && (_best.Proposal is null || score > _best.Score))
            _best = (proposal, score, cost, _best.Proposal is null ? Math.Max(1, cost) : _best.FoundAt);
        _farFailures += !survives && tokens >= FarTokens && _cost > 1 ? 1 : 0;
        _isSettled |= survives || _farFailures == MaxFarFailures;
        return survives || _farFailures == MaxFarFailures || _input.IsStarved;
    }

    /// <summary>Goes on to ever dearer repairs at the error, until the search is over or has tried those of some cost.</summary>
    public void TryCostsUntil(int maxCost)
    {
        while (!IsOver && _cost < maxCost)
        {
            int cost = ++_cost;
            while (!_removals[^1].IsLast && _removals[^1].Cost < cost && !_input.IsStarved)
                _removals.Add(_input.After(_removals[^1]));
            if (_removals[^1].Cost + MaxClosings + LineBreakCost < cost)
            {
                (_best.Proposal, _isSettled) = (_best.Proposal ?? End(_removals[^1]), true);
                return;
            }
            _removals.RemoveAll(removal => removal.Cost + MaxClosings + LineBreakCost < cost);
            TryCost(cost);
            int enough = HasGoneFar ? Math.Max(CostOfClosings, _best.Cost + 1) : Math.Max(MaxSmallCost, _best.FoundAt + MinTokens);
            _isSettled |= _best.Proposal is not null && (IsHasty || cost >= enough);
        }
    }

    public void Dispose() => _trials.Dispose();

    private static long Mix(long hash, long value) => long.RotateLeft((hash ^ value) * 0x2545F4914F6CDD1D, 29) + value;

    private void TryCost(int cost)
    {
        // What a cheaper repair can read is not thrown away just to get past a second mistake.
        IEnumerable<Removal> tried = _best is { Proposal: not null, Cost: int paid }
            ? _removals.Where(removal => removal.Cost <= paid + MinTokens)
            : _removals;
        if (RestOfLine is { } line && (_best.Proposal is null || _input.EndsRecordsWithLines))
            tried = tried.Append(line);
        foreach (Removal removal in tried)
        {
            bool IsDear(Insertion insertion) => !removal.IsLast && Array.Exists(insertion.Tokens, _input.BreaksLine);
            IEnumerable<Insertion> insertions = InsertionsOf(cost - removal.Cost, cost).Where(each => !IsDear(each))
                .Concat(InsertionsOf(cost - removal.Cost - LineBreakCost, cost).Where(IsDear));
            if (cost == CostOfClosings && (removal.Cost == 0 || ReferenceEquals(removal, RestOfLine)))
                insertions = insertions.Concat((_closings ??= FindClosings()).Skip(cost - removal.Cost + 1).Where(each => !IsDear(each)));
            foreach (Insertion insertion in insertions)
            {
                if (Try(new(new(insertion.Tokens, _start, removal.End) { LayoutSteps = removal.LayoutSteps }), insertion, cost))
                    return;
            }
        }
    }

    private Proposal? End(Removal all) => AtError(() => Endings.Of(_recognizer, int.MaxValue)) is { } tokens
        ? new(new([.. tokens], _start, all.End) { LayoutSteps = all.LayoutSteps, EndsInput = true })
        : null;

    private bool Try(Proposal proposal, Insertion insertion, int cost)
    {
        _recognizer.Budget.Check();
        SetId kept = Chart.NextSet;
        _trials.Restore(insertion.State);
        TrialOutcome outcome = _input.Try(proposal.Repair);
        _trials.Restore(insertion.State);
        Chart.Truncate(kept);
        return Offer(proposal, outcome, cost);
    }

    private List<Insertion> InsertionsOf(int length, int cost)
    {
        if (length is <= 0 or > MaxClosings)
            return length == 0 ? _free[0] : [];
        _closings ??= FindClosings();
        List<Insertion> closing = length < _closings.Count ? [_closings[length]] : [];
        if (length > (IsHasty ? 1 : MaxFreeInsertions) || cost > MaxSmallCost || (HasGoneFar && cost > _best.Cost + 1))
            return closing;
        while (_free.Count <= length)
            _free.Add(Lengthen(_free[^1]));
        return [.. closing, .. _free[length]];
    }

    private List<Insertion> FindClosings()
    {
        List<Insertion> closings = [_free[0][0]];
        _trials.Restore(closings[0].State);
        foreach (TokenId token in Endings.Of(_recognizer, MaxClosings) ?? [])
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
            foreach (TokenId token in _recognizer.Expect().Tokens)
            {
                _insertionsTried++;
                if (TryAppend(start, token) is { } next && _seen.Add(HashOf(next.State.Edge)))
                    longer.Add(next);
            }
        }
        return longer;
    }

    private Insertion? TryAppend(Insertion start, TokenId token)
    {
        SetId set = Chart.NextSet;
        _trials.Restore(start.State);
        if (!_recognizer.TryInsert(token))
            return null;
        if (set != Chart.NextSet)
            _setHashes[set] = HashOf(Chart.ItemsOf(set));
        return new Insertion([.. start.Tokens, token], _trials.Save());
    }

    private long HashOf(ReadOnlySpan<PendingItem> items)
    {
        foreach (PendingItem item in items)
            _hashes.Add(HashOf(item.Dotted, item.Origin));
        return TakeSum();
    }

    private long HashOf(ReadOnlySpan<WaitingItem> items)
    {
        foreach (WaitingItem item in items)
            _hashes.Add(HashOf(item.Dotted, item.Origin));
        return TakeSum();
    }

    /// <summary>The sum of the distinct hashes, which does not depend on their order.</summary>
    private long TakeSum()
    {
        _hashes.Sort();
        long sum = 0;
        for (int index = 0; index < _hashes.Count; index++)
            sum += index > 0 && _hashes[index] == _hashes[index - 1] ? 0 : _hashes[index];
        _hashes.Clear();
        return sum;
    }

    /// <summary>It goes by what is still to come. A set from before the error counts by its place.</summary>
    private long HashOf(DottedId dotted, SetId origin)
    {
        Table<DottedId, DottedRule> rules = _recognizer.Grammar.Tables.Dotted;
        long hash = Mix(_setHashes.TryGetValue(origin, out long known) ? known : origin.Index, rules[dotted].Lhs.Index);
        for (; !rules[dotted].IsComplete; dotted = dotted.Advanced)
            hash = Mix(hash, rules[dotted].Next.Index + 1);
        return Mix(hash, 0);
    }

    private sealed record Insertion(TokenId[] Tokens, TrialState State);
}
