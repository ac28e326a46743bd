namespace Strands.Samples;

/// <summary>Three ways to parse an input that arrives in pieces.</summary>
internal static class Chunks
{
    public static async Task RunAsync(string path)
    {
        var parser = new Parser(Grammar.Load(Data.PathOf("json.ebnf")));
        FeedChunks(parser, path);
        await ReadRecordsAsync(parser, path);
        EvaluateWhileReading(parser, path);
    }

    /// <summary>The caller pushes chunks, and gets the whole forest at the end.</summary>
    private static void FeedChunks(Parser parser, string path)
    {
        using FileStream file = File.OpenRead(path);
        using ChunkedParse parse = parser.Begin(new ParseOptions { Path = path });

        // So small a buffer cuts through tokens and UTF-8 sequences, which changes nothing.
        byte[] buffer = new byte[7];
        while (file.Read(buffer) is > 0 and int length)
        {
            if (!parse.Feed(buffer.AsSpan(0, length)))
                break;
        }

        // The forest of a rejected input throws a ParseException. To avoid that, look at result.Success and result.Errors.
        using ParseResult result = parse.Finish();
        Node tree = result.Forest.Tree;
        Console.WriteLine($"Fed {buffer.Length} bytes at a time: a tree of {tree.DescendantsAndSelf().Count()} nodes.");
    }

    /// <summary>Each outermost object is handed out and then forgotten, so memory does not grow with the file.</summary>
    private static async Task ReadRecordsAsync(Parser parser, string path)
    {
        await using FileStream file = File.OpenRead(path);
        await foreach (Node record in parser.ParseEachAsync(file, "object"))
        {
            if (record.TryGetChild("member", out Node first))
                Console.WriteLine($"The object at line {record.Location.Line} starts with {first.Text}");
        }
    }

    /// <summary>No tree is kept. Reduce combines the items of a list as they arrive, so even one huge array takes no memory.</summary>
    private static void EvaluateWhileReading(Parser parser, string path)
    {
        Evaluator<int> depth = new Evaluator<int>(parser.Grammar)
            .Reduce("value", empty: 0, Math.Max)
            .Reduce("array", empty: 0, Math.Max, (_, deepest) => deepest + 1)
            .Reduce("object", empty: 0, Math.Max, (_, deepest) => deepest + 1);

        using FileStream file = File.OpenRead(path);
        Console.WriteLine($"Arrays and objects are nested {parser.Evaluate(file, depth)} deep.");
    }
}
