namespace Strands;

/// <summary>A rule with a dot in it. The dotted rules of one rule have consecutive numbers, so adding 1 moves the dot.</summary>
/// <param name="Next">The symbol after the dot, or <see cref="RuleTables.NoSymbol"/>.</param>
/// <param name="Lhs">The symbol that the rule defines.</param>
/// <param name="Identity">Items with one identity and one span share a node. All complete rules of a symbol have the same.</param>
/// <param name="Dot">The number of symbols before the dot.</param>
internal readonly record struct DottedRule(int Next, int Lhs, int Identity, int Dot);

/// <summary>A rule with the dot after its first symbol.</summary>
internal readonly record struct RuleStart(int Dotted, int Lhs);

/// <summary>
/// The grammar after all rewrites, with no empty rule, nullable symbol, cycle or useless rule, as the recognizer's tables.
/// </summary>
internal sealed class RuleTables
{
    public const int NoSymbol = -1;

    private readonly PlainRule[] _ruleOf;
    private readonly int[] _leftComponent;
    private readonly int[] _rightComponent;

    public RuleTables(GrammarModel model)
    {
        Symbols = new Symbols(model);
        Vocabulary = Vocabulary.Of(model);
        Rules = Useful(CycleRemoval.Remove(Symbols, NullableRemoval.Remove(Symbols, Lowering.Lower(Symbols))));

        int count = Rules.Sum(rule => rule.Rhs.Length + 1);
        Dotted = new DottedRule[count];
        Shapes = new Shape[count];
        _ruleOf = new PlainRule[count];
        FillDottedRules();

        Predictions = Group(dotted => Dotted[dotted].Dot == 0 ? Dotted[dotted].Lhs : NoSymbol);
        Waiting = Group(dotted => Dotted[dotted].Next);
        Starts = Array.ConvertAll(
            Group(dotted => Dotted[dotted].Dot == 0 ? Dotted[dotted].Next : NoSymbol),
            rules => Array.ConvertAll(rules, dotted => new RuleStart(dotted + 1, Dotted[dotted].Lhs)));
        _leftComponent = Graphs.StrongComponents(Symbols.Count, Rules.Select(rule => (rule.Lhs, rule.Rhs[0])));
        _rightComponent = Graphs.StrongComponents(Symbols.Count, Rules.Select(rule => (rule.Lhs, rule.Rhs[^1])));
        IEnumerable<PlainRule> rightRecursive = Rules.Where(rule => _rightComponent[rule.Lhs] == _rightComponent[rule.Rhs[^1]]);
        HashSet<int> rightCycles = [.. rightRecursive.Select(rule => _rightComponent[rule.Lhs])];
        IsRightRecursive = Array.ConvertAll(_rightComponent, rightCycles.Contains);
    }

    public Symbols Symbols { get; }

    public Vocabulary Vocabulary { get; }

    /// <summary>In the order of their dotted rules.</summary>
    public List<PlainRule> Rules { get; }

    public DottedRule[] Dotted { get; }

    public Shape[] Shapes { get; }

    /// <summary>For each symbol, its rules with the dot at the start.</summary>
    public int[][] Predictions { get; }

    /// <summary>For each symbol, the dotted rules with the dot before it.</summary>
    public int[][] Waiting { get; }

    /// <summary>For each symbol, the rules that start with it.</summary>
    public RuleStart[][] Starts { get; }

    /// <summary>For each symbol, whether it can end with itself.</summary>
    public bool[] IsRightRecursive { get; }

    public PlainRule RuleOf(int dotted) => _ruleOf[dotted];

    /// <summary>Whether the dot has just passed a first symbol that can itself begin with the rule's own symbol.</summary>
    public bool IsLeftRecursiveStart(int dotted) =>
        Dotted[dotted].Dot == 1 && _leftComponent[Dotted[dotted].Lhs] == _leftComponent[Dotted[dotted - 1].Next];

    /// <summary>Whether the dot has just passed a last symbol that can itself end with the rule's own symbol.</summary>
    public bool IsRightRecursiveEnd(int dotted) =>
        Dotted[dotted].Next == NoSymbol && _rightComponent[Dotted[dotted].Lhs] == _rightComponent[Dotted[dotted - 1].Next];

    /// <summary>With only useful rules, every Earley item can lead to a parse, so an error shows at the first token that cannot.</summary>
    private List<PlainRule> Useful(List<PlainRule> rules)
    {
        IEnumerable<int> tokens = Enumerable.Range(0, Symbols.Top);
        bool[] productive = Derivability.Closure(Symbols.Count, tokens, rules.Select(rule => (rule.Lhs, rule.Rhs)));
        rules = rules.FindAll(rule => Array.TrueForAll(rule.Rhs, symbol => productive[symbol]));
        IEnumerable<(int, int)> uses = rules.SelectMany(rule => rule.Rhs, (rule, symbol) => (rule.Lhs, symbol));
        bool[] reachable = Graphs.Reachable(Symbols.Count, uses, Symbols.Top);
        return rules.FindAll(rule => reachable[rule.Lhs]);
    }

    private void FillDottedRules()
    {
        int[] completions = new int[Symbols.Count];
        int dotted = 0;
        foreach (PlainRule rule in Rules)
        {
            for (int dot = 0; dot <= rule.Rhs.Length; dot++, dotted++)
            {
                bool isComplete = dot == rule.Rhs.Length;
                if (isComplete && completions[rule.Lhs] == 0)
                    completions[rule.Lhs] = dotted;
                _ruleOf[dotted] = rule;
                Dotted[dotted] = new(isComplete ? NoSymbol : rule.Rhs[dot], rule.Lhs, isComplete ? completions[rule.Lhs] : dotted, dot);
                Shapes[dotted] = dot == 0 ? default : new Shape
                {
                    Role = Symbols[rule.Rhs[dot - 1]].Role,
                    IsTransparent = rule.Origin.IsTransparent,
                    Leaf = rule.Rhs[dot - 1],
                    Head = rule.Origin.Head,
                    Order = rule.Origin.Order,
                    Before = dot == 1 ? rule.Gaps[0] : null,
                    After = rule.Gaps[dot],
                };
            }
        }
    }

    private int[][] Group(Func<int, int> symbolOf)
    {
        var groups = new List<int>?[Symbols.Count];
        for (int dotted = 0; dotted < Dotted.Length; dotted++)
        {
            if (symbolOf(dotted) is int symbol and not NoSymbol)
                (groups[symbol] ??= []).Add(dotted);
        }
        return Array.ConvertAll(groups, group => group?.ToArray() ?? []);
    }
}
