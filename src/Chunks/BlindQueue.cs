namespace Strands;

/// <summary>The blocks that have been read and not yet wound, in order. With several jobs, workers parse them blind meanwhile.</summary>
internal sealed class BlindQueue(StrandGrammar grammar, TextSession session, Workers workers, ChunkPlan plan, bool isChars)
{
    // A blind parse that is given up has wasted at most this many times the sequential work.
    private const double MaxWorkRatio = 1.5;

    private const int KnownBytes = 1 << 16;
    private const int MaxRest = 256;

    private readonly Queue<Batch> _batches = new();

    // The session learns the encoding only when it gets the first block, and by then later ones are being parsed.
    private TextCodec? _codec = isChars || session.Text.End > 0 ? session.Text.Codec : null;
    private byte[] _head = [];
    private long _offset = session.Text.End;

    // Where blind parses are given up, again and again, more and more blocks are left to the known context.
    private int _rest;
    private int _restLeft;
    private int _failuresInRow;

    public int Count => _batches.Count;

    public bool HasRoom => _batches.Count < plan.MaxBlocksAhead;

    /// <summary>The oldest batch, if there is one.</summary>
    public Batch? Next => _batches.TryPeek(out Batch? next) ? next : null;

    public void Add(TextBlock block)
    {
        var batch = new Batch(block, _offset, plan.ChunkBytes);
        _offset += block.Length;
        _batches.Enqueue(batch);
        if (_codec is null)
        {
            _head = [.. _head, .. block.Span[..Math.Min(block.Length, TextCodec.MaxCharacterBytes)]];
            _codec = TextCodec.Detect(_head, isWhole: false, session.Options.Codec, out _);
        }
        bool isLongEnough = _offset > Math.Min(plan.ChunkBytes, 4 * KnownBytes);
        bool isRetry = _rest > 0;
        if (_restLeft > 0)
            _restLeft--;
        else if (plan.MaxBlocksAhead > 1 && session.Options.Scanning.AllowsBlind && _codec is { } codec && isLongEnough
            && !session.HasStartedOver)
            batch.Parsed = workers.Add(() => ParseUnlessHopeless(batch, codec, isRetry));
    }

    /// <summary>Takes the oldest batch, which its worker has finished.</summary>
    public Batch Take()
    {
        Batch batch = _batches.Dequeue();
        if (batch.Parsed?.GetAwaiter().GetResult() is { } wasWorthIt)
        {
            _rest = wasWorthIt ? 0 : Math.Min(MaxRest, (2 * _rest) + 1);
            _restLeft = _rest / 2;
        }
        return batch;
    }

    /// <summary>Takes the text of the oldest batch, whatever its worker is doing.</summary>
    public TextBlock TakeText() => _batches.Dequeue().Block;

    /// <summary>Blocks that were queued before the failures began are not tried at all.</summary>
    private bool ParseUnlessHopeless(Batch batch, TextCodec codec, bool isRetry)
    {
        bool isWorthIt = (isRetry || Volatile.Read(ref _failuresInRow) < 2) && TryParse(batch, codec);
        if (isWorthIt)
            Volatile.Write(ref _failuresInRow, 0);
        else
            Interlocked.Increment(ref _failuresInRow);
        return isWorthIt;
    }

    private bool TryParse(Batch batch, TextCodec codec)
    {
        // The start of the input has a known context, and shows how much work a token should take.
        for (int chunk = batch.OffsetOf(0) == 0 && plan.ChunkBytes < 2 * KnownBytes ? 1 : 0; chunk < batch.Chunks.Length; chunk++)
        {
            var loan = new Loan(session.Budget);
            try
            {
                if (!TryParse(batch, chunk, codec, loan))
                    return false;
            }
            catch (Exception exception) when (exception is LimitException or OperationCanceledException or OutOfMemoryException)
            {
                // A blind parse is only a shortcut. If the limit is real, the winding thread meets it too.
                loan.Forfeit();
                return false;
            }
        }
        return true;
    }

    private bool TryParse(Batch batch, int chunk, TextCodec codec, Loan loan)
    {
        var text = new SourceText(codec) { IsFragment = true };
        text.Append(batch.TextOf(chunk));
        if (IsOfNoUse() || !PieceParse.CanAfford(grammar, text.End))
            return false;
        using var parse = new PieceParse(grammar, loan, session.Tuning, text.End)
        {
            WorkPerToken = () => IsOfNoUse() ? double.MinValue : MaxWorkRatio * session.WorkPerToken,
        };
        long firstUnit = batch.OffsetOf(chunk) == 0 ? KnownBytes : -batch.OffsetOf(chunk) & (codec.UnitBytes - 1);
        List<Piece> pieces = new ChunkParser(parse, text, session.Options.Scanning, isLast: false).ParseBlind(firstUnit, codec.UnitBytes);

        // Text that is freed has its lines counted first.
        batch.Chunks[chunk] = new BlindChunk(pieces, loan, plan.IsBounded ? LineCount.Of(text, batch.OffsetOf(chunk)) : null);
        batch.Work += parse.Work;
        return !parse.IsSpent;
    }

    private bool IsOfNoUse() => workers.IsStopped || session.HasFailed || session.HasStartedOver;
}
