using System.Diagnostics;
using System.Globalization;

namespace Strands.Cli;

/// <summary>
/// The file of records of <c>--output</c>, and its <c>--checkpoint</c>. A checkpoint holds the length of the output, and is stored only
/// when that much is on the disk. A run that resumes cuts the output back to there, so no record is lost or repeated. One run at a time has
/// either file: a checkpoint is replaced as a whole, so its lock is on a file beside it.
/// </summary>
internal sealed class ResumableOutput : IDisposable
{
    public const string Busy = "another run is using it. Wait for that to end, or stop it";

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly string? _checkpointPath;
    private readonly string _call;
    private readonly string? _lockPath;
    private readonly DurableFile? _lock;
    private long _lastSaved;

    /// <param name="path">That of the output.</param>
    /// <param name="badPath">That of <c>--bad-records</c>, which is cut back in the same way; or null.</param>
    /// <param name="checkpointPath">Null if there is to be none.</param>
    /// <param name="load">Reads the checkpoint.</param>
    /// <param name="call">The options that decide the records, which a run that resumes must have too.</param>
    public ResumableOutput(string path, string? badPath, string? checkpointPath, Func<string, Checkpoint> load, string call)
    {
        (_checkpointPath, _call) = (checkpointPath, call);
        try
        {
            if (checkpointPath is not null)
            {
                _lockPath = LockPathOf(checkpointPath);
                _lock = FileErrors.Writing(checkpointPath, () => HoldLock(_lockPath)) ?? throw new FileException(checkpointPath, Busy);
            }
            string[] paths = badPath is null ? [path] : [path, badPath];
            long[]? lengths = checkpointPath is null ? null
                : File.Exists(checkpointPath) ? Resume(FileErrors.Reading(checkpointPath, load), paths)
                : new long[paths.Length];
            Records = new OutputFile(path, lengths?[0]);
            BadRecords = badPath is null ? null : new OutputFile(badPath, lengths?[1]);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public OutputFile Records { get; }

    public OutputFile? BadRecords { get; }

    public Checkpoint? Start { get; private set; }

    /// <summary>Whether this run or the one before it has reported an error.</summary>
    public bool HasErrors { get; set; }

    public Action<Checkpoint>? OnCheckpoint => _checkpointPath is null ? null : Save;

    public static string LockPathOf(string checkpointPath) =>
        $"{FileErrors.Writing(checkpointPath, () => FileIdentity.RealPath(checkpointPath))}.lock";

    /// <summary>Waits until the records so far are on the disk.</summary>
    public void Sync()
    {
        Records.Sync();
        BadRecords?.Sync();
    }

    /// <summary>For when the whole input has been read. The next run starts again.</summary>
    public void Finish()
    {
        if (_checkpointPath is null)
            return;
        Sync();
        FileErrors.Writing(_checkpointPath, DurableFile.Delete);
    }

    public void Dispose()
    {
        Records?.Dispose();
        BadRecords?.Dispose();
        if (_lock is not null)
            DurableFile.TryDelete(_lockPath!);
        _lock?.Dispose();
    }

    /// <summary>A run removes its lock's file while it holds that. So a lock counts only if its file still has the name.</summary>
    private static DurableFile? HoldLock(string path)
    {
        DurableFile? held = DurableFile.TryHold(path);
        if (held is { Length: > 0 })
        {
            held.Dispose();
            throw new FileException(path, "the lock of the checkpoint needs this name, and the file is not empty");
        }
        if (held?.IsAt(path) != false)
            return held;
        held.Dispose();
        return null;
    }

    /// <summary>Gives the lengths that the files had.</summary>
    private long[] Resume(Checkpoint start, string[] paths)
    {
        long[] lengths = new long[paths.Length];
        bool TryRead((int Index, string Digits) size) =>
            long.TryParse(size.Digits, NumberStyles.None, CultureInfo.InvariantCulture, out lengths[size.Index]);
        if (start.Tag?.Split(' ', 3) is not [string bytes, string status, string earlier] || earlier != _call
            || bytes.Split('+') is var sizes && sizes.Length != paths.Length || !sizes.Index().All(TryRead))
        {
            throw new FileException(_checkpointPath!, "it was made with other options: give the same, or remove it to start again");
        }
        foreach ((string path, long length) in paths.Zip(lengths))
        {
            if (length > (File.Exists(path) ? new FileInfo(FileIdentity.RealPath(path)).Length : 0))
                throw new FileException(path, $"it is gone, or shorter than it was: remove {_checkpointPath} to start again");
        }
        (Start, HasErrors) = (start, status == "rejected");
        return lengths;
    }

    private void Save(Checkpoint checkpoint)
    {
        if (_lastSaved != 0 && Stopwatch.GetElapsedTime(_lastSaved) < Interval)
            return;
        Sync();
        string lengths = FormattableString.Invariant($"{Records.Length}{(BadRecords is null ? "" : "+")}{BadRecords?.Length}");
        FileErrors.Writing(_checkpointPath!, checkpoint.WithTag($"{lengths} {(HasErrors ? "rejected" : "sound")} {_call}").Save);
        _lastSaved = Stopwatch.GetTimestamp();
    }
}
