namespace Strands.Tests;

/// <summary>Reads patterns and runs their automaton, without a grammar around them.</summary>
internal static class PatternHarness
{
    public static Pattern Parse(string body, string flags = "", GrammarOptions options = null) =>
        PatternParser.Parse(SourceText.Of(body), body, 0, body.Length, flags, options ?? GrammarOptions.Default);

    public static Dfa Build(params string[] bodies) => Build(bodies.Select(body => Parse(body)));

    public static Dfa Build(IEnumerable<Pattern> patterns, GrammarOptions options = null) =>
        new([.. patterns.Select(pattern => new TokenDefinition(null, "token", pattern, default))], options ?? GrammarOptions.Default);

    public static DfaState StateAfter(this Dfa dfa, string text) =>
        text.EnumerateRunes().Aggregate(dfa.Start(DfaState.NoCharacter), (state, rune) => dfa.Move(state, rune.Value).Next);

    /// <summary>The tokens that match the whole text.</summary>
    public static int[] Matches(this Dfa dfa, string text) => dfa.Matches(text, 0, text.Length);

    /// <summary>The tokens that match a part of a text, with the rest around it.</summary>
    public static int[] Matches(this Dfa dfa, string text, int start, int end)
    {
        var runner = new DfaRunner(dfa, SourceText.Of(text), Budget.Unlimited) { IsFinal = true };
        DfaState state = runner.StartAt(2 * start);
        for (long position = 2 * start; ;)
        {
            Assert.Equal(ScanStatus.Arrived, runner.TryMove(state, position, out DfaMove move, out int length));
            if (position == 2 * end)
                return [.. move.Matches.Tokens.Select(token => token.Index)];
            state = move.Next;
            position += length;
        }
    }
}
