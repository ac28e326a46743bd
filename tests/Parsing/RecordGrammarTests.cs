using CsCheck;

namespace Strands.Tests;

/// <summary>The shipped grammars for CSV and JSON Lines.</summary>
public class RecordGrammarTests
{
    private static readonly Parser Csv = Parsers.Shipped("csv");

    [Fact]
    public void A_table_that_is_written_as_CSV_is_read_back() => Property.Holds(
        Gen.Select(Gen.String[Gen.Char["ab é,\"\r\n"], 0, 4].Array[2, 5].Array[0, 60], Gen.Int), 150, sample =>
        {
            (string[][] table, Random random) = (sample.Item1, new Random(sample.Item2));
            string Quoted(string field) =>
                field.AsSpan().ContainsAny(",\"\r\n") || random.Next(9) == 0 ? $"\"{field.Replace("\"", "\"\"")}\"" : field;
            string lineBreak = random.Next(2) == 0 ? "\n" : "\r\n";
            string text = string.Join(lineBreak, table.Select(row => string.Join(',', row.Select(Quoted))));
            byte[] input = (table.Length > 0 && random.Next(2) == 0 ? text + lineBreak : text).Utf8();
            var options = new ParseOptions { Jobs = 2, ChunkSize = 1 + random.Next(400) };
            Assert.Equal(1, Csv.Parse(input, options).Forest.CountTrees());
            Assert.Equal(table, Csv.MapEach(new MemoryStream(input), ["row"], FieldsOf, options));
        });

    [Fact]
    public void A_blank_line_is_a_row_with_no_fields() =>
        Assert.Equal([1, 0, 1], Csv.ParseEach(new StringReader("a\n\nb\n"), "row").Select(row => FieldsOf(row).Length));

    [Theory]
    [InlineData("a,b\"c\n", "1:4")]
    [InlineData("\"a\"b\n", "1:4")]
    [InlineData("a\n\"b\nc", "3:2")]
    public void A_stray_quote_is_an_error(string input, string place) => Assert.Equal(place, $"{Csv.ErrorIn(input).Location}");

    [Theory]
    [InlineData("csv", "a,b;c\rd,\"e\r\"\r\nf\n", "a|b;c d|\"e\r\" f")]
    [InlineData("ssv", "a;1,5\r\n\"b;c\";d\n", "a|1,5 \"b;c\"|d")]
    [InlineData("tsv", "a\tb,c\n5\" nail\td\r", "a|b,c 5\" nail|d")]
    public void Each_separator_has_its_grammar_and_any_line_end_will_do(string grammar, string input, string rows) => Assert.Equal(
        rows,
        string.Join(' ', Parsers.Shipped(grammar).ParseEach(new StringReader(input), "row")
            .Select(row => string.Join('|', row.GetChildren("field").Select(field => field.Text)))));

    [Fact]
    public void Advice_on_line_breaks_knows_what_the_grammar_allows()
    {
        Assert.Contains("this CR has no LF after it", $"{Parsers.Of("s ::= 'a' /\\r?\\n/ 'b'").ErrorIn("a\rb")}");
        Assert.DoesNotContain("help", $"{Parsers.Shipped("jsonl").ErrorIn("[\n1]")}");
    }

    [Fact]
    public void CSV_is_parsed_in_strands_with_little_done_twice()
    {
        byte[] input = "17,,Oslo,\"Gupta, Hema\",\"ring\r\ntwice\",1.50\r\n".Times(20_000).Utf8();
        ParseStatistics parallel = Csv.Parse(input, new() { Jobs = 2, ChunkSize = 1 << 16 }).Statistics;
        Assert.InRange(parallel.BytesParsedTwice, 0, input.Length / 50);
        Assert.Equal(input.Length >> 16, parallel.Winds);
        Assert.InRange(parallel.Items, 1, 1.1 * Csv.Parse(input).Statistics.Items);
    }

    [Fact]
    public void The_stack_takes_up_the_rows_again_after_each_chunk()
    {
        byte[] input = "17,,Oslo,\"Gupta, Hema\",1.50\r\n".Times(20_000).Utf8();
        ParseStatistics whole = Csv.Parse(input, new() { ChunkSize = 1 << 20 }).Statistics;
        Assert.InRange(Csv.Parse(input, new() { ChunkSize = 1 << 14 }).Statistics.Items, 1, 1.02 * whole.Items);
    }

    [Fact]
    public void JSON_Lines_has_one_value_on_each_line()
    {
        Parser lines = Parsers.Shipped("jsonl");
        const string Input = "{\"a\": [1, 2]}\r\n\n 3 \n\"x\\n\"";
        Assert.Equal(["{\"a\": [1, 2]}", "3", "\"x\\n\""], lines.ParseEach(new StringReader(Input), "value").Select(value => value.Text));
        Assert.Equal(1, lines.Parse(Input).Forest.CountTrees());
        Assert.Equal("1:3", $"{lines.ErrorIn("1 2\n").Location}");
        Assert.Equal("1:4", $"{lines.ErrorIn("[1,\n2]").Location}");
    }

    private static string[] FieldsOf(Node row) =>
        [.. row.GetChildren("field").Select(field => field.Text is ['"', .. var inner, '"'] ? inner.Replace("\"\"", "\"") : field.Text)];
}
