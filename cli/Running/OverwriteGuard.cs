namespace Strands.Cli;

/// <summary>Keeps a call from writing over a file that it reads, or that it writes already, under whatever name.</summary>
internal sealed class OverwriteGuard
{
    // Identities, and for the files that have none yet, real paths.
    private readonly Dictionary<object, string> _taken = [];

    /// <param name="read">The paths of the files that the call reads.</param>
    /// <param name="streams">What standard input is, if one of the paths stands for it.</param>
    public OverwriteGuard(IEnumerable<string> read, StandardStreams streams)
    {
        foreach (string path in read.Where(path => path != ""))
        {
            if ((path == InputFile.StandardInput ? streams.InputIdentity : KeyOf(path)) is { } key)
                _taken.TryAdd(key, path == InputFile.StandardInput ? "standard input" : DisplayText.Quote(path));
        }
    }

    /// <summary>For a file that is to be written; null if it was not asked for.</summary>
    /// <exception cref="UsageException">The path is empty, or leads to another file of the call.</exception>
    public void Claim(string? path)
    {
        if (path is null)
            return;
        FileErrors.RefuseEmpty(path, "the output");
        string name = DisplayText.Quote(path);
        if (KeyOf(path) is { } key && !_taken.TryAdd(key, name))
        {
            throw new UsageException(
                $"{name} is another file of this call{(_taken[key] == name ? "" : $", {_taken[key]}")}, and would be written over");
        }
    }

    /// <summary>For a file that is to be replaced as a whole. Another run that is still writing records to it would lose them.</summary>
    public void ClaimToReplace(string? path)
    {
        Claim(path);
        if (path is not null && DurableFile.IsHeld(path))
            throw new FileException(path, ResumableOutput.Busy);
    }

    /// <summary>For results that are printed while the inputs are read.</summary>
    /// <exception cref="UsageException">They would be added to an input.</exception>
    public void Claim(StandardStreams streams)
    {
        if (streams.OutputIdentity is { } output && _taken.TryGetValue(output, out string? input))
            throw new UsageException($"standard output goes to {input}, which this call reads");
    }

    /// <summary>Null for a pipe or a device, which loses nothing by being written to.</summary>
    private static object? KeyOf(string path)
    {
        try
        {
            return FileIdentity.Of(path) ?? (FileIdentity.MayBePlain(path) ? FileIdentity.RealPath(path) : (object?)null);
        }
        catch (Exception failure) when (FileErrors.IsOne(failure))
        {
            // Opening it will say what is wrong.
            return null;
        }
    }
}
