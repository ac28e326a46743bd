namespace Strands;

/// <summary>What the recognizer needs to know of a dotted rule.</summary>
/// <param name="Next">The symbol after the dot; none if the rule is complete.</param>
/// <param name="Lhs">The symbol that the rule defines.</param>
/// <param name="Identity">Items with one identity and one span share a node. All complete rules of a symbol have the same.</param>
/// <param name="Dot">The number of symbols before the dot.</param>
internal readonly record struct DottedRule(SymbolId Next, SymbolId Lhs, DottedId Identity, int Dot)
{
    public bool IsComplete => Next.IsNone;
}

/// <summary>A rule with the dot after its first symbol.</summary>
internal readonly record struct RuleStart(DottedId Dotted, SymbolId Lhs);

/// <summary>
/// The grammar after all rewrites, with no empty rule, nullable symbol, cycle or useless rule, as the recognizer's tables.
/// The rewrites number symbols with plain ints, whose collections the runtime has compiled already, so loading a grammar is quick.
/// From here on, each kind of index has its own type.
/// </summary>
internal sealed class RuleTables
{
    private readonly Table<DottedId, PlainRule> _ruleOf;
    private readonly Table<SymbolId, int> _leftComponent;
    private readonly Table<SymbolId, int> _rightComponent;
    private readonly Symbols _symbols;
    private readonly bool[]? _isReordered;
    private ILookup<int, DottedId>? _leftRecursion;

    public RuleTables(GrammarModel model)
    {
        _symbols = new Symbols(model);
        List<PlainRule> rules = NullableRemoval.Remove(_symbols, Lowering.Lower(_symbols));
        bool isFlat = model.Dialect.KeepsEmptyChildren;
        rules = isFlat ? Inlining.Run(_symbols, rules) : rules;
        rules = _symbols.Next is null ? rules : NextTokenRemoval.Remove(_symbols, rules);
        rules = model.HasNoSkip ? TouchingTokens.Require(_symbols, rules) : rules;
        rules = Useful(CycleRemoval.Remove(_symbols, rules));
        Rules = isFlat ? FlatEmpty.Separate(rules) : rules;
        Vocabulary.Seal();
        _isReordered = model.Ranking == Ranking.Alternatives ? null : ChildRanks.Reordered(_symbols, Rules);
        HasRankedEmpties = _isReordered is not null && Rules.Exists(rule => rule.Origin.EmptyRank != 0);
        UnitRules = Rules.FindAll(rule => rule.Rhs.Length == 1);
        End = new SymbolId(_symbols.End);
        Begin = new SymbolId(_symbols.Begin);
        Top = new SymbolId(_symbols.Top);

        int count = Rules.Sum(rule => rule.Rhs.Length + 1);
        Dotted = new(count);
        Shapes = new(count);
        _ruleOf = new(count);
        FillDottedRules();

        Predictions = Group(rule => rule.Dot == 0 ? rule.Lhs : SymbolId.None);
        Waiting = Group(rule => rule.Next);
        Starts = new(Array.ConvertAll(Group(rule => rule.Dot == 0 ? rule.Next : SymbolId.None).Items, StartsOf));

        int[] right = Graphs.StrongComponents(SymbolCount, Rules.Select(rule => (rule.Lhs, rule.Rhs[^1])));
        _leftComponent = new(Graphs.StrongComponents(SymbolCount, Rules.Select(rule => (rule.Lhs, rule.Rhs[0]))));
        _rightComponent = new(right);
        HashSet<int> rightCycles = [.. Rules.Where(rule => right[rule.Lhs] == right[rule.Rhs[^1]]).Select(rule => right[rule.Lhs])];
        IsRightRecursive = new(Array.ConvertAll(right, rightCycles.Contains));
    }

    public GrammarModel Model => _symbols.Model;

    public Vocabulary Vocabulary => _symbols.Vocabulary;

    /// <summary>The token that stands for the end of the input. The user's tokens come before it, and their twins.</summary>
    public SymbolId End { get; }

    /// <summary>The token that stands for the start of the input.</summary>
    public SymbolId Begin { get; }

    /// <summary>The first nonterminal, and the outermost: <c>Top ::= BEGIN start END</c>.</summary>
    public SymbolId Top { get; }

    public int SymbolCount => _symbols.Count;

    /// <summary>In the order of their dotted rules.</summary>
    public List<PlainRule> Rules { get; }

    public Table<DottedId, DottedRule> Dotted { get; }

    public Table<DottedId, Shape> Shapes { get; }

    /// <summary>For each symbol, its rules with the dot at the start.</summary>
    public Table<SymbolId, DottedId[]> Predictions { get; }

    /// <summary>For each symbol, the dotted rules with the dot before it.</summary>
    public Table<SymbolId, DottedId[]> Waiting { get; }

    /// <summary>For each symbol, the rules that start with it.</summary>
    public Table<SymbolId, RuleStart[]> Starts { get; }

    /// <summary>For each symbol, whether it can end with itself.</summary>
    public Table<SymbolId, bool> IsRightRecursive { get; }

    /// <summary>Whether some part of a rule can match nothing in several ways.</summary>
    public bool HasAmbiguousEmpties { get; private set; }

    public bool HasRankedEmpties { get; }

    /// <summary>Whether the ranks of children can change the order of a symbol's derivations.</summary>
    public bool IsReordered(SymbolId symbol) => _isReordered?[symbol.Index] == true;

    public Symbol this[SymbolId symbol] => _symbols[symbol.Index];

    /// <summary>The symbols that the rewrites have made of the same rule or group as this one, which is among them.</summary>
    public IEnumerable<SymbolId> CopiesOf(SymbolId symbol) => Enumerable.Range(0, SymbolCount).Select(index => new SymbolId(index))
        .Where(other => this[symbol].Role == SymbolRole.Node
            ? this[other] is { Role: SymbolRole.Node, Rule: int rule } && rule == this[symbol].Rule
            : ReferenceEquals(this[other], this[symbol]));

    public bool IsToken(SymbolId symbol) => symbol.Index < Top.Index;

    public bool IsUsersToken(SymbolId symbol) => symbol.Index < End.Index;

    /// <summary>The user's token that a symbol before <see cref="End"/> is, or is the twin of.</summary>
    public TokenId TokenOf(SymbolId symbol) => new(symbol.Index < Model.Tokens.Count ? symbol.Index : symbol.Index - Model.Tokens.Count);

    /// <summary>The twin of a token, if a rule has it: see <see cref="TouchingTokens"/>.</summary>
    public TokenId? TwinOf(TokenId token) =>
        Model.HasNoSkip && new TokenId(token.Index + Model.Tokens.Count) is var twin && Waiting[twin.AsSymbol].Length > 0 ? twin : null;

    /// <summary>Whether some rule can read a token.</summary>
    public bool IsRead(TokenId token) => Waiting[token.AsSymbol].Length > 0 || TwinOf(token) is not null;

    /// <summary>The rules of one symbol.</summary>
    public List<PlainRule> UnitRules { get; }

    public PlainRule RuleOf(DottedId dotted) => _ruleOf[dotted];

    /// <summary>The <see cref="Decisions"/> at the dot.</summary>
    public int[] MarksAt(DottedId dotted) => _ruleOf[dotted].Marks?[Dotted[dotted].Dot] ?? [];

    /// <summary>The symbol that the dot has just passed.</summary>
    public SymbolId Passed(DottedId dotted) => Dotted[dotted.Previous].Next;

    /// <summary>Whether the dot has just passed a first symbol that can itself begin with the rule's own symbol.</summary>
    public bool IsLeftRecursiveStart(DottedId dotted) =>
        Dotted[dotted].Dot == 1 && _leftComponent[Dotted[dotted].Lhs] == _leftComponent[Passed(dotted)];

    /// <summary>The rules on the cycles of left recursion through a symbol, each with the dot at its start.</summary>
    public IEnumerable<DottedId> LeftRecursionOf(SymbolId symbol) =>
        (_leftRecursion ??= Starts.Items.SelectMany(starts => starts).Where(start => IsLeftRecursiveStart(start.Dotted))
            .ToLookup(start => _leftComponent[start.Lhs], start => start.Dotted.Previous))[_leftComponent[symbol]];

    /// <summary>Whether the dot has just passed a last symbol that can itself end with the rule's own symbol.</summary>
    public bool IsRightRecursiveEnd(DottedId dotted) =>
        Dotted[dotted].IsComplete && _rightComponent[Dotted[dotted].Lhs] == _rightComponent[Passed(dotted)];

    /// <summary>With only useful rules, every Earley item can lead to a parse, so an error shows at the first token that cannot.</summary>
    private List<PlainRule> Useful(List<PlainRule> rules)
    {
        IEnumerable<int> tokens = Enumerable.Range(0, _symbols.Top);
        bool[] productive = Derivability.Closure(SymbolCount, tokens, rules.Select(rule => (rule.Lhs, rule.Rhs)));
        rules = rules.FindAll(rule => Array.TrueForAll(rule.Rhs, symbol => productive[symbol]));
        IEnumerable<(int, int)> uses = rules.SelectMany(rule => rule.Rhs, (rule, symbol) => (rule.Lhs, symbol));
        bool[] reachable = Graphs.Reachable(SymbolCount, uses, _symbols.Top);
        return rules.FindAll(rule => reachable[rule.Lhs]);
    }

    private void FillDottedRules()
    {
        // For each symbol, its first complete rule. No rule is empty, so dotted rule 0 is never complete.
        var completions = new DottedId[SymbolCount];
        var dotted = new DottedId(0);
        foreach (PlainRule rule in Rules)
        {
            var lhs = new SymbolId(rule.Lhs);
            for (int dot = 0; dot <= rule.Rhs.Length; dot++, dotted = dotted.Advanced)
            {
                bool isComplete = dot == rule.Rhs.Length;
                if (isComplete && completions[rule.Lhs].Index == 0)
                    completions[rule.Lhs] = dotted;
                _ruleOf[dotted] = rule;
                HasAmbiguousEmpties |= rule.Gaps[dot] is { Count.IsOne: false };
                Dotted[dotted] = isComplete
                    ? new DottedRule(SymbolId.None, lhs, completions[rule.Lhs], dot)
                    : new DottedRule(new SymbolId(rule.Rhs[dot]), lhs, dotted, dot);
                Shapes[dotted] = dot == 0 ? default : ShapeOf(rule, dot);
            }
        }
    }

    private Shape ShapeOf(PlainRule rule, int dot) => new()
    {
        Role = _symbols[rule.Rhs[dot - 1]].Role,
        IsTransparent = rule.Origin.IsTransparent,
        Leaf = TokenOf(new SymbolId(rule.Rhs[dot - 1])).Index + (rule.Shifts?[dot - 1] ?? 0),
        Shift = rule.Shifts?[dot - 1] ?? 0,
        Head = rule.Origin.Head,
        Order = rule.Origin.Order,
        Before = dot == 1 ? rule.Gaps[0] : null,
        After = rule.Gaps[dot],
    };

    private RuleStart[] StartsOf(DottedId[] predictions)
    {
        RuleStart[] starts = predictions.Length == 0 ? [] : new RuleStart[predictions.Length];
        for (int i = 0; i < starts.Length; i++)
            starts[i] = new RuleStart(predictions[i].Advanced, Dotted[predictions[i]].Lhs);
        return starts;
    }

    /// <summary>For each symbol, the dotted rules for which a function gives it, in rising order.</summary>
    private Table<SymbolId, DottedId[]> Group(Func<DottedRule, SymbolId> symbolOf)
    {
        int[] counts = new int[SymbolCount];
        foreach (DottedRule rule in Dotted.Items)
        {
            if (symbolOf(rule) is { IsNone: false } symbol)
                counts[symbol.Index]++;
        }
        DottedId[][] groups = Array.ConvertAll(counts, count => count == 0 ? [] : new DottedId[count]);
        for (int dotted = Dotted.Length - 1; dotted >= 0; dotted--)
        {
            if (symbolOf(Dotted.Items[dotted]) is { IsNone: false } symbol)
                groups[symbol.Index][--counts[symbol.Index]] = new DottedId(dotted);
        }
        return new(groups);
    }
}
