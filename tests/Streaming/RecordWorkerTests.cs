using System.Buffers;
using System.Collections.Concurrent;
using System.Text;
using CsCheck;

namespace Strands.Tests;

/// <summary>Records that are mapped or printed by the workers are those of the first tree, in order.</summary>
public class RecordWorkerTests
{
    private static readonly Parser Csv = Parsers.Shipped("csv");

    [Fact]
    public void Several_names_give_the_outermost_nodes_however_they_are_read()
    {
        int records = 0;
        Property.Holds(Gen.Select(RandomGrammar.Any, Gen.Int), Effort.Of(400), sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
            byte[] input = string.Concat(grammar.Sentence(random, 25).Take(40)).Utf8();
            if (grammar.TryParser() is not { } parser || parser.Parse(input, new() { AvoidsStack = true }) is not { Success: true } whole)
                return;
            string[] names = [.. grammar.Names.Where(name => name[0] != '_').Skip(1).Where(_ => random.Next(2) == 0).Append("r0:x0")];
            IEnumerable<Node> Outermost(Node node) =>
                names.Contains(node.Symbol) || names.Contains($"{node.Symbol}:{node.Label}") ? [node] : node.Children.SelectMany(Outermost);
            List<string> expected = [.. Outermost(whole.Forest.Tree).Select(Print)];
            records += expected.Count;

            BlockStream Input() => new(input.CutAtRandom(random, 6));
            var options = new ParseOptions { Jobs = 1 + random.Next(3) };
            Assert.Equal(expected, parser.ParseEach(Input(), names, options).ToList().Select(Print));
            Assert.Equal(expected, parser.MapEach(Input(), names, Print, options));
            var output = new ArrayBufferWriter<byte>();
            parser.WriteEach(Input(), names, output, TreeFormat.Json, options);
            Assert.Equal(string.Concat(expected.Select(line => $"{line}\n")), Encoding.UTF8.GetString(output.WrittenSpan));
        });
        Assert.True(records > Effort.Of(500), $"{records} records");
    }

    [Fact]
    public void A_function_never_sees_a_false_record()
    {
        // A blind chunk that starts within the quotes finds thousands of rows there.
        string quoted = $"\"{"1,2\n".Times(30_000)}\"";
        byte[] input = $"a,{quoted}\n".Times(10).Utf8();
        var seen = new ConcurrentBag<long>();
        int Note(Node row)
        {
            seen.Add(row.Location.Line);
            return row.Children.Count;
        }
        Assert.Equal(Enumerable.Repeat(3, 10), Csv.MapEach(new MemoryStream(input), ["row"], Note, new() { Jobs = 4 }));
        Assert.Equal(Enumerable.Range(0, 10).Select(row => 1 + (row * 30_001L)), seen.Order());
    }

    [Fact]
    public async Task What_a_function_throws_comes_after_the_values_before_it()
    {
        string input = string.Concat(Enumerable.Range(0, 100_000).Select(i => i == 77_777 ? "x\n" : $"{i}\n"));
        static int Number(Node row) => int.Parse(row.Text, System.Globalization.CultureInfo.InvariantCulture);
        List<int> values = [];
        await Assert.ThrowsAsync<FormatException>(async () =>
        {
            await foreach (int value in Csv.MapEachAsync(new StringReader(input), ["row"], Number, new() { Jobs = 3 }))
                values.Add(value);
        });
        Assert.Equal(Enumerable.Range(0, 77_777), values);
    }

    [Fact]
    public void A_node_that_a_function_has_kept_stops_working()
    {
        Node kept = Csv.MapEach(new StringReader("a,b\nc\n"), ["row"], row => row).First();
        Assert.Contains("only while", Assert.Throws<ObjectDisposedException>(() => kept.Text).Message);
    }

    [Fact]
    public void A_long_record_is_printed_in_its_turn()
    {
        string input = $"[[1],[{"22,".Times(200_000)}3],[4]]";
        var output = new MemoryStream();
        Parsers.Of("s ::= '[' r ** ',' ']'  r ::= '[' n ** ',' ']'  n ~ [0-9]+")
            .WriteEach(new MemoryStream(input.Utf8()), ["r"], output, TreeFormat.SExpression, new() { Jobs = 2 });
        Assert.Equal(
            $"(r \"[\" (n \"1\") \"]\")\n(r \"[\" {"(n \"22\") \",\" ".Times(200_000)}(n \"3\") \"]\")\n(r \"[\" (n \"4\") \"]\")\n",
            Encoding.UTF8.GetString(output.ToArray()));
    }

    [Fact]
    public void Names_are_checked_before_anything_is_read()
    {
        Assert.Throws<ArgumentException>(() => Csv.ParseEach(Stream.Null, []));
        Assert.Throws<ArgumentNullException>(() => Csv.ParseEach(Stream.Null, ["row", null]));
        Assert.Contains("'field'", Assert.Throws<ArgumentException>(() => Csv.MapEach(Stream.Null, ["row", "feld"], Print)).Message);
    }

    private static string Print(Node node) => node.ToString(TreeFormat.Json);

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(3, true)]
    public void Cancelling_stops_the_actions_of_an_evaluator_soon(int jobs, bool isConcurrent)
    {
        using var source = new CancellationTokenSource();
        int actions = 0;
        Evaluator<int> cancelling = new(Csv.Grammar) { IsConcurrent = isConcurrent };
        cancelling.Reduce("file", 0, Math.Max).On("plain", _ =>
        {
            source.Cancel();
            return Interlocked.Increment(ref actions);
        });
        Assert.ThrowsAny<OperationCanceledException>(
            () => Csv.Evaluate(new StringReader("1\n".Times(200_000)), cancelling, new() { Jobs = jobs }, source.Token));
        Assert.InRange(actions, 1, 100);
    }

    [Theory]
    [InlineData(1, 1 << 18)]
    [InlineData(3, 1 << 18)]
    [InlineData(3, 1 << 20)]
    public void Tiny_records_stream_under_a_low_limit(int jobs, int limit) => Assert.Equal(
        200_000, Csv.MapEach(new StringReader("1\n".Times(200_000)), ["row"], _ => 1, new() { Jobs = jobs, MaxMemory = limit }).Sum());

    [Fact]
    public void A_chunk_that_does_not_fit_is_named_as_the_cause()
    {
        var options = new ParseOptions { MaxMemory = 1 << 20, ChunkSize = 1 << 16 };
        IEnumerable<Node> rows = Csv.ParseEach(new MemoryStream("1\n".Times(200_000).Utf8()), "row", options);
        Assert.Contains("--chunk-size", Assert.Throws<LimitException>(() => rows.Count()).Message);
    }
}
