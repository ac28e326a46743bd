using System.Diagnostics;
using System.Globalization;

namespace Strands.Cli;

/// <summary>
/// The file of records of <c>--output</c>, and its <c>--checkpoint</c>. A checkpoint holds the length of the output, and is stored only
/// when that much is on the disk. A run that resumes cuts the output back to there, so no record is lost or repeated.
/// </summary>
internal sealed class ResumableOutput : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly string _path;
    private readonly string? _checkpointPath;
    private readonly string _call;
    private readonly FileStream _file;
    private long _lastSaved;

    /// <param name="path">That of the output.</param>
    /// <param name="checkpointPath">Null if there is to be none.</param>
    /// <param name="parser">The grammar.</param>
    /// <param name="call">The options that decide the records, which a run that resumes must have too.</param>
    public ResumableOutput(string path, string? checkpointPath, Parser parser, string call)
    {
        _path = path;
        _checkpointPath = checkpointPath;
        _call = call;
        long length = 0;
        if (File.Exists(checkpointPath))
        {
            Start = FileErrors.Reading(checkpointPath, file => parser.LoadCheckpoint(file));
            if (Start.Tag?.Split(' ', 3) is not [string bytes, string status, string earlier] || earlier != call
                || !long.TryParse(bytes, NumberStyles.None, CultureInfo.InvariantCulture, out length))
                throw new FileException(checkpointPath, "it was made with other options: give the same, or remove it to start again");
            if (length > (File.Exists(path) ? new FileInfo(path).Length : 0))
                throw new FileException(path, $"it is gone, or shorter than it was: remove {checkpointPath} to start again");
            HasErrors = status == "rejected";
        }
        FileStream? file = null;
        FileErrors.Writing(path, _ =>
        {
            file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 0);
            if (checkpointPath is not null && !file.CanSeek)
                throw new FileException(path, "with --checkpoint, the output must be a plain file");
            if (file.CanSeek && file.Length > 0)
                file.SetLength(file.Position = length);
        });
        _file = file!;
    }

    public Checkpoint? Start { get; }

    /// <summary>Whether this run or the one before it has reported an error.</summary>
    public bool HasErrors { get; set; }

    public Action<Checkpoint>? OnCheckpoint => _checkpointPath is null ? null : Save;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            _file.Write(bytes);
        }
        catch (IOException failure)
        {
            throw FileErrors.OfWriting(_path, failure);
        }
    }

    /// <summary>For when the whole input has been read. The next run starts again.</summary>
    public void Finish()
    {
        if (_checkpointPath is null)
            return;
        FileErrors.Writing(_path, _ => _file.Flush(flushToDisk: true));
        FileErrors.Writing(_checkpointPath, File.Delete);
    }

    public void Dispose() => _file.Dispose();

    private void Save(Checkpoint checkpoint)
    {
        if (_lastSaved != 0 && Stopwatch.GetElapsedTime(_lastSaved) < Interval)
            return;
        FileErrors.Writing(_path, _ => _file.Flush(flushToDisk: true));
        FileErrors.Writing(_checkpointPath!, checkpoint.WithTag(
            FormattableString.Invariant($"{_file.Position} {(HasErrors ? "rejected" : "sound")} {_call}")).Save);
        _lastSaved = Stopwatch.GetTimestamp();
    }
}
