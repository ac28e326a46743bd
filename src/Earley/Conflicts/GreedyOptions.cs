namespace Strands;

/// <summary>
/// Decides the dangling <c>else</c> from the grammar alone, so that it costs nothing however many <c>if</c>s are open. In
/// <c>s : 'if' e s ('else' s)?</c>, the first tree takes the option if it can. To end the rule before <c>else</c> only lets an outer rule
/// read the same symbols, and that one can do without them. So every parse that reduces there has a twin that shifts, and comes earlier.
/// </summary>
internal static class GreedyOptions
{
    /// <summary>
    /// Those of a state's reductions before a token that no longer form of the same rule beats; the same array if that is all.
    /// </summary>
    public static Reduction[] Unbeaten(RuleTables tables, LrState state, LrChoices choices, TokenClass token)
    {
        bool IsBeaten(Reduction reduction) => state.Kernel.Select(index => new DottedId(index)).Any(longer =>
            token.Lookahead.Actions[longer] is ItemAction.Scan or ItemAction.Wait && HaveSamePast(tables, longer, reduction.Rule)
            && ComesFirst(tables, longer, tables.MarksAt(reduction.Rule)) && IsOptionalOutside(tables, longer, token));
        Reduction[] unbeaten = Array.FindAll(choices.Reductions, reduction => !IsBeaten(reduction));
        return unbeaten.Length == choices.Reductions.Length ? choices.Reductions : unbeaten;
    }

    /// <summary>Whether two dotted rules of one symbol have the same symbols and marks before the gap at the dot.</summary>
    private static bool HaveSamePast(RuleTables tables, DottedId a, DottedId b)
    {
        bool isSame = tables.Dotted[a].Lhs == tables.Dotted[b].Lhs && tables.Dotted[a].Dot == tables.Dotted[b].Dot;
        while (isSame && tables.Dotted[a].Dot > 0)
        {
            (a, b) = (a.Previous, b.Previous);
            isSame = tables.Dotted[a].Next == tables.Dotted[b].Next && tables.MarksAt(a).SequenceEqual(tables.MarksAt(b));
        }
        return isSame;
    }

    /// <summary>The mark that takes an option is at the dot, or else at the start of each rule of the option's own symbol.</summary>
    private static bool ComesFirst(RuleTables tables, DottedId longer, int[] marks)
    {
        bool IsLess(int[] own) => own.AsSpan().CommonPrefixLength(marks) is int same && same < Math.Min(own.Length, marks.Length)
            && own[same] < marks[same];
        return IsLess(tables.MarksAt(longer)) || (tables.Predictions[tables.Dotted[longer].Next] is [_, ..] starts
            && Array.TrueForAll(starts, start => IsLess([.. tables.MarksAt(longer), .. tables.MarksAt(start)])));
    }

    /// <summary>
    /// Whether each item that can read the token after the rule begins with the rest of that rule, and has a form without it.
    /// </summary>
    private static bool IsOptionalOutside(RuleTables tables, DottedId longer, TokenClass token)
    {
        int[] option = RestOf(tables, longer);
        HashSet<int> ended = [tables.Dotted[longer].Lhs.Index];
        for (var open = new Stack<int>(ended); open.TryPop(out int symbol);)
        {
            foreach (DottedId outer in tables.Waiting[new SymbolId(symbol)].Select(caller => caller.Advanced))
            {
                ItemAction action = token.Lookahead.Actions[outer];
                if (action == ItemAction.Complete && ended.Add(tables.Dotted[outer].Lhs.Index))
                    open.Push(tables.Dotted[outer].Lhs.Index);
                else if (action is ItemAction.Scan or ItemAction.Wait && !HasFormWithout(tables, outer, option))
                    return false;
            }
        }
        return true;
    }

    private static bool HasFormWithout(RuleTables tables, DottedId item, int[] option)
    {
        (int[] rest, int dot) = (RestOf(tables, item), tables.Dotted[item].Dot);
        return rest.AsSpan().StartsWith(option) && tables.Predictions[tables.Dotted[item].Lhs]
            .Where(start => tables.RuleOf(start).Rhs.Length >= dot).Select(start => new DottedId(start.Index + dot))
            .Any(other => HaveSamePast(tables, other, item) && rest.AsSpan(option.Length).SequenceEqual(RestOf(tables, other)));
    }

    private static int[] RestOf(RuleTables tables, DottedId dotted) => tables.RuleOf(dotted).Rhs[tables.Dotted[dotted].Dot..];
}
