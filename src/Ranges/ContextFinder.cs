using System.Buffers;

namespace Strands;

/// <summary>How the records of a range can be parsed.</summary>
/// <param name="Context">As a stored checkpoint.</param>
/// <param name="FirstRecord">The records that start before this position are those of the range before.</param>
/// <param name="Handover">If the context is only a guess: where it is to be compared with that of the range before.</param>
internal sealed record RangeStart(byte[] Context, long FirstRecord, long Handover);

/// <summary>
/// One parse of the whole input with no forest, which winds the edges of surveys and reads only the text between them: the seams, errors
/// and their repairs, and whatever a worker guessed wrongly. So its errors are those of a sequential parse, with their true lines.
/// </summary>
internal sealed class ContextFinder : IDisposable
{
    private const int StepBytes = 1 << 20;
    private const int ManySets = 4096;
    private const int MaxLoadedBlocks = 6;

    private readonly TextSession _session;
    private readonly Driver _driver;
    private readonly RangePlan _plan;
    private readonly RangeFile _input;
    private readonly Action<Diagnostic>? _onError;
    private readonly Parser _parser;
    private readonly Queue<LazyBlock> _loaded = [];
    private int _reported;

    public ContextFinder(Parser parser, RangePlan plan, RangeFile input, ParseOptions options, CancellationToken cancellation)
    {
        (_parser, _plan, _input) = (parser, plan, input);
        _onError = options.Recovery?.OnError;
        options = options with { BuildForest = false };
        _driver = new Driver(parser.Engine, options, Keeping.LentText, isChars: false, cancellation);
        _session = _driver.Session;
        foreach ((long start, int length) in Enumerable.Range(0, plan.Ranges).SelectMany(plan.BlocksOf))
        {
            int margin = Survey.MarginOf(length);
            foreach ((long from, int bytes) in new[] { (start, margin), (start + margin, length - (2 * margin)),
                (start + length - margin, margin) })
                _session.Append(new TextBlock(new LazyBlock(this, from, bytes).Unloaded), isOwned: false);
        }
        _session.EndText();
    }

    public List<Diagnostic> Errors { get; } = [];

    /// <summary>The bytes that no piece covered, and that it parsed itself.</summary>
    public long SerialBytes { get; private set; }

    /// <summary>The bytes that it read, also to count lines.</summary>
    public long BytesRead { get; private set; }

    /// <summary>Goes through a range, and gives the context of the next; or null if the parse ends before that has a token.</summary>
    public RangeStart? Pass(byte[] survey, int range)
    {
        try
        {
            return WindThrough(Survey.Read(survey, _parser, _plan, range), range) is { } next
                ? new(RangeWindow.Store(next, _parser)!, next.FirstRecord, next.Sample.End + RangeWindow.OverlapOf(_plan))
                : null;
        }
        catch (LimitException)
        {
            TakeErrors(isFinal: true);
            throw;
        }
    }

    public void Dispose() => _session.Dispose();

    private ParseContext? WindThrough(Survey survey, int range)
    {
        AdvanceTo(1);
        foreach (LineCount lines in _session.HasFailed ? [] : survey.Lines)
            _session.Text.AddLines(lines);
        long wound = 0;
        foreach ((Piece piece, long offset) in survey.Pieces)
        {
            AdvanceTo(piece.Start + offset);
            wound += _driver.TryWind(piece, offset) ? piece.End - piece.Start : 0;
        }
        long end = _plan.StartOf(range + 1);
        SerialBytes += end - _plan.StartOf(range) - wound;
        AdvanceTo(end);
        ParseContext? context = null;
        for (bool goesOn = end < _plan.Length; goesOn && context is null;)
        {
            while ((goesOn = _session.TryReadOneToken()) && !_session.CanBeLeft)
            {
            }
            context = goesOn ? Confirm(ParseContext.Of(_session, _session.Recognizer.Position, static _ => null)) : null;
        }
        Diagnostic? last = context is null ? _session.EndInput() : null;
        TakeErrors(isFinal: context is null);
        if (last is not null)
            Errors.Add(last);
        return context;
    }

    /// <summary>
    /// A worker cannot look back past its context, so it must be one that no search for a repair does. This reads on until none can, and
    /// then comes back for the pieces of the next range. If one has, it gives null, and stays where it is.
    /// </summary>
    private ParseContext? Confirm(ParseContext context)
    {
        if (_session.Repairs is not { } repairs)
            return context;
        (Mark here, Repairs.Watch watch) = (_session.NewMark(), repairs.BeginWatch(_session.Position));
        long far = here.Position + Math.Max(repairs.Options.Lookbehind, repairs.Options.Lookahead) + History.MaxLineBytes;
        for (long step = History.MaxLineBytes; !watch.IsSpoiled && _session.Position < far && !_session.HasFailed; step *= 2)
        {
            long before = _session.Position;
            _session.Advance(Math.Min(far, _session.Text.NextLine(Math.Min(before + step, far), Math.Min(far, _plan.Length))));
            _session.NoteRest();
            if (_session.Position == _plan.Length)
                _session.EndInput();
            if (_session.Position == _plan.Length || _session.Position == before || _session.History?.Oldest.Position > here.Position)
                break;
        }
        SerialBytes += Math.Max(0, _session.Position - here.Position);
        if (!repairs.EndWatch(watch))
            return null;
        _session.GoBackTo(here);
        _session.History?.StartAt(here);
        return context;
    }

    private void AdvanceTo(long position)
    {
        for (long before = -1; _session.Position < position && _session.Position != before && !_session.HasFailed;)
        {
            before = _session.Position;
            _session.Advance(Math.Min(position, before + StepBytes));
            TakeErrors(isFinal: false);

            // Right recursion leaves an item for each record, as it would in a stream.
            if (_session.Recognizer.Chart.Sets.Count <= ManySets || _session.HasFailed)
                continue;
            _session.Recognizer.CloseEdge();
            _session.Recognizer.Collect();
            new TailCalls(_session.Recognizer).Shorten(_session.Recognizer.Position);
        }
    }

    /// <summary>Reports the errors before which no repair can go any more.</summary>
    private void TakeErrors(bool isFinal)
    {
        RepairList? made = _session.Repairs?.Made;
        int? final = isFinal || _session.History is null ? made?.Count : _session.History.Oldest.Session?.Repairs?.Made;
        while (_reported < final)
        {
            Errors.Add(made![_reported++].Error!);
            _onError?.Invoke(Errors[^1]);
        }
    }

    /// <summary>A block of the input that is read when the parse comes to it, and is soon forgotten again.</summary>
    private sealed class LazyBlock(ContextFinder owner, long start, int length) : MemoryManager<byte>
    {
        private byte[]? _bytes;

        public Memory<byte> Unloaded => CreateMemory(length);

        public override Span<byte> GetSpan()
        {
            if (_bytes is not null)
                return _bytes;
            if (owner._loaded.Count == MaxLoadedBlocks)
                owner._loaded.Dequeue()._bytes = null;
            owner._loaded.Enqueue(this);
            owner.BytesRead += length;
            return _bytes = owner._input.Read(start, length);
        }

        public override MemoryHandle Pin(int elementIndex = 0) => throw new NotSupportedException();

        public override void Unpin() => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
        }
    }
}
