using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// What the lexer's inner loop needs of a <see cref="Lexeme"/> that changes no state: whether it is a token or skipped text, and the
/// columns of a token. It is one word, so that threads see all of it or none. The default is for a lexeme that the loop cannot take.
/// </summary>
internal readonly struct QuickLeaf
{
    /// <summary>For <see cref="Column"/>: text has been skipped since the last token.</summary>
    public const int Spaced = 2;

    public const int Touching = 32;

    private const int EasyBit = 2;
    private const int TokenBit = 1;
    private const int ColumnMask = (1 << 30) - 1;

    // From the top: the column where it touches the last token, the other column, and the two bits.
    private readonly long _packed;

    private QuickLeaf(long packed) => _packed = packed;

    public static QuickLeaf Skipped => new(EasyBit);

    public bool IsEasy => (_packed & EasyBit) != 0;

    /// <summary>1 for a token, and 0 for skipped text.</summary>
    public int Tokens => (int)_packed & TokenBit;

    public static QuickLeaf Token(int spaced, int touching) =>
        new(((long)touching << Touching) | ((long)spaced << Spaced) | EasyBit | TokenBit);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static QuickLeaf Read(ref QuickLeaf entry) =>
        Environment.Is64BitProcess ? entry : new(Volatile.Read(ref Unsafe.As<QuickLeaf, long>(ref entry)));

    public static void Write(ref QuickLeaf entry, QuickLeaf leaf) =>
        Volatile.Write(ref Unsafe.As<QuickLeaf, long>(ref entry), leaf._packed);

    public int Column(int spacing) => (int)(_packed >> spacing) & ColumnMask;
}
