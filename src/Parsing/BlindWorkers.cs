using System.Collections.Concurrent;

namespace Strands;

/// <summary>A block of input, with the pieces of each chunk in it once a worker has parsed them.</summary>
internal sealed class Batch(TextBlock block, long offset)
{
    public TextBlock Block { get; } = block;

    public long Offset { get; } = offset;

    /// <summary>For each chunk; null for one that is not parsed blind.</summary>
    public List<Piece>?[] Pieces { get; set; } = [];

    public long Work { get; set; }

    public TaskCompletionSource Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
}

/// <summary>
/// Parses batches blind, on pool threads and on the thread that winds, which helps whenever it would otherwise wait.
/// So the parse uses exactly as many threads as it has jobs, and gets on even if the pool has none to spare.
/// </summary>
internal sealed class BlindWorkers(TextSession session, int chunkBytes)
{
    // A blind parse that is given up has wasted at most this many times the sequential work.
    private const double MaxWorkRatio = 1.5;

    private readonly ConcurrentQueue<(Batch, TextCodec)> _waiting = new();
    private int _helpers;
    private volatile bool _isStopped;

    public void Add(Batch batch, TextCodec codec)
    {
        _waiting.Enqueue((batch, codec));
        if (TryBecomeHelper())
            ThreadPool.UnsafeQueueUserWorkItem(static workers => workers.Help(), this, preferLocal: false);
    }

    /// <summary>Parses the oldest batch that nobody has begun, if there is one.</summary>
    public bool TryParseOne()
    {
        if (!_waiting.TryDequeue(out (Batch Batch, TextCodec Codec) next))
            return false;
        try
        {
            Parse(next.Batch, next.Codec);
        }
        catch (Exception exception) when (exception is LimitException or OperationCanceledException or OutOfMemoryException)
        {
            // A blind parse is only a shortcut. If the limit is real, the winding thread meets it too.
        }
        catch (Exception exception)
        {
            next.Batch.Done.SetException(exception);
        }
        next.Batch.Done.TrySetResult();
        return true;
    }

    public void Stop() => _isStopped = true;

    private bool TryBecomeHelper()
    {
        if (Interlocked.Increment(ref _helpers) < session.Options.Jobs)
            return true;
        Interlocked.Decrement(ref _helpers);
        return false;
    }

    private void Help()
    {
        do
        {
            while (!_isStopped && TryParseOne())
            {
            }
            Interlocked.Decrement(ref _helpers);
        }
        while (!_isStopped && !_waiting.IsEmpty && TryBecomeHelper());
    }

    private void Parse(Batch batch, TextCodec codec)
    {
        batch.Pieces = new List<Piece>?[((batch.Block.Length - 1) / chunkBytes) + 1];

        // The first chunk of the input has a known context.
        for (int chunk = batch.Offset == 0 ? 1 : 0; chunk < batch.Pieces.Length && !_isStopped; chunk++)
        {
            int start = chunk * chunkBytes;
            var text = new SourceText(codec);
            text.Append(batch.Block.Slice(start, Math.Min(chunkBytes, batch.Block.Length - start)));
            using var parse = new BlindParse(session.Grammar, session.Budget, session.Options.Leo)
            {
                WorkPerToken = () => _isStopped ? 0 : MaxWorkRatio * session.WorkPerToken,
            };
            long firstUnit = -(batch.Offset + start) & (codec.UnitBytes - 1);
            batch.Pieces[chunk] = new ChunkParser(parse, text, isLast: false).ParseBlind(firstUnit, codec.UnitBytes);
            batch.Work += parse.Work;
        }
    }
}
