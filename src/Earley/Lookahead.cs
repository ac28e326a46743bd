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

    private Lookahead(RuleTables tables, bool[] begins, bool[] precedes)
    {
        Hash = RuntimeHelpers.GetHashCode(this);
        Actions = new ItemAction[tables.Dotted.Length];
        for (int dotted = 0; dotted < Actions.Length; dotted++)
        {
            (int next, int lhs, _, _) = tables.Dotted[dotted];
            Actions[dotted] = next == RuleTables.NoSymbol ? (precedes[lhs] ? ItemAction.Complete : ItemAction.Drop)
                : !begins[next] ? ItemAction.Drop
                : tables.Symbols.IsToken(next) ? ItemAction.Scan : ItemAction.Wait;
        }
        Predicate<RuleStart> survives = start => Actions[start.Dotted] != ItemAction.Drop;
        Starts = Array.ConvertAll(tables.Starts, starts => Array.TrueForAll(starts, survives) ? starts : Array.FindAll(starts, survives));
        UnitChains = new byte[Starts.Length];
        for (int round = 0; round < LongUnitChain; round++)
        {
            for (int symbol = 0; symbol < Starts.Length; symbol++)
            {
                foreach (RuleStart start in Starts[symbol])
                {
                    if (Actions[start.Dotted] == ItemAction.Complete)
                        UnitChains[symbol] = (byte)Math.Clamp(UnitChains[start.Lhs] + 1, UnitChains[symbol], LongUnitChain);
                }
            }
        }
    }

    public ItemAction[] Actions { get; }

    /// <summary>For caches that have it in their keys.</summary>
    public int Hash { get; }

    /// <summary>For each symbol, the rules that start with it and are not dropped.</summary>
    public RuleStart[][] Starts { get; }

    /// <summary>For each symbol, how many unit rules in a row completing it can complete, up to <see cref="LongUnitChain"/>.</summary>
    public byte[] UnitChains { get; }

    /// <summary>It drops nothing, so scanning has to check the token itself.</summary>
    public bool IsForAnyToken { get; private init; }

    public static Lookahead ForAnyToken(RuleTables tables)
    {
        bool[] all = new bool[tables.Symbols.Count];
        Array.Fill(all, true);
        return new Lookahead(tables, all, all) { IsForAnyToken = true };
    }

    public static Lookahead For(RuleTables tables, int[] tokens)
    {
        bool[] begins = new bool[tables.Symbols.Count], precedes = new bool[tables.Symbols.Count];
        var found = new List<int>();
        foreach (int token in tokens)
            Mark(begins, token);
        for (int i = 0; i < found.Count; i++)
        {
            foreach (RuleStart start in tables.Starts[found[i]])
                Mark(begins, start.Lhs);
        }

        found.Clear();
        for (int dotted = 0; dotted < tables.Dotted.Length; dotted++)
        {
            if (tables.Dotted[dotted] is { Dot: > 0, Next: not RuleTables.NoSymbol and int next } && begins[next])
                Mark(precedes, tables.Dotted[dotted - 1].Next);
        }
        for (int i = 0; i < found.Count; i++)
        {
            foreach (int prediction in tables.Predictions[found[i]])
                Mark(precedes, tables.RuleOf(prediction).Rhs[^1]);
        }
        return new Lookahead(tables, begins, precedes);

        void Mark(bool[] marks, int symbol)
        {
            if (!marks[symbol])
                found.Add(symbol);
            marks[symbol] = true;
        }
    }
}
