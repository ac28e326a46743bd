using System.IO.Pipes;

namespace Strands.Tests;

public sealed class CliLimitTests : ToolTest
{
    [Fact]
    public void The_memory_limit_is_one_line_and_spares_later_inputs()
    {
        Outcome outcome = Run("parse", Pairs, Save("long", new string('a', 400)), Save("short", "a"), "--max-memory", "1M");
        Assert.Equal((3, "s\n  \"a\"\n"), (outcome.Status, outcome.Output));
        Assert.Matches(@"^long: error: .*--max-memory.*\n\z", outcome.Error);
    }

    [Fact]
    public void The_timeout_stops_the_printing_of_endless_trees()
    {
        Outcome outcome = Pipe(new string('a', 40), "parse", Pairs, "--all", "--timeout", "0.3");
        Assert.Equal(3, outcome.Status);
        Assert.StartsWith(
            "<stdin>: error: it took longer than the time limit of 0.3 s. Raise it with --timeout.\n  = help: 'strands profile'",
            outcome.Error);
    }

    [Fact]
    public void The_timeout_stops_the_wait_for_a_silent_pipe()
    {
        var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        using var reader = new AnonymousPipeClientStream(PipeDirection.In, writer.ClientSafePipeHandle);

        // The writer closes first, which ends the read that the parse left behind.
        using (writer)
            AssertFails(3, "<stdin>: error: it took longer", Pipe(reader, "parse", Json, "--timeout", "0.05"));
    }

    [Theory]
    [InlineData("--max-grammar-size")]
    [InlineData("--max-nesting")]
    [InlineData("--max-repeat")]
    [InlineData("--max-lexer-states")]
    [InlineData("--max-rewritten-size")]
    public void A_limit_on_the_grammar_names_the_option_that_raises_it(string option)
    {
        string grammar = Save("g.ebnf", "s ::= ('a' ('b' ('c' | t)?)?)?\nt ~ /x{5}/");
        Outcome outcome = Run("check", grammar, option, "2");
        Assert.Equal(3, outcome.Status);
        Assert.Matches($@"^g\.ebnf(:\d+:\d+)?: error: .*the limit is 2\. Raise it with {option},.*\n\z", outcome.Error);
        Assert.Equal(new Outcome(0, "", ""), Run("check", grammar, option, "1000"));
    }
}
