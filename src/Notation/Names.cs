using System.Globalization;
using System.Text;

namespace Strands;

/// <summary>How rules, tokens and labels are spelt: with letters and digits of any script, <c>_</c> and inner <c>-</c>.</summary>
internal static class Names
{
    /// <summary>The index after the name at <paramref name="start"/>, which is <paramref name="start"/> if there is none.</summary>
    public static int End(string text, int start)
    {
        int end = start;
        for (int position = start; position < text.Length && Rune.TryGetRuneAt(text, position, out Rune rune);)
        {
            position += rune.Utf16SequenceLength;
            if (Rune.IsLetterOrDigit(rune) || rune.Value == '_' || (end > start && ContinuesWord(rune)))
                end = position;
            else if (rune.Value != '-' || end == start)
                break;
        }
        return end;
    }

    /// <summary>Many scripts spell words with combining marks and joiners.</summary>
    private static bool ContinuesWord(Rune rune) =>
        rune.Value is 0x200C or 0x200D
        || Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;
}
