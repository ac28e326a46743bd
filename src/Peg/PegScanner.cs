namespace Strands.Peg;

internal enum PegLexemeKind
{
    End,
    Name,
    Literal,
    Class,
    Arrow,

    /// <summary>What other notations write for the arrow.</summary>
    ForeignArrow,

    /// <summary>A literal or a class, to the end of its line.</summary>
    Unclosed,

    /// <summary>Any other single character.</summary>
    Sign,
}

/// <summary>A word or sign of the notation, between two indexes into the text. The flag <c>i</c> is part of a literal or class.</summary>
internal readonly record struct PegLexeme(PegLexemeKind Kind, int Start, int End);

/// <summary>Cuts a PEG into lexemes. It has no state and reports nothing, so the reader can look ahead and skip freely.</summary>
internal sealed class PegScanner(string text)
{
    /// <summary>The first lexeme at or after an index.</summary>
    public PegLexeme Scan(int start)
    {
        while (start < text.Length && (char.IsWhiteSpace(text[start]) || text[start] is '#' or '\uFEFF'))
            start = text[start] == '#' ? Lines.End(text, start) : start + 1;
        (PegLexemeKind kind, int end) = text.AsSpan(start) switch
        {
            [] => (PegLexemeKind.End, start),
            ['\'' or '"', ..] => Delimited(PegLexemeKind.Literal, start, EbnfScanner.LiteralEnd(text, start)),
            ['[', ..] => Delimited(PegLexemeKind.Class, start, PatternParser.ClassEnd(text, start)),
            ['<', '-', ..] => (PegLexemeKind.Arrow, start + 2),
            ['←', ..] => (PegLexemeKind.Arrow, start + 1),
            [':', ':', '=', ..] => (PegLexemeKind.ForeignArrow, start + 3),
            [':', '=', ..] or ['-', '>', ..] => (PegLexemeKind.ForeignArrow, start + 2),
            ['=', ..] => (PegLexemeKind.ForeignArrow, start + 1),
            _ when Names.End(text, start) is int nameEnd && nameEnd > start => (PegLexemeKind.Name, nameEnd),
            _ => (PegLexemeKind.Sign, start + (char.IsSurrogatePair(text, start) ? 2 : 1)),
        };
        return new PegLexeme(kind, start, end);
    }

    private (PegLexemeKind Kind, int End) Delimited(PegLexemeKind kind, int start, int end) => end < 0
        ? (PegLexemeKind.Unclosed, Lines.End(text, start))
        : (kind, Names.End(text, end) == end + 1 && text[end] == 'i' ? end + 1 : end);
}
