namespace Strands;

/// <summary>The body of a rule or of a token, or a part of one.</summary>
internal abstract record ExpressionSyntax(SourceSpan Place);

internal sealed record NameSyntax(string Text, SourceSpan Place) : ExpressionSyntax(Place);

/// <summary>A rule, no looser than the level of precedence that has a label.</summary>
internal sealed record LevelSyntax(NameSyntax Rule, string Label, SourceSpan Place) : ExpressionSyntax(Place);

/// <summary>The next token is none of those that the item names: one, or a choice of them.</summary>
internal sealed record NotSyntax(ExpressionSyntax Item, SourceSpan Place) : ExpressionSyntax(Place);

/// <summary>A name for each child that the item gives, unless it has one already.</summary>
internal sealed record FieldSyntax(string Name, ExpressionSyntax Item, SourceSpan Place) : ExpressionSyntax(Place);

/// <summary>The end of the input, whatever names the grammar defines.</summary>
internal sealed record EndSyntax(SourceSpan Place) : ExpressionSyntax(Place);

/// <summary>A predicate of the caller's, by its index in <see cref="GrammarSyntax.Code"/>.</summary>
internal sealed record PredicateSyntax(int Code, SourceSpan Place) : ExpressionSyntax(Place);

internal sealed record LiteralSyntax(string Text, bool IgnoresCase, SourceSpan Place) : ExpressionSyntax(Place)
{
    public string Notation => IgnoresCase ? $"{Quote(Text)}i" : Quote(Text);

    public bool HasLoneSurrogate
    {
        get
        {
            for (int i = 0; i < Text.Length; i++)
            {
                if (char.IsSurrogate(Text[i]) && !char.IsSurrogatePair(Text, i++))
                    return true;
            }
            return false;
        }
    }

    /// <summary>The text in single quotes, with the escapes that it needs.</summary>
    public static string Quote(string text) => $"'{DisplayText.Visible(text.Replace("\\", "\\\\").Replace("'", "\\'"))}'";
}

/// <summary>A class or a pattern. Those with the same <c>Notation</c> are the same token.</summary>
internal sealed record PatternSyntax(Pattern Pattern, string Notation, SourceSpan Place) : ExpressionSyntax(Place)
{
    public static PatternSyntax Nested(string opening, string closing, SourceSpan place) =>
        new(new NestedPattern(opening, closing), $"@nested({LiteralSyntax.Quote(opening)}, {LiteralSyntax.Quote(closing)})", place);
}

/// <summary>One code point, in a notation with no lexer. Those with the same <c>Set</c> are the same token.</summary>
internal sealed record CharacterSyntax(CodePointSet Set, string Display, SourceSpan Place) : ExpressionSyntax(Place)
{
    /// <summary>If it was merged from several, how each is shown.</summary>
    public string[]? Parts { get; init; }

    /// <summary>CRLF and CR are read as one LF.</summary>
    public bool JoinsLineEnds { get; init; }

    /// <summary>It is used only where no other token matches the character.</summary>
    public bool IsLastResort { get; init; }
}

/// <summary>ABNF's description in words, which no parser can match.</summary>
internal sealed record ProseSyntax(SourceSpan Place) : ExpressionSyntax(Place);

/// <summary>Stands for text whose error has been reported. The checks take it for a token, so that no further error follows.</summary>
internal sealed record InvalidSyntax(SourceSpan Place) : ExpressionSyntax(Place);

internal sealed record SequenceSyntax(IReadOnlyList<ExpressionSyntax> Items, SourceSpan Place) : ExpressionSyntax(Place);

internal sealed record ChoiceSyntax(IReadOnlyList<ExpressionSyntax> Choices, SourceSpan Place) : ExpressionSyntax(Place);

/// <summary>The counts and the separator are as in <see cref="RepeatElement"/>.</summary>
internal sealed record RepeatSyntax(ExpressionSyntax Item, int Min, int? Max, ExpressionSyntax? Separator, SourceSpan Place)
    : ExpressionSyntax(Place)
{
    public bool IsLazy { get; init; }
}
