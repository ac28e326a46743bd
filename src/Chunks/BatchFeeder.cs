using System.Diagnostics;

namespace Strands;

/// <summary>What it took to get the true parse through one batch. Times are stopwatch ticks.</summary>
internal sealed class FeedReport
{
    /// <summary>The text that it could skip, thanks to a worker, and the time that took.</summary>
    public long SkippedBytes { get; set; }

    public long WindingTicks { get; set; }

    /// <summary>The text that it parsed itself, and the time that took.</summary>
    public long OwnBytes { get; set; }

    public long OwnTicks { get; set; }

    /// <summary>The memory of what the worker had made.</summary>
    public long HeldBytes { get; set; }
}

/// <summary>Gives batches to the true parse in order. That uses what workers have made of them, and parses whatever lies between.</summary>
/// <param name="driver">The true parse.</param>
/// <param name="ownsText">Whether the blocks are copies, which only the parse keeps in memory.</param>
internal sealed class BatchFeeder(Driver driver, bool ownsText)
{
    private readonly TextSession _session = driver.Session;
    private readonly Queue<Batch> _inUse = new();
    private long _nextAfterToken;

    // Where the latest leg has ended, which holds until the parse goes back.
    private (Crossing? Crossing, int TimesGoneBack) _reached;

    /// <summary>Called about once in a block, just after a token has been read in the known context.</summary>
    public Action? AfterToken { get; set; }

    /// <summary>For a stream of records.</summary>
    public IRecordStream? Records { get; set; }

    /// <summary>For a parse that has legs.</summary>
    public Guesser? Guesser { get; set; }

    public FeedReport Feed(Batch batch)
    {
        var report = new FeedReport();
        _session.Statistics.Items += batch.Cost.Items;
        for (int chunk = 0; chunk < batch.Chunks.Length; chunk++)
        {
            try
            {
                Feed(batch, chunk, report);
            }
            catch (LimitException limit)
            {
                if (!driver.TryStartOverAt(limit))
                    throw;
                if (_session.Text.End == batch.OffsetOf(chunk))
                    Append(batch.TextOf(chunk));
                _session.Advance();
            }
        }
        _session.Statistics.WindingTime += Stopwatch.GetElapsedTime(0, report.WindingTicks);
        _session.EndBlock();
        if (!_session.KeepsText)
            Recycle(_session.Text.Start);
        return report;
    }

    /// <summary>Adds the text of a batch without parsing it, unless that is there already.</summary>
    public void Append(Batch batch)
    {
        for (int chunk = 0; chunk < batch.Chunks.Length; chunk++)
            Append(batch, chunk);
    }

    /// <summary>Reuses the buffers of the text before a position, which nothing reads any more.</summary>
    public void Recycle(long position)
    {
        while (_inUse.TryPeek(out Batch? oldest) && oldest.End <= position)
            _inUse.Dequeue().Recycle();
    }

    private void Append(TextBlock text) => _session.Append(text, ownsText);

    private void Append(Batch batch, int chunk)
    {
        if (_session.Text.End == batch.OffsetOf(chunk))
        {
            Append(batch.TextOf(chunk));
            if (chunk == 0 && batch.IsPooled)
                _inUse.Enqueue(batch);
        }
        if (chunk == batch.Chunks.Length - 1 && _session.Position > 0)
            Array.ForEach(batch.Lines ?? [], _session.Text.AddLines);
    }

    private void Feed(Batch batch, int chunk, FeedReport report)
    {
        long started = Ledger.Now, ownTicks = report.OwnTicks;
        Append(batch, chunk);
        if (AfterToken is not null && _session.Position >= _nextAfterToken && _session.TryReadOneToken())
        {
            _nextAfterToken = _session.Position + (ChunkPlan.BoundedChunk / 4);
            AfterToken();
            started = Ledger.Now;
        }
        if (batch.Leg is var (leg, loan))
            TakeOver(batch, leg, loan, report);
        else if (batch.Chunks[chunk] is { } blind)
            Wind(blind, batch.OffsetOf(chunk), batch.TextOf(chunk).Length, report);
        if (batch.Leg is not null || batch.Chunks[chunk] is not null)
            report.WindingTicks += Ledger.Now - started - (report.OwnTicks - ownTicks);

        // A leg may have brought later blocks, whose cuts must not be passed.
        Advance(_session.Text.End > batch.End ? batch.End : long.MaxValue, report);
    }

    private void Advance(long stopAt, FeedReport report)
    {
        (long position, long started) = (_session.Position, Ledger.Now);
        if (stopAt == long.MaxValue)
            Guesser?.LookBefore(_session.Text.End);
        _session.Advance(stopAt);
        report.OwnBytes += _session.Position - position;
        report.OwnTicks += Ledger.Now - started;
    }

    private void TakeOver(Batch batch, Leg leg, Loan loan, FeedReport report)
    {
        using (leg)
        {
            Arrival entry = leg.Entry!;
            report.HeldBytes = loan.Bytes + (leg.Records?.HeldBytes ?? 0);
            IRecordStream? records = leg.Records is null ? null : Records;
            Advance(entry.Cut, report);
            Crossing? reached = _reached.TimesGoneBack == _session.TimesGoneBack && _session.CanBeLeft ? _reached.Crossing : null;
            Crossing? crossing = _session.HasStartedOver ? null
                : reached?.Cut == entry.Cut && reached.End == _session.Position ? reached
                : Arrival.TryCross(_session, entry.Cut);
            _session.PrepareToWind();
            if (crossing is null || Arrival.Of(_session, crossing, records) is not { } arrival || !arrival.Matches(entry))
            {
                _session.Statistics.BytesParsedTwice += leg.End - entry.Cut;
                leg.Dispose();
                loan.Forfeit();
                Guesser!.NoteWrong(batch.Route!.Value.Cut!);
                return;
            }
            for (Batch last = batch; last.End < leg.Session.Text.End;)
                Append(last = last.Next!);
            if (!loan.TryAdopt())
                return;
            long start = _session.Position;
            leg.HandOver(_session, arrival);
            records?.TakeOver(leg.Records!, start);
            report.SkippedBytes = leg.End - start;
            _reached = (leg.Reached, _session.TimesGoneBack);
        }
    }

    private void Wind(BlindChunk blind, long offset, int length, FeedReport report)
    {
        report.HeldBytes += blind.Loan.Bytes;
        if (_session.HasStartedOver || !blind.Loan.TryAdopt())
            return;
        _session.Statistics.BytesParsedTwice += length;
        int taken = 0;
        try
        {
            for (; taken < blind.Pieces.Count; taken++)
            {
                Piece piece = blind.Pieces[taken];
                Advance(piece.Start + offset, report);
                bool isWound = driver.TryWind(piece, offset);
                report.SkippedBytes += isWound ? piece.End - piece.Start : 0;
                if (isWound && _session.Options.BuildForest)
                    _session.Owned.Enqueue((piece.Nodes, offset + piece.Stations[^1].Position));
                else
                    piece.Nodes.Release();
            }
        }
        finally
        {
            foreach (Piece left in blind.Pieces.Skip(taken))
                left.Nodes.Release();
        }
    }
}
