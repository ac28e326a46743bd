using Strands.Peg;

namespace Strands.Tests;

public class MachineProgramTests
{
    [Fact]
    public void Only_a_left_recursive_rule_gets_a_seed() => Assert.Equal(
        """
             0  Choice      -> 3
             1  CallLeft    level 1 -> 5 E
             2  Accept
             3  Reject
             4  Settle
        E:
             5  Test        [0-9] -> 11
             6  Choice      -> 11
             7  CallLeft    level 1 -> 5 E
             8  Char        '+'
             9  CallNode    -> 15 N
            10  Commit      -> 14
            11  SkipBase    2
            12  CallNode    -> 15 N
            13  MarkBase    2
            14  Grow        -> 5 E
        N:
            15  Char        [0-9]
            16  Span        [0-9]
            17  ReturnNode
        """,
        PegHarness.Read("E <- E '+' N / N; N <- [0-9]+").Program(buildsTree: true).ToString());

    [Theory]
    [InlineData("S <- 'ab' S / 'c'")]
    [InlineData("S <- '\"' (!'\"' .)* '\"'")]
    [InlineData("S <- '[' ('a' (',' 'a')*)? ']'")]
    [InlineData("S <- _digit _digit* / 'x' / .; _digit <- [0-9]")]
    public void A_grammar_that_one_character_decides_leaves_the_stack_alone(string grammar) => Assert.DoesNotContain(
        PegHarness.Read(grammar).Program(buildsTree: false).Code[2..], instruction => instruction.Op is Op.Choice or Op.Call);

    [Fact]
    public void Nested_repetitions_do_not_double_the_program()
    {
        PegGrammar grammar = PegGrammar.FromText($"S <- {new string('(', 40)}'a'{string.Concat(Enumerable.Repeat(" 'b')+", 40))}");
        Assert.InRange(grammar.Program(buildsTree: true).Code.Length, 40, 600);
        string input = $"a{new string('b', 40)}";
        Assert.Equal($"S[{input}{input}]", PegHarness.Prefix(grammar, input + input));
    }
}
