namespace Strands;

/// <summary>
/// Rewrites <c>%noskip</c> away. Each token gets a <em>twin</em>, which the lexer offers beside it only where no text was skipped
/// before it. In such a rule, every symbol but the first becomes a copy that begins with a twin. The lexer skips nothing where
/// only twins are expected.
/// </summary>
internal static class TouchingTokens
{
    public static List<PlainRule> Require(Symbols symbols, List<PlainRule> rules)
    {
        Dictionary<int, int> copies = [];
        Queue<int> unwritten = [];
        bool IsNoSkip(int symbol) => symbols[symbol].Rule >= 0 && symbols.Model.Rules[symbols[symbol].Rule].IsNoSkip;
        List<PlainRule> result = rules.ConvertAll(rule => IsNoSkip(rule.Lhs)
            ? rule with { Rhs = [rule.Rhs[0], .. rule.Rhs.Skip(1).Select(Touching)] }
            : rule);
        ILookup<int, PlainRule> rulesOf = result.ToLookup(rule => rule.Lhs);
        while (unwritten.TryDequeue(out int symbol))
        {
            foreach (PlainRule rule in rulesOf[symbol])
            {
                symbols.Grow(rule.Rhs.Length + 1, symbol);
                result.Add(rule with { Lhs = copies[symbol], Rhs = [Touching(rule.Rhs[0]), .. rule.Rhs[1..]] });
            }
        }
        return result;

        int Touching(int symbol)
        {
            if (symbols.IsToken(symbol))
                return symbol + symbols.Model.Tokens.Count;
            if (copies.TryGetValue(symbol, out int copy))
                return copy;
            unwritten.Enqueue(symbol);
            return copies[symbol] = symbols.Add(symbols[symbol]);
        }
    }
}
