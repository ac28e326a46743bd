using System.Runtime.InteropServices;

namespace Strands;

/// <summary>Works out one move of the <see cref="Dfa"/> at a time, from the <see cref="Nfa"/>. It is for one thread at a time.</summary>
/// <remarks>
/// Forks are followed at once and are no part of a state, so texts that differ only in the path they took share one. That makes
/// the inside of a string or a comment a single state with a loop. A thread waits at a look-around until the next code point is known.
/// <para>
/// The threads of a token with a lazy quantifier stay in the order in which a backtracking matcher would try them. When one accepts,
/// the later ones that have passed a lazy fork die, and the rest go on to the longest match. In <c>a.*?b[0-9]*</c>, after <c>axb</c>,
/// they are the digit, the acceptance and the dot; so the dot dies, and digits may still follow.
/// </para>
/// </remarks>
internal sealed class SubsetConstruction(Nfa nfa, Alphabet alphabet)
{
    /// <summary>The most threads of one token that may remember something. It keeps the time for a code point bounded.</summary>
    public const int MaxRecalls = 10_000;

    private const int MaxLinks = 1 << 16;
    private const int PassedLazy = 1;

    // Stacks of threads whose forks have yet to be followed, and lists of those that have none.
    private readonly List<int> _pending = [];
    private readonly List<Recall?> _pendingRecalls = [];
    private readonly List<int> _threads = [];
    private readonly List<Recall?> _recalls = [];

    // A thread that remembers nothing has been visited if its stamp is the current one.
    private readonly long[] _stamps = new long[2 * nfa.NodeCount];
    private readonly Dictionary<string, int> _behinds = [];
    private HashSet<(int, Recall)>? _visited;
    private long _stamp;

    /// <summary>Whether the last move depended on its very code point, and not only on the class of that.</summary>
    public bool WasExact { get; private set; }

    /// <summary>Whether the matches of the last move were those of a look-around's body.</summary>
    public bool MatchedLook { get; private set; }

    public DfaState Start(IEnumerable<int> entries, Recall? recall, int behind, bool isToken)
    {
        foreach (int entry in entries)
            Push(2 * entry, recall);
        FollowForks(null, 0, acceptsEmpty: !isToken);
        return Finish(behind, isToken);
    }

    /// <summary>Whether some look-behind of one character can be reached from a state without reading.</summary>
    public bool LooksBehind(DfaState state) => state.Threads.Any(thread => Reaches(
        thread >> 1, _ => true, node => node.Op == NfaOp.Look && nfa.Looks[node.Argument] is { Pattern.IsBehind: true, Single: not null }));

    /// <summary>Whether the body of a look-around has matched at a state, whatever follows.</summary>
    public bool EndsLook(DfaState state) =>
        nfa.Looks.Count > 0 && Array.Exists(state.Threads, thread => nfa[thread >> 1] is { Op: NfaOp.Accept, Argument: Nfa.EndOfLook });

    /// <summary>Gives the next state, with the tokens that end before the code point; or else what must be known first.</summary>
    public Question? Step(DfaState state, int codePoint, List<int> matches, out DfaState next)
    {
        next = DfaState.Dead;
        WasExact = MatchedLook = false;
        for (int i = 0; i < state.Threads.Length; i++)
            Push(state.Threads[i], state.Recalls?[i]);
        if (FollowForks(state, codePoint, acceptsEmpty: !state.IsStart) is { } question)
            return question;
        for (int i = 0; i < _threads.Count; i++)
        {
            ref readonly NfaNode node = ref nfa[_threads[i] >> 1];
            MatchedLook |= node is { Op: NfaOp.Accept, Argument: Nfa.EndOfLook };
            if (node.Op == NfaOp.Accept)
                matches.Add(node.Token);
            else if (codePoint != DfaState.NoCharacter)
                Consume(_threads[i], _recalls[i], codePoint);
        }
        FollowForks(null, 0, acceptsEmpty: true);
        next = Finish(codePoint, isStart: false);
        return null;
    }

    /// <summary>Fills in what follows from a new state's threads, and gives the tokens that match there.</summary>
    public void Describe(DfaState state, List<int> matches)
    {
        List<int> ahead = [], unclosed = [], overflowed = [];
        for (int i = 0; i < state.Threads.Length; i++)
        {
            ref readonly NfaNode node = ref nfa[state.Threads[i] >> 1];
            state.IsConditional |= node.Op == NfaOp.Look;
            Note(node.Op == NfaOp.Accept ? matches : node.Op == NfaOp.Overflow ? overflowed : ahead, node.Token);
            if (state.Recalls?[i] is not null)
                Note(unclosed, node.Token);
        }
        state.Ahead = AsTokens(ahead);
        state.AheadMask = TokenMasks.Of(state.Ahead);
        state.Unclosed = AsTokens(unclosed);
        state.Overflowed = AsTokens(overflowed);

        static void Note(List<int> tokens, int token)
        {
            if (tokens.Count == 0 || tokens[^1] != token)
                tokens.Add(token);
        }
    }

    public static TokenId[] AsTokens(List<int> tokens) => MemoryMarshal.Cast<int, TokenId>(CollectionsMarshal.AsSpan(tokens)).ToArray();

    private void Consume(int thread, Recall? recall, int codePoint)
    {
        ref readonly NfaNode node = ref nfa[thread >> 1];
        if (node.Op == NfaOp.Consume && nfa.Sets[node.Argument].Contains(codePoint))
        {
            WasExact |= recall is { OpenSlots: not 0 };
            Push((2 * node.Next) | (thread & PassedLazy), recall?.After(codePoint));
        }
        else if (node.Op is NfaOp.Refer or NfaOp.ReferIgnoringCase)
        {
            var wanted = CodePointSet.Of(recall!.Texts[node.Argument]!.All[recall.Repeated]);
            wanted = node.Op == NfaOp.Refer ? wanted : wanted.IgnoringCase();
            WasExact |= wanted.Ranges.Any(
                range => alphabet.ClassOf(range.First) == alphabet.ClassOf(codePoint) || range.First != range.Last);
            if (wanted.Contains(codePoint))
                Push(thread, recall.After(codePoint) with { Repeated = recall.Repeated + 1 });
        }
    }

    private void Push(int thread, Recall? recall)
    {
        _pending.Add(thread);
        _pendingRecalls.Add(recall);
    }

    /// <summary>
    /// Sets the threads to all that the pending ones reach without reading, in their order. Given the state and the code point after it,
    /// that passes look-around too, or gives the first that those cannot decide.
    /// </summary>
    private Question? FollowForks(DfaState? state, int ahead, bool acceptsEmpty)
    {
        _stamp++;
        _visited?.Clear();
        _threads.Clear();
        _recalls.Clear();
        _pending.Reverse();
        _pendingRecalls.Reverse();
        Question? question = null;
        while (_pending.Count > 0)
        {
            int thread = _pending[^1];
            Recall? recall = _pendingRecalls[^1];
            _pending.RemoveAt(_pending.Count - 1);
            _pendingRecalls.RemoveAt(_pendingRecalls.Count - 1);
            ref readonly NfaNode node = ref nfa[thread >> 1];
            thread &= node.Op == NfaOp.Accept ? ~PassedLazy : ~0;
            recall = node.Op == NfaOp.Accept ? null : recall;
            if (question is not null || !TryVisit(thread, recall) || (node.Op == NfaOp.Accept && !acceptsEmpty))
                continue;
            if (node.Op == NfaOp.Look && state is not null)
            {
                if (Decide(node, recall, state, ahead, out question))
                    Push((2 * node.Next) | (thread & PassedLazy), recall);
            }
            else if (!TryPass(node, thread & PassedLazy, recall))
            {
                _threads.Add(thread);
                _recalls.Add(recall);
            }
        }
        Arrange();
        return question;
    }

    private bool TryVisit(int thread, Recall? recall)
    {
        if (recall is not null)
            return (_visited ??= []).Add((thread, recall));
        bool isNew = _stamps[thread] != _stamp;
        _stamps[thread] = _stamp;
        return isNew;
    }

    /// <summary>Follows a node that reads nothing. Says false for one at which a thread stays.</summary>
    private bool TryPass(in NfaNode node, int passed, Recall? recall)
    {
        int next = node.Next;
        Recall known = recall ?? Recall.Nothing;
        switch (node.Op)
        {
            case NfaOp.Fork or NfaOp.LazyFork:
                passed |= node.Op == NfaOp.LazyFork ? PassedLazy : 0;
                Push((2 * node.Other) | passed, recall);
                break;
            case NfaOp.Open:
                recall = known.Open(node.Argument);
                break;
            case NfaOp.Close:
                recall = known with { OpenSlots = known.OpenSlots & ~(1 << node.Argument) };
                break;
            case NfaOp.Refer or NfaOp.ReferIgnoringCase:
                if (known.Texts.ElementAtOrDefault(node.Argument) is not { } text)
                    return true;
                if (known.Repeated < text.Length)
                    return false;
                recall = known with { Repeated = 0 };
                break;
            case NfaOp.Forget:
                recall = (known with { Texts = [] }).OrNull();
                break;
            case NfaOp.Call:
                recall = known with { Returns = known.Returns.Push(next) };
                next = node.Other;
                break;
            case NfaOp.Return:
                recall = (known with { Returns = known.Returns.Pop() }).OrNull();
                next = known.Returns.Last;
                break;
            default:
                return false;
        }
        Push((2 * next) | passed, recall);
        return true;
    }

    /// <summary>
    /// Says whether a thread passes a look-around. The code points on both sides mostly decide that, or that it is of no use.
    /// </summary>
    private bool Decide(in NfaNode node, Recall? recall, DfaState state, int ahead, out Question? question)
    {
        question = null;
        Look look = nfa.Looks[node.Argument];
        if (look.Single is { } set)
            return set.Contains(look.Pattern.IsBehind ? state.Behind : ahead) != look.Pattern.IsNegated;
        if (!CanGoOn(node.Next, ahead))
            return false;
        if (!look.Pattern.IsBehind && !CanGoOn(look.Entry, ahead))
            return look.Pattern.IsNegated;

        var asked = new Question(look, look.Pattern.Refers && recall is not null ? Recall.Nothing with { Texts = recall.Texts } : null);
        for (Answers? answer = state.Answers; answer is not null; answer = answer.Earlier)
        {
            if (answer.Question == asked)
                return answer.Holds;
        }
        question = asked;
        return false;
    }

    /// <summary>It may wrongly say yes, and never wrongly no.</summary>
    private bool CanGoOn(int start, int ahead) => Reaches(
        start,
        look => look.Single is not { } set || look.Pattern.IsBehind || set.Contains(ahead) != look.Pattern.IsNegated,
        node => node.Op is NfaOp.Accept or NfaOp.Return or NfaOp.Refer or NfaOp.ReferIgnoringCase
            || (node.Op == NfaOp.Consume && nfa.Sets[node.Argument].Contains(ahead)));

    /// <summary>Whether some node of a kind can be reached without reading.</summary>
    private bool Reaches(int start, Func<Look, bool> mayHold, Func<NfaNode, bool> isWanted)
    {
        HashSet<int> seen = [];
        for (var open = new Stack<int>([start]); open.TryPop(out int index);)
        {
            if (index < 0 || !seen.Add(index))
                continue;
            NfaNode node = nfa[index];
            if (isWanted(node))
                return true;
            if (node.Op == NfaOp.Consume || (node.Op == NfaOp.Look && !mayHold(nfa.Looks[node.Argument])))
                continue;
            open.Push(node.Op == NfaOp.Call ? -1 : node.Next);
            open.Push(node.Other);
        }
        return false;
    }

    /// <summary>Drops the threads that an acceptance ends, and sorts those whose order does not matter, so that states meet.</summary>
    private void Arrange()
    {
        Span<int> threads = CollectionsMarshal.AsSpan(_threads);
        int kept = 0;
        for (int next = 0; next < threads.Length;)
        {
            int token = nfa[threads[next] >> 1].Token;
            int first = kept, recalls = 0;
            bool isTooLong = false;
            for (bool hasAccepted = false; next < threads.Length && nfa[threads[next] >> 1].Token == token; next++)
            {
                hasAccepted |= nfa[threads[next] >> 1].Op is NfaOp.Accept or NfaOp.RivalMatch;
                if ((hasAccepted && (threads[next] & PassedLazy) != 0) || nfa[threads[next] >> 1].Op == NfaOp.RivalMatch)
                    continue;
                recalls += _recalls[next] is null ? 0 : 1;
                isTooLong |= _recalls[next]?.Links > MaxLinks;
                _recalls[kept] = _recalls[next];
                threads[kept++] = threads[next];
            }
            if (recalls > MaxRecalls || isTooLong)
            {
                kept = first;
                _recalls[kept] = null;
                threads[kept++] = 2 * nfa.OverflowOf(token);
            }
            else if (kept - first > 1 && recalls == 0 && !nfa.Tokens[token].Pattern!.IsLazy)
            {
                threads[first..kept].Sort();
            }
        }
        CollectionsMarshal.SetCount(_threads, kept);
        CollectionsMarshal.SetCount(_recalls, kept);
    }

    private DfaState Finish(int behind, bool isStart)
    {
        if (_threads.Count == 0)
            return DfaState.Dead;
        bool isConditional = nfa.Looks.Count > 0 && _threads.Exists(thread => nfa[thread >> 1].Op == NfaOp.Look);
        Recall?[]? recalls = _recalls.Exists(recall => recall is not null) ? [.. _recalls] : null;
        return new DfaState([.. _threads], recalls, isConditional ? LikeBehind(behind) : 0, isStart, null);
    }

    /// <summary>The first code point met that no look-behind of one character can tell from this one.</summary>
    private int LikeBehind(int codePoint)
    {
        string verdicts =
            string.Concat(nfa.Looks.Select(look => look.Pattern.IsBehind && look.Single?.Contains(codePoint) == true ? 1 : 0));
        _behinds.TryAdd(verdicts, codePoint);
        return _behinds[verdicts];
    }
}
