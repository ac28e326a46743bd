namespace Strands.Tests;

public sealed class CliEachTests : ToolTest
{
    [Fact]
    public void Records_are_json_by_default() => Assert.Equal(
        new Outcome(0, """
            {"symbol":"number","start":1,"end":2,"text":"1"}
            {"symbol":"number","start":4,"end":5,"text":"2"}

            """, ""),
        Pipe("[1,[2]]", "parse", Json, "--each", "number"));

    [Fact]
    public void Records_before_an_error_are_printed()
    {
        Outcome outcome = Pipe("a; b; c !", "parse", Words, "--each", "entry", "--format", "sexp");
        Assert.Equal((1, "(entry (word \"a\") \";\")\n(entry (word \"b\") \";\")\n"), (outcome.Status, outcome.Output));
        Assert.StartsWith("<stdin>:1:9: error: ", outcome.Error);
    }

    [Fact]
    public void Format_none_prints_no_record() =>
        Assert.Equal(new Outcome(0, "", ""), Pipe("a; b;", "parse", Words, "--each", "entry", "--format", "none"));

    [Fact]
    public void The_first_ambiguous_record_gets_a_warning()
    {
        string grammar = Save("g.ebnf", "%skip '\\n'\nall ::= (s ';')*\ns ::= s s | 'a'");
        Outcome outcome = Pipe("aa;\naaa;\naaa;", "parse", grammar, "--each", "s");
        Assert.Equal(0, outcome.Status);
        Assert.StartsWith("<stdin>:2:1: warning: this s is ambiguous", outcome.Error);
        Assert.Single(outcome.Error.Split('\n'), line => line.Contains("warning"));
    }
}
