using CsCheck;

namespace Strands.Tests;

/// <summary>Random grammars give the verdicts and trees of ANTLR's own interpreter.</summary>
public class AntlrInterpreterTests
{
    [AntlrFact]
    public void Lexers_give_its_tokens()
    {
        using var antlr = new AntlrInterpreter();
        (long winds, int accepted) = (0, 0);
        Property.Holds(Gen.Int, Effort.Of(600), seed =>
        {
            var random = new Random(seed);
            var maker = new RandomLexer(random);
            string lexer = maker.Grammar();
            if (antlr.Parse(lexer, RandomLexer.Parser, "") == AntlrInterpreter.NoGrammar)
                return;
            var parser = new Parser(Grammar.FromAntlr(RandomLexer.Parser, _ => lexer));
            for (int round = 0; round < 12; round++)
            {
                string input = maker.Input();
                ParseResult ours = round < 2 ? EveryWay.Parse(parser, input.Utf8(), random, new(), ref winds) : parser.Parse(input);
                accepted += Same(antlr.Parse(lexer, RandomLexer.Parser, input), ours, lexer, input);
            }
        });
        Assert.InRange(accepted, Effort.Of(4000), int.MaxValue);
    }

    [AntlrFact]
    public void Parsers_give_its_trees()
    {
        using var antlr = new AntlrInterpreter();
        int accepted = 0;
        Property.Holds(Gen.Int, Effort.Of(600), seed =>
        {
            var grammar = new TopDownGrammar(new Random(seed));
            if (antlr.Parse("", $"{grammar}", "") == AntlrInterpreter.NoGrammar || AntlrOrderTests.TryLoad($"{grammar}") is not { } parser)
                return;
            for (int round = 0; round < 8; round++)
            {
                string input = grammar.Sentence(), expected = antlr.Parse("", $"{grammar}", input);
                if (expected == AntlrInterpreter.GaveUp)
                    return;
                accepted += Same(expected, parser.Parse(input), $"{grammar}", input);
            }
        });
        Assert.InRange(accepted, Effort.Of(2000), int.MaxValue);
    }

    private static int Same(string expected, ParseResult result, string grammar, string input)
    {
        string ours = result.Success ? AntlrTrees.Spell(result.Forest.Tree) : AntlrInterpreter.Rejected;
        Assert.True(expected == ours, $"{grammar}\non '{input}'\nANTLR: {expected}\nours:  {ours}");
        return result.Success ? 1 : 0;
    }
}
