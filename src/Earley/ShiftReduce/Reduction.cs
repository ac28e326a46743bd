namespace Strands;

/// <summary>
/// What completing a rule does to the stack. Unit rules that follow can be part of it: in <c>sum ::= term</c> and
/// <c>term ::= number</c>, a number before <c>)</c> becomes a sum in one reduction, whose kind is a term's and whose wrapper is a sum's.
/// </summary>
internal sealed record Reduction
{
    public Reduction(RuleTables tables, DottedId complete, bool needsMarks)
    {
        PlainRule rule = tables.RuleOf(complete);
        Rule = complete;
        Symbol = tables.Dotted[complete].Lhs;
        Length = rule.Rhs.Length;
        Kind = tables[Symbol].Role == SymbolRole.Node && !rule.Origin.IsTransparent ? rule.Origin.Head : -1;
        IsAmbiguous = Array.Exists(rule.Gaps, gap => gap is { Count.IsOne: false });
        List<(int Gap, int Kind)> empties = [];
        for (int gap = 0; gap < rule.Gaps.Length; gap++)
            AddEmptyNodes(rule.Gaps[gap], gap, empties);
        EmptyNodes = [.. Enumerable.Reverse(empties)];

        // The root of an inline start rule takes its kind from its child's rule, which the stack has forgotten.
        bool isInlineRoot = rule.Origin.IsTransparent && tables[Symbol].Role != tables.Shapes[complete].Role;
        IsPossible = !isInlineRoot && !needsMarks && empties.Count < TreeRow.MaxChildren;
        List<(int, int, int)> fields = [];
        for (int at = 0; at < rule.Shifts?.Length; at++)
        {
            var symbol = new SymbolId(rule.Rhs[at]);
            if (rule.Shifts[at] != 0)
                fields.Add((at, rule.Shifts[at], tables.IsToken(symbol) ? tables.TokenOf(symbol).Index : -1));
        }
        Fields = [.. fields];
        JoinsTokens = tables.Vocabulary.JoinsTokens && Kind >= 0 && (Length > 1 || tables.Shapes[complete].Role == SymbolRole.Hidden);
    }

    /// <summary>The first rule that it completes.</summary>
    public DottedId Rule { get; }

    /// <summary>The unit rules that it completes after that one, from the inside out.</summary>
    public DottedId[] UnitRules { get; private init; } = [];

    /// <summary>The symbol that it leaves on the stack.</summary>
    public SymbolId Symbol { get; private init; }

    public int Length { get; }

    /// <summary>The kind of node that it makes; negative if its children take its place.</summary>
    public int Kind { get; private init; }

    /// <summary>The kinds of further nodes, each the parent of the one before.</summary>
    public int[] Wrappers { get; private init; } = [];

    /// <summary>False if only Earley's algorithm can make its node.</summary>
    public bool IsPossible { get; }

    /// <summary>Some part of the rule matches nothing in several ways. <see cref="EmptyNodes"/> has the first.</summary>
    public bool IsAmbiguous { get; }

    /// <summary>The nodes of what matched nothing, from right to left, each with the number of symbols before it.</summary>
    public (int Gap, int Kind)[] EmptyNodes { get; }

    /// <summary>
    /// The symbols that have a field, each with its shift and, if it is a token, that: a leaf of tied tokens has any of their kinds.
    /// </summary>
    public (int At, int Shift, int Token)[] Fields { get; }

    public bool JoinsTokens { get; private init; }

    /// <summary>Whether it leaves the rows of its symbols as they are, so that the stack's inner loop can do it.</summary>
    public bool IsSimple => IsPlain && Fields.Length == 0 && !JoinsTokens && Length <= LrMove.MaxLength;

    private bool IsPlain => IsPossible && !IsAmbiguous && EmptyNodes.Length == 0;

    /// <summary>This and the reduction that follows it as one; or null unless that is of a unit rule and adds only a parent.</summary>
    public Reduction? Then(Reduction next)
    {
        if (next is not { Length: 1, IsPlain: true, UnitRules: [] } || (Kind < 0 && next.Fields.Length > 0))
            return null;
        Reduction both = this with { Symbol = next.Symbol, UnitRules = [.. UnitRules, next.Rule] };
        if (Kind < 0)
            return both with { Kind = next.Kind, JoinsTokens = next.JoinsTokens };
        int[] kinds = next.Kind < 0 ? [Kind, .. Wrappers] : [Kind, .. Wrappers, next.Kind];
        kinds[Wrappers.Length] += next.Fields is [var field] ? field.Shift : 0;
        return both with { Kind = kinds[0], Wrappers = kinds[1..] };
    }

    private static void AddEmptyNodes(EmptyMatch? match, int gap, List<(int Gap, int Kind)> nodes)
    {
        for (var open = new Stack<EmptyMatch>(); match is not null && nodes.Count < TreeRow.MaxChildren; open.TryPop(out match))
        {
            if (match.Kind >= 0)
                nodes.Add((gap, match.Kind));
            for (int part = match.Kind >= 0 ? -1 : match.Ways[0].Length - 1; part >= 0; part--)
                open.Push(match.Ways[0][part]);
        }
    }
}
