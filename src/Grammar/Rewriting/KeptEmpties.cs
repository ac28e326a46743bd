using System.Numerics;
using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// The empty matches of the rules that <c>%keepempty</c> names. Each derivation in which no such rule derives itself is a kind of node of
/// its own, with fixed children, and the rule's match is a choice among those.
/// </summary>
/// <param name="symbols">The grammar's.</param>
/// <param name="ways">For each symbol, its rules that can match nothing.</param>
/// <param name="matches">Those of the user's other rules, and of tests.</param>
internal sealed class KeptEmpties(Symbols symbols, ILookup<int, LoweredRule> ways, EmptyMatch?[] matches)
{
    private readonly HashSet<int> _openRules = [];

    public bool IsKept(int symbol) => symbols[symbol] is { Rule: >= 0 and int rule, IsMarker: false, Empty: not null } own
        && symbols.Model.Rules[rule] is { KeepsEmpty: true } definition && definition.IsInline == (own.Role == SymbolRole.Hidden);

    public EmptyMatch MatchOf(int symbol) => EmptyMatch.Choice(Derive(symbol).ConvertAll(row =>
        EmptyMatch.Sequence(row.Kinds.Select(kind => new EmptyMatch(kind))) is var match && row.Classes.Sign < 0
            ? match
            : match.Before(row.Classes)));

    private static List<Row> Product(List<Row> left, List<Row> right) =>
        [.. from a in left from b in right where !(a.Classes & b.Classes)
            .IsZero select new Row([.. a.Kinds, .. b.Kinds], a.Classes & b.Classes)];

    private List<Row> Derive(int symbol)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw symbols.Exceeded(LimitKind.GrammarNesting, symbol);
        if (!IsKept(symbol) && matches[symbol] is { } match)
            return RowsOf(match, symbol);
        List<Row> rows = [];
        foreach (LoweredRule rule in ways[symbol].OrderBy(rule => rule.Origin.IsTransparent ? -1 : rule.Origin.Order))
        {
            int head = rule.Origin.Head;
            if (head >= 0 && !_openRules.Add(symbols[symbol].Rule))
                continue;
            List<Row> own = Sequence(rule.Slots.Select(slot => Derive(slot.WhenEmpty).ConvertAll(row =>
                row with { Kinds = Array.ConvertAll(row.Kinds, kind => symbols.Vocabulary.Shifted(kind, slot.EmptyShift)) })), symbol);
            if (head >= 0)
                _openRules.Remove(symbols[symbol].Rule);
            bool makesNode = head >= 0 && symbols[symbol].Role == SymbolRole.Node;
            rows.AddRange(own.Select(row => makesNode ? row with { Kinds = [symbols.Vocabulary.WithChildren(head, row.Kinds)] } : row));
        }
        return rows;
    }

    private List<Row> RowsOf(EmptyMatch match, int symbol) => match.Kind >= 0 ? [new Row([match.Kind], BigInteger.MinusOne)]
        : match.Ways is [[]] ? [new Row([], match.Tests is [BigInteger classes] ? classes : BigInteger.MinusOne)]
        : [.. match.Ways.SelectMany(way => Sequence(way.Select(part => RowsOf(part, symbol)), symbol))];

    private List<Row> Sequence(IEnumerable<List<Row>> parts, int symbol)
    {
        List<Row> rows = [new Row([], BigInteger.MinusOne)];
        foreach (List<Row> part in parts)
        {
            symbols.Grow(
                (int)Math.Min(int.MaxValue, 1 + (rows.Sum(row => row.Kinds.Length + 1L) * part.Sum(row => row.Kinds.Length + 1L))), symbol);
            rows = Product(rows, part);
        }
        return rows;
    }

    /// <summary>Some nodes that match nothing, and the classes of the next token before which they can; negative for all.</summary>
    private sealed record Row(int[] Kinds, BigInteger Classes);
}
