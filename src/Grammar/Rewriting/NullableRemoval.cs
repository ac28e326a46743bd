using System.Numerics;

namespace Strands;

/// <summary>
/// Removes empty rules and nullable symbols, after Aycock and Horspool, "Practical Earley Parsing" (2002): a rule gives way
/// to its variants with and without each nullable symbol. To keep growth linear, a rule is first cut, from the left,
/// into pieces with at most two nullable symbols each.
/// <para>
/// The cuts also keep the order of trees cheap. Tokens aside, a piece is either <c>x… y?</c> or <c>x? y?</c>, so its variants
/// have a fixed order by the length of the last child: without <c>y</c>, whole, without <c>x</c>.
/// </para>
/// </summary>
internal sealed class NullableRemoval
{
    public const int Variants = 3;

    private readonly Symbols _symbols;
    private readonly List<PlainRule> _result = [];
    private readonly bool[] _nullable;
    private readonly bool[] _matchesText;
    private readonly EmptyMatch?[] _empties;
    private readonly int[]? _likingForEmpty;

    private NullableRemoval(Symbols symbols, List<LoweredRule> rules)
    {
        _symbols = symbols;
        _nullable = Derivability.Closure(symbols.Count, [], rules.Select(WayToMatchNothing));
        _matchesText = Derivability.Closure(symbols.Count, Enumerable.Range(0, symbols.Top), rules.SelectMany(WaysToMatchText));
        _empties = new EmptyMatch?[symbols.Count];
        if (symbols.Model.Ranking != Ranking.Alternatives)
            _likingForEmpty = ChildRanks.LikingForEmpty(symbols, rules, rule => Array.TrueForAll(rule.Slots, IsNullable));
    }

    public static List<PlainRule> Remove(Symbols symbols, List<LoweredRule> rules)
    {
        var removal = new NullableRemoval(symbols, rules);
        if (symbols.Model.Dialect.KeepsEmptyChildren)
            removal.FindEmptyTrees(rules);
        else
            removal.FindEmptyMatches(rules);
        symbols.ResetSize();
        foreach (LoweredRule rule in rules)
            removal.Cut(rule);
        return removal._result;
    }

    /// <summary>Of some rules, those that can match nothing before a class of tokens.</summary>
    public static List<LoweredRule> EmptyBefore(BigInteger next, Symbols symbols, List<LoweredRule> rules)
    {
        rules = rules.FindAll(rule => symbols[rule.Lhs].Test is not { } test || !(test & next).IsZero);
        bool[] isNullable = Derivability.Closure(symbols.Count, [], rules.Select(WayToMatchNothing));
        return rules.FindAll(rule => Array.TrueForAll(rule.Slots, slot => isNullable[slot.WhenEmpty]));
    }

    private List<LoweredRule> NullableAmong(List<LoweredRule> rules) => rules.FindAll(rule => Array.TrueForAll(rule.Slots, IsNullable));

    private void FindEmptyTrees(List<LoweredRule> rules)
    {
        EmptyTrees.Find(_symbols, NullableAmong(rules)).CopyTo(_empties, 0);
        HashSet<int> marked = [];
        for (int symbol = 0; symbol < _empties.Length; symbol++)
        {
            if (_empties[symbol]?.PassesOverWays == true && _symbols[symbol].Role == SymbolRole.Node)
                marked.Add(_symbols[symbol].Rule);
        }

        // The levels of a rule's precedence stand for it too.
        for (int symbol = 0; symbol < _empties.Length; symbol++)
        {
            if (_symbols[symbol].Role == SymbolRole.Node
                ? marked.Contains(_symbols[symbol].Rule)
                : _empties[symbol]?.PassesOverWays == true)
                _symbols.RequireMarks(symbol);
        }
    }

    private bool IsNullable(Slot slot) => slot.WhenEmpty != Slot.Never && _nullable[slot.WhenEmpty];

    private static (int, int[]) WayToMatchNothing(LoweredRule rule) => (rule.Lhs, Array.ConvertAll(rule.Slots, slot => slot.WhenEmpty));

    private IEnumerable<(int, int[])> WaysToMatchText(LoweredRule rule)
    {
        int[] required = [.. rule.Slots.Where(slot => !IsNullable(slot)).Select(slot => slot.Symbol)];
        return required.Length > 0 ? [(rule.Lhs, required)] : rule.Slots.Select(slot => (rule.Lhs, new[] { slot.Symbol }));
    }

    /// <summary>One pass is enough, since a hidden symbol's rules stand together, after those of the hidden symbols in them.</summary>
    private void FindEmptyMatches(List<LoweredRule> rules)
    {
        for (int symbol = 0; symbol < _empties.Length; symbol++)
            _empties[symbol] = _nullable[symbol] ? _symbols[symbol].Empty : null;
        if (_symbols.Next is { } next)
            AddTests(rules, next);
        if (_symbols.Model.Rules.Any(rule => rule.KeepsEmpty))
            KeepChildren(rules);

        var ways = new List<EmptyMatch>();
        for (int i = 0; i < rules.Count; i++)
        {
            LoweredRule rule = rules[i];
            if (!_nullable[rule.Lhs] || _empties[rule.Lhs] is not null)
                continue;
            if (Array.TrueForAll(rule.Slots, IsNullable))
                ways.Add(EmptyMatch.Sequence(rule.Slots.Select(slot => EmptyOf(slot)!)));
            if (i + 1 == rules.Count || rules[i + 1].Lhs != rule.Lhs)
            {
                _empties[rule.Lhs] = EmptyMatch.Choice(ways);
                ways.Clear();
            }
        }
    }

    private void KeepChildren(List<LoweredRule> rules)
    {
        var kept = new KeptEmpties(_symbols, NullableAmong(rules).ToLookup(rule => rule.Lhs), _empties);
        for (int symbol = 0; symbol < _empties.Length; symbol++)
            _empties[symbol] = _nullable[symbol] && kept.IsKept(symbol) ? kept.MatchOf(symbol) : _empties[symbol];
    }

    /// <summary>Where it depends on the next token whether a rule of the user's can match nothing, its empty match says so.</summary>
    private void AddTests(List<LoweredRule> rules, NextClasses next)
    {
        List<LoweredRule> nullable = NullableAmong(rules);
        var passing = new BigInteger[_empties.Length];
        for (BigInteger bit = 1; bit <= next.All; bit <<= 1)
        {
            foreach (LoweredRule rule in EmptyBefore(bit, _symbols, nullable))
                passing[rule.Lhs] |= bit;
        }
        for (int symbol = 0; symbol < passing.Length; symbol++)
            _empties[symbol] = passing[symbol] == next.All ? _empties[symbol] : _empties[symbol]?.Before(passing[symbol]);
    }

    private EmptyMatch? EmptyOf(Slot slot) =>
        slot.WhenEmpty == Slot.Never ? null : _empties[slot.WhenEmpty]?.Shifted(slot.EmptyShift, _symbols.Vocabulary);

    private void Cut(LoweredRule rule)
    {
        Part[] parts = Array.ConvertAll(rule.Slots, slot => new Part(
            slot.Symbol != Slot.Never && _matchesText[slot.Symbol] ? slot.Symbol : Slot.Never,
            EmptyOf(slot),
            slot.Shift));
        if (Array.Exists(parts, part => part is { Symbol: Slot.Never, Empty: null }))
            return;

        bool isRanked = _likingForEmpty is not null && RankEmpties(rule, parts, _likingForEmpty);
        var piece = new List<Part>();
        int varying = 0;
        bool hasOptional = false;
        foreach (Part part in parts)
        {
            if (Varies(part) && hasOptional && varying > 1)
            {
                int symbol = _symbols.Add(
                    new Symbol(SymbolRole.Hidden, _symbols[rule.Lhs].Rule) { HasRankedEmpties = isRanked, NeedsMarks = isRanked });
                AddVariants(symbol, piece, new RuleOrigin(0));
                hasOptional = piece.TrueForAll(done => done.Empty is not null);
                piece = [new Part(symbol, hasOptional
                    ? EmptyMatch.Sequence(piece.Select(done => done.Empty!))
                    : null) { EmptyRank = piece.Sum(done => done.EmptyRank) }];
                if (piece[0].Empty?.PassesOverWays == true)
                    _symbols.RequireMarks(symbol);
                varying = 1;
            }
            piece.Add(part);
            varying += Varies(part) ? 1 : 0;
            hasOptional |= part.IsOptional;
        }
        AddVariants(rule.Lhs, piece, rule.Origin);
    }

    /// <summary>Says whether any part ranks its empty match.</summary>
    private bool RankEmpties(LoweredRule rule, Part[] parts, int[] liking)
    {
        long bit = ChildRanks.FirstBit;
        foreach ((int index, Slot slot) in rule.Slots.Index())
        {
            if (!parts[index].IsOptional || slot.Symbol != slot.WhenEmpty || _symbols[slot.Symbol] is not { Empty: not null } symbol
                || liking[symbol.Rule] == 0)
                continue;
            parts[index] = parts[index] with { EmptyRank = liking[symbol.Rule] * bit };
            bit >>= 1;
        }
        return bit != ChildRanks.FirstBit;
    }

    /// <summary>Whether the part's length in tokens can differ between matches. A token from the caller can cover several places.</summary>
    private bool Varies(Part part) => part.Symbol != Slot.Never
        && (part.IsOptional || !_symbols.IsToken(part.Symbol) || IsFromCaller(part.Symbol));

    private bool IsFromCaller(int token) => token < _symbols.Model.Tokens.Count && _symbols.Model.Tokens[token].Pattern is null;

    private void AddVariants(int lhs, List<Part> piece, RuleOrigin origin)
    {
        int first = piece.FindIndex(Varies), last = piece.FindLastIndex(Varies);
        bool lastIsOptional = last >= 0 && piece[last].IsOptional, firstIsOptional = first != last && piece[first].IsOptional;
        if (lastIsOptional)
            AddVariant(0, last, -1);
        if (lastIsOptional && firstIsOptional)
            AddVariant(0, last, first);
        AddVariant(1, -1, -1);
        if (firstIsOptional)
            AddVariant(2, -1, first);

        void AddVariant(int variant, int omitted, int alsoOmitted)
        {
            List<int> rhs = [], shifts = [];
            List<EmptyMatch?> gaps = [];
            List<EmptyMatch> gap = [];
            int required = 0;
            for (int i = 0; i <= piece.Count; i++)
            {
                if (i < piece.Count && (piece[i].Symbol == Slot.Never || i == omitted || i == alsoOmitted))
                {
                    gap.Add(piece[i].Empty!);
                    continue;
                }
                EmptyMatch match = gap.Count > 0 ? EmptyMatch.Sequence(gap) : EmptyMatch.Nothing;
                gaps.Add(match == EmptyMatch.Nothing ? null : match);
                gap.Clear();
                if (i < piece.Count)
                {
                    rhs.Add(piece[i].Symbol);
                    shifts.Add(piece[i].Shift);
                    required = piece[i].IsOptional ? required : rhs.Count;
                }
            }
            if (rhs.Count == 0)
                return;
            _symbols.Grow(rhs.Count + 1, lhs);
            long emptyRank = (omitted < 0 ? 0 : piece[omitted].EmptyRank) + (alsoOmitted < 0 ? 0 : piece[alsoOmitted].EmptyRank);
            RuleOrigin own = origin with { Order = (origin.Order * Variants) + variant, EmptyRank = emptyRank };
            _result.Add(new PlainRule(lhs, [.. rhs], [.. gaps], required, own)
            {
                Shifts = shifts.Exists(shift => shift != 0) ? [.. shifts] : null,
            });
        }
    }

    /// <summary>A slot with what is known of it: the symbol, if it can match text, and the empty match, if it has one.</summary>
    private sealed record Part(int Symbol, EmptyMatch? Empty, int Shift = 0)
    {
        public bool IsOptional => Symbol != Slot.Never && Empty is not null;

        /// <summary>What leaving it out adds to the <see cref="RuleOrigin.EmptyRank"/>.</summary>
        public long EmptyRank { get; init; }
    }
}
