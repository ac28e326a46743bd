using Strands.Combinators;
using static Strands.Combinators.Combinator;

namespace Strands.Tests;

public class CombinatorGrammarTests
{
    [Fact]
    public void Rules_become_nodes_and_the_grammar_parses_in_strands()
    {
        Combinator<string> number = CharacterClass("[0-9]").OneOrMore().Text().Named("number"), sum = Rule<string>("sum");
        sum.Define(number | (from left in sum from plus in Literal(" + ") from right in sum select left + right));
        var parser = new Parser(sum.ToGrammar());

        Assert.Equal("""(sum (sum (number "12")) " + " (sum (number "3")))""", parser.Parse("12 + 3").Forest.Tree.ToString());
        Assert.Equal(5, Strand.Wind(parser.ParseStrand("1 + 2 +"), parser.ParseStrand(" 3 + 4")).Finish().Forest.CountTrees());
    }

    [Fact]
    public void A_root_without_a_name_gets_one_that_is_free()
    {
        Assert.Equal("start", Literal("a").ToGrammar().Start);
        Assert.Equal("start_", Literal("a").Named("start").OneOrMore().ToGrammar().Start);
    }

    [Fact]
    public void Names_must_differ_if_only_in_case()
    {
        Assert.Equal(2, new Parser((Literal("a").Named("x") | Literal("a").Named("X")).ToGrammar()).Parse("a").Forest.CountTrees());
        Assert.Throws<InvalidOperationException>(() => (Literal("a").Named("x") | Literal("b").Named("x")).ToGrammar());
    }

    [Fact]
    public void Shared_parts_do_not_make_the_grammar_exponential()
    {
        Combinator<string> doubled = Literal("a");
        for (int i = 0; i < 12; i++)
            doubled = doubled.Then(doubled, string.Concat);
        var parser = new Parser(doubled.ToGrammar(new GrammarOptions { MaxSize = 1000 }));
        string text = new('a', 1 << 12);

        Assert.Equal($"(start \"{text}\")", parser.Parse(text).Forest.Tree.ToString());
        Assert.False(parser.Parse(text[1..]).Success);
        LimitException exception = Assert.Throws<LimitException>(() => doubled.ToGrammar(new GrammarOptions { MaxSize = 100 }));
        Assert.Equal(LimitKind.GrammarSize, exception.Limit);
    }
}
