using System.Numerics;

namespace Strands;

/// <summary>
/// Removes cycles of unit rules, and keeps exactly the derivations in which no rule of the user's derives itself over the same span.
/// Within a cycle, a symbol is copied for each set of the user's rules already passed on the way down to it, and the copy lacks
/// their alternatives. Those derivations are the simple paths of a graph, so the copies can be exponentially many; the limit on
/// the rewritten size stops that.
/// </summary>
internal sealed class CycleRemoval
{
    private readonly Symbols _symbols;
    private readonly List<PlainRule>[] _rulesOf;
    private readonly int[] _component;
    private readonly Dictionary<(int Symbol, BigInteger Passed), int> _copies = [];
    private readonly Queue<(int Copy, int Symbol, BigInteger Passed)> _unwritten = new();

    // A rule's bit in a set of passed rules, numbered within each cycle to keep the sets short.
    private readonly Dictionary<(int Component, int Rule), int> _bits = [];
    private readonly Dictionary<int, int> _bitCounts = [];

    private CycleRemoval(Symbols symbols, List<PlainRule> rules, int[] component)
    {
        _symbols = symbols;
        _component = component;
        _rulesOf = [.. Enumerable.Range(0, symbols.Count).Select(_ => new List<PlainRule>())];
        foreach (PlainRule rule in rules)
            _rulesOf[rule.Lhs].Add(rule);
    }

    public static List<PlainRule> Remove(Symbols symbols, List<PlainRule> rules)
    {
        List<PlainRule> units = rules.FindAll(rule => rule.Rhs.Length == 1);
        IEnumerable<(int, int)> edges = units.Select(rule => (rule.Lhs, rule.Rhs[0]));
        if (!symbols.Model.Dialect.KeepsEmptyChildren && (symbols.Model.NextTests.Count > 0 || symbols.Model.Rules[^1].CopyOf is not null))
            edges = edges.Concat(BetweenCopies(symbols, rules));
        int[] component = Graphs.StrongComponents(symbols.Count, edges);
        bool hasCycle = units.Exists(rule => component[rule.Lhs] == component[rule.Rhs[0]]);
        if (hasCycle && symbols.Model.Dialect.CountsEveryDerivation)
        {
            HashSet<int> cycles =
                [.. units.Where(rule => component[rule.Lhs] == component[rule.Rhs[0]]).Select(rule => component[rule.Lhs])];
            rules = rules.ConvertAll(rule => !cycles.Contains(component[rule.Lhs])
                ? rule
                : rule with { Gaps = [.. rule.Gaps[..^1], EmptyMatch.Sequence([rule.Gaps[^1] ?? EmptyMatch.Nothing, EmptyMatch.Twice])] });
        }
        return hasCycle ? new CycleRemoval(symbols, rules, component).Run() : rules;
    }

    /// <summary>A rule that derives a copy of itself derives itself, so all its copies count as one cycle.</summary>
    private static IEnumerable<(int, int)> BetweenCopies(Symbols symbols, List<PlainRule> rules)
    {
        Dictionary<int, int> firstCopies = [];
        foreach (PlainRule rule in rules.Where(rule => rule.Origin.Head >= 0))
        {
            if (firstCopies.TryAdd(WrittenRuleOf(symbols, rule.Lhs), rule.Lhs))
                continue;
            yield return (rule.Lhs, firstCopies[WrittenRuleOf(symbols, rule.Lhs)]);
            yield return (firstCopies[WrittenRuleOf(symbols, rule.Lhs)], rule.Lhs);
        }
    }

    private static int WrittenRuleOf(Symbols symbols, int symbol) =>
        symbols.Model.Rules[symbols[symbol].Rule].CopyOf ?? symbols[symbol].Rule;

    private List<PlainRule> Run()
    {
        _symbols.ResetSize();
        var result = new List<PlainRule>();
        Copy(_symbols.Top, BigInteger.Zero);
        while (_unwritten.TryDequeue(out (int Copy, int Symbol, BigInteger Passed) next))
        {
            foreach (PlainRule rule in _rulesOf[next.Symbol])
            {
                // Inlining can leave a cycle with no rule of the user's in it.
                bool counts = rule.Origin.Head >= 0 || (_symbols.Model.Dialect.KeepsEmptyChildren && !rule.Origin.IsTransparent);
                BigInteger own = counts ? BitOf(next.Symbol) : BigInteger.Zero;
                if (!(next.Passed & own).IsZero)
                    continue;
                bool staysInCycle = rule.Rhs is [int only] && _component[only] == _component[next.Symbol];
                BigInteger passed = staysInCycle ? next.Passed | own : BigInteger.Zero;
                _symbols.Grow(rule.Rhs.Length + 1 + (passed.GetByteCount() / sizeof(long)), next.Symbol);
                result.Add(rule with { Lhs = next.Copy, Rhs = Array.ConvertAll(rule.Rhs, symbol => Copy(symbol, passed)) });
            }
        }
        return result;
    }

    private BigInteger BitOf(int symbol)
    {
        int component = _component[symbol];
        int owner = _symbols.Model.Dialect.KeepsEmptyChildren ? symbol : WrittenRuleOf(_symbols, symbol);
        if (!_bits.TryGetValue((component, owner), out int bit))
        {
            bit = _bits[(component, owner)] = _bitCounts.GetValueOrDefault(component);
            _bitCounts[component] = bit + 1;
        }
        return BigInteger.One << bit;
    }

    private int Copy(int symbol, BigInteger passed)
    {
        if (!_copies.TryGetValue((symbol, passed), out int copy))
        {
            copy = _copies[(symbol, passed)] = passed.IsZero ? symbol : _symbols.Add(_symbols[symbol]);
            _unwritten.Enqueue((copy, symbol, passed));
        }
        return copy;
    }
}
