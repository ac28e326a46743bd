namespace Strands;

/// <summary>A parse of text that arrives in blocks, some of which have been parsed blind already.</summary>
internal sealed class TextSession : Session
{
    private const int MinTokensForRate = 1000;

    private readonly List<object>? _hookLog;
    private Scanner _scanner;
    private TextRepairer? _repairer;
    private Phrase[]? _notes;
    private byte[] _head = [];
    private bool _knowsCodec;
    private bool _isBeyondRepair;
    private ScanStatus? _failure;
    private OpenRule? _openRule;
    private Diagnostic? _error;
    private double _workPerToken = Recognizer.DefaultWorkPerToken;

    public TextSession(CompiledGrammar grammar, ParseOptions options, Keeping keeping, bool isChars, CancellationToken cancellation)
        : this(grammar, options, keeping, options.NewBudget(cancellation))
    {
        if (isChars)
            UseChars();
    }

    public TextSession(CompiledGrammar grammar, ParseOptions options, Keeping keeping, Budget budget)
        : this(grammar, options, keeping, budget, options.NewText(TextCodec.Utf8)) => _knowsCodec = false;

    /// <summary>For a text that is given, with its encoding.</summary>
    public TextSession(CompiledGrammar grammar, ParseOptions options, Keeping keeping, Budget budget, SourceText text)
        : base(grammar, options, budget)
    {
        (Text, Keeping, _knowsCodec) = (text, keeping, true);
        Keeper = new TextKeeper(this);
        Budget.CanBeProfiled = true;

        // So that starting over calls no hook again. Pure hooks may be, and are in blind parses, whose calls no log would have.
        _hookLog = keeping == Keeping.Prefix && !options.Scanning.AllowsBlind ? [] : null;
        _scanner = NewScanner();
        Damage = options.Recovery is { OmitBadRecords: true } recovery && keeping is (Keeping.Unsettled or Keeping.LentText)
            ? new DamagedText(grammar.Lexicon, recovery.Lookahead)
            : null;

        // Hooks would see the text twice.
        if (options is { Hooks: null, Reach: > 0 } && keeping != Keeping.Prefix)
            History = new History(text, options.Reach, isDense: Repairs is not null);
        History?.StartOver(Mark.Start);
        KeepTidy(collectsNodes: keeping is not (Keeping.Prefix or Keeping.Unsettled));
    }

    public Keeping Keeping { get; }

    /// <summary>Null until enough text has come to show it.</summary>
    public TextCodec? KnownCodec => _knowsCodec ? Text.Codec : null;

    public SourceText Text { get; }

    public TextKeeper Keeper { get; }

    /// <summary>The start of the first token that has not been read.</summary>
    public long Position => _scanner.Position;

    public Scanner Scanner => _scanner;

    /// <summary>For a parse that recovers: what runs its scanner.</summary>
    public RepairFollower? Follower { get; private set; }

    /// <summary>Null for a parse that cannot look back.</summary>
    public History? History { get; }

    /// <summary>For a stream that leaves out bad records.</summary>
    public DamagedText? Damage { get; }

    /// <summary>For a stream: its state, which goes back with the parse.</summary>
    public IRewindable? Stream { get; set; }

    /// <summary>How often it has gone back to a mark.</summary>
    public int TimesGoneBack { get; private set; }

    /// <summary>All the text has come.</summary>
    public bool IsEnded { get; private set; }

    /// <summary>Whether the caller is told of completed rules, so that no live parse may be dropped or changed.</summary>
    public bool HasRuleEvents => Options.Hooks is { Completions.Count: > 0 };

    /// <summary>The source is slow, so work that was put off until more text comes must be done now.</summary>
    public bool IsStalled { get; set; }

    /// <summary>Whether text is freed only when someone asks for that.</summary>
    public bool KeepsText => Options.BuildForest || Keeping != Keeping.Forest;

    /// <summary>More text has been read, and memory is plentiful, so work that is dear for each block can wait for a few.</summary>
    public bool CanPutOff { get; set; }

    /// <summary>A stream calls it with a position once no job reads the text before that any more.</summary>
    public Action<long>? OnTextFreed { get; set; }

    public bool HasStartedOver { get; private set; }

    /// <summary>An error that waits for more text, to be repaired, is no failure.</summary>
    public bool HasFailed => _failure is not null && (Repairs is null || _isBeyondRepair);

    /// <summary>The work that a token took in the latest long stretch that was parsed here. Other threads read it.</summary>
    public double WorkPerToken => Volatile.Read(ref _workPerToken);

    /// <summary>Whether it stands between two tokens, with no error to deal with, so that a <see cref="ParseContext"/> says all.</summary>
    public bool CanBeLeft => IsBetweenTokens && !(Recognizer.Position < Repairs?.DamageEnd) && CanSkipTo(long.MaxValue);

    /// <summary>After a failure: whether the text holds all that the message shows, so that more of it would change nothing.</summary>
    public bool HasWholeError => IsEnded || SyntaxErrors.HasEnoughText(Text, ErrorPosition);

    /// <summary>The error so far. Its place is final; the text that it quotes is once <see cref="HasWholeError"/>.</summary>
    public Diagnostic? Error => _error ?? (HasFailed ? DescribeFailure() : null);

    protected override SourceText Source => Text;

    /// <summary>The tokens that may be read next, given what has been seen of the next one.</summary>
    public TokenId[] Expected =>
        (_failure is null && _scanner.Careful.IsMatching ? _scanner.Careful.Candidates() : null) ?? _scanner.Expected.Tokens;

    private bool IsBetweenTokens => _failure is null && Recognizer.Position > 0 && Position <= Text.End && Follower?.HasJustResumed != true;

    /// <summary>A snapshot of the lexer does not say whether it is still within the indentation of the first line.</summary>
    private bool CanMark => IsBetweenTokens || (_failure is null && Follower?.HasJustResumed != true && Position > Text.FirstCharacter
        && (Grammar.Model.Layout is null || Text.IsLineBreak(Position)));

    private long ErrorPosition => _failure == ScanStatus.InvalidBytes ? _scanner.Careful.Reach : Position;

    /// <summary>Says that the blocks will be chars. Otherwise they are bytes, in the encoding of the options or of their mark.</summary>
    public void UseChars()
    {
        Text.Codec = TextCodec.Chars;
        _knowsCodec = true;
    }

    /// <summary>Before any text is added: goes on from a context. The text must then come from the start of its sample.</summary>
    public void Resume(ParseContext context)
    {
        Text.Codec = context.Codec;
        Text.FirstCharacter = context.FirstCharacter;
        Text.StartAt(context.Lines);
        _knowsCodec = true;
        _scanner.MoveTo(context.Sample.End);
        _scanner.Restore(context.Lexer ?? LexerSnapshot.Plain);
        AddTrivia(Text.Trivia is null ? null : context.Trivia, 0);
        long end = context.Frontier.Position;
        Recognizer.Resume(
            context.Frontier.WithNodes(node => node.Exists ? Recognizer.Bocage!.AddValue(context.Pasts[node.Index], end, end) : node));
        NoteSettled(context.AgreedUntil);
        Repairs?.Earlier = context.Errors;
        History?.StartOver(NewMark());
    }

    /// <summary>
    /// Whether text that was parsed apart can be used up to a position. No repair that the parse would pass by lies before it.
    /// </summary>
    public bool CanSkipTo(long position) =>
        Follower is null || !Repairs!.Plan.From(Follower.Next).TakeWhile(repair => repair.Start < position).Any(repair => repair.IsEarlier);

    /// <summary>
    /// For a stream: if the parse is at a rest, no repair can go back before it, and all results so far can be given out.
    /// </summary>
    public void NoteRest()
    {
        if (Repairs is not null && History is not null && IsBetweenTokens && CanSkipTo(long.MaxValue)
            && (Text.Start == 0 || Recognizer.Position - Text.Start >= History.MaxLineBytes + TextCodec.MaxCharacterBytes)
            && History.EndsOuterLine(Text, Recognizer.Position) && Recognizer.Expect().CanEnd)
        {
            History.StartAt(NewMark());
        }
    }

    /// <summary>For a parse between two tokens, which may come back to this place.</summary>
    public Mark NewMark() => new(Recognizer.SaveFrontier(), Position, _scanner.Save(), Follower?.Next ?? 0)
    {
        Session = Save(),
        TextFrom = Keeper.FirstNeeded(
            Keeping == Keeping.Unsettled && Repairs is not null && Recognizer.Position > SettledUntil ? SettledUntil : Position),
        Stream = Stream?.State ?? default,
    };

    /// <summary>Goes on from a mark. It keeps the repairs that it has chosen since, and makes them again when it comes to them.</summary>
    public void GoBackTo(Mark mark)
    {
        (long head, _failure, _error) = (Recognizer.Position, null, null);
        if (mark.Frontier is { } frontier && TryRestore(frontier, mark.Session!))
        {
            _scanner.Resume(mark.Position);
            _scanner.Restore(mark.Lexer);
        }
        else
        {
            mark = Mark.Start;
            History!.StartAt(mark);
            Restart(Options.BuildForest, keepsNodes: Keeping == Keeping.Unsettled);
            _scanner.Begin(Text.FirstCharacter);
        }
        (Follower!.Next, Follower.LastResumed) = (mark.NextRepair, -1);
        DropTriviaFrom(Position);
        Stream?.GoBack(mark.Stream, head);
        TimesGoneBack++;
    }

    public override void Dispose()
    {
        _repairer?.Dispose();
        _repairer = null;
        base.Dispose();
    }

    /// <summary>Forgets what it has parsed from a guess.</summary>
    public void Forget()
    {
        if (Recognizer.Position > 0)
            Restart(Options.BuildForest);
    }

    /// <summary>For a parse that has read nothing: starts at a position, with a frontier that is only a guess.</summary>
    public void Assume(Frontier frontier, long position)
    {
        Recognizer.Resume(frontier with { Position = position });
        _scanner.Begin(position);
        _failure = null;
    }

    /// <summary>Goes on from where another parse of the same text has come to.</summary>
    public void TakeOver(Frontier frontier, Bocage? nodes, Queue<(Bocage Nodes, long End)> owned, long position, LexerSnapshot? lexer)
    {
        TakeOver(frontier, nodes, owned);
        _scanner.MoveTo(position);
        _scanner.Restore(lexer);
    }

    /// <summary>Makes the forest that has every tree of a text. Whatever can still cancel the first parse can cancel it.</summary>
    public static Func<SourceText, Forest> WholeParser(CompiledGrammar grammar, ParseOptions options, Budget first, bool isPrefix) =>
        text =>
        {
            using var session = new TextSession(
                grammar, options with { KeepsLosers = true, Progress = null }, isPrefix ? Keeping.Prefix : Keeping.Forest,
                text.Codec == TextCodec.Chars, first.Cancellation);
            while (session.Text.End < text.End)
                session.AppendCopy(text.SpanAt(session.Text.End));
            return (isPrefix ? PrefixSearch.Finish(session) : session.Finish()).Forest;
        };

    /// <summary>Adds a block that will not change; <paramref name="isOwned"/> if only this parse keeps it in memory.</summary>
    public void Append(TextBlock block, bool isOwned)
    {
        Note(block.Length, isOwned);
        NoteHead(_head.Length < InputErrors.HeadBytes ? block.Span : []);
        Text.Append(block);
    }

    public void AppendCopy(ReadOnlySpan<byte> bytes)
    {
        Note(bytes.Length, isOwned: true);
        NoteHead(bytes);
        Text.AppendCopy(bytes);
    }

    /// <summary>Parses what it can of the text, beginning no token from <paramref name="stopAt"/> on.</summary>
    public void Advance(long stopAt = long.MaxValue)
    {
        if (HasFailed || !TryLearnCodec())
            return;
        long work = Recognizer.Work;
        long tokens = Recognizer.Tokens;
        while (_failure is null || TryRepair())
        {
            long until = MarkIfDue(stopAt);
            ScanStatus status = Follower?.Run(until, IsEnded) ?? _scanner.Run(until, IsEnded);
            if (status is ScanStatus.Rejected or ScanStatus.InvalidBytes)
                Fail(status);
            if (_failure is not null && _scanner.Careful.Overflowed is { } token)
                throw TooManyThreads(token);
            AddTrivia(_scanner.TakeTrivia(), 0);
            if (_failure is null && (status != ScanStatus.Arrived || until == stopAt))
                break;
        }
        if (Recognizer.Tokens - tokens >= MinTokensForRate)
            Volatile.Write(ref _workPerToken, (double)(Recognizer.Work - work) / (Recognizer.Tokens - tokens));
    }

    /// <summary>Adds skipped text, if that is kept.</summary>
    public void AddTrivia(SkippedText[]? texts, long offset)
    {
        if (texts is null)
            return;
        Budget.Charge(TriviaLog.BytesOf(texts));
        Text.Trivia!.Add(texts, offset);
    }

    /// <summary>Goes back to the start of the text, all of which must have been kept.</summary>
    public void StartOver(bool buildsForest)
    {
        HasStartedOver = true;
        Restart(buildsForest);
        Repairs?.Clear();
        History?.StartOver(Mark.Start);
        _repairer?.Dispose();
        _scanner = NewScanner();
        _scanner.MoveTo(Text.FirstCharacter);
        _failure = null;
        _error = null;
        _notes = null;
        _repairer = null;
        _isBeyondRepair = false;
    }

    public void DropTriviaFrom(long position)
    {
        long bytes = Text.Trivia?.Bytes ?? 0;
        Text.Trivia?.DiscardFrom(position);
        Budget.Charge((Text.Trivia?.Bytes ?? 0) - bytes);
    }

    public bool TryReadOneToken()
    {
        long tokens = Recognizer.Tokens;
        for (long before = -1; Recognizer.Tokens == tokens && Position != before;)
        {
            before = Position;
            Advance(before + 1);
        }
        return Recognizer.Tokens > tokens;
    }

    /// <summary>Parses up to a position, and says whether the lexer stands exactly there, reading this encoding.</summary>
    public bool TryReach(long position, TextCodec? codec)
    {
        Advance(position);
        return _failure is null && _knowsCodec && Position == position && codec == Text.Codec;
    }

    /// <summary>For after each block: frees the text that a parse with no forest is done with, and reports the progress.</summary>
    public void EndBlock()
    {
        if (!KeepsText)
            Keeper.DiscardBefore(Position);
        Options.Progress?.Report(Text.End >> Text.Codec.OffsetShift);
    }

    /// <summary>Says that all the text has been appended, so that its end can end a token.</summary>
    public void EndText() => IsEnded = true;

    public override Diagnostic? EndInput()
    {
        EndText();
        Advance();
        while (!HasFailed && !_scanner.Finish())
        {
            Fail(ScanStatus.Starved);
            Advance();
        }
        return Error;
    }

    protected override Func<SourceText, Forest> ParseAgain() => WholeParser(Grammar, Options, Budget, Keeping == Keeping.Prefix);

    protected override string ExplainMemory() => MemoryAdvice.For(this, Text, Position);

    /// <summary>The open rule is found at once, since a stream may drop live parses while it waits for the rest of the line.</summary>
    private void Fail(ScanStatus status) => (_failure, _openRule) = (status, SyntaxErrors.OpenRuleOf(Recognizer));

    /// <summary>
    /// Gives the position at which to look again. A mark takes the parse off the stack, and a loop within a loop of ANTLR's never gets back
    /// onto it. So unless the parse is likely to go back, it takes marks only where they cost nothing, or where the text would pile up.
    /// </summary>
    private long MarkIfDue(long stopAt)
    {
        if (History is null)
            return stopAt;
        bool isEager = Repairs is not null && (Repairs.Plan.Count > 0 || !Grammar.Model.Dialect.IsLeftToRight);
        if (Position >= History.DueAt && CanMark && (isEager || !Recognizer.IsOnStack || !KeepsText))
            History.Add(NewMark());
        return isEager ? Math.Min(stopAt, Math.Max(History.DueAt, Position + 1)) : stopAt;
    }

    private bool TryRepair()
    {
        if (Follower is null)
            return false;
        History?.NoteError(Position);
        if (_failure != ScanStatus.Starved || !Follower.TryMakeAtError())
        {
            if ((_repairer ??= new TextRepairer(this, Repairs!)).Choose(Follower, DescribeFailure) is not { } chosen)
            {
                _isBeyondRepair = !_repairer.IsStarved;
                return false;
            }
            Repairs!.Choose(chosen.Next, chosen.Repair);
            if (chosen.Repair.IsEarlier)
                GoBackTo(History!.GoBack(chosen.Repair.Start, chosen.Next));
            else
                Follower.TryMakeAtError();
        }
        (_failure, _error) = (null, null);
        return true;
    }

    private void NoteMade(Repair repair, long resumed)
    {
        if (repair.End > repair.Start && repair.MissingAt == 0 && Repairs!.Log.Entries is [] or [{ End: 0 }])
            Text.Preserve(repair.Start, repair.End);
        Repairs!.NoteMade(repair);
        AddTrivia(_scanner.TakeTrivia(), 0);
        DropTriviaFrom(resumed);
        History?.NoteRepair(resumed);
    }

    private Scanner NewScanner()
    {
        Budget.Charge(-Text.Trivia?.Bytes ?? 0);
        Text.Trivia = Options.Scanning.KeepsTrivia ? new TriviaLog() : null;
        var scanner = new Scanner(Recognizer, Grammar.Lexicon, Text, Options.Scanning);
        scanner.Hooks?.Log = _hookLog;
        if (Repairs is null)
            return scanner;
        scanner.Careful.EndsAtInvalidBytes = true;
        Follower = new RepairFollower(Recognizer, scanner, Text, Repairs.Plan) { OnMade = NoteMade };
        return scanner;
    }

    private LimitException TooManyThreads(TokenId token) => new(
        LimitKind.LexerStates,
        SubsetConstruction.MaxRecalls,
        $"{Text.Locate(Position)}: {Grammar.Model[token].Display} has too much to remember here, of its delimiters or its nesting. "
        + "That is a fixed limit.");

    private void Note(int bytes, bool isOwned)
    {
        if (isOwned)
            Keeper.Charge(bytes);
        Statistics.Bytes += bytes;
        Statistics.Chunks++;
    }

    private void NoteHead(ReadOnlySpan<byte> bytes)
    {
        if (_head.Length < InputErrors.HeadBytes && Text.End == _head.Length)
            _head = [.. _head, .. bytes[..Math.Min(bytes.Length, InputErrors.HeadBytes - _head.Length)]];
    }

    private bool TryLearnCodec()
    {
        if (!_knowsCodec && Grammar.DetectCodec(_head, IsEnded, Options.Codec, out int markLength) is { } codec)
        {
            Text.Codec = codec;
            Text.FirstCharacter = markLength;
            _knowsCodec = true;
            _scanner.MoveTo(markLength);
        }
        return _knowsCodec;
    }

    private Diagnostic DescribeFailure()
    {
        if (Repairs is null && History is not null && _notes is null && _failure != ScanStatus.InvalidBytes)
        {
            History.NoteError(Position);
            _notes = HasWholeError ? Blame.NotesFor(this, History) : null;
        }
        Diagnostic error = new SyntaxErrors(Recognizer, _scanner, Grammar.Lexicon, Text, _head, _openRule)
        {
            Notes = _notes ?? [],
            MaxTokenBytes = (long?)Options.Recovery?.Lookahead - TextCodec.MaxCharacterBytes ?? long.MaxValue,
        }.At(ErrorPosition);
        _error = HasWholeError ? error : null;
        return error;
    }
}
