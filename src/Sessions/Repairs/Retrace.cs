namespace Strands;

/// <summary>A token that a parse has read, and how that stood just before it.</summary>
internal sealed record Place(Extent Token, TrialState State, LexerSnapshot? Lexer, int NextRepair, long LastResumed);

/// <summary>
/// A second parse, with no forest, that goes through the text before an error again. It starts from the marks of the true parse, and makes
/// the same repairs. So it can say how that parse stood at any recent place, and try out repairs there.
/// </summary>
internal sealed class Retrace : IDisposable
{
    private const int BytesBetweenMarks = 2048;
    private const int MergesBetweenContests = 64;

    private readonly TextSession _session;
    private readonly History _history;
    private readonly List<Mark> _marks = [];
    private Trials? _trials;
    private SetId _setsOfPlaces;
    private bool _isAstray;
    private long _nextContest;

    // From this position to the error there is no rest, and before that one there is.
    private long _restlessFrom;
    private long _lastRest;

    public Retrace(TextSession session, History history)
    {
        (_session, _history, Text) = (session, history, session.Text.NewView());
        Recognizer = session.Grammar.Earley.Rent();
        Start();
        Scanner = new Scanner(Recognizer, session.Grammar.Lexicon, Text, default);
        Scanner.Careful.EndsAtInvalidBytes = session.Repairs is not null;
        Follower = new RepairFollower(Recognizer, Scanner, Text, session.Repairs?.Plan ?? new());
    }

    public SourceText Text { get; }

    public Recognizer Recognizer { get; }

    public Scanner Scanner { get; }

    public RepairFollower Follower { get; }

    /// <summary>Where the true parse has failed.</summary>
    public long Error { get; private set; }

    /// <summary>It has been asked about all the text from this position to the error.</summary>
    public long Earliest { get; private set; }

    /// <summary>The lines that it has been asked about one by one.</summary>
    public List<Extent> Glances { get; } = [];

    /// <summary>The text before this position is out of reach.</summary>
    public long Floor => Math.Max(_history.Floor, Math.Max(_history.Oldest.Position, Text.FirstCharacter));

    /// <summary>For a true parse that stands at an error.</summary>
    public void Begin(int nextRepair)
    {
        EndTrials();
        Text.Show(long.MaxValue);
        Earliest = _restlessFrom = Error = _session.Position;
        (_lastRest, _isAstray, Follower.End) = (-1, true, nextRepair);
        Glances.Clear();
        _marks.Clear();
        _marks.AddRange(_history.Marks);
    }

    /// <summary>Notes that an answer depends on some text, and on how the parse stood there.</summary>
    public void Glance(long start, long end)
    {
        var glance = new Extent(start - Text.Codec.UnitBytes, end + Text.Codec.UnitBytes);
        if (Glances.FindIndex(known => known.Start <= glance.End && glance.Start <= known.End) is >= 0 and int index)
            Glances[index] = Glances[index].Union(glance);
        else
            Glances.Add(glance);
    }

    /// <summary>Parses the tokens that begin before a position, and says whether the lexer then stands just there.</summary>
    public bool GoTo(long position)
    {
        EndTrials();
        Text.Show(long.MaxValue);
        int index = Math.Max(0, _marks.FindLastIndex(mark => mark.Position <= position));
        if (_isAstray || Scanner.Position > position || _marks[index].Position > Scanner.Position)
            Load(_marks[index]);
        while (!_isAstray && Scanner.Position < position)
        {
            long next = Math.Min(position, Scanner.Position + BytesBetweenMarks + (History.BytesPerSet * (long)Recognizer.Depth));
            _isAstray = Follower.Run(next, _session.IsEnded) != ScanStatus.Arrived;
            if (!_isAstray && Scanner.Position < position && !Follower.HasJustResumed && Recognizer.Position > 0)
                _marks.Insert(++index, new(Recognizer.SaveFrontier(), Scanner.Position, Scanner.Save(), Follower.Next));
        }
        return !_isAstray && Scanner.Position == position;
    }

    /// <summary>Takes one step before the error, and says whether that has read a token of the text.</summary>
    public bool TryReadToken()
    {
        (long start, int next) = (Scanner.Position, Follower.Next);
        _isAstray = start >= Error || Follower.Run(start + 1, _session.IsEnded) != ScanStatus.Arrived;
        return !_isAstray && Follower.Next == next && Recognizer.Position > start;
    }

    /// <summary>The tokens that end after one position and begin before another. They can be tried until it is next moved.</summary>
    public List<Place> PlacesBetween(long from, long to)
    {
        GoTo(from = Math.Max(from, Floor));
        if (Recognizer.Position > from && Recognizer.LastTokenStart is { } straddling)
            GoTo(straddling);
        Consult(Math.Min(from, Recognizer.Position));
        List<Place> places = [];
        _trials = Recognizer.BeginTrials();
        while (!_isAstray && Scanner.Position < Math.Min(to, Error))
        {
            var place = new Place(new(Scanner.Position, 0), _trials.Save(), Scanner.Save(), Follower.Next, Follower.LastResumed);
            if (TryReadToken())
                places.Add(place with { Token = place.Token with { End = Recognizer.Position } });
        }
        (_setsOfPlaces, _isAstray) = (Recognizer.Chart.NextSet, true);
        return places;
    }

    /// <summary>Stands before the token of a place, after any indents and dedents.</summary>
    public void Enter(Place place)
    {
        _trials!.Restore(place.State);
        Recognizer.Chart.Truncate(_setsOfPlaces);
        Scanner.Resume(place.Token.Start);
        Scanner.Restore(place.Lexer);
        (Follower.Next, Follower.LastResumed) = (place.NextRepair, place.LastResumed);
        Scanner.TryLayOut();
    }

    /// <summary>The earliest position from another on that a repair may go back to: no rest lies between it and the error.</summary>
    public long AfterLastRest(long from)
    {
        from = Math.Max(from, Floor);
        long until = _lastRest < 0 ? _restlessFrom : from, last = _session.Recognizer.Position;
        for (long line = from, next; line < until; line = next)
        {
            long end = Text.LineEnd(line, Math.Min(Text.End, Error + 1));
            next = Text.NextLine(end, Error + 1);
            if (end > Error || (line > from && Text.CharacterAt(line) is ' ' or '\t'))
                continue;
            long trimmed = end;
            while (trimmed > line && Text.CharacterAt(trimmed - Text.Codec.UnitBytes) is ' ' or '\t')
                trimmed -= Text.Codec.UnitBytes;
            foreach (long rest in (long[])[trimmed, end, end + Text.Codec.UnitBytes, next])
                _lastRest = rest > Math.Max(from, _lastRest) && rest <= last && IsRest(rest) ? rest : _lastRest;
        }
        _restlessFrom = Math.Min(_restlessFrom, from);
        Consult(Math.Max(from, _lastRest) is var first && _lastRest >= 0 ? Text.LineStart(first - 1, History.MaxLineBytes) ?? from : from);
        return Math.Max(from, _lastRest);
    }

    public void Dispose()
    {
        EndTrials();
        _session.Grammar.Earley.Return(Recognizer);
    }

    private void Consult(long position) => Earliest = Math.Min(Earliest, position);

    private bool IsRest(long position)
    {
        if (!History.EndsOuterLine(Text, position))
            return false;
        GoTo(position);
        return !_isAstray && Recognizer.Position == position && Recognizer.Expect().CanEnd;
    }

    private void EndTrials()
    {
        _trials?.Dispose();
        _trials = null;
    }

    private void Start()
    {
        Recognizer.Start(null, _session.Budget, _session.Tuning with { KeepsSubtrees = false, IsEager = false }, 0);
        Recognizer.Tidy = _session.Grammar.Model.Dialect.IsLeftToRight ? DropLosers : null;
        _nextContest = MergesBetweenContests;
    }

    private void Load(Mark mark)
    {
        Start();
        if (mark.Frontier is { } frontier)
        {
            Recognizer.Resume(frontier.WithNodes(static _ => NodeId.None));
            Scanner.Resume(mark.Position);
            Scanner.Restore(mark.Lexer);
        }
        else
        {
            Scanner.Begin(Text.FirstCharacter);
        }
        (Follower.Next, Follower.LastResumed, _isAstray) = (mark.NextRepair, -1, false);
    }

    /// <summary>As the true parse does, since a loop within a loop would take quadratic time.</summary>
    private bool DropLosers()
    {
        if (Recognizer.Merges < _nextContest)
            return false;
        Recognizer.Collect();
        bool hasDropped = new Dominance(Recognizer, long.MaxValue, null).TryDropLosers();
        _nextContest = hasDropped ? Recognizer.Merges + MergesBetweenContests : 2 * Recognizer.Merges;
        return hasDropped;
    }
}
