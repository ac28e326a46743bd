using System.Runtime.InteropServices;

namespace Strands;

// The fast path. Wherever the text ahead has one reading, an LrStack reads it on top of the edge, and leaves finished subtrees.
// When it can go no further, its levels are handed back: each becomes the items and the set that Earley's algorithm would have
// there, with the level's subtrees as the cause. So the rest of the engine sees an ordinary parse with a few very large tokens.
// That happens at the end of each block too, and before any token that the careful matcher reads.
//
// In JSON, after [1,2 the levels and the items that they become are:
//     '['       array ::= '[' . list ']'      waits in a set
//     list      list ::= list . ',' value     its cause is the subtree of the 1
//     ','       list ::= list ',' . value     waits in a set
//     number    value ::= number .            the edge; a token's row is dropped, and only its length is kept
internal sealed partial class Recognizer
{
    private const int MaxEdgeForStack = 32;

    private readonly List<int> _kernel = [];
    private LrStack? _stack;
    private BlockList<TreeRow>? _scratchRows;
    private bool _isOnStack;

    // For the stack in use: the zero of its positions, and where it began.
    private long _stackZero;
    private long _stackStart;
    private long _tokensBeforeStack;

    // The token that is being read, and whether a list may be taken over with it.
    private TreeRow _token;
    private bool _mayTakeOver;
    private long _tokensAtGap;

    private Backoff _entries;

    private bool KeepsSubtrees => Bocage is not null && _tuning.KeepsSubtrees;

    /// <summary>
    /// Reads tokens of text for as long as the parse can use them, and gives their number. Until <see cref="LeaveStack"/> is called,
    /// only this method may be used.
    /// </summary>
    /// <param name="tokens">Leaves, each tagged with its column of the automaton.</param>
    /// <param name="zero">The position from which theirs count.</param>
    public int ReadMany(ReadOnlySpan<TreeRow> tokens, long zero)
    {
        if (Work >= _nextUpkeep && _isOnStack && !MayContinue())
            return 0;
        _stackZero = zero;
        for (int index = 0; index < tokens.Length; index++)
        {
            if (_isOnStack || (_entries.IsDue(Tokens) && TryEnterStack()))
            {
                index += ReadOnStack(tokens[index..]);
                if (index == tokens.Length || _stack!.HasRefused)
                    return index;
                LeaveStack();
            }
            TreeRow token = tokens[index];
            _mayTakeOver = _tuning.UsesStack && MayUseStack && Tokens != _tokensAtGap;
            _token = token;
            var cause = Cause.OfToken((int)(token.End - token.Start));
            bool isRead = Read(_grammar.Automaton.ClassOf(token.Column), zero + token.Start, zero + token.End, cause);
            _mayTakeOver = false;
            if (!isRead)
                return index;
        }
        return tokens.Length;
    }

    /// <summary>Hands the levels of the stack back to the Earley parse, if it is in use.</summary>
    public void LeaveStack()
    {
        if (!_isOnStack)
            return;
        _isOnStack = false;
        (_stack!.HasList ? ref TakeoversOf(_listCompletions[0].Symbol) : ref _entries).Note(Tokens - _tokensBeforeStack, Tokens);
        long end = _stack.HasList ? HandBackLists() : _stackStart;
        for (int level = _stack.HasList ? 2 : 1; level <= _stack.Top; level++)
            HandBack(level, ref end);
    }

    private bool TryEnterStack()
    {
        if (_edge.Count is 0 or > MaxEdgeForStack || (Work >= _nextUpkeep && !Upkeep()) || !MayUseStack)
            return false;
        int state = _edge.Count == 1 ? _grammar.Automaton.StateOf(_edge[0].Dotted) : StateOf(_edge.Span);
        if (state != LrAutomaton.NoState)
            EnterStack(state);
        else
            _entries.Note(0, Tokens);
        return _isOnStack;
    }

    private LrStack EnterStack(int state)
    {
        _stack ??= new LrStack(_grammar.Automaton, _grammar.Tables.Vocabulary);
        _stack.Start(state);
        _isOnStack = true;
        _stackStart = Position;
        _tokensBeforeStack = Tokens;
        return _stack;
    }

    private int ReadOnStack(ReadOnlySpan<TreeRow> tokens)
    {
        // Rows that nobody will read are needed only to undo the reductions before one token.
        BlockList<TreeRow> subtrees = KeepsSubtrees ? Bocage!.Subtrees : _scratchRows ??= new(Budget.Unlimited);
        if (!KeepsSubtrees)
            subtrees.Clear();
        int before = subtrees.Count;
        int read = _stack!.Read(tokens, subtrees);
        if (read > 0)
            Position = _stackZero + tokens[read - 1].End;
        Tokens += read;
        Work += read + subtrees.Count - before;
        return read;
    }

    private int StateOf(ReadOnlySpan<PendingItem> items)
    {
        _kernel.Clear();
        foreach (PendingItem item in items)
            _kernel.Add(item.Dotted.Index);
        return _grammar.Automaton.StateOf(CollectionsMarshal.AsSpan(_kernel));
    }

    /// <summary>Builds the set of the edge, which ends at <paramref name="end"/>, and moves both on over one level.</summary>
    private void HandBack(int level, ref long end)
    {
        ReadOnlySpan<int> kernel = _grammar.Automaton.KernelOf(_stack!.StateOf(level));
        Span<TreeRow> rows = _stack.RowsOf(level);
        long start = _stackZero + rows[0].Start;
        long levelEnd = _stackZero + rows[^1].End;
        bool isToken = _grammar.Tables.IsToken(_grammar.Tables.Passed(new DottedId(kernel[0])));
        Cause cause = isToken ? Cause.OfToken((int)(levelEnd - start)) : CauseOf(rows);

        SetId set = Chart.NextSet;
        int firstWaiting = Chart.Items.Count;
        _scanned.Count = 0;
        foreach (PendingItem item in _edge.Span)
        {
            // The stack has shown that no complete item here leads anywhere.
            SymbolId next = _dotted[item.Dotted].Next;
            bool waits = !next.IsNone && !_grammar.Tables.IsToken(next);
            bool advances = !next.IsNone && kernel.Contains(item.Dotted.Advanced.Index);
            if (!waits && !advances)
                continue;
            NodeId node = item.HasNode ? item.Node : Bocage?.Add(item.Link, Chart[item.Origin].Start, end) ?? NodeId.None;
            if (waits)
                Chart.Items.Add(new WaitingItem(next, item.Dotted, item.Origin, node), Budget);
            if (advances)
                _scanned.Add(new PendingItem(item.Dotted.Advanced, item.Origin, node, cause), Budget);
        }
        if (Chart.Items.Count > firstWaiting)
            Chart.AddSet(firstWaiting, start, Budget);
        foreach (int index in kernel)
        {
            if (_dotted[new DottedId(index)].Dot == 1)
                _scanned.Add(new PendingItem(new DottedId(index), set, NodeId.None, cause), Budget);
        }
        (_edge, _scanned) = (_scanned, _edge);
        if (levelEnd == end)
            Bocage?.NoteEmptyStep();
        end = levelEnd;
    }

    private Cause CauseOf(Span<TreeRow> rows)
    {
        long start = _stackZero + rows[0].Start;
        long end = _stackZero + rows[^1].End;
        rows = !KeepsSubtrees ? [] : _grammar.Tables.Vocabulary.JoinsTokens ? _stack!.JoinTokens(rows) : rows;
        return Bocage?.AddSubtrees(rows, start, end) ?? NodeId.None;
    }
}
