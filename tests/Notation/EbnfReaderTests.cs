namespace Strands.Tests;

public class EbnfReaderTests
{
    internal const string Program = """
        // Comments as in C#, /* both kinds */.
        %start program              // default: the first rule
        %skip /[ \t\r\n]+/ /* between */ '#'
        %keywords name

        statement ::= 'let' name '=' expr ';'     -> let
                    | 'print' expr ++ ',' ';'     -> print @rank(-2)
        program   ::= statement*
        expr ::= number | name | '(' expr ')'
              || expr '^' expr @right
              || expr '<' expr @none | '-' expr

        name   ~ /[\p{L}_][\p{L}\p{Nd}_]*/
        number ~ digit+ ('.' digit+)? @priority(3)
        digit  ~ [0-9]
        """;

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Reads_a_whole_grammar_with_any_line_ends(string lineEnd)
    {
        var grammar = Grammar.FromEbnf(Program.ReplaceLineEndings(lineEnd));

        Assert.Equal(
            "statement = 'let' $name '=' expr ';' ->let | 'print' expr{1, by ','} ';' ->print rank=-2; program = statement{0,}; "
            + "expr = $number | $name | '(' expr ')' | expr '^' expr level=1 Right | expr '<' expr level=2 None | '-' expr level=2",
            GrammarText.Rules(grammar));
        Assert.Equal("program", grammar.Start);
        Assert.Empty(grammar.Warnings);
    }

    [Theory]
    [InlineData("a ::= ()", "a = ()")]
    [InlineData("a ::= 'x'? 'y'* 'z'+", "a = 'x'{0,1} 'y'{0,} 'z'{1,}")]
    [InlineData("a ::= ('x' | () | 'y' 'z')+ ('p' 'q')?", "a = ('x' | () | 'y' 'z'){1,} ('p' 'q'){0,1}")]
    [InlineData("a ::= (('x') () 'y')", "a = 'x' 'y'")]
    [InlineData("a ::= 'w' 'x'+ ** ','? 'y'", "a = 'w' 'x'{1,}{0, by ','{0,1}} 'y'")]
    [InlineData("a ::= 'x'+?", "a = 'x'{1,}{0,1}")]
    [InlineData("a ::= b b ::= 'x' a ::= 'y'", "a = b | 'y'; b = 'x'")]
    [InlineData("a ::= 'x' || 'y'\na ::= 'z' || 'w'", "a = 'x' | 'y' level=1 | 'z' level=1 | 'w' level=2")]
    [InlineData("a::=b-c->d-e|2nd b-c::='x'2nd::='y'", "a = b-c ->d-e | 2nd; b-c = 'x'; 2nd = 'y'")]
    [InlineData("a ::= 'x'\nb -> label\nb ::= 'y'", "a = 'x' b ->label; b = 'y'")]
    [InlineData("a ::= 'x'i 'x'id [x]i /x/is id ::= 'y'", "a = 'x'i 'x' id [x]i /x/is; id = 'y'")]
    [InlineData("a ::= '//' \"/*\" [/'] /[/]\\// // '", @"a = '//' '/*' [/'] /[/]\//")]
    [InlineData(
        "वाक्य ::= 名詞 𐐀 名詞 ::= '猫' 𐐀 ::= '😀'",
        "वाक्य = 名詞 𐐀; 名詞 = '猫'; 𐐀 = '😀'")]
    [InlineData("\uFEFFa ::= 'x'", "a = 'x'")]
    public void Reads_rules(string text, string expected) => Assert.Equal(expected, GrammarText.Rules(Grammar.FromEbnf(text)));

    [Theory]
    [InlineData("a ::= 'x' \"x\" '\\x78' 'x'i [x] [x] /x/", "'x' literal=x; 'x'i literal=x; [x]; /x/")]
    [InlineData("a ::= 'x' x  x ~ 'x'", "'x' literal=x; x literal=x")]
    [InlineData("a ::= t  t ~ part part @priority(-1)  part ~ 'x'", "t priority=-1")]
    [InlineData("%skip ' ' s  a ::= ' ' 'x'  s ~ [#]", "' ' literal=  skipped; 'x' literal=x; s skipped")]
    [InlineData("%keywords word  a ::= 'if'  word ~ [a-z]+", "'if' literal=if; word keywords")]
    [InlineData("%token indent dedent a ::= dedent", "dedent supplied; indent supplied")]
    public void Lists_each_used_token_once(string text, string expected) =>
        Assert.Equal(expected, GrammarText.Tokens(Grammar.FromEbnf(text)));

    [Theory]
    [InlineData("""'\'\"\\'""", "'\"\\", """'\'"\\'""")]
    [InlineData(@"'\0\a\b\e\f\n\r\t\v'", "\0\a\b\e\f\n\r\t\v", @"'\u0000\u0007\u0008\u001B\u000C\n\r\t\u000B'")]
    [InlineData(@"'\x9z\x00411\u00411'", "\tzA1A1", @"'\tzA1A1'")]
    [InlineData(@"'\U0001F600\uD83D\uDE00'", "😀😀", "'😀😀'")]
    public void Literals_have_the_escapes_of_CSharp(string written, string value, string display)
    {
        TokenDefinition token = Assert.Single(Grammar.FromEbnf($"a ::= {written}").Model.Tokens);

        Assert.Equal((value, display), (token.Literal, token.Display));
    }

    [Theory]
    [InlineData("a ::= 'x' | a 'x'", false)]
    [InlineData("a ::= 'x' || a 'x'", true)]
    [InlineData("a ::= 'x' | a '+' a @left", true)]
    public void Levels_or_a_stated_associativity_give_a_rule_precedence(string text, bool expected) =>
        Assert.Equal(expected, Grammar.FromEbnf(text).Model.Rules[0].HasPrecedence);

    [Fact]
    public void An_underscore_makes_a_rule_inline() =>
        Assert.Equal([true, false], Grammar.FromEbnf("_a ::= b_  b_ ::= 'x'").Model.Rules.Select(rule => rule.IsInline));

    [Fact]
    public void The_start_of_the_options_wins() =>
        Assert.Equal("expr", Grammar.FromEbnf(Program, new GrammarOptions { Start = "expr" }).Start);
}
