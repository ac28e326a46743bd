using CsCheck;

namespace Strands.Tests;

public class PrefixTests
{
    [Fact]
    public void The_prefix_is_the_longest_that_parses()
    {
        int shorter = 0;
        Property.Holds(Gen.Select(RandomGrammar.Any, Gen.Int), 400, sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
            if (grammar.TryParser() is not { } parser)
                return;
            string input = string.Concat(grammar.Sentence(random, 8).Take(10).Concat(grammar.Sentence(random, 8).Take(random.Next(5))));
            int length = Enumerable.Range(0, input.Length + 1).LastOrDefault(end => parser.Parse(input[..end]).Success, input.Length);
            shorter += length < input.Length ? 1 : 0;
            string expected = parser.Parse(input[..length]).Outcome(3);
            var inChunks = new ParseOptions { Jobs = 2, ChunkSize = 1 + random.Next(5) };
            Assert.Equal(expected, parser.ParsePrefix(input).Outcome(3));
            Assert.Equal(expected, parser.ParsePrefix(new StringReader(input), inChunks).Outcome(3));
            Assert.Equal(expected[0] != 'U', parser.ParsePrefix(input.Utf8(), inChunks with { BuildForest = false }).Success);
        });
        Assert.True(shorter > 50, $"{shorter} proper prefixes");
    }

    [Theory]
    [InlineData("1 + 2 * (3", 5)]
    [InlineData("  12 apples", 4)]
    [InlineData("1 +", 1)]
    public void It_ends_with_a_token(string input, long end) =>
        Assert.Equal(end, Parsers.Shipped("calculator").ParsePrefix(input).Forest.Tree.End);

    [Fact]
    public void An_endless_stream_is_read_only_a_little_past_the_match()
    {
        var endless = new BlockStream(Enumerable.Repeat("[1] ".Times(100).Utf8(), int.MaxValue));
        Assert.Equal("[1]", Parsers.Json.ParsePrefix(endless).Forest.Tree.Text);
    }

    [Fact]
    public void Invalid_bytes_do_not_pass_for_the_end_of_a_match() =>
        Assert.Equal(DiagnosticKind.InvalidEncoding, Parsers.Of("s ::= /./*").ParsePrefix(new byte[] { 0x61, 0xE9, 0x61 }).Errors[0].Kind);

    [Theory]
    [InlineData("[1]")]
    [InlineData("[1] \n")]
    public void Binary_data_may_follow_a_match_that_cannot_go_on(string head) =>
        Assert.Equal("[1]", Parsers.Shipped("json").ParsePrefix((byte[])[.. head.Utf8(), 0xFF, 0]).Forest.Tree.Text);

    [Theory]
    [InlineData("a:\n b\nc d", 6)]
    [InlineData("x\na:\n b:\n  c\nd e", 13)]
    [InlineData("x\na:\n b c", 2)]
    public void A_prefix_can_end_in_a_dedent(string input, int end) => Assert.Equal(end, Parsers
        .Of("%skip ' '  %indent nl in out  doc ::= item+  item ::= name ':' nl in item+ out | name nl  name ~ [a-z]+")
        .ParsePrefix(input).Forest.Tree.End);

    [Fact]
    public void A_pure_matcher_gives_one_prefix_and_one_error_at_any_cut()
    {
        Parser parser = Parsers.Of("%token net  doc ::= item*  item ::= net ',' | '[' item* ']'");
        ParseHooks hooks = new ParseHooks(parser.Grammar)
            .Match("net", text => text.Read() is { Value: >= '0' and <= '9' and var digit } && text.TrySkip(digit - '0'), isPure: true);
        for (int size = 1; size < 9; size++)
        {
            var options = new ParseOptions { Hooks = hooks, Jobs = 2, ChunkSize = size };
            Assert.Equal(9, parser.ParsePrefix("[1a,2bc,]1b", options).Forest.Tree.End);
            Assert.Equal(DiagnosticKind.UnexpectedEnd, parser.Parse("1a,9bc", options).Errors[0].Kind);
        }
    }
}
