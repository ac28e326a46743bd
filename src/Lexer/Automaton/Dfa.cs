using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>What the cache knows of one state.</summary>
/// <param name="row">Its row in the <see cref="Matcher"/>.</param>
/// <param name="columns">The number of classes, and one for the end of the input.</param>
internal sealed class CachedState(int row, int columns)
{
    public int Row { get; } = row;

    public DfaMove?[] Moves { get; } = new DfaMove[columns];

    /// <summary>The cells that lead to it, until it is known to loop.</summary>
    public List<int>? Sources { get; set; } = [];
}

/// <summary>
/// One deterministic automaton for all the tokens of a grammar. Its states are made when an input first needs them, and kept in a
/// cache that is emptied when it is full, as in RE2. So a pattern with millions of states costs only those that are met.
/// It says which tokens match; choosing among them is left to the lexer. Any number of threads may use it.
/// </summary>
internal sealed class Dfa
{
    private const long MaxCacheBytes = 32 << 20;
    private const int BytesPerState = 256;
    private const int BytesPerMove = 48;
    private const int BytesPerRecall = 160;

    private readonly Lock _gate = new();
    private readonly Nfa _nfa;
    private readonly SubsetConstruction _construction;
    private readonly int _maxStates;
    private readonly int _statesPerStart;
    private readonly Dictionary<DfaState, DfaState> _states = [];
    private readonly Dictionary<int[], AcceptSet> _acceptSets = new(SequenceComparer.Instance);
    private readonly Dictionary<(Question, int), DfaState> _lookStarts = [];
    private readonly List<int> _matches = [];

    // The tokens of each start after those of the modes.
    private readonly List<TokenId[]> _subsets = [];
    private readonly int _modes;
    private DfaState?[] _starts;
    private Matcher _matcher;
    private long _bytes;

    /// <exception cref="LimitException">The patterns are too large once their counts are written out.</exception>
    public Dfa(IReadOnlyList<TokenDefinition> tokens, GrammarOptions options, int modes = 1)
    {
        var limits = new AutomatonLimits(options);
        _nfa = new Nfa(tokens, limits);
        _modes = modes;
        _maxStates = limits.MaxStates;
        Alphabet = new Alphabet(_nfa.Sets, limits);
        _construction = new SubsetConstruction(_nfa, Alphabet);
        LooksBehind = _nfa.Looks.Exists(look => look.Pattern.IsBehind);
        StartLooksBehind = LooksBehind && _construction.LooksBehind(MakeStart(DfaState.NoCharacter, start: 0));
        _statesPerStart = StartLooksBehind ? Alphabet.ClassCount + 1 : 1;
        _starts = new DfaState[modes * _statesPerStart];
        _matcher = new Matcher(Alphabet, _starts.Length);
    }

    public Alphabet Alphabet { get; }

    public bool LooksBehind { get; }

    /// <summary>Whether the start of a token depends on the code point before it.</summary>
    public bool StartLooksBehind { get; }

    /// <summary>The moves so far, laid out for speed. An old one stays right, and only knows less.</summary>
    public Matcher Matcher => Volatile.Read(ref _matcher);

    /// <summary>How many states the cache holds.</summary>
    public int StateCount => _states.Count;

    /// <summary>
    /// Numbers the start states, by the start and the code point before the token. The first starts are the lexer's modes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int StartIndex(int behind, int start) => (start * _statesPerStart) + (StartLooksBehind ? ColumnOf(behind) : 0);

    /// <summary>Whether some token has a predicate, by its index in the grammar's code.</summary>
    public bool Asks(int predicate) => _nfa.Looks.Exists(look => look.Predicate == predicate);

    /// <summary>Gives the number of a new start, from which only some tokens match.</summary>
    public int AddStart(TokenId[] tokens)
    {
        lock (_gate)
        {
            _subsets.Add(tokens);
            if ((_modes + _subsets.Count) * _statesPerStart > _starts.Length)
            {
                Array.Resize(ref _starts, 2 * _starts.Length);
                Volatile.Write(ref _matcher, _matcher.WithStarts(_starts.Length));
            }
            return _modes + _subsets.Count - 1;
        }
    }

    public DfaState Start(int behind, int start = 0)
    {
        int index = StartIndex(behind, start);
        if (_starts is var starts && index < starts.Length && starts[index] is { } known)
            return known;
        lock (_gate)
        {
            DfaState state = Intern(MakeStart(behind, start));
            if (state.Cached is { } cached)
                _matcher.SetStart(index, cached.Row);
            return _starts[index] = state;
        }
    }

    /// <summary>The state from which the body of a look-around is matched.</summary>
    public DfaState Start(Question question, int behind)
    {
        lock (_gate)
        {
            if (_lookStarts.TryGetValue((question, ColumnOf(behind)), out DfaState? known))
                return known;
            _bytes += BytesPerState;
            DfaState start = Intern(_construction.Start([question.Look.Entry], question.Recall, behind, isToken: false));
            return _lookStarts[(question, ColumnOf(behind))] = start;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DfaMove Move(DfaState state, int codePoint) => state.Cached?.Moves[ColumnOf(codePoint)] ?? WorkOut(state, codePoint);

    /// <summary>The same state, but knowing whether a look-around holds at its place.</summary>
    public DfaState Answer(DfaState state, Question question, bool holds)
    {
        lock (_gate)
            return Intern(new DfaState(state.Threads, state.Recalls, state.Behind, state.IsStart, new(question, holds, state.Answers)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ColumnOf(int codePoint) => codePoint == DfaState.NoCharacter ? Alphabet.ClassCount : Alphabet.ClassOf(codePoint);

    private DfaState MakeStart(int behind, int start)
    {
        var entries = new List<int>();
        for (int token = 0; token < _nfa.Tokens.Count; token++)
        {
            bool isIn = start < _modes
                ? (_nfa.Tokens[token].Command?.Mode ?? 0) == start
                : _subsets[start - _modes].AsSpan().BinarySearch(new TokenId(token)) >= 0;
            if (isIn && _nfa.EntryOf(token) >= 0)
                entries.Add(_nfa.EntryOf(token));
        }
        return _construction.Start(entries, null, behind, isToken: true);
    }

    private DfaMove WorkOut(DfaState state, int codePoint)
    {
        lock (_gate)
        {
            state = Intern(state);
            int column = ColumnOf(codePoint);
            if (state.Cached?.Moves[column] is { } known)
                return known;
            _matches.Clear();
            Question? question = _construction.Step(state, codePoint, _matches, out DfaState next);
            var move = new DfaMove(InternMatches(), Intern(next), question);

            // The cache may just have been emptied.
            if (state.Cached is not { } cached || (_construction.WasExact && !Alphabet.IsSingle(column)))
                return move;
            _bytes += BytesPerMove;
            Volatile.Write(ref cached.Moves[column], move);
            if (codePoint != DfaState.NoCharacter && move.Next.Overflowed.Length == 0)
                LayOut(state, column, move);
            return move;
        }
    }

    /// <summary>Gives the matcher a move. The body of a look-around needs only its first match, so it stops there.</summary>
    private void LayOut(DfaState state, int column, DfaMove move)
    {
        CachedState from = state.Cached!;
        if (move.Question is null)
        {
            if (move.Next.Cached is not { } target || _construction.MatchedLook)
                Volatile.Write(ref _matcher, _matcher.WithStop(from, column, move.Matches));
            else if (_construction.EndsLook(move.Next))
                Volatile.Write(ref _matcher, _matcher.WithStop(from, column, move.Next.Matches));
            else
                _matcher.SetMove(from, column, target);
            return;
        }
        if (LooksBehind || move.Question is not { Look: { Predicate: null, Pattern.IsNegated: bool isNegated }, Recall: null } question)
            return;
        DfaState[] states =
            [Start(question, DfaState.NoCharacter), Answer(state, question, !isNegated), Answer(state, question, isNegated)];
        if (state.Cached == from && states is [{ Cached: { } body }, { Cached: { } found }, { Cached: { } notFound }])
            Volatile.Write(ref _matcher, _matcher.WithLookAhead(from, column, new LookAheadRows(body.Row, found.Row, notFound.Row)));
    }

    private DfaState Intern(DfaState state)
    {
        if (state.Cached is not null || state.Threads.Length == 0)
            return state;
        if (_states.TryGetValue(state, out DfaState? known))
            return known;
        if (_bytes > MaxCacheBytes || _states.Count >= _maxStates)
            Empty();

        // One that was in an earlier cache may be in use by other threads, so it is not written to.
        state = new DfaState(state.Threads, state.Recalls, state.Behind, state.IsStart, state.Answers);
        _matches.Clear();
        _construction.Describe(state, _matches);
        state.Matches = InternMatches();
        Volatile.Write(ref _matcher, _matcher.WithRow(out int row));
        state.Cached = new CachedState(row, Alphabet.ClassCount + 1);
        _bytes += BytesPerState + (16L * Alphabet.ClassCount) + (state.Threads.Length * (state.Recalls is null ? 8L : BytesPerRecall));
        return _states[state] = state;
    }

    private AcceptSet InternMatches()
    {
        if (_matches.Count == 0)
            return AcceptSet.Empty;
        if (_acceptSets.GetAlternateLookup<ReadOnlySpan<int>>().TryGetValue(CollectionsMarshal.AsSpan(_matches), out AcceptSet? known))
            return known;
        _bytes += BytesPerState + (16L * _matches.Count);
        return _acceptSets[[.. _matches]] = new AcceptSet(SubsetConstruction.AsTokens(_matches));
    }

    private void Empty()
    {
        // A state that someone still holds must not keep all the others alive.
        foreach (DfaState state in _states.Keys)
            state.Cached = null;
        _states.Clear();
        _acceptSets.Clear();
        _lookStarts.Clear();
        Array.Clear(_starts);
        _bytes = 0;
        Volatile.Write(ref _matcher, new Matcher(Alphabet, _starts.Length));
    }
}
