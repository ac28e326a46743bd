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
internal readonly record struct Tuning(LeoMode Leo, bool UsesStack, bool KeepsSubtrees, bool IsEager = false);
