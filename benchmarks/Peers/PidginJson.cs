using System.Globalization;
using Pidgin;
using static Pidgin.Parser;
using static Pidgin.Parser<char>;

namespace Strands.Benchmarks;

/// <summary>
/// JSON to a tree with Pidgin, following its speed tips: built once, with no query syntax, Bind or Try, and with Skip parsers inside
/// tokens. Strings stay undecoded, as tokens do in Strands. Numbers become doubles.
/// </summary>
internal static class PidginJson
{
    private static readonly Parser<char, object> Document = Build();

    public static object Parse(string text) => Document.ParseOrThrow(text);

    private static Parser<char, object> Build()
    {
        Parser<char, string> text = Text();
        Parser<char, object>? value = null;
        Parser<char, object> nested = Rec(() => value!);
        Parser<char, (string, object)> member = Map(static (name, _, _, item) => (name, item), text, SkipWhitespaces, Mark(':'), nested);
        value = OneOf(
            text.Cast<object>(),
            Number(),
            member.Separated(Mark(',')).Between(Mark('{'), Char('}')).Cast<object>(),
            nested.Separated(Mark(',')).Between(Mark('['), Char(']')).Cast<object>(),
            String("true").ThenReturn<object>(true),
            String("false").ThenReturn<object>(false),
            String("null").ThenReturn<object>(DBNull.Value)).Before(SkipWhitespaces);
        return value.Between(SkipWhitespaces, End);
    }

    private static Parser<char, Unit> Mark(char mark) => Char(mark).Then(SkipWhitespaces);

    private static Parser<char, string> Text()
    {
        Parser<char, Unit> plain = Token(static character => character is >= ' ' and not ('"' or '\\')).SkipMany();
        Parser<char, char> hex = Token(char.IsAsciiHexDigit);
        Parser<char, char> escape = Char('\\').Then(OneOf("\"\\/bfnrt").Or(Char('u').Then(hex).Then(hex).Then(hex).Then(hex)));
        return plain.Then(escape.Then(plain).SkipMany()).Slice(static (span, _) => span.ToString()).Between(Char('"'));
    }

    private static Parser<char, object> Number() =>
        Token(static character => character is (>= '0' and <= '9') or '-' or '+' or '.' or 'e' or 'E').SkipAtLeastOnce()
            .Slice<object>(static (span, _) => double.Parse(span, NumberStyles.Float, CultureInfo.InvariantCulture));
}
