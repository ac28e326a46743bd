namespace Strands;

/// <summary>What the indentation of a line asks for next, before its first token.</summary>
internal enum LayoutStep
{
    None,
    Indent,
    Dedent,

    /// <summary>It returns to no level that is open.</summary>
    NoSuchLevel,

    /// <summary>How it compares with the open level depends on the width of a tab.</summary>
    MixedTabs,
}

/// <summary>
/// Python's rules of indentation, for <c>%indent</c>. An indentation is two widths in one number: above, with a tab going to the next
/// multiple of 8; below, with a tab as 1. The two must agree on which of two lines is deeper.
/// </summary>
internal static class Layout
{
    private const long Column = (1L << 32) + 1;
    private const long MaxIndentation = (1L << 30) * Column;

    /// <summary>The indentation after one more character of a line break or of the white space after it.</summary>
    public static long After(long indentation, int codePoint) => Math.Min(MaxIndentation, codePoint switch
    {
        ' ' => indentation + Column,
        '\t' => indentation + ((8 - ((indentation >> 32) & 7)) << 32) + 1,
        _ => 0,
    });

    /// <summary>Whether a line break ends a line here. It does not within brackets, or after a line with no token.</summary>
    public static bool BreakCounts(in LexerState state, LexerStack stack) =>
        state.Indentation == LexerState.InLine && stack[state.Top] != LexerStack.Bracket;

    /// <summary>Takes one step from the open level towards that of the line.</summary>
    public static LayoutStep Step(ref LexerState state, LexerStack stack)
    {
        long line = state.Indentation;
        if (stack[state.Top] == LexerStack.AnyLevel)
            state.Top = stack.Push(stack.Pop(state.Top), line);
        long open = stack[state.Top];
        int order = (line >> 32).CompareTo(open >> 32);
        if (order < 0)
        {
            if (stack.IsBottom(state.Top) || stack[stack.Pop(state.Top)] >> 32 < line >> 32)
                return LayoutStep.NoSuchLevel;
            state.Top = stack.Pop(state.Top);
            return LayoutStep.Dedent;
        }
        if (order != ((int)line).CompareTo((int)open))
            return LayoutStep.MixedTabs;
        state.Indentation = LexerState.InLine;
        state.Top = order > 0 ? stack.Push(state.Top, line) : state.Top;
        return order > 0 ? LayoutStep.Indent : LayoutStep.None;
    }

    /// <summary>Notes a token that opens or closes. Says false where a blind parse leaves the brackets that it began in.</summary>
    public static bool TryPass(int bracket, ref LexerState state, LexerStack stack)
    {
        if (bracket > 0)
            state.Top = stack.Push(state.Top, LexerStack.Bracket);
        if (bracket >= 0 || stack[state.Top] != LexerStack.Bracket)
            return true;
        if (stack.IsBottom(state.Top))
            return false;
        state.Top = stack.Pop(state.Top);
        return true;
    }
}
