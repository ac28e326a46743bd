namespace Strands;

/// <summary>
/// Bounds on building an automaton. Counting its states is not enough: a few states can have huge rows, or stand for huge sets of
/// threads. So time and memory are bounded too, in proportion to <see cref="GrammarOptions.MaxLexerStates"/>.
/// </summary>
internal sealed class AutomatonLimits(GrammarOptions options)
{
    // A low limit on states should refuse only automata with more states than that.
    private const int LeastScale = 10_000;

    public int MaxStates => options.MaxLexerStates;

    /// <summary>The most patterns, once repeats and shared patterns are written out.</summary>
    public int MaxExpandedSize { get; } = Scaled(options, 4);

    /// <summary>The most cells in the table of transitions.</summary>
    public int MaxCells { get; } = Scaled(options, 100);

    /// <summary>The most turns of the innermost loops of one phase. Each stores at most one integer.</summary>
    public int MaxSteps { get; } = Scaled(options, 100);

    public LimitException TooLarge(SourceSpan place) => options.Exceeded(LimitKind.LexerStates, place);

    public LimitException TooDeep(SourceSpan place) => options.Exceeded(LimitKind.GrammarNesting, place);

    private static int Scaled(GrammarOptions options, long perState) =>
        (int)Math.Min(Math.Max(options.MaxLexerStates, LeastScale) * perState, int.MaxValue / 2);
}
