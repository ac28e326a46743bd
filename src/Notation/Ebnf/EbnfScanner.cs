namespace Strands;

internal enum EbnfKind
{
    End,
    Name,
    Literal,
    Class,
    Pattern,
    Directive,
    Attribute,
    DefinesRule,
    DefinesToken,
    Arrow,
    Bar,
    DoubleBar,
    Open,
    Close,
    Not,
    Question,
    Star,
    Plus,
    DoubleStar,
    DoublePlus,

    /// <summary><c>{3}</c>, <c>{2,}</c> or <c>{2,5}</c>.</summary>
    Counts,

    /// <summary>What other notations write for <c>::=</c>, but for the arrow.</summary>
    ForeignDefines,

    /// <summary>A literal, class or pattern to the end of its line, or a comment to the end of the text.</summary>
    Unclosed,

    Other,
}

/// <summary>A word or sign of the notation, between two indexes into the text. Flags are part of a literal, class or pattern.</summary>
internal readonly record struct EbnfLexeme(EbnfKind Kind, int Start, int End, bool StartsLine);

/// <summary>Cuts EBNF into lexemes. It has no state and reports nothing, so the reader can look ahead and pass over text freely.</summary>
internal sealed class EbnfScanner(string text)
{
    /// <summary>The first lexeme at or after an index.</summary>
    public EbnfLexeme Scan(int position)
    {
        bool startsLine = position == 0;
        while (position < text.Length)
        {
            if (char.IsWhiteSpace(text[position]) || text[position] == '\uFEFF')
                startsLine |= text[position++] is '\n' or '\r';
            else if (Has(position, "//"))
                position = Lines.End(text, position);
            else if (!Has(position, "/*"))
                break;
            else if (text.IndexOf("*/", position + 2, StringComparison.Ordinal) is int close and >= 0)
                position = close + 2;
            else
                return new EbnfLexeme(EbnfKind.Unclosed, position, text.Length, startsLine);
        }
        (EbnfKind kind, int end) = position == text.Length ? (EbnfKind.End, position) : Classify(position);
        return new EbnfLexeme(kind, position, end, startsLine);
    }

    private (EbnfKind Kind, int End) Classify(int start) => text[start] switch
    {
        '\'' or '"' => Delimited(EbnfKind.Literal, start, LiteralEnd(text, start)),
        '[' => Delimited(EbnfKind.Class, start, PatternParser.ClassEnd(text, start)),
        '/' => Delimited(EbnfKind.Pattern, start, PatternParser.PatternEnd(text, start) + 1),
        '%' when text.AsSpan(start) is [_, 'x' or 'd' or 'b', >= '0' and <= '9', ..] => (EbnfKind.Other, Names.End(text, start + 1)),
        '%' when Names.End(text, start + 1) is int end && end > start + 1 => (EbnfKind.Directive, end),
        '@' when Names.End(text, start + 1) is int end && end > start + 1 => (EbnfKind.Attribute, end),
        ':' when Has(start, "::=") => (EbnfKind.DefinesRule, start + 3),
        ':' when Has(start, ":=") || Has(start, "::") => (EbnfKind.ForeignDefines, start + 2),
        '<' when Has(start, "<-") => (EbnfKind.ForeignDefines, start + 2),
        ':' or '=' or '→' or '←' => (EbnfKind.ForeignDefines, start + 1),
        '-' when Has(start, "->") => (EbnfKind.Arrow, start + 2),
        '~' => (EbnfKind.DefinesToken, start + 1),
        '(' => Has(start, "(*") ? (EbnfKind.Other, start + 2) : (EbnfKind.Open, start + 1),
        ')' => (EbnfKind.Close, start + 1),
        '{' when CountsEnd(start) is int end and > 0 => (EbnfKind.Counts, end),
        '!' => (EbnfKind.Not, start + 1),
        '?' => (EbnfKind.Question, start + 1),
        '|' => Has(start, "||") ? (EbnfKind.DoubleBar, start + 2) : (EbnfKind.Bar, start + 1),
        '*' => Has(start, "**") ? (EbnfKind.DoubleStar, start + 2) : (EbnfKind.Star, start + 1),
        '+' => Has(start, "++") ? (EbnfKind.DoublePlus, start + 2) : (EbnfKind.Plus, start + 1),
        _ when Names.End(text, start) is int end && end > start => (EbnfKind.Name, end),
        _ => (EbnfKind.Other, start + (char.IsSurrogatePair(text, start) ? 2 : 1)),
    };

    private (EbnfKind Kind, int End) Delimited(EbnfKind kind, int start, int end)
    {
        if (end <= start)
            return (EbnfKind.Unclosed, Lines.End(text, start));

        // A word that touches a pattern is its flags. One that touches a literal or a class is the next item, unless it is i.
        int wordEnd = Names.End(text, end);
        return (kind, kind == EbnfKind.Pattern || (wordEnd == end + 1 && text[end] == 'i') ? wordEnd : end);
    }

    /// <summary>The index after the quote that closes the literal at <paramref name="start"/> on the same line, or -1.</summary>
    public static int LiteralEnd(string text, int start)
    {
        bool isEscaped = false;
        for (int i = start + 1; i < text.Length && text[i] is not ('\n' or '\r'); i++)
        {
            if (text[i] == text[start] && !isEscaped)
                return i + 1;
            isEscaped = !isEscaped && text[i] == '\\';
        }
        return -1;
    }

    /// <summary>The index after the counts that start here, or -1.</summary>
    private int CountsEnd(int start)
    {
        int end = start + 1;
        while (end < text.Length && text[end] is (>= '0' and <= '9') or ',' or ' ')
            end++;
        return end > start + 1 && Has(end, "}") ? end + 1 : -1;
    }

    private bool Has(int position, string sign) => text.AsSpan(position).StartsWith(sign);
}
