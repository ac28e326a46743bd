namespace Strands.Tests;

public sealed class CliAmbiguityTests : ToolTest
{
    [Fact]
    public void An_input_with_one_tree_prints_nothing() => Assert.Equal(new Outcome(0, "", ""), Pipe("aa", "ambiguity", Pairs));

    [Fact]
    public void The_report_is_the_result()
    {
        Outcome outcome = Pipe("aaa", "ambiguity", Pairs);
        Assert.Equal((1, ""), (outcome.Status, outcome.Error));
        Assert.Matches(@"(?s)^<stdin>:1:1: warning: .*reading 1: .*reading 2: .*\n<stdin>: 1 ambiguous span\n\z", outcome.Output);
    }

    [Fact]
    public void The_limit_says_how_many_spans_it_left_out()
    {
        string output = Pipe("aaaaaaa", "ambiguity", Pairs, "--limit", "2").Output;
        Assert.Equal(2, output.Split('\n').Count(line => line.Contains("warning")));
        Assert.EndsWith("<stdin>: 5 ambiguous spans, of which 3 are left out: raise --limit\n", output);
    }

    [Fact]
    public void A_syntax_error_is_no_result() => AssertFails(1, "<stdin>:1:2: error: ", Pipe("ab", "ambiguity", Pairs));

    [Fact]
    public void Best_prints_the_heaviest_trees_first()
    {
        string grammar = Save("weights.ebnf", "s ::= 'a' -> light | x @weight(2) -> heavy | 'b' @weight(0)  x ::= 'a'");
        Assert.Equal(new Outcome(0, "(s:heavy (x \"a\"))\n", ""), Pipe("a", "parse", grammar, "--best", "--format", "sexp"));
        Assert.Equal("(s:heavy (x \"a\"))\n(s:light \"a\")\n", Pipe("a", "parse", grammar, "--best", "--all").Output);
        Assert.Equal(1, Pipe("b", "parse", grammar, "--best").Status);
        Assert.Equal(2, Pipe("a", "parse", grammar, "--best", "--each", "x").Status);
    }
}
