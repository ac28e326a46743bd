using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Puts the one short rule of a hidden symbol in place of each use. That saves a step, and a choice that the stack would have to make
/// early. It changes which child is last, so it is only for grammars whose order of trees does not go by that.
/// </summary>
internal sealed class Inlining
{
    private const int MaxLength = 8;

    private readonly PlainRule?[] _onlyRules;
    private readonly bool[] _isDone;
    private readonly bool[] _isOpen;

    private Inlining(Symbols symbols, List<PlainRule> rules)
    {
        _onlyRules = new PlainRule?[symbols.Count];
        _isDone = new bool[symbols.Count];
        _isOpen = new bool[symbols.Count];
        int[] counts = new int[symbols.Count];
        foreach (PlainRule rule in rules)
            _onlyRules[rule.Lhs] = ++counts[rule.Lhs] == 1 && symbols[rule.Lhs].Role == SymbolRole.Hidden ? rule : null;
    }

    public static List<PlainRule> Run(Symbols symbols, List<PlainRule> rules) => rules.ConvertAll(new Inlining(symbols, rules).Expand);

    private PlainRule? BodyOf(int symbol)
    {
        if (_isDone[symbol] || _onlyRules[symbol] is not { } rule)
            return _onlyRules[symbol];
        if (_isOpen[symbol] || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            return null;
        _isOpen[symbol] = true;
        rule = Expand(rule);
        _isDone[symbol] = true;
        return _onlyRules[symbol] = rule.Rhs.Length <= MaxLength ? rule : null;
    }

    private PlainRule Expand(PlainRule rule)
    {
        if (!Array.Exists(rule.Rhs, symbol => BodyOf(symbol) is not null))
            return rule;
        List<int> rhs = [], shifts = [];
        List<EmptyMatch?> gaps = [rule.Gaps[0]];
        int required = 0;
        for (int at = 0; at < rule.Rhs.Length; at++)
        {
            PlainRule? body = BodyOf(rule.Rhs[at]);
            gaps[^1] = Join(gaps[^1], body?.Gaps[0]);
            required = at < rule.Required ? rhs.Count + Math.Max(1, body?.Required ?? 1) : required;
            rhs.AddRange(body?.Rhs ?? [rule.Rhs[at]]);
            shifts.AddRange(body is null ? [rule.Shifts?[at] ?? 0] : body.Shifts ?? new int[body.Rhs.Length]);
            gaps.AddRange(body?.Gaps[1..] ?? [null]);
            gaps[^1] = Join(gaps[^1], rule.Gaps[at + 1]);
        }
        return new PlainRule(rule.Lhs, [.. rhs], [.. gaps], required, rule.Origin)
        {
            Shifts = shifts.Exists(shift => shift != 0) ? [.. shifts] : null,
        };
    }

    private static EmptyMatch? Join(EmptyMatch? first, EmptyMatch? second) =>
        first is null || second is null ? first ?? second : EmptyMatch.Sequence([first, second]);
}
