using System.Text;

namespace Strands;

/// <summary>Turns ABNF's strings and numeric values into sequences of single code points.</summary>
internal sealed class AbnfTerminals(GrammarFile file, GrammarLimits limits)
{
    private readonly Dictionary<int, CharacterSyntax> _exact = [];
    private readonly Dictionary<int, CharacterSyntax> _inAnyCase = [];

    public ExpressionSyntax ReadString(AbnfLexeme lexeme)
    {
        ReadOnlySpan<char> written = file.Text.AsSpan(lexeme.Start..lexeme.End);
        SourceSpan place = file.Span(lexeme.Start, lexeme.End);
        bool ignoresCase = written is not ['%', 's' or 'S', ..];
        var characters = new List<ExpressionSyntax>();
        foreach (Rune rune in written[(written.IndexOf('"') + 1)..^1].EnumerateRunes())
            characters.Add(Character(rune.Value, ignoresCase, place));
        return Concatenate(characters, place);
    }

    public ExpressionSyntax ReadValue(AbnfLexeme lexeme)
    {
        string written = file.Text[lexeme.Start..lexeme.End];
        SourceSpan place = file.Span(lexeme.Start, lexeme.End);
        int radix = written switch
        {
            ['%', 'x' or 'X', ..] => 16,
            ['%', 'd' or 'D', ..] => 10,
            ['%', 'b' or 'B', ..] => 2,
            _ => throw Malformed(place),
        };
        if (written[2..].Split('-') is not [string from, string to])
        {
            var characters = new List<ExpressionSyntax>();
            foreach (string digits in written[2..].Split('.'))
                characters.Add(Character(ReadNumber(digits, radix, place), ignoresCase: false, place));
            return Concatenate(characters, place);
        }

        int first = ReadNumber(from, radix, place), last = ReadNumber(to, radix, place);
        if (first > last)
            throw GrammarProblems.Failure("this range runs backwards", place);
        limits.CountSymbol(place);
        return new CharacterSyntax(CodePointSet.Range(first, last), written, place);
    }

    private CharacterSyntax Character(int codePoint, bool ignoresCase, SourceSpan place)
    {
        limits.CountSymbol(place);
        Dictionary<int, CharacterSyntax> known = ignoresCase ? _inAnyCase : _exact;
        if (!known.TryGetValue(codePoint, out CharacterSyntax? character))
            known[codePoint] = character = ignoresCase ? AnyCase(new Rune(codePoint), place) : Exactly(codePoint, place);
        return character with { Place = place };
    }

    private static CharacterSyntax Exactly(int codePoint, SourceSpan place)
    {
        string display = codePoint is >= ' ' and <= '~' || (Rune.IsValid(codePoint) && Rune.IsLetter(new Rune(codePoint)))
            ? LiteralSyntax.Quote(char.ConvertFromUtf32(codePoint))
            : $"%x{codePoint:X2}";
        return new CharacterSyntax(CodePointSet.Of(codePoint), display, place);
    }

    private static CharacterSyntax AnyCase(Rune rune, SourceSpan place)
    {
        // RFC 5234 knows only ASCII's cases: "k" must not match the Kelvin sign.
        CharacterSyntax exact = Exactly(rune.Value, place);
        CodePointSet cases = !rune.IsAscii ? exact.Set.IgnoringCase()
            : Rune.IsLetter(rune) ? exact.Set.Union(CodePointSet.Of(rune.Value ^ ('a' - 'A')))
            : exact.Set;
        return cases.Equals(exact.Set) ? exact : new CharacterSyntax(cases, $"{exact.Display}i", place);
    }

    private static ExpressionSyntax Concatenate(List<ExpressionSyntax> characters, SourceSpan place) =>
        characters.Count == 1 ? characters[0] : new SequenceSyntax(characters, place);

    private static int ReadNumber(string digits, int radix, SourceSpan place)
    {
        int value = 0;
        foreach (char digit in digits)
        {
            int worth = "0123456789abcdef".AsSpan(0, radix).IndexOf(char.ToLowerInvariant(digit));
            value = worth < 0 ? throw Malformed(place) : (value * radix) + worth;
            if (value > CodePointSet.MaxCodePoint)
                throw GrammarProblems.Failure("this is past the last code point, %x10FFFF", place);
        }
        return digits.Length == 0 ? throw Malformed(place) : value;
    }

    private static GrammarException Malformed(SourceSpan place) =>
        GrammarProblems.Failure("this is not a numeric value", place, "write one like %x41, %d65, %b1000001, %x41-5A or %x0D.0A");
}
