using System.CommandLine;

namespace Strands.Cli;

/// <summary>The part of a command that names the inputs, and says how to parse them.</summary>
internal sealed class InputArguments
{
    private const int MaxJobs = 4096;

    private readonly Argument<string[]> _paths =
        new("INPUT") { Description = "A file, gzip file or folder to parse. None, or -, is standard input" };
    private readonly ValueOption _chunkSize = new("--chunk-size", "SIZE", "Cut the input every SIZE bytes, such as 1, 64K or 4M");
    private readonly ValueOption _jobs = new("--jobs", "N", "The number of threads. Default: all cores on large input");
    private readonly ValueOption _encoding = new("--encoding", "NAME", "The inputs' encoding. Default: by byte order mark, else UTF-8");
    private readonly ValueOption _baseOffset = new("--base-offset", "N", "For a part of a larger file: the byte at which it starts there");
    private readonly ValueOption _baseLine = new("--base-line", "N", "For a part of a larger file: the line at which it starts there");
    private readonly ValueOption _baseColumn = new("--base-column", "N", "For a part of a larger file: the column at which it starts");
    private readonly ValueOption _maxMemory = new("--max-memory", "SIZE", "The most memory for one input. Default: 60% of what there is");
    private readonly ValueOption _timeout = new("--timeout", "SECONDS", "The most time for one input, printing included");
    private readonly FlagOption _stats = new("--stats", "Show what each parse did");

    public FolderArguments Folders { get; } = new();

    public Argument Paths => _paths;

    public Option Encoding => _encoding;

    public Option[] Cutting => [_chunkSize, _jobs, _encoding];

    public Option[] Bases => [_baseOffset, _baseLine, _baseColumn];

    public Option[] Limits => [_maxMemory, _timeout];

    public Option[] Options => [.. Folders.Options, .. Cutting, .. Bases, .. Limits, _stats];

    /// <summary>The option, if any, that asks for the input to be cut into strands.</summary>
    public Option? AskingForStrands(Call call) => _chunkSize.IsIn(call) ? _chunkSize : _jobs.Count(call, MaxJobs) > 1 ? _jobs : null;

    public InputRunner Read(Call call, Terminal terminal, Recovery? recovery = null, bool reparses = false)
    {
        string[] paths = call.GetValue(_paths) is { Length: > 0 } given ? given : [InputFile.StandardInput];
        if (Array.IndexOf(paths, InputFile.StandardInput) != Array.LastIndexOf(paths, InputFile.StandardInput))
            throw new UsageException("standard input (-) can be read only once");
        var options = new ParseOptions
        {
            ChunkSize = _chunkSize.Size(call) is { } size ? int.CreateSaturating(size) : null,
            Jobs = (int?)_jobs.Count(call, MaxJobs) ?? Environment.ProcessorCount,
            Encoding = _encoding.Encoding(call),
            BaseOffset = _baseOffset.Count(call, ParseOptions.MaxBase, min: 0) ?? 0,
            BaseLine = _baseLine.Count(call, ParseOptions.MaxBase) ?? 1,
            BaseColumn = _baseColumn.Count(call, ParseOptions.MaxBase) ?? 1,
            MaxMemory = _maxMemory.Size(call),
            Recovery = recovery,
            ReparseStored = reparses,
            Timeout = _timeout.Seconds(call),
        };
        return new InputRunner(terminal, Folders.Expand(call, paths, terminal), options, showsStatistics: _stats.IsIn(call));
    }
}
