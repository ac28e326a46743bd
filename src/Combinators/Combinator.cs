using System.Diagnostics.CodeAnalysis;

namespace Strands.Combinators;

/// <summary>Makes the simplest combinators. The members of <see cref="Combinator{T}"/> make larger ones of them.</summary>
/// <example>
/// <code>
/// Combinator&lt;int&gt; number = Combinator.CharacterClass("[0-9]").OneOrMore().Text().Select(int.Parse);
/// Combinator&lt;int&gt; sum = Combinator.Rule&lt;int&gt;("sum");
/// sum.Define(number | (from left in sum from plus in Combinator.Literal("+") from right in number select left + right));
/// int six = sum.Parse("1+2+3").Value;
/// </code>
/// </example>
public static class Combinator
{
    /// <summary>Matches exactly this text, which is also its value.</summary>
    /// <exception cref="ArgumentException">The text holds half of a surrogate pair.</exception>
    public static Combinator<string> Literal(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new LiteralSyntax(text, IgnoresCase: false, default).HasLoneSurrogate
            ? throw new ArgumentException("The text holds half of a surrogate pair.", nameof(text))
            : new(new LiteralExpression(text));
    }

    /// <summary>Matches one code point of a class in .NET's syntax, such as <c>[^a-z]</c> or <c>\p{L}</c>. Its value is the text.</summary>
    /// <exception cref="ArgumentException">The pattern is not a class, or the class is empty.</exception>
    public static Combinator<string> CharacterClass([StringSyntax(StringSyntaxAttribute.Regex)] string pattern)
    {
        ArgumentNullException.ThrowIfNull(pattern);
        string refusal = $"{DisplayText.Quote(pattern)} is not a class of characters";
        try
        {
            Pattern parsed = PatternParser.Parse(SourceText.Of(pattern), pattern, 0, pattern.Length, flags: "", GrammarOptions.Default);
            return parsed is SetPattern { MatchesText: true } single
                ? new(new ClassExpression(single.Set, pattern))
                : throw new ArgumentException($"{refusal}: it must match exactly one.", nameof(pattern));
        }
        catch (GrammarException failure)
        {
            throw new ArgumentException($"{refusal}: {failure.Diagnostics[0].Message}.", nameof(pattern), failure);
        }
    }

    /// <summary>Matches the empty string, with this value.</summary>
    public static Combinator<T> Empty<T>(T value) => Literal("").Select(_ => value);

    /// <summary>Declares a rule, which can be used before <see cref="Combinator{T}.Define"/> gives it a body, and in that body.</summary>
    /// <exception cref="ArgumentException">The name is not letters, digits, <c>_</c> and inner <c>-</c>.</exception>
    public static Combinator<T> Rule<T>(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        return Names.End(name, 0) == name.Length
            ? new(new RuleExpression(name))
            : throw new ArgumentException($"{DisplayText.Quote(name)} is not a name: use letters, digits, _ and inner -.", nameof(name));
    }

    /// <summary>
    /// What a <c>from</c> clause sees in place of the values before it. Nothing can be done with it, not even formatting,
    /// so a query that is not context-free does not compile.
    /// </summary>
    public readonly ref struct NotYetParsed;
}
