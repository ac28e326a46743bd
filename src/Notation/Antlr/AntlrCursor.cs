using System.Globalization;
using System.Text;

namespace Strands;

/// <summary>
/// A place in a .g4 file. It reads names, signs, literals, sets and code, and always stands before something that is not blank.
/// </summary>
internal sealed class AntlrCursor
{
    private readonly GrammarFile _file;
    private readonly string _text;

    public AntlrCursor(GrammarFile file)
    {
        _file = file;
        _text = file.Text;
        MoveTo(0);
    }

    public int Position { get; private set; }

    /// <summary>The end of what was read last.</summary>
    public int LastEnd { get; private set; }

    public bool AtEnd => Position == _text.Length;

    public char Next => AtEnd ? '\0' : _text[Position];

    public bool AtName => char.IsLetter(Next);

    public void MoveTo(int position)
    {
        LastEnd = position;
        while (position < _text.Length)
        {
            if (char.IsWhiteSpace(_text[position]) || _text[position] == '\uFEFF')
                position++;
            else if (CommentEnd(position) is int end && end > position)
                position = end;
            else
                break;
        }
        Position = position;
    }

    public bool At(string sign) => _text.AsSpan(Position).StartsWith(sign);

    public bool TryTake(string sign)
    {
        if (!At(sign))
            return false;
        MoveTo(Position + sign.Length);
        return true;
    }

    public bool TryTakeWord(string word) => NameEnd() == Position + word.Length && TryTake(word);

    public void Take(string sign, string? expected = null)
    {
        if (!TryTake(sign))
            throw Unexpected(expected ?? $"'{sign}'");
    }

    /// <summary>A name or, where a value may stand, a number.</summary>
    public NameSyntax ReadName(string expected, bool orNumber = false)
    {
        if (!AtName && !(orNumber && char.IsAsciiDigit(Next)))
            throw Unexpected(expected);
        int start = Position;
        MoveTo(NameEnd());
        return new NameSyntax(_text[start..LastEnd], PlaceFrom(start));
    }

    public LiteralSyntax ReadLiteral()
    {
        int start = Position, position = start + 1;
        var text = new StringBuilder();
        while (Within(position, start, "literal") != '\'')
            Append(text, ReadCodePoint(ref position));
        MoveTo(position + 1);
        return text.Length > 0
            ? new LiteralSyntax(text.ToString(), IgnoresCase: false, PlaceFrom(start))
            : throw GrammarProblems.Failure("a literal cannot be empty", PlaceFrom(start));
    }

    public RangesSyntax ReadSet()
    {
        int start = Position, position = start + 1;
        List<(int, int)> ranges = [];
        List<CodePointSet> properties = [];
        while (Within(position, start, "set") != ']')
        {
            if (_text.AsSpan(position) is ['\\', 'p' or 'P', '{', ..])
            {
                properties.Add(ReadProperty(ref position));
                continue;
            }
            int from = position, first = ReadCodePoint(ref position), last = first;
            if (_text.AsSpan(position) is ['-', not ']', ..])
            {
                Within(++position, start, "set");
                last = ReadCodePoint(ref position);
            }
            ranges.Add(
                first <= last ? (first, last) : throw GrammarProblems.Failure("this range runs backwards", _file.Span(from, position)));
        }
        MoveTo(position + 1);
        return ranges.Count + properties.Count > 0
            ? new RangesSyntax(ranges, properties, PlaceFrom(start))
            : throw GrammarProblems.Failure("a set cannot be empty", PlaceFrom(start));
    }

    /// <summary>Passes code in another language between two brackets of one kind, and gives it.</summary>
    public string ReadCode(char open, char close)
    {
        int start = Position;
        for (int position = start, depth = 0; position < _text.Length; position++)
        {
            char next = _text[position];
            depth += next == open ? 1 : next == close ? -1 : 0;
            if (depth == 0)
            {
                MoveTo(position + 1);
                return _text[(start + 1)..position];
            }
            int end = next == '\\' ? position + 2 : next is '"' or '\'' ? QuoteEnd(position) : open == '{'
                ? CommentEnd(position)
                : position;
            position = Math.Max(position, end - 1);
        }
        throw GrammarProblems.Failure($"this '{open}' is never closed", _file.Span(start, start + 1));
    }

    public SourceSpan PlaceFrom(int start) => _file.Span(start, Math.Max(start, LastEnd));

    public GrammarException Unexpected(string expected, string? help = null)
    {
        int end = AtName ? NameEnd() : AtEnd ? Position : Position + (char.IsSurrogatePair(_text, Position) ? 2 : 1);
        string found = AtEnd ? "the end of the file" : DisplayText.Quote(_text[Position..end]);
        help ??= Next == '"' ? "a literal stands in single quotes" : null;
        return GrammarProblems.Failure($"expected {expected}, found {found}", _file.Span(Position, end), help);
    }

    private static void Append(StringBuilder text, int codePoint) =>
        text.Append(codePoint <= char.MaxValue ? $"{(char)codePoint}" : char.ConvertFromUtf32(codePoint));

    private int NameEnd()
    {
        int end = Position;
        while (end < _text.Length && (char.IsLetterOrDigit(_text[end]) || _text[end] is '_' or '·' or (>= '\u0300' and <= '\u036F')))
            end++;
        return end;
    }

    /// <summary>The index after a string in code, which may have several lines; or else that of its quote.</summary>
    private int QuoteEnd(int start)
    {
        int end = start + 1;
        while (end < _text.Length && _text[end] != _text[start])
            end += _text[end] == '\\' ? 2 : 1;
        return end < _text.Length ? end + 1 : start;
    }

    /// <summary>The index after a comment that starts at one, or else that one.</summary>
    private int CommentEnd(int start) => _text.AsSpan(start) switch
    {
        ['/', '/', ..] => Lines.End(_text, start),
        ['/', '*', ..] => _text.IndexOf("*/", start + 2, StringComparison.Ordinal) is >= 0 and int close
            ? close + 2
            : throw GrammarProblems.Failure("this comment is never closed", _file.Span(start, start + 2)),
        _ => start,
    };

    private char Within(int position, int start, string what) => position < _text.Length && _text[position] is not ('\n' or '\r')
        ? _text[position]
        : throw GrammarProblems.Failure($"this {what} is not closed on its line", _file.Span(start, position));

    private int ReadCodePoint(ref int position)
    {
        int start = position;
        position += char.IsSurrogatePair(_text, start) ? 2 : 1;
        if (_text[start] != '\\' || position == _text.Length)
            return position == start + 2 ? char.ConvertToUtf32(_text, start) : _text[start];
        char letter = _text[position++];
        if ("nrtbf".IndexOf(letter) is >= 0 and int control)
            return "\n\r\t\b\f"[control];
        if (letter != 'u')
        {
            return !char.IsLetterOrDigit(letter) && letter is not ('\n' or '\r')
                ? letter
                : throw GrammarProblems.Failure($"unknown escape {DisplayText.Quote(_text[start..position])}", _file.Span(start, position));
        }
        bool isBraced = _text.AsSpan(position).StartsWith('{');
        int first = position + (isBraced ? 1 : 0);
        int end = isBraced ? Math.Max(first, _text.IndexOf('}', first)) : Math.Min(_text.Length, first + 4);
        position = Math.Min(_text.Length, end + (isBraced ? 1 : 0));
        return int.TryParse(_text.AsSpan(first..end), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out int value)
            && value is >= 0 and <= CodePointSet.MaxCodePoint
            ? value
            : throw GrammarProblems.Failure(@"\u needs four hexadecimal digits, or a code point in braces", _file.Span(start, first));
    }

    private CodePointSet ReadProperty(ref int position)
    {
        int start = position, close = _text.AsSpan(start..Lines.End(_text, start)).IndexOf('}');
        string name = close < 0 ? "" : _text[(start + 3)..(start + close)];
        position = start + Math.Max(close, 2) + 1;
        CodePointSet set = (name.Length == 0 ? null : AntlrSets.PropertyNamed(name))
            ?? throw GrammarProblems.Failure($"unknown Unicode property {DisplayText.Quote(name)}", _file.Span(start, position));
        return _text[start + 1] == 'P' ? set.Complement() : set;
    }
}
