using Strands.Peg;

namespace Strands.Tests;

public class PegGrammarTests
{
    [Theory]
    [InlineData("S ← \"a\" # note\r\n  'b'", "ab", "S[ab]")]
    [InlineData(@"S <- '\[\101\n\'\u{1F600}' [\]\\] '#'", "[A\n'😀\\#", "S[[A\n'😀\\#]")]
    [InlineData("S <- 'straße'i [a-c]i 'x'in\nin <- .", "STRAßEBx😀", "S[STRAßEBxin[😀]]")]
    [InlineData(@"S <- [^\p{L}]+ / ", "é", "S[]")]
    [InlineData("S <- !!'a' &!'b' my-rule\nmy-rule <- .", "a", "S[my-rule[a]]")]
    [InlineData("_S <- _S ',' x / _x\n_x <- '<' x '>'\nx <- 'x'", "<x>,x,x", "_S[<x[x]>,x[x],x[x]]")]
    [InlineData("S <- 'a' E* 'b' E+\nE <- ''", "ab", "S[abE[]]")]
    public void The_notation_is_read(string grammar, string input, string expected) =>
        Assert.Equal(expected, PegHarness.Prefix(PegGrammar.FromText(grammar), input));

    [Theory]
    [InlineData("", "1:1 expected a definition, such as Name <- ..., but found the end of the grammar")]
    [InlineData("S <- Nmae; Name <- 'a'", "1:6 'Nmae' is not defined: did you mean 'Name'?")]
    [InlineData("S <- 'a'; S <- 'b'", "2:1 rule 'S' is defined twice: join its alternatives with /")]
    [InlineData("S ::= 'a'", "1:3 a rule is defined with '<-', not '::='")]
    [InlineData("S <- 'a' | 'b'", "1:10 expected a name, a literal, a class, '.' or '(', but found '|': alternatives are separated by /")]
    [InlineData("S <- ('a' T; T <- 'b'", "1:6 this '(' is never closed")]
    [InlineData("S <- 'a')", "1:9 expected the next definition, but found ')'")]
    [InlineData("S <- T !; T <- 'b'", "2:1 expected a name, a literal, a class, '.' or '(', but found 'T'")]
    [InlineData("S <- 'a", "1:6 this literal is not closed on its line")]
    [InlineData("S <- [a", "1:6 this class is not closed on its line")]
    [InlineData("S <- [z-a]", "1:7 the range 'z-a' runs backwards")]
    [InlineData(@"S <- '\uD800'", "1:6 this literal holds half of a surrogate pair")]
    [InlineData("S <- S:x", "1:8 expected a precedence level, as in S:2, but found 'x'")]
    public void A_mistake_is_one_error(string grammar, string expected) =>
        Assert.StartsWith(expected, Describe(Assert.Single(Assert.Throws<GrammarException>(() => PegHarness.Read(grammar)).Diagnostics)));

    [Fact]
    public void Reading_goes_on_after_an_error() => Assert.Equal(
        [1, 2, 3],
        Assert.Throws<GrammarException>(() => PegHarness.Read("S <- T U *?; T <- (; U <- V")).Diagnostics.Select(e => e.Location.Line));

    [Theory]
    [InlineData("E <- 'n' / E '+' 'n'", "1:12 this alternative can never match: its base case is tried first")]
    [InlineData("E <- E '*' T / T / E '+' T; T <- 'n'", "1:20 this alternative can never match: its base case is tried first")]
    [InlineData("E <- 'n' / Sum; Sum <- E '+' 'n'", "1:12 this alternative can never match: its base case is tried first")]
    [InlineData("S <- '<' / '<='", "1:12 this alternative can never match: alternative 1 matches wherever it would")]
    [InlineData("S <- '0' / Name / 'if'; Name <- [a-z]+", "1:19 this alternative can never match: alternative 2 matches wherever")]
    [InlineData("S <- T / T '=' T; T <- T 'a' / 'a'", "1:10 this alternative can never match: alternative 1 matches wherever")]
    [InlineData("S <- ('a'* / 'b') 'c'", "1:14 this alternative can never match: alternative 1 never fails")]
    [InlineData("S <- S 'a'", "1:1 rule 'S' can never match")]
    [InlineData("S <- 'a'; T <- 'b'", "2:1 rule 'T' cannot be reached from the start, 'S'")]
    public void What_can_never_match_is_one_warning(string grammar, string expected) =>
        Assert.StartsWith(expected, Describe(Assert.Single(PegHarness.Read(grammar).Warnings)));

    [Theory]
    [InlineData("E <- '-' E / E '+' 'n' / 'n'")]
    [InlineData("S <- '<=' / '<' / [a-z]+ '(' / 'if' / ('a'*)?")]
    [InlineData("E <- E:2 '+' / E:1 '+' / 'n'")]
    [InlineData("S <- Sum; E <- 'n' / Sum; Sum <- E '+' 'n'")]
    public void What_may_match_gets_no_warning(string grammar) => Assert.Empty(PegHarness.Read(grammar).Warnings);

    [Fact]
    public void The_options_can_name_the_start()
    {
        const string Text = "S <- Item+\nItem <- 'a'";
        Assert.Equal("Item[a]", PegHarness.Prefix(PegGrammar.FromText(Text, new() { Start = "Item" }), "aa"));
        GrammarException failure = Assert.Throws<GrammarException>(() => PegGrammar.FromText(Text, new() { Start = "item" }));
        Assert.Contains("did you mean 'Item'", failure.Message);
    }

    [Fact]
    public void Terms_make_the_grammar_that_the_notation_would()
    {
        PegTerm e = PegTerm.Named("E"), word = (PegTerm.CharacterClass("[a-z]") | "'\\\n").OneOrMore();
        PegTerm atom = !(PegTerm.Literal("if", ignoreCase: true) & PegTerm.Any) & PegTerm.Ahead(word) & word.Optional() | PegTerm.Empty;
        PegGrammar built = PegGrammar.FromRules([("E", e & ((PegTerm)"+" | "-") & PegTerm.Named("E", 2) | (atom & " ").ZeroOrMore())]);
        PegGrammar read = PegGrammar.FromText(
            @"E <- E ('+' / '-') E:2 / ((!('if'i .) &([a-z] / '\'\\\n')+ (([a-z] / '\'\\\n')+)? / ()) ' ')*");
        Assert.Equal(read.Program(buildsTree: true).ToString(), built.Program(buildsTree: true).ToString());
    }

    [Fact]
    public void Terms_cannot_smuggle_in_notation()
    {
        Assert.Throws<ArgumentException>(() => PegTerm.CharacterClass("[a] / [b]"));
        Assert.Throws<ArgumentException>(() => PegTerm.Named("a b"));
        Assert.Throws<ArgumentException>(() => PegGrammar.FromRules([("a <- b", "x")]));
    }

    [Fact]
    public void The_limits_of_a_grammar_hold()
    {
        PegTerm doubled = "a";
        for (int i = 0; i < 60; i++)
            doubled &= doubled;
        var small = new GrammarOptions { MaxSize = 3 };
        string groups = $"S <- {new string('(', 100_000)}", prefixes = $"S <- {new string('!', 100_000)}";
        Assert.Equal(LimitKind.GrammarSize, Assert.Throws<LimitException>(() => PegGrammar.FromRules([("S", doubled)], small)).Limit);
        Assert.Equal(LimitKind.GrammarSize, Assert.Throws<LimitException>(() => PegGrammar.FromText("S <- . . .", small)).Limit);
        Assert.Equal(LimitKind.GrammarNesting, Assert.Throws<LimitException>(() => PegGrammar.FromText(groups)).Limit);
        Assert.Throws<LimitException>(() => PegGrammar.FromText(prefixes, new() { MaxNesting = int.MaxValue }));
    }

    [Fact]
    public void A_chain_of_ten_thousand_rules_needs_no_deep_stack()
    {
        string chain = string.Concat(Enumerable.Range(0, 10_000).Select(i => $"_{i} <- _{i + 1}\n"));
        PegGrammar grammar = PegGrammar.FromText($"S <- _0 'a' / 'b'\n{chain}_10000 <- 'x' S / 'y'");
        Assert.Equal("S[xS[ya]a]", PegHarness.Prefix(grammar, "xyaa"));
    }

    private static string Describe(Diagnostic problem) =>
        $"{problem.Location.Line}:{problem.Location.Column} {problem.Message}: {problem.Help}";
}
