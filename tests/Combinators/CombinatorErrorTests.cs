using Strands.Combinators;
using static Strands.Combinators.Combinator;

namespace Strands.Tests;

public class CombinatorErrorTests
{
    private static readonly Combinator<string> Item = CharacterClass("[0-9]").OneOrMore().Text() | Literal("true") | Literal("😀");
    private static readonly Combinator<IReadOnlyList<string>> Items = Item.OneOrMore(Literal(",") | Literal("\n"));

    [Fact]
    public void An_error_shows_the_farthest_failure()
    {
        CombinatorResult<IReadOnlyList<string>> result = Items.Parse("1\ntrue,23;4", new ParseOptions { Path = "list.txt" });

        Assert.Equal(
            """
            list.txt:2:8: error: unexpected ';'
              |
            2 | true,23;4
              |        ^
              = expected [0-9], ',', '\n' or end of input
            """,
            Assert.Single(result.Errors).ToString());
        Assert.Same(result.Errors[0], Assert.Throws<ParseException>(() => result.Values).Error);
    }

    [Theory]
    [InlineData("", DiagnosticKind.UnexpectedEnd, 0, null, "[0-9] 'true' '😀'")]
    [InlineData("1,tr", DiagnosticKind.UnexpectedEnd, 4, null, "the rest of 'true'")]
    [InlineData("1,trap", DiagnosticKind.UnexpectedInput, 4, "a", "the rest of 'true'")]
    [InlineData("1,😁", DiagnosticKind.UnexpectedInput, 2, "😁", "[0-9] 'true' '😀'")]
    public void An_error_is_data(string text, DiagnosticKind kind, long offset, string found, string expected)
    {
        Diagnostic error = Assert.Single(Items.Parse(text).Errors);

        Assert.Equal((kind, offset, found, expected), (error.Kind, error.Location.Offset, error.Found, string.Join(' ', error.Expected)));
    }

    [Fact]
    public void No_class_matches_half_of_a_surrogate_pair() =>
        Assert.Equal(DiagnosticKind.InvalidEncoding, Assert.Single(CharacterClass("[^a]").Parse("\uD83D").Errors).Kind);

    [Theory]
    [InlineData("[a-z")]
    [InlineData("[a-z]+")]
    [InlineData("ab")]
    [InlineData("")]
    [InlineData(@"[^\s\S]")]
    public void A_class_must_be_one_character(string pattern) =>
        Assert.Throws<ArgumentException>(nameof(pattern), () => CharacterClass(pattern));

    [Fact]
    public void Bad_literals_and_names_are_refused()
    {
        Assert.Throws<ArgumentException>("text", () => Literal("\uD83D"));
        Assert.Throws<ArgumentException>("name", () => Item.Named("two words"));
    }

    [Fact]
    public void A_rule_is_defined_exactly_once()
    {
        Combinator<string> rule = Rule<string>("later");
        Assert.Contains("'later' has no body", Assert.Throws<InvalidOperationException>(() => (Item | rule).Parse("1")).Message);

        rule.Define(Item);
        Assert.Equal("1", rule.Parse("1").Value);
        Assert.Throws<InvalidOperationException>(() => rule.Define(Item));
        Assert.Throws<InvalidOperationException>(() => Item.Define(rule));
    }
}
