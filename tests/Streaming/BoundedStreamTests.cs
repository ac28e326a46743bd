namespace Strands.Tests;

/// <summary>Grammars and evaluators whose streams could pile up. Each input's forest would take several times the limit.</summary>
public class BoundedStreamTests
{
    private const int Count = 120_000;

    private const string Table = """
        table = [head LF] row *(LF row) [LF]
        head = cell *("," cell)
        row = cell *("," cell)
        cell = *ALPHA
        """;

    private const string SpacedJson = """
        text = ws value ws
        value = object / array / 1*DIGIT
        object = ws "{" ws [member *(ws "," ws member)] ws "}" ws
        member = ALPHA ws ":" ws value
        array = open [value *(comma value)] close
        open = ws "[" ws
        close = ws "]" ws
        comma = ws "," ws
        ws = *(SP / LF)
        """;

    public static TheoryData<string, string, string, string, string> Undecided => new()
    {
        { Table, "row", "h\n", "ab,c\n", "z" },
        { "table = rows / head rows\nrows = 1*row\nhead = 1*ALPHA LF\nrow = 1*ALPHA LF", "row", "", "abc\n", "" },
        { "table = head rows / rows\nrows = 1*row\nhead = 1*ALPHA LF\nrow = 1*ALPHA LF", "row", "", "abc\n", "" },
        { SpacedJson, "member", " [\n ", "{a: 1} , ", "2 ]\n" },
        { "file = line file / line\nline = 1*ALPHA LF", "line", "", "abc\n", "" },
        { "file = line rest\nrest = [file]\nline = 1*ALPHA LF", "line", "", "abc\n", "" },
    };

    [SlowTheory]
    [MemberData(nameof(Undecided))]
    public void Records_of_the_first_tree_come_in_bounded_memory(string grammar, string rule, string before, string item, string after)
    {
        var parser = new Parser(Grammar.FromAbnf(grammar));
        string Input(int count) => before + item.Times(count) + after;
        string[] expected = [.. parser.Parse(Input(9)).Forest.Tree.DescendantsAndSelf().Where(node => node.Symbol == rule).Select(Span)];
        Assert.Equal(expected, parser.ParseEach(new BlockStream(Input(9).Utf8().Chunk(1)), rule).Select(Span));
        foreach (int jobs in new[] { 1, 2 })
        {
            var options = new ParseOptions { Jobs = jobs, ChunkSize = 8, MaxMemory = 8 << 20 };
            Assert.Equal(expected.Length - 9 + Count, parser.ParseEach(new MemoryStream(Input(Count).Utf8()), rule, options).Count());
        }
    }

    [Fact]
    public void A_long_run_of_kept_trivia_takes_linear_work()
    {
        Parser parser = Parsers.Of(@"%skip /#.*\n/  list ::= item*  item ::= 'a'");
        long Allocated(int lines)
        {
            var stream = new BlockStream([.. $"a{"# note\n".Times(lines)}a".Utf8().Chunk(700)]);
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Equal(lines, parser.ParseEach(stream, "item", new() { KeepTrivia = true, Jobs = 1 }).Last().LeadingTrivia.Count);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
        Assert.InRange(Allocated(10_000), Allocated(40_000) / 6, long.MaxValue);
    }

    [Fact]
    public void An_optional_header_does_not_hold_up_an_evaluator()
    {
        Parser parser = Parsers.Of(@"table ::= head? row+  head ::= line  row ::= line  line ~ /\w+\n/");
        Evaluator<int> rows = new Evaluator<int>(parser.Grammar).On("row", _ => 1).Reduce("table", 0, (a, b) => a + b);
        Assert.Equal(499_999, parser.Evaluate(new MemoryStream("abcdefg\n".Times(500_000).Utf8()), rows, new() { MaxMemory = 8 << 20 }));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void An_evaluator_frees_skipped_text(int jobs)
    {
        Parser parser = Parsers.Of(@"%skip /#.*\n/  list ::= item*  item ::= 'a'");
        byte[][] comments = [.. Enumerable.Repeat("# a comment\n".Times(5000).Utf8(), 100)];
        Evaluator<string> places = new Evaluator<string>(parser.Grammar)
            .On("item", node => $"{node.Text}{node.Location} ").Reduce("list", "", string.Concat);
        var stream = new BlockStream([.. comments, "aa"u8.ToArray(), .. comments, "a"u8.ToArray(), .. comments]);
        Assert.Equal("a500001:1 a500001:2 a1000001:1 ", parser.Evaluate(stream, places, new() { Jobs = jobs, MaxMemory = 2 << 20 }));
    }

    [Fact]
    public void A_list_that_two_rules_share_is_reduced_for_the_one_that_it_is_in()
    {
        Parser parser = Parsers.Of("file ::= item*  item ::= n ';' | block  block ::= '{' item* '}'  n ~ [0-9]");
        Evaluator<decimal> sum = new Evaluator<decimal>(parser.Grammar)
            .On("n", _ => 1).Reduce("file", 0, (a, b) => a + b).On("block", (_, values) => 10 * values.Length);
        var options = new ParseOptions { MaxMemory = 8 << 20 };
        Assert.Equal(600_020, parser.Evaluate(new MemoryStream($"{{1;1;}}{"1;".Times(600_000)}".Utf8()), sum, options));

        // The same values do count where an action needs them all.
        var inBlock = new MemoryStream($"{{{"1;".Times(600_000)}}}".Utf8());
        Assert.Contains("Reduce", Assert.Throws<LimitException>(() => parser.Evaluate(inBlock, sum, options)).Message);
    }

    [Fact]
    public async Task A_record_deep_down_comes_while_a_pipe_trickles()
    {
        using var done = new CancellationTokenSource();
        IEnumerable<byte[]> Trickle()
        {
            yield return "[".Times(20_000).Utf8();
            yield return "{}"u8.ToArray();
            while (!done.Token.WaitHandle.WaitOne(5))
                yield return " "u8.ToArray();
        }
        ValueTask<Node> first = Parsers.Json.ParseEachAsync(new BlockStream(Trickle()), "object").FirstAsync();
        Assert.Equal(20_000, (await first.AsTask().WaitAsync(TimeSpan.FromMinutes(1))).Start);
        await done.CancelAsync();
    }

    private static string Span(Node node) => $"{node.Start}..{node.End}";
}
