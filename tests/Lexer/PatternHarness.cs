namespace Strands.Tests;

/// <summary>Reads patterns and runs their automaton, without a grammar around them.</summary>
internal static class PatternHarness
{
    public static Pattern Parse(string body, string flags = "", GrammarOptions options = null) =>
        PatternParser.Parse(SourceText.Of(body), body, 0, body.Length, flags, options ?? GrammarOptions.Default);

    public static Dfa Build(params string[] bodies) => Build(bodies.Select(body => Parse(body)));

    public static Dfa Build(IEnumerable<Pattern> patterns, GrammarOptions options = null) =>
        Dfa.Build([.. patterns.Select(pattern => new TokenDefinition(null, "token", pattern, default))], options ?? GrammarOptions.Default);

    public static int StateAfter(this Dfa dfa, string text) =>
        text.EnumerateRunes().Aggregate(Dfa.Start, (state, rune) => dfa.Transitions[state * dfa.ClassCount + dfa.ClassOf(rune.Value)]);

    /// <summary>The tokens that match the whole text.</summary>
    public static int[] Matches(this Dfa dfa, string text) => dfa.AcceptSets[dfa.AcceptSetOf[dfa.StateAfter(text)]];
}
