namespace Strands.Cli;

/// <summary>How a run ended. With several inputs it is the highest of theirs.</summary>
internal enum ExitStatus
{
    Accepted = 0,

    /// <summary>An input was rejected or, for <c>ambiguity</c>, is ambiguous.</summary>
    Rejected = 1,

    /// <summary>A bad call, grammar or file.</summary>
    Unusable = 2,

    LimitReached = 3,
}
