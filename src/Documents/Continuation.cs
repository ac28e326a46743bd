namespace Strands;

/// <summary>How the text of a document may go on at some offset.</summary>
public sealed class Continuation
{
    private Continuation(TextSession session, long start, IEnumerable<TokenId> tokens)
    {
        SourceText text = session.Text;
        NodeKind[] kinds = session.Grammar.Tables.Vocabulary.Kinds;
        Start = text.OffsetOf(start);
        Expected = session.Grammar.Model.NamesOf(tokens);
        Literals = [.. tokens.Select(token => session.Grammar.Model[token].Literal).OfType<string>().Distinct()];
        session.Recognizer.CloseEdge();
        session.DropLosers();
        RulesInProgress =
            [.. OpenRules.All(session.Recognizer).Select(rule => new RuleInProgress(kinds[rule.Kind], text.OffsetOf(rule.Start)))
            .Distinct()];
    }

    /// <summary>The start of the token that has been begun before the offset; or if none has, the offset.</summary>
    public long Start { get; }

    /// <summary>
    /// The tokens that may stand from <see cref="Start"/> on and that fit what has been typed, as the grammar writes them.
    /// </summary>
    public IReadOnlyList<string> Expected { get; }

    /// <summary>Whether the offset is within a comment, where no token is expected.</summary>
    public bool IsInComment { get; private init; }

    /// <summary>The texts of those that are literals.</summary>
    public IReadOnlyList<string> Literals { get; }

    /// <summary>The rules in progress at <see cref="Start"/>, those that began last first.</summary>
    public IReadOnlyList<RuleInProgress> RulesInProgress { get; }

    /// <summary>For a parse that stands before some text: null unless a token that it expects begins so, and may go on.</summary>
    internal static Continuation? Within(TextSession session, long start, long end)
    {
        var runner =
            new DfaRunner(session.Grammar.Lexicon.Dfa, session.Text, session.Budget) { IsFinal = true, Start = session.Scanner.Mode };
        session.Scanner.PrepareFor(start);
        DfaState state = runner.StartAt(start)!;
        for (long position = start; position < end && state != DfaState.Dead;)
        {
            state = runner.TryMove(state, position, out DfaMove move, out int length) == ScanStatus.Arrived ? move.Next : DfaState.Dead;
            position += length;
        }
        Expectation expected = session.Scanner.Expected;
        return !state.Ahead.Any(token => expected.Contains(token) && token != session.Grammar.Model.Layout?.Newline) ? null
            : new(session, start, state.Ahead.Union(state.Matches.Tokens).Where(expected.Contains).Order());
    }

    internal static Continuation InComment(TextSession session, long position) => new(session, position, []) { IsInComment = true };

    /// <summary>For a parse that has read every token before a position.</summary>
    internal static Continuation At(TextSession session, long position)
    {
        session.Scanner.PrepareFor(position);
        return new(session, position, session.Scanner.Expected.Tokens);
    }
}
