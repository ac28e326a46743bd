using System.Text;

namespace Strands.Cluster;

/// <summary>One file to parse into records. Every worker, and the caller, must see the two paths as the same file and folder.</summary>
/// <param name="Grammar">One that was read from text, and not built in code.</param>
/// <param name="Input">The path of the file.</param>
/// <param name="Rules">The names of the records, as for <c>Parser.ParseEach</c>.</param>
/// <param name="Output">A folder that is new, or empty, or is that of an earlier run of the same job, which then goes on.</param>
public sealed record ClusterJob(Grammar Grammar, string Input, IReadOnlyList<string> Rules, string Output)
{
    /// <summary>How records are written: as JSON, which is the default, or as S-expressions.</summary>
    public TreeFormat Format
    {
        get;
        init => field = value is TreeFormat.Json or TreeFormat.SExpression ? value : throw new ArgumentOutOfRangeException(nameof(Format));
    } = TreeFormat.Json;

    /// <summary>As <see cref="ParseOptions.Encoding"/>. It must be one of the runtime's.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>
    /// As <see cref="ParseOptions.Recovery"/>. Errors are reported in order, on any thread, and what is left out at the end.
    /// </summary>
    public Recovery? Recovery { get; init; }

    /// <summary>The bytes of input for each part. By default it is a 256th of the file, but from 4 to 256 MB.</summary>
    public long? RangeSize
    {
        get;
        init =>
            field = value is null or > 0 ? value : throw new ArgumentOutOfRangeException(nameof(RangeSize), value, "It must be positive.");
    }

    /// <summary>Is told how many bytes of the input have their records.</summary>
    public IProgress<long>? Progress { get; init; }
}
