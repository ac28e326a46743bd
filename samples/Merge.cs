namespace Strands.Samples;

/// <summary>Chunks are parsed apart into strands, which are wound into the result that one parse would give.</summary>
internal static class Merge
{
    public static void Run()
    {
        var parser = new Parser(Grammar.Load(Data.PathOf("json.ebnf")));
        string text = File.ReadAllText(Data.PathOf("library.json"));

        // The cuts may fall anywhere, and no chunk is told what comes before it.
        string[] chunks = [.. text.Chunk(256).Select(chars => new string(chars))];
        Strand[] strands = [.. chunks.AsParallel().AsOrdered().Select(parser.ParseStrand)];
        Console.WriteLine($"Parsed {strands.Length} chunks in parallel.");
        WindAndList(strands);

        // A strand does not know its offset, so the others are still good when one chunk changes its length.
        chunks[0] = chunks[0].Insert(1, """{ "title": "A Late Arrival" },""");
        strands[0] = parser.ParseStrand(chunks[0]);
        Console.WriteLine("Added a book to the first chunk, and parsed only that chunk again.");
        WindAndList(strands);
    }

    private static void WindAndList(Strand[] strands)
    {
        // Winding is associative, so neighbours could as well be wound in any other order.
        using ParseResult result = strands.Aggregate(Strand.Wind).Finish();
        foreach (Node book in result.Forest.Tree["array"].GetChildren("value"))
            Console.WriteLine($"  {book.Start}..{book.End} {book["object"]["member"]["value"].Text}");
    }
}
