using System.Diagnostics;

namespace Strands;

/// <summary>
/// Moves an input through a session. Blocks go from a <see cref="BlockReader"/> through a <see cref="BlockQueue"/> to a
/// <see cref="BatchFeeder"/>; the pump only decides which of them its thread serves next, and what it waits for.
/// </summary>
internal sealed class BlockPump : IDisposable
{
    private const long PlentyOfMemory = 1 << 28;

    // Once a source has kept the parse waiting for this long in all, nothing that has come should wait for more.
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    // After an error, a slow source gets this long to send the rest of the line for the message.
    private static readonly TimeSpan WaitForRestOfLine = TimeSpan.FromMilliseconds(200);

    private readonly Waiter _waiter;
    private readonly BlockReader _reader;
    private readonly BlockQueue _queue;
    private readonly BatchFeeder _feeder;
    private readonly bool _readsByPosition;
    private TimeSpan _untilStall = Pause;

    public BlockPump(StrandGrammar grammar, Input input, ParseOptions options, Keeping keeping, Waiter waiter,
        ParseContext? start = null, TextSample? sample = null)
    {
        var driver = new Driver(grammar, options, keeping, input.IsChars, waiter.Cancellation);
        Session = driver.Session;
        if (start is not null)
            Session.Resume(start);
        BlockSource source = input.Open();
        if (sample is not null)
            source = new ResumedSource(source, Session.Text.Start, (sample.Start, sample.End, sample.Checksum), Session.Budget);
        var plan = ChunkPlan.For(input, options, Session.Budget, isBounded: keeping == Keeping.Unsettled || !Session.KeepsText);
        Workers = new Workers(options.Jobs);
        _waiter = waiter;
        _reader = new BlockReader(source, plan.BlockBytes, waiter, Session.Budget);
        _queue = new BlockQueue(grammar, Session, Workers, plan);
        _feeder = new BatchFeeder(driver, input.Copies) { Guesser = _queue.Guesser };
        Session.OnTextFreed = _feeder.Recycle;

        // A file that is slow could keep the one thread from seeing that its time is up.
        _readsByPosition = options.Jobs > 1 || !(waiter.IsAsync || waiter.Cancellation.CanBeCanceled || options.Timeout is not null);
    }

    public TextSession Session { get; }

    public Workers Workers { get; }

    /// <summary>For a stream whose records the workers can find by themselves.</summary>
    public IRecordStream Records { set => _queue.Records = _feeder.Records = value; }

    /// <inheritdoc cref="BatchFeeder.AfterToken"/>
    public Action AfterToken
    {
        set
        {
            // A leg ends with a closed edge, and the next one begins there.
            _feeder.AfterToken = value;
            _feeder.Guesser = _queue.Guesser = null;
        }
    }

    /// <summary>Parses until the input is used up or rejected.</summary>
    public async ValueTask<TextSession> RunAsync()
    {
        while (await StepAsync().ConfigureAwait(false))
        {
        }
        return Session;
    }

    /// <summary>
    /// Parses one more block, or notes that the source is slow. Says false once the input is used up or rejected.
    /// </summary>
    /// <param name="wake">A job of the workers. When it ends, so does the step, with nothing parsed.</param>
    public async ValueTask<bool> StepAsync(Task? wake = null)
    {
        if (Session.HasFailed)
        {
            await ReadRestOfLineAsync().ConfigureAwait(false);
            return false;
        }
        while (true)
        {
            Session.Budget.Check();
            while (_queue.HasRoom
                && await ReadAsync(isIdle: _queue.Count == 0 && wake is null).ConfigureAwait(false) is { Length: > 0 } block)
                _queue.Add(block);
            _queue.Schedule(isMoreComing: !_reader.IsAllRead);
            Batch? next = _queue.Next;
            if (next is null && _reader.IsAllRead)
            {
                _reader.ThrowIfFailed();
                return false;
            }
            if (next is { Parsed: null or { IsCompleted: true } })
                break;
            if (wake is { IsCompleted: true })
                return true;
            if (Workers.TryRunOne())
                continue;
            if (next is null && wake is null && !Session.IsStalled)
            {
                if (await StallsAsync().ConfigureAwait(false))
                    return true;
                continue;
            }
            Task?[] awaited = [next?.Parsed, wake, _queue.HasRoom ? _reader.Pending : null];
            await _waiter.WaitAsync(Task.WhenAny(awaited.OfType<Task>()), Session.Budget.TimeLeft).ConfigureAwait(false);
        }
        Session.IsStalled = false;
        Session.CanPutOff = _queue.Count > 1 && Session.Budget.Limit - Session.Budget.Memory > PlentyOfMemory;
        Batch batch = _queue.Take();
        _queue.NoteFed(batch, _feeder.Feed(batch));
        batch.Unlink();
        _queue.Schedule(isMoreComing: !_reader.IsAllRead);
        return true;
    }

    /// <summary>Runs one job of the workers or, if none is left, waits for one that another thread has.</summary>
    public async ValueTask HelpAsync(Task awaited)
    {
        Session.Budget.Check();
        if (!Workers.TryRunOne())
            await _waiter.WaitAsync(awaited, Session.Budget.TimeLeft).ConfigureAwait(false);
    }

    public void Dispose()
    {
        Workers.Dispose();
        _reader.Dispose();
        Session.Dispose();
    }

    private async ValueTask<InputBlock> ReadAsync(bool isIdle)
    {
        _reader.BlockBytes = _queue.NextBlockBytes;
        return (_readsByPosition && _queue.HasBegun ? _reader.TryReserve() : null)
            ?? new(await _reader.ReadAsync(isIdle).ConfigureAwait(false));
    }

    /// <summary>Waits for the pending read, and says whether the source has now used up its pause.</summary>
    private async ValueTask<bool> StallsAsync()
    {
        long started = Stopwatch.GetTimestamp();
        bool hasCome = await _waiter.WaitAsync(_reader.Pending!, _untilStall).ConfigureAwait(false);
        _untilStall -= Stopwatch.GetElapsedTime(started);
        Session.IsStalled = !hasCome || _untilStall <= TimeSpan.Zero;
        if (Session.IsStalled)
            _untilStall = Pause;
        return Session.IsStalled;
    }

    private async ValueTask ReadRestOfLineAsync()
    {
        while (!Session.HasWholeError)
        {
            if (_queue.Count == 0 && await ReadAsync(isIdle: true).ConfigureAwait(false) is { Length: > 0 } block)
                _queue.Add(block);
            if (_queue.Count > 0)
                _feeder.Append(_queue.TakeUnfinished());
            else if (_reader.IsAllRead || !await _waiter.WaitAsync(_reader.Pending!, WaitForRestOfLine).ConfigureAwait(false))
                return;
        }
    }
}
