using System.Globalization;
using System.Text;

namespace Strands;

/// <summary>Shows users' text to people, so that none of it can move a terminal's cursor or hide itself.</summary>
internal static class DisplayText
{
    private const int MaxQuoted = 40;

    // An excerpt needs a string for each of its characters, and an input may have thousands of errors.
    private static readonly string?[] Printable = new string?['~' - ' ' + 1];

    // The first and last code point of each main block that Unicode's East Asian Width calls wide or full-width.
    private static ReadOnlySpan<int> WideRanges =>
    [
        0x1100, 0x115F, 0x231A, 0x231B, 0x23E9, 0x23EC, 0x2614, 0x2615, 0x2648, 0x2653, 0x26A1, 0x26A1, 0x26AA, 0x26AB, 0x26BD, 0x26BE,
        0x2705, 0x2705, 0x270A, 0x270B, 0x2728, 0x2728, 0x274C, 0x274C, 0x2753, 0x2755, 0x2757, 0x2757, 0x2B1B, 0x2B1C, 0x2B50, 0x2B50,
        0x2E80, 0x303E, 0x3041, 0xA4CF, 0xA960, 0xA97F, 0xAC00, 0xD7A3, 0xF900, 0xFAFF, 0xFE10, 0xFE19, 0xFE30, 0xFE6F, 0xFF01, 0xFF60,
        0xFFE0, 0xFFE6, 0x16FE0, 0x1B2FF, 0x1F200, 0x1F64F, 0x1F680, 0x1F6FF, 0x1F7E0, 0x1F7F0, 0x1F90C, 0x1F9FF, 0x1FA70, 0x1FAFF,
        0x20000, 0x3FFFD,
    ];

    /// <summary>Whether a terminal would obey the character, or reorder the line for it, instead of drawing it.</summary>
    public static bool IsControl(int codePoint) =>
        codePoint is < 0x20 or (>= 0x7F and <= 0x9F) or (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069);

    /// <summary>The character itself, or its escape if it cannot be seen.</summary>
    public static string Visible(int codePoint) => codePoint switch
    {
        '\n' => "\\n",
        '\r' => "\\r",
        '\t' => "\\t",
        >= ' ' and <= '~' => Printable[codePoint - ' '] ??= $"{(char)codePoint}",
        _ when IsControl(codePoint) || codePoint is 0xA0 or 0xAD or 0x200B or 0xFEFF || !Rune.IsValid(codePoint) => $"\\u{codePoint:X4}",
        _ => char.ConvertFromUtf32(codePoint),
    };

    public static string Visible(string text) => string.Concat(text.EnumerateRunes().Select(rune => Visible(rune.Value)));

    /// <summary>The text in single quotes, cut short if it is long.</summary>
    public static string Quote(string text)
    {
        List<Rune> runes = [.. text.EnumerateRunes().Take(MaxQuoted + 1)];
        return $"'{string.Concat(runes.Take(MaxQuoted).Select(rune => Visible(rune.Value)))}{(runes.Count > MaxQuoted ? "..." : "")}'";
    }

    /// <summary>The number of terminal cells that visible text takes.</summary>
    public static int Width(string text) => text.EnumerateRunes().Sum(Width);

    private static int Width(Rune rune)
    {
        if (Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.EnclosingMark or UnicodeCategory.Format)
            return 0;
        int found = WideRanges.BinarySearch(rune.Value);
        return found >= 0 || ~found % 2 == 1 ? 2 : 1;
    }
}
