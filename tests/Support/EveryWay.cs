using System.Text;

namespace Strands.Tests;

/// <summary>Parses one input whole, wound, fed, on threads, as a document and as a stream, and requires one result of all.</summary>
internal static class EveryWay
{
    /// <summary>Gives the whole parse, and adds the winds of the others to a count.</summary>
    public static ParseResult Parse(Parser parser, byte[] input, Random random, ParseOptions options, ref long winds, string records = null)
    {
        // A short reach lets text be freed within a short input.
        options = options with { Lookbehind = random.Next(3) == 0 ? options.Lookbehind : random.Next(60) };
        ParseResult whole = parser.Parse(input, options with { AvoidsStack = true });
        string expected = Describe(whole, options);
        byte[][] chunks = input.CutAtRandom(random, 1 + random.Next(6));
        ParseOptions inChunks = options with { Jobs = 2, ChunkSize = 1 + random.Next(input.Length + 1), Leo = (LeoMode)random.Next(3) };
        ParseResult[] others =
        [
            parser.Parse(input, options),
            parser.ParseWound(chunks, random, options),
            parser.ParseLeftToRight(chunks, options),
            parser.ParseFed(random.Next(2) == 0 ? chunks : [.. input.Chunk(1)], options),
            parser.Parse(input, inChunks),
        ];
        foreach ((int way, ParseResult other) in others.Index())
        {
            Same(expected, Describe(other, options), $"way {way}", input);
            winds += other.Statistics.Winds;
        }
        ParseResult recognized = parser.Parse(input, inChunks with { BuildForest = false, FreesEagerly = true });
        Same(string.Concat(whole.Errors), string.Concat(recognized.Errors), "with no forest", input);
        if (options is { Hooks: null, Encoding: null, Recovery: null, BaseOffset: 0 } && whole.Success && Ascii.IsValid(input))
            CheckDocument(
                parser, Encoding.ASCII.GetString(input), whole.Forest.Tree, random, options with { ChunkSize = inChunks.ChunkSize });
        if (records is null)
            return whole;
        if (!whole.HasForest)
        {
            ParseException failure =
                Assert.Throws<ParseException>(() => parser.ParseEach(new BlockStream(chunks), records, inChunks).Count());
            Same(Describe(whole.Errors[0]), Describe(failure.Error), "the error of a stream", input);
            return whole;
        }

        inChunks = inChunks with { Jobs = 1 + random.Next(2), FreesEagerly = true };
        List<Diagnostic> errors = [];
        inChunks = inChunks with { Recovery = options.Recovery is null ? null : options.Recovery with { OnError = errors.Add } };
        string each = string.Join('\n', Outermost(whole.Forest.Tree, records).Select(node => Describe(node, options)));
        Same(each, string.Join(
            '\n', parser.ParseEach(new BlockStream(chunks), records, inChunks).Select(node => Describe(node, options))), "records", input);
        Same(each, string.Join(
            '\n', parser.MapEach(new BlockStream(chunks), [records], node => Describe(node, options), inChunks)), "mapped", input);
        Same(string.Concat(whole.Errors).Times(2), string.Concat(errors), "errors of streams", input);
        return whole;
    }

    /// <summary>The tree, or the first line of the error, which must be the same in every way, at many cuts and in UTF-16.</summary>
    public static string Show(this Parser parser, string input, ParseOptions options = null)
    {
        (long winds, var random) = (0, new Random(1));
        options ??= new();
        static string Of(ParseResult result) => !result.Success ? $"{result.Errors[0].Location}: {result.Errors[0].Message}"
            : result.Forest.IsAmbiguous ? $"{result.Forest.CountTrees()} trees" : $"{result.Forest.Tree}";
        string shown = Of(parser.Parse(input, options));
        for (int round = 0; round < 12; round++)
            Assert.Equal(shown, Of(Parse(parser, input.Utf8(), random, options, ref winds)));
        byte[] wide = [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(input)];
        if (options.Hooks is null)
            Assert.Equal(shown, Of(Parse(parser, wide, random, options with { Encoding = Encoding.BigEndianUnicode }, ref winds)));
        return shown;
    }

    /// <summary>The edit changes nothing, but makes the document wind its other chunks on again.</summary>
    private static void CheckDocument(Parser parser, string text, Node tree, Random random, ParseOptions options)
    {
        Document document = parser.Open(text, options).Edit(0, Math.Min(1, text.Length), text[..Math.Min(1, text.Length)]);
        for (int probe = 0; probe < 3; probe++)
            DocumentTests.CheckNodeAt(document, tree, random.Next(text.Length + 1));
    }

    private static string Describe(Diagnostic error) =>
        $"{error.Kind} {error.Location.Offset} {string.Join(' ', error.Expected)} {error.OpenRule} {error.OpenRuleLocation}\n{error}";

    private static void Same(string expected, string actual, string way, byte[] input) =>
        Assert.True(expected == actual, $"{way}, on {LiteralSyntax.Quote(Encoding.UTF8.GetString(input))}\n{expected}\n{actual}");

    public static IEnumerable<Node> Outermost(Node node, string name) =>
        node.Symbol == name ? [node] : node.Children.SelectMany(child => Outermost(child, name));

    private static string Describe(ParseResult result, ParseOptions options) =>
        result.Outcome(4) + (result.HasForest && options.KeepTrivia ? TriviaOf(result.Forest.Tree) : "");

    private static string Describe(Node node, ParseOptions options) =>
        $"{node.Location} {node.ToString(TreeFormat.Json)}{(options.KeepTrivia ? TriviaOf(node) : "")}";

    private static string TriviaOf(Node root) => string.Concat(root.DescendantsAndSelf()
        .SelectMany(node => node.LeadingTrivia.Concat(node.TrailingTrivia))
        .Select(trivia => $"<{trivia.Symbol} {trivia.Location} {trivia}>"));
}
