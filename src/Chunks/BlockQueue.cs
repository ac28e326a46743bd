namespace Strands;

/// <summary>
/// The blocks that have been queued and not yet given to the true parse, in order. With several jobs it has workers parse them meanwhile,
/// as the <see cref="Strategy"/> says and for as long as the <see cref="Ledger"/> allows.
/// </summary>
internal sealed class BlockQueue
{
    private const int MaxBlocksInLeg = 4;
    private const int SmallGrammarDottedRules = 1500;
    private const int SampleBytes = 1 << 15;

    // Results that wait for their turn hold about this much for each thread.
    private const int HeldBytesPerThread = 8 << 20;

    private static readonly Route NoRoute = new(Approach.None);

    private readonly Queue<Batch> _batches = new();
    private readonly TextSession _session;
    private readonly Workers _workers;
    private readonly ChunkPlan _plan;
    private readonly BlockParser _parser;
    private readonly Ledger _ledger;
    private readonly Strategy _strategy;
    private readonly long _first;
    private Batch? _last;
    private long _heldBytes;
    private int _blindBlocks;
    private volatile TextCodec? _codec;

    public BlockQueue(StrandGrammar grammar, TextSession session, Workers workers, ChunkPlan plan)
    {
        ParseOptions options = session.Options;
        (_session, _workers, _plan, _first) = (session, workers, plan, session.Text.End);
        _ledger = new Ledger(options.Jobs, plan.BlockBytes, isLenient: options.ChunkSize is not null || options.IgnoresClock);
        _strategy = new Strategy(plan.BlockBytes, grammar.Tables.Dotted.Length < SmallGrammarDottedRules && !options.HasTinyLegs);
        _parser = new BlockParser(grammar, session, plan, () => IsWanted);
        Guesser = plan.HasLegs && Leg.Suits(grammar, options) ? new Guesser(session, 2L * plan.BlockBytes) : null;
    }

    /// <summary>Null if the parse is to have no legs.</summary>
    public Guesser? Guesser { get; set; }

    public int Count => _batches.Count;

    public bool HasBegun => _last is not null;

    public bool HasRoom => _batches.Count < _plan.MaxBlocksAhead;

    /// <summary>The oldest batch, if there is one.</summary>
    public Batch? Next => _batches.TryPeek(out Batch? next) ? next : null;

    /// <summary>
    /// The size of the block to read next. The first is short, since workers wait for what the true parse learns from it.
    /// </summary>
    public int NextBlockBytes => _last is null && _plan.HasLegs ? Math.Min(_plan.BlockBytes, ChunkPlan.BoundedChunk) : _plan.BlockBytes;

    /// <inheritdoc cref="BlockParser.Records"/>
    public IRecordStream? Records { set => _parser.Records = value; }

    /// <summary>Whether just one block has come after the short first one, so that no two threads could work at once.</summary>
    private bool IsShort => _session.Options.ChunkSize is null && _last!.End - _first <= _plan.BlockBytes + ChunkPlan.BoundedChunk;

    private bool IsWanted => _ledger.AllowsGuessing && !_workers.IsStopped && !_session.HasFailed && !_session.HasStartedOver;

    public void Add(InputBlock block)
    {
        var batch = new Batch(block, _last?.End ?? _first, _plan.ChunkBytes) { IsPooled = _plan.IsBounded };
        Lazy<Route>? before = _last?.Route;
        if ((_last is not null || batch.Chunks.Length > 1) && _plan.MaxBlocksAhead > 1 && _session.Options.Scanning.AllowsBlind)
            batch.Route = new(() => RouteOf(batch, before));

        // The true parse learns the encoding from the first block, but workers need it for the later chunks of that.
        if (_last is null && batch.Route is not null)
            _codec = _session.KnownCodec ?? TextCodec.Detect(block.Text.Span, isWhole: false, _session.Options.Codec, out _);
        _last?.Next = batch;
        _batches.Enqueue(_last = batch);
    }

    /// <summary>
    /// Gives blocks to the workers. A leg ends in the block after its own, so the last one waits unless no more is coming.
    /// </summary>
    public void Schedule(bool isMoreComing)
    {
        if (_codec is null || !IsWanted || (!isMoreComing && IsShort))
            return;
        int jobs = _session.Options.Jobs;
        long most = _plan.HasLegs && !_strategy.IsProven ? 1
            : _plan.IsBounded ? Math.Max(jobs + 1, (long)jobs * HeldBytesPerThread / Math.Max(1, _heldBytes))
            : long.MaxValue;
        foreach (Batch batch in _batches)
        {
            if (most == 0 || (batch == _last && isMoreComing && Guesser?.Current is not null))
                break;
            if (batch.Route is not null
                && (_strategy.AllowsBlind(batch.Start) || (Guesser?.Current is not null && _strategy.AllowsLeg(batch.Start))))
                batch.Parsed ??= _workers.Add(() => Parse(batch));
            most -= batch.Route is { IsValueCreated: true, Value.Approach: Approach.WithinLeg } ? 0 : 1;
        }
    }

    /// <summary>Takes the oldest batch, which its worker has finished.</summary>
    public Batch Take()
    {
        Batch batch = _batches.Dequeue();
        batch.Parsed?.GetAwaiter().GetResult();
        batch.IsPassedOver = batch.Parsed is null;

        // A route that is not decided holds on to the batch before it.
        _ = batch.Route?.Value;
        return batch;
    }

    /// <summary>Takes the oldest batch, whatever its worker is doing.</summary>
    public Batch TakeUnfinished() => _batches.Dequeue();

    /// <summary>For when the true parse has gone through a batch.</summary>
    public void NoteFed(Batch batch, FeedReport report)
    {
        if (_plan.MaxBlocksAhead == 1)
            return;
        _codec = _session.KnownCodec;
        Route route = batch.Parsed is null ? NoRoute : batch.Route!.Value;
        _ledger.NoteRate(report.OwnBytes, report.OwnTicks);
        if (route.Approach == Approach.Leg)
            _ledger.NoteRate(report.SkippedBytes, batch.Cost.Ticks);
        bool hasGained = _ledger.Enter(batch.End - batch.Start, report.SkippedBytes, batch.Cost.Ticks, report.WindingTicks);
        if (route.Approach is Approach.Leg or Approach.Blind)
        {
            bool hasWorked = report.SkippedBytes > (batch.End - (route.Cut?.Position ?? batch.Start)) / 2;
            long begun = hasWorked && hasGained ? 0 : _batches.LastOrDefault(later => later.Route is { IsValueCreated: true })?.End ?? 0;
            if (route.Cut is null)
                _strategy.NoteBlind(hasWorked, !hasGained, (report.SkippedBytes, batch.Cost.Ticks), _ledger, batch.Start, begun);
            else
                _strategy.NoteLeg(hasWorked, batch.Leg is var (leg, _) ? leg.Records is not null : null, batch.Start, begun);
            if (route.Cut is not null && hasWorked)
                Guesser!.NoteRight(route.Cut);
            if (_plan.HasLegs)
                _session.Statistics.NoteGuess(_strategy.IsProven, batch.Cost.Ticks);
            _heldBytes = Math.Max(report.HeldBytes, _heldBytes - (_heldBytes / 8));
        }
        if (IsWanted && _strategy.AllowsLeg(_last!.End))
            Guesser?.Learn(works: route.Approach is Approach.Leg or Approach.WithinLeg);
    }

    private Route RouteOf(Batch batch, Lazy<Route>? before)
    {
        if (!IsWanted || batch.IsPassedOver || _codec is null)
            return NoRoute;
        if (Guesser?.Current is { } guess && _strategy.AllowsLeg(batch.Start))
        {
            long started = Ledger.Now;
            CutPoint? cut = _parser.FindCut(batch, guess, Guesser.MaxWeaknessOf(guess), _codec!);
            batch.Cost = batch.Cost with { Ticks = Ledger.Now - started };
            if (cut is not null)
                return new Route(Approach.Leg, cut, 1);
            if (_strategy.StretchesLegs && before?.Value is { Blocks: > 0 and < MaxBlocksInLeg } leg)
                return new Route(Approach.WithinLeg, null, leg.Blocks + 1);
        }
        return _strategy.AllowsBlind(batch.Start) ? new Route(Approach.Blind) : NoRoute;
    }

    private bool Parse(Batch batch)
    {
        TextCodec codec = _codec!;
        try
        {
            Route route = batch.Route!.Value;
            long started = Ledger.Now;
            if (_plan.IsBounded && route.Approach != Approach.WithinLeg && !_workers.IsStopped)
                BlockParser.CountLines(batch, codec);
            if (route.Cut is { } cut && IsWanted)
                _parser.ParseLeg(batch, Guesser!.Updated(cut), codec);
            else if (route.Approach == Approach.Blind)
                _parser.ParseBlind(batch, codec, StartOfBlindText(batch), _ledger);
            batch.Cost = batch.Cost with { Ticks = batch.Cost.Ticks + Ledger.Now - started };
        }
        catch (IOException)
        {
            // The true parse reads the block again, and so reports this in its turn.
        }
        return true;
    }

    /// <summary>Ever more seldom, the true parse gets some text of its own, to show what the sequential code would take for it.</summary>
    private long StartOfBlindText(Batch batch)
    {
        if (batch.Start == _first)
            return batch.OffsetOf(1);
        int count = Interlocked.Increment(ref _blindBlocks);
        bool isSample = _session.Options.ChunkSize is null && int.IsPow2(count) && int.Log2(count) % 2 == 1;
        return batch.Start + (isSample ? Math.Min(SampleBytes, _plan.BlockBytes / 8) : 0);
    }
}
