namespace Strands;

/// <summary>How an input is cut, and how far ahead it is read.</summary>
/// <param name="ChunkBytes">The distance between cuts.</param>
/// <param name="BlockBytes">What is read at once: a whole number of chunks.</param>
/// <param name="MaxBlocksAhead">How many blocks may have been read and not yet wound.</param>
/// <param name="IsBounded">Whether the parse frees what it is done with.</param>
internal readonly record struct ChunkPlan(int ChunkBytes, int BlockBytes, int MaxBlocksAhead, bool IsBounded)
{
    /// <summary>The chunk of a parse whose memory is to stay bounded.</summary>
    public const int BoundedChunk = 1 << 16;

    private const int MinChunk = 1 << 10;
    private const int SequentialChunk = 1 << 20;
    private const int ParallelChunk = 1 << 19;

    // Each cut costs the thread that winds about as much as parsing a few KB.
    private const int BoundedParallelChunk = 1 << 18;

    // The forests of the chunks in flight get a quarter of the limit, and are seldom more than this many times their text.
    private const int MaxForestRatio = 24;
    private const int MinBytesAhead = 32 << 20;

    // Small chunks travel together, so that a thread has something to do for its wake-up.
    private const int MaxChunksInBlock = 1024;

    /// <summary>Whether blocks are single chunks, and long enough to pay for finding a cut.</summary>
    public bool HasLegs { get; private init; }

    /// <summary>The most memory for what a worker makes of one block.</summary>
    public long MaxBytesAhead => Math.Max(MinBytesAhead, 2L * MaxForestRatio * BlockBytes * (IsBounded ? 1 : 8));

    /// <summary>Some bytes of input; or under a low limit fewer, whose forest will fit.</summary>
    public static int Affordable(int bytes, ParseOptions options) =>
        (int)Math.Clamp((options.MaxMemory ?? long.MaxValue) / (4 * MaxForestRatio), MinChunk, bytes);

    public static ChunkPlan For(Input input, ParseOptions options, Budget budget, bool isBounded)
    {
        int smallChunk = isBounded ? Affordable(BoundedChunk, options) & -MinChunk : BoundedChunk;
        bool HasRoomFor(int chunk) => options.Jobs > 1 && budget.Limit > 4L * MaxForestRatio * 4 * chunk;
        int chunkBytes = options.ChunkSize switch
        {
            { } size => (int)Math.Min(1 << 30, (long)size * (input.IsChars ? sizeof(char) : 1)),
            _ when isBounded => HasRoomFor(BoundedParallelChunk) ? BoundedParallelChunk : smallChunk,
            _ when options.Jobs == 1 => SequentialChunk,
            _ => HasRoomFor(ParallelChunk) ? ParallelChunk : BoundedChunk,
        };

        // Nothing is freed within a block, so whoever chooses small chunks under a limit gets small blocks too.
        int usualBlock = isBounded && options is { ChunkSize: not null, MaxMemory: not null } ? MinChunk : smallChunk;
        int blockBytes = options.HasTinyLegs ? chunkBytes : chunkBytes * Math.Clamp(usualBlock / chunkBytes, 1, MaxChunksInBlock);
        if (options.Jobs == 1)
            return new(chunkBytes, blockBytes, 1, isBounded);
        long maxBlocks = budget.Limit / 4 / MaxForestRatio / blockBytes;
        return new(chunkBytes, blockBytes, (int)Math.Clamp(maxBlocks, 1, (3L * options.Jobs) + 4), isBounded)
        {
            HasLegs = maxBlocks > 1 && (options.HasTinyLegs || (blockBytes == chunkBytes && chunkBytes >= BoundedChunk)),
        };
    }
}
