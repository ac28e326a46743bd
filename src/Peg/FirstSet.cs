namespace Strands.Peg;

/// <summary>
/// How a match can begin. It may allow too much, and never too little. All characters beyond ASCII count as one,
/// so that each operation takes constant time and the machine can test a code unit without decoding it.
/// </summary>
/// <param name="Ascii">A bit for each ASCII character that can come first.</param>
/// <param name="HasOthers">Whether any other character can.</param>
/// <param name="MayBeEmpty">Whether the match can be empty, so that the next character says nothing.</param>
internal readonly record struct FirstSet(UInt128 Ascii, bool HasOthers, bool MayBeEmpty)
{
    public const int AsciiCount = 128;

    public static FirstSet Empty => new(0, false, true);

    public static FirstSet Of(CodePointSet characters)
    {
        UInt128 ascii = 0;
        foreach ((int first, int last) in characters.Ranges.TakeWhile(range => range.First < AsciiCount))
            ascii |= (UInt128.MaxValue << first) & (UInt128.MaxValue >> Math.Max(0, AsciiCount - 1 - last));
        return new(ascii, characters.Ranges is [.., (_, >= AsciiCount)], false);
    }

    public FirstSet Or(FirstSet other) => new(Ascii | other.Ascii, HasOthers || other.HasOthers, MayBeEmpty || other.MayBeEmpty);

    public FirstSet Then(FirstSet next) => MayBeEmpty ? Or(next) with { MayBeEmpty = next.MayBeEmpty } : this;

    /// <summary>Whether the next character always rules out one of the two.</summary>
    public bool Excludes(FirstSet other) =>
        !MayBeEmpty && !other.MayBeEmpty && (Ascii & other.Ascii) == 0 && !(HasOthers && other.HasOthers);

    public CodePointSet ToCharacters()
    {
        List<(int, int)> ranges = HasOthers ? [(AsciiCount, CodePointSet.MaxCodePoint)] : [];
        for (UInt128 rest = Ascii; rest != 0; rest &= rest - 1)
            ranges.Add(((int)UInt128.TrailingZeroCount(rest), (int)UInt128.TrailingZeroCount(rest)));
        return new CodePointSet(ranges);
    }
}
