namespace Strands;

/// <summary>
/// When to try one way of getting onto the stack. Handing back costs more than the stack saves on a few tokens, so a way that keeps
/// failing that soon rests for more and more tokens, up to a limit.
/// </summary>
internal struct Backoff
{
    public const int WorthwhileTokens = 10;

    private const int FreeFailures = 4;
    private const int MaxFailures = FreeFailures + 8;

    private int _failures;
    private long _restsUntil;

    /// <param name="now">The tokens read so far.</param>
    public readonly bool IsDue(long now) => now >= _restsUntil;

    /// <param name="tokensRead">The tokens that the stack read on this try.</param>
    /// <param name="now">The tokens read so far.</param>
    /// <param name="cost">How many times longer than usual to rest.</param>
    public void Note(long tokensRead, long now, long cost = 1)
    {
        _failures = tokensRead >= WorthwhileTokens
            ? (int)(_failures / Math.Max(2, tokensRead / WorthwhileTokens))
            : Math.Min(MaxFailures, _failures + 1);
        _restsUntil = _failures > FreeFailures ? now + (Math.Max(1, cost) << (_failures - FreeFailures)) : 0;
    }
}
