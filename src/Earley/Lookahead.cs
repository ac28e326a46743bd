using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>What the recognizer does with an item, given the next token.</summary>
internal enum ItemAction : byte
{
    Drop,
    Scan,
    Wait,
    Complete,
}

/// <summary>
/// FIRST and FOLLOW, applied to every dotted rule for one next token. They hold in every context, so they are as safe in a blind
/// parse as in any other. They may keep an item that will die, and never drop one that could live.
/// </summary>
internal sealed class Lookahead
{
    public const int LongUnitChain = 4;

    /// <param name="tables">The grammar.</param>
    /// <param name="begins">The symbols that can begin with the token.</param>
    /// <param name="precedes">The symbols that the token can follow.</param>
    private Lookahead(RuleTables tables, Table<SymbolId, bool> begins, Table<SymbolId, bool> precedes)
    {
        Hash = RuntimeHelpers.GetHashCode(this);
        var actions = new Table<DottedId, ItemAction>(tables.Dotted.Length);
        for (var dotted = new DottedId(0); dotted.Index < actions.Length; dotted = dotted.Advanced)
        {
            DottedRule rule = tables.Dotted[dotted];
            actions[dotted] = rule.IsComplete ? (precedes[rule.Lhs] ? ItemAction.Complete : ItemAction.Drop)
                : !begins[rule.Next] ? ItemAction.Drop
                : tables.IsToken(rule.Next) ? ItemAction.Scan : ItemAction.Wait;
        }
        Actions = new(actions.Items, null);
        Starts = new(new RuleStart[]?[tables.SymbolCount], symbol => Surviving(tables.Starts[symbol]));
        UnitChains = new(tables.SymbolCount);
        for (int round = 0; round < LongUnitChain; round++)
        {
            foreach (PlainRule unit in tables.UnitRules)
            {
                SymbolId symbol = new(unit.Rhs[0]), lhs = new(unit.Lhs);
                if (precedes[lhs])
                    UnitChains[symbol] = (byte)Math.Clamp(UnitChains[lhs] + 1, UnitChains[symbol], LongUnitChain);
            }
        }
    }

    public Lookahead(CompactLookahead compact, Table<SymbolId, byte> noUnitChains)
    {
        Hash = RuntimeHelpers.GetHashCode(this);
        Actions = new([], compact);
        Starts = new([], compact.StartsOf);
        UnitChains = noUnitChains;
    }

    public ActionTable Actions { get; }

    /// <summary>For caches that have it in their keys.</summary>
    public int Hash { get; }

    /// <summary>For each symbol, the rules that start with it and are not dropped.</summary>
    public StartTable Starts { get; }

    /// <summary>
    /// For each symbol, how many unit rules in a row completing it can complete, up to <see cref="LongUnitChain"/>.
    /// It only picks a shortcut, and a compact lookahead always says 0.
    /// </summary>
    public Table<SymbolId, byte> UnitChains { get; }

    /// <summary>It drops nothing, so scanning has to check the token itself.</summary>
    public bool IsForAnyToken { get; private init; }

    public static Lookahead ForAnyToken(RuleTables tables)
    {
        var all = new Table<SymbolId, bool>(tables.SymbolCount);
        Array.Fill(all.Items, true);
        return new Lookahead(tables, all, all) { IsForAnyToken = true };
    }

    public static Lookahead For(RuleTables tables, TokenId[] tokens)
    {
        var begins = new Table<SymbolId, bool>(tables.SymbolCount);
        var found = new List<SymbolId>();
        foreach (TokenId token in tokens)
            Mark(begins, token.AsSymbol);
        for (int i = 0; i < found.Count; i++)
        {
            foreach (RuleStart start in tables.Starts[found[i]])
                Mark(begins, start.Lhs);
        }

        var precedes = new Table<SymbolId, bool>(tables.SymbolCount);
        found.Clear();
        for (var dotted = new DottedId(0); dotted.Index < tables.Dotted.Length; dotted = dotted.Advanced)
        {
            if (tables.Dotted[dotted] is { Dot: > 0, IsComplete: false } rule && begins[rule.Next])
                Mark(precedes, tables.Passed(dotted));
        }
        for (int i = 0; i < found.Count; i++)
        {
            foreach (DottedId prediction in tables.Predictions[found[i]])
                Mark(precedes, new SymbolId(tables.RuleOf(prediction).Rhs[^1]));
        }
        return new Lookahead(tables, begins, precedes);

        void Mark(Table<SymbolId, bool> marks, SymbolId symbol)
        {
            if (!marks[symbol])
                found.Add(symbol);
            marks[symbol] = true;
        }
    }

    private RuleStart[] Surviving(RuleStart[] all)
    {
        Predicate<RuleStart> survives = start => Actions[start.Dotted] != ItemAction.Drop;
        return Array.TrueForAll(all, survives) ? all : Array.FindAll(all, survives);
    }
}
