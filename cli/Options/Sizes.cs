using System.Globalization;

namespace Strands.Cli;

/// <summary>Numbers of bytes as people write them. K is 1024.</summary>
internal static class Sizes
{
    private const string Prefixes = "KMGT";

    /// <summary>Reads 512, 64K, 1.5m, 2GB or 2GiB. Gives null for anything else, and for less than a byte.</summary>
    public static long? Read(string text)
    {
        ReadOnlySpan<char> unit = text.ToUpperInvariant().AsSpan().TrimStart("0123456789.");
        int power = unit switch
        {
            "" or "B" => 0,
            [char prefix, .. "" or "B" or "IB"] when Prefixes.Contains(prefix) => Prefixes.IndexOf(prefix) + 1,
            _ => -1,
        };
        NumberStyles style = power == 0 ? NumberStyles.None : NumberStyles.AllowDecimalPoint;
        if (power < 0 || !double.TryParse(text.AsSpan(..^unit.Length), style, CultureInfo.InvariantCulture, out double number))
            return null;
        return Math.ScaleB(number, 10 * power) is >= 1 and double bytes ? (long)bytes : null;
    }

    public static string Show(long bytes)
    {
        int power = Math.Min((int)long.Log2(bytes) / 10, Prefixes.Length);
        return power == 0
            ? string.Create(CultureInfo.InvariantCulture, $"{bytes} B")
            : string.Create(CultureInfo.InvariantCulture, $"{Math.ScaleB(bytes, -10 * power):0.0} {Prefixes[power - 1]}B");
    }
}
