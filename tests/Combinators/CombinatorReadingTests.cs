using Strands.Combinators;
using static Strands.Combinators.Combinator;

namespace Strands.Tests;

public class CombinatorReadingTests
{
    private static readonly Combinator<int> Number = CharacterClass("[0-9]").OneOrMore().Text().Select(int.Parse);

    [Fact]
    public void Readings_come_with_the_shorter_last_part_first()
    {
        Combinator<int> difference = Rule<int>("difference");
        difference.Define(Number | (from left in difference from minus in Literal("-") from right in difference select left - right));

        Assert.Equal([(20 - 4) - 3, 20 - (4 - 3)], difference.Parse("20-4-3").Values);
    }

    [Fact]
    public void Readings_come_with_the_left_alternative_first_and_equal_ones_both_count() =>
        Assert.Equal([7, -7, 7], (Number | Number.Select(number => -number) | Number).Parse("7").Values);

    [Fact]
    public void A_repetition_is_not_greedy() =>
        Assert.Equal(["1 2 3", "12 3", "1 23", "123"], Number.OneOrMore().Parse("123").Values.Select(items => string.Join(' ', items)));

    [Fact]
    public void Lists_take_separators()
    {
        Assert.Equal([1, 22, 3], Number.ZeroOrMore(Literal(",")).Parse("1,22,3").Value);
        Assert.Empty(Number.ZeroOrMore(Literal(",")).Parse("").Value);
        Assert.False(Number.OneOrMore(Literal(",")).Parse("").Success);
        Assert.False(Number.ZeroOrMore(Literal(",")).Parse("1,").Success);
    }

    [Fact]
    public void Null_is_a_value_like_any_other()
    {
        Combinator<string> nothing = Literal("a").Select(string (_) => null);

        Assert.Equal([null, "b"], (nothing | Literal("b")).ZeroOrMore().Parse("ab").Value);
        Assert.Null(nothing.Optional("absent").Parse("a").Value);
        Assert.Equal("absent", nothing.Optional("absent").Parse("").Value);
    }

    [Fact]
    public void A_class_matches_a_whole_code_point() =>
        Assert.Equal(["é", "😀"], CharacterClass("[^a]").ZeroOrMore().Parse("é😀").Value);

    [Fact]
    public void A_rule_that_matches_nothing_has_only_its_first_reading()
    {
        Assert.Equal([1, 2], (Empty(1) | Empty(2)).Parse("").Values);
        Assert.Equal([1], (Empty(1) | Empty(2)).Named("nothing").Parse("").Values);
    }

    [Fact]
    public void No_repetition_repeats_an_empty_match()
    {
        Combinator<int> item = Number.Optional(-1);

        Assert.Equal([[7]], item.ZeroOrMore().Parse("7").Values);
        Assert.Equal([[]], item.ZeroOrMore().Parse("").Values);
        Assert.Equal([[-1]], item.OneOrMore().Parse("").Values);
    }

    [Fact]
    public void No_reading_goes_round_a_cycle()
    {
        Combinator<string> a = Rule<string>("a"), b = Rule<string>("b");
        a.Define((b | Literal("x")).Select(inner => $"a({inner})"));
        b.Define((a | Literal("x")).Select(inner => $"b({inner})"));

        Assert.Equal(["a(b(x))", "a(x)"], a.Parse("x").Values);
    }

    [Fact]
    public void Values_are_computed_only_for_the_readings_asked_for()
    {
        int joins = 0;
        Combinator<int> pairs = Rule<int>("pairs");
        pairs.Define(pairs.Then(pairs, (_, _) => ++joins) | Literal("a").Select(_ => 0));

        CombinatorResult<int> result = pairs.Parse(new string('a', 40));
        Assert.Equal(0, joins);
        Assert.Equal([39, 78], result.Values.Take(2));
    }

    [Fact]
    public void Without_a_forest_there_are_no_values()
    {
        CombinatorResult<int> result = Number.Parse("12", new ParseOptions { BuildForest = false });

        Assert.True(result.Success);
        Assert.Throws<InvalidOperationException>(() => result.Value);
    }
}
