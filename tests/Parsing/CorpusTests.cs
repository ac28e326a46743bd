using System.Collections.Concurrent;
using System.Globalization;
using System.Numerics;
using System.Text;

namespace Strands.Tests;

/// <summary>Published verdicts and tree counts, for each input whole and in blind strands.</summary>
public class CorpusTests
{
    private static readonly ConcurrentDictionary<(string, string), Parser> Loaded = new();

    [CorpusTheory]
    [InlineData("json", 131, null)]
    [InlineData("json", 131, "json.ebnf")]
    [InlineData("lua", 60, "lua.ebnf")]
    [InlineData("pitfalls", 19, null)]
    [InlineData("toml", 598, null)]
    [InlineData("abnf", 1161, null)]
    [InlineData("atis", 98, null)]
    public void Every_case_passes_whole_and_wound(string folder, int count, string ownGrammar)
    {
        string[][] cases = [.. File.ReadLines(Corpus.PathOf($"{folder}/cases.tsv")).Select(line => line.Split('\t'))];
        Assert.Equal(count, cases.Length);
        var random = new Random(count);
        long winds = 0;
        Assert.All(cases, columns =>
        {
            string grammar = ownGrammar is null ? Corpus.PathOf($"{folder}/{columns[0]}") : Repository.PathOf($"grammars/{ownGrammar}");
            string start = ownGrammar is null && columns[1] != "-" ? columns[1] : null;
            Parser parser = Loaded.GetOrAdd((grammar, start), _ => new(Grammar.Load(grammar, new() { Start = start })));
            byte[] input = File.ReadAllBytes(Corpus.PathOf($"{folder}/{columns[2]}"));
            var options = new ParseOptions { Encoding = columns.Length > 4 ? Encoding.GetEncoding(columns[4]) : null };

            using ParseResult whole = parser.Parse(input, options);
            Assert.True(whole.Success == columns[3] is not ("reject" or "0"), $"{columns[2]}: {string.Concat(whole.Errors)}");
            if (whole.Success && (ownGrammar is not null || columns[3] != "accept"))
                Assert.Equal(
                    columns[3] == "accept" ? 1 : BigInteger.Parse(columns[3], CultureInfo.InvariantCulture),
                    whole.Forest.CountTrees());

            int chunkSize = 1 + random.Next(1 + (input.Length / 2));
            using ParseResult parallel = parser.Parse(input, options with { Jobs = 2, ChunkSize = chunkSize });
            using ParseResult wound = parser.ParseWound(input.CutAtRandom(random, 3), random, options);
            string expected = whole.Outcome(1);
            Assert.Equal(expected, parallel.Outcome(1));
            Assert.Equal(expected, wound.Outcome(1));
            winds += parallel.Statistics.Winds + wound.Statistics.Winds;
        });
        Assert.True(winds > count, $"{winds} winds");
    }

    [CorpusTheory]
    [InlineData("twitter.json", 55_263)]
    [InlineData("citm_catalog.json", 135_990)]
    [InlineData("canada.json", 334_373)]
    public void Large_json_files_print_the_same_in_parallel(string name, int tokens)
    {
        byte[] input = File.ReadAllBytes(Corpus.PathOf($"bench/{name}"));
        using ParseResult whole = Parsers.Json.Parse(input);
        string expected = whole.Forest.Tree.ToString(TreeFormat.Json);
        Assert.InRange(whole.Statistics.Tokens, tokens - 1, tokens + 1);
        Assert.True(whole.Statistics.ForestBytes <= 64L * tokens);
        foreach (int size in new[] { 61, 1000, 1 << 16 })
        {
            using ParseResult parallel = Parsers.Json.Parse(input, new() { Jobs = 2, ChunkSize = size, AvoidsLegs = true });
            Assert.True(expected == parallel.Forest.Tree.ToString(TreeFormat.Json));
            long parsedTwice = parallel.Statistics.BytesParsedTwice;
            Assert.True(size < 1 << 16 || parsedTwice < input.Length / 100, $"{parsedTwice} bytes twice");
        }
        Assert.True(expected == Parsers.Json.Parse(input, new() { Jobs = 2, ChunkSize = 1 << 16 }).Forest.Tree.ToString(TreeFormat.Json));
    }

    [CorpusFact]
    public void Little_of_a_large_lua_file_is_parsed_twice()
    {
        IEnumerable<string> files = File.ReadLines(Corpus.PathOf("lua/cases.tsv"))
            .Select(line => Corpus.PathOf($"lua/{line.Split('\t')[2]}"));
        string text = string.Concat(files.Select(file => $"do\n{File.ReadAllText(file, Encoding.Latin1)}\nend\n")).Times(4);
        using ParseResult result = Parsers.Shipped("lua").Parse(text.Utf8(), new() { Jobs = 2, ChunkSize = 1 << 16 });
        Assert.True(result.Success);
        Assert.True(result.Statistics.BytesParsedTwice < text.Length / 20, $"{result.Statistics.BytesParsedTwice} bytes twice");
    }
}
