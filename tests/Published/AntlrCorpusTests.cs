using System.Security.Cryptography;

namespace Strands.Tests;

/// <summary>The grammars of ANTLR's collection, with the trees and errors of the parsers that ANTLR generates.</summary>
public class AntlrCorpusTests
{
    // The table of early errors passes over text that is no token, which in this input comes first.
    private static readonly Dictionary<string, string> EarlierBadText = new() { ["verilog-verilog/rejected/rxuart.v.txt"] = "106:14" };

    [CorpusFact]
    public void Every_grammar_loads()
    {
        string[] folders = Directory.GetDirectories(PathOf(""));
        Assert.Equal(173, folders.Length);
        HashSet<string> withCases = [.. Table("cases.tsv").Select(columns => PathOf(columns[0].Split('/')[0]))];
        Assert.All(folders.Except(withCases), folder =>
        {
            string[] roots = [.. Directory.GetFiles(folder, "*.g4")
                .Where(file => !File.ReadLines(file).Any(line => line.TrimStart().StartsWith("lexer grammar", StringComparison.Ordinal)))];
            Assert.NotEmpty(roots);
            Assert.All(roots, root => Assert.False(new Parser(Grammar.Load(root)).Parse(new byte[] { 0xFF }).Success));
        });
    }

    [CorpusFact]
    public void Every_case_passes_whole_and_wound()
    {
        Dictionary<string, string> early = Table("early-errors.tsv").ToDictionary(columns => columns[0], columns => columns[2]);
        string[][] cases = Table("cases.tsv");
        Assert.Equal(1109, cases.Length);
        (long winds, var random) = (0, new Random(1));
        foreach (IGrouping<(string Grammar, string Start), string[]> group in cases.GroupBy(columns => (columns[0], columns[1])))
        {
            var parser = new Parser(Grammar.Load(PathOf(group.Key.Grammar), new() { Start = group.Key.Start }));
            Assert.All(group, columns =>
            {
                byte[] input = File.ReadAllBytes(PathOf(columns[2]));
                string expected = EarlierBadText.GetValueOrDefault(columns[2]) ?? early.GetValueOrDefault(columns[2], columns[4]);
                using ParseResult whole = parser.Parse(input);
                using ParseResult parallel = parser.Parse(input, new() { Jobs = 2, ChunkSize = 1 + random.Next(1 + (input.Length / 2)) });
                using ParseResult wound = parser.ParseWound(input.CutAtRandom(random, 3), random);
                foreach (ParseResult result in new[] { whole, parallel, wound })
                {
                    Assert.Equal($"{expected} {columns[5]}", Describe(result));
                    Assert.Equal(string.Concat(whole.Errors), string.Concat(result.Errors));
                    winds += result.Statistics.Winds;
                }
            });
        }
        Assert.True(winds > cases.Length, $"{winds} winds");
    }

    private static string PathOf(string path) => Corpus.PathOf($"antlr/{path}");

    private static string[][] Table(string name) => [.. File.ReadLines(PathOf(name)).Select(line => line.Split('\t'))];

    private static string Describe(ParseResult result) => !result.Success
        ? $"{result.Errors[0].Location.Line}:{result.Errors[0].Location.Column} -"
        : $"{Convert.ToHexStringLower(SHA256.HashData(AntlrTrees.Spell(result.Forest.Tree).Utf8()))[..16]} "
            + result.Forest.Tree.DescendantsAndSelf().Count(node => node.IsToken);
}
