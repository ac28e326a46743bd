namespace Strands;

/// <summary>A place in a parse that trials can come back to.</summary>
internal sealed record TrialState(long Position, PendingItem[] Edge);

/// <summary>
/// Tries tokens out on a parse, which makes no nodes and asks no predicates until this is disposed. While nothing is collected the chart
/// only grows, and an item refers only to earlier sets. So any number of trials can branch from one parse, each with only an edge of its
/// own.
/// </summary>
internal sealed class Trials : IDisposable
{
    private readonly EarleyParse _parse;
    private readonly StackReader _reader;
    private readonly Upkeep _upkeep;
    private readonly SetId _nextSet;
    private readonly long _tokens;
    private readonly GuardKeeper? _guards;
    private readonly (long, long) _lastToken;

    /// <summary>For a parse whose edge is closed.</summary>
    public Trials(EarleyParse parse, StackReader reader, Upkeep upkeep)
    {
        (_parse, _reader, _upkeep) = (parse, reader, upkeep);
        Start = Save();
        (_nextSet, _tokens, _guards, _lastToken) = (parse.Chart.NextSet, reader.Tokens, parse.Guards, reader.LastToken);
        (parse.BocageOfLeoItems, parse.Bocage, parse.Guards) = (parse.Bocage, null, null);
        upkeep.DueAt = long.MaxValue;
    }

    public TrialState Start { get; }

    public TrialState Save()
    {
        _reader.LeaveStack();
        return new(_parse.Position, _parse.Edge.ToArray());
    }

    public void Restore(TrialState state)
    {
        _reader.AbandonStack();
        _parse.MoveTo(state.Position, state.Edge);
    }

    public void Dispose()
    {
        Restore(Start);
        (_parse.Bocage, _parse.BocageOfLeoItems, _parse.Guards) = (_parse.BocageOfLeoItems, null, _guards);
        (_reader.Tokens, _reader.LastToken) = (_tokens, _lastToken);
        _parse.Chart.Truncate(_nextSet);
        _upkeep.DueAt = _parse.Work;
    }
}
