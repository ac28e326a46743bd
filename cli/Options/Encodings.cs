using System.Globalization;
using System.Text;

namespace Strands.Cli;

/// <summary>Finds an encoding by any of the names that people know it by.</summary>
internal static class Encodings
{
    /// <summary>Gives null for an unknown name.</summary>
    public static Encoding? Find(string name)
    {
        string plain = name.ToLowerInvariant().Replace("-", "").Replace("_", "").Replace(" ", "");
        return plain switch
        {
            "utf8" or "utf8sig" or "utf8bom" => Encoding.UTF8,
            "utf16" or "utf16le" or "ucs2" => Encoding.Unicode,
            "utf16be" => Encoding.BigEndianUnicode,
            "utf32" or "utf32le" => Encoding.UTF32,
            "utf32be" => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            "latin1" or "iso88591" => Encoding.Latin1,
            _ => Lookup(name) ?? Lookup(StandardName(plain)) ?? ByNumber(plain),
        };
    }

    private static string StandardName(string plain) => plain switch
    {
        "sjis" or "shiftjis" => "shift_jis",
        "macroman" => "macintosh",
        "latin9" => "iso-8859-15",
        "eucjp" or "euckr" or "euccn" => plain.Insert(3, "-"),
        "koi8r" or "koi8u" => plain.Insert(4, "-"),
        _ when plain.StartsWith("iso8859", StringComparison.Ordinal) => $"iso-8859-{plain[7..]}",
        _ when plain.StartsWith("iso2022", StringComparison.Ordinal) => $"iso-2022-{plain[7..]}",
        _ => plain,
    };

    // The provider is asked directly, which loads its tables only for a name that needs them and changes nothing in the process.
    private static Encoding? Lookup(string name) =>
        CodePagesEncodingProvider.Instance.GetEncoding(name) ?? BuiltIn(() => Encoding.GetEncoding(name));

    private static Encoding? ByNumber(string plain)
    {
        string? prefix = Array.Find(["cp", "windows", "win", "ibm", "ms"], prefix => plain.StartsWith(prefix, StringComparison.Ordinal));
        string number = plain[(prefix?.Length ?? 0)..];

        // Code pages up to 3 stand for whatever the machine uses.
        return ushort.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out ushort page) && page > 3
            ? CodePagesEncodingProvider.Instance.GetEncoding(page) ?? BuiltIn(() => Encoding.GetEncoding(page))
            : null;
    }

    private static Encoding? BuiltIn(Func<Encoding> get)
    {
        try
        {
            return get();
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }
}
