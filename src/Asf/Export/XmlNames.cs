using System.Xml;

namespace Strands;

/// <summary>Which texts can name an element or an attribute with no prefix.</summary>
internal static class XmlNames
{
    /// <summary>By the fifth edition of XML 1.0, which Invisible XML cites.</summary>
    public static bool IsName(string name) => name.EnumerateRunes().Index().All(letter =>
        CanStart(letter.Item.Value) || (letter.Index > 0 && CanOnlyFollow(letter.Item.Value)));

    /// <summary>By the fourth edition, which .NET follows. The fifth has all of these.</summary>
    public static bool IsOldName(string name) => XmlConvert.IsStartNCNameChar(name[0]) && name.All(XmlConvert.IsNCNameChar);

    private static bool CanStart(int letter) => letter is (>= 'A' and <= 'Z') or '_' or (>= 'a' and <= 'z')
        or (>= 0xC0 and <= 0x2FF and not (0xD7 or 0xF7)) or (>= 0x370 and <= 0x1FFF and not 0x37E) or 0x200C or 0x200D
        or (>= 0x2070 and <= 0x218F) or (>= 0x2C00 and <= 0x2FEF) or (>= 0x3001 and <= 0xD7FF) or (>= 0xF900 and <= 0xFDCF)
        or (>= 0xFDF0 and <= 0xFFFD) or (>= 0x10000 and <= 0xEFFFF);

    private static bool CanOnlyFollow(int letter) =>
        letter is '-' or '.' or (>= '0' and <= '9') or 0xB7 or (>= 0x300 and <= 0x36F) or 0x203F or 0x2040;
}
