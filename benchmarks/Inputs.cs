using System.Globalization;
using System.Text;

namespace Strands.Benchmarks;

/// <summary>The inputs: from the folder that STRANDS_CORPUS names, or else generated in a like shape.</summary>
internal static class Inputs
{
    public const int LargeBytes = 32 << 20;

    public static readonly string[] JsonNames = ["twitter", "citm_catalog", "canada"];

    private static readonly string? CorpusRoot = Environment.GetEnvironmentVariable("STRANDS_CORPUS") is { Length: > 0 } root ? root : null;

    public static string PythonProgram => Environment.GetEnvironmentVariable("STRANDS_PYTHON") ?? "python3";

    public static bool HasCorpus => CorpusRoot is not null;

    public static string InCorpus(string path) => Path.Combine(CorpusRoot!, path);

    public static string InRepository(string path)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Strands.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The benchmarks must run inside the checkout.");
        return Path.Combine(folder.FullName, path);
    }

    public static Parser ParserOf(string grammar) => new(Grammar.Load(InRepository($"grammars/{grammar}.ebnf")));

    public static byte[] Json(string name) => HasCorpus ? File.ReadAllBytes(InCorpus($"bench/{name}.json")) : Utf8(name switch
    {
        "twitter" => List(2500, i =>
            $$"""{"id": {{i * 7919}}, "text": "{{Repeat("a short message, 短い文 ", 1 + (i % 9))}}", "user": """
            + $$"""{"name": "user{{i}}", "verified": false} }"""),
        "citm_catalog" => List(12_000, i =>
            $"{{\n            \"areaId\": {205705993 + i},\n            \"blockIds\": [],\n            \"seatMapImage\": null\n        }}"),
        _ => List(55_000, i => string.Create(CultureInfo.InvariantCulture, $"[{-65 - (i / 7919.0):F15},{43 + (i / 6007.0):F15}]")),
    });

    /// <summary>Every Lua file, each as a block of one chunk.</summary>
    public static byte[] Lua() => Utf8(HasCorpus
        ? string.Concat(Directory.GetFiles(InCorpus("lua"), "*.lua", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            .Select(file => $"do\n{File.ReadAllText(file, Encoding.Latin1)}\nend\n"))
        : string.Concat(Enumerable.Range(0, 3500).Select(i => $$"""
            -- Adds up the items of a list, in the way numbered {{i}}.
            function totals.sum{{i}}(list, ...)
              local total = { count = 0, "name" }
              for k, v in ipairs(list) do
                if v.size > {{i}} and not v.hidden then total[k] = (v.size + 1) * 2 .. "x" else print(v:name(), #list) end
              end
              return total
            end

            """)));

    /// <summary>The standard library of the Python that STRANDS_PYTHON names, without its tests, as one file.</summary>
    public static byte[] Python() => Utf8(Processes.Run(PythonProgram, InRepository("benchmarks/Peers/Python/library.py")) ?? "");

    /// <summary>The three JSON files, over and over, in one array.</summary>
    public static byte[] LargeJson(int bytes)
    {
        string files = string.Join(',', JsonNames.Select(name => Encoding.UTF8.GetString(Json(name))));
        return Utf8(List((bytes / files.Length) + 1, _ => files));
    }

    public static byte[] LargeLua(int bytes)
    {
        byte[] files = Lua();
        return Utf8(Repeat(Encoding.UTF8.GetString(files), (bytes / files.Length) + 1));
    }

    /// <summary>Orders with ten columns. One field in twenty is quoted, some with a line break or a quote, and as many are empty.</summary>
    public static byte[] LargeCsv(int bytes)
    {
        string[] names = ["Ada Lindqvist", "Bo", "Chidi Okafor", "Dörte Weiß", "Emilio Navarro", "Farah", "\"Gupta, Hema\""];
        string[] cities = ["Lisbon", "Oslo", "Nairobi", "São Paulo", "Kyoto", "Wellington"];
        string[] notes = ["", "", "", "leave at the door", "\"fragile, glass\"", "\"ring\r\ntwice\"", "\"a 12\"\" record\"", "gift"];
        var text = new StringBuilder();
        for (var random = new Random(1); text.Length < bytes;)
        {
            text.Append(CultureInfo.InvariantCulture, $"{random.Next(10_000_000)},20{random.Next(10, 30)}-0{random.Next(1, 10)}-17,")
                .AppendJoin(',', names[random.Next(names.Length)], cities[random.Next(cities.Length)], $"SKU-{random.Next(100_000)}")
                .Append(CultureInfo.InvariantCulture, $",{random.Next(1, 40)},{random.NextDouble() * 500:F2},{random.Next(2) == 0},")
                .Append(CultureInfo.InvariantCulture, $"u{random.Next(99_999)}@example.org,{notes[random.Next(notes.Length)]}\r\n");
        }
        return Utf8(text.ToString());
    }

    public static byte[] FlatArray(int bytes) => Utf8(List(bytes / 8, i => $"{1_000_000 + i}"));

    public static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    public static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static string List(int count, Func<int, string> item) => $"[{string.Join(',', Enumerable.Range(0, count).Select(item))}]";
}
