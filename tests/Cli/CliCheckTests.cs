namespace Strands.Tests;

public sealed class CliCheckTests : ToolTest
{
    [Fact]
    public void A_sound_grammar_prints_nothing() => Assert.Equal(new Outcome(0, "", ""), Run("check", Json));

    [Fact]
    public void All_mistakes_come_in_one_run()
    {
        Outcome outcome = Run("check", Save("g.ebnf", "s ::= one\n  | two"));
        AssertFails(2, "g.ebnf:1:7: error: ", outcome);
        Assert.Contains("\ng.ebnf:2:5: error: ", outcome.Error);
    }

    [Theory]
    [InlineData("check")]
    [InlineData("parse")]
    [InlineData("ambiguity")]
    public void Warnings_go_to_standard_error_and_fail_nothing(string command)
    {
        Outcome outcome = Pipe("a", command, Save("g.ebnf", "s ::= 'a'\nunused ::= 'b'"));
        Assert.Equal(0, outcome.Status);
        Assert.StartsWith("g.ebnf:2:1: warning: ", outcome.Error);
    }

    [Theory]
    [InlineData("rewritten", "^%start TOP\n")]
    [InlineData("nucleotides", "\n\\d+: X-L ::= A B-L ")]
    [InlineData("suffix", "^%start TOP-R\n")]
    public void Show_prints_a_stage_of_the_grammar(string stage, string pattern) => Assert.Matches(
        pattern, Run("check", Save("g.ebnf", "X ::= A B C\nA ::= 'a'\nB ::= 'b'\nC ::= 'c'"), "--show", stage).Output);
}
