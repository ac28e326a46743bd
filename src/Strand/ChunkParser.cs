namespace Strands;

/// <summary>
/// Parses one chunk of text into pieces. The chunk may begin inside a token, a comment or a character, so it guesses where a token
/// starts, and guesses again wherever the parse dies. The text around the pieces is left for winding to lex. A wrong guess is
/// never wound, so it costs time and cannot change a result.
/// </summary>
/// <param name="parse">The recognizer to use.</param>
/// <param name="text">The chunk.</param>
/// <param name="options">For the scanner.</param>
/// <param name="isLast">The input ends with it.</param>
internal sealed class ChunkParser(PieceParse parse, SourceText text, ScanOptions options, bool isLast)
{
    // A lexer that starts at a wrong place mostly dies or falls into step within a few tokens, and a line comment ends with its line.
    // So a guess is first tried for that long, and the piece begins where the trial ends. In a tiny chunk that would leave nothing.
    private const int TrialTokens = 8;
    private const int MaxStarts = 24;
    private const int TrialBytes = 48;
    private const int MaxTrialLine = 256;
    private const int TinyChunk = 256;

    // A parse that gets this far before it dies was probably right, and a token this long that the chunk cuts off probably not.
    private const int ConvincingBytes = 1024;

    // After this many guesses in a row have failed, as in a long comment, the next ones are further and further apart.
    private const int CloseGuesses = 256;

    // So they are once they have cost this much work, which in a large grammar is far sooner.
    private const int CloseWork = 4096;
    private const int WorkPerStep = 32;

    private readonly Scanner _scanner = new(parse.Recognizer, parse.Grammar.Lexicon, text, options);
    private readonly List<Piece> _pieces = [];

    // The tokens and skipped texts that a trial went on to read, and whether each had a rival of the same length.
    private readonly List<(long Position, bool IsContested, LexerSnapshot? State)> _trial = [];

    // What was skipped before the last repair.
    private readonly List<SkippedText> _skipped = [];

    // The state in which the piece in progress began, for a scanner that has one.
    private LexerSnapshot? _entry;

    /// <summary>For a chunk whose first token, and what may come before it, are known.</summary>
    public List<Piece> ParseFrom(SuffixGrammar seeds, long start, LexerSnapshot? state, long stopAt = long.MaxValue)
    {
        Restart(seeds, start, state);
        _scanner.Run(stopAt, isFinal: false);
        Keep(start);
        return _pieces;
    }

    /// <summary>The same for a chunk with some repairs, whose piece must end with a token after the last.</summary>
    public List<Piece> ParseWith(RepairList repairs, SuffixGrammar seeds, LexerSnapshot? state, long stopAt)
    {
        Restart(seeds, 0, state);
        var follower = new RepairFollower(parse.Recognizer, _scanner, text, repairs)
        {
            OnMade = (_, resumed) => _skipped.AddRange((_scanner.TakeTrivia() ?? []).Where(skipped => skipped.Start < resumed)),
        };
        if (follower.TryMakeAll())
            _scanner.Run(stopAt, isFinal: false);
        if (follower.Next == repairs.Count && !follower.HasJustResumed)
            Keep(0);
        return _pieces;
    }

    /// <param name="first">The first position at which a character could start.</param>
    /// <param name="step">The distance to the next.</param>
    public List<Piece> ParseBlind(long first, int step)
    {
        bool isTiny = text.End - first <= TinyChunk;
        long rereadBytes = 0, usefulWork = 0;
        int states = _scanner.GuessCount;
        for (long guess = first, failures = 0; guess < text.End && !parse.IsSpent && rereadBytes <= text.End - first + ConvincingBytes;)
        {
            guess = _scanner.Guess(guess, (int)(failures % states));
            Restart(parse.Grammar.Whole, guess, null);
            long start = guess;
            ScanStatus status = isTiny ? SkipToFirstToken(ref start) : Try(ref start);
            bool survived = status == ScanStatus.Arrived;
            if (survived)
                status = _scanner.Run(long.MaxValue, isFinal: false);
            bool isAtEnd = status == ScanStatus.Starved && text.End - _scanner.Position < ConvincingBytes;
            bool isConvincing = survived && _scanner.Position - start >= (isTiny ? 1 : ConvincingBytes);
            if (survived && (isAtEnd || isConvincing))
                Keep(start);
            if (isAtEnd)
                break;

            failures = isConvincing ? 0 : failures + 1;
            usefulWork = isConvincing ? parse.Work : usefulWork;
            long stride = failures % states != 0 ? 0 : Stride(failures / states, parse.Work - usefulWork) * step;
            long next = isConvincing ? _scanner.Position : guess + stride;
            rereadBytes += Math.Max(0, _scanner.Reach - next - TrialBytes);
            guess = next;
        }
        return _pieces;
    }

    private static long Stride(long failures, long wastedWork) =>
        Math.Max(1L << (int)Math.Clamp((failures - CloseGuesses) / 16, 0, 30), (wastedWork - CloseWork) / WorkPerStep);

    /// <summary>With no state, the scanner keeps the one that it has.</summary>
    private void Restart(SuffixGrammar seeds, long position, LexerSnapshot? state)
    {
        parse.Start(seeds, position);
        _scanner.MoveTo(position);
        _scanner.Restore(state);
        _entry = state ?? _scanner.Save();
    }

    private ScanStatus SkipToFirstToken(ref long start)
    {
        ScanStatus status = ScanStatus.Arrived;
        while (status == ScanStatus.Arrived && (parse.Recognizer.Tokens == 0 || !_scanner.CanBeginPiece))
        {
            start = _scanner.Position;
            status = _scanner.Run(start + 1, isFinal: false);
        }

        // A state is known only after a token.
        if (_scanner.HasState && status == ScanStatus.Arrived)
            Restart(parse.Grammar.Whole, start = _scanner.Position, null);
        return status;
    }

    /// <summary>Puts a guess on trial. If it survives, the parse starts afresh at the token that the trial has reached.</summary>
    private ScanStatus Try(ref long start)
    {
        ReadOnlySpan<byte> ahead = text.SpanAt(start);
        int lineLength = ahead[..Math.Min(ahead.Length, MaxTrialLine)].IndexOfAny((byte)'\n', (byte)'\r') + 1;
        ScanStatus status = _scanner.Run(start + Math.Max(TrialBytes, lineLength), isFinal: false);
        while (status == ScanStatus.Arrived && parse.Recognizer.Tokens < TrialTokens)
            status = _scanner.Run(_scanner.Position + 1, isFinal: false);

        _trial.Clear();
        while (status == ScanStatus.Arrived && _trial.Count < MaxStarts + TrialTokens)
        {
            _trial.Add((_scanner.Position, _scanner.IsAtContestedToken(), _scanner.Save()));
            status = _scanner.Run(_scanner.Position + 1, isFinal: false);
        }
        if (status != ScanStatus.Arrived)
            return status;

        // The first tokens of a piece have the least context. If a false one won a contest between tokens there, the piece could not
        // be wound. So it starts where its lexer, with no context, does what the trial's did with some.
        int first = 0;
        while (first < MaxStarts && !RepeatsTrial(first))
            first++;
        start = _trial[first].Position;
        if (first < MaxStarts)
            return status;
        Restart(parse.Grammar.Whole, start, _trial[first].State);
        return !_scanner.CanBeginPiece ? SkipToFirstToken(ref start) : status;
    }

    private bool RepeatsTrial(int first)
    {
        if (_trial.FindIndex(first, TrialTokens, step => step.IsContested) >= 0
            || _trial[first].State is { Indentation: not LexerState.InLine })
        {
            return false;
        }
        Restart(parse.Grammar.Whole, _trial[first].Position, _trial[first].State);
        for (int step = first + 1; step <= first + TrialTokens; step++)
        {
            if (_scanner.Run(_scanner.Position + 1, isFinal: false) != ScanStatus.Arrived || _scanner.Position != _trial[step].Position)
                return false;
        }
        return true;
    }

    private void Keep(long start)
    {
        if (isLast)
            _scanner.ReadLastToken();
        if (parse.Recognizer.Tokens == 0 || parse.IsSpent)
            return;
        PieceLexing? lexing = null;
        if (_scanner.HasState)
        {
            _scanner.GiveBackSkipped();
            Rope<SkippedText[]>? trivia = _scanner.TakeTrivia() is { } texts
                ? Rope<SkippedText[]>.Of(_skipped.Count == 0 ? texts : [.. _skipped, .. texts])
                : null;
            lexing = new PieceLexing(options, _entry!, _scanner.Save()!, trivia);
        }
        _pieces.Add(parse.Cut(text.Codec, start, _scanner.Position, lexing));
    }
}
