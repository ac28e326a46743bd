namespace Strands;

/// <summary>Prints records, one a line. The workers print, and the thread that winds only passes their bytes on.</summary>
/// <param name="format">How to print; null to print nothing.</param>
/// <param name="sink">Takes the bytes, in order.</param>
internal sealed class RecordOutput(TreeFormat? format, Action<ReadOnlySpan<byte>> sink)
{
    // A longer record is not printed into memory, but in its turn, straight to the sink.
    private const int MaxBufferedBytes = 1 << 18;

    // Buffers of one size can all be reused. One grows only for a record that is longer than the spare room.
    private const int BufferBytes = 1 << 20;
    private const int SpareBytes = 1 << 16;

    private readonly TreeFormat? _format =
        format is null || Enum.IsDefined(format.Value) ? format : throw new ArgumentOutOfRangeException(nameof(format));

    /// <summary>Is called after each job's bytes: at once for a slow source, and after large writes for a fast one.</summary>
    public Action? Flush { get; init; }

    /// <summary>Is given the statistics, which the parse goes on to fill in.</summary>
    public Action<ParseStatistics>? OnStart { get; init; }

    /// <summary>Is told of an ambiguous record just after it has been printed: of the first, and perhaps of later ones.</summary>
    public Action<Node>? OnAmbiguous { get; init; }

    /// <summary>It shows only the record's own text, since how much of the rest is in memory depends on the chunks.</summary>
    public static Diagnostic WarningFor(Node ambiguous) => new(
        DiagnosticKind.Ambiguity,
        $"this {ambiguous.Symbol} is ambiguous, and only its first tree was printed. Later ones may be too",
        new(ambiguous.Tree.Text!.Copy(ambiguous.StartPosition, ambiguous.EndPosition), ambiguous.StartPosition, ambiguous.EndPosition))
    {
        Help = "without --each, --all prints every tree, and 'strands ambiguity' shows how they differ",
    };

    /// <summary>The work of a job.</summary>
    public void Print(RecordCursor records, PooledList<Lines> results)
    {
        if (_format is not { } format)
            return;
        (Tree tree, TreeBuilder builder) = records.Input.BeginTrees(records.Start);
        var walker = new TreeWalker();
        for (bool hasMore = true, sawChoice = false; hasMore; sawChoice = builder.SawChoice)
        {
            var output = new OutputBuffer(sawChoice ? 2 * SpareBytes : BufferBytes);
            var writer = new TreeWriter(tree, format, output);
            Node last = default;
            bool isLong = false;
            while (!isLong && builder.SawChoice == sawChoice && output.Length < output.Room.Length - SpareBytes
                && (hasMore = records.TryNext(out Child record)))
            {
                last = builder.Build(record);
                isLong = record.End - record.Start > MaxBufferedBytes;
                if (isLong)
                    continue;
                walker.Walk(last.AsRange, ref writer);
                writer.EndLine();
                writer.Finish();
            }
            results.Add(new Lines(output, isLong ? last : null, builder.SawChoice != sawChoice ? last : null, hasMore ? null : tree));
        }
    }

    public void Write(Lines lines)
    {
        using (lines.Printed)
            sink(lines.Printed.Written);
        if (lines.Long is { } record)
        {
            TreeOutput.Write(record, _format!.Value, sink);
            sink("\n"u8);
        }
        if (lines.Ambiguous is { } ambiguous)
            OnAmbiguous?.Invoke(ambiguous);
        lines.Finished?.Release();
        if (lines.Finished is not null)
            Flush?.Invoke();
    }

    /// <summary>Some printed records, and what is to be done after them.</summary>
    internal sealed record Lines(OutputBuffer Printed, Node? Long, Node? Ambiguous, Tree? Finished)
    {
        /// <summary>As <see cref="RecordQuery{T}.BytesOf"/>.</summary>
        public (long, bool) Bytes => (Printed.Room.Length, Long is not null || Ambiguous is not null);
    }
}
