namespace Strands;

/// <summary>All that one state may do before one token: any number of reductions, and perhaps a shift.</summary>
internal sealed record LrChoices(Reduction[] Reductions)
{
    public bool CanShift { get; init; }

    /// <summary>The state after the token; none if only an Earley parse can read it.</summary>
    public int Shift { get; init; }

    /// <summary>The kind of the leaf, where tokens tie and it is not that of the first.</summary>
    public int? OtherKind { get; init; }

    public LrMove? AsSimpleMove() => this switch
    {
        { Reductions: [], Shift: not LrAutomaton.NoState, OtherKind: null } => LrMove.To(Shift),
        { Reductions: [{ IsSimple: true } only], CanShift: false } => LrMove.Reduce(only.Symbol, only.Length, only.Kind),
        _ => null,
    };
}

/// <summary>What completing one rule does to the stack.</summary>
internal sealed class Reduction
{
    public Reduction(RuleTables tables, DottedId complete)
    {
        PlainRule rule = tables.RuleOf(complete);
        Symbol = tables.Dotted[complete].Lhs;
        Length = rule.Rhs.Length;
        Kind = tables[Symbol].Role == SymbolRole.Node && !rule.Origin.IsTransparent ? rule.Origin.Head : -1;

        // The root of an inline start rule takes its kind from its child's rule, which the stack has forgotten.
        bool isInlineRoot = rule.Origin.IsTransparent && tables[Symbol].Role != tables.Shapes[complete].Role;
        IsPossible = !isInlineRoot && !tables[Symbol].NeedsMarks && Array.TrueForAll(rule.Gaps, gap => gap is null || gap.Count.IsOne);
        for (int gap = 0; IsPossible && gap < rule.Gaps.Length; gap++)
            AddEmptyNodes(rule.Gaps[gap], gap);
        for (int at = 0; at < rule.Shifts?.Length; at++)
        {
            var symbol = new SymbolId(rule.Rhs[at]);
            if (rule.Shifts[at] != 0)
                Fields.Add((at, rule.Shifts[at], tables.IsToken(symbol) ? tables.TokenOf(symbol).Index : -1));
        }
        JoinsTokens = tables.Vocabulary.JoinsTokens && Kind >= 0 && (Length > 1 || tables.Shapes[complete].Role == SymbolRole.Hidden);
    }

    public SymbolId Symbol { get; }

    public int Length { get; }

    /// <summary>The kind of node that it makes; negative if its children take its place.</summary>
    public int Kind { get; }

    /// <summary>False if the rule gives more than one tree, by matching nothing in several ways.</summary>
    public bool IsPossible { get; private set; }

    /// <summary>The nodes of what matched nothing, from right to left, each with the number of symbols before it.</summary>
    public List<(int Gap, int Kind)> EmptyNodes { get; } = [];

    /// <summary>
    /// The symbols that have a field, each with its shift and, if it is a token, that: a leaf of tied tokens has any of their kinds.
    /// </summary>
    public List<(int At, int Shift, int Token)> Fields { get; } = [];

    public bool JoinsTokens { get; }

    public bool IsSimple => IsPossible && EmptyNodes.Count == 0 && Fields.Count == 0 && !JoinsTokens && Length <= LrMove.MaxLength;

    private void AddEmptyNodes(EmptyMatch? match, int gap)
    {
        for (var open = new Stack<EmptyMatch>(); match is not null && IsPossible; open.TryPop(out match))
        {
            if (match.Kind >= 0)
                EmptyNodes.Insert(0, (gap, match.Kind));
            foreach (EmptyMatch part in match.Ways.SelectMany(way => way).Reverse())
                open.Push(part);
            IsPossible = EmptyNodes.Count < TreeRow.MaxChildren;
        }
    }
}
