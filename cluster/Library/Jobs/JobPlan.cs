using System.Globalization;
using System.Text.Json;

namespace Strands.Cluster;

/// <summary>
/// All that decides a job's output. It lies in the job's folder, where workers read it, so a message need only name that. Two runs are of
/// the same job if their plans are the same text.
/// </summary>
internal sealed record JobPlan
{
    /// <summary>A worker holds this much text at once to parse it blind.</summary>
    private const int MaxBlockBytes = 8 << 20;

    private const int MaxRanges = 1 << 20;

    public required string Engine { get; init; }

    public required GrammarNotation Notation { get; init; }

    public required string GrammarText { get; init; }

    public required Dictionary<string, string> GrammarParts { get; init; }

    public required GrammarSettings GrammarSettings { get; init; }

    public required string Input { get; init; }

    public required long Length { get; init; }

    public required DateTime Modified { get; init; }

    /// <summary>That of the input, whether it was asked for or has a mark.</summary>
    public required long CodePage { get; init; }

    public required string[] Rules { get; init; }

    public required TreeFormat Format { get; init; }

    /// <summary>Null for a job that does not recover.</summary>
    public required int? Lookahead { get; init; }

    public required bool OmitBadRecords { get; init; }

    public required string? Reduction { get; init; }

    public required long RangeBytes { get; init; }

    internal int Ranges => (int)Math.Max(1, (Length + RangeBytes - 1) / RangeBytes);

    /// <summary>The records of a range are read in blocks that end at multiples of this.</summary>
    internal int StepBytes => (int)Math.Clamp(RangeBytes / 16 & -4, 4, ChunkPlan.BoundedChunk);

    internal TextCodec Codec => StoredEngine.CodecOf(CodePage, null)!;

    public static JobPlan Of(ClusterJob job, Parser parser, InputHandle input, string? reduction)
    {
        GrammarOrigin origin = job.Grammar.Model.Origin;
        if (origin.Notation == GrammarNotation.Code)
            throw new ArgumentException("A grammar that was built in code cannot be sent to workers. Write it as text.", nameof(job));
        byte[] head = input.Read(0, (int)Math.Min(input.Length, Compression.HeadBytes));
        TextCodec? declared = job.Encoding is null ? null : TextCodec.For(job.Encoding);
        if (Compression.Of(head, declared) is { } format)
        {
            throw new IOException(
                $"{input.Path}: it is {format.Name} data, which can be read only from its start, and every worker reads a "
                + $"range. Unpack it first{(format == Compression.Gzip ? ", or use 'strands parse --each', which reads gzip" : "")}.");
        }
        long codePage = StoredEngine.NumberOf(TextCodec.Detect(head, isWhole: true, declared, out _));
        return new JobPlan
        {
            Engine = StoredEngine.KeyOf(parser.Engine),
            Notation = origin.Notation,
            GrammarText = origin.Text(),
            GrammarParts = origin.Parts.ToDictionary(),
            GrammarSettings = GrammarSettings.Of(job.Grammar.Model.Options),
            Input = input.Path,
            Length = input.Length,
            Modified = input.Modified,
            CodePage = codePage > 0
                ? codePage
                : throw new ArgumentException("Only an encoding of the runtime's can be sent to workers.", nameof(job)),
            Rules = [.. job.Rules],
            Format = job.Format,
            Lookahead = job.Recovery?.Lookahead,
            OmitBadRecords = job.Recovery?.OmitBadRecords == true,
            Reduction = reduction,

            // A multiple of every code unit.
            RangeBytes = (Math.Clamp(
                job.RangeSize ?? Math.Clamp(input.Length / 256, 4 << 20, 256 << 20), input.Length / MaxRanges, 1L << 50) + 3) & -4,
        };
    }

    public string ToJson() => JsonSerializer.Serialize(this);

    public long StartOf(int range) => Math.Min(Length, range * RangeBytes);

    public string NameOfPart(int range)
    {
        int digits = Math.Max(5, Ranges.ToString(CultureInfo.InvariantCulture).Length);
        return $"part-{range.ToString($"D{digits}", CultureInfo.InvariantCulture)}.{(Format == TreeFormat.Json ? "jsonl" : "sexp")}";
    }

    public IEnumerable<(long Start, int Length)> BlocksOf(int range)
    {
        for (long start = StartOf(range), end = StartOf(range + 1); start < end; start += MaxBlockBytes)
            yield return (start, (int)Math.Min(MaxBlockBytes, end - start));
    }

    public Parser NewParser() => new(Grammar.Read(
        Notation, new GrammarFile(GrammarText), name =>
            GrammarParts.TryGetValue(name, out string? text) ? new GrammarFile(text) : null, GrammarSettings.ToOptions()));
}

/// <summary>Those <see cref="GrammarOptions"/> that matter once a grammar's files have been read.</summary>
internal sealed record GrammarSettings(string? Start, int Size, int Nesting, int RepeatCount, int LexerStates, int RewrittenSize)
{
    public static GrammarSettings Of(GrammarOptions given) =>
        new(given.Start, given.MaxSize, given.MaxNesting, given.MaxRepeatCount, given.MaxLexerStates, given.MaxRewrittenSize);

    public GrammarOptions ToOptions() => new()
    {
        Start = Start,
        MaxSize = Size,
        MaxNesting = Nesting,
        MaxRepeatCount = RepeatCount,
        MaxLexerStates = LexerStates,
        MaxRewrittenSize = RewrittenSize,
    };
}
