namespace Strands;

/// <summary>
/// For a parse that recovers: remembers where a token that nests, or waits for its delimiter, was found never to be closed. Without it,
/// each of many such openings would read to the end of the input. A nested token has another depth at each try. But if no closer after some
/// place took it above the depth that it had there, then it is never closed from that place, at any depth.
/// </summary>
internal sealed class UnclosedMemo(Budget budget)
{
    private const int Shift = 10;
    private const int BytesPerMemo = 96;

    private readonly HashSet<(Expectation, DfaState, long)> _neverClosed = [];

    // Places of the match in progress, by rising depth, that nothing since has been shallower than.
    private readonly List<(DfaState State, long Position, int Depth)> _passed = [];

    public void Begin() => _passed.Clear();

    /// <summary>For each step of a match that has been unclosed for long.</summary>
    public bool IsNeverClosed(Expectation expected, DfaState state, long position, int length)
    {
        int depth = int.MaxValue;
        foreach (Recall? recall in state.Recalls ?? [])
            depth = Math.Min(depth, recall?.Returns.Length ?? 0);
        while (_passed.Count > 0 && _passed[^1].Depth > depth)
            _passed.RemoveAt(_passed.Count - 1);
        if (position >> Shift == (position - length) >> Shift || state.Recalls is not { } recalls)
            return false;
        if (Array.TrueForAll(recalls, recall => recall is { Texts: [] } && recall.Returns.Length == depth))
            state = new DfaState(state.Threads, null, state.Behind, isStart: false, state.Answers);
        _passed.Add((state, position, depth));
        return _neverClosed.Contains((expected, state, position));
    }

    public void NoteNeverClosed(Expectation expected)
    {
        foreach ((DfaState state, long position, _) in _passed)
            budget.Charge(_neverClosed.Add((expected, state, position)) ? BytesPerMemo : 0);
    }
}
