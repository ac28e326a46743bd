namespace Strands.Cluster;

/// <summary>What a job has made.</summary>
public sealed class JobResult
{
    internal JobResult(IReadOnlyList<Diagnostic> errors, IReadOnlyList<string> parts, IReadOnlyList<RangePart> all)
    {
        Errors = errors;
        Parts = parts;
        All = all;
    }

    /// <summary>Whether the input is in the grammar's language.</summary>
    public bool Success => Errors.Count == 0;

    /// <summary>Without recovery there is one at most, and the records are those before it.</summary>
    public IReadOnlyList<Diagnostic> Errors { get; }

    /// <summary>The paths of the files of records, in order. A reduction has none.</summary>
    public IReadOnlyList<string> Parts { get; }

    /// <summary>One line for each worker that could not do this job, such as one that may not read the input. The others did it.</summary>
    public IReadOnlyList<string> Warnings { get; internal set; } = [];

    /// <summary>The number of records.</summary>
    public long RecordCount => All.Sum(part => part.Records);

    /// <summary>If a record that was written has several trees, the warning about the first such; otherwise null.</summary>
    internal string? AmbiguityWarning => All.Select(part => part.Warning).FirstOrDefault(warning => warning is not null);

    internal IReadOnlyList<RangePart> All { get; }

    internal JobStatistics Statistics { get; init; } = new();
}

/// <summary>What one run of a job did.</summary>
internal sealed class JobStatistics
{
    private int _kept;
    private int _redone;

    /// <summary>The parts of an earlier run that it has kept.</summary>
    public int Kept => _kept;

    /// <summary>The parts that had to be made again, since their context was a wrong guess.</summary>
    public int Redone => _redone;

    /// <summary>The parts that needed no survey.</summary>
    public int InOnePass { get; set; }

    /// <summary>The bytes that no piece covered, and that the coordinator parsed itself.</summary>
    public long SerialBytes { get; set; }

    /// <summary>The bytes that it read, also to count lines.</summary>
    public long BytesRead { get; set; }

    public TimeSpan SerialTime { get; set; }

    public void NoteKept() => Interlocked.Increment(ref _kept);

    public void NoteRedone() => Interlocked.Increment(ref _redone);
}
