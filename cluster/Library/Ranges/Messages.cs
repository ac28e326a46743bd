namespace Strands.Cluster;

/// <summary>What a worker is to do with one range of the job in a folder. None of it is text of the input.</summary>
[GenerateSerializer, Immutable, Alias("task")]
internal sealed record RangeTask(string Folder, string JobId, int Range, bool IsSurvey)
{
    /// <summary>As a stored checkpoint; null at the start of the input.</summary>
    [Id(0)]
    public byte[]? Context { get; init; }

    /// <summary>The records that start from here on are the next range's.</summary>
    [Id(1)]
    public long? End { get; init; }

    /// <summary>If the context is a guess: the records begin at the first context that can be taken from here on.</summary>
    [Id(2)]
    public long? EnterAt { get; init; }

    /// <summary>If the next range's is a guess: the same for the end of the records.</summary>
    [Id(3)]
    public long? LeaveAt { get; init; }

    /// <summary>An earlier run has made the part. Only the checksums of the input and of its file are wanted.</summary>
    [Id(4)]
    public bool IsCheck { get; init; }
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

    /// <summary>The context at <see cref="RangeTask.LeaveAt"/>.</summary>
    [Id(5)]
    public byte[]? Exit { get; init; }

    /// <summary>That of the range's input, as it was when the part was made.</summary>
    [Id(6)]
    public uint InputChecksum { get; init; }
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
