using System.IO.Pipes;
using Strands.Peg;

namespace Strands.Tests;

public class PegScaleTests
{
    private const int Deep = 1_000_000;
    private const string Backtracking = "A <- '(' A ')' 'x' / '(' A ')' 'y' / '(' A ')' / 'n'";

    // Only a parse that has gone exponential comes near it.
    private static readonly ParseOptions Patient = new() { Timeout = TimeSpan.FromMinutes(2) };

    [SlowTheory]
    [InlineData(PegEngine.Machine)]
    [InlineData(PegEngine.Packrat)]
    public void Nesting_can_be_a_million_deep(PegEngine engine)
    {
        var parser = new PegParser(PegHarness.Read("E <- E '+' / '(' E ')' / 'n'"), engine);
        using ParseResult result = parser.Parse(Nested(Deep), Patient);
        int depth = 0;
        for (Node node = result.Forest.Tree; node.Children is [_, var inner, _]; node = inner)
            depth++;
        Assert.Equal(Deep, depth);
    }

    [Theory]
    [InlineData(PegEngine.Machine)]
    [InlineData(PegEngine.Packrat)]
    public void A_long_left_recursive_list_takes_no_stack_and_no_copying(PegEngine engine)
    {
        const int Length = 200_000;
        var parser = new PegParser(PegHarness.Read("S <- _list; _list <- _list N / N; N <- 'n'"), engine);
        using ParseResult result = parser.Parse(new string('n', Length), Patient);
        Assert.Equal(Length, result.Forest.Tree.Children.Count);
    }

    [Fact]
    public void An_error_can_be_a_million_deep()
    {
        Diagnostic error = new PegParser(PegHarness.Read("S <- '(' S ')'")).Parse(new string('(', Deep)).Errors[0];
        Assert.Equal((Deep, Deep - 1), (error.Location.Offset, error.OpenRuleLocation.Value.Offset));
    }

    [Theory]
    [InlineData("E <- E '+' T / T; T <- T '*' F / F; F <- '(' E ')' / 'n'")]
    [InlineData("E <- E '+' E / '(' E ')' / E '*' E / 'n'")]
    [InlineData("E <- Sum / T; Sum <- E '+' T; T <- '(' E ')' / 'n'")]
    public void The_machine_matches_a_base_case_once_and_so_does_its_search_for_an_error(string grammar)
    {
        var parser = new PegParser(PegHarness.Read(grammar));
        Assert.True(parser.Parse(Nested(500), Patient).Success);
        Assert.Equal(1002, parser.Parse($"{Nested(500)}+", Patient).Errors[0].Location.Offset);
    }

    [Theory]
    [InlineData(Backtracking)]
    [InlineData("A <- &B !(B 'x') B; B <- '(' A ')' / 'n'")]
    [InlineData("A <- &_b &_b _b; _b <- '(' A ')' / 'n'")]
    [InlineData("A <- B '|' A / B; B <- C '^' B / C; C <- D '&' C / D; D <- E '=' D / E; E <- F '+' E / F; F <- '(' A ')' / 'n'")]
    [InlineData("E <- T '+' E / T '-' E / T; T <- T '*' F / T '/' F / F; F <- '(' E ')' / 'n'")]
    [InlineData("L <- P '.x' / P; P <- P '!' / L '?' / '(' L ')' / 'n'")]
    public void The_machine_remembers_where_backtracking_would_be_exponential(string grammar)
    {
        foreach (string input in new[] { Nested(3000), $"{Nested(3000)}#", Nested(3000)[..^1500] })
        {
            PegHarness.Agreed(PegHarness.Read(grammar), parser => parser.Parse(input, Patient) is var result && result.Success
                ? $"{result.Forest.Tree}"
                : $"{result.Errors[0]}");
        }
    }

    [Fact]
    public void The_table_grows_where_more_than_the_latest_matches_are_needed()
    {
        static string Tree(int depth) => depth == 0 ? "n" : $"({Tree(depth - 1).Times(4)})";
        var parser = new PegParser(PegHarness.Read("A <- '(' A* ')' 'x' / '(' A* ')' 'y' / '(' A* ')' 'z' / '(' A* ')' / 'n'"));
        string input = $"{"(".Times(40)}{string.Join(')', Enumerable.Repeat(Tree(6), 41))}"[..^Tree(6).Length];
        Assert.Equal(input.Length, parser.Parse(input, Patient).Forest.Tree.End);
    }

    [Theory]
    [InlineData(Backtracking)]
    [InlineData("A <- &B !(B 'x') B; B <- '(' A ')' / 'n'")]
    [InlineData("E <- T '+' E / T '-' E / T; T <- T '*' F / T '/' F / F; F <- '(' E ')' / 'n'")]
    [InlineData("L <- P '.x' / P; P <- P '!' / L '?' / '(' L ')' / 'n'")]
    public void The_packrat_engine_is_linear_where_backtracking_is_exponential(string grammar)
    {
        var parser = new PegParser(PegHarness.Read(grammar), PegEngine.Packrat);
        long Steps(int depth)
        {
            using ParseResult result = parser.Parse(Nested(depth), Patient);
            Assert.True(result.Success);
            return result.Statistics.Items;
        }

        Assert.InRange(Steps(200), 200, 200 * 200);
        Assert.Equal(Steps(200) - Steps(100), Steps(300) - Steps(200));
    }

    [Fact]
    public void Quadratic_backtracking_can_be_stopped()
    {
        var parser = new PegParser(PegHarness.Read("S <- ('('* 'x' / .)*"));
        var hurried = new ParseOptions { Timeout = TimeSpan.FromMilliseconds(20) };
        Assert.Equal(LimitKind.Time, Assert.Throws<LimitException>(() => parser.Parse(Nested(Deep), hurried)).Limit);
        using var cancellation = new CancellationTokenSource(20);
        Assert.Throws<OperationCanceledException>(() => parser.Parse(Nested(Deep), null, cancellation.Token));
    }

    [Theory]
    [InlineData(PegEngine.Machine)]
    [InlineData(PegEngine.Packrat)]
    public void The_limits_of_a_parse_hold(PegEngine engine)
    {
        LimitKind Reached(string grammar, string input, ParseOptions options) =>
            Assert.Throws<LimitException>(() => new PegParser(PegHarness.Read(grammar), engine).Parse(input, options)).Limit;

        var small = new ParseOptions { MaxMemory = 1 << 16 };
        Assert.Equal(LimitKind.Memory, Reached("S <- '(' S ')'", new string('(', Deep), small with { BuildForest = false }));
        Assert.Equal(LimitKind.Memory, Reached("S <- T*; T <- 'a'", new string('a', Deep), small));
        Assert.Equal(LimitKind.Time, Reached("S <- (&'a'* .)*", new string('a', Deep), new() { Timeout = TimeSpan.FromMilliseconds(20) }));
    }

    [Fact]
    public void The_time_limit_ends_a_wait_for_input()
    {
        using var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        var reader = new AnonymousPipeClientStream(PipeDirection.In, writer.ClientSafePipeHandle);
        var parser = new PegParser(PegHarness.Read("S <- 'a'"));
        var hurried = new ParseOptions { Timeout = TimeSpan.FromMilliseconds(20) };
        Assert.Equal(LimitKind.Time, Assert.Throws<LimitException>(() => parser.Parse(reader, hurried)).Limit);

        // This lets the abandoned read end.
        writer.WriteByte(0);
    }

    private static string Nested(int depth) => $"{new string('(', depth)}n{new string(')', depth)}";
}
