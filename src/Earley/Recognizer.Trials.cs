namespace Strands;

/// <summary>A place in a parse that trials can come back to.</summary>
internal sealed record TrialState(long Position, PendingItem[] Edge);

// Trying tokens out. While nothing is collected the chart only grows, and an item refers only to earlier sets. So any number of
// trials can branch from one parse, each with no more than an edge of its own.
internal sealed partial class Recognizer
{
    private (TrialState State, SetId NextSet, long Tokens, Bocage? Bocage, GuardKeeper? Guards) _beforeTrials;

    /// <summary>Until <see cref="EndTrials"/>, it makes no nodes and asks no predicates.</summary>
    public TrialState BeginTrials()
    {
        CloseEdge();
        _beforeTrials = (Save(), Chart.NextSet, Tokens, Bocage, Guards);
        Bocage = null;
        Guards = null;
        _nextUpkeep = long.MaxValue;
        return _beforeTrials.State;
    }

    public TrialState Save() => new(Position, Edge.ToArray());

    public void Restore(TrialState state) => MoveTo(state.Position, state.Edge);

    public void EndTrials()
    {
        (TrialState state, SetId nextSet, Tokens, Bocage, Guards) = _beforeTrials;
        _beforeTrials = default;
        Restore(state);
        Chart.Truncate(nextSet);
        _nextUpkeep = Work;
    }

    /// <summary>Reads a token that the input lacks, whatever the predicates say.</summary>
    public bool TryInsert(TokenId token)
    {
        if (Work >= _nextUpkeep && !Upkeep())
            return false;
        (GuardKeeper? guards, Guards) = (Guards, null);
        Cause cause = Bocage?.AddValue(RepairLog.Missing, Position, Position) ?? Cause.OfToken(0);
        bool isRead = Read(_grammar.Touching(_grammar.ClassOf(token)), Position, Position, cause);
        Guards = guards;
        return isRead;
    }

    /// <summary>For after a repair. No finished subtree may span removed text, so the next token takes over no list.</summary>
    public void NoteGap() => _tokensAtGap = Tokens;
}
