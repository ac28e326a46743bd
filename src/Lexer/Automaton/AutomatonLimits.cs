namespace Strands;

/// <summary>
/// Bounds on what is built of the lexer before any input is read, in proportion to <see cref="GrammarOptions.MaxLexerStates"/>.
/// </summary>
internal sealed class AutomatonLimits(GrammarOptions options)
{
    // A low limit on states should refuse only a token that needs more states than that.
    private const int LeastScale = 10_000;

    public int MaxStates => options.MaxLexerStates;

    /// <summary>The most patterns, once repeats and shared patterns are written out.</summary>
    public int MaxExpandedSize { get; } = Scaled(options, 4);

    /// <summary>The most intervals that all sets of code points may cover between them.</summary>
    public int MaxSteps { get; } = Scaled(options, 100);

    public LimitException TooLarge(SourceSpan place) => options.Exceeded(LimitKind.LexerStates, place);

    public LimitException TooDeep(SourceSpan place) => options.Exceeded(LimitKind.GrammarNesting, place);

    private static int Scaled(GrammarOptions options, long perState) =>
        (int)Math.Min(Math.Max(options.MaxLexerStates, LeastScale) * perState, int.MaxValue / 2);
}
