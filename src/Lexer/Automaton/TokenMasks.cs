namespace Strands;

/// <summary>
/// A <em>mask</em> is a set of tokens in which several may share a bit, so a test can wrongly say yes, and never wrongly no.
/// </summary>
internal static class TokenMasks
{
    /// <summary>A shift counts modulo 128, which is how tokens come to share a bit.</summary>
    public static UInt128 Of(TokenId token) => UInt128.One << token.Index;

    public static UInt128 Of(ReadOnlySpan<TokenId> tokens)
    {
        UInt128 mask = 0;
        foreach (TokenId token in tokens)
            mask |= Of(token);
        return mask;
    }
}
