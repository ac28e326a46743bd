namespace Strands;

/// <summary>A limit was reached. The message says which, and how to raise it.</summary>
public sealed class LimitException : Exception
{
    internal LimitException(Limit limit, long maximum, string message)
        : base(message)
    {
        Limit = limit;
        Maximum = maximum;
    }

    /// <summary>The limit.</summary>
    public Limit Limit { get; }

    /// <summary>The value that it had.</summary>
    public long Maximum { get; }
}
