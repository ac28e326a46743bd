namespace Strands;

/// <summary>One match of skipped text, which a document finds by lexing a leaf again.</summary>
/// <param name="Text">The document's.</param>
/// <param name="Lexicon">The grammar's tokens.</param>
/// <param name="Span">Where it is.</param>
/// <param name="Mode">That of the lexer at its start.</param>
internal readonly record struct SkippedMatch(SourceText Text, Lexicon Lexicon, Extent Span, int Mode)
{
    public bool IsBlank => string.IsNullOrWhiteSpace(Text.GetString(Span.Start, Span.End));

    /// <summary>It has no name if it was matched in several parts.</summary>
    public DocumentToken ToComment(CompiledGrammar grammar)
    {
        var runner = new DfaRunner(Lexicon.Dfa, Text, Budget.Unlimited) { IsFinal = true, Start = Mode };
        Lexeme lexeme = Lexicon.LexemeOf(runner.Longest(Span.Start, out long end, out _, out _));
        NodeKind? kind = end == Span.End && lexeme.IsSkipped ? grammar.Tables.Vocabulary.Kinds[lexeme.SkippedAs.Index] : null;
        return new(kind, Text.OffsetOf(Span.Start), Text.OffsetOf(Span.End), isComment: true);
    }

    /// <summary>Whether a letter that is typed at a position would be a part of it.</summary>
    public bool Holds(long position, GrammarModel model)
    {
        if (position <= Span.Start || position > Span.End || IsBlank)
            return false;
        var runner = new DfaRunner(Lexicon.Dfa, Text, Budget.Unlimited) { IsFinal = true, Start = Mode };
        DfaState state = runner.StartAt(Span.Start)!;
        for (long at = Span.Start; at < position && state != DfaState.Dead; at = Text.AfterCharacter(at))
            state = runner.TryMove(state, at, out DfaMove move, out _) == ScanStatus.Arrived ? move.Next : DfaState.Dead;
        if (position < Span.End && !string.IsNullOrWhiteSpace(Text.GetString(position, Span.End))
            && !string.IsNullOrWhiteSpace(Text.GetString(Span.Start, position)))
            return true;
        DfaMove typed = state == DfaState.Dead ? new(AcceptSet.Empty, state) : Lexicon.Dfa.Move(state, 'a');
        return typed.Question is not null || typed.Next.Ahead.Concat(typed.Next.Matches.Tokens).Any(token => model[token].IsSkipped);
    }
}
