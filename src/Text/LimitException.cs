namespace Strands;

/// <summary>A limit was reached. The message says which, and how to raise it.</summary>
public sealed class LimitException : Exception
{
    internal LimitException(LimitKind limit, long maximum, string message)
        : base(message)
    {
        Limit = limit;
        Maximum = maximum;
    }

    /// <summary>The limit.</summary>
    public LimitKind Limit { get; }

    /// <summary>The value that it had.</summary>
    public long Maximum { get; }
}
