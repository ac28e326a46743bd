using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Strands;

/// <summary>
/// Moves an input through a session: it reads ahead a bounded number of blocks, has them parsed blind if there are several jobs,
/// and hands them over in order. The same code serves the synchronous and the asynchronous API; for the first, it blocks where
/// it would otherwise await, so its tasks are complete on return.
/// </summary>
internal sealed class ChunkDriver : IDisposable
{
    private const int SequentialChunk = 1 << 20;
    private const int ParallelChunk = 1 << 19;

    // Where memory is to stay bounded, the forests of the chunks in flight are most of it. They get a quarter of the limit.
    private const int MaxForestRatio = 45;
    private const int BoundedChunk = 1 << 16;
    private const int MaxBoundedBatches = 24;

    // Small chunks travel in batches, so that a thread has something to do for its wake-up.
    private const int MaxChunksInBatch = 1024;

    // A source that has been silent for this long may stay so, and nothing that has come should wait for more.
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    // After an error, a slow source gets this long to send the rest of the line for the message.
    private static readonly TimeSpan WaitForRestOfLine = TimeSpan.FromMilliseconds(200);

    private readonly Input _input;
    private readonly bool _isAsync;
    private readonly CancellationToken _cancellation;
    private readonly int _chunkBytes;
    private readonly int _blockBytes;
    private readonly int _maxInFlight;
    private readonly Queue<Batch> _inFlight = new();
    private BlindWorkers? _workers;
    private Task<TextBlock>? _stalledRead;
    private ExceptionDispatchInfo? _readFailure;
    private long _nextAfterToken;
    private TextCodec? _codec;
    private byte[] _head = [];
    private long _offset;
    private bool _isAllRead;

    public ChunkDriver(
        StrandGrammar grammar, Input input, ParseOptions options, bool isBounded, bool isAsync, CancellationToken cancellation)
    {
        (_input, _isAsync, _cancellation) = (input, isAsync, cancellation);
        Session = new TextSession(grammar, options, cancellation);
        if (input.IsChars)
        {
            Session.UseChars();
            _codec = TextCodec.Chars;
        }
        _chunkBytes = options.ChunkSize is { } size ? (int)Math.Min(1 << 30, (long)size * (input.IsChars ? sizeof(char) : 1))
            : isBounded ? BoundedChunk
            : options.Jobs > 1 ? ParallelChunk : SequentialChunk;
        _blockBytes = _chunkBytes * Math.Clamp(BoundedChunk / _chunkBytes, 1, MaxChunksInBatch);
        long maxBatches = isBounded ? Math.Min(MaxBoundedBatches, Session.Budget.Limit / 4 / MaxForestRatio / _blockBytes) : int.MaxValue;
        _maxInFlight = options.Jobs == 1 ? 1 : (int)Math.Clamp(maxBatches, 1, 4L * options.Jobs);
    }

    public TextSession Session { get; }

    /// <summary>Called about once in a block, just after a token has been read in the known context.</summary>
    public Action? AfterToken { get; set; }

    /// <summary>
    /// Parses one more block, or notes that the source has fallen silent. Says false once the input is used up or rejected.
    /// </summary>
    public async ValueTask<bool> StepAsync()
    {
        if (Session.HasFailed)
        {
            await ReadRestOfLineAsync().ConfigureAwait(false);
            return false;
        }
        while (true)
        {
            Session.Budget.Check();
            while (_inFlight.Count < _maxInFlight && await TryReadAsync().ConfigureAwait(false))
            {
            }
            if (_inFlight.Count == 0 && _isAllRead)
            {
                _readFailure?.Throw();
                return false;
            }
            if (_inFlight.TryPeek(out Batch? next) && next.Done.Task.IsCompleted)
                break;
            if (_workers?.TryParseOne() == true)
                continue;
            if (next is null && !Session.IsStalled && (Session.IsStalled = !await WaitAsync(_stalledRead!, Pause).ConfigureAwait(false)))
                return true;
            Task? read = _inFlight.Count < _maxInFlight ? _stalledRead : null;
            Task any = read is null ? next!.Done.Task : next is null ? read : Task.WhenAny(read, next.Done.Task);
            await WaitAsync(any, Session.Budget.TimeLeft).ConfigureAwait(false);
        }
        Session.IsStalled = false;
        Consume(_inFlight.Dequeue());
        return true;
    }

    public bool Step()
    {
        ValueTask<bool> step = StepAsync();
        Debug.Assert(step.IsCompleted, "A synchronous driver never awaits an unfinished task.");
        return step.GetAwaiter().GetResult();
    }

    public void Dispose()
    {
        _workers?.Stop();
        Session.Dispose();
    }

    private async ValueTask<bool> TryReadAsync()
    {
        if (_isAllRead)
            return false;

        // On a thread of the pool, so that what has come is parsed, and a timeout is seen, while the source is silent.
        if (_input.CanStall)
            _stalledRead ??= Task.Run(() => _input.ReadAsync(_blockBytes, _isAsync, _cancellation).AsTask(), CancellationToken.None);
        if (_stalledRead is { IsCompleted: false })
            return false;

        TextBlock block = default;
        try
        {
            ValueTask<TextBlock> read = _stalledRead is null ? _input.ReadAsync(_blockBytes, _isAsync, _cancellation) : new(_stalledRead);
            _stalledRead = null;
            block = await read.ConfigureAwait(false);
        }
        catch (IOException failure)
        {
            // The blocks that were read before it are parsed first.
            _readFailure = ExceptionDispatchInfo.Capture(failure);
        }
        _isAllRead = block.Length == 0;
        if (!_isAllRead)
            Dispatch(new Batch(block, _offset));
        return !_isAllRead;
    }

    private void Dispatch(Batch batch)
    {
        _offset += batch.Block.Length;
        _inFlight.Enqueue(batch);
        if (_codec is null)
        {
            _head = [.. _head, .. batch.Block.Span[..Math.Min(batch.Block.Length, TextCodec.MaxCharacterBytes)]];
            _codec = TextCodec.Detect(_head, isWhole: false, Session.Options.Codec, out _);
        }
        if (Session.Options.Jobs > 1 && _codec is not null && _offset > _chunkBytes && !Session.HasFailed)
            (_workers ??= new BlindWorkers(Session, _chunkBytes)).Add(batch, _codec);
        else
            batch.Done.SetResult();
    }

    private void Consume(Batch batch)
    {
        batch.Done.Task.GetAwaiter().GetResult();
        Session.Statistics.Items += batch.Work;
        for (int chunk = 0, start = 0; start < batch.Block.Length; chunk++, start += _chunkBytes)
        {
            TextBlock text = batch.Block.Slice(start, Math.Min(_chunkBytes, batch.Block.Length - start));
            Session.Append(text, _input.Copies);
            if (AfterToken is not null && Session.Position >= _nextAfterToken && Session.TryReadOneToken())
            {
                _nextAfterToken = Session.Position + (BoundedChunk / 4);
                AfterToken();
            }
            if (batch.Pieces.ElementAtOrDefault(chunk) is { } pieces)
                Wind(pieces, batch.Offset + start, text.Length);
            else
                Session.Advance();
        }
        if (!Session.Options.BuildForest)
            Session.DiscardTextBefore(Session.Position);
        Session.Options.Progress?.Report(Session.Text.OffsetOf(Session.Text.End));
    }

    private void Wind(List<Piece> pieces, long offset, int length)
    {
        long started = Stopwatch.GetTimestamp();
        Session.Statistics.BytesParsedTwice += length;
        foreach (Piece piece in pieces)
        {
            bool isWound = Session.TryWind(piece, offset);
            Session.Statistics.BytesParsedTwice -= isWound ? piece.End - piece.Start : 0;
            if (isWound && Session.Options.BuildForest)
                Session.Owned.Enqueue((piece.Nodes, offset + piece.Stations[^1].Position));
            else
                piece.Nodes.Release();
        }
        Session.Advance();
        Session.Statistics.WindingTime += Stopwatch.GetElapsedTime(started);
    }

    private async ValueTask ReadRestOfLineAsync()
    {
        _workers?.Stop();
        while (!Session.HasWholeError)
        {
            if (_inFlight.TryDequeue(out Batch? batch))
                Session.Append(batch.Block, _input.Copies);
            else if (!await TryReadAsync().ConfigureAwait(false) && !await IsMoreComingAsync().ConfigureAwait(false))
                return;
        }
    }

    /// <summary>After a read that gave nothing: waits a little for the stalled source, unless it has ended.</summary>
    private async ValueTask<bool> IsMoreComingAsync() =>
        !_isAllRead && await WaitAsync(_stalledRead!, WaitForRestOfLine).ConfigureAwait(false);

    /// <summary>Says whether the task ended in time. How it ended is for whoever takes its result.</summary>
    private async ValueTask<bool> WaitAsync(Task task, TimeSpan timeout)
    {
        if (_isAsync)
            await task.WaitAsync(timeout, _cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        else
            Task.WaitAny([task], (int)timeout.TotalMilliseconds, _cancellation);
        _cancellation.ThrowIfCancellationRequested();
        return task.IsCompleted;
    }
}
