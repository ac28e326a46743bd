namespace Strands.Cli;

/// <summary>The text of one input, as its first bytes show it to be: as it is, or within gzip.</summary>
internal sealed class OpenInput : IDisposable
{
    private readonly GzipSource? _gzip;

    /// <param name="bytes">The input.</param>
    /// <param name="declared">The encoding that the call names, if any.</param>
    /// <param name="deadline">Ends the wait for the first bytes.</param>
    /// <exception cref="InvalidDataException">It is compressed in another format.</exception>
    public OpenInput(Stream bytes, TextCodec? declared, CancellationToken deadline)
    {
        Text = bytes;
        byte[] head = Peek(deadline);
        if (Compression.Of(head, declared) == Compression.Gzip)
        {
            Text = new SourceStream(_gzip = new GzipSource(Input.Of(Text).Open()));
            head = Peek(deadline);
        }
        if (Compression.Of(head, declared) is { } format)
        {
            throw new InvalidDataException($"it is {format.Name} data{(_gzip is null ? "" : " within gzip")}, and no text. "
                + $"Pipe it through '{(_gzip is null ? "" : "gunzip -c | ")}{format.Unpacker}'");
        }
        Warning = head.AsSpan().StartsWith(Compression.Gzip.Magic)
            ? "it starts as gzip does, but is read as text since --encoding allows that. To unpack it, pipe it through 'gunzip -c'"
            : declared is null && TextCodec.Detect(head, isWhole: true, null, out int mark) is not null && mark == 0
            && !head.AsSpan().StartsWith(StoredFormat.Magic)
                && TextCodec.GuessUnmarkedUtf16(head) is { } name
            ? $"it looks like UTF-16 with no byte order mark, but is read as UTF-8: try --encoding {name}"
            : null;
    }

    public Stream Text { get; private set; }

    public bool IsCompressed => _gzip is not null;

    /// <summary>Why the text is probably being misread, if it is.</summary>
    public string? Warning { get; }

    public void Dispose() => _gzip?.Dispose();

    /// <summary>Gives the first bytes, and leaves them to be read. Of a pipe it takes what has come, so that no record waits.</summary>
    private byte[] Peek(CancellationToken deadline)
    {
        if (Text.CanSeek)
        {
            byte[] start = new byte[Compression.HeadBytes];
            int length = Text.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
            Text.Position -= length;
            return start[..length];
        }
        BlockSource source = Input.Of(Text).Open();
        byte[] head = [];
        for (int before = -1; head.Length > before && Compression.NeedsMore(head);)
        {
            before = head.Length;
            Task<TextBlock> read = source.ReadAsync(ChunkPlan.BoundedChunk, isAsync: false, deadline).AsTask();
            head = [.. head, .. read.WaitAsync(deadline).GetAwaiter().GetResult().Span];
        }
        Text = new SourceStream(source, new TextBlock(head));
        return head;
    }
}
