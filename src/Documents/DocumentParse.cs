namespace Strands;

/// <summary>
/// One true parse of a document. It winds on the largest stretches that fit, and reads the text of a leaf that does not: one that has been
/// edited, or holds an error, or that an edit further left has put out of step. There it also finds where the leaves should now be cut.
/// </summary>
internal sealed class DocumentParse : IDisposable
{
    private const int UsualLeafChars = 1024;
    private const int MaxTokensToLineEnd = 48;

    private readonly Driver _driver;
    private readonly PieceMaker _maker;
    private readonly long _leafBytes;

    // The cuts since the last stretch that was wound, and whether they differ from those that the tree has.
    private readonly List<(long Position, LexerSnapshot? State)> _cuts = [];
    private bool _areNew;
    private (long Start, long End) _edited;
    private long _stopAt;

    public DocumentParse(StrandGrammar grammar, DocumentText text, Stretch stretches, ParseOptions options, CancellationToken cancellation)
    {
        _driver = new Driver(grammar, options, Keeping.Document, isChars: true, cancellation);
        text.AppendTo(Session);
        Session.Statistics.BytesParsedTwice = Session.Text.End;
        Stretches = stretches;
        _maker = new PieceMaker(grammar, Session);
        _leafBytes = (long)(options.ChunkSize ?? UsualLeafChars) * sizeof(char);
    }

    public TextSession Session => _driver.Session;

    /// <summary>As this parse has cut them anew.</summary>
    public Stretch Stretches { get; private set; }

    private bool IsAtCut => Session.Position == 0 || (!Session.HasFailed && Session.Position == Session.Recognizer.Position
        && Session.Scanner.CanBeginPiece);

    private LexerSnapshot? StateHere => Session.Position == 0 ? null : Session.Scanner.Save();

    /// <summary>Parses all the text.</summary>
    /// <param name="edited">It is likely to be edited again, so no piece of it is made yet.</param>
    public ParseResult Finish((long Start, long End) edited)
    {
        Run(long.MaxValue, edited);
        Recut(Session.Text.End);

        // After a large change, pieces are made now, and not by the next small one.
        if (edited.End - edited.Start > 64 * _leafBytes)
            Stretches.PieceAt(0, _maker);

        // A document is never disposed, so it must not keep the pool's blocks.
        Diagnostic? error = Session.EndInput();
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

    public void Dispose() => _driver.Dispose();

    private void Visit(Stretch stretch, long start)
    {
        long end = start + stretch.Length;
        if (start >= _stopAt)
            return;
        Piece? piece = (end <= _edited.Start || start >= _edited.End) && end <= _stopAt && Session.Position == start && IsAtCut
            && StateHere == stretch.State ? stretch.PieceAt(start, _maker) : null;
        if (piece is not null && _driver.TryWind(piece, start))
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
        (int first, int errors) = (_cuts.Count - 1, Session.Repairs!.Errors.Count);
        (long, LexerSnapshot?)? later = isMisread && TryReachCut(start + (_leafBytes / 16) + 1, end) ? (Session.Position, StateHere) : null;
        while (!Session.HasFailed && end - Math.Max(Session.Position, _cuts[^1].Position) > _leafBytes * 3 / 2)
        {
            if (!TryReachCut(Session.Position + _leafBytes, end))
                continue;
            _cuts.Add((Session.Position, StateHere));
            _areNew = true;
        }
        Session.Advance(end);
        if (later is not { } cut || Session.Repairs.Errors.Count > errors)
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

    private void Recut(long end)
    {
        if (_areNew)
        {
            IEnumerable<long> ends = _cuts.Skip(1).Select(cut => cut.Position).Append(end);
            Stretch[] leaves = [.. _cuts.Zip(ends, (cut, next) => new Stretch(next - cut.Position, cut.State))];
            Stretches = Stretches.Replace(_cuts[0].Position, end, Stretch.Of(leaves))!;
        }
        _cuts.Clear();
        _areNew = false;
    }
}
