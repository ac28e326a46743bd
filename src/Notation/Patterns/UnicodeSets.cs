using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Strands;

/// <summary>The sets that <c>\d</c>, <c>\s</c>, <c>\w</c> and <c>\p{…}</c> name. Each is computed when it is first used.</summary>
internal static class UnicodeSets
{
    // Two letters for each member of UnicodeCategory, in its order.
    private const string CategoryNames = "LuLlLtLmLoMnMcMeNdNlNoZsZlZpCcCfCsCoPcPdPsPePiPfPoSmScSkSoCn";

    private static readonly ConcurrentDictionary<string, CodePointSet> Known = [];

    public static CodePointSet Space => field ??= new(
    [
        (0x09, 0x0D), (0x20, 0x20), (0x85, 0x85), (0xA0, 0xA0), (0x1680, 0x1680),
        (0x2000, 0x200A), (0x2028, 0x2029), (0x202F, 0x202F), (0x205F, 0x205F), (0x3000, 0x3000),
    ]);

    public static CodePointSet Digit => field ??= OfCategories("Nd");

    public static CodePointSet Word => field ??= OfCategories("L", "Mn", "Nd", "Pc");

    /// <summary>What any one of Lu, Ll and Lt means where case is ignored.</summary>
    public static CodePointSet CasedLetter => field ??= OfCategories("Lu", "Ll", "Lt");

    public static bool IsBlockName(string name) => name.StartsWith("Is", StringComparison.Ordinal);

    /// <summary>A category, as <c>L</c> or <c>Nd</c>, or a block, as <c>IsGreek</c>; null if there is none of that name.</summary>
    public static CodePointSet? Named(string name)
    {
        if (Known.TryGetValue(name, out CodePointSet? set))
            return set;
        set = IsBlockName(name) ? OfBlock(name) : name.Length is 1 or 2 ? OfCategories(name) : null;
        return set is null || set.IsEmpty ? null : Known[name] = set;
    }

    private static CodePointSet OfCategories(params string[] names)
    {
        var ranges = new List<(int, int)>();
        foreach (string name in names)
        {
            for (int category = 0; category < CategoryRanges.All.Length; category++)
            {
                if (CategoryNames.AsSpan(2 * category, 2).StartsWith(name))
                    ranges.AddRange(CategoryRanges.All[category]);
            }
        }
        return new(ranges);
    }

    // .NET shows its table of blocks only through Regex. Each block is one range of the basic plane.
    private static CodePointSet? OfBlock(string name)
    {
        string plane = string.Create(char.MaxValue + 1, 0, static (chars, _) =>
        {
            for (int i = 0; i < chars.Length; i++)
                chars[i] = (char)i;
        });
        try
        {
            Match block = Regex.Match(plane, $@"\p{{{name}}}+");
            return CodePointSet.Range(block.Index, block.Index + block.Length - 1);
        }
        catch (RegexParseException)
        {
            return null;
        }
    }

    private static class CategoryRanges
    {
        public static readonly List<(int, int)>[] All = Scan();

        private static List<(int, int)>[] Scan()
        {
            var ranges = new List<(int, int)>[CategoryNames.Length / 2];
            for (int category = 0; category < ranges.Length; category++)
                ranges[category] = [];
            for (int first = 0, next; first <= CodePointSet.MaxCodePoint; first = next)
            {
                UnicodeCategory category = CharUnicodeInfo.GetUnicodeCategory(first);
                next = NextPossibleChange(first);
                while (next <= CodePointSet.MaxCodePoint && CharUnicodeInfo.GetUnicodeCategory(next) == category)
                    next = NextPossibleChange(next);
                ranges[(int)category].Add((first, next - 1));
            }
            return ranges;
        }

        // Three quarters of Unicode need no look: planes 4 to 13 and most of 14 are unassigned, and 15 and 16 are for private use.
        private static int NextPossibleChange(int codePoint) => codePoint switch
        {
            0x40000 => 0xE0000,
            0xE1000 => 0xF0000,
            0xF0000 => 0xFFFFE,
            0x100000 => 0x10FFFE,
            _ => codePoint + 1,
        };
    }
}
