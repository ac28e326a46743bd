using System.Diagnostics;

namespace Strands.Cli;

/// <summary>A parse of a stream to its result, by any engine.</summary>
internal delegate ParseResult WholeParse(Stream stream, ParseOptions options, CancellationToken cancellation);

/// <summary>One open input, with all that its parse needs.</summary>
/// <param name="Path">As the call gave it.</param>
/// <param name="Stream">Its bytes.</param>
/// <param name="Options">Those of the call, with its name and its progress.</param>
/// <param name="Terminal">Where its results and messages go.</param>
/// <param name="Deadline">Is cancelled when its time is up.</param>
internal sealed record InputFile(string Path, Stream Stream, ParseOptions Options, Terminal Terminal, CancellationToken Deadline)
{
    public const string StandardInput = "-";

    /// <summary>What its parse did, for <c>--stats</c>.</summary>
    public ParseStatistics? Statistics { get; set; }

    /// <summary>How long the parse took, if it could be timed apart from the printing.</summary>
    public TimeSpan? ParseTime { get; set; }

    /// <summary>What diagnostics call the input at a path.</summary>
    public static string NameOf(string path) => path == StandardInput ? "<stdin>" : path;

    /// <summary>Parses it whole, and keeps the figures.</summary>
    public ParseResult ParseWith(WholeParse parse, bool buildForest = true)
    {
        long started = Stopwatch.GetTimestamp();
        ParseResult result = parse(Stream, Options with { BuildForest = buildForest }, Deadline);
        Statistics = result.Statistics;
        ParseTime = Stopwatch.GetElapsedTime(started);
        return result;
    }
}
