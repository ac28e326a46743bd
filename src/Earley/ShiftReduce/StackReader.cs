using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// Gives each token to the fastest reader that can take it. An <see cref="LrStack"/> reads on top of the Earley parse's edge. At a conflict
/// the tokens that follow <em>wait</em>, while a <see cref="ConflictDecider"/> looks through them, and are then read again. Where the stack
/// can go no further, its levels are <see cref="HandBack">handed back</see>, and Earley's algorithm reads that token.
/// </summary>
internal sealed class StackReader
{
    /// <summary>The rows of tokens count from a multiple of this, which leaves them room for any token.</summary>
    public const long ZeroStep = 1 << 30;

    /// <summary>The most items that the stack can start from.</summary>
    public const int MaxEdge = 32;

    private readonly EarleyGrammar _grammar;
    private readonly EarleyParse _parse;
    private readonly Upkeep _upkeep;
    private readonly LrStack _stack;
    private readonly ListTakeover _lists;
    private readonly HandBack _handBack;
    private readonly GuardWindow _guards;
    private readonly List<int> _kernel = [];

    // The token at which the stack has a conflict, and those that have come since. Some parse can use them all.
    private readonly List<TreeRow> _waiting = [];
    private ConflictDecider? _decider;
    private BlockList<TreeRow>? _scratchRows;
    private Tuning _tuning;
    private Backoff _entries;
    private long _zero;
    private long _stackEnd;
    private long _tokensBeforeStack;
    private long _offStackAt;
    private bool _isDeciding;

    public StackReader(EarleyGrammar grammar, EarleyParse parse, Upkeep upkeep)
    {
        (_grammar, _parse, _upkeep) = (grammar, parse, upkeep);
        _stack = new LrStack(grammar.Tables.Vocabulary);
        _lists = new ListTakeover(grammar, parse);
        _handBack = new HandBack(grammar.Tables, parse, _stack, _lists);
        _guards = new GuardWindow(grammar.Columns);
    }

    public bool IsOnStack { get; private set; }

    /// <summary>The end of the last token.</summary>
    public long Position => IsOnStack ? _stackEnd : _parse.Position;

    /// <summary>The number of tokens read, with those that wait.</summary>
    public long Tokens { get; set; }

    /// <summary>The span of the last token that it has read. It is out of date if the parse has been moved since.</summary>
    public (long Start, long End) LastToken { get; set; }

    /// <summary>While it is set, every token is read by Earley's algorithm, and is added to it.</summary>
    public List<ReadToken>? Log { get; set; }

    public Tuning Tuning
    {
        get => _tuning;
        set
        {
            if (value != _tuning)
                LeaveStack();
            _tuning = value;
        }
    }

    private bool MayUseStack => _tuning.UsesStack && Log is null && _grammar.StackRules.FitsRows;

    private ConflictDecider Decider => _decider ??= new(_grammar, _parse, _stack, _lists, _guards);

    public void Reset(Tuning tuning)
    {
        AbandonStack();
        _tuning = tuning;
        _entries = default;
        _lists.Reset();
        _decider?.NoteNewParse(Tokens);
        _guards.Keeper = null;
        Log = null;
        Tokens = 0;
        LastToken = default;
        _offStackAt = -1;
    }

    /// <summary>
    /// Leaves the next token to Earley's algorithm. After a repair, no finished subtree may span the removed text. After alternative
    /// tokens, the edge can have one item twice, and only that algorithm joins the two.
    /// </summary>
    public void AvoidStackOnce() => _offStackAt = Tokens;

    /// <summary>Reads tokens for as long as the parse can use them, and gives their number.</summary>
    /// <param name="tokens">Leaves, each tagged with its column of the automaton.</param>
    /// <param name="zero">The position from which theirs count.</param>
    public int ReadMany(ReadOnlySpan<TreeRow> tokens, long zero)
    {
        if (zero != _zero || (IsOnStack && _stack.Automaton.IsFull))
            LeaveStack();
        if (tokens.IsEmpty || !_upkeep.CheckIfDue())
            return 0;
        _guards.Zero = _zero = zero;
        _guards.Keeper = _parse.Guards;
        int waiting = _waiting.Count;
        if (waiting == 0)
            return Read(tokens, seen: 0);
        _waiting.AddRange(tokens);
        Tokens -= waiting;
        return Math.Max(0, Read(CollectionsMarshal.AsSpan(_waiting), waiting) - waiting);
    }

    public bool Read(TokenClass token, long start, long end)
    {
        long zero = start & -ZeroStep;
        if (token.Column == TokenColumns.None)
            return ReadByEarley(token, start, end, Cause.OfToken((int)(end - start)));
        if (ReadMany([TreeRow.Token(token.Column, (uint)(start - zero), (uint)(end - zero))], zero) == 1)
            return true;
        Approach(new TokenSpan(token.Tokens[0], start, end));
        return false;
    }

    /// <summary>Says what the guards are to see next, when the edge is closed to say what was expected.</summary>
    public void Approach(TokenSpan next)
    {
        if (_parse.Guards is not { } guards)
            return;
        LeaveStack();
        guards.Approach(guards.Passed, next);
    }

    public bool ReadByEarley(TokenClass token, long start, long end, Cause cause)
    {
        LeaveStack();
        var span = new TokenSpan(token.Tokens[0], start, end);
        Approach(span);
        if (!_upkeep.RunIfDue() || ReadInSet(token, start, end, cause, lists: null) == ReadOutcome.Refused)
            return false;
        _parse.Guards?.Pass(span, isLookingAhead: false);
        LastToken = (start, end);
        return true;
    }

    /// <summary>
    /// If the stack holds the whole parse and the input can end here, gives the root of the tree. Either way the parse cannot go on.
    /// </summary>
    public bool TryEnd(out TreeRow root)
    {
        root = default;
        uint end = (uint)(Position - _zero);
        bool isWhole = IsOnStack && _tokensBeforeStack == 0 && _grammar.ClassOf(_grammar.Tables.End.AsToken).Column is >= 0 and int column
            && ReadMany([TreeRow.Token(column, end, end)], _zero) == 1 && IsOnStack && _tokensBeforeStack == 0 && !_isDeciding
            && _stack is { Top: 2, HasList: false } && _stack.RowsOf(1).Length == 1;
        root = isWhole ? _stack.RowsOf(1)[0] : default;
        AbandonStack();
        return isWhole;
    }

    /// <summary>
    /// All the tokens that can come next, and perhaps more; or null if that is not cheap to say. It leaves the stack as it is.
    /// </summary>
    public Expectation? Foresee()
    {
        if (IsOnStack)
            return _isDeciding ? null : _stack.Automaton.Foresee(_stack.State);
        LrAutomaton automaton = _grammar.Automaton(_parse.Guards is not null);
        return _parse.Edge.Length is 0 or > MaxEdge ? null : automaton.Foresee(StateOfEdge(automaton));
    }

    /// <summary>Hands the levels of the stack back to the Earley parse, if it is in use, and has that read the tokens that wait.</summary>
    public void LeaveStack()
    {
        if (!IsOnStack)
            return;
        ReadOnlySpan<TreeRow> waiting = CollectionsMarshal.AsSpan(_waiting);
        Tokens -= waiting.Length;
        _stack.Undo();
        HandBackLevels(counts: true);
        for (int index = 0; index < waiting.Length; index++)
        {
            ReadOutcome outcome = ReadInSet(waiting, index, mayTakeOver: false);
            Debug.Assert(outcome == ReadOutcome.Read, "Some parse can use each token that waits.");
        }
        Commit(waiting, waiting.Length, waiting.Length);
    }

    /// <summary>Forgets what the stack has read. The Earley parse is then at some earlier place.</summary>
    public void AbandonStack()
    {
        IsOnStack = _isDeciding = false;
        _waiting.Clear();
        _stack.Stop();
    }

    /// <summary>Gives the number of tokens that are read or wait. The decider has been given the first <paramref name="seen"/>.</summary>
    private int Read(ReadOnlySpan<TreeRow> tokens, int seen)
    {
        int index = 0;
        for (bool mayTakeOver = true; index < tokens.Length;)
        {
            ReadOutcome outcome;
            if (IsOnStack || (_entries.IsDue(Tokens) && TryEnterStack()))
            {
                int before = index;
                StackStop stop = ReadOnStack(tokens, ref index, ref seen);
                if (stop is StackStop.None or StackStop.Refused)
                    break;
                outcome = ReadBeneath(tokens, index, stop, mayTakeOver || index > before);
            }
            else
            {
                outcome = _upkeep.RunIfDue() ? ReadInSet(tokens, index, mayTakeOver: true) : ReadOutcome.Refused;
            }
            if (outcome == ReadOutcome.Refused)
                break;

            // If the stack fails at the very token that it was left, Earley's algorithm must read that token after all.
            mayTakeOver = outcome == ReadOutcome.Read;
            if (outcome == ReadOutcome.Read)
                index++;
            else if (outcome == ReadOutcome.TakenOver)
                EnterList();
            else
                EnterAtEdge();
        }
        seen = _isDeciding ? seen : index;
        if (IsOnStack && seen > 0)
            _stackEnd = _zero + tokens[seen - 1].End;
        if (seen > 0)
            LastToken = (_zero + tokens[seen - 1].Start, _zero + tokens[seen - 1].End);
        Tokens += seen - index;
        Commit(tokens, index, seen);
        return seen;
    }

    /// <summary>
    /// Hands the stack back, with the reductions that it has made for a token, and has the Earley parse go on with that token.
    /// </summary>
    private ReadOutcome ReadBeneath(ReadOnlySpan<TreeRow> tokens, int index, StackStop stop, bool mayTakeOver)
    {
        // Upkeep and Leo items need a parse that does not depend on the next token.
        bool keepsReductions = _parse.Work < _upkeep.DueAt && !_parse.UsesLeo && _handBack.CanKeepReductions();
        if (!keepsReductions)
            _stack.Undo();

        // A stack that began within a rule must end with it. That says nothing against the next one, which starts further out.
        HandBackLevels(counts: stop != StackStop.Beneath);
        ReadOutcome outcome = keepsReductions || _upkeep.RunIfDue() ? ReadInSet(tokens, index, mayTakeOver) : ReadOutcome.Refused;
        if (outcome == ReadOutcome.Refused && keepsReductions)
            _handBack.RunAgainWithoutReductions(_zero);
        return outcome;
    }

    /// <summary>Keeps the tokens between two indexes as those that wait.</summary>
    private void Commit(ReadOnlySpan<TreeRow> tokens, int read, int seen)
    {
        if (read > 0)
            _guards.Keeper?.Pass(_guards.SpanOf(tokens[read - 1]), isLookingAhead: seen > read);
        if (_waiting.Count > 0)
        {
            CollectionsMarshal.SetCount(_waiting, seen);
            _waiting.RemoveRange(0, read);
        }
        else if (seen > read)
        {
            _waiting.AddRange(tokens[read..seen]);
        }
    }

    private StackStop ReadOnStack(ReadOnlySpan<TreeRow> tokens, ref int index, ref int seen)
    {
        // Rows that nobody will read are needed only for their spans.
        if (_stack.Subtrees == _scratchRows && !_isDeciding && _scratchRows!.Count > LrStack.MaxRows / 4)
            _stack.ForgetSubtrees();
        int first = index, rows = _stack.Subtrees.Count;
        StackStop stop;
        while ((stop = _isDeciding ? StackStop.Conflict : _stack.Read(tokens, ref index, _guards)) == StackStop.Conflict)
        {
            if (!_isDeciding)
            {
                Decider.Begin(Tokens + index - first, _tuning.ForgetsDecisions);
                seen = index;
            }
            Verdict verdict = _decider!.Look(tokens, index, ref seen);
            _isDeciding = verdict == Verdict.Open || (verdict == Verdict.Refused && seen > index);
            if (verdict != Verdict.Decided)
            {
                if (!_isDeciding && verdict == Verdict.Refused)
                    _stack.Undo();
                stop = verdict == Verdict.Undecidable ? StackStop.Conflict : StackStop.None;
                break;
            }
            if ((stop = _stack.Follow(_decider.Way, tokens[index], _guards.At(tokens, index))) != StackStop.None)
                break;
            index++;
        }
        if (stop != StackStop.None)
            _parse.Costs?.NoteObstacle(stop, _stack.Obstacle, _zero + tokens[index].Start);
        if (_stack.HasDroppedTrees)
            _parse.Bocage?.LacksTrees = true;
        Tokens += index - first;
        _parse.Work += index - first + Math.Max(0, _stack.Subtrees.Count - rows);
        return stop;
    }

    private ReadOutcome ReadInSet(ReadOnlySpan<TreeRow> tokens, int index, bool mayTakeOver)
    {
        TreeRow token = tokens[index];
        mayTakeOver &= MayUseStack && Tokens != _offStackAt && _parse.Position >= _zero;
        _guards.At(tokens, index);
        return ReadInSet(
            _grammar.Columns[token.Column], _zero + token.Start, _zero + token.End, Cause.OfToken((int)(token.End - token.Start)),
            mayTakeOver ? _lists.Before(token.Column, Tokens, takesSets: _entries.IsDue(Tokens)) : null);
    }

    private ReadOutcome ReadInSet(TokenClass token, long start, long end, Cause cause, ListTakeover? lists)
    {
        long work = _parse.Work;
        ReadOutcome outcome = _parse.Read(token, start, end, cause, lists);
        _parse.Costs?.NoteEarley(_parse.Work - work, outcome == ReadOutcome.Read);
        if (outcome != ReadOutcome.Read)
            return outcome;
        if (Log is not null && _parse.Bocage is not null)
            Log.Add(new ReadToken(token, start, end, cause));
        Tokens++;
        return outcome;
    }

    private bool TryEnterStack()
    {
        // The items of a closed edge have been asked about their guards already.
        if (_parse.Edge.Length is 0 or > MaxEdge || (_parse.Guards is not null && _parse.Edge[0].HasNode) || !_upkeep.RunIfDue()
            || !MayUseStack || Tokens == _offStackAt)
        {
            return false;
        }
        EnterAtEdge();
        return true;
    }

    private void EnterAtEdge()
    {
        LrAutomaton automaton = _grammar.Automaton(_parse.Guards is not null);
        EnterStack(automaton, StateOfEdge(automaton));
    }

    private void EnterList()
    {
        (LrAutomaton automaton, int after) = _lists.After;
        EnterStack(automaton, automaton.FloorOf(_lists.Lists[0].Symbol, after));
        _stack.PushList(after, end: (uint)(_parse.Position - _zero));
    }

    private void EnterStack(LrAutomaton automaton, int state)
    {
        bool keepsSubtrees = _parse.Bocage is not null && _tuning.KeepsSubtrees;
        _stack.Start(automaton, state, keepsSubtrees ? _parse.Bocage!.Subtrees : _scratchRows ??= new(Budget.Unlimited));
        _stack.KeepsOnlyFirstTree = _tuning.KeepsOnlyFirstTree && _grammar.Model.Dialect.IsLeftToRight;
        _stack.HasDroppedTrees = false;
        _decider?.NoteNewStack(isAtStart: _parse.IsAtStart);
        IsOnStack = true;
        _stackEnd = _parse.Position;
        _tokensBeforeStack = Tokens;
    }

    private int StateOfEdge(LrAutomaton automaton)
    {
        if (_parse.Edge is [var only])
            return automaton.StateOf(only.Dotted);
        _kernel.Clear();
        foreach (PendingItem item in _parse.Edge)
            _kernel.Add(item.Dotted.Index);
        return automaton.StateOf(CollectionsMarshal.AsSpan(_kernel));
    }

    private void HandBackLevels(bool counts)
    {
        IsOnStack = _isDeciding = false;
        if (_stack.HasList)
            _lists.Note(Tokens - _tokensBeforeStack, Tokens);
        if ((counts && !_stack.HasList) || Tokens - _tokensBeforeStack >= Backoff.WorthwhileTokens)
            _entries.Note(Tokens - _tokensBeforeStack, Tokens);
        _parse.Costs?.NoteHandBack(_stack.Top);
        _handBack.Run(_zero);
    }
}
