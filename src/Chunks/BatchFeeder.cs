using System.Diagnostics;

namespace Strands;

/// <summary>Gives batches to a session in order: it winds their pieces on, and has the session parse whatever lies between.</summary>
/// <param name="session">The parse from the start of the input.</param>
/// <param name="ownsText">Whether the blocks are copies, which only the parse keeps in memory.</param>
/// <param name="keepsAll">Whether the parse frees nothing, so that it can start over.</param>
internal sealed class BatchFeeder(TextSession session, bool ownsText, bool keepsAll)
{
    private readonly SessionWinder _winder = new(session);
    private long _nextAfterToken;

    /// <summary>Called about once in a block, just after a token has been read in the known context.</summary>
    public Action? AfterToken { get; set; }

    public void Feed(Batch batch)
    {
        session.Statistics.Items += batch.Work;
        for (int chunk = 0; chunk < batch.Chunks.Length; chunk++)
        {
            try
            {
                Feed(batch, chunk);
            }
            catch (LimitException limit) when (limit.Limit == LimitKind.Memory && keepsAll
                && session is { Statistics.Winds: > 0, HasStartedOver: false })
            {
                // Pieces hold some nodes that one parse would not have made. Only that parse can say whether the limit is real.
                session.StartOver(buildsForest: true);
                if (session.Text.End == batch.OffsetOf(chunk))
                    Append(batch.TextOf(chunk));
                session.Advance();
            }
        }
        session.EndBlock();
    }

    /// <summary>Adds text without parsing it.</summary>
    public void Append(TextBlock text) => session.Append(text, ownsText);

    private void Feed(Batch batch, int chunk)
    {
        TextBlock text = batch.TextOf(chunk);
        Append(text);
        if (batch.Chunks[chunk]?.Lines is { } lines && session.Position > 0)
            session.Text.AddLines(lines);
        if (AfterToken is not null && session.Position >= _nextAfterToken && session.TryReadOneToken())
        {
            _nextAfterToken = session.Position + (ChunkPlan.BoundedChunk / 4);
            AfterToken();
        }
        if (batch.Chunks[chunk] is { } blind && !session.HasStartedOver && blind.Loan.TryAdopt())
            Wind(blind.Pieces, batch.OffsetOf(chunk), text.Length);
        else
            session.Advance();
    }

    private void Wind(List<Piece> pieces, long offset, int length)
    {
        long started = Stopwatch.GetTimestamp();
        session.Statistics.BytesParsedTwice += length;
        int taken = 0;
        try
        {
            for (; taken < pieces.Count; taken++)
            {
                Piece piece = pieces[taken];
                if (_winder.TryWindText(piece, offset) && session.Options.BuildForest)
                    session.Owned.Enqueue((piece.Nodes, offset + piece.Stations[^1].Position));
                else
                    piece.Nodes.Release();
            }
        }
        finally
        {
            foreach (Piece left in pieces.Skip(taken))
                left.Nodes.Release();
        }
        session.Advance();
        session.Statistics.WindingTime += Stopwatch.GetElapsedTime(started);
    }
}
