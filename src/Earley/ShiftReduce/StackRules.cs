namespace Strands;

/// <summary>What the stack needs to know of a grammar's rules, whatever its automaton holds. Any number of threads may use it.</summary>
internal sealed class StackRules(RuleTables tables)
{
    private readonly Table<DottedId, Reduction?> _reductions = new(tables.Dotted.Length);
    private readonly Table<SymbolId, DottedId> _listRules = FindListRules(tables);
    private int[]? _unitRanks;

    /// <summary>False for a grammar with more kinds of node, or more symbols, than a row or a move can number.</summary>
    public bool FitsRows { get; } = tables.Vocabulary.Kinds.Length <= TreeRow.MaxKind && tables.SymbolCount < LrMove.MaxSymbols
        && !Array.Exists(tables.Vocabulary.Kinds, kind => kind.EmptyTree?.Children.Length > TreeRow.MaxChildren);

    /// <summary>For each symbol, a number that is greater than those of the symbols that it derives by a unit rule.</summary>
    public int[] UnitRanks =>
        _unitRanks ??= Graphs.StrongComponents(tables.SymbolCount, tables.UnitRules.Select(rule => (rule.Lhs, rule.Rhs[0])));

    /// <summary>For a hidden symbol that is a list, a rule <c>list ::= list . more</c> that leaves no empty node; otherwise none.</summary>
    public DottedId ListRuleOf(SymbolId symbol) => _listRules[symbol];

    public Reduction ReductionOf(DottedId complete) => _reductions[complete] ??=
        new Reduction(tables, complete, NeedsMarks(tables.Dotted[complete].Lhs));

    /// <summary>
    /// From left to right, a finished subtree needs its marks only against a parse that matches its symbol emptily at the same place. That
    /// parse has the subtree too, so the symbol would have to follow itself. Left recursion with a mark before it is the other case: two
    /// parses then come to one subtree after different numbers of marks.
    /// </summary>
    private bool NeedsMarks(SymbolId symbol)
    {
        if (tables.Model.Dialect.IsLeftToRight && tables.LeftRecursionOf(symbol).Any(start => tables.MarksAt(start).Length > 0))
            return true;
        if (!tables[symbol].NeedsMarks || !tables.Model.Dialect.IsLeftToRight)
            return tables[symbol].NeedsMarks;
        DottedId[] starts = [.. tables.CopiesOf(symbol).SelectMany(copy => tables.Predictions[copy])];
        IEnumerable<DottedId> ends = starts.Select(start => new DottedId(start.Index + tables.RuleOf(start).Rhs.Length));
        return Array.Exists(Expectations.InAnyContext(tables, starts).Tokens, Expectations.InAnyContext(tables, ends).Contains);
    }

    private static Table<SymbolId, DottedId> FindListRules(RuleTables tables)
    {
        var rules = new Table<SymbolId, DottedId>(tables.SymbolCount);
        Array.Fill(rules.Items, DottedId.None);
        foreach (PlainRule rule in tables.Rules)
        {
            var lhs = new SymbolId(rule.Lhs);
            if (rules[lhs].IsNone && rule.Rhs[0] == rule.Lhs && tables[lhs].Role == SymbolRole.Hidden && !rule.HasGaps)
                rules[lhs] = Array.Find(tables.Predictions[lhs], start => ReferenceEquals(tables.RuleOf(start), rule)).Advanced;
        }
        return rules;
    }
}
