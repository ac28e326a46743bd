using System.Runtime.ExceptionServices;

namespace Strands;

/// <summary>
/// Reads an input block by block, within the time of its parse. A source that can stall is read on a thread of the pool, so that
/// what has come is parsed while it is silent. Disposing calls off any read, which would otherwise take text from the next reader.
/// </summary>
internal sealed class BlockReader(BlockSource source, int blockBytes, Waiter waiter, Budget budget) : IDisposable
{
    // A read that heeds its token ends within this time. One that does not is left behind.
    private static readonly TimeSpan TimeToEnd = TimeSpan.FromMilliseconds(200);

    private CancellationTokenSource? _stop;
    private Task<TextBlock>? _pending;
    private ExceptionDispatchInfo? _failure;

    /// <summary>The size of the blocks that it asks for.</summary>
    public int BlockBytes { get; set; } = blockBytes;

    /// <summary>The input has ended, or failed.</summary>
    public bool IsAllRead { get; private set; }

    /// <summary>The read that has been begun and not taken, if any.</summary>
    public Task? Pending => _pending;

    private bool CanBeStopped => waiter.Cancellation.CanBeCanceled || budget.TimeLeft != Timeout.InfiniteTimeSpan;

    /// <summary>Gives the next block; or an empty one, at the end and while a source that can stall has nothing to give.</summary>
    /// <param name="isIdle">
    /// The caller cannot go on without the block. An empty one then means the end, or that a read is <see cref="Pending"/>.
    /// Otherwise no read is begun that is likely to stall, since not every one can be called off.
    /// </param>
    public async ValueTask<TextBlock> ReadAsync(bool isIdle)
    {
        if (IsAllRead)
            return default;
        if (!source.CanStall)
            return await WaitForBlockAsync().ConfigureAwait(false);
        budget.Check();
        if (_pending is null && (isIdle || source.IsFlowing))
            _pending = BeginRead();
        return _pending is { IsCompleted: true } ? await TakeAsync().ConfigureAwait(false) : default;
    }

    /// <summary>Gives the place of the next block in place of its text, if the source is a file that has all of it.</summary>
    public InputBlock? TryReserve() => IsAllRead || _pending is not null ? null : source.TryReserve(BlockBytes);

    /// <summary>Waits for the next block of a stream, for a synchronous caller with nothing else to do. It is empty at the end.</summary>
    public TextBlock Read() => Waiter.ResultOf(WaitForBlockAsync());

    /// <summary>A failure to read is held back until the blocks before it have been parsed.</summary>
    public void ThrowIfFailed() => _failure?.Throw();

    public void Dispose()
    {
        if (_stop is not { IsCancellationRequested: false })
            return;

        // The source of the token has no timer, and a read that is left behind still uses it, so it is not disposed.
        _stop.Cancel();
        if ((_pending ?? source.Unfinished) is not { } read)
            return;
        Task.WaitAny([Task.WhenAll(read, source.Unfinished ?? read).ContinueWith(Observe, TaskScheduler.Default)], TimeToEnd);

        static void Observe(Task ended) => _ = ended.Exception;
    }

    private async ValueTask<TextBlock> WaitForBlockAsync()
    {
        budget.Check();

        // Even a stream that can seek may be slow, and need not heed a token. Only another thread's read can be left.
        if (!source.IsInMemory && CanBeStopped)
        {
            _pending ??= BeginRead();
            while (!await waiter.WaitAsync(_pending, budget.TimeLeft).ConfigureAwait(false))
                budget.Check();
        }
        return await TakeAsync().ConfigureAwait(false);
    }

    private Task<TextBlock> BeginRead()
    {
        _stop ??= new();
        CancellationToken stop = _stop.Token;
        return Task.Run(() => source.ReadAsync(BlockBytes, waiter.IsAsync, stop).AsTask(), stop);
    }

    /// <summary>Takes the pending read, which has ended, or else reads on this thread.</summary>
    private async ValueTask<TextBlock> TakeAsync()
    {
        TextBlock block = default;
        try
        {
            ValueTask<TextBlock> read = _pending is null ? source.ReadAsync(BlockBytes, waiter.IsAsync, default) : new(_pending);
            _pending = null;
            block = await read.ConfigureAwait(false);
        }
        catch (IOException failure)
        {
            _failure = ExceptionDispatchInfo.Capture(failure);
        }
        IsAllRead = block.Length == 0;
        return block;
    }
}
