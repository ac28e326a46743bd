using System.Globalization;
using System.Threading.Channels;
using CsCheck;

namespace Strands.Tests;

public class StreamingTests
{
    private const string Record = """{"id": 7, "tags": ["a", "é"], "more": {"n": 0.5}},""" + "\n";
    private static readonly Parser Json = Parsers.Json;
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Fact]
    public void Records_are_the_outermost_nodes_of_the_first_tree()
    {
        int early = 0;
        Property.Holds(Gen.Select(RandomGrammar.Any, Gen.Int), Effort.Of(600), sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1 with { Tokens = @"%skip /\s+/" }, new Random(sample.Item2));
            if (grammar.TryParser() is not { } parser)
                return;

            // Long gaps let text be freed as well.
            string gap = random.Next(4) == 0 ? " \n".Times(700) : "";
            byte[] input = string.Join(gap, grammar.Sentence(random, 14).Take(30)).Utf8();
            if (parser.Parse(input) is not { Success: true } whole)
                return;
            foreach (string rule in grammar.Names.Where(name => name[0] != '_'))
            {
                var stream = new BlockStream(input.CutAtRandom(random, 8));
                bool isEager = random.Next(3) > 0;
                var options = new ParseOptions { Jobs = 1 + random.Next(2), Leo = (LeoMode)random.Next(3), FreesEagerly = isEager };
                List<Node> records = [];
                foreach (Node record in parser.ParseEach(stream, rule, options))
                {
                    records.Add(record);
                    early += stream.Position < input.Length ? 1 : 0;
                }
                Assert.Equal(Outermost(whole.Forest.Tree, rule).Select(Describe), records.Select(Describe));
            }
        });
        Assert.True(early > Effort.Of(50), $"{early} records came before the end");
    }

    /// <summary>Long skipped text between the tokens makes short sentences long enough to be cut.</summary>
    [Fact]
    public void Evaluating_as_it_goes_gives_the_value_of_the_first_tree()
    {
        int early = 0;
        Property.Holds(Gen.Select(RandomGrammar.Any, Gen.Int), Effort.Of(200), sample =>
        {
            RandomGrammar grammar = sample.Item1 with { Tokens = "%skip / +/", HasLabels = false };
            var random = new Random(sample.Item2);
            if (grammar.TryParser() is not { } parser)
                return;
            byte[][] blocks = [.. grammar.Sentence(random, 12).Take(24)
                .Select(token => (token + new string(' ', random.Next(2) * 40_000)).Utf8())];
            if (parser.Parse(blocks.SelectMany(block => block).ToArray()) is not { Success: true } whole)
                return;
            var stream = new BlockStream(blocks);
            (int calls, long length) = (0, blocks.Sum(block => block.Length));
            var evaluator = new Evaluator<string>(parser.Grammar);
            string Show(Node node, string children)
            {
                (calls, early) = (calls + 1, early + (stream.Position > 0 && stream.Position < length ? 1 : 0));
                string text = node.End - node.Start < 100 ? node.Text : "";
                return $"({node.Symbol}:{node.Label} {node.Start}-{node.End} {node.Location} {text} {children})";
            }
            foreach (string rule in grammar.Names.Where(name => name == "r0" || (name[0] != '_' && random.Next(4) > 0)))
            {
                if (random.Next(2) == 0)
                    evaluator.Reduce(rule, "", string.Concat, Show);
                else
                    evaluator.On(rule, (node, values) => Show(node, string.Concat(values)));
            }
            (string expected, int expectedCalls) = (whole.Forest.Tree.Evaluate(evaluator), calls);
            var options = new ParseOptions { Jobs = 1 + random.Next(2), Leo = (LeoMode)random.Next(3), FreesEagerly = true };
            Assert.Equal(expected, parser.Evaluate(stream, evaluator, options));
            Assert.Equal(2 * expectedCalls, calls);
        });
        Assert.True(early > Effort.Of(50), $"{early} actions ran before the end");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Memory_does_not_grow_with_the_input(int jobs)
    {
        // The forest of this input would take 100 MB.
        const int Blocks = 120, PerBlock = 1000;
        var options = new ParseOptions { Jobs = jobs, MaxMemory = 16 << 20 };
        static BlockStream Input(string end = "{}]") =>
            new([.. Enumerable.Repeat(Record.Times(PerBlock).Utf8(), Blocks).Prepend("["u8.ToArray()), end.Utf8()]);

        Node[] kept = [.. Json.ParseEach(Input(), "object", options).Where((_, i) => i % 50_000 == 0)];
        Assert.Equal([1, 50_001, 100_001], kept.Select(record => record.Location.Line));
        Assert.Equal(1 + (100_000L * Record.Utf8().Length), kept[2].Start);
        Assert.All(kept, record => Assert.Equal(Record[..^2], record.Text));

        Evaluator<double> sum = new Evaluator<double>(Json.Grammar)
            .On("number", node => double.Parse(node.Text, CultureInfo.InvariantCulture)).Reduce("array", 0, (a, b) => a + b);
        Assert.Equal(7.5 * Blocks * PerBlock, Json.Evaluate(Input(), sum, options));

        Diagnostic error = Json.Parse(Input("1}"), options with { BuildForest = false }).Errors[0];
        Assert.Equal(("120001:2", "array", "1:1"), ($"{error.Location}", error.OpenRule, $"{error.OpenRuleLocation}"));
        Assert.Equal(LimitKind.Memory, Assert.Throws<LimitException>(() => Json.Parse(Input(), options)).Limit);
    }

    [Fact]
    public void The_records_before_an_error_do_not_depend_on_the_chunks()
    {
        int delivered = 0;
        Property.Holds(Gen.Select(RandomGrammar.Any, Gen.Int), Effort.Of(500), sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
            if (grammar.TryParser() is not { } parser)
                return;
            string input = $"{string.Concat(grammar.Sentence(random, 14).Take(random.Next(30)))}?";
            foreach (string rule in grammar.Names.Where(name => name[0] != '_'))
            {
                List<string> expected = RecordsBeforeError(parser, input, rule, new());
                delivered += expected.Count;
                Assert.Equal(expected, RecordsBeforeError(parser, input, rule, new() { ChunkSize = 1, FreesEagerly = true }));
                Assert.Equal(expected, RecordsBeforeError(parser, input, rule, new() { ChunkSize = 1 + random.Next(5), Jobs = 2 }));
            }
        });
        Assert.True(delivered > Effort.Of(100), $"{delivered} records");
        Assert.Equal(1000, RecordsBeforeError(Parsers.Shipped("lua"), $"{"x = f(1)\n".Times(1000)}y = 1 ]", "statement", new()).Count);
    }

    /// <summary>In these, the last record could end after any token, or an empty one comes before all the others.</summary>
    [Theory]
    [InlineData(@"file ::= row ++ '\n'  row ::= field ++ ','  field ::= word?", "abc,12,345\n", "row", 1)]
    [InlineData("%skip ' '  log ::= row*  row ::= '>' word*", "> ab cd efgh ", "row", 0)]
    [InlineData("doc ::= row rest  rest ::= ('[' row ']')*  row ::= word?", "[abcdefgh]", "row", 1)]
    [InlineData("%skip ' '  log ::= entry*  entry ::= '>' word* -> row | '!'", "> ab cd ! ", "entry:row", 0)]
    public void Records_that_have_no_closing_token_stream_too(string rules, string text, string rule, int emptyRecords)
    {
        const int Count = 200_000;
        Parser parser = Parsers.Of($"{rules}  word ~ [a-z0-9]+");
        byte[] input = text.Times(Count).Utf8();
        Evaluator<int> counter = new Evaluator<int>(parser.Grammar).On(rule, _ => 1).Reduce(parser.Grammar.Start, 0, (a, b) => a + b);
        foreach (int jobs in new[] { 1, 2 })
        {
            var options = new ParseOptions { Jobs = jobs, MaxMemory = 14 << 20 };
            Assert.Equal(Count + emptyRecords, parser.ParseEach(new MemoryStream(input), rule, options).Count());
            Assert.Equal(Count + emptyRecords, parser.Evaluate(new MemoryStream(input), counter, options));
        }
    }

    [Fact]
    public async Task A_record_deep_down_comes_when_the_pipe_falls_silent()
    {
        var pipe = Channel.CreateUnbounded<string>();
        Array.ForEach(["[".Times(6000), "{}"], piece => pipe.Writer.TryWrite(piece));
        Node first = await Json.ParseEachAsync(BlockStream.Of(pipe), "object").FirstAsync().AsTask().WaitAsync(Patience);
        Assert.Equal(6000, first.Start);
        pipe.Writer.Complete();
    }

    [Fact]
    public void Records_that_were_read_before_a_stream_failed_are_delivered()
    {
        IEnumerable<byte[]> blocks = Enumerable.Range(0, 4).Select(i => i < 3 ? "[{},"u8.ToArray() : throw new IOException());
        int count = 0;
        Assert.Throws<IOException>(() => Json.ParseEach(new BlockStream(blocks), "object", new() { Jobs = 2 }).Max(_ => ++count));
        Assert.Equal(3, count);
    }

    [Fact]
    public void Skipped_text_between_records_is_freed_too()
    {
        Parser parser = Parsers.Of(@"%skip /#.*\n/  list ::= item*  item ::= 'a'");
        byte[][] comments = [.. Enumerable.Repeat("# a comment\n".Times(5000).Utf8(), 100)];
        var stream = new BlockStream([.. comments, "a"u8.ToArray(), .. comments, "a"u8.ToArray()]);
        IEnumerable<Node> items = parser.ParseEach(stream, "item", new() { MaxMemory = 2 << 20 });
        Assert.Equal([500_001, 1_000_001], items.Select(item => item.Location.Line));
    }

    [Fact]
    public void Records_settle_while_the_rules_around_them_are_undecided()
    {
        Parser parser = Parsers.Of("doc ::= xs 'x' | ys 'y'  xs ::= item+  ys ::= item+  item ::= '(' 'a'* ')'");
        var stream = new BlockStream(["(a)()"u8.ToArray(), "(aa)"u8.ToArray(), "y"u8.ToArray()]);
        Assert.Equal([5, 5, 9], parser.ParseEach(stream, "item").Select(_ => stream.Position));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task A_record_from_a_slow_pipe_comes_at_once_and_so_does_an_error(int jobs)
    {
        var pipe = Channel.CreateUnbounded<string>();
        await using IAsyncEnumerator<Node> records =
            Json.ParseEachAsync(BlockStream.Of(pipe), "object", new ParseOptions { Jobs = jobs }).GetAsyncEnumerator();
        foreach (string piece in new[] { "[{}", """, {"a": 1}""" })
        {
            pipe.Writer.TryWrite(piece);
            Assert.True(await records.MoveNextAsync().AsTask().WaitAsync(Patience));
            Assert.Equal(piece.TrimStart('[', ',', ' '), records.Current.Text);
        }
        pipe.Writer.TryWrite(",,");
        ParseException exception = await Assert.ThrowsAsync<ParseException>(() => records.MoveNextAsync().AsTask().WaitAsync(Patience));
        Assert.Equal(14, exception.Error.Location.Offset);
        pipe.Writer.Complete();
    }

    [Theory]
    [InlineData("[{}, {}, {,", 1)]
    [InlineData("[{}, {} {}]", 2)]
    [InlineData("[{}, {}", 64)]
    public void Records_before_an_error_are_delivered(string input, int chunkSize) => Assert.Equal(
        ["1:2", "1:6"],
        RecordsBeforeError(Json, input, "object", new() { Jobs = 2, ChunkSize = chunkSize }).Select(record => record.Split(' ')[0]));

    [Fact]
    public void Reading_ahead_is_bounded()
    {
        var stream = new BlockStream(Enumerable.Repeat(Record.Times(1000).Utf8(), int.MaxValue).Prepend("["u8.ToArray()));
        Node last = Json.ParseEach(stream, "object", new() { Jobs = 4 }).ElementAt(5000);
        Assert.True(stream.Position - last.End < 2 << 20);
    }

    [Fact]
    public void A_large_node_has_only_its_values_and_a_kept_node_stops_working()
    {
        Node kept = default;
        Evaluator<int> lengths = new Evaluator<int>(Json.Grammar).On("array", node => (kept = node).Text.Length);
        Assert.Equal(3, Json.Evaluate(new StringReader("[1]"), lengths));
        Assert.Throws<ObjectDisposedException>(() => kept.Text);
        var longList = new StringReader($"[{"1,".Times(40_000)}1]");
        Assert.Contains("longer than 65536", Assert.Throws<InvalidOperationException>(() => Json.Evaluate(longList, lengths)).Message);
    }

    [Fact]
    public void Feeding_says_what_is_expected_and_fails_as_soon_as_it_is_certain()
    {
        using ChunkedParse parse = Json.Begin();
        Assert.True(parse.Feed("""{"a" """));
        Assert.Equal(["':'"], parse.Expected);
        Assert.True(parse.Feed(": [1]"));
        Assert.Equal(["','", "'}'"], parse.Expected);
        Assert.Null(parse.Error);

        // The string is not over, and no way of ending it could help.
        Assert.False(parse.Feed(" \"b"));
        Assert.Equal((DiagnosticKind.UnexpectedInput, 11), (parse.Error.Kind, parse.Error.Location.Offset));
        Assert.Throws<InvalidOperationException>(() => parse.Feed("\""u8));
        Assert.False(parse.Finish().Success);
        Assert.Throws<ObjectDisposedException>(() => parse.Feed("1"));
    }

    [Fact]
    public async Task Every_kind_of_input_gives_the_same_result()
    {
        string text = $"[{Record.Replace('é', 'e').Times(3000)}1]", expected = Json.Parse(text).Outcome();
        var options = new ParseOptions { Jobs = 3, ChunkSize = 10_000 };
        Assert.Equal(expected, Json.Parse(new MemoryStream(text.Utf8()), options).Outcome());
        Assert.Equal(expected, Json.Parse(new StreamReader(new BlockStream([text.Utf8()]))).Outcome());
        Assert.Equal(expected, (await Json.ParseAsync(new BlockStream(text.Utf8().Chunk(777)), options)).Outcome());
        Assert.Equal(expected, (await Json.ParseAsync(new StringReader(text))).Outcome());
        Evaluator<int> objects = new Evaluator<int>(Json.Grammar).On("object", _ => 1).Reduce("array", 0, (a, b) => a + b);
        Assert.Equal(3000, await Json.EvaluateAsync(new MemoryStream(text.Utf8()), objects));
    }

    [Fact]
    public void Progress_rises_to_the_length_and_can_be_used_to_cancel()
    {
        byte[] input = $"[{"1,".Times(100_000)}1]".Utf8();
        List<long> seen = [];
        Assert.True(Json.Parse(input, new() { Jobs = 2, ChunkSize = 1 << 16, Progress = new Reporter(seen.Add) }).Success);
        Assert.Equal([1 << 16, 2 << 16, 3 << 16, input.Length], seen);

        using var source = new CancellationTokenSource();
        var options = new ParseOptions { Jobs = 2, ChunkSize = 1 << 16, Progress = new Reporter(_ => source.Cancel()) };
        Assert.ThrowsAny<OperationCanceledException>(() => Json.Parse(input, options, source.Token));
    }

    [Fact]
    public async Task A_silent_pipe_can_be_cancelled_or_time_out()
    {
        var pipe = Channel.CreateUnbounded<string>();
        using var source = new CancellationTokenSource(50);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Json.ParseAsync(BlockStream.Of(pipe), null, source.Token).WaitAsync(Patience));
        var hurried = new ParseOptions { Timeout = TimeSpan.FromMilliseconds(50) };
        Assert.Equal(LimitKind.Time, Assert.Throws<LimitException>(() => Json.Parse(BlockStream.Of(pipe), hurried)).Limit);
        pipe.Writer.Complete();
    }

    [Fact]
    public void An_unknown_rule_is_refused_before_anything_is_read() =>
        Assert.Contains("did you mean 'member'?", Assert.Throws<ArgumentException>(() => Json.ParseEach(Stream.Null, "membr")).Message);

    private static IEnumerable<Node> Outermost(Node node, string rule) =>
        node.Symbol == rule ? [node] : node.Children.SelectMany(child => Outermost(child, rule));

    private static List<string> RecordsBeforeError(Parser parser, string input, string rule, ParseOptions options)
    {
        List<string> records = [];
        Assert.Throws<ParseException>(() =>
        {
            foreach (Node record in parser.ParseEach(new StringReader(input), rule, options))
                records.Add(Describe(record));
        });
        return records;
    }

    private static string Describe(Node node) => $"{node.Location} {node.ToString(TreeFormat.Json)}";

    private sealed class Reporter(Action<long> report) : IProgress<long>
    {
        public void Report(long value) => report(value);
    }
}
