using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>Why a <see cref="TokenFinder"/> has stopped.</summary>
internal enum FindStop
{
    /// <summary>The batch is full, the text is used up, or the start for the next token depends on the parser.</summary>
    Done,

    /// <summary>Nothing of use matches next, or the match has read far past its end. A narrower start may do better.</summary>
    Unsure,

    /// <summary>What comes next is for the definition.</summary>
    Careful,
}

/// <summary>A place between tokens, with all that the lexer must have to go on from there.</summary>
internal struct TokenCursor
{
    public LexerState State;

    /// <summary>An index into the units.</summary>
    public int Index;

    /// <summary>The number of tokens in the batch before it.</summary>
    public int Count;

    /// <summary>The length of the scanner's trivia.</summary>
    public int Trivia;

    /// <summary>As <see cref="LexerStarts"/> has it, for the next token.</summary>
    public int Start;

    public int LastColumn;

    /// <summary>As <see cref="ScanContext.IsPaused"/>.</summary>
    public bool IsPaused;
}

/// <summary>
/// Fills a batch with the longest matches in some units of text, ahead of the parser. The units are bytes, or chars for UTF-16. Matches
/// that change no state go through an inner loop. The others go through the <see cref="Lexing"/>, and each leaves a mark to go back to.
/// </summary>
internal sealed class TokenFinder(ScanContext scan, Lexing lexing)
{
    public const int MaxBatch = 512;

    // Modes can fall through to each other in a circle.
    private const int MaxStepsInPlace = 16;

    /// <summary>The last place that is sure, if the parser can use the tokens before it.</summary>
    public TokenCursor At;

    private readonly Lexicon _lexicon = scan.Lexicon;
    private readonly int[] _after = scan.Lexicon.Starts.After;
    private readonly bool _hasNoSkip = scan.Recognizer.Grammar.Model.HasNoSkip;
    private readonly bool _hasInnerLoop = scan.Trivia is null && scan.Hooks?.WatchesTokens != true && !scan.Lexicon.Dfa.StartLooksBehind;
    private readonly TreeRow[] _batch = new TreeRow[MaxBatch];
    private FlatList<TokenCursor> _marks = new();
    private DfaRunner? _runner;
    private long _origin;
    private uint _bias;
    private bool _endsInput;

    public ReadOnlySpan<TreeRow> Batch => _batch.AsSpan(0, At.Count);

    /// <summary>The index up to which the last match has looked.</summary>
    public int Reach { get; private set; }

    private uint AsciiLimit => scan.Text.Codec.HasAsciiUnits ? 128u : 0u;

    private DfaRunner Runner => _runner ??= new(_lexicon.Dfa, scan.Text, scan.Recognizer.Budget);

    /// <summary>Turns to the units from a position on.</summary>
    public void Begin(long origin, bool endsInput, int start)
    {
        (_origin, _bias, _endsInput, Reach) = (origin, (uint)(origin & (StackReader.ZeroStep - 1)), endsInput, 0);
        At = new TokenCursor { State = scan.State, Trivia = scan.Trivia?.Count ?? 0, Start = start, LastColumn = TokenColumns.None };
    }

    /// <summary>The longest match of any token at a position.</summary>
    public Lexeme LongestAt(long position)
    {
        (Runner.Start, Runner.IsFinal) = (LexerStarts.AllTokens, false);
        return _lexicon.LexemeOf(Runner.Longest(position, out _, out _, out _));
    }

    /// <summary>The meaning of some text, if it is the longest match of any token and is short.</summary>
    public Lexeme? LexemeOver<TUnit>(ReadOnlySpan<TUnit> units, TreeRow token)
        where TUnit : unmanaged
    {
        (int index, int end) = ((int)(token.Start - _bias) / Unsafe.SizeOf<TUnit>(), -1);
        ReadOnlySpan<TUnit> near = units[..Math.Min(units.Length, index + BatchLexer.MaxWastedBytes)];
        return token.End > token.Start && Match(near, index, LexerStarts.AllTokens, _lexicon.Dfa.Matcher, ref end, 0) is { } lexeme
            && end < near.Length && _bias + (end * Unsafe.SizeOf<TUnit>()) == token.End ? lexeme : null;
    }

    /// <summary>Finds a new batch of at most so many tokens, none of which begins at <paramref name="stop"/> or later.</summary>
    public FindStop Find<TUnit>(ReadOnlySpan<TUnit> units, int stop, int size)
        where TUnit : unmanaged
    {
        At.Count = _marks.Count = 0;
        At.State.Top = scan.Stack.Compact(At.State.Top);
        _marks.Add(At, Budget.Unlimited);
        FindStop halt = FindFrom(At, units, stop, size);
        if (scan.Trivia is { } trivia)
            CollectionsMarshal.SetCount(trivia, At.Trivia);
        return halt;
    }

    /// <summary>Goes back to before a token of the batch.</summary>
    public void GoBackTo<TUnit>(int token)
        where TUnit : unmanaged
    {
        int mark = _marks.Count - 1;
        while (_marks[mark].Count > token)
            mark--;
        At = _marks[mark];
        if (At.Count < token)
            MovePast<TUnit>(token, ref At);
        if (scan.Trivia is { } trivia)
            CollectionsMarshal.SetCount(trivia, At.Trivia);
    }

    /// <summary>
    /// <see cref="At"/> follows <paramref name="ahead"/>, but stays behind in two cases. Under <c>%noskip</c>, only the token after skipped
    /// text shows that it could be skipped. And a token whose start is another rule's match is not whole yet.
    /// </summary>
    private FindStop FindFrom<TUnit>(TokenCursor ahead, ReadOnlySpan<TUnit> units, int stop, int size)
        where TUnit : unmanaged
    {
        int tokenStart = -1, stepsInPlace = 0;
        for (bool isBehind = false; ;)
        {
            Matcher matcher = _lexicon.Dfa.Matcher;
            int mode = _lexicon.HasCommands ? lexing.ModeOf(ahead.State) : 0, end = -1, acceptSet = 0;
            if (_hasInnerLoop && !isBehind && ahead.State.Indentation == LexerState.InLine)
            {
                end = _hasNoSkip || ahead.Start != LexerStarts.AllTokens || _lexicon.Starts.IsInUse
                    ? FindEasy<TUnit, Directed>(units, stop, size, matcher, mode, ref ahead, out acceptSet)
                    : FindEasy<TUnit, Plain>(units, stop, size, matcher, mode, ref ahead, out acceptSet);
                if (isBehind = ahead.State.IsSpaced)
                    FollowToLastToken<TUnit>(ahead);
                else
                    At = ahead;
            }
            if (ahead.Index >= stop || ahead.Count == size || ahead.Start == LexerStarts.AskParser || ahead.IsPaused)
                return ahead.IsPaused || (isBehind && ahead.Index >= stop) ? FindStop.Careful : FindStop.Done;
            int start = ahead.State.Indentation == LexerState.InLine ? mode + ahead.Start
                : ahead.Start == LexerStarts.AllTokens ? LexerStarts.AllTokens : _lexicon.Starts.Of(_lexicon.LineStart);
            Lexeme? lexeme = Match(units, ahead.Index, start, matcher, ref end, acceptSet);
            Reach = end;
            if (lexeme is null)
                return end == units.Length ? FindStop.Careful : FindStop.Unsure;

            Cut cut = lexing.Cut(lexeme, MemoryMarshal.AsBytes(units[ahead.Index..end]), ref ahead.State);
            stepsInPlace = end == ahead.Index ? stepsInPlace + 1 : 0;
            if (cut.Kind == CutKind.Careful || stepsInPlace > MaxStepsInPlace || (cut.Kind == CutKind.Again && tokenStart >= 0))
                return lexeme.Tiers.Length == 0 && !lexeme.IsSkipped ? FindStop.Unsure : FindStop.Careful;
            if (cut.Kind == CutKind.More)
            {
                tokenStart = tokenStart < 0 ? ahead.Index : tokenStart;
                (ahead.Index, isBehind) = (end, true);
                continue;
            }
            (int matchStart, ahead.Index, tokenStart) = (ahead.Index, tokenStart < 0 ? ahead.Index : tokenStart, -1);
            if (cut.Kind != CutKind.Again && !TryTake<TUnit>(cut, matchStart, end, ref ahead))
                return FindStop.Careful;
            isBehind = cut.Kind is CutKind.Skipped or CutKind.Again && ahead.State.IsSpaced;
            if (isBehind)
                continue;
            At = ahead;
            _marks.Add(ahead, Budget.Unlimited);
        }
    }

    /// <summary>Goes on while the matches change no state. Gives the end and the accept set of one that does, or else -1.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int FindEasy<TUnit, TWay>(
        ReadOnlySpan<TUnit> units, int stop, int size, Matcher matcher, int mode, ref TokenCursor at, out int acceptSet)
        where TUnit : unmanaged
        where TWay : struct
    {
        TextCodec codec = scan.Text.Codec;
        uint asciiLimit = AsciiLimit, bias = _bias, unit = (uint)Unsafe.SizeOf<TUnit>();
        ref QuickLeaf leaves = ref MemoryMarshal.GetArrayDataReference(matcher.Leaves);
        ref TreeRow batch = ref MemoryMarshal.GetArrayDataReference(_batch);
        int index = at.Index, count = at.Count, hardEnd = -1, row = matcher.StartRow(mode + at.Start);
        int spacing = typeof(TWay) == typeof(Directed) && at.State.IsSpaced ? QuickLeaf.Spaced : QuickLeaf.Touching;
        for (acceptSet = 0; index < stop && count < size;)
        {
            int end = matcher.Match(units, index, row, codec, asciiLimit, out int matches);
            QuickLeaf leaf = QuickLeaf.Read(ref Unsafe.Add(ref leaves, (uint)matches));
            if (!leaf.IsEasy)
            {
                (end, matches) = matcher.MatchPastLookAhead(units, end, codec, asciiLimit, matches);
                if (!(leaf = QuickLeaf.Read(ref Unsafe.Add(ref leaves, (uint)matches))).IsEasy)
                {
                    (hardEnd, acceptSet) = (end, matches);
                    break;
                }
            }

            // Skipped text is written too, and then overwritten: that is cheaper than a branch that cannot be predicted.
            int column = leaf.Column(spacing), tokens = leaf.Tokens;
            Unsafe.Add(ref batch, (uint)count) = TreeRow.Token(column, bias + ((uint)index * unit), bias + ((uint)end * unit));
            count += tokens;
            index = end;
            if (typeof(TWay) == typeof(Plain))
                continue;
            spacing = QuickLeaf.Spaced + (tokens * (QuickLeaf.Touching - QuickLeaf.Spaced));
            if (((_after[column] - at.Start) & -tokens) == 0)
                continue;
            if ((at.Start = _after[column]) == LexerStarts.AskParser)
                break;
            row = matcher.StartRow(at.Start);
        }
        at.LastColumn = count > at.Count ? _batch[count - 1].Column : at.LastColumn;
        (at.Index, at.Count) = (index, count);
        at.State.IsSpaced = _hasNoSkip && spacing == QuickLeaf.Spaced;
        return hardEnd;
    }

    private void FollowToLastToken<TUnit>(in TokenCursor ahead)
        where TUnit : unmanaged
    {
        if (ahead.Count > At.Count)
            MovePast<TUnit>(ahead.Count, ref At);
    }

    /// <summary>Moves a cursor to the end of so many tokens of the batch, the last ones of which have changed no state.</summary>
    private void MovePast<TUnit>(int tokens, ref TokenCursor at)
        where TUnit : unmanaged
    {
        TreeRow last = _batch[tokens - 1];
        (at.Index, at.Count, at.LastColumn) = ((int)(last.End - _bias) / Unsafe.SizeOf<TUnit>(), tokens, last.Column);
        (at.Start, at.State.IsSpaced) = (_after[last.Column], false);
    }

    /// <summary>Adds the token or the trivia of a match, which began at the cursor or goes on with what did.</summary>
    private bool TryTake<TUnit>(Cut cut, int matchStart, int end, ref TokenCursor at)
        where TUnit : unmanaged
    {
        uint unit = (uint)Unsafe.SizeOf<TUnit>(), start = _bias + ((uint)at.Index * unit);
        if (cut.Kind == CutKind.Skipped)
        {
            at.State.IsSpaced = _hasNoSkip;
            Skip<TUnit>(end, cut.Lexeme?.SkippedAs.Index ?? SkippedText.NoToken, ref at);
            return cut.Lexeme is null || scan.Hooks?.Watches(cut.Lexeme) != true;
        }
        int column = _lexicon.ColumnOf(cut.Lexeme!, isTouching: !at.State.IsSpaced);
        long lastEnd = at.Count > 0 ? _batch[at.Count - 1].End : scan.Recognizer.Position - (_origin - _bias);
        if (column == TokenColumns.None || lastEnd < 0 || scan.Hooks?.IsAnnounced(cut.Lexeme!.Tiers[0]) == true)
            return false;
        start = cut.Kind == CutKind.EmptyAfterLast ? (uint)lastEnd : start;
        if (cut.Kind == CutKind.Token)
        {
            at.Index = matchStart + (cut.Bytes / (int)unit);
            at.State.IsSpaced = false;
        }
        _batch[at.Count++] = TreeRow.Token(column, start, cut.Kind == CutKind.Token ? _bias + ((uint)at.Index * unit) : start);
        (at.LastColumn, at.Start) = (column, _after[column]);
        at.IsPaused = scan.Hooks?.PausesAfter(cut.Lexeme!.Tiers[0]) == true;
        if (cut.Kind == CutKind.Token && at.Index < end)
            Skip<TUnit>(end, SkippedText.NoToken, ref at);
        return true;
    }

    private void Skip<TUnit>(int end, int token, ref TokenCursor at)
        where TUnit : unmanaged
    {
        int unit = Unsafe.SizeOf<TUnit>();
        scan.Trivia?.Add(new SkippedText(_origin + ((long)at.Index * unit), (end - at.Index) * unit, token));
        (at.Index, at.Trivia) = (end, scan.Trivia?.Count ?? 0);
    }

    /// <summary>
    /// The longest match from a start, whose end may be known with its accept set. Gives null, and how far it has looked as the end, if
    /// only the careful matcher can say.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lexeme? Match<TUnit>(ReadOnlySpan<TUnit> units, int index, int start, Matcher matcher, ref int end, int acceptSet)
        where TUnit : unmanaged
    {
        if (end < 0)
        {
            int row = matcher.StartRow(_lexicon.Dfa.StartLooksBehind ? StartIndexAt(units, index, start) : start);
            end = matcher.Match(units, index, row, scan.Text.Codec, AsciiLimit, out acceptSet);
        }
        if (matcher.AcceptSets[acceptSet] is null)
            (end, acceptSet) = matcher.MatchPastLookAhead(units, end, scan.Text.Codec, AsciiLimit, acceptSet);
        if (matcher.AcceptSets[acceptSet] is not { } matches || acceptSet == 0 || (matches == AcceptSet.Empty && end > index))
            return MatchSlowly(index, start, units.Length, Unsafe.SizeOf<TUnit>(), ref end);
        Lexeme lexeme = _lexicon.LexemeOf(matches);
        if (lexeme.ChangesNoState && !matcher.Leaves[acceptSet].IsEasy)
            QuickLeaf.Write(ref matcher.Leaves[acceptSet], _lexicon.QuickLeafOf(lexeme));
        return lexeme;
    }

    /// <summary>
    /// For where the <see cref="Matcher"/> lacks a move, must go back to a shorter match, or has come to the end of the units.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Lexeme? MatchSlowly(int index, int start, int units, int size, ref int end)
    {
        if (end == units && !_endsInput)
            return null;
        long position = _origin + ((long)index * size);
        (Runner.Start, Runner.IsFinal) = (start, _endsInput);
        AcceptSet matches = Runner.Longest(position, out long matchEnd, out long reach, out bool isSure);
        scan.Recognizer.Costs?.NoteSlowMatch(reach > matchEnd ? Runner.LastAhead : matches.Tokens, reach - position, position);

        // The careful matcher notes a token that the end of the input has cut off.
        bool isEasy = isSure && reach - matchEnd <= BatchLexer.MaxWastedBytes && (matchEnd - _origin) / size <= units
            && (reach < scan.Text.End || matchEnd == reach);
        end = (int)Math.Min(units, ((isEasy ? matchEnd : reach) - _origin) / size);
        return isEasy ? _lexicon.LexemeOf(matches) : null;
    }

    private int StartIndexAt<TUnit>(ReadOnlySpan<TUnit> units, int index, int start)
        where TUnit : unmanaged
    {
        if (index > 0 && Matcher.UnitAt(units, index - 1) is var unit && unit < AsciiLimit && scan.Text.Codec.CanReadBackwards)
            return _lexicon.Dfa.StartIndex((int)unit, start);
        long position = _origin + ((long)index * Unsafe.SizeOf<TUnit>());
        return scan.Text.TryDecodeBefore(position, out int behind, out _) ? _lexicon.Dfa.StartIndex(behind, start) : -1;
    }

    /// <summary>For the inner loop: every match is from all tokens, and skipped text changes nothing.</summary>
    private readonly struct Plain;

    private readonly struct Directed;
}
