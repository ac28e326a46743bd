using System.Diagnostics;

namespace Strands;

/// <summary>
/// What a worker does with a block, ahead of the true parse. All of it is a shortcut, which may be given up at any point.
/// </summary>
/// <param name="grammar">What to parse with.</param>
/// <param name="session">The true parse, of which only the settings are used, and whether it still wants results.</param>
/// <param name="plan">How the input is cut.</param>
/// <param name="isWanted">Says false once nobody will use the result.</param>
internal sealed class BlockParser(StrandGrammar grammar, TextSession session, ChunkPlan plan, Func<bool> isWanted)
{
    // For each token, over what the true parse was last seen to need.
    private const double MaxBlindWorkRatio = 1.5;
    private const double MaxLegWorkRatio = 8;
    private const int FreeWork = 200_000;

    private const int LineCountBytes = 1 << 16;

    private static readonly long MaxTicksBetweenChecks = Stopwatch.Frequency / 2000;

    private readonly ParseOptions _legOptions = session.Options with { Recovery = null, Lookbehind = 0, Progress = null };

    /// <summary>For a stream of records.</summary>
    public IRecordStream? Records { get; set; }

    /// <summary>Text that is freed has its lines counted first, and the true parse would have to read it for that.</summary>
    public static void CountLines(Batch batch, TextCodec codec)
    {
        TextBlock block = batch.Text;
        List<LineCount> counts = [];
        for (int start = 0; start < block.Length; start += LineCountBytes)
        {
            var text = new SourceText(codec) { IsFragment = true };
            text.Append(block.Slice(start, Math.Min(LineCountBytes, block.Length - start)));
            if (LineCount.Of(text, batch.Start + start) is { } count)
                counts.Add(count);
        }
        batch.Lines = [.. counts];
    }

    public CutPoint? FindCut(Batch batch, Guess guess, int maxWeakness, TextCodec codec)
    {
        var loan = new Loan(session.Budget, plan.MaxBytesAhead);
        try
        {
            using TextSession trial = Begin(batch, codec, _legOptions with { BuildForest = false }, loan);
            return guess.FindCut(trial, maxWeakness);
        }
        catch (Exception failure) when (IsGivingUp(failure))
        {
            return null;
        }
        finally
        {
            loan.Forfeit();
        }
    }

    /// <summary>Parses from a block's cut to the next cut, through any blocks between.</summary>
    public void ParseLeg(Batch batch, CutPoint cut, TextCodec codec)
    {
        var loan = new Loan(session.Budget, plan.MaxBytesAhead);
        Leg? leg = null;
        try
        {
            TextSession parse = Begin(batch, codec, _legOptions, loan);
            leg = new Leg(parse, Records?.ForLeg(parse));
            if (leg.TryEnter(cut) && TryRun(leg, batch, codec, loan) && leg.TryClose())
                batch.Leg = (leg, loan);
        }
        catch (Exception failure) when (IsGivingUp(failure))
        {
            // If a limit is real, the true parse meets it too.
        }
        if (batch.Leg is null)
        {
            leg?.Session.UpdateStatistics();
            leg?.Dispose();
            loan.Forfeit();
        }
        batch.Cost = batch.Cost with { Items = leg?.Session.Statistics.Items ?? 0 };
    }

    /// <summary>Parses each chunk of a block from the suffix grammar, until one is not worth it.</summary>
    /// <param name="batch">The block.</param>
    /// <param name="codec">Its encoding.</param>
    /// <param name="from">The text before this position is left to the true parse.</param>
    /// <param name="ledger">Says how long it may take.</param>
    public void ParseBlind(Batch batch, TextCodec codec, long from, Ledger ledger)
    {
        (long checkedAt, long ticks) = (Ledger.Now, 0);
        bool MayGoOn(long position)
        {
            // It asks often, so a long wait between two questions is mostly a pause of the thread.
            long now = Ledger.Now;
            (checkedAt, ticks) = (now, ticks + Math.Min(now - checkedAt, MaxTicksBetweenChecks));
            return isWanted() && ledger.IsQuickEnough(position - from, ticks);
        }
        for (int chunk = 0; chunk < batch.Chunks.Length && MayGoOn(Math.Max(from, batch.OffsetOf(chunk))); chunk++)
        {
            var loan = new Loan(session.Budget, plan.MaxBytesAhead);
            try
            {
                var text = new SourceText(codec) { IsFragment = true };
                text.Append(batch.TextOf(chunk));
                long first = Math.Max(from - batch.OffsetOf(chunk), -batch.OffsetOf(chunk) & (codec.UnitBytes - 1));
                if (first >= text.End)
                    continue;
                if (!PieceParse.CanAfford(grammar, text.End))
                    return;
                using var parse = new PieceParse(grammar, loan, session.Tuning, text.End);
                (long offset, Recognizer recognizer) = (batch.OffsetOf(chunk), parse.Recognizer);
                parse.WorkPerToken = () =>
                    MayGoOn(offset + recognizer.Position) ? MaxBlindWorkRatio * session.WorkPerToken : double.MinValue;
                List<Piece> pieces =
                    new ChunkParser(parse, text, session.Options.Scanning, isLast: false).ParseBlind(first, codec.UnitBytes);
                batch.Chunks[chunk] = new BlindChunk(pieces, loan);
                batch.Cost = batch.Cost with { Items = batch.Cost.Items + parse.Work };
                if (parse.IsSpent)
                    return;
            }
            catch (Exception failure) when (IsGivingUp(failure))
            {
                loan.Forfeit();
                return;
            }
        }
    }

    public static bool IsGivingUp(Exception failure) =>
        failure is LimitException or OperationCanceledException or OutOfMemoryException or IOException;

    private bool TryRun(Leg leg, Batch batch, TextCodec codec, Loan loan)
    {
        bool HasRoom() => loan.Bytes + (leg.Records?.HeldBytes ?? 0) < plan.MaxBytesAhead / 2;
        for (Batch last = batch; ;)
        {
            // The text of the next block can end a token of this one.
            Route? next = last.Next?.Route?.Value;
            bool goesOn = next?.Approach is Approach.Leg or Approach.WithinLeg;
            if (goesOn)
            {
                last = last.Next!;
                leg.Session.Append(last.Text, isOwned: false);
                if (plan.IsBounded && last.Lines is null && next!.Cut is null)
                    CountLines(last, codec);
            }
            long stopAt = next?.Cut?.Position ?? (goesOn ? last.Start : long.MaxValue);
            while (HasRoom() && leg.TryStep(Math.Min(stopAt, leg.Session.Text.End)))
            {
            }
            if (!goesOn || !HasRoom() || leg.Session.HasFailed)
                return true;
            if (next!.Cut is { } cut)
            {
                leg.TryArrive(cut.Position);
                return true;
            }
        }
    }

    /// <summary>A false context can cost far more than the true one, so a parse has an allowance of work.</summary>
    private TextSession Begin(Batch batch, TextCodec codec, ParseOptions options, Loan loan)
    {
        var text =
            new SourceText(codec, options.Path, batch.Start) { IsFragment = true, BaseOffset = options.BaseOffset, LinesFrom = new() };
        text.Append(batch.Text);
        var parse = new TextSession(grammar, options, Keeping.Unsettled, loan, text);
        Recognizer recognizer = parse.Recognizer;
        recognizer.MayGoOn = () => isWanted() && recognizer.Work <= FreeWork + (MaxLegWorkRatio * session.WorkPerToken * recognizer.Tokens)
            ? true
            : throw new OperationCanceledException();
        return parse;
    }
}
