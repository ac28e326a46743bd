namespace Strands.Tests;

/// <summary>What parsing ahead costs, in items and in the ledger's own terms.</summary>
public sealed class GuessCostTests : ToolTest
{
    private const int Block = 1 << 18;

    /// <summary>A blind parse would keep the rule that takes any tokens alive, and the inner loop is ambiguous with the outer.</summary>
    [Theory]
    [InlineData("file : (statement | 'go')* EOF ;")]
    [InlineData("file : batch* EOF ; batch : 'go' | Name? statement+ 'go'* ;")]
    public void A_dump_is_parsed_once_in_legs_that_print_their_own_records(string start)
    {
        Parser parser = AntlrTests.Of(start + """
            statement : 'put' row (',' row)* ';' | 'module' '(' any* ')' ';' ;  row : '(' Name (',' Name)* ')' ;
            any : ~('(' | ')') | '(' any* ')' ;  Name : [a-z]+ ;  Space : [ \n]+ -> skip ;
            """);
        string path = Save("dump", $"put (a);\ngo\n{$"put{" (ab, c),\n".Times(300)} (d);\n".Times(700)}");
        (string Sum, ParseStatistics Did) Print(int jobs)
        {
            using FileStream input = File.OpenRead(path);
            (uint sum, ParseStatistics did) = (0, null);
            var output =
                new RecordOutput(TreeFormat.SExpression, bytes => sum = StoredFormat.Checksum(sum, bytes)) { OnStart = own => did = own };
            var options = new ParseOptions { Jobs = jobs, IgnoresClock = true, MaxMemory = 256 << 20 };
            parser.WriteEach(Input.Of(input), parser.RecordKinds(["statement"]), output, options, default);
            return ($"{sum}", did);
        }
        ((string expected, ParseStatistics one), (string actual, ParseStatistics two)) = (Print(1), Print(2));
        Assert.Equal((expected, one.Tokens), (actual, two.Tokens));
        Assert.InRange(two.WastedGuesses, 0, 1);
        Assert.InRange(two.Legs, (one.Bytes / Block) - 2, long.MaxValue);
        Assert.InRange(two.Items, 0, 1.2 * one.Items);
    }

    [SlowFact]
    public void A_reading_that_loses_to_a_predicted_rule_holds_no_stream_up()
    {
        Parser parser = AntlrTests.Of("file : batch* EOF ; batch : 'go' | ('go' | 'call')? statement+ 'go'* ; statement : 'x' ';' ;");
        var input = new MemoryStream($"x;go{"x;".Times(200_000)}".Utf8());
        Assert.Equal(200_001, parser.ParseEach(input, "statement", new() { MaxMemory = 8 << 20, ChunkSize = 4096 }).Count());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(30)]
    public void Wasted_guesses_take_a_small_share_of_the_time_however_dear_they_are(int ticksPerByte)
    {
        const int Blocks = 4000;
        var ledger = new Ledger(threads: 2, Block, isLenient: false);
        long wasted = 0;
        for (int block = 0; block < Blocks; block++)
        {
            long ticks = ledger.AllowsGuessing ? ticksPerByte * Block : 0;
            ledger.NoteRate(Block, ticks: Block);
            ledger.Enter(Block, usedBytes: 0, ticks, windingTicks: 0);
            wasted += ticks;
        }
        Assert.InRange((double)wasted / Blocks / Block, 0.02, 0.07);
    }
}
