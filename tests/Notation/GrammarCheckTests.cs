namespace Strands.Tests;

public class GrammarCheckTests
{
    [Theory]
    [InlineData("a ::= b b", "1:7: error: 'b' is not defined")]
    [InlineData("b ~ 'x' a ::= b b ::= 'y'", "1:17: error: 'b' is both a rule and a token")]
    [InlineData("%token t a ::= t t ~ 'y'", "1:18: error: token 't' is defined twice")]
    [InlineData("%start b a ::= 'x'", "1:8: error: the start rule 'b' is not defined")]
    [InlineData("%start t a ::= t t ~ 'x'", "1:8: error: the start must be a rule, and 't' is a token")]
    [InlineData("%skip a a ::= 'x'", "1:7: error: 'a' is a rule, so it cannot be skipped")]
    [InlineData("%keywords t %token t a ::= t", "1:11: error: 't' is supplied by the calling program, so it cannot have keywords")]
    [InlineData("a ::= t t ~ a", "1:13: error: token 't' cannot use the rule 'a'")]
    [InlineData("%token s a ::= t s t ~ s", "1:24: error: token 't' cannot use 's', which the calling program supplies")]
    [InlineData("a ::= t t ~ 'x' t?", "1:9: error: token 't' is defined in terms of itself")]
    [InlineData("a ::= t t ~ u u ~ 'x' | t", "1:9: error: token 't' is defined in terms of itself, through 'u'")]
    [InlineData("a ::= t t ~ 'x'*", "1:9: error: token 't' can match the empty string")]
    [InlineData("a ::= t t ~ 'x' ** ','", "1:9: error: token 't' can match the empty string")]
    [InlineData("a ::= t t ~ ()", "1:9: error: token 't' matches only the empty string")]
    [InlineData(@"a ::= [^\s\S]", @"1:7: error: token [^\s\S] matches nothing")]
    [InlineData("a ::= ''", "1:7: error: a literal cannot be empty")]
    [InlineData("%skip / */ a ::= 'x'", "1:7: warning: skipped token / */ can match the empty string")]
    [InlineData("%skip / */ a ::= / */", "1:18: error: token / */ can match the empty string")]
    [InlineData("a ::= 'x' b ::= 'y'", "1:11: warning: rule 'b' cannot be reached from the start, 'a'")]
    [InlineData("a ::= t t ~ u u ~ 'x' v ~ u", "1:23: warning: token 'v' is never used")]
    [InlineData("a ::= 'x' | b b ::= 'y' b", "1:15: warning: rule 'b' matches no input")]
    [InlineData("a ::= 'x' a+", "1:1: error: the start rule 'a' matches no input")]
    [InlineData("a ::= a", "1:1: error: the start rule 'a' matches no input")]
    public void A_problem_is_reported_once_at_its_place(string text, string expected) =>
        Assert.Equal([expected], GrammarText.Headlines(() => Grammar.FromEbnf(text)));

    [Theory]
    [InlineData("a ::= a | 'x'", "a -> a")]
    [InlineData("a ::= a a | ()", "a -> a")]
    [InlineData("a ::= 'x' | (a | 'y') ++ ','", "a -> a")]
    [InlineData("a ::= b | 'x'  b ::= n c 'y'?  c ::= a*  n ::= ()", "a -> b -> c -> a")]
    [InlineData("a ::= b | c | 'x'  b ::= c  c ::= a", "a -> c -> a")]
    [InlineData("a ::= a a | 'x'", null)]
    [InlineData("a ::= 'x' a?", null)]
    [InlineData("a ::= b*  b ::= 'x'?", null)]
    [InlineData("a ::= 'x' ++ a", null)]
    [InlineData("a ::= 'x'? ++ a", "a -> a")]
    public void A_cycle_is_named(string text, string cycle) => Assert.Equal(
        cycle is null ? [] : [$"1:1: warning: rule 'a' derives itself over the same span: {cycle}"],
        GrammarText.Headlines(() => Grammar.FromEbnf(text)));

    [Theory]
    [InlineData("a ::= 'x' -> first | \"x\" -> second", "a = 'x' ->first", 1)]
    [InlineData("a ::= 'x' 'y'*  a ::= ('x') 'y'*", "a = 'x' 'y'{0,}", 1)]
    [InlineData("a ::= ('x' | 'y' | 'x')+ | ('x' | 'y')+", "a = ('x' | 'y'){1,}", 2)]
    [InlineData("a ::= 'x' || 'x' || 'y'", "a = 'x' | 'y' level=1", 1)]
    [InlineData("a ::= 'x'+ | 'x'* | 'x' ++ 'x' | 'x'i+", "a = 'x'{1,} | 'x'{0,} | 'x'{1, by 'x'} | 'x'i{1,}", 0)]
    public void An_alternative_written_twice_counts_once(string text, string rules, int warnings)
    {
        var grammar = Grammar.FromEbnf(text);

        Assert.Equal(rules, GrammarText.Rules(grammar));
        Assert.Equal(Enumerable.Repeat("an alternative is written twice in 'a'", warnings), grammar.Warnings.Select(w => w.Message));
    }

    [Fact]
    public void Another_start_silences_the_warnings_about_what_is_unused() =>
        Assert.Empty(Grammar.FromEbnf("a ::= b  b ::= 'x'  t ~ 'y'", new GrammarOptions { Start = "b" }).Warnings);

    [Theory]
    [InlineData("EXPR", "did you mean 'expr'?")]
    [InlineData("exprs", "did you mean 'expr'?")]
    [InlineData("statment-list", "did you mean 'statement_list'?")]
    [InlineData("term", null)]
    public void A_near_name_is_suggested(string name, string help)
    {
        const string Text = "statement_list ::= expr*  expr ::= 'x'";

        Assert.Equal(help, Assert.Single(GrammarText.Diagnostics(() => Grammar.FromEbnf($"{Text} {name}"))).Help);
        Assert.Equal(help, Assert.Single(GrammarText.Diagnostics(() => Grammar.FromEbnf(Text, new GrammarOptions { Start = name }))).Help);
    }

    [Fact]
    public void One_run_reports_every_problem_in_the_order_of_the_text() => Assert.Equal(
        [
            "1:1: warning: rule 'a' derives itself over the same span: a -> a",
            "1:15: error: 'missing' is not defined",
            "2:11: error: a definition does not end with ';'",
            "3:1: error: token 't' can match the empty string",
            "4:3: error: a rule is defined with '::=', not '='",
            @"4:6: error: unknown escape \q",
            "4:16: warning: an alternative is written twice in 'c'",
        ],
        GrammarText.Headlines(() => Grammar.FromEbnf("""
            a ::= a | b t missing
            b ::= c c ;
            t ~ 'x'?
            c = '\q' | t | t
            """)));

    [CorpusFact]
    public void The_grammars_of_the_corpus_have_no_cycle_but_the_two_meant_to() => Assert.Equal(
        ["empty-cycle.ebnf", "repeated-nullable.ebnf"],
        Directory.GetFiles(Corpus.Root, "*.ebnf", SearchOption.AllDirectories)
            .Where(path => Grammar.Load(path).Warnings.Any(warning => warning.Message.Contains("derives itself")))
            .Select(Path.GetFileName)
            .Order());
}
