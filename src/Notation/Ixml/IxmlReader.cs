using System.Globalization;
using System.Text;

namespace Strands;

/// <summary>Reads Invisible XML by recursive descent, up to its first syntax error. Messages end in the specification's code.</summary>
internal sealed class IxmlReader
{
    private const int MaxShown = 40;

    private readonly GrammarFile _file;
    private readonly string _text;
    private readonly GrammarLimits _limits;
    private readonly GrammarProblems _problems = new();
    private readonly List<NameSyntax> _uses = [];
    private int _position;

    // The end of what was read last, before the space after it.
    private int _lastEnd;
    private bool _readsCarriageReturns;

    private IxmlReader(GrammarFile file, GrammarOptions options)
    {
        _file = file;
        _text = file.Text;
        _limits = new GrammarLimits(options);
        MoveTo(_text.StartsWith('\uFEFF') ? 1 : 0);
    }

    private int Next => _position == _text.Length ? -1 : Rune.TryGetRuneAt(_text, _position, out Rune next) ? next.Value : _text[_position];

    public static Grammar Read(GrammarFile file, GrammarOptions options)
    {
        var reader = new IxmlReader(file, options);
        string? version = reader.ReadVersion();
        bool isOtherVersion = version is not (null or "1.0" or "1.1");
        reader._readsCarriageReturns = version is null or "1.0";
        List<IxmlRule> rules = [reader.ReadRule()];
        while (reader.Next >= 0)
        {
            reader.RequireSpace();
            rules.Add(reader.ReadRule());
        }
        return IxmlRules.Resolve(rules, reader._uses, isOtherVersion, reader._problems, options);
    }

    private static bool Is(string category, int codePoint) => UnicodeSets.Named(category)!.Contains(codePoint);

    private static bool StartsName(int codePoint) =>
        codePoint == '_' || (codePoint < 128 ? char.IsAsciiLetter((char)codePoint) : Is("L", codePoint));

    private static bool FollowsInName(int codePoint) =>
        StartsName(codePoint) || codePoint is '-' or '.' or '·' or '‿' or '⁀' or (>= '0' and <= '9')
        || (codePoint >= 128 && (Is("Nd", codePoint) || Is("Mn", codePoint)));

    private void MoveTo(int position)
    {
        _lastEnd = _position = position;
        for (int depth = 0, opening = 0; _position < _text.Length || depth > 0; _position++)
        {
            if (_position == _text.Length)
                throw Failure("this comment is never closed", opening, opening + 1);
            char next = _text[_position];
            if (depth == 0 && next is not ('{' or '\t' or '\n' or '\r') && char.GetUnicodeCategory(next) != UnicodeCategory.SpaceSeparator)
                return;
            opening = depth == 0 ? _position : opening;
            depth += next == '{' ? 1 : next == '}' ? -1 : 0;
        }
    }

    private bool TryTake(string sign)
    {
        if (!_text.AsSpan(_position).StartsWith(sign))
            return false;
        MoveTo(_position + sign.Length);
        return true;
    }

    private void RequireSpace()
    {
        if (_position == _lastEnd)
            throw Failure("rules must be separated by white space or a comment", _position, _position + 1, "S01");
    }

    private string? ReadVersion()
    {
        int start = _lastEnd;
        if (TryTake("ixml") && _position > _lastEnd && TryTake("version") && _position > _lastEnd && Next is '"' or '\'')
        {
            string version = ReadString();
            if (!TryTake("."))
                throw Unexpected("'.'");
            RequireSpace();
            return version;
        }
        MoveTo(start);
        return null;
    }

    private IxmlRule ReadRule()
    {
        NamingSyntax naming = ReadNaming(ReadMark("@^-"), isUse: false);
        if (!TryTake(":") && !TryTake("="))
            throw Unexpected("':' or '='");
        ChoiceSyntax body = ReadAlternatives(depth: 0);
        return TryTake(".") ? new IxmlRule(naming, body) : throw Unexpected("',', ';' or the '.' that ends the rule");
    }

    private char? ReadMark(string marks) =>
        Next is >= 0 and < 128 and int next && marks.Contains((char)next) && TryTake($"{(char)next}") ? (char)next : null;

    private NamingSyntax ReadNaming(char? mark, bool isUse)
    {
        NameSyntax name = ReadName(isUse);
        if (isUse)
            _uses.Add(name);
        return new NamingSyntax(mark, name, TryTake(">") ? ReadName(isUse).Text : null);
    }

    /// <summary>A name may end in a dot. In a use, that dot ends the rule unless the rule goes on after it.</summary>
    private NameSyntax ReadName(bool isUse)
    {
        int start = _position;
        if (!StartsName(Next))
            throw Unexpected("a name");
        while (FollowsInName(Next))
            _position += Next > char.MaxValue ? 2 : 1;
        int end = _position;
        MoveTo(end);
        if (isUse && Next is ':' or '=' && _text.LastIndexOf('.', end - 1, end - start) is >= 0 and int dot)
            end = dot;
        else if (isUse && _text[end - 1] == '.' && Next is not (',' or ';' or '|' or ')' or '*' or '+' or '?' or '>' or '.'))
            end--;
        MoveTo(end);
        _limits.CountSymbol(PlaceFrom(start));
        return new NameSyntax(_text[start..end], PlaceFrom(start));
    }

    private ChoiceSyntax ReadAlternatives(int depth)
    {
        int first = _position;
        List<ExpressionSyntax> choices = [];
        do
        {
            int start = _position;
            List<ExpressionSyntax> terms = [];
            while (terms.Count == 0 ? Next is not (';' or '|' or ')' or '.') : TryTake(","))
                terms.Add(ReadTerm(depth));
            choices.Add(new SequenceSyntax(terms, PlaceFrom(start)));
        }
        while (TryTake(";") || TryTake("|"));
        return new ChoiceSyntax(choices, PlaceFrom(first));
    }

    private ExpressionSyntax ReadTerm(int depth)
    {
        int start = _position;
        ExpressionSyntax factor = ReadFactor(depth);
        int sign = Next;
        if (sign is not ('*' or '+' or '?'))
            return factor;
        bool isSeparated = TryTake("**") || TryTake("++") || !TryTake($"{(char)sign}");
        ExpressionSyntax? separator = isSeparated ? ReadFactor(depth) : null;
        return new RepeatSyntax(factor, sign == '+' ? 1 : 0, sign == '?' ? 1 : null, separator, PlaceFrom(start));
    }

    private ExpressionSyntax ReadFactor(int depth)
    {
        int start = _position;
        if (TryTake("("))
        {
            _limits.CheckNesting(depth + 1, PlaceFrom(start));
            ChoiceSyntax group = ReadAlternatives(depth + 1);
            return TryTake(")") ? group : throw Unexpected("',', ';' or ')'");
        }
        if (TryTake("+"))
            return new InsertionSyntax(ReadLiteral(), PlaceFrom(start));
        char? mark = ReadMark("@^-");
        if (mark == '@' || Next is not ('"' or '\'' or '#' or '[' or '~'))
            return ReadNaming(mark, isUse: true);
        ExpressionSyntax terminal = Next is '[' or '~' ? ReadSet() : Characters(_position, ReadLiteral());
        terminal = _readsCarriageReturns ? OrCarriageReturn(terminal, isDeleted: mark == '-') : terminal;
        return mark == '-' ? new FieldSyntax(XmlMarks.Deleted, terminal, terminal.Place) : terminal;
    }

    /// <summary>
    /// The later draft reads a CR or a CRLF as one LF, and version 1.0 reads a CR as itself. To serve both, a terminal that has CR and not
    /// LF can match a CR wherever the grammar has no use for a LF.
    /// </summary>
    private static ExpressionSyntax OrCarriageReturn(ExpressionSyntax terminal, bool isDeleted)
    {
        if (terminal is not CharacterSyntax character || !character.Set.Contains('\r') || character.Set.Contains('\n'))
            return terminal;
        ExpressionSyntax itself = character with { Set = CodePointSet.Of('\r'), JoinsLineEnds = false, IsLastResort = true };
        itself = isDeleted ? itself : new FieldSyntax(XmlMarks.CarriageReturn, itself, terminal.Place);
        return new ChoiceSyntax([terminal, itself], terminal.Place);
    }

    private ExpressionSyntax Characters(int start, string text)
    {
        ExpressionSyntax[] characters = [.. text.EnumerateRunes().Select(rune =>
            Character(CodePointSet.Of(rune.Value), LiteralSyntax.Quote($"{rune}"), PlaceFrom(start)))];
        return characters is [ExpressionSyntax only] ? only : new SequenceSyntax(characters, PlaceFrom(start));
    }

    private CharacterSyntax Character(CodePointSet set, string display, SourceSpan place)
    {
        _limits.CountSymbol(place);
        return new CharacterSyntax(set, display, place) { JoinsLineEnds = true };
    }

    private CharacterSyntax ReadSet()
    {
        int start = _position;
        bool isExclusion = TryTake("~");
        if (!TryTake("["))
            throw Unexpected("'['");
        List<(int, int)> ranges = [];
        for (bool isFirst = true; isFirst ? Next != ']' : TryTake(";") || TryTake("|"); isFirst = false)
            ReadMember(ranges);
        if (!TryTake("]"))
            throw Unexpected("';' or ']'");
        var set = new CodePointSet(ranges);
        string display =
            DisplayText.Visible(_lastEnd - start <= MaxShown ? _text[start.._lastEnd] : $"{_text[start..(start + MaxShown)]}...]");
        return Character(isExclusion ? set.Complement() : set, display, PlaceFrom(start));
    }

    private void ReadMember(List<(int, int)> ranges)
    {
        int start = _position;
        if (Next is >= 'A' and <= 'Z')
        {
            string code = _text.Substring(start, start + 1 < _text.Length && char.IsAsciiLetter(_text[start + 1]) ? 2 : 1);
            MoveTo(start + code.Length);
            CodePointSet? category = code == "LC" ? UnicodeSets.CasedLetter : UnicodeSets.IsBlockName(code)
                ? null
                : UnicodeSets.Named(code);
            if (category is null)
                _problems.Error($"{code} is no category of Unicode (S10)", PlaceFrom(start));
            ranges.AddRange(category?.Ranges ?? []);
            return;
        }
        Rune[] first = [.. ReadLiteral().EnumerateRunes()];
        if (first.Length > 1 || !TryTake("-"))
            ranges.AddRange(first.Select(rune => (rune.Value, rune.Value)));
        else if (ReadLiteral().EnumerateRunes().ToArray() is not [Rune last])
            throw Failure("each end of a range must be one character", start, _lastEnd);
        else if (last < first[0])
            _problems.Error("this range runs backwards (S09)", PlaceFrom(start));
        else
            ranges.Add((first[0].Value, last.Value));
    }

    private string ReadLiteral() => Next == '#' ? ReadEncoded() : Next is '"' or '\'' ? ReadString() : throw Unexpected("a string or '#'");

    private string ReadString()
    {
        int start = _position, end = start + 1;
        var text = new StringBuilder();
        for (char quote = _text[start]; ; text.Append(_text[end++]))
        {
            if (end == _text.Length || char.IsControl(_text[end]))
                throw Failure("this string is not closed before a line break or another control character", start, end, "S11");
            if (_text[end] == quote && (++end == _text.Length || _text[end] != quote))
                break;
        }
        MoveTo(end);
        return text.Length > 0 ? text.ToString() : throw Failure("a string cannot be empty", start, end);
    }

    private string ReadEncoded()
    {
        int start = _position, end = start + 1;
        while (end < _text.Length && char.IsAsciiLetterOrDigit(_text[end]))
            end++;
        ReadOnlySpan<char> digits = _text.AsSpan((start + 1)..end);
        if (digits.IsEmpty || !_text[(start + 1)..end].All(char.IsAsciiHexDigit))
            throw Failure("'#' needs hexadecimal digits", start, end, "S06");
        if (!uint.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out uint value)
            || value > CodePointSet.MaxCodePoint)
            throw Failure("this is past the last code point", start, end, "S07");
        if (!Rune.IsValid(value) || (value & 0xFFFE) == 0xFFFE || value is >= 0xFDD0 and <= 0xFDEF)
            throw Failure("this is a surrogate or a noncharacter", start, end, "S08");
        MoveTo(end);
        return char.ConvertFromUtf32((int)value);
    }

    private SourceSpan PlaceFrom(int start) => _file.Span(start, Math.Max(start, _lastEnd));

    private GrammarException Unexpected(string expected) => Next < 0
        ? Failure($"expected {expected}, found the end of the grammar", _position, _position)
        : Failure($"expected {expected}, found '{DisplayText.Visible(Next)}'", _position, _position + (Next > char.MaxValue ? 2 : 1));

    private GrammarException Failure(string message, int start, int end, string code = "S12") =>
        GrammarProblems.Failure($"{message} ({code})", _file.Span(start, end));
}
