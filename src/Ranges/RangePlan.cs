namespace Strands;

/// <summary>How one file is divided into ranges, which several processes turn into records.</summary>
internal record RangePlan
{
    /// <summary>A worker holds this much text at once to parse it blind.</summary>
    private const int MaxBlockBytes = 8 << 20;

    public required string Input { get; init; }

    public required long Length { get; init; }

    public required DateTime Modified { get; init; }

    /// <summary>That of the input, whether it was asked for or has a mark.</summary>
    public required long CodePage { get; init; }

    public required string[] Rules { get; init; }

    public required TreeFormat Format { get; init; }

    /// <summary>Null for a job that does not recover.</summary>
    public required int? Lookahead { get; init; }

    public required int Lookbehind { get; init; }

    public required bool OmitBadRecords { get; init; }

    /// <summary>A multiple of every code unit.</summary>
    public required long RangeBytes { get; init; }

    internal int Ranges => (int)Math.Max(1, (Length + RangeBytes - 1) / RangeBytes);

    /// <summary>The records of a range are read in blocks that end at multiples of this.</summary>
    internal int StepBytes => (int)Math.Clamp(RangeBytes / 16 & -4, 4, ChunkPlan.BoundedChunk);

    internal TextCodec Codec => StoredEngine.CodecOf(CodePage, null)!;

    public long StartOf(int range) => Math.Min(Length, range * RangeBytes);

    public IEnumerable<(long Start, int Length)> BlocksOf(int range)
    {
        for (long start = StartOf(range), end = StartOf(range + 1); start < end; start += MaxBlockBytes)
            yield return (start, (int)Math.Min(MaxBlockBytes, end - start));
    }
}

/// <summary>Which records of a range are wanted, and from which context they are parsed. Contexts are stored checkpoints.</summary>
/// <param name="Context">Null at the start of the input.</param>
/// <param name="From">The records that start before this position are those of earlier ranges, whatever the context.</param>
/// <param name="End">Those that start from here on are the next range's.</param>
/// <param name="EnterAt">If the context is a guess: the records begin at the first context that can be taken from here on.</param>
/// <param name="LeaveAt">If the next range's is a guess: the same for the end of the records.</param>
internal sealed record RangeBounds(byte[]? Context, long From = 0, long? End = null, long? EnterAt = null, long? LeaveAt = null);

/// <summary>What a parse of the records of a range has seen, beside them.</summary>
/// <param name="InputChecksum">That of the range's text.</param>
/// <param name="Entry">The context at <see cref="RangeBounds.EnterAt"/>.</param>
/// <param name="Exit">The context from which the next range can be parsed.</param>
internal sealed record RangeEnds(uint InputChecksum, byte[]? Entry, byte[]? Exit)
{
    /// <summary>If a record that was written has several trees, the warning about the first such.</summary>
    public string? Warning { get; init; }

    /// <summary>The start and the end of each part of the input that it has left out.</summary>
    public long[] Omitted { get; init; } = [];

    /// <summary>For a range that was parsed in one pass.</summary>
    public RangeLeg? Leg { get; init; }
}

/// <summary>How the parse of a range in one pass fits its neighbours. It is right if its entry is the exit of the one before.</summary>
/// <param name="Entry">
/// The key of the context that it has guessed. Null if it was given the true one, and empty if it has found no cut.
/// </param>
/// <param name="Exit">The key of its context at the next cut, or null if no guess can match that.</param>
/// <param name="ExitRange">The range of that cut; past the last if it has come to the end of the input.</param>
/// <param name="Until">It has written the records that start before this position.</param>
internal sealed record RangeLeg(long[]? Entry, long[]? Exit, int ExitRange, long Until);
