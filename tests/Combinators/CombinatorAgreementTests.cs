using CsCheck;
using Strands.Combinators;
using static Strands.Combinators.Combinator;

namespace Strands.Tests;

/// <summary>Holds combinators and the Earley engine against each other, on random grammars and every short input.</summary>
public class CombinatorAgreementTests
{
    private const int MaxTreesCompared = 200;

    private static readonly string[] Inputs =
    [
        .. from length in Enumerable.Range(0, 5)
           from bits in Enumerable.Range(0, 1 << length)
           select string.Concat(Enumerable.Range(0, length).Select(i => "ab"[(bits >> i) & 1])),
    ];

    [Fact]
    public void They_accept_the_same_inputs_with_the_same_readings() => Property.Holds(Gen.Int, 120, seed =>
    {
        Combinator<string> start = RandomRules(new Random(seed));
        if (Record.Exception(() => start.ToGrammar()) is GrammarException)
        {
            Assert.DoesNotContain(Inputs, input => start.Parse(input).Success);
            return;
        }
        var parser = new Parser(start.ToGrammar());
        foreach (string input in Inputs)
            AssertAgreement(start.Parse(input), parser, input);
    });

    private static void AssertAgreement(CombinatorResult<string> actual, Parser parser, string input)
    {
        using ParseResult expected = parser.Parse(input);
        Assert.Equal((input, expected.Success), (input, actual.Success));
        if (!expected.Success)
            return;

        List<string> readings = [.. actual.Values.Take(MaxTreesCompared + 1).Order(StringComparer.Ordinal)];
        List<string> trees = [.. expected.Forest.Trees.Take(MaxTreesCompared + 1).Select(Bracketed).Order(StringComparer.Ordinal)];

        // A grammar drops an alternative that is written twice. A combinator keeps it, since its value may differ.
        bool hasDuplicates = parser.Grammar.Warnings.Any(warning => warning.Message.Contains("written twice"));
        if (!hasDuplicates)
            Assert.Equal((input, trees.Count), (input, readings.Count));
        if (readings.Count <= MaxTreesCompared)
            Assert.Equal(hasDuplicates ? trees.Distinct() : trees, hasDuplicates ? readings.Distinct() : readings);
    }

    private static string Bracketed(Node node) =>
        node.IsToken ? node.Text : $"{node.Symbol}({string.Concat(node.Children.Select(Bracketed))})";

    /// <summary>Rules whose values are their trees, as <see cref="Bracketed"/> writes them.</summary>
    private static Combinator<string> RandomRules(Random random)
    {
        string[] names = [.. "XYZ"[..random.Next(1, 4)].Select(char.ToString)];
        Combinator<string>[] rules = Array.ConvertAll(names, Rule<string>);
        foreach ((string name, Combinator<string> rule) in names.Zip(rules))
            rule.Define((Part(depth: 3) | Part(depth: 2)).Select(inner => inner.Any(char.IsLower) ? $"{name}({inner})" : $"{name}()"));
        return rules[0];

        Combinator<string> Part(int depth) => random.Next(depth == 0 ? 6 : 16) switch
        {
            0 or 1 => Literal(random.GetItems(["a", "b", "ab", "aa"], 1)[0]),
            2 => CharacterClass("[ab]"),
            3 => Empty(""),
            4 or 5 => rules[random.Next(rules.Length)],
            6 => Part(depth - 1).Optional(""),
            7 => Part(depth - 1).ZeroOrMore().Select(string.Concat),
            8 => Part(depth - 1).OneOrMore().Select(string.Concat),
            9 or 10 => Part(depth - 1) | Part(depth - 1),
            _ => Part(depth - 1).Then(Part(depth - 1), string.Concat),
        };
    }
}
