using System.Runtime.CompilerServices;

namespace Strands;

// A compact lookahead has empty arrays here. So the check of bounds, which an array needs anyway, is all that tells the forms apart.

/// <summary>For each dotted rule, what to do with its items before one token.</summary>
internal readonly struct ActionTable(ItemAction[] actions, CompactLookahead? compact)
{
    public ItemAction this[DottedId dotted]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ItemAction[] table = actions;
            int index = dotted.Index;
            return (uint)index < (uint)table.Length ? table[index] : compact!.ActionOf(dotted);
        }
    }
}

/// <summary>For each symbol, the rules that start with it and are not dropped before one token. Few are ever asked for.</summary>
internal readonly struct StartTable(RuleStart[]?[] starts, Func<SymbolId, RuleStart[]> find)
{
    public RuleStart[] this[SymbolId symbol]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            RuleStart[]?[] table = starts;
            int index = symbol.Index;
            return (uint)index < (uint)table.Length ? table[index] ??= find(symbol) : find(symbol);
        }
    }
}
