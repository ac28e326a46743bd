namespace Strands.Tests;

/// <summary>Work is counted in Earley items, so these say nothing that a slow machine could change.</summary>
public class GrowthTests
{
    public static TheoryData<string, string, string, string> LinearCases => new()
    {
        { "s ::= s 'a' | 'a'", "a", "a", "" },
        { "s ::= 'a' s | 'a'", "a", "a", "" },
        { "s ::= '(' s ')' | 'x'", "(", "x", ")" },

        // Right recursion that one token of lookahead cannot settle: directly, through a unit rule, and before an empty symbol.
        { "t ::= s 'a' 'z'  s ::= 'a' s | ()", "a", "az", "" },
        { "t ::= s 'a' 'z'  s ::= 'a' u  u ::= s | ()", "a", "az", "" },
        { "t ::= s 'a' 'z'  s ::= 'a' s e | 'a'  e ::= ()", "a", "az", "" },

        // LR-regular but not LR(k): only the last token tells what the first was.
        { "t ::= p 'y' | q 'z'  p ::= x p | x  q ::= y q | y  x ::= 'a'  y ::= 'a'", "a", "z", "" },
    };

    [SlowTheory]
    [MemberData(nameof(LinearCases))]
    public void Work_and_forest_are_linear(string grammar, string before, string middle, string after)
    {
        Parser parser = Parsers.Of(grammar);
        foreach (ParseOptions options in new ParseOptions[] { new(), new() { Jobs = 2, ChunkSize = 100 }, new() { ChunkSize = 1 } })
        {
            ParseResult small = parser.Parse(before.Times(9000) + middle + after.Times(9000), options);
            ParseResult large = parser.Parse(before.Times(90_000) + middle + after.Times(90_000), options);
            Assert.Equal(1, large.Forest.CountTrees());
            Assert.InRange(large.Statistics.Items, 20_000, 11 * small.Statistics.Items);

            // A forest grows by whole blocks.
            Assert.InRange(large.Statistics.ForestBytes, 1, 13 * small.Statistics.ForestBytes);
        }
    }

    [Fact]
    public void Without_Leo_items_right_recursion_is_quadratic()
    {
        var plain = new ParseOptions { Leo = LeoMode.Never, AvoidsStack = true };
        ParseResult result = Parsers.Of("t ::= s 'a' 'z'  s ::= 'a' s | ()").Parse("a".Times(1000) + "z", plain);
        Assert.True(result.Statistics.Items > 1000 * 1000 / 2);
    }

    [Fact]
    public void The_worst_case_is_cubic()
    {
        Parser parser = Parsers.Of("s ::= s s s | s s | 'a'");
        Assert.InRange((double)parser.Parse("a".Times(80)).Statistics.Items / parser.Parse("a".Times(40)).Statistics.Items, 7, 8.5);
    }

    [SlowTheory]
    [InlineData("s ::= s 'a' | 'a'", "a", "a", "")]
    [InlineData("t ::= s 'a' 'z'  s ::= 'a' s | ()", "a", "z", "")]
    [InlineData("s ::= '(' s ')' | 'x'", "(", "x", ")")]
    public void A_hundred_thousand_chunks_take_linear_work_in_any_order(string grammar, string before, string middle, string after)
    {
        Parser parser = Parsers.Of(grammar);
        Dictionary<char, Strand> strands = (before + middle + after).Distinct()
            .ToDictionary(letter => letter, letter => parser.ParseStrand($"{letter}"));
        Func<string, ParseResult>[] ways =
        [
            text => parser.Parse(text, new() { Jobs = 2, ChunkSize = 1 }),
            text => text.Select(letter => strands[letter]).Aggregate(Strand.Wind).Finish(),
            text => text.Reverse().Select(letter => strands[letter]).Aggregate((right, left) => Strand.Wind(left, right)).Finish(),
        ];
        string Input(int length) => before.Times(length / (1 + after.Length)) + middle + after.Times(length / 2);
        foreach (Func<string, ParseResult> parse in ways)
        {
            ParseResult small = parse(Input(10_000)), large = parse(Input(100_000));
            Assert.True(large.Statistics.Winds >= 99_000);
            Assert.True(large.Statistics.Items < 11 * small.Statistics.Items, $"{small.Statistics.Items}, then {large.Statistics.Items}");
            Assert.Equal(100_001, large.Forest.Tree.DescendantsAndSelf().Count(node => node.IsToken));
        }
    }

    [Fact]
    public void Winding_a_long_list_costs_its_depth_and_not_its_length()
    {
        ParseResult result = Parsers.Json.Parse($"[{"1,".Times(100_000)}1]".Utf8(), new() { Jobs = 2, ChunkSize = 50_000 });
        Assert.InRange(result.Statistics.StraddlingNodes, 1, 100);
        Assert.Equal(200_003, result.Forest.Tree.Children[0].Children.Count);
    }

    [Fact]
    public void A_costly_false_context_is_given_up()
    {
        // Blind, the letters could be the ambiguous rule, which is cubic.
        Parser parser = Parsers.Of("t ::= 'L' 'a'* | 'X' s  s ::= s s | 'a'");
        byte[] input = $"L{"a".Times(1_000_000)}".Utf8();
        ParseResult parallel = parser.Parse(input, new() { Jobs = 2 });
        Assert.True(parallel.Success);
        Assert.True(parallel.Statistics.Items < 2.5 * parser.Parse(input).Statistics.Items);
    }

    [Fact]
    public void Optional_symbols_make_a_rule_grow_linearly()
    {
        static Parser With(int optionals) => Parsers.Of($"s ::= {"x? ".Times(optionals)}  x ::= 'a'");
        Assert.True(With(400).Engine.Tables.Dotted.Length <= 10.5 * With(40).Engine.Tables.Dotted.Length);
        Assert.Equal(137_846_528_820, With(40).Parse("a".Times(20)).Forest.CountTrees());
    }

    [SlowFact]
    public void A_grammar_of_thirty_thousand_rules_works_in_bounded_tables()
    {
        const int Count = 30_000;
        IEnumerable<string> rules = Enumerable.Range(0, Count).Select(i => $"r{i} ::= 'w{i};' | '(' r{(i + 1) % Count} ')'\n");
        Parser parser = Parsers.Of($"%skip ' '\ns ::= r0+\n{string.Concat(rules)}");
        string input = $"{"(".Times(1500)}w1500;{")".Times(1500)}";
        Assert.Equal(1, parser.Parse(input, new() { Jobs = 2, ChunkSize = 1600 }).Forest.CountTrees());

        // More kinds of token than get any lookahead, once there is no more room for it.
        parser.Engine.Earley.Lookaheads.MaxBytes = 1 << 20;
        Assert.True(parser.Parse(string.Concat(Enumerable.Range(0, 120).Select(i => $"{"(".Times(i)}w{i};{")".Times(i)} "))).Success);
        var late = new TokenId(parser.Grammar.Model.Tokens.Count - 5);
        Assert.Same(parser.Engine.Earley.AnyToken, parser.Engine.Earley.ClassOf(late).Lookahead);
        Assert.Equal(["'('", "'w299;'"], parser.ErrorIn($"{"(".Times(299)}w298;").Expected);
    }

    [Fact]
    public void A_long_chain_of_unit_rules_needs_no_deep_stack()
    {
        Parser parser = Parsers.Of($"{string.Concat(Enumerable.Range(0, 30_000).Select(i => $"r{i} ::= r{i + 1}\n"))}r30000 ::= 'a' | ()");
        Assert.Equal(30_002, parser.Parse("a").Forest.Tree.DescendantsAndSelf().Count());
        Assert.Equal("(r0)", parser.Sexp(""));
    }
}
