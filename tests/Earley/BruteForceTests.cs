using CsCheck;

namespace Strands.Tests;

public class BruteForceTests
{
    private static readonly string[] ShortInputs =
        [.. Enumerable.Range(1, 15).Select(bits => Convert.ToString(bits, 2)[1..].Replace('0', 'a').Replace('1', 'b'))];

    [Fact]
    public void Plain_grammars_give_the_trees_of_brute_force() => Check(RandomGrammar.Plain, Effort.Of(400));

    [Fact]
    public void Extended_grammars_give_the_trees_of_brute_force() => Check(RandomGrammar.Extended, Effort.Of(250));

    [Fact]
    public void Tests_of_the_next_token_and_fields_give_the_trees_of_brute_force() => Check(RandomGrammar.WithTests, Effort.Of(400));

    /// <summary>Each rule has the next as an alternative, as the levels of a C grammar do, which is what cascades are for.</summary>
    [Fact]
    public void Chains_of_unit_rules_give_the_trees_of_brute_force() => Check(RandomGrammar.Chained, Effort.Of(100));

    private static void Check(Gen<RandomGrammar> grammars, int count)
    {
        (int ambiguous, long winds) = (0, 0);
        Property.Holds(Gen.Select(grammars, Gen.Int), count, sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
            Parser parser = grammar.TryParser();
            IEnumerable<string> sentences = Enumerable.Range(0, 6).Select(_ => string.Concat(grammar.Sentence(random, 5).Take(7)));
            foreach (string input in ShortInputs.Concat(sentences).Distinct())
            {
                if (BruteForce.Trees(grammar, input) is not { Count: <= 200 } expected)
                    continue;
                ambiguous += expected.Count > 1 ? 1 : 0;
                Assert.True(parser is not null || expected.Count == 0);
                foreach (ParseResult result in parser is null ? [] : AllWays(parser, input.Utf8(), random))
                {
                    winds += result.Statistics.Winds;
                    AssertTrees(expected, result, IsOrderDefined(parser), $"{grammar}on '{input}'", random);
                }
            }
        });

        // The cases must have been worth running.
        Assert.True(ambiguous > count / 4, $"{ambiguous} ambiguous inputs");
        Assert.True(winds > count * 10, $"{winds} winds");
    }

    private static IEnumerable<ParseResult> AllWays(Parser parser, byte[] input, Random random)
    {
        yield return parser.Parse(input);
        foreach (LeoMode leo in new[] { LeoMode.Always, LeoMode.Never })
        {
            var options = new ParseOptions
            {
                Leo = leo,
                AvoidsStack = random.Next(2) == 0,
                AvoidsNarrowing = random.Next(2) == 0,
                ForgetsDecisions = random.Next(2) == 0,
            };
            yield return parser.Parse(input, options);
            yield return parser.ParseWound(input.CutAtRandom(random, random.Next(5)), random, options);
        }
    }

    /// <summary>Where a group can match nothing in several ways, only the first tree has a documented place.</summary>
    private static bool IsOrderDefined(Parser parser) =>
        !parser.Engine.Tables.Shapes.Any(shape => shape.Before?.Count > 1 || shape.After?.Count > 1);

    private static void AssertTrees(List<string> expected, ParseResult result, bool isOrdered, string context, Random random)
    {
        List<string> actual = result.Success ? [.. result.Forest.Trees.Take(expected.Count + 1).Select(BruteForce.Show)] : [];
        bool agree = isOrdered
            ? expected.SequenceEqual(actual)
            : expected.Order(StringComparer.Ordinal).SequenceEqual(actual.Order(StringComparer.Ordinal));
        Assert.True(agree, $"{context}\nexpected:\n{string.Join('\n', expected)}\nactual:\n{string.Join('\n', actual)}");
        if (!result.Success)
            return;
        Forest forest = result.Forest;
        int index = random.Next(expected.Count);
        Assert.Equal(expected.Count, forest.CountTrees());
        Assert.Equal(expected[0], BruteForce.Show(forest.Tree));
        Assert.Equal(actual[index], BruteForce.Show(forest.GetTree(index)));
        Assert.Equal(expected.Count > 1, forest.IsAmbiguous);
        Assert.Equal(expected.Count > 1, forest.FindAmbiguities().ToList().Count > 0);
        Assert.Equal(
            expected.Count,
            forest.Fold(_ => 1, (_, children) => children.ToArray().Aggregate(1, (a, b) => a * b), (a, b) => a + b));
    }
}
