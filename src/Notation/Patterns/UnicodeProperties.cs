using System.Collections.Concurrent;
using System.Globalization;

namespace Strands;

/// <summary>
/// Unicode's binary properties, its scripts, and the long names of its categories, which .NET does not have.
/// Each line of the table is <c>|name|alias|</c>, a tab, and a category or the distances between the edges of a set, in hexadecimal.
/// </summary>
internal static class UnicodeProperties
{
    private static readonly string Table = Load();
    private static readonly ConcurrentDictionary<string, CodePointSet> Known = [];

    /// <summary>The short name of a category, for <c>Letter</c> or <c>gc=Lu</c>; null for anything else.</summary>
    public static string? CategoryOf(string name) =>
        Split(name) is ("" or "gc" or "generalcategory", string value) ? Find($"gc={value}") : null;

    /// <summary>The set of <c>XID_Start</c>, <c>Han</c>, <c>Script=Greek</c> or <c>scx=Kana</c>; null if there is none.</summary>
    public static CodePointSet? Named(string name) => Split(name) switch
    {
        ("", "any") => CodePointSet.All,
        ("", "ascii") => CodePointSet.Range(0, 0x7F),
        ("", "assigned") => UnicodeSets.Named("Cn")!.Complement(),
        ("", string value) => SetOf(value) ?? SetOf($"sc={value}"),
        ("sc" or "script", string value) => SetOf($"sc={value}"),
        ("scx" or "scriptextensions", string value) => SetOf($"scx={value}") ?? SetOf($"sc={value}"),
        _ => null,
    };

    /// <summary>As Unicode asks, names match whatever their case, spaces, hyphens and underscores.</summary>
    private static (string Property, string Value) Split(string name)
    {
        string loose = name.Replace("_", "").Replace("-", "").Replace(" ", "").ToLowerInvariant();
        int sign = loose.IndexOf('=');
        return (loose[..Math.Max(0, sign)], loose[(sign + 1)..]);
    }

    private static CodePointSet? SetOf(string key) => Find(key) is { } distances ? Known.GetOrAdd(key, _ => Decode(distances)) : null;

    private static string? Find(string key)
    {
        int at = Table.IndexOf($"|{key}|", StringComparison.Ordinal);
        return at < 0 ? null : Table[(Table.IndexOf('\t', at) + 1)..Table.IndexOf('\n', at)].TrimEnd();
    }

    private static CodePointSet Decode(string distances)
    {
        int edge = 0;
        int[] edges = Array.ConvertAll(
            distances.Split(' '), distance => edge += int.Parse(distance, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture));
        return new CodePointSet(edges.Chunk(2).Select(range => (range[0], range[1] - 1)));
    }

    private static string Load()
    {
        using var reader = new StreamReader(typeof(UnicodeProperties).Assembly.GetManifestResourceStream("UnicodeProperties.txt")!);
        return reader.ReadToEnd();
    }
}
