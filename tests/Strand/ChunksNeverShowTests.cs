using System.Text;
using CsCheck;

namespace Strands.Tests;

/// <summary>However an input is cut and wound, the result is that of the sequential parse, whether it is accepted or not.</summary>
public class ChunksNeverShowTests
{
    private static readonly string[] Gaps = ["", "", " ", " ", "\r\n", "/* if = \" */", " /**/ "];
    private static readonly string[] Faults = ["?", "\"", "/*", "=", "if", "\n", "9"];

    [Fact]
    public void Every_split_of_a_short_input_gives_the_sequential_result()
    {
        (int accepted, int rejected, long winds) = (0, 0, 0);
        Property.Holds(Gen.Select(RandomGrammar.Lexed, Gen.Int), Effort.Of(250), sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
            if (grammar.TryParser() is not { } parser)
                return;
            byte[] input = TextOf(grammar.Sentence(random, 5).Take(8), random, isFaulty: random.Next(2) == 0);
            ParseResult whole = parser.Parse(input);
            (accepted, rejected) = whole.Success ? (accepted + 1, rejected) : (accepted, rejected + 1);
            string expected = whole.Outcome(5);
            for (int split = 0; split <= input.Length; split++)
            {
                foreach (byte[][] chunks in new[] { input.CutAt([split]), input.CutAtRandom(random, 1 + random.Next(8)) })
                {
                    ParseResult wound = parser.ParseWound(chunks, random);
                    winds += wound.Statistics.Winds;
                    Assert.Equal(expected, wound.Outcome(5));
                    Assert.Equal(expected, parser.ParseFed(chunks).Outcome(5));
                    Assert.Equal(expected, parser.ParseLeftToRight(chunks).Outcome(5));
                }
                Assert.Equal(expected, parser.Parse(input, new() { Jobs = 2, ChunkSize = split + 1 }).Outcome(5));
            }
        });
        Assert.True(accepted > Effort.Of(50) && rejected > Effort.Of(50)
            && winds > Effort.Of(1000), $"{accepted} accepted, {rejected} rejected, {winds} winds");
    }

    [Fact]
    public void Chars_can_be_split_anywhere_too() => Property.Holds(Gen.Select(RandomGrammar.Lexed, Gen.Int), 150, sample =>
    {
        (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
        if (grammar.TryParser() is not { } parser)
            return;
        string input = Encoding.UTF8.GetString(TextOf(grammar.Sentence(random, 6).Take(10), random, isFaulty: false));
        string expected = parser.Parse(input).Outcome(5);
        for (int split = 0; split <= input.Length; split++)
        {
            Assert.Equal(expected, Strand.Wind(parser.ParseStrand(input[..split]), parser.ParseStrand(input[split..])).Finish().Outcome(5));
            var inChunks = new ParseOptions { Jobs = 1 + (split % 2), ChunkSize = split + 1 };
            Assert.Equal(expected, parser.Parse(new StringReader(input), inChunks).Outcome(5));
        }
    });

    /// <summary>These are long enough for runs, Leo chains across splits, and guesses on trial.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Longer_inputs_give_the_sequential_forest(bool isLexed)
    {
        int longAccepted = 0;
        Property.Holds(Gen.Select(isLexed ? RandomGrammar.Lexed : RandomGrammar.Any, Gen.Int), Effort.Of(200), sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
            if (grammar.TryParser() is not { } parser)
                return;
            foreach (int size in new[] { 12, 40, 400 })
            {
                List<string> tokens = grammar.Sentence(random, size);
                byte[] input = isLexed
                    ? string.Join(' ', tokens.Select(token => token + Gaps[random.Next(Gaps.Length)])).Utf8()
                    : string.Concat(tokens).Utf8();
                if (Cheaply(parser, input) is not { } whole)
                    break;
                longAccepted += whole.Success && tokens.Count >= 30 ? 1 : 0;
                var options = new ParseOptions { Leo = (LeoMode)random.Next(3) };
                byte[][] chunks = input.CutAtRandom(random, 1 + random.Next(6));
                string expected = Parsers.WithGraph(whole);
                Assert.Equal(expected, Parsers.WithGraph(parser.Parse(input, new() { Leo = LeoMode.Always })));
                Assert.Equal(expected, Parsers.WithGraph(parser.ParseWound(chunks, random, options)));
                Assert.Equal(expected, Parsers.WithGraph(parser.ParseLeftToRight(chunks, options)));
                options = options with { Jobs = 2, ChunkSize = 1 + random.Next(input.Length + 1) };
                Assert.Equal(expected, Parsers.WithGraph(parser.Parse(input, options)));
                ParseResult recognized = parser.Parse(input, options with { BuildForest = false });
                Assert.Equal(whole.Errors.Select(error => $"{error}"), recognized.Errors.Select(error => $"{error}"));
            }
        });
        Assert.True(longAccepted > Effort.Of(20), $"{longAccepted} long inputs accepted");
    }

    [SlowTheory]
    [MemberData(nameof(Language.Names), MemberType = typeof(Language))]
    public void Inputs_that_cross_the_default_chunks_give_one_result(string name)
    {
        Language language = Language.All[name];
        string text = language.Text(1_200_000 / language.Item.Length);
        static string Sum(IEnumerable<Node> nodes) =>
            GrammarOrigin.Sum(string.Concat(nodes.Select(node => node.ToString(TreeFormat.Json))));
        Parser parser = language.Parser;
        Node tree = parser.Parse(text).Forest.Tree;
        ParseResult wound = parser.Parse(text, new() { Jobs = 2 });
        Assert.Equal((true, Sum([tree])), (wound.Statistics.Chunks > 1, Sum([wound.Forest.Tree])));
        Document document = parser.Open(text).Edit(text.Length / 2, 1, text.Substring(text.Length / 2, 1));
        for (int offset = 0; offset < text.Length; offset += 100_003)
            DocumentTests.CheckNodeAt(document, tree, offset);
        string damaged = text.Insert(text.Length - 1000, "\ud800");
        foreach (ParseOptions options in new ParseOptions[] { new() { Jobs = 1 }, new() { Jobs = 2 } })
        {
            Assert.Equal(
                Sum(EveryWay.Outermost(tree, language.Records)), Sum(parser.ParseEach(new StringReader(text), language.Records, options)));
            ParseException failure =
                Assert.Throws<ParseException>(() => parser.ParseEach(new StringReader(damaged), language.Records, options).Count());
            Assert.Equal($"{parser.ErrorIn(damaged)}", $"{failure.Error}");
        }
    }

    /// <summary>The sequential parse without Leo items, or null if it is too ambiguous to be compared quickly.</summary>
    private static ParseResult Cheaply(Parser parser, byte[] input)
    {
        try
        {
            return parser.Parse(input, new() { Leo = LeoMode.Never, MaxMemory = 2 << 20 }) is { Statistics.Items: < 3000 }
                ? parser.Parse(input, new() { Leo = LeoMode.Never })
                : null;
        }
        catch (LimitException)
        {
            return null;
        }
    }

    private static byte[] TextOf(IEnumerable<string> tokens, Random random, bool isFaulty)
    {
        List<byte> text = [.. string.Concat(tokens.Select(token => token + Gaps[random.Next(Gaps.Length)])).Utf8()];
        if (isFaulty)
            text.InsertRange(random.Next(text.Count + 1), Faults[random.Next(Faults.Length)].Utf8());
        return [.. text];
    }
}
