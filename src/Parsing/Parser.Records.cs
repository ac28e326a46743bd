using System.Buffers;
using System.Runtime.CompilerServices;

namespace Strands;

// Parses that free what is settled, so that their memory depends on the depth of nesting and not on the length of the input.
public sealed partial class Parser
{
    /// <summary>
    /// Hands out each outermost use of a rule in the first tree, in order, as soon as every live parse agrees on it.
    /// Each is a tree of its own, which stays valid for as long as the caller keeps it.
    /// </summary>
    /// <param name="stream">The input. Spans count its bytes.</param>
    /// <param name="rule">A rule, a named token, a label, or <c>rule:label</c>.</param>
    /// <param name="options">How to parse.</param>
    /// <param name="cancellationToken">Stops the parse.</param>
    /// <exception cref="ArgumentException">No node can have that name.</exception>
    /// <exception cref="ParseException">The input is rejected. It is thrown after the records before the error.</exception>
    public IEnumerable<Node> ParseEach(
        Stream stream, string rule, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        ReadEach<Node>(Input.Of(stream), RecordKinds(rule), RecordReaders.Copy, options, cancellationToken);

    /// <summary>As the overload for a stream, with spans that count chars.</summary>
    public IEnumerable<Node> ParseEach(
        TextReader reader, string rule, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        ReadEach<Node>(Input.Of(reader), RecordKinds(rule), RecordReaders.Copy, options, cancellationToken);

    /// <summary>As <see cref="ParseEach(Stream, string, ParseOptions?, CancellationToken)"/>, reading asynchronously.</summary>
    public IAsyncEnumerable<Node> ParseEachAsync(Stream stream, string rule, CancellationToken cancellationToken = default) =>
        ParseEachAsync(stream, rule, null, cancellationToken);

    /// <summary>As <see cref="ParseEach(Stream, string, ParseOptions?, CancellationToken)"/>, reading asynchronously.</summary>
    public IAsyncEnumerable<Node> ParseEachAsync(
        Stream stream, string rule, ParseOptions? options, CancellationToken cancellationToken = default) =>
        ReadEachAsync<Node>(Input.Of(stream), RecordKinds(rule), RecordReaders.Copy, options, cancellationToken);

    /// <summary>As <see cref="ParseEach(TextReader, string, ParseOptions?, CancellationToken)"/>, reading asynchronously.</summary>
    public IAsyncEnumerable<Node> ParseEachAsync(
        TextReader reader, string rule, ParseOptions? options, CancellationToken cancellationToken = default) =>
        ReadEachAsync<Node>(Input.Of(reader), RecordKinds(rule), RecordReaders.Copy, options, cancellationToken);

    /// <summary>As <see cref="ParseEach(TextReader, string, ParseOptions?, CancellationToken)"/>, reading asynchronously.</summary>
    public IAsyncEnumerable<Node> ParseEachAsync(TextReader reader, string rule, CancellationToken cancellationToken = default) =>
        ParseEachAsync(reader, rule, null, cancellationToken);

    /// <summary>Hands out each outermost node that has any of several names, in order.</summary>
    /// <exception cref="ArgumentException">There is no name, or no node can have one of them.</exception>
    /// <exception cref="ParseException">The input is rejected. It is thrown after the records before the error.</exception>
    [OverloadResolutionPriority(-1)]
    public IEnumerable<Node> ParseEach(
        Stream stream, IEnumerable<string> rules, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        ReadEach<Node>(Input.Of(stream), RecordKinds(rules), RecordReaders.Copy, options, cancellationToken);

    /// <summary>As the overload for a stream, with spans that count chars.</summary>
    [OverloadResolutionPriority(-1)]
    public IEnumerable<Node> ParseEach(
        TextReader reader, IEnumerable<string> rules, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        ReadEach<Node>(Input.Of(reader), RecordKinds(rules), RecordReaders.Copy, options, cancellationToken);

    /// <summary>Hands out each outermost node that has any of several names, reading asynchronously.</summary>
    [OverloadResolutionPriority(-1)]
    public IAsyncEnumerable<Node> ParseEachAsync(
        Stream stream, IEnumerable<string> rules, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        ReadEachAsync<Node>(Input.Of(stream), RecordKinds(rules), RecordReaders.Copy, options, cancellationToken);

    /// <summary>As the overload for a stream, with spans that count chars.</summary>
    [OverloadResolutionPriority(-1)]
    public IAsyncEnumerable<Node> ParseEachAsync(
        TextReader reader, IEnumerable<string> rules, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        ReadEachAsync<Node>(Input.Of(reader), RecordKinds(rules), RecordReaders.Copy, options, cancellationToken);

    /// <summary>
    /// Makes a value of each record that <c>ParseEach</c> would hand out, and gives the values in order. The function runs on the
    /// parse's threads, on several at once and ahead of the caller, but only ever for true records.
    /// </summary>
    /// <param name="stream">The input. Spans count its bytes.</param>
    /// <param name="rules">The names of the records: rules, named tokens, labels, or <c>rule:label</c>.</param>
    /// <param name="map">Its node is valid only while it runs. What it throws comes out after the values before it.</param>
    /// <param name="options">How to parse.</param>
    /// <param name="cancellationToken">Stops the parse.</param>
    /// <exception cref="ArgumentException">There is no name, or no node can have one of them.</exception>
    /// <exception cref="ParseException">The input is rejected. It is thrown after the values before the error.</exception>
    public IEnumerable<T> MapEach<T>(
        Stream stream, IEnumerable<string> rules, Func<Node, T> map, ParseOptions? options = null,
        CancellationToken cancellationToken = default) =>
        ReadEach(Input.Of(stream), RecordKinds(rules), RecordReaders.Map(map), options, cancellationToken);

    /// <summary>As the overload for a stream, with spans that count chars.</summary>
    public IEnumerable<T> MapEach<T>(
        TextReader reader, IEnumerable<string> rules, Func<Node, T> map, ParseOptions? options = null,
        CancellationToken cancellationToken = default) =>
        ReadEach(Input.Of(reader), RecordKinds(rules), RecordReaders.Map(map), options, cancellationToken);

    /// <summary>As <c>MapEach</c>, reading asynchronously.</summary>
    public IAsyncEnumerable<T> MapEachAsync<T>(
        Stream stream, IEnumerable<string> rules, Func<Node, T> map, ParseOptions? options = null,
        CancellationToken cancellationToken = default) =>
        ReadEachAsync(Input.Of(stream), RecordKinds(rules), RecordReaders.Map(map), options, cancellationToken);

    /// <summary>As the overload for a stream, with spans that count chars.</summary>
    public IAsyncEnumerable<T> MapEachAsync<T>(
        TextReader reader, IEnumerable<string> rules, Func<Node, T> map, ParseOptions? options = null,
        CancellationToken cancellationToken = default) =>
        ReadEachAsync(Input.Of(reader), RecordKinds(rules), RecordReaders.Map(map), options, cancellationToken);

    /// <summary>
    /// Writes each record that <c>ParseEach</c> would hand out as UTF-8, with a line break after it. The parse's threads print.
    /// The output is flushed whenever all that is settled has been written.
    /// </summary>
    /// <exception cref="ArgumentException">There is no name, or no node can have one of them.</exception>
    /// <exception cref="ParseException">The input is rejected. The records before the error have been written.</exception>
    public void WriteEach(
        Stream stream, IEnumerable<string> rules, Stream output, TreeFormat format, ParseOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(output);
        var printer = new RecordOutput(format, output.Write) { Flush = output.Flush };
        WriteEach(Input.Of(stream), RecordKinds(rules), printer, options, cancellationToken);
    }

    /// <summary>As the overload that writes to a stream.</summary>
    [OverloadResolutionPriority(-1)]
    public void WriteEach(
        Stream stream, IEnumerable<string> rules, IBufferWriter<byte> output, TreeFormat format, ParseOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(output);
        WriteEach(Input.Of(stream), RecordKinds(rules), new RecordOutput(format, output.Write), options, cancellationToken);
    }

    internal void WriteEach(
        Input input, bool[] isRecord, RecordOutput output, ParseOptions? options, CancellationToken cancellation, RecordWindow? window =
            null)
    {
        RecordReader<RecordOutput.Lines> print = output.Print;
        foreach (RecordOutput.Lines lines in ReadEach(
            input, isRecord, print, options, cancellation, output.OnStart, window, lines => lines.Bytes))
            output.Write(lines);
    }

    /// <summary>For each kind of node, whether it has one of some names.</summary>
    internal bool[] RecordKinds(IEnumerable<string> rules, [CallerArgumentExpression(nameof(rules))] string parameter = "")
    {
        ArgumentNullException.ThrowIfNull(rules, parameter);
        Vocabulary vocabulary = Engine.Tables.Vocabulary;
        string[] names = [.. rules];
        foreach (string name in names.Length > 0 ? names : throw new ArgumentException("At least one name is needed.", parameter))
            vocabulary.Require(name ?? throw new ArgumentNullException(parameter), parameter);
        return Array.ConvertAll(vocabulary.Kinds, kind => !kind.IsInline && Array.Exists(names, kind.HasName));
    }

    private bool[] RecordKinds(string rule) => RecordKinds([rule], nameof(rule));

    internal IEnumerable<T> ReadEach<T>(
        Input input, bool[] isRecord, RecordReader<T> read, ParseOptions? options, CancellationToken cancellation,
        Action<ParseStatistics>? onStart = null, RecordWindow? window = null, Func<T, (long, bool)>? bytesOf = null)
    {
        window ??= WindowOf(input, options);
        using BlockPump pump = SettlingPump(input, options, new Waiter(IsAsync: false, cancellation), window);
        onStart?.Invoke(pump.Session.Statistics);
        SettledStream<RecordResults<T>> results = StreamOf(pump, new RecordQuery<T>(isRecord, read, window) { BytesOf = bytesOf });
        while (Waiter.ResultOf(results.MoveNextAsync()))
        {
            using PooledList<T> items = results.Current.Items;
            for (int index = 0; index < items.Count; index++)
            {
                cancellation.ThrowIfCancellationRequested();
                yield return items[index];
            }
            results.Current.Failure?.Throw();
        }
    }

    private async IAsyncEnumerable<T> ReadEachAsync<T>(
        Input input, bool[] isRecord, RecordReader<T> read, ParseOptions? options, [EnumeratorCancellation] CancellationToken cancellation)
    {
        RecordWindow window = WindowOf(input, options);
        using BlockPump pump = SettlingPump(input, options, new Waiter(IsAsync: true, cancellation), window);
        SettledStream<RecordResults<T>> results = StreamOf(pump, new RecordQuery<T>(isRecord, read, window));
        while (await results.MoveNextAsync().ConfigureAwait(false))
        {
            using PooledList<T> items = results.Current.Items;
            for (int index = 0; index < items.Count; index++)
            {
                cancellation.ThrowIfCancellationRequested();
                yield return items[index];
            }
            results.Current.Failure?.Throw();
        }
    }

    private static SettledStream<RecordResults<T>> StreamOf<T>(BlockPump pump, RecordQuery<T> query)
    {
        var settler = new RecordSettler<T>(pump.Session, pump.Workers, query);
        pump.Records = settler;
        return new(pump, settler);
    }

    private RecordWindow WindowOf(Input input, ParseOptions? options) =>
        options is { UsesCheckpoints: true } ? new CheckpointWindow(Engine, input, options) : new RecordWindow();

    private BlockPump SettlingPump(Input input, ParseOptions? options, Waiter waiter, RecordWindow? window = null)
    {
        options = (options ?? ParseOptions.Default) with { BuildForest = true };
        options = window is null ? options : options with { OnCheckpoint = null, ResumeFrom = null };
        return new(Engine, input, options, Keeping.Unsettled, waiter, window?.Start, window?.Sample);
    }
}
