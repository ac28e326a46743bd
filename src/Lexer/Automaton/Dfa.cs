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
    private readonly int _startsPerMode;
    private readonly Dictionary<DfaState, DfaState> _states = [];
    private readonly Dictionary<int[], AcceptSet> _acceptSets = new(SequenceComparer.Instance);
    private readonly Dictionary<(Question, int), DfaState> _lookStarts = [];
    private readonly List<int> _matches = [];
    private readonly DfaState?[] _starts;
    private Matcher _matcher;
    private long _bytes;

    /// <exception cref="LimitException">The patterns are too large once their counts are written out.</exception>
    public Dfa(IReadOnlyList<TokenDefinition> tokens, GrammarOptions options, int modes = 1)
    {
        var limits = new AutomatonLimits(options);
        _nfa = new Nfa(tokens, limits);
        _maxStates = limits.MaxStates;
        Alphabet = new Alphabet(_nfa.Sets, limits);
        _construction = new SubsetConstruction(_nfa, Alphabet);
        LooksBehind = _nfa.Looks.Exists(look => look.Pattern.IsBehind);
        StartLooksBehind = LooksBehind && _construction.LooksBehind(MakeStart(DfaState.NoCharacter, mode: 0));
        _startsPerMode = StartLooksBehind ? Alphabet.ClassCount + 1 : 1;
        _starts = new DfaState[modes * _startsPerMode];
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

    /// <summary>Numbers the start states, by the lexer's mode and the code point before the token.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int StartIndex(int behind, int mode) => (mode * _startsPerMode) + (StartLooksBehind ? ColumnOf(behind) : 0);

    public DfaState Start(int behind, int mode = 0)
    {
        int index = StartIndex(behind, mode);
        if (_starts[index] is { } known)
            return known;
        lock (_gate)
        {
            DfaState start = Intern(MakeStart(behind, mode));
            if (start.Cached is { } cached)
                _matcher.SetStart(index, cached.Row);
            return _starts[index] = start;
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

    private DfaState MakeStart(int behind, int mode = 0)
    {
        var entries = new List<int>();
        for (int token = 0; token < _nfa.Tokens.Count; token++)
        {
            if (_nfa.EntryOf(token) >= 0 && (_nfa.Tokens[token].Command?.Mode ?? 0) == mode)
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
            if (question is not null || codePoint == DfaState.NoCharacter || move.Next.Overflowed.Length > 0)
                return move;
            if (move.Next.Cached is { } target)
                _matcher.SetMove(cached, column, target);
            else if (move.Matches.Tokens.Length > 0)
                Volatile.Write(ref _matcher, _matcher.WithStop(cached, column, move.Matches));
            return move;
        }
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
