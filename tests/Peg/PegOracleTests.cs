using System.Text;
using CsCheck;
using Strands.Peg;

namespace Strands.Tests;

public class PegOracleTests
{
    private static readonly Gen<string[]> Inputs = Gen.Char["aaaabbbéü"].Array[0, 6].Select(chars => new string(chars)).Array[12];

    [Fact]
    public void Both_engines_give_the_parse_string_of_the_inference_rules()
    {
        int grown = 0;
        Property.Holds(Gen.Select(PegOracle.Grammars, Inputs), 1000, sample =>
        {
            (PegOracle oracle, string[] inputs) = sample;
            PegGrammar grammar = PegGrammar.FromText(oracle.ToString());
            foreach (string input in inputs)
            {
                if (!oracle.TryParse(input, out string expected))
                    continue;
                Assert.Equal((input, expected), (input, PegHarness.Prefix(grammar, input)));
                grown += expected?.StartsWith("A[A[", StringComparison.Ordinal) == true ? 1 : 0;
            }
        });
        Assert.True(grown > 300, $"Only {grown} parses grew a seed.");
    }

    [Fact]
    public void Both_engines_give_the_same_tree_or_error_for_bytes() =>
        Property.Holds(Gen.Select(PegOracle.Grammars, Inputs), 300, sample =>
        {
            PegGrammar grammar = PegGrammar.FromText(sample.Item1.ToString());
            foreach (byte[] input in sample.Item2.Where(input => sample.Item1.TryParse(input, out _)).Select(Encoding.UTF8.GetBytes))
            {
                PegHarness.Agreed(grammar, parser => parser.Parse(input) is var result && result.Success
                    ? result.Forest.Tree.ToString(TreeFormat.Json)
                    : result.Errors[0].ToString());
            }
        });

    [Fact]
    public void An_alternative_with_a_warning_never_matches()
    {
        int warned = 0;
        Property.Holds(Gen.Select(PegOracle.Grammars, Inputs), 500, sample =>
        {
            (PegOracle oracle, string[] inputs) = sample;
            Array.ForEach(inputs, input => _ = oracle.TryParse(input, out _));
            PegGrammar grammar = PegGrammar.FromText(oracle.ToString());
            HashSet<long> places = [.. grammar.Warnings.Where(warning => warning.Message.StartsWith("this alt", StringComparison.Ordinal))
                .Select(warning => warning.Location.Offset)];
            foreach (PegRule rule in grammar.Rules.Where(rule => oracle.Bodies[rule.Index] is PegOracle.Choice))
            {
                foreach ((PegExpression read, PegOracle.Expression written) in rule.Body.Items.Zip(Alternatives(oracle.Bodies[rule.Index])))
                {
                    bool isWarned = places.Contains(read.Place.Location.Offset);
                    Assert.False(isWarned && oracle.Matched.Contains(written), $"{written} in {rule.Name} has matched.");
                    warned += isWarned ? 1 : 0;
                }
            }
        });
        Assert.True(warned > 300, $"Only {warned} alternatives had a warning.");
    }

    private static IEnumerable<PegOracle.Expression> Alternatives(PegOracle.Expression body) =>
        body is PegOracle.Choice(var first, var second) ? [.. Alternatives(first), .. Alternatives(second)] : [body];
}
