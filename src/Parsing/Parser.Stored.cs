namespace Strands;

// Reading what this process or another has stored, with a grammar of the same fingerprint.
public sealed partial class Parser
{
    /// <summary>Reads what <see cref="Strand.Save(Stream)"/> wrote, and leaves the stream just after it.</summary>
    /// <param name="stream">The stored strand.</param>
    /// <param name="options">The limits, and the strand's options from now on. Its encoding is stored with it.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InvalidDataException">It is damaged, cut short, from another grammar or from a later release.</exception>
    public Strand LoadStrand(Stream stream, ParseOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return StrandFormat.Read(stream, Engine, options ?? ParseOptions.Default, cancellationToken).Strand;
    }

    /// <summary>Reads a file that holds just one stored strand.</summary>
    /// <exception cref="InvalidDataException">It is damaged, cut short, from another grammar or from a later release.</exception>
    public Strand LoadStrand(string path, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        LoadFile(path, file => LoadStrand(file, options, cancellationToken));

    /// <summary>Reads what <see cref="Checkpoint.Save(Stream)"/> wrote, for <see cref="ParseOptions.ResumeFrom"/>.</summary>
    /// <exception cref="InvalidDataException">It is damaged, cut short, from another grammar or from a later release.</exception>
    public Checkpoint LoadCheckpoint(Stream stream, ParseOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Checkpoint.Load(stream, Engine, options ?? ParseOptions.Default, cancellationToken);
    }

    /// <summary>Reads a file that holds just one checkpoint.</summary>
    /// <exception cref="InvalidDataException">It is damaged, cut short, from another grammar or from a later release.</exception>
    public Checkpoint LoadCheckpoint(string path, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        LoadFile(path, file => LoadCheckpoint(file, options, cancellationToken));

    private static T LoadFile<T>(string path, Func<Stream, T> load)
    {
        using FileStream file = File.OpenRead(path);
        return StoredFormat.LoadOnly(file, load);
    }
}
