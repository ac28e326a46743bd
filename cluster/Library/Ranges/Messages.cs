namespace Strands.Cluster;

internal enum TaskKind
{
    /// <summary>An earlier run has made the part. Only the checksums of the input and of its file are wanted.</summary>
    Check,

    /// <summary>To make the part from a context that winding has found.</summary>
    Part,

    /// <summary>To make the part from a guess, or from the context that the range before has left.</summary>
    OnePass,

    Survey,
}

/// <summary>What a worker is to do with one range of the job in a folder. None of it is text of the input.</summary>
[GenerateSerializer, Immutable, Alias("task")]
internal sealed record RangeTask(string Folder, string JobId, int Range, TaskKind Kind)
{
    // These are as in RangeBounds.
    [Id(0)]
    public byte[]? Context { get; init; }

    [Id(1)]
    public long? End { get; init; }

    [Id(2)]
    public long? EnterAt { get; init; }

    [Id(3)]
    public long? LeaveAt { get; init; }

    [Id(4)]
    public long From { get; init; }
}

/// <summary>What has been made of the records of one range.</summary>
[GenerateSerializer, Immutable, Alias("part")]
internal sealed record RangePart
{
    [Id(0)]
    public long Records { get; init; }

    [Id(1)]
    public long Bytes { get; init; }

    /// <summary>That of its file.</summary>
    [Id(2)]
    public uint Checksum { get; init; }

    /// <summary>For a reduction, as JSON.</summary>
    [Id(3)]
    public string? Value { get; init; }

    [Id(4)]
    public string? Warning { get; init; }

    /// <summary>The context from which the next range can be parsed.</summary>
    [Id(5)]
    public byte[]? Exit { get; init; }

    /// <summary>That of the range's input, as it was when the part was made.</summary>
    [Id(6)]
    public uint InputChecksum { get; init; }

    // These are as in RangeLeg.
    [Id(7)]
    public long[]? EntryKey { get; init; }

    [Id(8)]
    public long[]? ExitKey { get; init; }

    [Id(9)]
    public int? ExitRange { get; init; }

    [Id(10)]
    public long Until { get; init; }

    /// <inheritdoc cref="RangeEnds.Omitted"/>
    [Id(11)]
    public long[] Omitted { get; init; } = [];

    internal bool IsOfOnePass => ExitRange is not null;

    /// <summary>The same with what the parse has seen at its ends.</summary>
    public RangePart With(RangeEnds ends) => this with
    {
        Warning = ends.Warning,
        Exit = ends.Exit,
        Omitted = ends.Omitted,
        InputChecksum = ends.InputChecksum,
        EntryKey = ends.Leg?.Entry,
        ExitKey = ends.Leg?.Exit,
        ExitRange = ends.Leg?.ExitRange,
        Until = ends.Leg?.Until ?? 0,
    };
}

internal enum FailureKind
{
    File,
    Access,
    Memory,
    Other,
    NoReduction,
}

internal sealed class NoReductionException(string name) : Exception($"a worker was started with no reduction named '{name}'.");

/// <summary>
/// What a worker sends back. A failure is a result too; only a lost worker is an exception.
/// </summary>
[GenerateSerializer, Immutable, Alias("result")]
internal sealed record RangeResult
{
    [Id(0)]
    public byte[]? Survey { get; init; }

    [Id(1)]
    public RangePart? Part { get; init; }

    /// <summary>The name of the file that holds the part's records.</summary>
    [Id(2)]
    public string? Unfinished { get; init; }

    /// <summary>The context at <see cref="RangeTask.EnterAt"/>.</summary>
    [Id(3)]
    public byte[]? Entry { get; init; }

    [Id(4)]
    public (FailureKind Kind, string Message, long Limit)? Failure { get; init; }

    public static RangeResult Of(Exception failure) => new()
    {
        Failure = failure switch
        {
            IOException => (FailureKind.File, failure.Message, 0),
            UnauthorizedAccessException => (FailureKind.Access, failure.Message, 0),
            LimitException limit => (FailureKind.Memory, failure.Message, limit.Maximum),
            NoReductionException => (FailureKind.NoReduction, failure.Message, 0),
            _ => (FailureKind.Other, $"a worker has failed: {failure.GetType().Name}: {failure.Message}", 0),
        },
    };

    public RangeResult OrThrow() => Failure is not var (kind, message, limit) ? this : throw (kind switch
    {
        FailureKind.File => new IOException(message),
        FailureKind.Access => new UnauthorizedAccessException(message),
        FailureKind.Memory => new LimitException(LimitKind.Memory, limit, message),
        _ => (Exception)new InvalidOperationException(message),
    });
}
