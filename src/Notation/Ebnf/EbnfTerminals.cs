using System.Globalization;
using System.Text;

namespace Strands;

/// <summary>Reads what is inside literals, classes and patterns. A mistake there is reported, and does not stop the definition.</summary>
internal sealed class EbnfTerminals(GrammarFile file, GrammarProblems problems, GrammarOptions options)
{
    private readonly string _text = file.Text;
    private readonly Dictionary<string, Pattern> _patterns = [];

    public ExpressionSyntax Read(EbnfLexeme lexeme)
    {
        try
        {
            return lexeme.Kind == EbnfKind.Literal ? ReadLiteral(lexeme) : ReadPattern(lexeme);
        }
        catch (GrammarException failure)
        {
            problems.Add(failure);
            return new InvalidSyntax(file.Span(lexeme.Start, lexeme.End));
        }
    }

    public ExpressionSyntax Nest(ExpressionSyntax opening, ExpressionSyntax closing, SourceSpan place)
    {
        if (opening is not LiteralSyntax first || closing is not LiteralSyntax last)
            return new InvalidSyntax(place);
        string? fault = first.IgnoresCase || last.IgnoresCase
            ? "a delimiter of @nested cannot ignore case"
            : NestedPattern.FaultOf(first.Text, last.Text);
        if (fault is null)
            return PatternSyntax.Nested(first.Text, last.Text, place);
        problems.Error(fault, place);
        return new InvalidSyntax(place);
    }

    private PatternSyntax ReadPattern(EbnfLexeme lexeme)
    {
        string notation = _text[lexeme.Start..lexeme.End];
        SourceSpan place = file.Span(lexeme.Start, lexeme.End);
        if (_patterns.TryGetValue(notation, out Pattern? pattern))
            return new PatternSyntax(pattern, notation, place);

        bool isClass = lexeme.Kind == EbnfKind.Class;
        int flagsStart = _text.LastIndexOf(isClass ? ']' : '/', lexeme.End - 1) + 1;
        string flags = _text[flagsStart..lexeme.End];
        if (flags.Length > 0 && (flags.AsSpan().ContainsAnyExcept("ims") || flags.Distinct().Count() < flags.Length))
        {
            const string Help = "the flags are i, m and s; put a space before a name";
            throw GrammarProblems.Failure($"unknown flags {DisplayText.Quote(flags)}", file.Span(flagsStart, lexeme.End), Help);
        }
        if (notation is ['[', ' ', _, .., ' ', ']'])
            problems.Warn("this is a class of characters, not an optional part", place, "write ( ... )? for an optional part");

        int slash = isClass ? 0 : 1;
        _patterns[notation] = pattern = PatternParser.Parse(file.Source, _text, lexeme.Start + slash, flagsStart - slash, flags, options);
        return new PatternSyntax(pattern, notation, place);
    }

    private LiteralSyntax ReadLiteral(EbnfLexeme lexeme)
    {
        bool ignoresCase = _text[lexeme.End - 1] == 'i';
        int end = lexeme.End - (ignoresCase ? 2 : 1);
        var value = new StringBuilder();
        for (int position = lexeme.Start + 1; position < end;)
        {
            if (_text[position] == '\\')
                value.Append(ReadEscape(ref position));
            else
                value.Append(_text[position++]);
        }

        var literal = new LiteralSyntax(value.ToString(), ignoresCase, file.Span(lexeme.Start, lexeme.End));
        return literal.HasLoneSurrogate
            ? throw GrammarProblems.Failure("this literal holds half of a surrogate pair, which no input can", literal.Place)
            : literal;
    }

    private string ReadEscape(ref int position)
    {
        int start = position;
        char letter = _text[start + 1];
        position += char.IsSurrogatePair(_text, start + 1) ? 3 : 2;
        if ("'\"\\0abefnrtv".IndexOf(letter) is int simple and >= 0)
            return "'\"\\\0\a\b\e\f\n\r\t\v"[simple].ToString();
        if (letter is not ('x' or 'u' or 'U'))
        {
            const string Help = @"write \\ for a backslash";
            throw GrammarProblems.Failure($"unknown escape {_text[start..position]}", file.Span(start, position), Help);
        }

        // The closing quote is no digit, so this stays inside the literal.
        int first = position, most = letter == 'U' ? 8 : 4;
        while (position - first < most && char.IsAsciiHexDigit(_text[position]))
            position++;
        SourceSpan place = file.Span(start, position);
        if (position - first < (letter == 'x' ? 1 : most))
            throw GrammarProblems.Failure($"\\{letter} needs {(letter == 'x' ? "1 to " : "")}{most} hexadecimal digits", place);
        uint value = uint.Parse(_text.AsSpan(first..position), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
        if (value > CodePointSet.MaxCodePoint)
            throw GrammarProblems.Failure("this is past the last code point, U+10FFFF", place);
        return value <= char.MaxValue ? ((char)value).ToString() : char.ConvertFromUtf32((int)value);
    }
}
