namespace Strands;

/// <summary>When the recognizer uses Leo items.</summary>
internal enum LeoMode
{
    WhenNeeded,
    Always,
    Never,
}

/// <summary>Choices for a recognizer that change no result.</summary>
/// <param name="Leo">When to use Leo items.</param>
/// <param name="UsesStack">Whether to read with an <see cref="LrStack"/> where that is possible.</param>
/// <param name="KeepsSubtrees">False if the forest will not be read, though a blind parse needs its links to be wound.</param>
/// <param name="IsEager">Upkeep comes before every token. Only tests turn it on.</param>
internal readonly record struct Tuning(LeoMode Leo, bool UsesStack, bool KeepsSubtrees, bool IsEager = false)
{
    /// <summary>
    /// Where the first tree is chosen from left to right, whether the stack may keep that tree alone. Whoever sets it must look at
    /// <see cref="Bocage.LacksTrees"/>.
    /// </summary>
    public bool KeepsOnlyFirstTree { get; init; }

    /// <summary>Whether the lexer may match from the tokens that the parser's state allows. Only tests turn it off.</summary>
    public bool NarrowsLexer { get; init; } = true;

    /// <summary>For tests: every conflict is decided anew.</summary>
    public bool ForgetsDecisions { get; init; }
}
