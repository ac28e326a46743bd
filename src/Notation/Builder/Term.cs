using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// A part of a rule or of a token, for a <see cref="GrammarBuilder"/>. <c>&amp;</c> makes a sequence, <c>|</c> makes a choice,
/// and a string is a literal. It is immutable, so one term can stand in many places.
/// </summary>
public sealed class Term
{
    private Term(ExpressionSyntax syntax) => Syntax = syntax;

    /// <summary>The empty sequence, <c>()</c>.</summary>
    public static Term Empty { get; } = new(new SequenceSyntax([], default));

    /// <summary>The end of the input, <c>EOF</c>. It leaves no node.</summary>
    public static Term EndOfInput { get; } = new(new EndSyntax(default));

    /// <summary>Sequences and choices are pairs here, so an operator takes constant time. <see cref="TermReader"/> joins them.</summary>
    internal ExpressionSyntax Syntax { get; }

    /// <summary>A use of a rule or a token, which may be defined before or after.</summary>
    /// <exception cref="ArgumentException">The name is not letters, digits, <c>_</c> and inner <c>-</c>.</exception>
    public static Term Named(string name) => new(new NameSyntax(Checked(name), default));

    /// <summary>Exactly this text.</summary>
    /// <exception cref="ArgumentException">The text holds half of a surrogate pair.</exception>
    public static Term Literal(string text, bool ignoreCase = false)
    {
        ArgumentNullException.ThrowIfNull(text);
        var literal = new LiteralSyntax(text, ignoreCase, default);
        return literal.HasLoneSurrogate
            ? throw new ArgumentException("The text holds half of a surrogate pair.", nameof(text))
            : new(literal);
    }

    /// <summary>A pattern in .NET's syntax, with <c>(?i)</c>, <c>(?m)</c> and <c>(?s)</c> for flags. Building reads it.</summary>
    public static Term Regex([StringSyntax(StringSyntaxAttribute.Regex)] string pattern)
    {
        ArgumentNullException.ThrowIfNull(pattern);
        return new(new RegexSyntax(pattern));
    }

    /// <summary>From an opening to its own closing, with any text and nested pairs between: <c>@nested(opening, closing)</c>.</summary>
    /// <exception cref="ArgumentException">A delimiter is empty or very long, or is a part of the other.</exception>
    public static Term Nested(string opening, string closing)
    {
        _ = (Literal(opening), Literal(closing));
        return NestedPattern.FaultOf(opening, closing) is { } fault
            ? throw new ArgumentException($"{char.ToUpperInvariant(fault[0])}{fault[1..]}.")
            : new(PatternSyntax.Nested(opening, closing, default));
    }

    /// <summary>Matches nothing, where the next token is not this one, or none of this choice: <c>!t</c>.</summary>
    public static Term Not(Term token) => new(new NotSyntax((token ?? throw new ArgumentNullException(nameof(token))).Syntax, default));

    /// <summary>The same as <see cref="Literal"/>.</summary>
    public static implicit operator Term(string text) => Literal(text);

    /// <summary>One after the other. This is not <c>+</c>, which would silently join two strings into one literal.</summary>
    public static Term operator &(Term left, Term right) => new(new SequenceSyntax(Pair(left, right), default));

    /// <summary>Either.</summary>
    public static Term operator |(Term left, Term right) => new(new ChoiceSyntax(Pair(left, right), default));

    /// <summary>This or nothing: <c>x?</c>.</summary>
    public Term Optional() => Repeat(0, 1);

    /// <summary><c>x*</c>, or <c>x ** separator</c>.</summary>
    public Term ZeroOrMore(Term? separator = null) => new(new RepeatSyntax(Syntax, 0, null, separator?.Syntax, default));

    /// <summary><c>x+</c>, or <c>x ++ separator</c>.</summary>
    public Term OneOrMore(Term? separator = null) => new(new RepeatSyntax(Syntax, 1, null, separator?.Syntax, default));

    /// <summary>From <paramref name="min"/> to <paramref name="max"/> of this. Null is no bound.</summary>
    public Term Repeat(int min, int? max)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(min);
        ArgumentOutOfRangeException.ThrowIfLessThan(max ?? min, min, nameof(max));
        return new(new RepeatSyntax(Syntax, min, max, null, default));
    }

    /// <summary>This use of a rule, no looser than the level of precedence that has a label: <c>x@level(label)</c>.</summary>
    /// <exception cref="ArgumentException">The label is not letters, digits, <c>_</c> and inner <c>-</c>.</exception>
    /// <exception cref="InvalidOperationException">This is not a name.</exception>
    public Term AtLevel(string label) => Syntax is NameSyntax name
        ? new(new LevelSyntax(name, Checked(label), default))
        : throw new InvalidOperationException("Only a rule has levels. Use what Precedence or Term.Named returned.");

    /// <summary>This with a name for each child that it gives: <c>name=x</c>.</summary>
    /// <exception cref="ArgumentException">The name is not letters, digits, <c>_</c> and inner <c>-</c>.</exception>
    public Term Field(string name) => new(new FieldSyntax(Checked(name), Syntax, default));

    /// <summary>This as an alternative of a rule, with a name in the tree: <c>-> label</c>.</summary>
    /// <exception cref="ArgumentException">The label is not letters, digits, <c>_</c> and inner <c>-</c>.</exception>
    public Term Label(string label) => new(new AnnotatedSyntax(AsAlternative() with { Label = Checked(label) }));

    /// <summary>This as an alternative of a rule, whose trees come before those of a lower rank: <c>@rank(n)</c>.</summary>
    public Term Rank(int rank) => new(new AnnotatedSyntax(AsAlternative() with { Rank = rank }));

    /// <summary>This as an alternative of a rule, or as the whole body of a token, with a weight: <c>@weight(w)</c>.</summary>
    public Term Weight(double weight) => weight is >= 0 and < double.PositiveInfinity
        ? new(new AnnotatedSyntax(AsAlternative() with { Weight = weight }))
        : throw new ArgumentOutOfRangeException(nameof(weight), weight, "A weight is a finite number that is not negative.");

    /// <summary>This as an infix alternative of a rule: <c>@left</c>, <c>@right</c> or <c>@none</c>.</summary>
    public Term Associate(Associativity associativity) => Enum.IsDefined(associativity)
        ? new(new AnnotatedSyntax(AsAlternative() with { Associativity = associativity }))
        : throw new ArgumentOutOfRangeException(nameof(associativity));

    private AlternativeSyntax AsAlternative() => (Syntax as AnnotatedSyntax)?.Alternative ?? new AlternativeSyntax(Syntax);

    private static ExpressionSyntax[] Pair(Term left, Term right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        return [left.Syntax, right.Syntax];
    }

    internal static string Checked(string name, [CallerArgumentExpression(nameof(name))] string? parameter = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(name, parameter);
        return Names.End(name, 0) == name.Length
            ? name
            : throw new ArgumentException($"{DisplayText.Quote(name)} is not a name: use letters, digits, _ and inner -.", parameter);
    }
}
