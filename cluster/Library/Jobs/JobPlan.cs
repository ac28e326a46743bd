using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Strands.Cluster;

/// <summary>
/// All that decides a job's output. It lies in the job's folder, where workers read it, so a message need only name that. Two runs are of
/// the same job if their plans are the same text.
/// </summary>
internal sealed record JobPlan : RangePlan
{
    private const int MaxRanges = 1 << 20;

    public required string Engine { get; init; }

    public required PortableGrammar Grammar { get; init; }

    public required string? Reduction { get; init; }

    public static JobPlan Of(ClusterJob job, Parser parser, RangeFile input, string? reduction) => new()
    {
        Engine = RangeParser.EngineOf(parser),
        Grammar = PortableGrammar.Of(job.Grammar)
            ?? throw new ArgumentException("A grammar that was built in code cannot be sent to workers. Write it as text.", nameof(job)),
        Input = input.Path,
        Length = input.Length,
        Modified = input.Modified,
        CodePage = RangeParser.CodePageOf(input, job.Encoding) is > 0 and long codePage
            ? codePage
            : throw new ArgumentException("Only an encoding of the runtime's can be sent to workers.", nameof(job)),
        Rules = [.. job.Rules],
        Format = job.Format,
        Lookahead = job.Recovery?.Lookahead,
        Lookbehind = job.Recovery?.Lookbehind ?? 0,
        OmitBadRecords = job.Recovery?.OmitBadRecords == true,
        Reduction = reduction,
        RangeBytes = (Math.Clamp(
            job.RangeSize ?? Math.Clamp(input.Length / 256, 4 << 20, 256 << 20), input.Length / MaxRanges, 1L << 50) + 3) & -4,
    };

    /// <summary>What a message calls the job whose plan has some text.</summary>
    public static string IdOf(string json) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(json)))[..16];

    public string ToJson() => JsonSerializer.Serialize(this);

    public string NameOfPart(int range)
    {
        int digits = Math.Max(5, Ranges.ToString(CultureInfo.InvariantCulture).Length);
        return $"part-{range.ToString($"D{digits}", CultureInfo.InvariantCulture)}.{(Format == TreeFormat.Json ? "jsonl" : "sexp")}";
    }
}
