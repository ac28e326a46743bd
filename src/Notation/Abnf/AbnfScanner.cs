namespace Strands;

internal enum AbnfKind
{
    End,
    Name,
    Defines,
    Extends,
    Slash,
    OpenGroup,
    CloseGroup,
    OpenOption,
    CloseOption,

    /// <summary>A count, as in <c>4</c>, <c>1*</c> or <c>*998</c>.</summary>
    Repeat,

    /// <summary>A quoted string, with its <c>%s</c> or <c>%i</c>.</summary>
    String,

    /// <summary>Code points by number, as in <c>%x30-39</c>.</summary>
    Value,

    Prose,

    /// <summary>A string or a prose value to the end of its line.</summary>
    Unclosed,

    Other,
}

internal readonly record struct AbnfLexeme(AbnfKind Kind, int Start, int End);

/// <summary>Cuts ABNF into lexemes. Line ends and indents mean nothing, since published RFCs do not keep to the rules for them.</summary>
internal sealed class AbnfScanner(string text)
{
    /// <summary>The first lexeme at or after an index.</summary>
    public AbnfLexeme Scan(int position)
    {
        while (position < text.Length)
        {
            if (char.IsWhiteSpace(text[position]) || text[position] == '\uFEFF')
                position++;
            else if (text[position] == ';' || IsPageFurniture(position))
                position = Lines.End(text, position);
            else
                break;
        }
        (AbnfKind kind, int end) = position == text.Length ? (AbnfKind.End, position) : Classify(position);
        return new AbnfLexeme(kind, position, end);
    }

    private (AbnfKind Kind, int End) Classify(int start) => text.AsSpan(start) switch
    {
        ['=', '/', ..] => (AbnfKind.Extends, start + 2),
        ['=', ..] => (AbnfKind.Defines, start + 1),
        ['/', '/', ..] => (AbnfKind.Other, start + 2),
        ['/', ..] => (AbnfKind.Slash, start + 1),
        ['(', ..] => (AbnfKind.OpenGroup, start + 1),
        [')', ..] => (AbnfKind.CloseGroup, start + 1),
        ['[', ..] => (AbnfKind.OpenOption, start + 1),
        [']', ..] => (AbnfKind.CloseOption, start + 1),
        ['"', ..] => Delimited(AbnfKind.String, start + 1, '"'),
        ['%', 's' or 'S' or 'i' or 'I', '"', ..] => Delimited(AbnfKind.String, start + 3, '"'),
        ['<', ..] => Delimited(AbnfKind.Prose, start + 1, '>'),
        ['%', ..] => (AbnfKind.Value, Skip(start + 1, next => char.IsAsciiLetterOrDigit(next) || next is '.' or '-')),
        ['*' or (>= '0' and <= '9'), ..] => (AbnfKind.Repeat, RepeatEnd(start)),
        _ when char.IsLetter(text, start) => (AbnfKind.Name, NameEnd(start)),
        _ => (AbnfKind.Other, start + (char.IsSurrogatePair(text, start) ? 2 : 1)),
    };

    private (AbnfKind Kind, int End) Delimited(AbnfKind kind, int from, char close)
    {
        int length = text.AsSpan(from).IndexOfAny(close, '\n', '\r');
        return length >= 0 && text[from + length] == close ? (kind, from + length + 1) : (AbnfKind.Unclosed, Lines.End(text, from));
    }

    private int RepeatEnd(int start)
    {
        int end = Skip(start, char.IsAsciiDigit);
        return text.AsSpan(end) is ['*', ..] ? Skip(end + 1, char.IsAsciiDigit) : end;
    }

    // RFC 5234 has only ASCII letters, digits and hyphens, which may also end a name. This takes what EBNF takes as well.
    private int NameEnd(int start) => Skip(Names.End(text, start), next => next == '-');

    /// <summary>The footer and the header that an RFC's page break leaves among its rules. Neither is valid ABNF.</summary>
    private bool IsPageFurniture(int position)
    {
        if (position > 0 && text[position - 1] is not ('\n' or '\r' or '\f'))
            return false;
        ReadOnlySpan<char> line = text.AsSpan(position..Lines.End(text, position)).TrimEnd();
        if (line is ['R', 'F', 'C', ' ', >= '0' and <= '9', ..])
            return true;
        return line is [.., >= '0' and <= '9', ']'] && line[..^1].TrimEnd("0123456789").EndsWith("  [Page ") && !line.Contains(';');
    }

    private int Skip(int position, Func<char, bool> fits)
    {
        while (position < text.Length && fits(text[position]))
            position++;
        return position;
    }
}
