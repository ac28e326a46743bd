using Parlot;
using Parlot.Fluent;
using static Parlot.Fluent.Parsers;

namespace Strands.Benchmarks;

/// <summary>
/// JSON to a tree with Parlot: built once, from the library's own terms, with choices that it can settle by their first character.
/// Strings stay spans of the input, undecoded, as tokens do in Strands. Numbers become doubles.
/// </summary>
internal static class ParlotJson
{
    private static readonly Parser<object> Document = Build();

    // The grammar has no left recursion, so Parlot need not pay to look for it.
    public static object Parse(string text) =>
        Document.TryParse(
            new Parlot.Fluent.ParseContext(new Parlot.Scanner(text), disableLoopDetection: true), out object? tree, out ParseError? error)
            ? tree
            : throw new FormatException($"Parlot rejected the input. {error?.Message}");

    private static Parser<object> Build()
    {
        Deferred<object> value = Deferred<object>();
        Parser<char> comma = Terms.Char(',');
        Parser<TextSpan> text = Terms.String(StringLiteralQuotes.Double, StringEscapes.Json, returnDecoded: false);
        Parser<(TextSpan, object)> member = text.AndSkip(Terms.Char(':')).And(value);
        value.Parser = OneOf(
            text.Then<object>(static span => span),
            Terms.Number<double>(NumberOptions.Float).Then<object>(static number => number),
            Between(Terms.Char('{'), Separated(comma, member, min: 0), Terms.Char('}')).Then<object>(static members => members),
            Between(Terms.Char('['), Separated(comma, value, min: 0), Terms.Char(']')).Then<object>(static items => items),
            Terms.Text("true").Then<object>(true),
            Terms.Text("false").Then<object>(false),
            Terms.Text("null").Then<object>(DBNull.Value));
        return value.AndSkip(ZeroOrOne(Literals.WhiteSpace(includeNewLines: true))).Eof();
    }
}
