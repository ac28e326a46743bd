using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// One deterministic automaton for all the tokens of a grammar. It is immutable, and a scan holds nothing but a state, so a scan
/// can stop and resume anywhere. It says which tokens match; choosing among them is left to the lexer.
/// </summary>
/// <remarks>
/// Patterns become an <see cref="Nfa"/>, its sets of code points an <see cref="Alphabet"/>, and both a table by
/// <see cref="SubsetConstruction"/>.
/// </remarks>
internal sealed class Dfa(Alphabet alphabet, int[] transitions, int[] acceptSetOf, int[][] acceptSets)
{
    /// <summary>The one state, besides possibly <see cref="Start"/>, from which no token can match. It leads only to itself.</summary>
    public const int Dead = 0;

    /// <summary>The state before a token. It accepts nothing, since no token is empty, and nothing leads back to it.</summary>
    public const int Start = 1;

    public int StateCount => AcceptSetOf.Length;

    /// <summary>The number of classes: sets of code points that no pattern tells apart.</summary>
    public int ClassCount => alphabet.ClassCount;

    /// <summary>The next state, at <c>state * ClassCount + class</c>.</summary>
    public int[] Transitions { get; } = transitions;

    /// <summary>For each state, an index into <see cref="AcceptSets"/>. Index 0 is the empty set.</summary>
    public int[] AcceptSetOf { get; } = acceptSetOf;

    /// <summary>The distinct sets of tokens that match in some state, each as indexes in rising order.</summary>
    public int[][] AcceptSets { get; } = acceptSets;

    /// <summary>Builds the automaton of those tokens that have a pattern.</summary>
    /// <exception cref="LimitException">It would be too large.</exception>
    public static Dfa Build(IReadOnlyList<TokenDefinition> tokens, GrammarOptions options)
    {
        var limits = new AutomatonLimits(options);
        var nfa = new Nfa(tokens, limits);
        return new SubsetConstruction(nfa, new Alphabet(nfa.Sets, limits), limits).Run();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ClassOf(int codePoint) => alphabet.ClassOf(codePoint);
}
