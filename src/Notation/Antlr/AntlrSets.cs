using System.Text;

namespace Strands;

/// <summary>The sets of code points that ANTLR means by a property, and by a range that ignores case.</summary>
internal static class AntlrSets
{
    public static CodePointSet? PropertyNamed(string name)
    {
        string loose = name.Replace("_", "").Replace("-", "").Replace(" ", "");
        CodePointSet Emoji() => UnicodeProperties.Named("Emoji")!;
        CodePointSet Pictures() => UnicodeProperties.Named("Emoji_Presentation")!;
        return PatternEscapes.PropertyNamed(name) ?? loose.ToLowerInvariant() switch
        {
            "emojipresentation=emojidefault" => Pictures(),
            "emojipresentation=textdefault" => Emoji().Except(Pictures()),
            "emojipresentation=text" => Emoji().Complement(),
            ['i', 'n', ..] => BlockNamed(loose[2..]),
            ['b', 'l', ..] when loose.Split('=') is [_, string block] => BlockNamed(block),
            _ => null,
        };
    }

    /// <summary>A range gets its other case only if both its ends are letters of one case, as far apart in the other.</summary>
    public static CodePointSet Of(IEnumerable<(int First, int Last)> ranges, bool ignoresCase)
    {
        List<(int, int)> all = [];
        foreach ((int first, int last) in ranges)
        {
            all.Add((first, last));
            if (!ignoresCase)
                continue;
            (int First, int Last) lower = (Lower(first), Lower(last)), upper = (Upper(first), Upper(last));
            if ((lower.First == first) == (lower.Last == last) && lower.Last - lower.First == upper.Last - upper.First
                && lower.First <= lower.Last)
                all.AddRange([lower, upper]);
        }
        return new CodePointSet(all);
    }

    private static CodePointSet? BlockNamed(string name) =>
        name.All(char.IsAsciiLetterOrDigit) ? UnicodeSets.Named($"Is{name}") ?? UnicodeSets.Named($"Is{Hyphenated(name)}") : null;

    /// <summary>.NET keeps the hyphen of a few blocks.</summary>
    private static string Hyphenated(string name) => name.Replace("Latin1", "Latin-1").Replace("Extended", "Extended-");

    private static int Lower(int codePoint) => Rune.IsValid(codePoint) ? Rune.ToLowerInvariant(new Rune(codePoint)).Value : codePoint;

    private static int Upper(int codePoint) => Rune.IsValid(codePoint) ? Rune.ToUpperInvariant(new Rune(codePoint)).Value : codePoint;
}
