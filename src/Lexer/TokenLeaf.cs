using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>How the scanner treats a text that the automaton accepts.</summary>
internal enum TokenUse
{
    /// <summary>It goes to the recognizer among many, as a leaf.</summary>
    Leaf,

    Skipped,

    /// <summary>It has no column in the recognizer's automaton, and is offered on its own.</summary>
    Alone,
}

/// <param name="Use">How to treat the text.</param>
/// <param name="Tier">The tokens.</param>
/// <param name="Column">As <see cref="LrAutomaton.ColumnOf"/>.</param>
/// <param name="Bracket">As <see cref="Lexicon.BracketOf"/>.</param>
/// <param name="Lesser">The next tier of tokens, for where the parser refuses this one.</param>
internal sealed record TokenLeaf(TokenUse Use, TokenId[] Tier, int Column, int Bracket = 0, TokenLeaf? Lesser = null)
{
    /// <summary>The kind of its leaf.</summary>
    public int Kind { get; } = Tier.Length == 0 ? 0 : Tier[0].Index;
}

/// <summary>The best tier of a <see cref="TokenLeaf"/> in one word, so that threads see all of it or none. None is not easy.</summary>
internal readonly struct QuickLeaf
{
    private const int EasyBit = 2;
    private const int LeafBit = 1;

    // From the top: the column, the kind, and the two bits.
    private readonly long _packed;

    private QuickLeaf(long packed) => _packed = packed;

    /// <summary>It is a leaf or skipped text.</summary>
    public bool IsEasy => (_packed & EasyBit) != 0;

    /// <summary>1 for a leaf, and 0 for skipped text.</summary>
    public int Leaves => (int)_packed & LeafBit;

    public int Kind => (int)((uint)_packed >> 2);

    public int Column => (int)(_packed >> 32);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static QuickLeaf Read(ref QuickLeaf entry) =>
        Environment.Is64BitProcess ? entry : new(Volatile.Read(ref Unsafe.As<QuickLeaf, long>(ref entry)));

    public static void Write(ref QuickLeaf entry, TokenLeaf leaf)
    {
        long bits = leaf.Use == TokenUse.Leaf ? EasyBit | LeafBit : leaf.Use == TokenUse.Skipped ? EasyBit : 0;
        Volatile.Write(ref Unsafe.As<QuickLeaf, long>(ref entry), ((long)leaf.Column << 32) | ((long)leaf.Kind << 2) | bits);
    }
}
