using CsCheck;

namespace Strands.Tests;

/// <summary>Random valid patterns, and texts over the few characters that they speak of.</summary>
internal static class PatternGenerator
{
    private static readonly Gen<string> Atom = Gen.OneOf(
        "a", "a", "b", "b", "A", "k", "1", "é", " ", "-", "]", ".", "()", @"\n", @"\x61", @"\u00C9", @"\055", @"\cJ", @"\.", @"\d", @"\D",
        @"\w", @"\W", @"\s", @"\S", @"\p{Lu}", @"\P{Ll}", @"\p{IsBasicLatin}", "[ab]", "[^a]", "[A-Z]", "[]a]", "[a-]", @"[^\W1]",
        "[a-z-[b]]", "[^a-[B]]", @"[\w-[a-k-[b]]]", "[a-[a]]", @"[\s\d-]", "a(?#note)");

    private static readonly Gen<string> Opening = Gen.OneOf("(", "(?:", "(?<x>", "(?'y'", "(?i:", "(?-i:", "(?s:", "((?i)", "(?ms-i:");

    private static readonly Gen<string> Quantifier = Gen.OneOf("*", "+", "?", "{2}", "{0}", "{2,}", "{0,2}", "{1,3}");

    public static Gen<string> Patterns { get; } = OfDepth(4);

    public static Gen<string> WithLookAround { get; } = Looking(3, isBounded: false);

    /// <summary>A group of bounded length, and then its text again, perhaps within look-ahead or a loop.</summary>
    public static Gen<string> WithReferences { get; } = Gen.Select(
        Gen.OneOf("", "a?", "b*", "."),
        Gen.OneOf("(.)", "([ab]{0,2})", "(a|ab)", @"(\w)?", "(?<n>a{1,3})", "((.)b?)", "(?:(a)|b){2}"),
        Looking(1, isBounded: false),
        Gen.OneOf(@"\1", @"\1+b", @"(?i:\1)", @"(?:(?!\1).)*\1", @"(?=\1a?).", @"\k<1>\1"),
        (before, group, between, after) => $"{before}{group}(?:{between}){after}");

    public static Gen<string> Texts { get; } = Gen.String[Gen.Char["aaaabbbAB1 \n-].éÉkK\u212A"], 1, 6];

    private static Gen<string> Looking(int depth, bool isBounded)
    {
        Gen<string> atom = Gen.OneOf(
            "a", "a", "b", ".", @"\w", @"\s", "[^a]", "a?", "(?:ab)", @"\b", @"\B", "^", "$", "(?m:^)", "(?m:$)", @"\z", @"\Z", @"\A");
        if (depth == 0)
            return atom;
        Gen<string> inner = Looking(depth - 1, isBounded);
        return Gen.OneOf(
            Gen.Select(inner, inner, (left, right) => left + right),
            Gen.Select(inner, inner, (left, right) => $"{left}.{right}"),
            Gen.Select(inner, inner, (left, right) => $"(?:{left}|{right})"),
            Gen.Select(inner, isBounded ? Gen.Const("?") : Gen.OneOf("*", "+", "{1,2}"), (body, sign) => $"(?:{body}[ab]){sign}"),
            Gen.Select(Gen.OneOf("=", "!"), inner, (sign, body) => $"(?{sign}{body})"),
            Gen.Select(Gen.OneOf("=", "!"), Looking(depth - 1, isBounded: true), (sign, body) => $"(?<{sign}{body})"));
    }

    private static Gen<string> OfDepth(int depth)
    {
        if (depth == 0)
            return Atom;
        Gen<string> inner = OfDepth(depth - 1);
        return Gen.OneOf(
            Atom,
            Gen.Select(Atom, Quantifier, (atom, quantifier) => atom + quantifier),
            Gen.Select(inner, inner, (left, right) => left + right),
            Gen.Select(inner, inner, (left, right) => $"{left}|{right}"),
            Gen.Select(Opening, inner, (opening, body) => $"{opening}{body})"),
            // A capture keeps Regex from merging nested loops, which it does wrongly in (?:a+|){2,}.
            Gen.Select(inner, Quantifier, (body, quantifier) => $"({body}){quantifier}"));
    }
}
