namespace Strands;

/// <summary>
/// An ordinary parse of a stretch of the input, from a guessed context. It runs the sequential code, and so is as fast as that. If the
/// true parse makes the same <see cref="Arrival"/> at the leg's cut, it takes over the leg's state and skips the stretch.
/// <para>
/// A leg does not know the nodes of the rules that were open before its cut, or where they began. It uses stand-ins for both, which are
/// replaced when it is taken over. A leg of a stream that starts between records needs no such nodes, and finds its records itself.
/// </para>
/// </summary>
internal sealed class Leg : IDisposable
{
    /// <summary>A stream settles its records after this much text, while that is still in the processor's cache.</summary>
    private const int StepBytes = 1 << 17;

    private readonly List<NodeId> _straddling = [];
    private long _tokensAtEntry;
    private Frontier? _frontier;
    private LexerSnapshot? _lexer;
    private Bocage? _nodes;

    /// <param name="session">A new parse, whose text has the cut.</param>
    /// <param name="records">For a stream.</param>
    public Leg(TextSession session, IRecordStream? records)
    {
        Session = session;
        Records = records;
    }

    public TextSession Session { get; }

    /// <summary>Null unless it finds its records itself.</summary>
    public IRecordStream? Records { get; private set; }

    /// <summary>What it has assumed.</summary>
    public Arrival? Entry { get; private set; }

    /// <summary>If it has ended at the cut of the next leg.</summary>
    public Crossing? Reached { get; private set; }

    /// <summary>Where its lexer has stopped.</summary>
    public long End { get; private set; }

    /// <summary>
    /// Whether legs give exact results for a parse. Code of the caller's, trivia and ranks can all depend on earlier text.
    /// </summary>
    public static bool Suits(CompiledGrammar grammar, ParseOptions options) =>
        options.Scanning == default && !options.AvoidsLegs && !grammar.Tables.HasRankedEmpties;

    public bool TryEnter(CutPoint cut)
    {
        // Whether a record is open shows only in the predictions, so the guess is first tried as if none were.
        for (bool needsStandIns = Records is null; ; (Records, needsStandIns) = (null, true))
        {
            Session.Forget();
            cut.Guess.Start(Session, cut.Position, needsStandIns);
            if (Arrival.TryCross(Session, cut.Position) is not { } crossing)
                return false;
            if (Records?.IsOpenBefore(cut.Position) == true)
                continue;
            Entry = Arrival.Of(Session, crossing, Records);
            Records?.DropJobs();
            _tokensAtEntry = Session.Recognizer.Tokens;
            return Entry is not null;
        }
    }

    /// <summary>Parses one step towards a position. Says false once it is there, or can go no further.</summary>
    public bool TryStep(long stopAt)
    {
        long before = Session.Position, next = stopAt - before < StepBytes * 3 / 2 ? stopAt : before + StepBytes;
        Session.Advance(next);
        if (next == stopAt || Session.Position < next || !Session.CanBeLeft)
            return false;
        Records?.Settle(isForced: false);
        Records?.RunAhead();
        return true;
    }

    /// <summary>Goes through the cut of the next leg, and gives its context there.</summary>
    public Arrival? TryArrive(long cut) =>
        (Reached = Arrival.TryCross(Session, cut)) is null ? null : Arrival.Of(Session, Reached, Records);

    /// <summary>
    /// Ends its parse, wherever that stands, and keeps what the true parse needs. An error is left for that to meet again.
    /// </summary>
    public bool TryClose()
    {
        if (Reached is null && Session.CanBeLeft)
            Records?.Settle(isForced: true);
        Records?.RunAhead();
        if (Session.Scanner.KeptFrom is not null)
            return false;
        Recognizer recognizer = Session.Recognizer;
        (_frontier, _lexer, End) = (recognizer.SaveFrontier(), Session.Scanner.Save(), Session.Position);
        Session.UpdateStatistics();
        Session.NoteSettled(Session.SettledUntil);
        (_nodes, recognizer.Bocage) = (recognizer.Bocage, null);
        if (_nodes is not null)
        {
            _nodes.LacksTrees |= Session.HasDroppedLosers;
            Bocage.View rows = _nodes.NodeView;
            for (var node = new NodeId(0); node.Index < _nodes.Count; node = new NodeId(node.Index + 1))
            {
                if (rows[node].Start > 0 && rows[node].Start < Entry!.Cut)
                    _straddling.Add(node);
            }
        }
        Session.ReturnRecognizer();
        return true;
    }

    /// <summary>Has the true parse go on from the end of this leg. It must have the leg's text, and have made a matching arrival.</summary>
    public void HandOver(TextSession to, Arrival arrival)
    {
        // A guessed start is a small number, which only tells the sets of the seed apart.
        long[] starts = new long[Entry!.Starts.Where(start => start < Entry.Cut).Max() + 1];
        for (int set = 1; set < arrival.Starts.Length && Entry.Starts[set] < Entry.Cut; set++)
            starts[Entry.Starts[set]] = arrival.Starts[set];
        foreach (ref EarleySet set in _frontier!.Sets.AsSpan(1))
            set.Start = set.Start < Entry.Cut ? starts[set.Start] : set.Start;
        foreach (NodeId node in _straddling)
            _nodes![node].MoveStart(starts.ElementAtOrDefault((int)_nodes[node].Start));
        if (_nodes is not null && Records is null)
            ReplaceStandIns(_nodes, to.Recognizer.Bocage!, arrival);

        to.TakeOver(_frontier, _nodes, Session.Owned, End, _lexer);
        _nodes = null;
        to.Statistics.Tokens += Session.Statistics.Tokens - _tokensAtEntry;
        to.Statistics.ForestBytes += Session.Statistics.ForestBytes;
        to.Statistics.StraddlingNodes += _straddling.Count;
        to.Statistics.Winds++;
        to.Statistics.Legs++;
        if (Records is not null)
            to.NoteSettled(Session.SettledUntil);
        if (Session.Text.LinesFrom is { } lines && Records is not null)
            lines.Value = to.Text.Snapshot(End);
    }

    public void Dispose()
    {
        _nodes?.Release();
        Session.Dispose();
    }

    /// <summary>The nodes of the leg's first token go too, so that the forest has each node once.</summary>
    private void ReplaceStandIns(Bocage nodes, Bocage trueNodes, Arrival arrival)
    {
        foreach ((NodeId own, NodeId real) in Entry!.Nodes.Zip(arrival.Nodes))
        {
            if (own.Exists && real.Exists)
                nodes[own] = nodes.StandInFor(trueNodes, 0, real);
            else if (own.Exists)
                nodes[own] = nodes[nodes.AddValue(new KeptChildren([], [], 0), nodes[own].Start, nodes[own].Start)];
        }
    }
}
