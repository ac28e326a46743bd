using System.Text;

namespace Strands;

/// <summary>
/// The one way by which the cluster reaches the engine: all that can be done with the ranges of one job's file. Every method is a function
/// of its arguments and the file, and takes and gives only plain data. Any number of threads may use it.
/// </summary>
internal sealed class RangeParser(Parser parser, RangePlan plan)
{
    private readonly bool[] _isRecord = parser.RecordKinds(plan.Rules, "job");
    private readonly Lock _gate = new();
    private OnePass? _onePass;

    /// <summary>
    /// Whether the order of trees can depend on how earlier text was read. The contexts that winding gives are then guesses.
    /// </summary>
    public bool NeedsPast => ParseContext.NeedsPast(parser.Engine.Tables);

    /// <summary>What marks contexts and surveys as those of this release and grammar.</summary>
    public static string EngineOf(Parser parser) => StoredEngine.KeyOf(parser.Engine);

    /// <summary>The default, and the least, of a limit on memory.</summary>
    public static long MemoryLimit(long? asked) => new Budget(asked, null, default).Limit;

    /// <summary>The number of a file's encoding, or 0 if it is none of the runtime's.</summary>
    /// <exception cref="IOException">The file is compressed.</exception>
    public static long CodePageOf(RangeFile input, Encoding? encoding)
    {
        byte[] head = input.Read(0, (int)Math.Min(input.Length, Compression.HeadBytes));
        TextCodec? declared = encoding is null ? null : TextCodec.For(encoding);
        if (Compression.Of(head, declared) is { } format)
        {
            throw new IOException(
                $"{input.Path}: it is {format.Name} data, which can be read only from its start, and every worker reads a "
                + $"range. Unpack it first{(format == Compression.Gzip ? ", or use 'strands parse --each', which reads gzip" : "")}.");
        }
        return Math.Max(0, StoredEngine.NumberOf(TextCodec.Detect(head, isWhole: true, declared, out _)));
    }

    /// <summary>Parses a range blind, for a <see cref="ContextFinder"/>.</summary>
    public byte[] MakeSurvey(RangeFile input, int range, long maxMemory, CancellationToken cancellation) =>
        Survey.Make(parser, plan, input, range, maxMemory, cancellation);

    /// <summary>The checksum of the text that a survey was made of.</summary>
    /// <exception cref="InvalidDataException">The survey is not sound.</exception>
    public uint CheckSurvey(byte[] survey, int range) => Survey.Read(survey, parser, plan, range).Checksum;

    public ContextFinder BeginWinding(RangeFile input, ParseOptions options, CancellationToken cancellation) =>
        new(parser, plan, input, options, cancellation);

    /// <summary>Whether the parse of a range has come to the context that the next one has assumed.</summary>
    public bool Meet(byte[]? exit, byte[]? entry) =>
        exit is null || entry is null ? exit == entry : RangeWindow.Load(exit, parser)!.GoesOnAs(RangeWindow.Load(entry, parser)!);

    /// <summary>
    /// Prints the records of a range with no survey: from a guessed context, or from that which the range before has left. Gives null if
    /// that is of no use, as at an error, whose line it cannot know.
    /// </summary>
    public RangeEnds? TryWriteInOnePass(
        RangeFile input, int range, RangeBounds? known, Action<ReadOnlySpan<byte>> sink, long maxMemory, CancellationToken cancellation)
    {
        lock (_gate)
            _onePass ??= new OnePass(parser, plan, _isRecord, input, cancellation);
        return _onePass.TryWrite(input, range, known, sink, new Budget(maxMemory, null, cancellation));
    }

    /// <summary>Prints the records of a range.</summary>
    public RangeEnds Write(
        RangeFile input, int range, RangeBounds bounds, Action<ReadOnlySpan<byte>> sink, long maxMemory, CancellationToken cancellation)
    {
        string? warning = null;
        var output = new RecordOutput(plan.Format, sink)
        {
            OnAmbiguous = parser.Grammar.Model.Dialect.IsLeftToRight ? null : record => warning ??= $"{RecordOutput.WarningFor(record)}",
        };
        return Read<RecordOutput.Lines>(
            input, range, bounds, output.Print, output.Write, maxMemory, cancellation) with
        { Warning = warning };
    }

    /// <summary>Gives each record of a range to one function, and its value to another.</summary>
    public RangeEnds Map<T>(
        RangeFile input, int range, RangeBounds bounds, Func<Node, T> map, Action<T> take, long maxMemory, CancellationToken cancellation)
    {
        return Read(input, range, bounds, RecordReaders.Map(Guarded), take, maxMemory, cancellation);

        // The function may parse something itself, and its error is not this input's.
        T Guarded(Node record)
        {
            try
            {
                return map(record);
            }
            catch (Exception own) when (own is ParseException or InvalidDataException)
            {
                throw new InvalidOperationException(own.Message, own);
            }
        }
    }

    /// <summary>Reads the text that the ranges have left out.</summary>
    /// <param name="input">The file.</param>
    /// <param name="omitted">As <see cref="RangeEnds.Omitted"/>, for all ranges in order.</param>
    /// <param name="take">Is given each part.</param>
    public void ReadOmitted(RangeFile input, IEnumerable<long> omitted, Action<OmittedText> take)
    {
        long until = 0;
        foreach (long[] span in omitted.Chunk(2))
        {
            long start = Math.Max(until, span[0]);
            if ((until = Math.Max(until, span[1])) > start)
                take(new OmittedText(start, input.Read(start, (int)(until - start)), plan.Codec));
        }
    }

    /// <summary>Errors are the coordinator's to report and to count. One that is not repaired only ends the records.</summary>
    private RangeEnds Read<T>(
        RangeFile input, int range, RangeBounds bounds, RecordReader<T> read, Action<T> take, long maxMemory,
            CancellationToken cancellation)
    {
        var source = new RangeSource(input, plan, range);
        var window = new RangeWindow(bounds, plan, parser);
        List<long> omitted = [];
        var options = new ParseOptions
        {
            Path = plan.Input,
            Encoding = plan.Codec.Encoding,
            MaxMemory = maxMemory,
            Lookbehind = 0,
            Recovery = plan.Lookahead is { } lookahead
                ? new()
                {
                    Lookahead = lookahead,
                    Lookbehind = plan.Lookbehind,
                    OmitBadRecords = plan.OmitBadRecords,
                    MaxErrors = int.MaxValue,
                    OnError = static _ => { },
                    OnOmitted = text => omitted.AddRange(text.Start, text.End),
                }
                : null,
        };
        using IEnumerator<T> records =
            parser.ReadEach(Input.Of(() => source), _isRecord, read, options, cancellation, window: window).GetEnumerator();
        while (TryMove(records))
            take(records.Current);
        return new RangeEnds(source.Finish(), RangeWindow.Store(window.Entry, parser), RangeWindow.Store(window.Exit, parser))
        {
            Omitted = [.. omitted],
        };
    }

    private bool TryMove<T>(IEnumerator<T> records)
    {
        try
        {
            return records.MoveNext();
        }
        catch (ParseException)
        {
            return false;
        }
        catch (InvalidDataException)
        {
            throw RangeFile.Changed(plan.Input);
        }
    }
}
