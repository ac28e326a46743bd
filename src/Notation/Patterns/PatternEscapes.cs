using System.Globalization;

namespace Strands;

/// <summary>Reads the escapes that mean the same inside a class and outside.</summary>
internal static class PatternEscapes
{
    /// <summary>Reads <c>\d</c>, <c>\s</c>, <c>\w</c>, <c>\p{…}</c> or a negation of one; null if none stands here.</summary>
    public static CodePointSet? TryReadSet(PatternCursor cursor, bool ignoreCase)
    {
        int from = cursor.Position;
        int letter = cursor.Peek(1);
        if (cursor.Peek() != '\\' || letter is not ('d' or 'D' or 's' or 'S' or 'w' or 'W' or 'p' or 'P'))
            return null;
        cursor.Position += 2;
        bool negate = letter < 'a';
        return letter switch
        {
            'd' or 'D' => Signed(UnicodeSets.Digit, negate),
            's' or 'S' => Signed(UnicodeSets.Space, negate),
            'w' or 'W' => Signed(UnicodeSets.Word, negate),
            _ => ReadProperty(cursor, from, negate, ignoreCase),
        };
    }

    /// <summary>Reads one code point, plain or escaped.</summary>
    public static int ReadCodePoint(PatternCursor cursor)
    {
        int from = cursor.Position;
        if (!cursor.TryTake('\\'))
            return cursor.TakeCodePoint();
        if (cursor.AtEnd)
            throw cursor.Error(from, "the pattern ends in the middle of an escape", @"write \\ for a backslash");
        int letter = cursor.TakeCodePoint();
        return letter switch
        {
            'a' => '\a',
            'b' => '\b',
            'e' => '\e',
            'f' => '\f',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'v' => '\v',
            'c' => ReadControl(cursor, from),
            'x' => ReadHex(cursor, from, 2),
            'u' => cursor.TryTake('{') ? ReadBracedHex(cursor, from) : ReadUtf16(cursor, from),
            'U' => ReadHex(cursor, from, 8),
            >= '0' and <= '7' => ReadOctal(cursor, letter - '0'),
            _ when letter <= char.MaxValue && IsWordCharacter((char)letter) =>
                throw cursor.Error(from, $"unknown escape {cursor.Quote(from)}", @"write \\ for a backslash"),
            _ => letter,
        };
    }

    public static bool IsWordCharacter(char character) => char.IsLetterOrDigit(character) || character == '_';

    private static CodePointSet Signed(CodePointSet set, bool negate) => negate ? set.Complement() : set;

    private static CodePointSet ReadProperty(PatternCursor cursor, int from, bool negate, bool ignoreCase)
    {
        const string Help = @"name a category, as \p{Nd}; a property, as \p{XID_Start}; a script, as \p{Han}; or a block, as \p{IsGreek}";
        string name = cursor.TryTake('{') ? cursor.TakeWhile(character => IsWordCharacter(character) || "-= ".Contains(character)) : "";
        if (name.Length == 0 || !cursor.TryTake('}'))
            throw cursor.Error(from, $"{cursor.Quote(from)} needs a name in braces", Help);

        // .NET's own names come first, which also spares most grammars the loading of the table.
        name = UnicodeSets.Named(name) is null ? UnicodeProperties.CategoryOf(name) ?? name : name;
        if ((name == "LC" || (ignoreCase && name is "Lu" or "Ll" or "Lt") ? UnicodeSets.CasedLetter : UnicodeSets.Named(name)) is { } set)
        {
            // As in .NET, a block is a range like any other, while a category gains no members from other cases.
            return ignoreCase && UnicodeSets.IsBlockName(name) ? Signed(set, negate).IgnoringCase() : Signed(set, negate);
        }
        set = UnicodeProperties.Named(name)
            ?? throw cursor.Error(from, $"unknown Unicode category or block, property or script {DisplayText.Quote(name)}", Help);
        return Signed(ignoreCase ? set.IgnoringCase() : set, negate);
    }

    /// <summary>A category, a block, a property or a script, by any of its names; or null.</summary>
    public static CodePointSet? PropertyNamed(string name)
    {
        name = UnicodeSets.Named(name) is null ? UnicodeProperties.CategoryOf(name) ?? name : name;
        return name == "LC" ? UnicodeSets.CasedLetter : UnicodeSets.Named(name) ?? UnicodeProperties.Named(name);
    }

    private static int ReadControl(PatternCursor cursor, int from) => cursor.Peek() is (>= '@' and <= '_') or (>= 'a' and <= 'z')
        ? cursor.TakeCodePoint() & 0x1F
        : throw cursor.Error(from, @"'\c' needs the letter of a control character, as in \cM");

    private static int ReadOctal(PatternCursor cursor, int value)
    {
        for (int digits = 1; digits < 3 && cursor.Peek() is >= '0' and <= '7'; digits++)
            value = value * 8 + cursor.TakeCodePoint() - '0';

        // .NET drops the ninth bit.
        return value & 0xFF;
    }

    private static int ReadUtf16(PatternCursor cursor, int from)
    {
        char first = (char)ReadHex(cursor, from, 4);
        if (cursor.Rest is not ['\\', 'u', _, _, _, _, ..] || !TryParseHex(cursor.Rest[2..6], out uint second)
            || !char.IsSurrogatePair(first, (char)second))
        {
            return first;
        }
        cursor.Position += 6;
        return char.ConvertToUtf32(first, (char)second);
    }

    private static int ReadHex(PatternCursor cursor, int from, int length)
    {
        ReadOnlySpan<char> digits = cursor.Rest;
        for (int i = 0; i < length; i++, cursor.Position++)
        {
            if (cursor.AtEnd || !char.IsAsciiHexDigit(digits[i]))
                throw cursor.Error(from, $"the escape {cursor.Quote(from)} needs {length} hexadecimal digits");
        }
        return ToCodePoint(cursor, from, digits[..length]);
    }

    private static int ReadBracedHex(PatternCursor cursor, int from)
    {
        string digits = cursor.TakeWhile(char.IsAsciiHexDigit);
        return digits.Length > 0 && cursor.TryTake('}')
            ? ToCodePoint(cursor, from, digits)
            : throw cursor.Error(from, @"'\u{' needs hexadecimal digits and a '}'");
    }

    private static int ToCodePoint(PatternCursor cursor, int from, ReadOnlySpan<char> digits) =>
        TryParseHex(digits, out uint value) && value <= CodePointSet.MaxCodePoint
            ? (int)value
            : throw cursor.Error(from, $"{cursor.Quote(from)} is past U+10FFFF, the last code point");

    private static bool TryParseHex(ReadOnlySpan<char> digits, out uint value) =>
        uint.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out value);
}
