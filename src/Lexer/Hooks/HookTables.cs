namespace Strands;

/// <summary>
/// The tokens at which the scanner must leave its batches for the sake of some hooks. It may name too many, and never too few.
/// </summary>
internal sealed class HookTables
{
    public HookTables(ParseHooks hooks, RuleTables tables)
    {
        bool IsWatched(SymbolId symbol) => tables[symbol].Role == SymbolRole.Node && hooks.Completions.ContainsKey(tables[symbol].Rule);
        SymbolId[] watched = [.. Enumerable.Range(0, tables.SymbolCount).Select(index => new SymbolId(index)).Where(IsWatched)];
        AvoidsLeo = hooks.HasRulePredicates(tables) || Array.Exists(watched, symbol => tables.IsRightRecursive[symbol]);
        EndsWatchedRule = AsTable(TokenNeighbours.LastOf(tables, watched), tables);
        PrecedesMatcher = AsTable(TokenNeighbours.Before(tables, hooks.Matchers.Keys), tables);
    }

    public Table<TokenId, bool> EndsWatchedRule { get; }

    public Table<TokenId, bool> PrecedesMatcher { get; }

    /// <summary>Leo items would skip completions that are watched or guarded.</summary>
    public bool AvoidsLeo { get; }

    private static Table<TokenId, bool> AsTable(IEnumerable<TokenId> tokens, RuleTables tables)
    {
        var table = new Table<TokenId, bool>(tables.Model.Tokens.Count);
        foreach (TokenId token in tokens)
            table[token] = true;
        return table;
    }
}
