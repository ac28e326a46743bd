using System.Diagnostics;
using System.Text;
using System.Text.Json;
using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>Types a line into a document, a char at a time and so through broken states, and takes it out again.</summary>
internal static class Typing
{
    private const int Places = 6;

    // The line is typed before a place at which this text stands.
    private static readonly (string Grammar, Func<byte[]> Text, string Line, string Before)[] Languages =
    [
        ("json", () => Inputs.Json("citm_catalog"), "\"tags\": [1, {\"a\": null}], ", "\"areaId\""),
        ("lua", Inputs.Lua, "\nif a[1] then print(\"b\", 2) end", "\nlocal "),
        ("python", Inputs.Python, "\nx = f(a[1], \"b\") + 2", "\nclass "),
    ];

    public static void Report(string scratch)
    {
        Table("Typing: an edit, its errors and the node at the cursor", "", "MB", "full parse, ms", "median, ms", "mean",
            "tree-sitter's median", "mean");
        foreach ((string grammar, Func<byte[]> source, string line, string before) in Languages)
        {
            Parser parser = Inputs.ParserOf(grammar);
            string unit = Encoding.UTF8.GetString(source());
            foreach (int size in new[] { 4_000_000, 400_000 })
            {
                string text = Sized(grammar, unit, size, parser);
                int[] places = [.. Enumerable.Range(0, Places)
                    .Select(place => text.IndexOf(before, text.Length / Places * place, StringComparison.Ordinal))
                    .Where(place => place >= 0)];
                double full = Processes.Median([.. Enumerable.Range(0, 9).Select(_ => TimeParse(parser, text))]);
                Document document = parser.Open(text);
                for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 2;)
                    Type(ref document, places, line);
                List<double> times = Type(ref document, places, line);

                string path = Path.Combine(scratch, "typing.json");
                File.WriteAllText(path, JsonSerializer.Serialize(new { text, places, line }));
                Func<string, double> peer = Processes.TreeSitter("type.js", grammar, path);
                double[] seconds = [full, Processes.Median(times), times.Average(), peer("median"), peer("mean")];
                Row([grammar, Show(text.Length / 1e6), .. seconds.Select(time => Show(time * 1e3))]);
            }
        }
    }

    /// <summary>Whole children of the root, or for JSON of its longest array.</summary>
    private static string Sized(string grammar, string unit, int size, Parser parser)
    {
        if (grammar == "json")
        {
            IEnumerable<Node> arrays = parser.Parse(unit).Forest.Tree.DescendantsAndSelf().Where(node => node.Symbol == "array");
            string[] items = [.. arrays.MaxBy(node => node.End - node.Start).GetChildren("value").Select(item => item.Text)];
            int count = (int)((long)size * items.Length / items.Sum(item => item.Length + 2));
            return $"[{string.Join(",\n", Enumerable.Range(0, count).Select(index => items[index % items.Length]))}]";
        }
        string text = Inputs.Repeat(unit, 1 + (size / unit.Length));
        Node list = parser.Parse(text).Forest.Tree.DescendantsAndSelf().First(node => node.Children.Count > 8);
        return text[..(int)list.Children.First(child => child.Start >= size).Start];
    }

    private static List<double> Type(ref Document document, int[] places, string line)
    {
        List<double> times = [];
        foreach (int place in places)
        {
            for (int typed = 0; typed < line.Length; typed++)
            {
                long started = Stopwatch.GetTimestamp();
                document = document.Edit(place + typed, 0, line[typed..(typed + 1)]);
                _ = (document.Errors.Count, document.NodeAt(place + typed));
                times.Add(Stopwatch.GetElapsedTime(started).TotalSeconds);
            }
            document = document.Edit(place, line.Length, "");
        }
        return times;
    }

    public static void ReportMemory()
    {
        (string grammar, Func<byte[]> source, string line, string before) = Languages[0];
        string text = Encoding.UTF8.GetString(source());
        Document document = Inputs.ParserOf(grammar).Open(text);
        var random = new Random(1);
        List<string> sizes = [];
        for (int edits = 0; edits < 100_000; edits += 2)
        {
            int place = Math.Max(
                text.IndexOf(before, random.Next(text.Length), StringComparison.Ordinal), text.IndexOf(before, StringComparison.Ordinal));
            document = document.Edit(place, 0, line).Edit(place, line.Length, "");
            if ((edits + 2) % 25_000 == 0)
                sizes.Add(Show(GC.GetTotalMemory(forceFullCollection: true) / 1e6));
        }
        Console.WriteLine($"\nAfter each 25,000 edits at random places of citm_catalog, the heap has {string.Join(", ", sizes)} MB.");
    }

    private static double TimeParse(Parser parser, string text)
    {
        long started = Stopwatch.GetTimestamp();
        using ParseResult result = parser.Parse(text);
        _ = result.Forest.Tree;
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }
}
