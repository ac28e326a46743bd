namespace Strands;

/// <summary>A parse of text that arrives in blocks, some of which have been parsed blind already.</summary>
internal sealed class TextSession : Session
{
    // Freeing text costs a pass over the frontier, so it waits until there is this much, and more where the frontier is large.
    private const int UsualDiscardBytes = 1 << 19;
    private const int DiscardBytesPerSet = 64;

    private const int MinTokensForRate = 1000;

    private readonly List<object>? _hookLog;
    private Scanner _scanner;
    private TextRepairer? _repairer;
    private byte[] _head = [];
    private bool _knowsCodec;
    private bool _isEnded;
    private bool _isBeyondRepair;
    private long _chargedText;

    // The latest stretch of skipped text that was freed.
    private (long Start, long End) _gap;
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
        Budget.CanBeProfiled = true;

        // So that starting over calls no hook again. Pure hooks may be, and are in blind parses, whose calls no log would have.
        _hookLog = keeping == Keeping.Prefix && !options.Scanning.AllowsBlind ? [] : null;
        _scanner = NewScanner();
        KeepTidy(collectsNodes: keeping is not (Keeping.Prefix or Keeping.Unsettled), showsLiveRules: keeping == Keeping.Document);
    }

    public Keeping Keeping { get; }

    /// <summary>Null until enough text has come to show it.</summary>
    public TextCodec? KnownCodec => _knowsCodec ? Text.Codec : null;

    public SourceText Text { get; }

    /// <summary>The start of the first token that has not been read.</summary>
    public long Position => _scanner.Position;

    public Scanner Scanner => _scanner;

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
    public bool CanBeLeft => _failure is null && Recognizer.Position > 0 && Position <= Text.End && _repairer?.HasJustResumed != true;

    /// <summary>After a failure: whether the text holds all that the message shows, so that more of it would change nothing.</summary>
    public bool HasWholeError => _isEnded || SyntaxErrors.HasEnoughText(Text, ErrorPosition);

    /// <summary>The error so far. Its place is final; the text that it quotes is once <see cref="HasWholeError"/>.</summary>
    public Diagnostic? Error => _error ?? (HasFailed ? DescribeFailure() : null);

    protected override SourceText Source => Text;

    /// <summary>The tokens that may be read next, given what has been seen of the next one.</summary>
    public TokenId[] Expected =>
        (_failure is null && _scanner.Careful.IsMatching ? _scanner.Careful.Candidates() : null) ?? _scanner.Expected.Tokens;

    private long MinDiscardBytes => Math.Min(UsualDiscardBytes, (Options.MaxMemory ?? long.MaxValue) / 8);

    private bool MayReadSkippedTextAgain => Repairs is not null && Grammar.Model.Layout is not null;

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
        Repairs?.Count = context.Errors;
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
    public static Func<SourceText,
        Forest> WholeParser(CompiledGrammar grammar, ParseOptions options, Budget first, bool isPrefix = false) =>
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
            if (_scanner.Run(stopAt, _isEnded) is var status and (ScanStatus.Rejected or ScanStatus.InvalidBytes))
                Fail(status);
            if (_failure is not null && _scanner.Careful.Overflowed is { } token)
                throw TooManyThreads(token);
            AddTrivia(_scanner.TakeTrivia(), 0);
            if (_failure is null)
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
        _scanner = NewScanner();
        _scanner.MoveTo(Text.FirstCharacter);
        _failure = null;
        _error = null;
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
            DiscardTextBefore(Position);
        Options.Progress?.Report(Text.End >> Text.Codec.OffsetShift);
    }

    /// <summary>Says that all the text has been appended, so that its end can end a token.</summary>
    public void EndText() => _isEnded = true;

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

    /// <summary>Frees the text before a position, if there is enough of it, but for what an error message could need.</summary>
    public void DiscardTextBefore(long position)
    {
        if (Text.LinesFrom is not null)
            return;
        position = Math.Min(position, HasRuleEvents ? Recognizer.Position - ParseEvent.MaxTextBytes : Position);
        position = Math.Min(position, MayReadSkippedTextAgain ? Recognizer.Position : position);
        position = Math.Min(position, _scanner.KeptFrom ?? position);
        position = (Text.Trivia?.StartOfRunBefore(position) ?? position) - Excerpt.ReachBytes;
        position = position > _gap.Start && position < _gap.End ? _gap.Start : position;
        long worthwhile = Options.FreesEagerly ? 1 : MinDiscardBytes + ((long)DiscardBytesPerSet * Recognizer.Depth);

        // The root begins with what was removed before it, and while it is short its text can be read.
        if (HasFailed || position - Text.Start < worthwhile || position < Text.PreservedEnd + Evaluator<object>.MaxWholeBytes)
            return;
        Recognizer.Collect();
        Chart chart = Recognizer.Chart;
        IEnumerable<long> openStarts = Enumerable.Range(1, chart.Sets.Count - 1).Select(set => chart.Sets[set].Start);
        IEnumerable<long> landmarks = openStarts.Prepend(Text.FirstCharacter).Append(Recognizer.Position).Distinct();
        long trivia = Text.Trivia?.Bytes ?? 0;
        Text.DiscardBefore(CutBefore(position), landmarks);
        Budget.Charge((Text.Trivia?.Bytes ?? 0) - trivia);
        RefundText();
    }

    /// <summary>Frees the text that was skipped since the last token, if there is enough of it, but for a margin at its start.</summary>
    public void DiscardSkippedText(int margin)
    {
        long start = Math.Max(Recognizer.Position, Text.Start) + margin;
        long end = Position - Excerpt.ReachBytes;
        if (HasFailed || Text.Trivia is not null || Repairs is not null
            || end - Math.Max(start, _gap.End) < (Options.FreesEagerly ? 1 : MinDiscardBytes))
            return;
        _gap = (start, CutBefore(end));
        Text.DiscardBetween(_gap.Start, _gap.End);
        RefundText();
    }

    protected override Func<SourceText, Forest> ParseAgain() => WholeParser(Grammar, Options, Budget, Keeping == Keeping.Prefix);

    protected override string ExplainMemory() => MemoryAdvice.For(this, Text, Position);

    /// <summary>The open rule is found at once, since a stream may drop live parses while it waits for the rest of the line.</summary>
    private void Fail(ScanStatus status) => (_failure, _openRule) = (status, SyntaxErrors.OpenRuleOf(Recognizer));

    private bool TryRepair()
    {
        if (Repairs is null || !(_repairer ??= new TextRepairer(this, Repairs)).TryRepair(_isEnded, DescribeFailure))
        {
            _isBeyondRepair = _repairer?.IsStarved == false;
            return false;
        }
        _failure = null;
        _error = null;
        return true;
    }

    private Scanner NewScanner()
    {
        Budget.Charge(-Text.Trivia?.Bytes ?? 0);
        Text.Trivia = Options.Scanning.KeepsTrivia ? new TriviaLog() : null;
        var scanner = new Scanner(Recognizer, Grammar.Lexicon, Text, Options.Scanning);
        scanner.Hooks?.Log = _hookLog;
        if (Repairs is not null)
            scanner.Careful.EndsAtInvalidBytes = true;
        return scanner;
    }

    private LimitException TooManyThreads(TokenId token) => new(
        LimitKind.LexerStates,
        SubsetConstruction.MaxRecalls,
        $"{Text.Locate(Position)}: {Grammar.Model[token].Display} has too much to remember here, of its delimiters or its nesting. "
        + "That is a fixed limit.");

    private long CutBefore(long position) =>
        Options.FreesEagerly ? Text.CharacterStartBefore(position) : Text.RoughCharacterStartBefore(position);

    private void RefundText()
    {
        long kept = Math.Min(_chargedText, Text.BytesHeld);
        Budget.Charge(kept - _chargedText);
        _chargedText = kept;
    }

    private void Note(int bytes, bool isOwned)
    {
        if (isOwned)
        {
            Budget.Charge(bytes);
            _chargedText += bytes;
        }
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
        if (!_knowsCodec && Grammar.DetectCodec(_head, _isEnded, Options.Codec, out int markLength) is { } codec)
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
        Diagnostic error = new SyntaxErrors(Recognizer, _scanner, Grammar.Lexicon, Text, _head, _openRule).At(ErrorPosition);
        _error = HasWholeError ? error : null;
        return error;
    }
}
