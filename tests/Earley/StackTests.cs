using CsCheck;

namespace Strands.Tests;

/// <summary>Reading on the shift-reduce stack gives the forest, and the errors, of Earley's algorithm alone.</summary>
public class StackTests
{
    private static readonly ParseOptions EarleyAlone = new() { AvoidsStack = true, Leo = LeoMode.Never };

    [Theory]
    [InlineData("letters")]
    [InlineData("lexed")]
    [InlineData("abnf")]
    public void Random_grammars_give_the_forest_of_Earleys_algorithm(string form)
    {
        int withSubtrees = 0;
        Property.Holds(Gen.Select(form == "lexed" ? RandomGrammar.Lexed : RandomGrammar.Any, Gen.Int), Effort.Of(300), sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
            if ((form == "abnf" ? grammar.TryAbnfParser() : grammar.TryParser()) is not { } parser)
                return;
            foreach (int size in new[] { 8, 20, 60 })
            {
                List<string> tokens = grammar.Sentence(random, size);
                if (tokens.Count > 0 && random.Next(4) == 0)
                    tokens.RemoveAt(random.Next(tokens.Count));
                byte[] input = string.Join(form == "lexed" ? " " : "", tokens.Take(100)).Utf8();
                if (parser.Parse(input, EarleyAlone) is not { Statistics.Items: < 2000 } expected)
                    break;
                ParseResult whole = parser.Parse(input, new() { AvoidsLightPath = true });
                withSubtrees += whole.Success && whole.Forest.Graph[0].Nodes.Subtrees.Count > 0 ? 1 : 0;
                string described = expected.WithGraph();
                Assert.Equal(described, whole.WithGraph());
                Assert.Equal(described, parser.ParseWound(input.CutAtRandom(random, 3), random).WithGraph());
                Assert.Equal(described, parser.Parse(input, new() { ChunkSize = 1 + random.Next(30) }).WithGraph());
                Assert.Equal(expected.Success, parser.Parse(input, new() { BuildForest = false }).Success);
            }
        });
        Assert.True(withSubtrees > Effort.Of(50), $"{withSubtrees} forests with subtrees");
    }

    /// <summary>These overflow the stack, so their lists are taken over and handed back many times.</summary>
    [Theory]
    [InlineData("s ::= '[' x ** ',' ']'  x ::= 'a' | s", "[", "a,[a,a],", "a]")]
    [InlineData("s ::= x ++ ','  x ::= 'a'?", "", ",a,,", "")]
    [InlineData("s ::= (e 'a' e ';')* e  e ::= ()", "", "a;", "")]
    [InlineData("s ::= _l  _l ::= e _l 'a' | _l 'b' e | _l 'c' | 'c'  e ::= ()", "c", "abcc", "")]
    [InlineData("s ::= x* y  x ::= 'a' 'b'  y ::= 'a' 'c' | 'a' 'b' 'c'", "", "ab", "c")]
    [InlineData("_s ::= _s 'a' | '(' _s ')' | 'b'", "((b", "a", ")a)")]
    [InlineData("s ::= 'a' s | 'b' 'c'", "", "a", "bc")]
    public void Long_lists_give_the_tree_of_Earleys_algorithm(string grammar, string before, string item, string after)
    {
        Parser parser = Parsers.Of(grammar);
        string input = before + item.Times(9000) + after;
        string expected = parser.Parse(input, new() { AvoidsStack = true }).Outcome();
        Assert.StartsWith("1\n", expected);
        Assert.Equal(expected, parser.Parse(input).Outcome());
        Assert.Equal(expected, parser.Parse(input, new() { Jobs = 2, ChunkSize = 9500 }).Outcome());
    }

    [Fact]
    public void A_refused_token_undoes_its_reductions()
    {
        // In general '==' can follow an x, so it is reduced; but not here, where the first '=' must be shifted into it.
        Parser parser = Parsers.Of("s ::= ('(' x ')' | '[' x '==' ']')*  x ::= y  y ::= 'a' | 'a' '=' '='");
        const string Input = "(a==)[a==](a==)(a)";
        Assert.Equal(parser.Parse(Input, EarleyAlone).Outcome(), parser.Parse(Input).Outcome());
        Assert.True(parser.Parse(Input).Success);
    }

    [Fact]
    public void A_forest_of_JSON_takes_at_most_32_bytes_a_token()
    {
        string input = $"[{"""{"at": [[1.5, 2], [3, 4]], "name": "x"},""".Times(20_000)}0]";
        foreach (int jobs in new[] { 1, 2 })
        {
            ParseStatistics statistics = Parsers.Json.Parse(input, new() { Jobs = jobs }).Statistics;
            Assert.InRange(statistics.ForestBytes, 16 * statistics.Tokens, 32 * statistics.Tokens);
        }
    }

    [Fact]
    public void Children_of_a_list_from_many_pieces_are_found_by_index()
    {
        string input = $"[{string.Join(',', Enumerable.Range(0, 20_000))}]";
        NodeList children = Parsers.Json.Parse(input, new() { Jobs = 2, ChunkSize = 9000 }).Forest.Tree["array"].Children;
        Assert.Equal(Enumerable.Range(0, 20_000).Select(i => $"{i}"), Enumerable.Range(0, 20_000).Select(i => children[(2 * i) + 1].Text));
        Assert.Equal(Enumerable.Range(0, children.Count).Select(i => children[i]), children);
    }

    [Fact]
    public void A_tree_may_span_more_places_than_a_row_can_count()
    {
        Parser parser = Parsers.Of("%token t\ns ::= x*  x ::= t");
        using TokenParse parse = parser.BeginTokens();
        for (int i = 0; i < 5; i++)
            Assert.True(parse.TryRead(parser.GetToken("t") with { Length = 2_000_000_000, Value = i }));
        Node last = parse.Finish().Forest.Tree.Children[^1];
        Assert.Equal((8_000_000_000, 10_000_000_000, 4), (last.Start, last.End, last.Children[0].Value));
    }
}
