namespace Strands.Tests;

public sealed class ProfileTests : ToolTest
{
    private const string Sums = "list ::= (sum ';')*\nsum ::= 'n'\n  | sum '+' sum";

    [Theory]
    [InlineData(Sums, "n+n+n+n;", CostCause.Ambiguity, "sum", 3)]
    [InlineData("s ::= (x 'a'* 'y' | z 'a'* 'z')*\nx ::= 'b'\nz ::= 'b'", "baaaaaaaaaaaaaaaaaaaaaaaay", CostCause.Lookahead, "x", 2)]
    [InlineData("s ::= (a | b 'x')*\na ~ /[ab]/\nb ~ /[bc]/", "bxba", CostCause.TiedTokens, "a", 2)]
    [InlineData("s ::= (long | 'a' | 'b')*\nlong ~ /ab+c/", "abbbbbbbbbbb", CostCause.SlowToken, "long", 2)]
    public void The_dearest_line_is_named_with_its_cause(string grammar, string item, CostCause cause, string symbol, int line)
    {
        ParseProfile profile = Parsers.Of(grammar).Profile(item.Times(300));
        Assert.Empty(profile.Errors);
        GrammarCost cost = profile.Costs[0];
        Assert.Equal((cause, symbol, line), (cost.Cause, cost.Symbol, (int)cost.Location.Line));
        Assert.InRange(cost.Share, 0.2, 1);
    }

    [Fact]
    public void A_grammar_with_one_reading_has_no_costs()
    {
        ParseProfile profile = Parsers.Json.Profile($"[{"{\"a\": [1, true]}, ".Times(2000)}0]".Utf8());
        Assert.Equal((20_003, 0), (profile.Tokens, profile.Costs.Count));
        Assert.InRange(profile.FastShare, 0.99, 1);
        Assert.EndsWith("No rule or token stands out.", $"{profile}");
    }

    [Fact]
    public void A_limit_ends_the_profile_and_is_not_thrown()
    {
        ParseProfile profile = Parsers.Of(Sums).Profile($"n{"+n".Times(3000)};", new() { MaxMemory = 1 << 20 });
        Assert.Equal((LimitKind.Memory, CostCause.Ambiguity), (profile.Limit.Limit, profile.Costs[0].Cause));
    }

    [Fact]
    public void The_tool_prints_the_line_the_cause_and_the_help()
    {
        Outcome outcome = Pipe("n+n+n+n;".Times(100), "profile", Save("sums.ebnf", Sums));
        Assert.Equal((0, ""), (outcome.Status, outcome.Error));
        Assert.Matches(
            @"(?s)^<stdin>: 800 bytes in .*; 800 tokens, .*\nsums.ebnf:3:5: \d+%: sum matches the same text .*sum '\+' sum.*help: ",
            outcome.Output);
    }

    [Fact]
    public void The_tool_reports_an_error_after_the_profile()
    {
        Outcome outcome = Pipe("n;n?", "profile", Save("sums.ebnf", Sums));
        Assert.StartsWith("<stdin>: 3 bytes in ", outcome.Output);
        Assert.StartsWith("<stdin>:1:4: error: ", outcome.Error);
        Assert.Equal(1, outcome.Status);
    }
}
