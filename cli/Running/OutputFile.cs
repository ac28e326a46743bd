namespace Strands.Cli;

/// <summary>A file that grows as a run goes on. One run at a time has it, and every failure names it.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _path;
    private readonly DurableFile _file;
    private bool _isNameSynced;

    /// <param name="path">Its name.</param>
    /// <param name="kept">For a run with a checkpoint: the length to which it is cut back. Otherwise it is emptied.</param>
    public OutputFile(string path, long? kept = null)
    {
        _path = path;
        _file = FileErrors.Writing(path, () => DurableFile.TryHold(path)) ?? throw new FileException(path, ResumableOutput.Busy);
        try
        {
            if (kept is not null && !_file.CanSeek)
                throw new FileException(path, "with --checkpoint, the output must be a plain file");
            if (_file.CanSeek)
                FileErrors.Writing(path, _ => CutBack(kept ?? 0));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public long Length => _file.Position;

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            _file.Write(bytes);
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            throw FileErrors.OfWriting(_path, failure);
        }
    }

    /// <summary>Waits until all so far is on the disk.</summary>
    public void Sync() => FileErrors.Writing(_path, _ =>
    {
        _file.Sync();
        if (!_isNameSynced && FileIdentity.Of(_path) is not null)
            DurableFile.SyncName(_path);
        _isNameSynced = true;
    });

    public void Dispose() => _file.Dispose();

    private void CutBack(long length)
    {
        if (_file.Length > 0)
            _file.SetLength(_file.Position = length);
    }
}
