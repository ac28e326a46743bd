namespace Strands;

/// <summary>Which tokens can stand beside which, in any context.</summary>
internal static class TokenNeighbours
{
    /// <summary>The tokens that can follow some and, if asked, those that can begin the input.</summary>
    public static IEnumerable<TokenId> After(RuleTables tables, IEnumerable<TokenId> tokens, bool orAtStart)
    {
        IEnumerable<DottedId> Passing(SymbolId symbol) => tables.Waiting[symbol].Select(dotted => dotted.Advanced);
        HashSet<SymbolId> ends = Closure(
            SymbolsOf(tables, tokens).Concat(orAtStart ? [tables.Begin] : []),
            symbol => Passing(symbol).Where(dotted => tables.Dotted[dotted].IsComplete).Select(dotted => tables.Dotted[dotted].Lhs));
        return TokensAt(0, tables, ends.SelectMany(Passing).Select(dotted => tables.Dotted[dotted].Next).Where(next => !next.IsNone));
    }

    /// <summary>The tokens that some can follow.</summary>
    public static IEnumerable<TokenId> Before(RuleTables tables, IEnumerable<TokenId> tokens)
    {
        HashSet<SymbolId> begins = Closure(SymbolsOf(tables, tokens), symbol => tables.Starts[symbol].Select(start => start.Lhs));
        IEnumerable<DottedId> waiting = begins.SelectMany(symbol => tables.Waiting[symbol]).Where(dotted => tables.Dotted[dotted].Dot > 0);
        return LastOf(tables, waiting.Select(tables.Passed));
    }

    public static IEnumerable<TokenId> LastOf(RuleTables tables, IEnumerable<SymbolId> symbols) => TokensAt(^1, tables, symbols);

    private static IEnumerable<TokenId> TokensAt(Index end, RuleTables tables, IEnumerable<SymbolId> symbols) =>
        Closure(symbols, symbol => tables.Predictions[symbol].Select(start => new SymbolId(tables.RuleOf(start).Rhs[end])))
            .Where(tables.IsUsersToken).Select(tables.TokenOf).Distinct();

    private static IEnumerable<SymbolId> SymbolsOf(RuleTables tables, IEnumerable<TokenId> tokens) =>
        tokens.SelectMany(token => new[] { token.AsSymbol, (tables.TwinOf(token) ?? token).AsSymbol });

    private static HashSet<SymbolId> Closure(IEnumerable<SymbolId> symbols, Func<SymbolId, IEnumerable<SymbolId>> next)
    {
        HashSet<SymbolId> seen = [.. symbols];
        for (var open = new Stack<SymbolId>(seen); open.TryPop(out SymbolId symbol);)
        {
            foreach (SymbolId found in next(symbol).Where(seen.Add))
                open.Push(found);
        }
        return seen;
    }
}
