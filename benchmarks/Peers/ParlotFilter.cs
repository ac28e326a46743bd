using Parlot;
using Parlot.Fluent;
using static Parlot.Fluent.Parsers;

namespace Strands.Benchmarks;

/// <summary>The language of filters in Parlot's combinators.</summary>
internal static class ParlotFilter
{
    private static readonly Parser<Filter> Root = Build();

    public static Filter Parse(string text) =>
        Root.TryParse(
            new Parlot.Fluent.ParseContext(new Parlot.Scanner(text), disableLoopDetection: true), out Filter? filter, out ParseError? error)
            ? filter
            : throw new InvalidOperationException(error?.Message);

    private static Parser<Filter> Build()
    {
        Deferred<Filter> filter = Deferred<Filter>();
        Parser<TextSpan> name = Terms.Pattern(letter => letter is '_' or (>= 'a' and <= 'z'));
        Parser<string> comparison =
            OneOf(Terms.Text(">="), Terms.Text("<="), Terms.Text("!="), Terms.Text("="), Terms.Text("<"), Terms.Text(">"));
        Parser<TextSpan> value = Terms.Pattern(char.IsAsciiDigit).Or(SkipWhiteSpace(Capture(Literals.String(StringLiteralQuotes.Single))));
        Parser<Filter> operand = Between(Terms.Char('('), filter, Terms.Char(')')).Or(name.And(comparison).And(value)
            .Then<Filter>(static parts => new Filter.Compare(parts.Item1.ToString(), parts.Item2, parts.Item3.ToString())));
        filter.Parser = operand
            .LeftAssociative((Terms.Text("and"), static (left, right) => new Filter.Both(left, right)))
            .LeftAssociative((Terms.Text("or"), static (left, right) => new Filter.Either(left, right)));
        return filter.Eof();
    }
}
