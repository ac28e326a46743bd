using CsCheck;

namespace Strands.Tests;

/// <summary>Parses from guessed contexts, in blocks of a few bytes, against the sequential parse.</summary>
public class LegTests
{
    [Theory]
    [MemberData(nameof(Language.Names), MemberType = typeof(Language))]
    public void Legs_never_show_in_a_language(string name)
    {
        Language language = Language.All[name];
        long legs = 0;
        Property.Holds(Gen.Int, Effort.Of(40), seed =>
        {
            var random = new Random(seed);
            string text = random.Next(2) == 0 ? language.Text(60) : language.Damaged(60, random);
            legs += Compare(language.Parser, text, language.Records, random, random.Next(2) == 0 ? new() : null);
        });

        // Ranks on empty alternatives rule legs out.
        Assert.InRange(legs, name == "ranked" ? 0 : Effort.Of(40), name == "ranked" ? 0 : long.MaxValue);
    }

    [Fact]
    public void Nor_in_lists_of_random_grammars()
    {
        long legs = 0;
        Property.Holds(Gen.Select(RandomGrammar.Any, Gen.Int), Effort.Of(300), sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
            if (grammar.TryParser() is not { } inner)
                return;
            string start = inner.Grammar.Model.Rules[inner.Grammar.Model.Start].Name;
            string list = random.GetItems([$"({start} ';')*", $"(';' {start})*", $"{start} ** ';' ';'?", $"({start} | ';')*"], 1)[0];
            Parser parser = Parsers.Of($"all ::= {list}\n{grammar}");
            string text = string.Concat(Enumerable.Range(0, 60).Select(_ => string.Concat(grammar.Sentence(random, 4)))
                .Where(each => inner.Parse(each).Success).Select(
                    each => list.StartsWith("(';'", StringComparison.Ordinal) ? $";{each}" : $"{each};"));
            if (parser.Parse(text, new() { BuildForest = false }).Statistics.Items < 30_000)
                legs += Compare(parser, text, start, random, null);
        });
        Assert.InRange(legs, Effort.Of(1000), long.MaxValue);
    }

    /// <summary>The first tree can depend on all the text before a cut, as in a loop within a loop.</summary>
    [Fact]
    public void Nor_in_the_first_tree_of_random_grammars_for_ANTLR()
    {
        long legs = 0;
        Property.Holds(Gen.Int, Effort.Of(300), seed =>
        {
            var random = new Random(seed);
            var grammar = new TopDownGrammar(random);
            string list = random.GetItems(
                ["(r0 ';')* EOF", "(r0 ';' | ';')* r0? EOF", "r0? (';' r0?)* EOF", "b* EOF ; b : 'c'? t+ ; t : r0 ';' ';'?",
                    "b*? EOF ; b : t+? ; t : r0? ';'"], 1)[0];
            if (AntlrOrderTests.TryLoad($"{grammar}".Replace("s : r0 EOF", $"s : {list}").Replace(".", "~';'")) is not { } parser)
                return;
            string gap = random.Next(2) == 0 ? ";" : "; ";
            string text = string.Concat(Enumerable.Range(0, 80).Select(_ => grammar.Sentence(5))
                .Where(each => parser.Parse($"{each};").Success).Select(each => each + gap));
            try
            {
                legs += Compare(parser, text, $"r{random.Next(2)}", random, null);
            }
            catch (Exception failure)
            {
                Assert.Fail($"{list}\n{grammar}\n'{text}'\n{failure}");
            }
        });
        Assert.InRange(legs, Effort.Of(1000), long.MaxValue);
    }

    /// <summary>Gives the number of legs that were taken over.</summary>
    private static long Compare(Parser parser, string text, string records, Random random, Recovery recovery)
    {
        byte[] input = text.Utf8();
        var one = new ParseOptions { Recovery = recovery };
        ParseOptions many =
            one with { Jobs = 2 + random.Next(2), ChunkSize = 16 + random.Next(1 + (input.Length / 8)), HasTinyLegs = true };
        bool isOrdered = parser.Grammar.Model.Dialect.IsLeftToRight;
        string Describe(ParseResult result) => !result.HasForest ? result.Outcome()
            : string.Concat(result.Errors) + result.Forest.Tree.ToString(TreeFormat.Json) + (isOrdered ? "" : result.WithGraph());
        ParseResult whole = parser.Parse(input, one), wound = parser.Parse(input, many with { Leo = (LeoMode)random.Next(3) });
        Assert.Equal(Describe(whole), Describe(wound));
        Assert.Equal(Describe(parser.Parse(text, one)), Describe(parser.Parse(text, many)));
        Assert.Equal(string.Concat(whole.Errors), string.Concat(parser.Parse(input, many with { BuildForest = false }).Errors));
        if (whole.Success)
            Assert.Equal(whole.Statistics.Tokens, wound.Statistics.Tokens);

        ParseStatistics printed = null;
        Assert.Equal(Stream(one, Map), Stream(many with { FreesEagerly = random.Next(2) == 0 }, Map));
        Assert.Equal(Stream(one, Print), Stream(many, Print));
        return Math.Min(wound.Statistics.Legs, printed.Legs);

        void Map(ParseOptions options, StringWriter log)
        {
            foreach (string line in parser.MapEach(
                new MemoryStream(input), [records], node => $"{node.Location} {node.ToString(TreeFormat.Json)}", options))
                log.WriteLine(line);
        }

        void Print(ParseOptions options, StringWriter log) => parser.WriteEach(
            Input.Of(input), parser.RecordKinds([records]),
                new RecordOutput(TreeFormat.Json, OutputBuffer.SinkOf(log)) { OnStart = did => printed = did }, options, default);

        static string Stream(ParseOptions options, Action<ParseOptions, StringWriter> read)
        {
            var log = new StringWriter();
            try
            {
                read(options with { Recovery = options.Recovery is null ? null : new() { OnError = log.WriteLine } }, log);
            }
            catch (ParseException failure)
            {
                log.WriteLine(failure.Error);
            }
            return $"{log}";
        }
    }
}
