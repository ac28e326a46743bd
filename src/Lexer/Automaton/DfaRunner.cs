namespace Strands;

/// <summary>
/// Moves states of the automaton over one text, and answers their questions about the text around a place. Look-ahead runs the
/// same automaton from the start of its body; look-behind does so from each place that is near enough.
/// </summary>
/// <param name="dfa">The automaton.</param>
/// <param name="text">What it reads.</param>
/// <param name="budget">Is charged for the memo.</param>
internal sealed class DfaRunner(Dfa dfa, SourceText text, Budget budget)
{
    // A look-ahead that comes to the state and position of an earlier one has the same verdict. Remembering only every 64th position
    // keeps the time linear, and the memory small.
    private const int MemoShift = 6;
    private const int BytesPerMemo = 48;

    private Dictionary<(DfaState, long), bool>? _verdicts;
    private Dictionary<(Question, long), Search>? _starved;
    private long _verdictsUntil;

    /// <summary>The text is all there.</summary>
    public bool IsFinal { get; set; }

    /// <summary>It takes the text to end here.</summary>
    public long Limit { get; init; } = long.MaxValue;

    /// <summary>Says whether a predicate holds at a position, or null if that needs more text. Without it, all hold.</summary>
    public Func<int, long, bool?>? Predicates { get; set; }

    /// <summary>Which tokens it matches: a mode of the lexer, or as <see cref="Dfa.AddStart"/>.</summary>
    public int Start { get; set; }

    /// <summary>After <see cref="ScanStatus.InvalidBytes"/>, where they are.</summary>
    public long InvalidAt { get; private set; }

    /// <summary>After <see cref="Longest"/>, the tokens that were still matching at the last character that it read.</summary>
    public TokenId[] LastAhead { get; private set; } = [];

    /// <summary>Gives null where the start depends on text that is not there.</summary>
    public DfaState? StartAt(long position)
    {
        if (_verdicts is { Count: > 0 } && position > _verdictsUntil + (LookPattern.MaxBehind * TextCodec.MaxCharacterBytes))
        {
            budget.Charge((long)-BytesPerMemo * _verdicts.Count);
            _verdicts.Clear();
        }
        _starved?.Clear();
        int behind = DfaState.NoCharacter;
        return !dfa.StartLooksBehind || text.TryDecodeBefore(position, out behind, out _) ? dfa.Start(behind, Start) : null;
    }

    /// <summary>Finds the longest match of any token.</summary>
    /// <param name="start">Where it starts.</param>
    /// <param name="end">Where it ends.</param>
    /// <param name="reach">How far it has looked.</param>
    /// <param name="isSure">False if it stopped for want of valid text or of threads, so that there may be a longer one.</param>
    public AcceptSet Longest(long start, out long end, out long reach, out bool isSure)
    {
        AcceptSet longest = AcceptSet.Empty;
        end = reach = start;
        DfaState? state = StartAt(start);
        for (int count = 1; state is { Overflowed: [] } && state != DfaState.Dead; count++)
        {
            if (count % (1 << MemoShift) == 0)
                budget.Check();
            ScanStatus status = TryMove(state, reach, out DfaMove move, out int length);
            bool hasMoved = status == ScanStatus.Arrived;
            if ((hasMoved ? move.Matches : state.Matches) is { Tokens.Length: > 0 } matches)
            {
                longest = matches;
                end = reach;
            }
            if (!hasMoved || move.Next == DfaState.Dead)
                LastAhead = state.Ahead;
            state = hasMoved ? move.Next : null;
            reach = status == ScanStatus.Starved ? text.End
                : status == ScanStatus.InvalidBytes ? InvalidAt
                : state is null || state == DfaState.Dead ? reach : reach + length;
        }
        isSure = state == DfaState.Dead;
        return longest;
    }

    /// <summary>Gives the move of a state at a position, and the length of the code point there, which is 0 at the end.</summary>
    public ScanStatus TryMove(DfaState state, long position, out DfaMove move, out int length)
    {
        move = null!;
        length = text.Decode(position, out int codePoint);
        length = position >= Limit ? TextCodec.Incomplete : length;
        if (length == TextCodec.Incomplete && !IsFinal)
            return ScanStatus.Starved;
        if (length <= 0 && position < Math.Min(text.End, Limit))
        {
            InvalidAt = position;
            return ScanStatus.InvalidBytes;
        }
        codePoint = length == 0 ? DfaState.NoCharacter : codePoint;
        for (move = dfa.Move(state, codePoint); move.Question is { } question; move = dfa.Move(state, codePoint))
        {
            bool isFound;
            ScanStatus status = question.Look.Predicate is { } predicate ? Ask(predicate, position, out isFound)
                : question.Look.Pattern.IsBehind ? LookBehind(question, position, out isFound)
                : LookAhead(question, position, out isFound);
            if (status != ScanStatus.Arrived)
                return status;
            state = dfa.Answer(state, question, isFound != question.Look.Pattern.IsNegated);
        }
        return ScanStatus.Arrived;
    }

    private ScanStatus Ask(int predicate, long position, out bool holds)
    {
        bool? answer = Predicates is null ? true : Predicates(predicate, position);
        holds = answer == true;
        return answer is null ? ScanStatus.Starved : ScanStatus.Arrived;
    }

    private ScanStatus LookAhead(Question question, long start, out bool isFound)
    {
        isFound = false;
        Search? search = _starved?.GetValueOrDefault((question, start));
        if (search is null)
        {
            int behind = DfaState.NoCharacter;
            if (dfa.LooksBehind && !text.TryDecodeBefore(start, out behind, out _))
                return ScanStatus.Rejected;
            search = new Search { State = dfa.Start(question, behind), Position = start };
        }
        while (!(isFound = search.State.Matches.Tokens.Length > 0) && search.State != DfaState.Dead)
        {
            ScanStatus status = TryMove(search.State, search.Position, out DfaMove move, out int length);
            if (status == ScanStatus.Starved)
                (_starved ??= [])[(question, start)] = search;
            if (status != ScanStatus.Arrived)
                return status;
            if (isFound = move.Matches.Tokens.Length > 0)
                break;
            search.State = move.Next;
            search.Position += length;
            if (search.Position >> MemoShift == (search.Position - length) >> MemoShift)
                continue;
            budget.Check();
            if (_verdicts?.TryGetValue((search.State, search.Position), out isFound) == true)
                break;
            (search.Passed ??= []).Add((search.State, search.Position));
        }
        _starved?.Remove((question, start));
        foreach ((DfaState, long Position) place in search.Passed ?? [])
        {
            if ((_verdicts ??= []).TryAdd(place, isFound))
                budget.Charge(BytesPerMemo);
            _verdictsUntil = Math.Max(_verdictsUntil, place.Position);
        }
        return ScanStatus.Arrived;
    }

    private ScanStatus LookBehind(Question question, long end, out bool isFound)
    {
        isFound = false;
        Pattern body = question.Look.Pattern.Body;
        for (long start = end, count = 0; count <= body.MaxLength && !isFound; count++)
        {
            if (!text.TryDecodeBefore(start, out int behind, out int length))
                return ScanStatus.Rejected;
            if (count >= body.MinLength
                && Spans(dfa.Start(question, behind), start, end, out isFound) is var status and not ScanStatus.Arrived)
                return status;
            if (behind == DfaState.NoCharacter)
                break;
            start -= length;
        }
        return ScanStatus.Arrived;
    }

    private ScanStatus Spans(DfaState state, long position, long end, out bool isMatch)
    {
        isMatch = false;
        while (state != DfaState.Dead && position <= end)
        {
            if (TryMove(state, position, out DfaMove move, out int length) is var status and not ScanStatus.Arrived)
                return status;
            isMatch = position == end && move.Matches.Tokens.Length > 0;
            state = move.Next;
            position += length;
        }
        return ScanStatus.Arrived;
    }

    /// <summary>A look-ahead in progress. One that has run out of text goes on from where it was.</summary>
    private sealed class Search
    {
        public required DfaState State { get; set; }

        public required long Position { get; set; }

        public List<(DfaState, long)>? Passed { get; set; }
    }
}
