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

    private readonly string _path;
    private readonly string? _checkpointPath;
    private readonly string _call;
    private readonly string? _lockPath;
    private readonly DurableFile? _lock;
    private readonly DurableFile? _file;
    private long _lastSaved;
    private bool _isNameSynced;

    /// <param name="path">That of the output.</param>
    /// <param name="checkpointPath">Null if there is to be none.</param>
    /// <param name="load">Reads the checkpoint.</param>
    /// <param name="call">The options that decide the records, which a run that resumes must have too.</param>
    public ResumableOutput(string path, string? checkpointPath, Func<string, Checkpoint> load, string call)
    {
        (_path, _checkpointPath, _call) = (path, checkpointPath, call);
        try
        {
            if (checkpointPath is not null)
            {
                _lockPath = LockPathOf(checkpointPath);
                _lock = FileErrors.Writing(checkpointPath, () => HoldLock(_lockPath)) ?? throw new FileException(checkpointPath, Busy);
            }
            long length = File.Exists(checkpointPath) ? Resume(FileErrors.Reading(checkpointPath, load)) : 0;
            _file = FileErrors.Writing(path, () => DurableFile.TryHold(path)) ?? throw new FileException(path, Busy);
            if (checkpointPath is not null && !_file.CanSeek)
                throw new FileException(path, "with --checkpoint, the output must be a plain file");
            FileErrors.Writing(path, _ => CutBack(length));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Checkpoint? Start { get; private set; }

    /// <summary>Whether this run or the one before it has reported an error.</summary>
    public bool HasErrors { get; set; }

    public Action<Checkpoint>? OnCheckpoint => _checkpointPath is null ? null : Save;

    public static string LockPathOf(string checkpointPath) =>
        $"{FileErrors.Writing(checkpointPath, () => FileIdentity.RealPath(checkpointPath))}.lock";

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            _file!.Write(bytes);
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            throw FileErrors.OfWriting(_path, failure);
        }
    }

    /// <summary>Waits until the records so far are on the disk.</summary>
    public void Sync() => FileErrors.Writing(_path, _ =>
    {
        _file!.Sync();
        if (!_isNameSynced && FileIdentity.Of(_path) is not null)
            DurableFile.SyncName(_path);
        _isNameSynced = true;
    });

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
        _file?.Dispose();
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

    /// <summary>Gives the length that the output had.</summary>
    private long Resume(Checkpoint start)
    {
        if (start.Tag?.Split(' ', 3) is not [string bytes, string status, string earlier] || earlier != _call
            || !long.TryParse(bytes, NumberStyles.None, CultureInfo.InvariantCulture, out long length))
        {
            throw new FileException(_checkpointPath!, "it was made with other options: give the same, or remove it to start again");
        }
        if (length > (File.Exists(_path) ? new FileInfo(FileIdentity.RealPath(_path)).Length : 0))
            throw new FileException(_path, $"it is gone, or shorter than it was: remove {_checkpointPath} to start again");
        (Start, HasErrors) = (start, status == "rejected");
        return length;
    }

    private void CutBack(long length)
    {
        if (_file is { CanSeek: true, Length: > 0 })
            _file.SetLength(_file.Position = length);
    }

    private void Save(Checkpoint checkpoint)
    {
        if (_lastSaved != 0 && Stopwatch.GetElapsedTime(_lastSaved) < Interval)
            return;
        Sync();
        FileErrors.Writing(_checkpointPath!, checkpoint.WithTag(
            FormattableString.Invariant($"{_file!.Position} {(HasErrors ? "rejected" : "sound")} {_call}")).Save);
        _lastSaved = Stopwatch.GetTimestamp();
    }
}
