using System.Text.RegularExpressions;
using CsCheck;

namespace Strands.Tests;

/// <summary>Each shortcut of the engine, turned on and off, gives the result of Earley's algorithm with the lexer's definition.</summary>
public partial class ShortcutTests
{
    private static readonly ParseOptions Definition =
        new() { AvoidsStack = true, AvoidsNarrowing = true, AvoidsLightPath = true, KeepsLosers = true, Leo = LeoMode.Never };

    private static readonly Gen<RandomGrammar> Grammars = Gen.OneOf(RandomGrammar.Any, RandomGrammar.WithTests, RandomGrammar.Lexed);

    [Fact]
    public void Random_grammars_give_one_result_with_any_shortcuts()
    {
        int accepted = 0;
        Property.Holds(Gen.Select(Grammars, Gen.Int), Effort.Of(400), sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
            if (grammar.TryParser() is not { } parser)
                return;
            string Sentence(int size) =>
                string.Join(grammar.Tokens == "" || random.Next(3) == 0 ? "" : " ", grammar.Sentence(random, size).Take(80));
            accepted += Compare(parser, Sentence, random, () => null, $"{grammar}");
        });
        Assert.InRange(accepted, Effort.Of(400), int.MaxValue);
    }

    [Fact]
    public void So_do_grammars_for_ANTLR_whose_losers_the_stack_drops()
    {
        int accepted = 0;
        Property.Holds(Gen.Int, Effort.Of(400), seed =>
        {
            var random = new Random(seed);
            var grammar = new TopDownGrammar(random);
            if (AntlrOrderTests.TryLoad($"{grammar}") is { } parser)
                accepted += Compare(parser, grammar.Sentence, random, () => null, $"{grammar}");
        });
        Assert.InRange(accepted, Effort.Of(1000), int.MaxValue);
    }

    [Fact]
    public void So_do_grammars_with_predicates()
    {
        int accepted = 0;
        Property.Holds(Gen.Int, Effort.Of(300), seed =>
        {
            var random = new Random(seed);
            var grammar = new TopDownGrammar(random);
            string[] parts = $"{grammar}".Split("A : ");
            string text = $"{Literal().Replace(parts[0], token => $"{(random.Next(4) == 0 ? "{p}? " : "")}{token}")}A : {parts[1]}";
            if (!text.Contains("{p}?") || AntlrOrderTests.TryLoad(text) is not { } parser)
                return;
            ParseHooks Hooks() => new ParseHooks(parser.Grammar).Predicate("p", next => (next.Location.Offset + seed) % 5 != 0);
            accepted += Compare(parser, grammar.Sentence, random, Hooks, text);
        });
        Assert.InRange(accepted, Effort.Of(300), int.MaxValue);
    }

    /// <summary>The lexer narrows its starts only after many refusals, so these inputs are long.</summary>
    [Theory]
    [InlineData(@"log ::= (time ' ' level ' ' rest '\n')*  time ~ [0-9]+  level ~ 'A' | 'B'  rest ~ /[^\n]+/", "12 A 7 B x\n3 B A\n")]
    [InlineData("""
        %skip ' '
        %noskip text
        list ::= value*  value ::= name | text
        text ::= '"' (chars | '${' value '}')* '"'  name ~ [a-z]+  chars ~ /[^"$]+/
        """, """a "b c${d}e${"f${g}"}" """)]
    public void A_broad_token_leaves_the_parse_on_the_fast_path(string grammar, string item)
    {
        Parser parser = Parsers.Of(grammar);
        string input = item.Times(3000);
        Assert.Equal(parser.Parse(input, Definition).Outcome(), parser.Parse(input).Outcome());
        Assert.Equal(parser.Parse(input + "\n$", Definition).Outcome(), parser.Parse(input + "\n$").Outcome());
        ParseProfile profile = parser.Profile(input);
        Assert.Empty(profile.Errors);
        Assert.InRange(profile.FastShare, 0.99, 1);
        Assert.Empty(profile.Costs);
    }

    /// <summary>
    /// While the stack looks ahead, the lexer narrows by the last token. That is '=' here, though a bang was offered first.
    /// </summary>
    [Fact]
    public void A_token_of_a_lesser_tier_says_what_can_follow()
    {
        Parser parser = Parsers.Of("%skip ' '\ns ::= bang ('==>' | '=' ** s)\nbang ~ /[=!]/ @priority(1)");
        Assert.Equal(["bang", "'='", "end of input"], parser.ErrorIn("= = = = ==> =").Expected);
    }

    [Fact]
    public void Predicates_are_asked_on_the_stack()
    {
        Parser parser = AntlrTests.Of("s : ({isType}? Name Name ';' | Name ';')* EOF ; Name : [a-zA-Z]+ ; Space : ' ' -> skip ;");
        ParseHooks hooks = new ParseHooks(parser.Grammar).Predicate("isType", next => char.IsUpper(next.Text[0]));
        Assert.InRange(parser.Profile("T a; b; ".Times(2000), new() { Hooks = hooks }).FastShare, 0.99, 1);
        Assert.Equal("1:11", $"{parser.Parse("T a; b; c d;", new() { Hooks = hooks }).Errors[0].Location}");
    }

    [Fact]
    public void The_callers_tokens_keep_their_values_on_the_stack()
    {
        Parser parser = Parsers.Of("%token n\ns ::= pair*  pair ::= n ',' n");
        using TokenParse parse = parser.BeginTokens();
        for (int index = 0; index < 9000; index++)
            parse.Read(index % 3 == 1 ? parser.GetToken("','") : parser.GetToken("n") with { Value = index });
        ParseResult result = parse.Finish();
        Assert.Equal(
            Enumerable.Range(0, 9000).Select(index => index % 3 == 1 ? null : (object)index),
            result.Forest.Tree.DescendantsAndSelf().Where(node => node.IsToken).Select(node => node.Value));
        Assert.InRange(result.Forest.Graph[0].Nodes.Count, 1, 100);
    }

    /// <summary>The list of statements completes from two origins, and from one of them within a cached chain of unit rules.</summary>
    [Fact]
    public void A_list_that_has_two_origins_loses_no_tree()
    {
        Parser parser = Parsers.Of("""
            s ::= '{' first? item* '}'  first ::= 'a'
            item ::= one  one ::= two  two ::= three  three ::= 'a' | '(' sum ')'  sum ::= 'n' | sum '+' sum
            """);
        foreach (int chunk in new[] { 1, 2, 3, 5, 100 })
            Assert.Equal(4, parser.Parse("{a(n+n+n)}", new() { Jobs = 2, ChunkSize = chunk }).Forest.CountTrees());
    }

    [Fact]
    public void A_small_parse_allocates_little()
    {
        Parser parser = Parsers.Of("%skip ' '\ne ::= name '=' name || e 'and' e\nname ~ [x-z]+");
        const string Input = "x = y and yy = zz and xyz = z and xx = yy";
        for (int round = 0; round < 3; round++)
            parser.Parse(Input).Dispose();
        long before = GC.GetAllocatedBytesForCurrentThread();
        using ParseResult result = parser.Parse(Input);
        Assert.Equal(Input.Length, result.Forest.Tree.End);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 1, 2048);
    }

    [GeneratedRegex("'.'")]
    private static partial Regex Literal();

    /// <summary>Gives the number of inputs that were accepted. Later inputs meet the caches that earlier ones have filled.</summary>
    private static int Compare(Parser parser, Func<int, string> sentence, Random random, Func<ParseHooks> hooks, string grammar)
    {
        if (random.Next(4) == 0)
            parser.Engine.Earley.MaxAutomatonBytes = random.Next(8000);
        int accepted = 0;
        foreach (int size in new[] { 4, 8, 8, 16, 16, 40, 40 })
        {
            string input = sentence(size);
            input = input.Length > 0 && random.Next(6) == 0 && random.Next(input.Length) is int at && char.IsAscii(input[at])
                ? input.Remove(at, 1)
                : input;
            if (parser.Parse(input, Definition with { Hooks = hooks() }) is not { Statistics.Items: < 20_000 } expected)
                break;
            var some = new ParseOptions
            {
                AvoidsNarrowing = random.Next(2) == 0,
                AvoidsLightPath = random.Next(2) == 0,
                ForgetsDecisions = random.Next(2) == 0,
                KeepsLosers = random.Next(4) == 0,
                ChunkSize = random.Next(2) == 0 ? 1 + random.Next(12) : null,
                Jobs = 1 + random.Next(2),
            };
            foreach (ParseOptions options in new[] { new(), some })
            {
                (string wanted, string actual) = (expected.Outcome(3), parser.Parse(input, options with { Hooks = hooks() }).Outcome(3));
                Assert.True(wanted == actual, $"{grammar}\non '{input}'\n{wanted}\n{actual}");
            }
            accepted += expected.Success ? 1 : 0;
        }
        return accepted;
    }
}
