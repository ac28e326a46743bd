namespace Strands;

/// <summary>
/// One true parse of a document. It winds on the largest stretches that fit, and reads the text of a leaf that does not: one that has been
/// edited, or holds an error, or that an edit further left has put out of step. There it also finds where the leaves should now be cut.
/// </summary>
internal sealed class DocumentParse : IDisposable
{
    private const int UsualLeafChars = 1024;
    private const int MaxTokensToCut = 16;

    private readonly SessionWinder _winder;
    private readonly PieceMaker _maker;
    private readonly long _leafBytes;

    // The cuts since the last stretch that was wound, and whether they differ from those that the tree has.
    private readonly List<(long Position, LexerSnapshot? State)> _cuts = [];
    private bool _areNew;
    private (long Start, long End) _edited;
    private long _stopAt;

    public DocumentParse(StrandGrammar grammar, DocumentText text, Stretch stretches, ParseOptions options, CancellationToken cancellation)
    {
        Session = new TextSession(grammar, options, cancellation) { KeepsText = true };
        Session.KeepTidy();
        text.AppendTo(Session);
        Session.Statistics.BytesParsedTwice = Session.Text.End;
        Stretches = stretches;
        _winder = new SessionWinder(Session);
        _maker = new PieceMaker(grammar, Session);
        _leafBytes = (long)(options.ChunkSize ?? UsualLeafChars) * sizeof(char);
    }

    public TextSession Session { get; }

    /// <summary>As this parse has cut them anew.</summary>
    public Stretch Stretches { get; private set; }

    /// <summary>Parses all the text.</summary>
    /// <param name="edited">It is likely to be edited again, so no piece of it is made yet.</param>
    public ParseResult Finish((long Start, long End) edited)
    {
        Run(long.MaxValue, edited);
        Recut(Session.Text.End);

        // After a large change, pieces are made now, and not by the next small one.
        if (edited.End - edited.Start > 64 * _leafBytes)
            Stretches.PieceAt(0, _maker);
        return Session.Finish();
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

    public void Dispose() => Session.Dispose();

    private void Visit(Stretch stretch, long start)
    {
        long end = start + stretch.Length;
        if (start >= _stopAt)
            return;
        if ((end <= _edited.Start || start >= _edited.End) && end <= _stopAt && Session.Position == start && IsAtCut
            && StateHere == stretch.State && stretch.PieceAt(start, _maker) is { } piece && _winder.TryWindText(piece, start))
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
            Read(stretch, start, Math.Min(end, _stopAt));
        }
    }

    private bool IsAtCut => Session.Position == 0
        || (!Session.HasFailed && Session.Position == Session.Recognizer.Position && Session.Scanner is not StatefulScanner { CanBeginPiece: false });

    private LexerSnapshot? StateHere => Session.Position == 0 ? null : (Session.Scanner as StatefulScanner)?.Save();

    private void Read(Stretch leaf, long start, long end)
    {
        bool keepsCut = _cuts.Count == 0 || (Session.Position == start && IsAtCut);
        if (keepsCut)
            _cuts.Add((start, StateHere));
        _areNew |= !keepsCut || _cuts[^1].State != leaf.State;
        while (!Session.HasFailed && end - Math.Max(Session.Position, _cuts[^1].Position) > _leafBytes * 3 / 2)
        {
            Session.Advance(Session.Position + _leafBytes);
            for (int tokens = 0; !IsAtCut && tokens < MaxTokensToCut && Session.Position < end; tokens++)
                Session.Advance(Session.Position + 1);
            if (!IsAtCut || Session.Position >= end)
                continue;
            _cuts.Add((Session.Position, StateHere));
            _areNew = true;
        }
        Session.Advance(end);
    }

    private void Recut(long end)
    {
        if (_areNew)
        {
            Stretch[] leaves =
                [.. _cuts.Select((cut, index) => new Stretch((index + 1 < _cuts.Count ? _cuts[index + 1].Position : end) - cut.Position, cut.State))];
            Stretches = Stretches.Replace(_cuts[0].Position, end, Stretch.Of(leaves))!;
        }
        _cuts.Clear();
        _areNew = false;
    }
}
