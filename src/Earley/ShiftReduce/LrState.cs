using System.Collections;

namespace Strands;

/// <summary>A state of the <see cref="LrAutomaton"/>, which changes it only under its lock.</summary>
/// <param name="kernel">The numbers of its dotted rules, in rising order. Predictions are left out.</param>
internal sealed class LrState(int[] kernel)
{
    /// <summary>For a state that follows a list: as <see cref="LrAutomaton.FloorOf"/>, once that has been asked for.</summary>
    public int Floor;

    private BitArray? _predicted;

    public int[] Kernel { get; } = kernel;

    /// <summary>The state that has the same items and knows no more than those. It may be this one.</summary>
    public int Core { get; set; }

    /// <summary>The core of the one state that leads to it; none if it is shared.</summary>
    public int Beneath { get; init; }

    /// <summary>The dotted rules whose guards have been asked about, before the next token.</summary>
    public int[] Asked { get; init; } = [];

    /// <summary>Those of them that are predictions, and whose guards have failed.</summary>
    public int[] RefusedStarts { get; init; } = [];

    /// <summary>The memo of <see cref="LrAutomaton.Foresee"/>.</summary>
    public Expectation? Possible { get; set; }

    /// <summary>Whether a rule, with the dot at its start, is among its predictions.</summary>
    public bool Predicts(DottedId start, RuleTables tables) =>
        (_predicted ??= Predict(tables))[tables.Dotted[start].Lhs.Index] && !RefusedStarts.AsSpan().Contains(start.Index);

    /// <summary>The dotted rules that follow from it when the dot passes any of some symbols.</summary>
    public List<int> After(ReadOnlySpan<SymbolId> symbols, RuleTables tables)
    {
        List<int> after = [];
        foreach (SymbolId symbol in symbols)
        {
            foreach (int dotted in Kernel)
            {
                if (tables.Dotted[new DottedId(dotted)].Next == symbol)
                    after.Add(new DottedId(dotted).Advanced.Index);
            }
            foreach (RuleStart start in tables.Starts[symbol])
            {
                if (Predicts(start.Dotted.Previous, tables))
                    after.Add(start.Dotted.Index);
            }
        }
        return after;
    }

    /// <summary>False if a token cannot follow a symbol that began here, whatever lies beneath.</summary>
    public bool CanGoOnAfter(SymbolId symbol, TokenClass token, RuleTables tables)
    {
        HashSet<int> seen = [symbol.Index];
        for (var open = new Stack<int>(seen); open.TryPop(out int completed);)
        {
            foreach (int index in After([new SymbolId(completed)], tables))
            {
                DottedRule rule = tables.Dotted[new DottedId(index)];
                if (token.Lookahead.Actions[new DottedId(index)] == ItemAction.Drop)
                    continue;
                if (rule is not { IsComplete: true, Dot: 1 })
                    return true;
                if (seen.Add(rule.Lhs.Index))
                    open.Push(rule.Lhs.Index);
            }
        }
        return false;
    }

    private BitArray Predict(RuleTables tables)
    {
        var predicted = new BitArray(tables.SymbolCount);
        for (var open = new Stack<int>(Kernel); open.TryPop(out int dotted);)
        {
            SymbolId next = tables.Dotted[new DottedId(dotted)].Next;
            if (next.IsNone || predicted[next.Index])
                continue;
            predicted[next.Index] = true;
            foreach (DottedId prediction in tables.Predictions[next])
                open.Push(prediction.Index);
        }
        return predicted;
    }
}
