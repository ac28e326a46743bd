namespace Strands;

/// <summary>
/// A place in a stream of records, from which this process or another can go on: see <see cref="ParseOptions.OnCheckpoint"/>. It is small,
/// and immutable.
/// </summary>
public sealed class Checkpoint
{
    internal Checkpoint(CompiledGrammar grammar, long position, bool isChars, TextSample sample, ParseContext? context, string? tag = null)
    {
        Grammar = grammar;
        Position = position;
        IsChars = isChars;
        Sample = sample;
        Context = context;
        Tag = tag;
    }

    /// <summary>Every record that starts before this many bytes or chars of the input has been handed out, and no other.</summary>
    public long Offset => IsChars ? Position / sizeof(char) : Position;

    /// <summary>Any text of the caller's that is stored with it, such as how long the output was.</summary>
    public string? Tag { get; }

    internal CompiledGrammar Grammar { get; }

    internal long Position { get; }

    internal bool IsChars { get; }

    internal TextSample Sample { get; }

    /// <summary>Null if another engine stored it. The input is then parsed from its start again.</summary>
    internal ParseContext? Context { get; }

    /// <summary>The same place, with a <see cref="Tag"/>.</summary>
    public Checkpoint WithTag(string? tag) => new(Grammar, Position, IsChars, Sample, Context, tag);

    /// <summary>Writes it, for <c>Parser.LoadCheckpoint</c>. The stream is left open.</summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var writer = new StoredWriter(stream);
        writer.Write(Section.Checkpoint, _ =>
        {
            writer.Text(Grammar.Model.Fingerprint);
            writer.Numbers(IsChars ? 1 : 0, Position, Sample.Start, Sample.End, Sample.Checksum);
            writer.Text(Tag);
        });
        if (Context is not null)
        {
            writer.Write(Section.Cache, _ =>
            {
                writer.Text(StoredEngine.KeyOf(Grammar));
                ContextFormat.Write(writer, Context);
            });
        }
        writer.Finish();
    }

    /// <summary>Writes it to a file, whole or not at all.</summary>
    public void Save(string path) => DurableFile.Replace(path, Save);

    internal static Checkpoint Load(Stream stream, CompiledGrammar grammar, ParseOptions options, CancellationToken cancellation)
    {
        var reader = new StoredReader(stream, new Budget(options.MaxMemory, options.Timeout, cancellation));
        if (reader.Section == Section.Strand)
            throw new InvalidDataException("the file is a stored strand, and no checkpoint.");
        (string? fingerprint, Checkpoint head) = reader.Read(Section.Checkpoint, () =>
        {
            string? fingerprint = reader.Text();
            bool isChars = reader.Flag();
            long position = reader.Number(0, ParseOptions.MaxBase), start = reader.Number(0, ParseOptions.MaxBase);
            var sample = new TextSample(start, reader.Number(start, start + int.MaxValue), (uint)reader.Number(0, uint.MaxValue));
            return (fingerprint, new Checkpoint(grammar, position, isChars, sample, null, reader.Text()));
        });
        string key = StoredEngine.KeyFor(fingerprint, grammar, options, "checkpoint");
        ParseContext? context = reader.TryReadCache(key, () => ContextFormat.Read(reader, grammar, head.Sample, options.Codec));
        reader.Finish();
        bool fits = context is not null && context.FirstRecord <= head.Position && (context.Codec == TextCodec.Chars) == head.IsChars;
        return new Checkpoint(grammar, head.Position, head.IsChars, head.Sample, fits ? context : null, head.Tag);
    }
}
