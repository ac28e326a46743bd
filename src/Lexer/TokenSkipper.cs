namespace Strands;

/// <summary>
/// What the repair of an error needs of a scanner: to pass a token that the parser is not given, and to allow for one that is supplied.
/// </summary>
internal sealed class TokenSkipper(ScanContext scan, Lexing lexing)
{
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
        return wasInBracket && !IsInBracket;
    }

    /// <summary>
    /// Passes one change of indentation; or else skipped text, and then the longest token or a run of what is none. Says false if that
    /// needs more text.
    /// </summary>
    /// <param name="longest">How far to look for the end of a token.</param>
    /// <param name="isFinal">The text is all there.</param>
    public bool TryPassToken(long longest, bool isFinal)
    {
        if (scan.State.Indentation != LexerState.InLine)
        {
            LexerState next = scan.State;
            scan.State = Layout.Step(ref next, scan.Stack) == LayoutStep.Dedent
                ? next
                : scan.State with { Indentation = LexerState.InLine };
            return true;
        }
        SourceText text = scan.Text;
        for (bool isInRun = false; scan.Position < text.End || !isFinal;)
        {
            long start = scan.Position;
            if (!isFinal && text.End < start + longest + TextCodec.MaxCharacterBytes)
                return false;
            var runner = new DfaRunner(scan.Lexicon.Dfa, text, scan.Recognizer.Budget)
            {
                Limit = start + longest,
                IsFinal = true,
                Start = lexing.ModeOf(scan.State),
            };
            AcceptSet matches = runner.Longest(start, out long end, out _, out _);
            if (matches != AcceptSet.Empty && end > start)
            {
                scan.Position = isInRun ? start : end;
                if (isInRun || scan.Lexicon.LexemeOf(matches).Tiers.Length > 0)
                    break;
                continue;
            }
            scan.Recognizer.Budget.Check();
            scan.Position = Math.Min(text.End, start + Math.Max(text.Decode(start, out _), text.Codec.UnitBytes));

            // A token of the caller's may begin anywhere.
            isInRun = true;
            if (scan.Hooks is not null)
                break;
        }
        return true;
    }
}
