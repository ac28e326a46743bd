namespace Strands;

/// <summary>
/// Parses ranges as legs. Every worker learns the same guess from the start of the file, and so finds the same cuts. The leg of a range
/// goes from its cut to the next one, and prints its records as it goes.
/// </summary>
internal sealed class OnePass
{
    private const int SampleBytes = 1 << 18;
    private const int SampleSteps = 4;
    private const int CutBlockBytes = 1 << 18;
    private const int MaxCutBlocks = 8;
    private const int MaxRangesInLeg = 4;

    private readonly Parser _parser;
    private readonly RangePlan _plan;
    private readonly bool[] _isRecord;
    private readonly ParseOptions _options;
    private readonly Guess? _guess;

    public OnePass(Parser parser, RangePlan plan, bool[] isRecord, RangeFile input, CancellationToken cancellation)
    {
        (_parser, _plan, _isRecord) = (parser, plan, isRecord);
        _options = new ParseOptions { Path = plan.Input, Encoding = plan.Codec.Encoding, Lookbehind = 0 };
        _guess = Leg.Suits(parser.Engine, _options) ? Learn(input, cancellation) : null;
    }

    /// <inheritdoc cref="RangeParser.TryWriteInOnePass"/>
    public RangeEnds? TryWrite(RangeFile input, int range, RangeBounds? known, Action<ReadOnlySpan<byte>> sink, Budget budget)
    {
        var source = new RangeSource(input, _plan, range);
        CutPoint? start = range > 0 && known is null ? FindCut(input, range, budget) : null;
        if (range > 0 && known is null && start is null)
            return new RangeEnds(source.Finish(), null, null) { Leg = new([], null, range, 0) };
        (int exitRange, CutPoint? end) = (range + 1, null);
        for (; exitRange < _plan.Ranges && (end = FindCut(input, exitRange, budget)) is null; exitRange++)
        {
            if (exitRange - range == MaxRangesInLeg)
                return null;
        }

        ParseContext? context = RangeWindow.Load(known?.Context, _parser);
        using TextSession session = Begin(start, context, budget);
        source.TrySkip(session.Text.End);
        using var workers = new Workers(threads: 1);
        var run = new Run(
            session, source, workers, _isRecord, new RecordWindow { From = known?.From ?? 0 }, new RecordOutput(_plan.Format, sink));
        try
        {
            if (start is not null && !run.TryEnter(start))
                return null;
            long[]? entry = run.Entry?.Key;
            (ParseContext? exit, Arrival? arrival) = end is null ? run.ToEnd() : run.To(end.Position);
            return run.HasAmbiguousRecord || (end is not null && exit is null) ? null
                : new RangeEnds(
                source.Finish(), null, RangeWindow.Store(exit, _parser))
                { Leg = new(entry, arrival?.Key, exitRange, run.Until) };
        }
        catch (Exception failure) when (failure is ParseException or LimitException)
        {
            // A false context can cause either. If it is real, it shows again in two passes.
            return null;
        }
    }

    private Guess? Learn(RangeFile input, CancellationToken cancellation)
    {
        using var session = new TextSession(_parser.Engine, _options, Keeping.LentText, isChars: false, cancellation);
        int step = (int)Math.Min(SampleBytes, _plan.Length / 2) / SampleSteps;
        var guesser = new Guesser(session, reach: (long)step * SampleSteps);
        try
        {
            for (int taken = 0; taken < SampleSteps && step > 0 && !session.HasFailed; taken++)
            {
                session.Append(new TextBlock(input.Read(session.Text.End, step)), isOwned: true);
                guesser.LookBefore(session.Text.End);
                session.Advance();
                guesser.Learn(works: false);
            }
        }
        catch (LimitException)
        {
            return null;
        }
        return guesser.Current;
    }

    private CutPoint? FindCut(RangeFile input, int range, Budget budget)
    {
        long end = Math.Min(_plan.StartOf(range + 1), _plan.StartOf(range) + (MaxCutBlocks * CutBlockBytes));
        for (long start = _plan.StartOf(range); start < end && _guess is not null; start += CutBlockBytes)
        {
            var text = new SourceText(_plan.Codec, start: start) { IsFragment = true };
            text.Append(new TextBlock(input.Read(start, (int)Math.Min(CutBlockBytes, end - start))));
            using var trial = new TextSession(_parser.Engine, _options with { BuildForest = false }, Keeping.Unsettled, budget, text);
            try
            {
                if (_guess.FindCut(trial) is { } cut)
                    return cut;
            }
            catch (LimitException)
            {
                return null;
            }
        }
        return null;
    }

    /// <summary>No line that a leg knows is true. It has some all the same, so that its contexts can be stored.</summary>
    private TextSession Begin(CutPoint? start, ParseContext? context, Budget budget)
    {
        if (start is null)
        {
            var whole = new TextSession(_parser.Engine, _options, Keeping.Unsettled, budget);
            if (context is not null)
                whole.Resume(context);
            return whole;
        }
        var text = new SourceText(_plan.Codec, _plan.Input) { IsFragment = true };
        long[] starts = [.. start.Guess.Seed.Sets[1..].Select(set => set.Start)];
        long first = Math.Max(starts.LastOrDefault() + TextCodec.MaxCharacterBytes, (start.Position - Excerpt.ReachBytes) & -4);
        text.StartAt([.. starts.Append(first).Select(position => new LineMark(position, 1, 1, false))]);
        return new TextSession(_parser.Engine, _options, Keeping.Unsettled, budget, text);
    }

    /// <summary>One leg, whose text is read as it goes.</summary>
    private sealed class Run
    {
        private readonly TextSession _session;
        private readonly RangeSource _source;
        private readonly RecordWindow _window;
        private readonly RecordOutput _output;
        private readonly RecordSettler<RecordOutput.Lines> _settler;
        private bool _isAllRead;

        public Run(TextSession session, RangeSource source, Workers workers, bool[] isRecord, RecordWindow window, RecordOutput output)
        {
            (_session, _source, _window, _output) = (session, source, window, output);
            _settler = new(session, workers, new RecordQuery<RecordOutput.Lines>(isRecord, output.Print, window));
        }

        public Arrival? Entry { get; private set; }

        public bool HasAmbiguousRecord { get; private set; }

        public long Until => _window.To;

        public bool TryEnter(CutPoint cut)
        {
            ReadPast(cut.Position);
            var leg = new Leg(_session, _settler);
            Entry = leg.TryEnter(cut) && leg.Records is not null ? leg.Entry : null;
            return Entry is not null;
        }

        public (ParseContext?, Arrival?) ToEnd()
        {
            while (TryStep(long.MaxValue))
            {
            }
            _settler.SettleRest();
            Print();
            return default;
        }

        /// <summary>If the next leg cannot have guessed right, this one finishes the records that it has begun.</summary>
        public (ParseContext?, Arrival?) To(long cut)
        {
            while (_session.Position < cut && TryStep(cut))
            {
            }
            if (!_session.CanBeLeft)
                return default;
            ParseContext context = _settler.TakeContext();
            ReadPast(cut);
            Arrival? arrival = Arrival.TryCross(_session, cut) is { } crossing ? Arrival.Of(_session, crossing, _settler) : null;
            _window.To = Math.Max(arrival is null ? context.FirstRecord : cut, _session.SettledUntil);
            while (arrival is null && !_settler.IsDone && TryStep(long.MaxValue))
            {
            }
            if (arrival is null && !_settler.IsDone)
                _settler.SettleRest();
            Print();
            return (context, arrival);
        }

        /// <summary>The token at a cut has been tried, within a block.</summary>
        private void ReadPast(long position)
        {
            while (_session.Text.End < position + CutBlockBytes && TryRead())
            {
            }
        }

        private bool TryRead()
        {
            TextBlock block = Waiter.ResultOf(_source.ReadAsync(0, isAsync: false, default));
            if (!(_isAllRead = block.Length == 0))
                _session.Append(block, isOwned: true);
            return !_isAllRead;
        }

        private bool TryStep(long stopAt)
        {
            _session.Budget.Check();
            long next = Math.Min(stopAt, _session.Position + ChunkPlan.BoundedChunk);
            _session.Advance(next);
            if (_session.HasFailed || (_session.Position < next && !TryRead()))
                return false;
            _settler.AfterStep();
            Print();
            return !HasAmbiguousRecord;
        }

        private void Print()
        {
            while (_settler.Jobs.TryDequeue(out SettledJob<RecordResults<RecordOutput.Lines>> job))
            {
                job.Step?.Invoke();
                if (job.Work?.Invoke() is not { } results)
                    continue;
                using PooledList<RecordOutput.Lines> printed = results.Items;
                for (int index = 0; index < printed.Count; index++)
                {
                    HasAmbiguousRecord |= printed[index].Ambiguous is not null && !_session.Grammar.Model.Dialect.IsLeftToRight;
                    _output.Write(printed[index]);
                }
                results.Failure?.Throw();
            }
        }
    }
}
