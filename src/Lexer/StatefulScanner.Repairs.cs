namespace Strands;

// What the repair of an error needs of a scanner: to pass a token that the parser is not given, and to allow for one that is supplied.
internal sealed partial class StatefulScanner
{
    /// <summary>The state of a scanner that has none.</summary>
    public static LexerSnapshot Plain { get; } = new([0], LexerState.InLine, IsSpaced: false);

    /// <summary>A state in which the end of the input makes no more tokens.</summary>
    public static LexerSnapshot Ended { get; } = new([0], 0, IsSpaced: false);

    /// <summary>A scanner that calls none of the caller's code but its matchers.</summary>
    public static StatefulScanner ForTrials(Recognizer recognizer, Lexicon lexicon, SourceText text, ParseHooks? hooks) =>
        new(recognizer, lexicon, text, new ScanOptions(hooks?.OnlyMatchers(), KeepsTrivia: false));

    /// <summary>Changes the state as some tokens would. Says whether they close the last bracket that was open.</summary>
    public bool Pass(TokenId[] tokens)
    {
        bool wasInBracket = _stack[_state.Top] == LexerStack.Bracket;
        foreach (TokenDefinition token in tokens.Select(token => Recognizer.Grammar.Model[token]))
        {
            Layout.TryPass(token.Bracket, ref _state, _stack);
            if (token.Command is { } command && command.Mode == Mode)
                _state.Top = _stack.Follow(_state.Top, command.Steps) ?? _state.Top;
        }
        return wasInBracket && _stack[_state.Top] != LexerStack.Bracket;
    }

    /// <summary>
    /// Passes one change of indentation; or else skipped text, and then the longest token or a run of what is none. Says false if that
    /// needs more text.
    /// </summary>
    /// <param name="longest">How far to look for the end of a token.</param>
    /// <param name="isFinal">The text is all there.</param>
    public bool TryPassToken(long longest, bool isFinal)
    {
        if (_state.Indentation != LexerState.InLine)
        {
            LexerState next = _state;
            _state = Layout.Step(ref next, _stack) == LayoutStep.Dedent ? next : _state with { Indentation = LexerState.InLine };
            return true;
        }
        for (bool isInRun = false; Position < Text.End || !isFinal;)
        {
            if (!isFinal && Text.End < Position + longest + TextCodec.MaxCharacterBytes)
                return false;
            var runner = new DfaRunner(Lexicon.Dfa, Text, Recognizer.Budget) { Limit = Position + longest, IsFinal = true, Mode = Mode };
            AcceptSet matches = runner.Longest(Position, out long end, out _, out _);
            if (matches != AcceptSet.Empty && end > Position)
            {
                Position = isInRun ? Position : end;
                if (isInRun || Lexicon.LexemeOf(matches).Tiers.Length > 0)
                    break;
                continue;
            }
            Recognizer.Budget.Check();
            Position = Math.Min(Text.End, Position + Math.Max(Text.Decode(Position, out _), Text.Codec.UnitBytes));

            // A token of the caller's may begin anywhere.
            isInRun = true;
            if (Hooks is not null)
                break;
        }
        return true;
    }
}
