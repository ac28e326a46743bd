namespace Strands.Tests;

public class TokenTrapTests
{
    [Theory]
    [InlineData("s ::= 'a' '.' ('go' '!' | word '.')  word ~ /[a-z]{2,}/", "'go' hides word where both can stand, as after 'a' '.'")]
    [InlineData("s ::= verb | prep  verb ~ 'like' | 'time'  prep ~ 'like'", "prep hides verb where both can stand, as at the start")]
    [InlineData("s ::= x 'go' | y word  x ::= '.'  y ::= '.'  word ~ /[a-z]+/", "'go' hides word where both can stand, as after '.'")]
    [InlineData("s ::= 'go' ':' word  word ~ /[a-z]+/", null)]
    [InlineData("%keywords word  s ::= 'go' | word  word ~ /[a-z]+/", null)]
    [InlineData("s ::= go | word  go ~ 'go' @priority(1)  word ~ /[a-z]+/", null)]
    [InlineData("%skip ' '  s ::= n op n  op ~ 'and' | 'or'  n ~ [a-z]+", "op has no boundary, so 'orxx' can be read as it and then n")]
    [InlineData("%skip ' '  %keywords n  s ::= n '!is' n  n ~ [a-z]+", "'!is' has no boundary, so '!isxx' can be read as it and then n")]
    [InlineData("%skip ' '  %keywords n  s ::= 'in'i n  n ~ [a-z]+", "'in'i has no boundary, so 'INxx' can be read as it and then n")]
    [InlineData(@"%skip ' '  s ::= n op n  op ~ ('and' | 'or') /\b/  n ~ [a-z]+", null)]
    [InlineData("%skip ' '  %keywords n  s ::= n 'is' n  n ~ [a-z]+", null)]
    [InlineData("%skip /#.*/  s ::= '<' text '>'  text ~ /[^>]+/", "skipped text can eat text: /#.*/ may go on after '#'")]
    [InlineData(
        "%skip @nested('{-', '-}')  s ::= '<' t '>'  t ~ /[^>]+/", "skipped text can eat t: @nested('{-', '-}') may go on after '{-'")]
    [InlineData(@"%skip /\s+/  %indent nl in out  s ::= ('a' nl (in s out)?)+", @"skipped text can eat nl: /\s+/ may go on after '\n'")]
    [InlineData("%skip /#.*/  %noskip s  s ::= '<' text '>'  text ~ /[^>]+/", null)]
    [InlineData("%skip /\\/\\/.*/  s ::= '1' '/' '2'", null)]
    [InlineData("s ::= 'a' !'b' /[a-z]/", "no rule reads 'b', so !'b' always holds")]
    [InlineData("s ::= 'a' !'end' n | 'b' 'end'  n ~ [0-9] | /e.d/", "!'end' does not keep 'end' from being read as n")]
    [InlineData(@"%indent nl in out  s ::= 'a' '\n' | 'b' nl in out", @"%indent reads a line break as nl, never as '\n'")]
    public void A_trap_gets_one_warning_and_its_remedy_none(string grammar, string warning) => Assert.Equal(
        warning is null ? [] : [warning],
        TokenTraps.Find(Parsers.Of(grammar).Engine).Select(found => found.Message));

    [Theory]
    [InlineData("json")]
    [InlineData("csv")]
    [InlineData("calculator")]
    [InlineData("lua")]
    [InlineData("python")]
    public void A_shipped_grammar_has_none(string name)
    {
        Parser parser = Parsers.Shipped(name);
        Assert.Empty(parser.Grammar.Warnings.Concat(TokenTraps.Find(parser.Engine)).Concat(PrecedenceTraps.Find(parser.Grammar.Model)));
    }
}
