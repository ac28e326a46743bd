namespace Strands;

/// <summary>
/// For a grammar whose first tree is chosen from left to right. Each choice that a top-down parser would make leaves a <em>mark</em>
/// in the rule: a number, lower for the way that it tries first. The marks of a derivation, read from left to right, then order it.
/// Marks match nothing, so they pass through every rewrite as empty matches do, and end in the gaps between symbols.
/// <code>
/// a | b | c   becomes   (0 a | 1 b | Last c)
/// x?          becomes   (0 x | Last)
/// x*          becomes   (0 x)* Last
/// x*?         becomes   (Last x)* 0
/// </code>
/// A left-recursive rule is a loop over its operators: each has a mark after its left operand, and every other use of the rule has
/// <see cref="Last"/> after it.
/// </summary>
internal static class Decisions
{
    /// <summary>The mark of the last way of any choice.</summary>
    public const int Last = 1 << 24;

    public static int Of(int way, int ways) => way == ways - 1 ? Last : way;

    /// <summary>Ways that are single tokens exclude each other, and need no marks.</summary>
    public static bool AreNeeded(IEnumerable<IReadOnlyList<Element>> ways) =>
        ways.Skip(1).Any() && ways.Any(way => way is not [TokenElement]);

    /// <summary>The mark of each alternative of a rule, or -1. Of operators, the infix ones are tried before the postfix ones.</summary>
    public static int[] OfAlternatives(RuleDefinition rule, int index)
    {
        int[] marks = new int[rule.Alternatives.Count];
        int[] primaries = [.. Enumerable.Range(0, marks.Length).Where(way => !HasOperand(rule, index, way, 0))];
        bool areNeeded = AreNeeded(primaries.Select(way => rule.Alternatives[way].Elements));
        for (int way = 0; way < marks.Length; way++)
            marks[way] = way + (HasOperand(rule, index, way, ^1) ? 0 : marks.Length);
        for (int way = 0; way < primaries.Length; way++)
            marks[primaries[way]] = areNeeded ? Of(way, primaries.Length) : -1;
        return marks;
    }

    public static bool HasOperand(RuleDefinition rule, int index, int alternative, Index end) =>
        rule.HasPrecedence && rule.Alternatives[alternative].Core is { Count: > 1 } core && core[end] is RuleElement use
            && use.Rule == index;
}
