using System.Security.Cryptography;
using System.Text;

namespace Strands;

internal enum GrammarNotation
{
    Ebnf,
    Abnf,
    Antlr,
    Ixml,

    /// <summary>That of <c>GrammarBuilder</c>, whose text only describes the calls.</summary>
    Code,
}

/// <summary>What a grammar was read from.</summary>
/// <param name="Notation">Which reader read it.</param>
/// <param name="Text">Gives its text.</param>
/// <param name="Parts">The further files of a grammar of ANTLR's, by name.</param>
internal sealed record GrammarOrigin(GrammarNotation Notation, Func<string> Text, IReadOnlyDictionary<string, string> Parts)
{
    /// <summary>
    /// Stored files hold this, so it goes by what was written and never by what a release makes of it: see docs/format.md.
    /// </summary>
    public string FingerprintWith(string start)
    {
        IEnumerable<string> parts = Parts.OrderBy(part => part.Key, StringComparer.Ordinal).Select(part => part.Value);
        string[] texts = [Notation.ToString().ToLowerInvariant(), start, Text(), .. parts];
        IEnumerable<string> sums = texts.Select(text => Sum(text.Replace("\r\n", "\n").Replace('\r', '\n')));
        return Sum(string.Concat(sums));
    }

    public static string Sum(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
}
