namespace Strands.Cli;

/// <summary>How far the parse of one input has come. The parse writes it, and the progress bar reads it from another thread.</summary>
internal sealed class InputProgress(string title, long? length) : IProgress<long>
{
    private long _bytes;

    public string Title { get; } = title;

    /// <summary>Null for a pipe.</summary>
    public long? Length { get; } = length;

    public long Bytes => Volatile.Read(ref _bytes);

    public void Report(long value) => Volatile.Write(ref _bytes, value);
}
