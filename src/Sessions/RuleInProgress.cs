namespace Strands;

/// <summary>A rule that has begun in some live parse, and has not ended.</summary>
public readonly record struct RuleInProgress
{
    internal RuleInProgress(NodeKind kind, long start)
    {
        Symbol = kind.Symbol!;
        Label = kind.Label;
        Start = start;
    }

    /// <summary>The name of the rule.</summary>
    public string Symbol { get; }

    /// <summary>The label of the alternative, if it has one.</summary>
    public string? Label { get; }

    /// <summary>The place at which it began.</summary>
    public long Start { get; }
}
