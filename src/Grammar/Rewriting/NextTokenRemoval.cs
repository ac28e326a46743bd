using System.Numerics;

namespace Strands;

/// <summary>
/// Rewrites <c>!t</c> and <c>EOF</c> away, so that the recognizer, winding and the expected tokens need know nothing of them.
/// A symbol that can end in a test gets a copy for each kind of token after it, and what follows it a copy that begins with that kind.
/// <para>
/// For <c>s ::= 'x' | 'if' s !'else' | 'if' s 'else' s</c>, the copy before an <c>else</c> is <c>t ::= 'x' | 'if' t 'else' t</c>,
/// and the other is <c>s ::= 'x' | 'if' s | 'if' t 'else' s</c>. The input decides which copy a span uses, so no tree is lost or doubled.
/// </para>
/// </summary>
internal sealed class NextTokenRemoval
{
    private readonly Symbols _symbols;
    private readonly BigInteger _all;
    private readonly List<PlainRule> _result = [];
    private readonly Dictionary<Copy, int> _copies = [];
    private readonly Queue<Copy> _unwritten = new();

    // For each symbol: its rules, the classes that it can begin with, and the tests that can stand at its end.
    private readonly List<List<PlainRule>> _rulesOf = [];
    private readonly List<BigInteger> _first = [];
    private readonly List<BigInteger[]> _endTests = [];
    private readonly HashSet<int> _reused = [];

    private NextTokenRemoval(Symbols symbols)
    {
        _symbols = symbols;
        _all = symbols.Next!.All;
        for (int symbol = 0; symbol < symbols.Count; symbol++)
        {
            bool isUsers = symbol < symbols.Model.Tokens.Count;
            _rulesOf.Add([]);
            _first.Add(symbols.IsToken(symbol) ? symbols.Next.Of(isUsers ? symbol : NextElement.EndOfInput) : 0);
            _endTests.Add([]);
        }
    }

    public static List<PlainRule> Remove(Symbols symbols, List<PlainRule> rules)
    {
        var removal = new NextTokenRemoval(symbols);
        removal.FindEnds(rules);
        rules.ForEach(removal.AddInParts);
        symbols.ResetSize();
        removal.CopyOf(symbols.Top, removal._all, removal._all);
        while (removal._unwritten.TryDequeue(out Copy? copy))
            removal._rulesOf[copy.Symbol].ForEach(rule => removal.Write(rule, copy));
        return removal._result;
    }

    private static BigInteger[] TestsOf(EmptyMatch? gap) => gap?.Tests ?? [];

    /// <summary>Cuts a set of classes into the parts that some tests do not tell apart.</summary>
    private static List<BigInteger> Split(BigInteger classes, IEnumerable<BigInteger> tests)
    {
        List<BigInteger> parts = classes.IsZero ? [] : [classes];
        foreach (BigInteger test in tests)
            parts = [.. parts.SelectMany(part => new[] { part & test, part & ~test }).Where(part => !part.IsZero)];
        return parts;
    }

    private void FindEnds(List<PlainRule> rules)
    {
        ILookup<int, PlainRule> byFirst = rules.ToLookup(rule => rule.Rhs[0]), byLast = rules.ToLookup(rule => rule.Rhs[^1]);
        for (var open = new Queue<PlainRule>(rules); open.TryDequeue(out PlainRule? rule);)
        {
            BigInteger first = _first[rule.Lhs] | _first[rule.Rhs[0]];
            BigInteger[] own = _endTests[rule.Lhs], gained = TestsAfter(rule, rule.Rhs.Length);
            BigInteger[] tests = gained.Length == 0 ? own : [.. own.Union(gained)];
            foreach (PlainRule user in first == _first[rule.Lhs] ? [] : byFirst[rule.Lhs])
                open.Enqueue(user);
            foreach (PlainRule user in tests.Length == own.Length ? [] : byLast[rule.Lhs])
                open.Enqueue(user);
            _first[rule.Lhs] = first;
            _endTests[rule.Lhs] = tests;
        }
    }

    /// <summary>The tests that can stand after so many symbols of a rule.</summary>
    private BigInteger[] TestsAfter(PlainRule rule, int count) => count == 0 || _endTests[rule.Rhs[count - 1]].Length == 0
        ? TestsOf(rule.Gaps[count])
        : [.. TestsOf(rule.Gaps[count]), .. _endTests[rule.Rhs[count - 1]]];

    /// <summary>
    /// Cuts a rule so that, within it, the next token matters only before its last symbol. Its copies then grow linearly,
    /// and differ in their last child, which keeps the order of trees.
    /// </summary>
    private void AddInParts(PlainRule rule)
    {
        for (int at = 1; at < rule.Rhs.Length - 1; at++)
        {
            if (TestsAfter(rule, at) is not { Length: > 0 } tests || Split(_first[rule.Rhs[at]], tests).Count < 2)
                continue;
            int end = at + 1;
            bool isRanked = _symbols[rule.Rhs[0]].HasRankedEmpties;
            int part =
                _symbols.Add(new Symbol(SymbolRole.Hidden, _symbols[rule.Lhs].Rule) { HasRankedEmpties = isRanked, NeedsMarks = isRanked });
            _rulesOf.Add(
                [new(part, rule.Rhs[..end], [.. rule.Gaps[..end], null], end, new RuleOrigin(0)) { Shifts = rule.Shifts?[..end] }]);
            _first.Add(_first[rule.Rhs[0]]);
            _endTests.Add(_endTests[rule.Rhs[at]]);
            rule = new PlainRule(
                rule.Lhs, [part, .. rule.Rhs[end..]], [null, .. rule.Gaps[end..]], Math.Max(1, rule.Required - at), rule.Origin)
            {
                Shifts = rule.Shifts is null ? null : [0, .. rule.Shifts[end..]],
            };
            at = 0;
        }
        _rulesOf[rule.Lhs].Add(rule);
    }

    private void Write(PlainRule rule, Copy copy)
    {
        int last = rule.Rhs.Length - 1;
        foreach (BigInteger first in Split(copy.First & _first[rule.Rhs[0]], TestsAfter(rule, 0)))
        {
            foreach (BigInteger beforeLast in last == 0 ? [first] : Split(_first[rule.Rhs[last]], TestsAfter(rule, last)))
            {
                BigInteger ClassesAt(int at) => at == 0 ? first : at == last ? beforeLast : at > last ? copy.Next : _first[rule.Rhs[at]];
                if (GapsOf(rule, ClassesAt) is not { } gaps)
                    continue;
                _symbols.Grow(rule.Rhs.Length + 1, rule.Lhs);
                int[] rhs = [.. rule.Rhs.Select((symbol, at) => CopyOf(symbol, ClassesAt(at), ClassesAt(at + 1)))];
                _result.Add(rule with { Lhs = _copies[copy], Rhs = rhs, Gaps = gaps });
            }
        }
    }

    /// <summary>Null if a test fails.</summary>
    private EmptyMatch?[]? GapsOf(PlainRule rule, Func<int, BigInteger> classesAt)
    {
        var gaps = new EmptyMatch?[rule.Gaps.Length];
        try
        {
            for (int at = 0; at < gaps.Length; at++)
            {
                if ((rule.Gaps[at] ?? EmptyMatch.Nothing).Given(classesAt(at)) is not { } gap || classesAt(at).IsZero)
                    return null;
                gaps[at] = gap == EmptyMatch.Nothing ? null : gap;
            }
            return gaps;
        }
        catch (InsufficientExecutionStackException)
        {
            throw _symbols.Exceeded(LimitKind.GrammarNesting, rule.Lhs);
        }
    }

    private int CopyOf(int symbol, BigInteger first, BigInteger next)
    {
        if (_symbols.IsToken(symbol))
            return symbol;
        BigInteger alike = _all;
        foreach (BigInteger test in _endTests[symbol])
            alike &= (test & next).IsZero ? ~test : test;
        var copy = new Copy(symbol, first & _first[symbol], alike);
        if (_copies.TryGetValue(copy, out int known))
            return known;
        _unwritten.Enqueue(copy);
        return _copies[copy] = _reused.Add(symbol) ? symbol : _symbols.Add(_symbols[symbol]);
    }

    /// <summary>A symbol that begins with a token of some classes, and stands before one of some others.</summary>
    private sealed record Copy(int Symbol, BigInteger First, BigInteger Next);
}
