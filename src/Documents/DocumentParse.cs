namespace Strands;

/// <summary>
/// One true parse of a document. It winds on the largest stretches that fit, and reads the text of a leaf that does not: one that has been
/// edited, or holds a new error, or that an edit further left has put out of step. There it also finds where the leaves should now be cut.
/// </summary>
internal sealed class DocumentParse : IDisposable
{
    private const int UsualLeafChars = 1024;
    private const int MaxTokensToLineEnd = 48;

    // A search for a repair parses again from the last mark, and there is none within a piece. So near a search, pieces are short.
    private const int ShortPieceBytes = 1 << 15;
    private const int PieceBytesPerDistance = 8;

    // An edit makes the pieces of only so many leaves, and reads the others.
    private const int FreeLeaves = 16;
    private const int LeavesPerNewPiece = 32;

    private readonly Driver _driver;
    private readonly KeptRepairs _kept;
    private readonly PieceMaker _maker;
    private readonly long _leafBytes;

    // The cuts since the last stretch that was wound, and whether they differ from those that the tree has.
    private readonly List<(long Position, LexerSnapshot? State)> _cuts = [];
    private bool _areNew;
    private (long Start, long End) _edited;
    private long _stopAt;

    public DocumentParse(
        StrandGrammar grammar, DocumentText text, Stretch stretches, KeptRepairs kept, ParseOptions options, CancellationToken cancellation)
    {
        _kept = kept;
        _driver = new Driver(grammar, options, Keeping.LentText, isChars: true, cancellation);
        text.AppendTo(Session);
        Session.Statistics.BytesParsedTwice = Session.Text.End;
        Stretches = stretches;
        _maker = new PieceMaker(grammar, Session);
        _leafBytes = (long)(options.ChunkSize ?? UsualLeafChars) * sizeof(char);
        _maker.LeavesLeft = FreeLeaves + (stretches.Length / _leafBytes / LeavesPerNewPiece);
        Array.ForEach(kept.Earlier, Session.Repairs!.Plan.Add);
    }

    public TextSession Session => _driver.Session;

    /// <summary>As this parse has cut them anew.</summary>
    public Stretch Stretches { get; private set; }

    /// <summary>Whether it stands just after a token of the text, or at the start.</summary>
    public bool IsAtCut => !Session.Follower!.HasJustResumed && (Session.Position == 0
        || (!Session.HasFailed && Session.Position == Session.Recognizer.Position && Session.Scanner.CanBeginPiece));

    private LexerSnapshot? StateHere => Session.Position == 0 ? null : Session.Scanner.Save();

    /// <summary>Parses all the text.</summary>
    /// <param name="edited">It is likely to be edited again, so no piece of it is made yet.</param>
    public ParseResult Finish((long Start, long End) edited)
    {
        Run(long.MaxValue, edited);
        Recut(Session.Text.End);
        Diagnostic? error = Session.EndInput();

        // After a large change, pieces are made now, and not by the next small one.
        (_maker.Repairs, _maker.LeavesLeft) = (Session.Repairs!.Made, long.MaxValue);
        if (edited.End - edited.Start > 64 * _leafBytes || edited == (0, Session.Text.End))
            Stretches.PieceAt(0, _maker);

        // A document is never disposed, so it must not keep the pool's blocks.
        Session.Recognizer.Bocage!.Trim();
        return Session.Finish(error);
    }

    /// <summary>Parses the tokens that begin before a position.</summary>
    public void Run(long stopAt, (long Start, long End) edited)
    {
        _stopAt = stopAt;
        _edited = edited;
        Session.Advance(0);
        Visit(Stretches, 0);
        Session.Advance(stopAt);
    }

    /// <summary>Goes on one match at a time, up to a position, and gives those that are skipped.</summary>
    public IEnumerable<SkippedMatch> SkippedUntil(long end)
    {
        for (long start; (start = Session.Position) < end;)
        {
            (int mode, int repairs) = (Session.Scanner.Mode, Session.Repairs!.Count);
            Session.Advance(start + 1);
            if (Session.Position == start && Session.Repairs.Count == repairs)
                break;
            if (Session.Recognizer.Position <= start && Session.Position > start)
            {
                long from = Session.Repairs.Count == repairs ? start : Session.Follower!.LastResumed;
                yield return new(Session.Text, Session.Grammar.Lexicon, new(from, Session.Position), mode);
            }
        }
    }

    public void Dispose() => _driver.Dispose();

    private void Visit(Stretch stretch, long start)
    {
        long end = start + stretch.Length;
        if (start >= _stopAt)
            return;
        bool isThere = Session.Position == start && IsAtCut;
        if (isThere)
            _kept.Consider(Session);
        long search = Math.Min(_kept.NextDoubt(start), start < _edited.End ? Math.Max(start, _edited.Start) : long.MaxValue);

        // After an error, a block may well be left open until the end.
        long distance = Math.Min(search, Session.Repairs!.Count > _kept.Earlier.Length ? Session.Text.End : long.MaxValue) - end;
        Piece? piece = isThere && end <= Math.Min(search, _stopAt) && StateHere == stretch.State
            && (stretch.Left is null || stretch.Length <= ShortPieceBytes || stretch.Length / PieceBytesPerDistance <= distance)
            ? stretch.PieceAt(start, _maker)
            : null;
        if (piece is not null && _driver.TryWind(piece, start, hasRepairs: true))
        {
            Recut(start);
        }
        else if (stretch.Left is { } left)
        {
            Visit(left, start);
            Visit(stretch.Right!, start + left.Length);
        }
        else
        {
            Read(stretch, start, Math.Min(end, _stopAt), isMisread: piece is not null && start > 0);
        }
    }

    /// <summary>
    /// A leaf <paramref name="isMisread"/> if its piece does not fit. Unless an error is the cause, its first tokens needed their context,
    /// so its cut moves on.
    /// </summary>
    private void Read(Stretch leaf, long start, long end, bool isMisread)
    {
        bool keepsCut = _cuts.Count == 0 || (Session.Position == start && IsAtCut);
        if (keepsCut)
            _cuts.Add((start, StateHere));
        _areNew |= !keepsCut || _cuts[^1].State != leaf.State;
        (int first, int errors) = (_cuts.Count - 1, Session.Repairs!.Count);
        (long, LexerSnapshot?)? later = isMisread && TryReachCut(start + (_leafBytes / 16) + 1, end) ? (Session.Position, StateHere) : null;
        if (_kept.NextTry is var next && next >= start && next < end && end - start <= _leafBytes * 3 / 2 && TryReachCut(next, end))
            _kept.Consider(Session);
        while (!Session.HasFailed && end - Math.Max(Session.Position, _cuts[^1].Position) > _leafBytes * 3 / 2)
        {
            if (!TryReachCut(Session.Position + _leafBytes, end))
                continue;
            _cuts.Add((Session.Position, StateHere));
            _areNew = true;
        }
        Session.Advance(end);
        if (later is not { } cut || Session.Repairs.Count > errors)
            return;
        _cuts[first] = cut;
        if (first == 0 && Stretches.LeafAt(start - 1) is var (before, beforeStart))
            _cuts.Insert(0, (beforeStart, before.State));
        _areNew = true;
    }

    /// <summary>The tokens that begin a line need their context least, so it looks for the end of one.</summary>
    private bool TryReachCut(long position, long end)
    {
        Session.Advance(Math.Min(position, end));
        for (int steps = 0; steps < 2 * MaxTokensToLineEnd && Session.Position < end; steps++)
        {
            Session.Text.Decode(Session.Position, out int next);
            if (IsAtCut && (next is '\n' or '\r' || steps >= MaxTokensToLineEnd))
                return true;
            Session.Advance(Session.Position + 1);
        }
        return false;
    }

    /// <summary>A leaf that has not changed keeps its piece, or the knowledge that it has none.</summary>
    private Stretch LeafOf(long start, long length, LexerSnapshot? state) =>
        Stretches.LeafAt(start) is var (old, oldStart) && (oldStart, old.Length, old.State) == (start, length, state)
            ? old
            : new(length, state);

    private void Recut(long end)
    {
        if (_areNew)
        {
            IEnumerable<long> ends = _cuts.Skip(1).Select(cut => cut.Position).Append(end);
            Stretch[] leaves = [.. _cuts.Zip(ends, (cut, next) => LeafOf(cut.Position, next - cut.Position, cut.State))];
            Stretches = Stretches.Replace(_cuts[0].Position, end, Stretch.Of(leaves))!;
        }
        _cuts.Clear();
        _areNew = false;
    }
}
