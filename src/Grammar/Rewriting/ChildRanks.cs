namespace Strands;

/// <summary>What <c>%ranking</c> needs to know of a grammar.</summary>
internal static class ChildRanks
{
    /// <summary>The <see cref="RuleOrigin.EmptyRank"/> of a rule has a bit for each child that ranks its empty match.</summary>
    public const long FirstBit = 1L << 61;

    /// <summary>
    /// For each rule of the user's: 1 if its best alternative that can match nothing ranks above its best that cannot, and -1 if below.
    /// </summary>
    public static int[] LikingForEmpty(Symbols symbols, List<LoweredRule> rules, Func<LoweredRule, bool> isNullable)
    {
        int[] liking = new int[symbols.Model.Rules.Count];
        foreach (IGrouping<int, LoweredRule> own in rules.Where(rule => rule.Origin.Head >= 0).GroupBy(rule => symbols[rule.Lhs].Rule))
        {
            int? empty = own.Where(isNullable).Max(rule => rule.Origin.Rank), other =
                own.Where(rule => !isNullable(rule)).Max(rule => rule.Origin.Rank);
            liking[own.Key] = empty > other ? 1 : empty < other ? -1 : 0;
        }
        return liking;
    }

    /// <summary>For each symbol, whether the ranks of children can change the order of its derivations.</summary>
    public static bool[] Reordered(Symbols symbols, List<PlainRule> rules)
    {
        IEnumerable<int> given =
            rules.Where(rule => rule.Origin.Rank is not (null or 0) || rule.Origin.EmptyRank != 0).Select(rule => rule.Lhs);
        bool[] hasRank = Derivability.Closure(symbols.Count, given,
            rules.Where(rule => rule.Origin.Rank is null).SelectMany(rule => rule.Rhs, (rule, symbol) => (rule.Lhs, new[] { symbol })));
        bool[] reordered = new bool[symbols.Count];
        foreach (PlainRule rule in rules)
            reordered[rule.Lhs] |= rule.Origin.EmptyRank != 0 || Array.Exists(rule.Rhs, symbol => hasRank[symbol]);
        return reordered;
    }
}
