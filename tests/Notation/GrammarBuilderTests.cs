namespace Strands.Tests;

public class GrammarBuilderTests
{
    [Fact]
    public void Says_all_that_the_notation_can()
    {
        var written = Grammar.FromEbnf("""
            %start program
            %skip /\s+/ '#'
            %keywords name
            %token indent
            expr ::= number | name | '(' expr ')' -> group
                  || expr '^' expr @right @rank(2) -> power
                  || expr '+' expr | expr '<' expr @none
            program ::= ('print'i expr ++ ',' | indent expr ** ';')+ _end?
            _end ::= () | '.'
            _end ::= '!' '!'*
            name ~ /[a-z]+/
            number ~ '0' | '1'+ @priority(1)
            """);

        var builder = new GrammarBuilder { Start = "program" };
        Term expr = Term.Named("expr"), indent = builder.SuppliedToken("indent");
        Term name = builder.Token("name", Term.Regex("[a-z]+"));
        Term number = builder.Token("number", "0" | Term.Literal("1").OneOrMore(), priority: 1);
        builder.Skip(Term.Regex(@"\s+"));
        builder.Skip("#");
        builder.Keywords(name);
        builder.Precedence(
            "expr",
            number | name | ("(" & expr & ")").Label("group"),
            (expr & "^" & expr).Associate(Associativity.Right).Rank(2).Label("power"),
            expr & "+" & expr | (expr & "<" & expr).Associate(Associativity.None));
        Term statement = Term.Literal("print", ignoreCase: true) & expr.OneOrMore(",") | indent & expr.ZeroOrMore(";");
        builder.Rule("program", statement.OneOrMore() & Term.Named("_end").Optional());
        builder.Rule("_end", Term.Empty | ".");
        builder.Rule("_end", "!" & Term.Literal("!").ZeroOrMore());
        Grammar built = builder.Build();

        Assert.Equal(GrammarText.Rules(written), GrammarText.Rules(built));
        Assert.Equal(GrammarText.Tokens(written), GrammarText.Tokens(built));
        Assert.Equal(written.Start, built.Start);
        Assert.Empty(built.Warnings);
    }

    [Fact]
    public void A_built_grammar_does_not_change_with_its_builder()
    {
        var builder = new GrammarBuilder();
        builder.Rule("a", Term.Literal("x").Repeat(2, 3));
        Grammar first = builder.Build();
        builder.Rule("a", "y");

        Assert.Equal(("a = 'x'{2,3}", "a = 'x'{2,3} | 'y'"), (GrammarText.Rules(first), GrammarText.Rules(builder.Build())));
    }

    [Fact]
    public void Gets_the_same_checks()
    {
        var builder = new GrammarBuilder();
        builder.Rule("a", Term.Named("b") & Term.Literal("x").Label("x") | Term.Regex("x(y"));
        builder.Rule("c", "x");

        Assert.Equal(
            [
                "error: in 'a', a label, rank, weight or associativity is not on a rule's own alternative",
                "error: 'b' is not defined",
                "warning: rule 'c' cannot be reached from the start, 'a'",
                "1:2: error: this '(' is never closed",
            ],
            GrammarText.Headlines(() => builder.Build()));
    }

    [Fact]
    public void Misuse_throws_at_the_call()
    {
        var builder = new GrammarBuilder();

        Assert.Throws<ArgumentException>("name", () => builder.Rule("two words", "x"));
        Assert.Throws<ArgumentException>("levels", () => builder.Precedence("a"));
        Assert.Throws<ArgumentException>("token", () => builder.Skip(Term.Literal(" ").OneOrMore()));
        Assert.Throws<ArgumentException>("token", () => builder.Keywords("name"));
        Assert.Throws<ArgumentException>("label", () => Term.Empty.Label("-"));
        Assert.Throws<ArgumentException>("text", () => Term.Literal("\uD83D"));
        Assert.Throws<ArgumentOutOfRangeException>("max", () => Term.Empty.Repeat(2, 1));
    }

    [Fact]
    public void A_long_chain_of_one_operator_is_not_nesting()
    {
        var builder = new GrammarBuilder();
        builder.Rule("word", Enumerable.Range(0, 30_000).Select(i => Term.Literal($"w{i}")).Aggregate((all, word) => all | word));

        Assert.Equal(30_000, builder.Build().Model.Rules[0].Alternatives.Count);
    }

    [Fact]
    public void Terms_that_double_stop_at_the_size_limit()
    {
        var builder = new GrammarBuilder();
        builder.Rule("a", Enumerable.Range(0, 100).Aggregate(Term.Empty, (half, _) => half & half));

        LimitException exception = Assert.Throws<LimitException>(() => builder.Build(new GrammarOptions { MaxSize = 1000 }));
        Assert.Equal(LimitKind.GrammarSize, exception.Limit);
    }

    [Fact]
    public void Deep_terms_stop_before_the_stack_ends()
    {
        var builder = new GrammarBuilder();
        builder.Rule("a", Enumerable.Range(0, 200_000).Aggregate(Term.Literal("x"), (inner, _) => inner.Optional()));
        var unlimited = new GrammarOptions { MaxNesting = int.MaxValue };

        Assert.Equal(LimitKind.GrammarNesting, Assert.Throws<LimitException>(() => builder.Build(unlimited)).Limit);
    }
}
