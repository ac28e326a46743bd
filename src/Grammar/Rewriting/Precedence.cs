namespace Strands;

/// <summary>
/// Rewrites a rule with levels of precedence into unambiguous rules that give the tree of a precedence-climbing parser.
/// <para>
/// An operand is limited from both sides. The operator to its left bounds the infix and postfix operators down its left edge;
/// the one to its right bounds the infix and prefix operators down its right edge. Nothing else is limited, which is why
/// <c>2 ^ -3</c> parses where <c>-</c> is looser than <c>^</c>. Each distinct pair of bounds is one symbol.
/// An operand at a named level has that level as both bounds.
/// </para>
/// </summary>
internal sealed class Precedence
{
    private readonly Symbols _symbols;
    private readonly int _symbol;
    private readonly List<Operator> _operators = [];
    private readonly Dictionary<Bounds, int> _operands = [];
    private readonly Dictionary<string, int> _levels = [];
    private readonly Queue<Bounds> _unwritten = new();

    // The symbols that stand for the rule at a named level, and those levels.
    private readonly Dictionary<int, int> _namedLevels = [];

    // The alternatives that lose some or all of their forms at the start of a juxtaposed operand, and the forms that are left.
    private readonly Dictionary<Operator, Slot[][]> _juxtaposed = new(ReferenceEqualityComparer.Instance);

    private Precedence(Symbols symbols, int symbol)
    {
        _symbols = symbols;
        _symbol = symbol;
    }

    public static IEnumerable<LoweredRule> Stratify(
        Symbols symbols,
        int symbol,
        List<(AlternativeDefinition, LoweredRule)> alternatives,
        IEnumerable<KeyValuePair<RuleElement, int>> namedLevels)
    {
        var precedence = new Precedence(symbols, symbol);
        foreach ((RuleElement use, int named) in namedLevels)
            precedence._namedLevels[named] = symbols.Model.Rules[use.Rule].LevelOf(use.Level!)!.Value;
        foreach ((AlternativeDefinition alternative, LoweredRule rule) in alternatives)
        {
            bool IsOperand(Index end) => rule.Slots.Length > 1 && rule.Slots[end] is var slot && slot.Symbol == slot.WhenEmpty
                && (slot.Symbol == symbol || precedence._namedLevels.ContainsKey(slot.Symbol));
            bool IsOpen(Index end) => IsOperand(end)
                || (precedence._namedLevels.Count > 0 && alternative.HiddenUsesAt(end, symbols[symbol].Rule).Any(use => use.Level != null));
            precedence._operators.Add(new Operator(rule, alternative, IsOperand(0), IsOperand(^1), IsOpen(0), IsOpen(^1)));
        }
        if (!symbols.Model.Dialect.IsLeftToRight && precedence._operators.Exists(op => op.IsJuxtaposition))
            precedence.FindJuxtaposedForms();
        return precedence.Rules();
    }

    /// <summary>What follows an operand is an infix or postfix operator if it can be, and only otherwise another operand.</summary>
    private void FindJuxtaposedForms()
    {
        var signs = new OperatorSigns(_symbols.Model, _symbols[_symbol].Rule);
        ILookup<int, Slot[]> tails = _operators.Where(op => op.HasLeftOperand)
            .ToLookup(op => op.Rule.Slots[1].Symbol, op => Array.ConvertAll(op.Rule.Slots[1..], slot => slot.Shifted(0)));
        foreach (Operator op in _operators.Where(op => !op.HasLeftOperand && op.Rule.Slots.Length > 0))
        {
            Slot[] slots = op.Rule.Slots;
            if (tails[slots[0].Symbol].Any(slots.Select(slot => slot.Shifted(0)).SequenceEqual))
                _juxtaposed[op] = [];
            else if (op.HasRightOperand && op.Written.Core is [Element sign, RuleElement] && signs.WithoutInfix(sign) is { } tokens)
                _juxtaposed[op] = Array.ConvertAll(tokens, token => new[] { _symbols.SlotOf(token.Token, token), slots[^1] });
        }
    }

    private static LoweredRule Passing(int lhs, Slot slot) => new(lhs, [slot], new RuleOrigin(0) { IsTransparent = true });

    private IEnumerable<LoweredRule> Rules()
    {
        Bounds loosest = Tightened(new Bounds(int.MaxValue, int.MaxValue));
        _operands[loosest] = _symbol;
        _unwritten.Enqueue(loosest);
        foreach ((int named, int level) in _namedLevels)
            yield return Passing(named, Operand(Bounds.Of(level)));
        while (_unwritten.TryDequeue(out Bounds? bounds))
        {
            // The alternatives of a level get a symbol of their own, shared by all operands that allow them,
            // so that an operator in progress is one Earley item and not one for each looser level.
            foreach (IGrouping<string, Operator> level in _operators.Where(op => op.Fits(bounds)).GroupBy(op => op.LevelName))
            {
                List<LoweredRule> rules = [.. level.SelectMany(op => FormsOf(op, bounds), (op, form) => WithOperands(op, form, bounds))];
                string key = string.Join(';', rules.Select(KeyOf));
                if (!_levels.TryGetValue(key, out int levelSymbol))
                {
                    levelSymbol = _levels[key] = _symbols.Add(_symbols[_symbol]);
                    foreach (LoweredRule rule in rules)
                        yield return rule with { Lhs = levelSymbol };
                }
                yield return Passing(_operands[bounds], Slot.Of(levelSymbol));
            }
        }
    }

    private static string KeyOf(LoweredRule rule) => $"{rule.Origin.Head}:{string.Join(',', rule.Slots.Select(slot => slot.Symbol))}";

    private Slot[][] FormsOf(Operator op, Bounds bounds) =>
        bounds.IsJuxtaposed && _juxtaposed.TryGetValue(op, out Slot[][]? forms) ? forms : [op.Rule.Slots];

    private LoweredRule WithOperands(Operator op, Slot[] form, Bounds bounds)
    {
        Slot[] slots = [.. form];
        if (op.HasLeftOperand)
        {
            slots[0] = Operand(_namedLevels.TryGetValue(form[0].Symbol, out int level)
                ? bounds with { Left = Math.Min(bounds.Left, level), Right = Bounds.Of(level).Right }
                : bounds with { Right = 2 * op.Level }).Shifted(form[0].Shift);
        }
        if (op.HasRightOperand)
        {
            Bounds right = _namedLevels.TryGetValue(form[^1].Symbol, out int level)
                ? new Bounds(level, Math.Min(bounds.Right, Bounds.Of(level).Right))
                : new Bounds(op.Written.Associativity == Associativity.Right ? op.Level : op.Level - 1, bounds.Right);
            slots[^1] = Operand(right with { IsJuxtaposed = op.IsJuxtaposition && _juxtaposed.Count > 0 }).Shifted(form[^1].Shift);
        }
        return op.Rule with { Slots = slots };
    }

    private Slot Operand(Bounds bounds)
    {
        _symbols.Grow(1, _symbol);
        bounds = Tightened(bounds);
        if (!_operands.TryGetValue(bounds, out int operand))
        {
            operand = _operands[bounds] = _symbols.Add(_symbols[_symbol]);
            _unwritten.Enqueue(bounds);
        }
        return Slot.Of(operand);
    }

    /// <summary>
    /// The least bounds that allow the same trees, so that equal operands share a symbol. Down either edge of an operand,
    /// an operator that would not fit at its top stands only beneath one that is at least as loose, so those that fit give the bounds.
    /// </summary>
    private Bounds Tightened(Bounds bounds)
    {
        int left = -1, right = -1;
        foreach (Operator op in _operators.Where(op => op.Fits(bounds)))
        {
            left = op.IsOpenLeft ? Math.Max(left, op.Level) : left;
            right = op.IsOpenRight ? Math.Max(right, op.Reach) : right;
        }
        return bounds with { Left = left, Right = right };
    }

    /// <param name="Left">The loosest level allowed down the left edge.</param>
    /// <param name="Right">The greatest <see cref="Operator.Reach"/> allowed down the right edge.</param>
    /// <param name="IsJuxtaposed">It follows another operand directly.</param>
    private sealed record Bounds(int Left, int Right, bool IsJuxtaposed = false)
    {
        public static Bounds Of(int level) => new(level, (2 * level) + 1);
    }

    /// <summary>It is <em>open</em> at an end with an operand, which may be one at a named level within a group or a repetition.</summary>
    private sealed record Operator(
        LoweredRule Rule, AlternativeDefinition Written, bool HasLeftOperand, bool HasRightOperand, bool IsOpenLeft, bool IsOpenRight)
    {
        public int Level => Written.Level;

        public bool IsJuxtaposition => HasLeftOperand && HasRightOperand && Rule.Slots.Length == 2;

        /// <summary>It may end the left operand of an operator of level L only if this is at most 2L.</summary>
        public int Reach => (2 * Level) + (Written.Associativity == Associativity.Left ? 0 : 1);

        public string LevelName => IsOpenLeft || IsOpenRight ? $"{Level}" : "enclosed";

        public bool Fits(Bounds bounds) => (!IsOpenLeft || Level <= bounds.Left) && (!IsOpenRight || Reach <= bounds.Right);
    }
}
