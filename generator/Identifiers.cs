using System.Text;
using Microsoft.CodeAnalysis.CSharp;

namespace Strands.Generator;

/// <summary>Hands out the C# names of one scope, each once. Nothing else of a grammar's names reaches the code but as a literal.</summary>
internal sealed class Identifiers(params IEnumerable<string> reserved)
{
    // Metadata has a limit on names, and several may be joined into one.
    private const int MaxLength = 60;

    private readonly HashSet<string> _taken = [.. reserved];

    /// <summary>Letters and digits only, so it is no keyword, and never one of the generated helpers, whose names begin with '_'.</summary>
    public static string Pascal(string name)
    {
        var text = new StringBuilder();
        bool isShouted = !name.Any(char.IsLower), startsWord = true;
        foreach (char c in name)
        {
            if (char.IsLetterOrDigit(c) && text.Length < MaxLength)
                text.Append(startsWord ? char.ToUpperInvariant(c) : isShouted ? char.ToLowerInvariant(c) : c);
            startsWord = !char.IsLetter(c);
        }
        return text.Length > 0 && char.IsLetter(text[0]) ? text.ToString() : $"N{text}";
    }

    public static string Camel(string name) => Verbatim($"{char.ToLowerInvariant(name[0])}{name[1..]}");

    public static bool IsName(string name) => name != "" && Verbatim(name).TrimStart('@') == name;

    /// <summary>A name as it was given, but for what C# would refuse.</summary>
    public static string Verbatim(string name)
    {
        name = string.Concat(name.Select(c => char.IsLetterOrDigit(c) ? c : '_'));
        return char.IsDigit(name[0]) ? $"_{name}" : SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : $"@{name}";
    }

    /// <summary>The first of some names that is free, or else the last with a number after it.</summary>
    public string Take(params ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (_taken.Add(name))
                return name;
        }
        int number = 2;
        while (!_taken.Add($"{names[^1]}{number}"))
            number++;
        return $"{names[^1]}{number}";
    }
}
