using Strands.Peg;

namespace Strands.Tests;

/// <summary>When streams and readers are read, and when they are not.</summary>
public class ReadingTests
{
    // It ends a test that would otherwise hang, and measures nothing.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private static readonly Parser Lines = Parsers.Of("f ::= line*  line ::= /[a-z]+/ '\\n'");
    private static readonly PegParser Letters = new(PegGrammar.FromText("S <- [a-z\\n]*"));
    private static readonly ParseOptions TwoJobs = new() { Jobs = 2 };
    private static readonly ParseOptions Hurried = new() { Timeout = TimeSpan.FromMilliseconds(150) };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public Task What_comes_after_a_parse_is_left_for_the_next_reader(bool asFile) => Patiently(() =>
    {
        // There a file's read of a pipe can be neither awaited nor called off.
        if (OperatingSystem.IsWindows())
            return;
        Action<Stream>[] parses =
        [
            stream => _ = Lines.ParseEach(stream, "line", TwoJobs).First(),
            stream => _ = Lines.ParseEach(new StreamReader(stream), "line", TwoJobs).First(),
            stream => Lines.ParseEachAsync(stream, "line", TwoJobs).FirstAsync().AsTask().Wait(),
            stream => Assert.Throws<LimitException>(() => Lines.Parse(stream, Hurried)),
            stream => Assert.Throws<LimitException>(() => Lines.Parse(new StreamReader(stream), Hurried)),
            stream => Assert.Throws<LimitException>(() => Letters.Parse(stream, Hurried)),
            stream => Assert.False(Parsers.Json.Parse(stream).Success),
        ];
        foreach (Action<Stream> parse in parses)
        {
            using var pipe = new TestPipe();
            using Stream stream = asFile ? pipe.AsFile() : pipe.AsPipe();
            pipe.Write("abc\n".Times(511) + "abcd");
            parse(stream);

            // A read that was left behind gets its chance to take the first of these.
            pipe.Write("1");
            Thread.Sleep(100);
            pipe.Write("2");
            Assert.Equal('1', Enumerable.Range(0, 4096).Select(_ => (char)stream.ReadByte()).First(char.IsDigit));
        }
    });

    [Fact]
    public Task A_stream_that_came_back_short_is_not_read_ahead() => Patiently(() =>
    {
        using var stream = new DeafStream("one\n");
        foreach (Node line in Lines.ParseEach(stream, "line", TwoJobs))
        {
            Thread.Sleep(100);
            break;
        }
        Assert.Equal(0, stream.Stalls);
    });

    [Theory]
    [InlineData(4096)]
    [InlineData(65536)]
    public void A_fast_stream_is_read_ahead(int piece)
    {
        var stream = new BlockStream(Enumerable.Repeat(new byte[piece], 100));
        using var reader = new BlockReader(Input.Of(stream).Open(), 1 << 19, default, Budget.Unlimited);
        for (long read = 0; read < 50 * piece;)
        {
            read += Take(reader, isIdle: read < 4 * piece);
            Assert.True(reader.Pending?.Wait(Patience) ?? true);
        }

        static int Take(BlockReader reader, bool isIdle)
        {
            int length = reader.ReadAsync(isIdle).AsTask().GetAwaiter().GetResult().Length;
            Assert.True(length > 0 || reader.Pending is not null);
            return length;
        }
    }

    [Fact]
    public Task Bytes_in_the_buffer_of_a_file_are_not_waited_for() => Patiently(() =>
    {
        using var pipe = new TestPipe();
        using Stream stream = pipe.AsFile(buffer: 1 << 16);
        pipe.Write("#" + "abc\n".Times(1000));
        Assert.Equal('#', stream.ReadByte());
        Assert.Equal(1000, Lines.ParseEach(stream, "line").Take(1000).Count());
    });

    [Theory]
    [InlineData(1)]
    [InlineData(256)]
    [InlineData(1024)]
    public Task All_that_a_reader_has_is_parsed_at_once(int lines) => Patiently(() =>
    {
        Func<Stream, TextReader>[] readers =
        [
            stream => new StreamReader(stream),
            stream => TextReader.Synchronized(new StreamReader(stream)),
            stream => new PlainReader(stream),
        ];
        string text = "abc\n".Times(lines);
        foreach (Func<Stream, TextReader> open in readers)
        {
            using DeafStream first = new(text), second = new(text);
            using var pipe = new TestPipe();
            pipe.Write(text);
            Assert.Equal(lines, Lines.ParseEach(open(first), "line").Take(lines).Count());
            Assert.Equal(lines, Lines.ParseEachAsync(open(second), "line").ToBlockingEnumerable().Take(lines).Count());
            Assert.Equal(lines, Lines.ParseEach(open(pipe.AsFile()), "line").Take(lines).Count());
        }
    });

    [Fact]
    public void A_reader_that_pauses_loses_and_repeats_nothing()
    {
        string text = string.Concat(Enumerable.Range(0, 20_000).Select(i => $"{(char)('a' + (i % 26))}{"x".Times(i % 7)}\n"));
        IEnumerable<byte[]> blocks = text.Utf8().Chunk(8192).Select(block =>
        {
            Thread.Sleep(20);
            return block;
        });
        Assert.Equal(text, Lines.Parse(new StreamReader(new BlockStream(blocks)), TwoJobs).Forest.Tree.Text);
        Assert.Equal(text, Lines.Parse(new PlainReader(new BlockStream(blocks)), TwoJobs).Forest.Tree.Text);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public Task All_waiting_obeys_the_timeout_and_the_token(bool canSeek) => Patiently(() =>
    {
        Action<Stream, ParseOptions, CancellationToken>[] parses =
        [
            (stream, options, token) => Lines.Parse(stream, options, token),
            (stream, options, token) => Lines.Parse(new StreamReader(stream), options, token),
            (stream, options, token) => Lines.ParseAsync(stream, options, token).GetAwaiter().GetResult(),
            (stream, options, token) => Lines.ParseAsync(new StreamReader(stream), options, token).GetAwaiter().GetResult(),
            (stream, options, token) => Letters.Parse(stream, options, token),
        ];
        foreach (Action<Stream, ParseOptions, CancellationToken> parse in parses)
        {
            using DeafStream first = new("a\n", canSeek), second = new("a\n", canSeek);
            Assert.Equal(LimitKind.Time, Assert.Throws<LimitException>(() => parse(first, Hurried, default)).Limit);
            using var source = new CancellationTokenSource(50);
            OperationCanceledException stop = Assert.ThrowsAny<OperationCanceledException>(() => parse(second, null, source.Token));
            Assert.Equal(source.Token, stop.CancellationToken);
        }
    });

    [Fact]
    public void An_enumeration_can_be_run_again_on_a_rewound_stream()
    {
        var stream = new MemoryStream("a\nb\n".Utf8());
        IEnumerable<Node> lines = Lines.ParseEach(stream, "line");
        Assert.Equal(2, lines.Count());
        stream.Position = 0;
        Assert.Equal(2, lines.Count());
    }

    private static Task Patiently(Action test) =>
        Task.Factory.StartNew(test, default, TaskCreationOptions.LongRunning, TaskScheduler.Default).WaitAsync(Patience);
}
