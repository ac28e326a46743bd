using System.Numerics;

namespace Strands;

/// <summary>
/// The empty match of each symbol, for a grammar in which a rule that matches nothing keeps its children. Each symbol matches nothing
/// by the first of its rules that can, so its nodes are fixed: they become a kind of node of their own, which a forest treats as a leaf.
/// </summary>
internal sealed class EmptyTrees
{
    private readonly Symbols _symbols;
    private readonly ILookup<int, LoweredRule> _ways;
    private readonly EmptyMatch?[] _matches;

    private EmptyTrees(Symbols symbols, IEnumerable<LoweredRule> ways)
    {
        _symbols = symbols;
        _ways = ways.ToLookup(rule => rule.Lhs);
        _matches = new EmptyMatch?[symbols.Count];
    }

    /// <param name="symbols">The grammar's.</param>
    /// <param name="rules">Those whose slots can all match nothing, before some token.</param>
    public static EmptyMatch?[] Find(Symbols symbols, List<LoweredRule> rules)
    {
        if (symbols.Next is not { } next)
            return new EmptyTrees(symbols, rules).Build();
        List<(BigInteger Class, EmptyMatch?[] Matches)> found = [];
        for (BigInteger bit = 1; bit <= next.All; bit <<= 1)
            found.Add((bit, new EmptyTrees(symbols, NullableRemoval.EmptyBefore(bit, symbols, rules)).Build()));
        var matches = new EmptyMatch?[symbols.Count];
        foreach (int symbol in rules.Select(rule => rule.Lhs).Distinct())
        {
            EmptyMatch? first = found[0].Matches[symbol];
            matches[symbol] = found.TrueForAll(each => first is not null && first.IsLike(each.Matches[symbol]))
                ? first
                : EmptyMatch.Choice([.. found.Select(each => each.Matches[symbol]?.Before(each.Class)).OfType<EmptyMatch>()]);
        }
        return matches;
    }

    private EmptyMatch?[] Build()
    {
        // A guard needs every way. A first way that leads round a cycle gives up its place to any that ends.
        BuildFrom(
            _ways.Select(ways => (ways.First(), _symbols.Model.Code.Count > 0 ? ways.SelectMany(way => way.Slots) : ways.First().Slots)));
        BuildFrom(_ways.Where(ways => _matches[ways.Key] is null).SelectMany(ways => ways, (_, way) => (way, way.Slots.AsEnumerable())));
        return _matches;
    }

    /// <summary>Builds each symbol by the first of some rules for which all that it needs has been built.</summary>
    private void BuildFrom(IEnumerable<(LoweredRule Rule, IEnumerable<Slot> Needs)> candidates)
    {
        List<LoweredRule> rules = [];
        List<int> missing = [];
        Queue<int> ready = [];
        Dictionary<int, List<int>> waiting = [];
        foreach ((LoweredRule rule, IEnumerable<Slot> needs) in candidates)
        {
            int[] unbuilt = [.. needs.Select(slot => slot.WhenEmpty).Where(symbol => _matches[symbol] is null)];
            foreach (int symbol in unbuilt)
                (waiting.TryGetValue(symbol, out List<int>? users) ? users : waiting[symbol] = []).Add(rules.Count);
            if (unbuilt.Length == 0)
                ready.Enqueue(rules.Count);
            rules.Add(rule);
            missing.Add(unbuilt.Length);
        }
        while (ready.TryDequeue(out int index))
        {
            if (_matches[rules[index].Lhs] is not null)
                continue;
            _matches[rules[index].Lhs] = MatchOf(rules[index]);
            foreach (int user in waiting.GetValueOrDefault(rules[index].Lhs, []).Where(user => --missing[user] == 0))
                ready.Enqueue(user);
        }
    }

    private EmptyMatch MatchOf(LoweredRule rule)
    {
        Symbol symbol = _symbols[rule.Lhs];
        if (symbol.IsMarker)
            return symbol.Empty!;
        FlatEmpty flat = Flatten(rule);
        _symbols.Grow(flat.Kinds.Length + flat.Marks.Length, rule.Lhs);
        bool makesNode = symbol.Role == SymbolRole.Node && rule.Origin.Head >= 0;
        return (flat with
        {
            Kinds = makesNode ? [_symbols.Vocabulary.WithChildren(rule.Origin.Head, flat.Kinds)] : flat.Kinds,
            IsAmbiguous = flat.IsAmbiguous || (_symbols.Model.Dialect.CountsEveryDerivation && _ways[rule.Lhs].Skip(1).Any()),
            Guard = flat.Guard is null ? null : Guard.Any([.. _ways[rule.Lhs].Where(IsBuilt).Select(way => Flatten(way).Guard)]),
        }).AsMatch();
    }

    private bool IsBuilt(LoweredRule way) => Array.TrueForAll(way.Slots, slot => _matches[slot.WhenEmpty] is not null);

    private FlatEmpty Flatten(LoweredRule way) =>
        FlatEmpty.Of(
            EmptyMatch.Sequence(way.Slots.Select(slot => _matches[slot.WhenEmpty]!.Shifted(slot.EmptyShift, _symbols.Vocabulary))));
}
