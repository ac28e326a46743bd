namespace Strands.Combinators;

/// <summary>An expression over a span, with all its ways to match there: a node of a packed forest, which may have cycles.</summary>
internal sealed class Match(Expression expression, int start, int end, Way firstFound)
{
    // Null while there is only one.
    private List<Way>? _ways;

    public Expression Expression { get; } = expression;

    public int Start { get; } = start;

    public int End { get; } = end;

    public bool IsEmpty => Start == End;

    public int WayCount => _ways?.Count ?? 1;

    public Way this[int index] => _ways?[index] ?? firstFound;

    public void Add(Way way) => (_ways ??= [firstFound]).Add(way);

    /// <summary>Puts the left alternative first, and the shorter last part.</summary>
    public void SortWays() => _ways?.Sort((x, y) => (y.Right?.Start ?? int.MaxValue).CompareTo(x.Right?.Start ?? int.MaxValue));
}

/// <summary>
/// The parts of a match. A sequence has both, and a choice has the one that it took. A repetition has its last item on the right,
/// and any before it on the left. A rule or a mapping has its body on the left.
/// </summary>
internal readonly record struct Way(Match? Left, Match? Right);
