using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>Holds one grammar to the limits of its options while it is read.</summary>
internal sealed class GrammarLimits(GrammarOptions options)
{
    // A choice of sequences of separated lists of repetitions, as in (a | b c* ++ d).
    private const int TreeLevelsPerGroup = 4;

    private long _symbols;

    public void CountSymbol(SourceSpan place)
    {
        if (++_symbols > options.MaxSize)
            throw options.Exceeded(LimitKind.GrammarSize, place);
    }

    public void CheckRepeatCount(long count, SourceSpan place)
    {
        if (count > options.MaxRepeatCount)
            throw options.Exceeded(LimitKind.RepeatCount, place);
    }

    /// <summary>Call on entering a group. Users can raise the limit past what the stack holds, so the stack is a limit too.</summary>
    public void CheckNesting(int groups, SourceSpan place)
    {
        if (groups > options.MaxNesting || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw options.Exceeded(LimitKind.GrammarNesting, place);
    }

    /// <summary>Call at each level of a tree. Stacked operators and tokens that name tokens make a tree deep without any group.</summary>
    public void CheckDepth(int treeLevels, SourceSpan place) => CheckNesting((treeLevels - 1) / TreeLevelsPerGroup, place);
}
