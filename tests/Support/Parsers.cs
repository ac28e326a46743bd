using System.Text;

namespace Strands.Tests;

/// <summary>Short ways to make parsers, and to parse one input in all the ways that must agree.</summary>
internal static class Parsers
{
    public static Parser Json { get; } = Shipped("json");

    public static Parser Of(string ebnf) => new(Grammar.FromEbnf(ebnf));

    public static Parser Shipped(string name) => new(Grammar.Load(Repository.PathOf($"grammars/{name}.ebnf")));

    public static byte[] Utf8(this string text) => Encoding.UTF8.GetBytes(text);

    public static string Times(this string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    public static string Sexp(this Parser parser, string text) => parser.Parse(text).Forest.Tree.ToString();

    public static Diagnostic ErrorIn(this Parser parser, string text) => Assert.Single(parser.Parse(text).Errors);

    /// <summary>All that a user can see of a result: the error, or the count and the first trees with their spans.</summary>
    public static string Outcome(this ParseResult result, int trees = 20) => result.Success || result.HasForest
        ? $"{string.Concat(result.Errors)}{result.Forest.CountTrees()}\n" + string.Join('\n', FirstTrees(result.Forest, trees))
        : $"{result.Errors[0].Kind} at {result.Errors[0].Location.Offset} "
            + $"{string.Join(' ', result.Errors[0].Expected)}\n{result.Errors[0]}";

    /// <summary>The outcome with the forest's graph, which shows that the same nodes are shared, as the trees alone would not.</summary>
    public static string WithGraph(this ParseResult result)
    {
        var text = new StringWriter();
        text.Write(result.Outcome(3));
        if (result.Success)
            result.Forest.WriteDot(text);
        return text.ToString();
    }

    public static T[][] CutAt<T>(this T[] input, IEnumerable<int> cuts)
    {
        int[] edges = [0, .. cuts.Order(), input.Length];
        return [.. edges.Zip(edges.Skip(1), (start, end) => input[start..end])];
    }

    public static T[][] CutAtRandom<T>(this T[] input, Random random, int cuts) =>
        input.CutAt(Enumerable.Range(0, cuts).Select(_ => random.Next(input.Length + 1)).ToArray());

    public static Strand WindAtRandom(this IEnumerable<Strand> strands, Random random)
    {
        List<Strand> row = [.. strands];
        while (row.Count > 1)
        {
            int left = random.Next(row.Count - 1);
            row[left] = Strand.Wind(row[left], row[left + 1]);
            row.RemoveAt(left + 1);
        }
        return row[0];
    }

    public static ParseResult ParseWound(this Parser parser, byte[][] chunks, Random random, ParseOptions options = null) =>
        chunks.Select(chunk => parser.ParseStrand(chunk, StrandPlace.Anywhere, options)).WindAtRandom(random).Finish();

    public static ParseResult ParseFed(this Parser parser, byte[][] chunks, ParseOptions options = null)
    {
        using ChunkedParse parse = parser.Begin(options);
        foreach (byte[] chunk in chunks)
            parse.Feed(chunk);
        return parse.Finish();
    }

    /// <summary>Kegler's loop: a forward-active strand, a suffix seeded from it, a wind, and again.</summary>
    public static ParseResult ParseLeftToRight(this Parser parser, byte[][] chunks, ParseOptions options = null)
    {
        Strand prefix = parser.ParseStrand(chunks[0], StrandPlace.First, options);
        for (int i = 1; i < chunks.Length; i++)
            prefix = Strand.Wind(prefix, prefix.ParseSuffix(chunks[i], i == chunks.Length - 1 ? StrandPlace.Last : StrandPlace.Anywhere));
        return prefix.Finish();
    }

    /// <summary>The first tree comes from the parse itself, and the others may come from a second one that keeps them all.</summary>
    private static string[] FirstTrees(Forest forest, int count)
    {
        string[] trees = [.. forest.Trees.Take(count).Select(tree => tree.ToString(TreeFormat.Json))];
        Assert.All(trees.Take(1), first => Assert.Equal(first, forest.Tree.ToString(TreeFormat.Json)));
        return trees;
    }
}
