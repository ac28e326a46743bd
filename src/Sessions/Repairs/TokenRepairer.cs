namespace Strands;

/// <summary>
/// Reads the caller's tokens from the first error on, and repairs each error. Tokens wait after an error until the lookahead is full.
/// Of several at one place, it reads the first that the parse can use.
/// </summary>
internal sealed class TokenRepairer(TokenSession session, Repairs repairs) : IRepairInput
{
    private readonly List<PlacedToken> _waiting = [];
    private readonly Recognizer _recognizer = session.Recognizer;
    private int _next;
    private long _place = session.Recognizer.Position;
    private long _wanted;
    private bool _isFinal;

    public bool IsStarved { get; private set; }

    public bool EndsRecordsWithLines => false;

    /// <summary>Where the tokens so far end.</summary>
    public long End { get; private set; } = session.Recognizer.Position;

    public void Add(PlacedToken token)
    {
        // All the tokens of one place have come once one of a later place has.
        if (token.Place >= _wanted && (_waiting.Count == 0 || token.Place > _waiting[^1].Place))
            Advance();
        _waiting.Add(token);
        End = Math.Max(End, token.Place + token.Length);
    }

    /// <summary>Gives an error only if the parse cannot end at all.</summary>
    public Diagnostic? Finish()
    {
        _isFinal = true;
        Advance();
        return _recognizer.Expect().CanEnd || (TryRepair() && _recognizer.Expect().CanEnd) ? null : session.Unexpected(null, _place);
    }

    public bool BreaksLine(TokenId token) => false;

    public Removal After(Removal removal)
    {
        int index = IndexAt(removal.End);
        IsStarved |= index == _waiting.Count;
        return IsStarved ? removal : Until(_waiting[index].Place + _waiting[index].Length, removal.Cost + 1);
    }

    public TrialOutcome Try(Repair repair)
    {
        long tokens = _recognizer.Tokens, place = repair.End, stopAt = place + repairs.Options.Lookahead;
        int index = IndexAt(place);
        bool isAlive = TryRead(ref index, ref place, stopAt);
        bool isAtEnd = isAlive && index == _waiting.Count;
        IsStarved |= isAtEnd && !_isFinal;
        tokens = _recognizer.Tokens - tokens;
        return new TrialOutcome(tokens, isAtEnd ? _recognizer.Expect().CanEnd : isAlive, isAtEnd && tokens > 0);
    }

    private void Advance()
    {
        while (!TryRead(ref _next, ref _place, long.MaxValue) && TryRepair())
            _next = IndexAt(_place);
        _waiting.RemoveRange(0, _next);
        _next = 0;
    }

    private bool TryRead(ref int index, ref long place, long stopAt)
    {
        for (int tried = index; index < _waiting.Count && place < stopAt;)
        {
            if (tried == _waiting.Count || _waiting[tried].Place != _waiting[index].Place)
                return false;
            (long start, TokenId kind, int length, object? value) = _waiting[tried++];
            if (!session.Reader.TryRead(kind, start, length, value))
                continue;
            for (place = start + length; index < _waiting.Count && _waiting[index].Place < place;)
                index++;
            tried = index;
        }
        return true;
    }

    private bool TryRepair()
    {
        IsStarved = false;
        Repair? repair = !_isFinal && End < _place + repairs.Options.Lookahead ? null : Search();
        _wanted = repair is null ? End + Math.Max(End - _place, 1) : 0;
        if (repair is null)
            return false;
        string? found = _next < _waiting.Count ? session.Grammar.Model[_waiting[_next].Kind].Display : null;
        int count = _waiting.Take(IndexAt(repair.End)).Skip(_next).DistinctBy(token => token.Place).Count();
        Diagnostic error = session.Unexpected(found, _place);
        error.Repair = repairs.Describe(repair.Inserted, count switch { 0 => null, 1 => found, _ => $"{count} tokens" });
        repair = repair with { Error = error, MissingAt = _recognizer.Position };
        repairs.Choose(repairs.Plan.Count, repair);
        repairs.NoteMade(repair);
        Array.ForEach(repair.Inserted, token => _recognizer.TryInsert(token));
        _recognizer.AvoidStackOnce();
        _place = repair.End;
        return true;
    }

    private Repair? Search()
    {
        using var search = new RepairSearch(_recognizer, this, _place, Until(_place, 0));
        search.TryCostsUntil(int.MaxValue);
        return search.Best?.Repair;
    }

    private Removal Until(long end, int cost) => new(cost, end, _isFinal && IndexAt(end) == _waiting.Count);

    private int IndexAt(long place)
    {
        int low = _next;
        for (int high = _waiting.Count; low < high;)
        {
            int middle = (low + high) >>> 1;
            (low, high) = _waiting[middle].Place < place ? (middle + 1, high) : (low, middle);
        }
        return low;
    }
}
