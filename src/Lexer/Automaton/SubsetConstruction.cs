using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// Makes a <see cref="Dfa"/> from an <see cref="Nfa"/>. A state is a set of <em>threads</em>: nodes that the text so far can reach.
/// </summary>
/// <remarks>
/// Forks are followed at once and are no part of a state, so texts that differ only in the path they took share one. That makes
/// the inside of a string or a comment a single state with a loop, without the cost of minimizing the automaton.
/// </remarks>
internal sealed class SubsetConstruction(Nfa nfa, Alphabet alphabet, AutomatonLimits limits)
{
    // Heads the threads of the start state, so that no other state can equal it.
    private const int StartMark = -1;

    private readonly SequenceInterner _states = new();
    private readonly SequenceInterner _acceptSets = new();
    private readonly List<int> _acceptSetOf = [];
    private readonly List<int[]> _rows = [];
    private long _steps;

    // For the state whose row is being filled: the tokens it accepts, and the nodes that each class moves its threads to.
    private readonly List<int> _accepted = [];
    private readonly List<int>?[] _movesOn = new List<int>?[alphabet.ClassCount];
    private readonly List<int> _liveClasses = [];

    // For following forks. A node has been visited if its stamp is the current one.
    private readonly List<int> _pending = [];
    private readonly List<int> _threads = [];
    private readonly int[] _stamps = new int[nfa.NodeCount];
    private int _stamp;

    public Dfa Run()
    {
        _acceptSets.Intern([]);
        _states.Intern([]);
        FollowForks([.. nfa.Entries]);
        _threads.RemoveAll(node => nfa[node].Accepts);
        _states.Intern([StartMark, .. _threads]);

        for (int state = Dfa.Dead; state < _states.Count; state++)
        {
            CollectMoves(state);
            _acceptSetOf.Add(_acceptSets.Intern(CollectionsMarshal.AsSpan(_accepted)));
            _rows.Add(BuildRow(state));
        }
        return Finish();
    }

    private ReadOnlySpan<int> ThreadsOf(int state) => state == Dfa.Start ? _states[state][1..] : _states[state];

    private void CollectMoves(int state)
    {
        _accepted.Clear();
        foreach (int @class in _liveClasses)
            _movesOn[@class]!.Clear();
        _liveClasses.Clear();

        foreach (int thread in ThreadsOf(state))
        {
            ref readonly Nfa.Node node = ref nfa[thread];
            if (node.Accepts)
            {
                _accepted.Add(node.Token);
                continue;
            }
            int[] classes = alphabet.ClassesOf(node.Set);
            _steps += classes.Length;
            if (_steps > limits.MaxSteps)
                throw TooLarge(state);
            foreach (int @class in classes)
            {
                List<int> moves = _movesOn[@class] ??= [];
                if (moves.Count == 0)
                    _liveClasses.Add(@class);
                moves.Add(node.Next);
            }
        }
    }

    private int[] BuildRow(int state)
    {
        int[] row = new int[alphabet.ClassCount];
        ReadOnlySpan<int> previous = [];
        int target = Dfa.Dead;
        foreach (int @class in _liveClasses)
        {
            // The classes of one set come together, and most of them move the same threads.
            ReadOnlySpan<int> moves = CollectionsMarshal.AsSpan(_movesOn[@class]);
            if (!moves.SequenceEqual(previous))
            {
                FollowForks(moves);
                EndLazyTokens();
                target = _states.Intern(CollectionsMarshal.AsSpan(_threads));
                if (_states.Count > limits.MaxStates || (long)_states.Count * row.Length > limits.MaxCells || _steps > limits.MaxSteps)
                    throw TooLarge(state);
                previous = moves;
            }
            row[@class] = target;
        }
        return row;
    }

    /// <summary>Sets the threads to all that these nodes reach without consuming, in rising order.</summary>
    private void FollowForks(ReadOnlySpan<int> nodes)
    {
        _stamp++;
        _threads.Clear();
        _pending.Clear();
        _pending.AddRange(nodes);
        for (int i = 0; i < _pending.Count; i++)
        {
            int index = _pending[i];
            if (_stamps[index] == _stamp)
                continue;
            _stamps[index] = _stamp;
            ref readonly Nfa.Node node = ref nfa[index];
            if (node.Forks)
            {
                _pending.Add(node.Next);
                _pending.Add(node.Other);
            }
            else
            {
                _threads.Add(index);
            }
        }
        _steps += _pending.Count;
        _threads.Sort();
    }

    /// <summary>Drops the other threads of each lazy token that accepts. They come straight after its accepting node.</summary>
    private void EndLazyTokens()
    {
        Span<int> threads = CollectionsMarshal.AsSpan(_threads);
        int kept = 0;
        int endedToken = -1;
        foreach (int thread in threads)
        {
            ref readonly Nfa.Node node = ref nfa[thread];
            if (node.Token == endedToken)
                continue;
            threads[kept++] = thread;
            if (node.Accepts && nfa.Tokens[node.Token].Pattern!.IsLazy)
                endedToken = node.Token;
        }
        CollectionsMarshal.SetCount(_threads, kept);
    }

    private Dfa Finish()
    {
        int[] transitions = GC.AllocateUninitializedArray<int>(_rows.Count * alphabet.ClassCount);
        for (int state = 0; state < _rows.Count; state++)
            _rows[state].CopyTo(transitions, state * alphabet.ClassCount);
        int[][] acceptSets = new int[_acceptSets.Count][];
        for (int set = 0; set < acceptSets.Length; set++)
            acceptSets[set] = _acceptSets[set].ToArray();
        return new Dfa(alphabet, transitions, [.. _acceptSetOf], acceptSets);
    }

    /// <summary>Blames the token with the most threads in the state that passed the limit.</summary>
    private LimitException TooLarge(int state)
    {
        int token = ThreadsOf(state).ToArray().CountBy(thread => nfa[thread].Token).MaxBy(count => count.Value).Key;
        return limits.TooLarge(nfa.Tokens[token].Place);
    }
}
