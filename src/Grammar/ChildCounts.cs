using Counts = System.Collections.Generic.OrderedDictionary<Strands.SymbolElement, Strands.ChildCount>;

namespace Strands;

/// <summary>How often a child can occur in one node. Each bound is 0, 1, or <see cref="Many"/>.</summary>
internal readonly record struct ChildCount(int Min, int Max)
{
    public const int Many = 2;
}

/// <summary>
/// Finds which children the nodes of an alternative can have, by field and symbol, in the order written. Null stands for what has no
/// derivation. Inline rules may be recursive, so their counts are widened until nothing changes.
/// </summary>
internal sealed class ChildCounts
{
    private readonly GrammarModel _model;
    private readonly Func<SymbolElement, SymbolElement> _keyOf;
    private readonly Counts?[] _ofInline;
    private readonly bool[] _isNullable;

    // For each rule, those that use it, and must be read again when it changes.
    private readonly HashSet<int>[] _users;
    private int _reading = -1;

    /// <param name="model">The grammar.</param>
    /// <param name="keyOf">Children are counted together if it gives one key for them.</param>
    public ChildCounts(GrammarModel model, Func<SymbolElement, SymbolElement>? keyOf = null)
    {
        _model = model;
        _keyOf = keyOf ?? (child => child);
        _ofInline = new Counts?[model.Rules.Count];
        _isNullable = new bool[model.Rules.Count];
        _users = [.. model.Rules.Select(_ => new HashSet<int>())];
        bool[] isQueued = [.. model.Rules.Select(_ => true)];
        for (var open = new Queue<int>(Enumerable.Range(0, isQueued.Length).Reverse()); open.TryDequeue(out int rule);)
        {
            isQueued[rule] = false;
            foreach (int user in TryWiden(rule) ? _users[rule].Where(user => !isQueued[user]) : [])
            {
                isQueued[user] = true;
                open.Enqueue(user);
            }
        }
    }

    /// <summary>Whether a rule can match nothing and then leave out its children.</summary>
    public bool CanBeChildless(int rule) => _isNullable[rule] && !_model.Dialect.KeepsEmptyChildren && !_model.Rules[rule].KeepsEmpty;

    public Counts? Of(AlternativeDefinition alternative) => OfSequence(alternative.Elements);

    public static Counts? Either(IEnumerable<Counts?> choices)
    {
        Counts[] possible = [.. choices.OfType<Counts>()];
        return possible.Length == 0 ? null : new(possible.SelectMany(counts => counts).GroupBy(pair => pair.Key, pair => pair.Value)
            .Select(same => KeyValuePair.Create(
                same.Key, new ChildCount(
                    same.Count() < possible.Length ? 0 : same.Min(count => count.Min), same.Max(count => count.Max)))));
    }

    private static Counts? Times(Counts? counts, int min, int? max) => counts is null ? min == 0 ? [] : null
        : new(counts.Select(
            pair => KeyValuePair.Create(pair.Key, Bounded((long)pair.Value.Min * min, (long)pair.Value.Max * (max ?? ChildCount.Many)))));

    private static ChildCount Bounded(long min, long max) => new((int)Math.Min(min, ChildCount.Many), (int)Math.Min(max, ChildCount.Many));

    private static Counts? Both(IEnumerable<Counts?> parts)
    {
        Counts sum = [];
        bool isPossible = true;
        foreach (Counts? part in parts)
        {
            isPossible &= part is not null;
            foreach ((SymbolElement child, ChildCount count) in part ?? [])
                sum[child] = sum.GetValueOrDefault(child) is var before ? Bounded(before.Min + count.Min, before.Max + count.Max) : count;
        }
        return isPossible ? sum : null;
    }

    private bool TryWiden(int index)
    {
        RuleDefinition rule = _model.Rules[_reading = index];
        (bool wasNullable, Counts? before) = (_isNullable[index], _ofInline[index]);
        _isNullable[index] = rule.Alternatives.Any(alternative => alternative.Elements.All(IsNullable));
        if (rule.IsInline)
            _ofInline[index] = Either([before, .. rule.Alternatives.Select(Of), CanBeChildless(index) ? [] : null]);
        _reading = -1;
        return wasNullable != _isNullable[index] || (_ofInline[index] is { } after && before?.SequenceEqual(after) != true);
    }

    private bool IsNullable(Element element) => element switch
    {
        RuleElement use => _isNullable[Noted(use.Rule)],
        TokenElement use => _model.Tokens[use.Token].Pattern?.Emptiness == Emptiness.AtEnd,
        GroupElement group => group.Alternatives.Any(way => way.All(IsNullable)),
        RepeatElement repeat => repeat.Min == 0 || IsNullable(repeat.Item),
        _ => true,
    };

    private Counts? OfSequence(IReadOnlyList<Element> elements) => Both(elements.Select(OfElement));

    private Counts? OfElement(Element element) => element switch
    {
        RuleElement use when _model.Rules[use.Rule].IsInline => _ofInline[Noted(use.Rule)],
        RuleElement use => new() { [_keyOf(use with { Level = null })] = new(1, 1) },
        TokenElement use => new() { [_keyOf(use)] = new(1, 1) },
        GroupElement group => Either(group.Alternatives.Select(OfSequence)),
        RepeatElement repeat => Both([
            Times(OfElement(repeat.Item), repeat.Min, repeat.Max), repeat.Separator is null
                ? []
                : Times(OfElement(repeat.Separator), 0, null)]),
        _ => [],
    };

    private int Noted(int rule)
    {
        if (_reading >= 0)
            _users[rule].Add(_reading);
        return rule;
    }
}
