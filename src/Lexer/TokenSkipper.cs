namespace Strands;

/// <summary>
/// What the repair of an error needs of a scanner: to pass a token that the parser is not given, and to allow for one that is supplied.
/// </summary>
internal sealed class TokenSkipper(ScanContext scan, Lexing lexing)
{
    /// <summary>How far it has read to pass the last token.</summary>
    public long Reach { get; private set; }

    private bool IsInBracket => scan.Stack[scan.State.Top] == LexerStack.Bracket;

    /// <summary>Changes the state as some tokens would. Says whether they close the last bracket that was open.</summary>
    public bool AllowFor(TokenId[] tokens)
    {
        bool wasInBracket = IsInBracket;
        foreach (TokenDefinition token in tokens.Select(token => scan.Recognizer.Grammar.Model[token]))
        {
            Layout.TryPass(token.Bracket, ref scan.State, scan.Stack);
            if (token.Command is { } command && command.Mode == lexing.ModeOf(scan.State))
                scan.State.Top = scan.Stack.Follow(scan.State.Top, command.Steps) ?? scan.State.Top;
        }
        scan.State.IsSpaced &= tokens.Length == 0;
        return wasInBracket && !IsInBracket;
    }

    /// <summary>Passes one change of indentation, if the line has one to come.</summary>
    public bool TryPassIndentation()
    {
        if (scan.State.Indentation == LexerState.InLine)
            return false;
        LexerState next = scan.State;
        scan.State = Layout.Step(ref next, scan.Stack) == LayoutStep.Dedent ? next : scan.State with { Indentation = LexerState.InLine };
        return true;
    }

    /// <summary>Passes skipped text, and then the longest token or a run of what is none. Says false if that needs more text.</summary>
    /// <param name="longest">How far to look for the end of a token.</param>
    /// <param name="isFinal">The text is all there.</param>
    public bool TryPassToken(long longest, bool isFinal)
    {
        SourceText text = scan.Text;
        Reach = scan.Position;
        for (bool isInRun = false; scan.Position < text.End || !isFinal;)
        {
            long start = scan.Position;
            if (!isFinal && text.End < start + longest + TextCodec.MaxCharacterBytes)
                return false;
            (AcceptSet matches, long end, long reach) = scan.Lexicon.LongestNarrow(text, start, start + longest, lexing.ModeOf(scan.State));
            Reach = Math.Max(Reach, reach);
            if (matches != AcceptSet.Empty && end > start)
            {
                scan.Position = isInRun ? start : end;
                if (isInRun || scan.Lexicon.LexemeOf(matches).Tiers.Length > 0)
                    break;
                continue;
            }
            scan.Recognizer.Budget.Check();
            scan.Position = text.AfterCharacter(start);

            // A token of the caller's may begin anywhere.
            isInRun = true;
            if (scan.Hooks is not null)
                break;
        }
        return true;
    }
}
