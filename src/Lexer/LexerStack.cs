namespace Strands;

/// <summary>What a scanner carries from one token to the next, besides its place. A copy of it undoes whatever came later.</summary>
/// <param name="Top">The top of its <see cref="LexerStack"/>.</param>
/// <param name="Indentation">That of the line that has begun, until its first token has been found; else <see cref="InLine"/>.</param>
/// <param name="IsSpaced">In a grammar with <c>%noskip</c>: text has been skipped since the last token.</param>
internal record struct LexerState(int Top, long Indentation, bool IsSpaced)
{
    public const long InLine = -1;
}

/// <summary>The same apart from any scanner, with the frames of its stack from the bottom up.</summary>
internal sealed record LexerSnapshot(long[] Frames, long Indentation, bool IsSpaced)
{
    /// <summary>The state of a scanner that has none.</summary>
    public static LexerSnapshot Plain { get; } = new([0], LexerState.InLine, IsSpaced: false);

    /// <summary>A state in which the end of the input makes no more tokens.</summary>
    public static LexerSnapshot Ended { get; } = new([0], 0, IsSpaced: false);

    public bool Equals(LexerSnapshot? other) =>
        other is not null && Indentation == other.Indentation && IsSpaced == other.IsSpaced && Frames.AsSpan().SequenceEqual(other.Frames);

    public override int GetHashCode() => HashCode.Combine(Frames.Length, Indentation);
}

/// <summary>
/// The stack of a lexer with state. A <em>frame</em> is a level of indentation, an open bracket or a mode. Pushing never overwrites, so an
/// old top stays valid until <see cref="Compact"/>. The bottom frame is never popped: in a blind parse, what lies beneath it is not known.
/// </summary>
internal sealed class LexerStack(Budget budget)
{
    public const long Bracket = -1;

    /// <summary>In a blind parse, the level of a line that has yet to be measured.</summary>
    public const long AnyLevel = -2;

    private const int None = -1;
    private const int Slack = 1024;

    private FlatList<(long Frame, int Beneath, int Depth)> _entries = new();

    public long this[int top] => _entries[top].Frame;

    public bool IsBottom(int top) => _entries[top].Beneath == None;

    public int Pop(int top) => _entries[top].Beneath;

    public int Push(int top, long frame)
    {
        // Each chunk has a scanner, which nobody releases. So a stack of the usual size is not counted.
        _entries.Add((frame, top, top == None ? 1 : _entries[top].Depth + 1), _entries.Count <= 2 * Slack ? Budget.Unlimited : budget);
        return _entries.Count - 1;
    }

    /// <summary>Changes modes. Gives the new top, or null if that would pop the bottom.</summary>
    public int? Follow(int top, ReadOnlySpan<ModeStep> steps)
    {
        foreach ((ModeChange change, int mode) in steps)
        {
            if (change == ModeChange.Pop && IsBottom(top))
                return null;
            top = change == ModeChange.Pop ? Pop(top) : Push(change == ModeChange.Set ? Pop(top) : top, mode);
        }
        return top;
    }

    /// <summary>Forgets every stack, and gives the top of a new one.</summary>
    public int Reset(ReadOnlySpan<long> frames)
    {
        _entries.Count = 0;
        return PushAll(None, frames);
    }

    /// <summary>Forgets every stack but one, if they take much room, and gives its top.</summary>
    public int Compact(int top) => _entries.Count > (2 * _entries[top].Depth) + Slack ? Reset(FramesOf(top)) : top;

    public long[] FramesOf(int top)
    {
        long[] frames = new long[_entries[top].Depth];
        for (int index = frames.Length - 1; index >= 0; index--, top = Pop(top))
            frames[index] = this[top];
        return frames;
    }

    /// <summary>If a stack ends in some frames, gives the top of one that has others in their place.</summary>
    public int? Replace(int top, long[] frames, long[] others)
    {
        for (int index = frames.Length - 1; index >= 0; index--, top = Pop(top))
        {
            if (top == None || this[top] != frames[index])
                return null;
        }
        return PushAll(top, others);
    }

    private int PushAll(int top, ReadOnlySpan<long> frames)
    {
        foreach (long frame in frames)
            top = Push(top, frame);
        return top;
    }
}
