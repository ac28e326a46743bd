using System.Globalization;
using System.Text;

namespace Strands;

/// <summary>
/// Which code points are cases of one letter. As in .NET's regular expressions under the invariant culture, they are those with
/// the same lower case: k, K and the Kelvin sign are one letter, and the dotted and dotless i of Turkish stand alone.
/// </summary>
internal static class CaseEquivalence
{
    private const int KelvinSign = 0x212A;

    // No later plane has letters with case.
    private const int LastCased = 0x1FFFF;

    /// <summary>Adds the other cases of the letters in a range. The cost follows the number of those letters, not its width.</summary>
    public static void AddOtherCases(int first, int last, List<(int, int)> ranges)
    {
        // Most grammars ignore case only in ASCII, and need not wait for the table.
        for (int codePoint = first; codePoint <= Math.Min(last, 'z'); codePoint++)
        {
            if (char.IsAsciiLetter((char)codePoint))
                ranges.Add((codePoint ^ 0x20, codePoint ^ 0x20));
            if (codePoint is 'k' or 'K')
                ranges.Add((KelvinSign, KelvinSign));
        }
        if (last > 0x7F)
            Table.AddOtherCases(first, last, ranges);
    }

    private static class Table
    {
        // The letters that have another case, in rising order, and beside each all its cases.
        private static readonly int[] Letters;
        private static readonly List<int>[] Cases;

        static Table()
        {
            var casesOf = new Dictionary<int, List<int>>();
            for (int codePoint = 0; codePoint <= LastCased; codePoint++)
            {
                if (!Rune.TryCreate(codePoint, out Rune rune) || !MayHaveLowerCase(rune))
                    continue;
                int lower = Rune.ToLowerInvariant(rune).Value;
                if (lower == codePoint)
                    continue;
                if (!casesOf.TryGetValue(lower, out List<int>? cases))
                    casesOf[lower] = cases = [lower];
                cases.Add(codePoint);
                casesOf[codePoint] = cases;
            }
            Letters = [.. casesOf.Keys];
            Cases = [.. casesOf.Values];
            Array.Sort(Letters, Cases);
        }

        public static void AddOtherCases(int first, int last, List<(int, int)> ranges)
        {
            int found = Array.BinarySearch(Letters, first);
            for (int i = found < 0 ? ~found : found; i < Letters.Length && Letters[i] <= last; i++)
            {
                foreach (int other in Cases[i])
                {
                    if (other < first || other > last)
                        ranges.Add((other, other));
                }
            }
        }

        // A change of case can be a call into ICU, which is far slower than this test. Ⅷ is a number, and Ⓐ a symbol.
        private static bool MayHaveLowerCase(Rune rune) => Rune.GetUnicodeCategory(rune) is UnicodeCategory.UppercaseLetter
            or UnicodeCategory.TitlecaseLetter or UnicodeCategory.LetterNumber or UnicodeCategory.OtherSymbol;
    }
}
