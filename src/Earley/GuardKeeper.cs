namespace Strands;

/// <summary>A token of the input, or with no kind its end.</summary>
internal readonly record struct TokenSpan(TokenId? Token, long Start, long End);

/// <summary>Says whether a predicate holds between two tokens.</summary>
internal delegate bool RulePredicate(int code, TokenSpan? previous, TokenSpan next);

/// <summary>
/// Holds one parse to the caller's predicates. A guard within a rule is asked about when an item comes to it. One at the start of a rule
/// is asked about where the rule is predicted, and a refusal is kept for when the rule gets its first item.
/// </summary>
internal sealed class GuardKeeper
{
    private const int FewRefusals = 1024;

    private readonly RuleTables _tables;
    private readonly Func<int, bool> _holds;
    private readonly DottedId[] _guardedStarts;
    private readonly HashSet<(DottedId Start, long Position)> _refused = [];

    // The stack looks at a token again after it has looked ahead, and must get the same answers.
    private readonly Dictionary<(long Start, long End, int Code), bool> _answers = [];
    private int _maxRefusals = FewRefusals;
    private TokenSpan? _previous;
    private TokenSpan _next;

    public GuardKeeper(RuleTables tables, RulePredicate predicate)
    {
        _tables = tables;
        _guardedStarts = GuardedStarts(tables);
        _holds = code => _answers.TryGetValue((_next.Start, _next.End, code), out bool holds)
            ? holds
            : _answers[(_next.Start, _next.End, code)] = predicate(code, _previous, _next);
    }

    /// <summary>The last token that has been read for good: none of those before it will be asked about again.</summary>
    public TokenSpan? Passed { get; private set; }

    public static Guard? GuardAt(RuleTables tables, DottedId dotted) => tables.RuleOf(dotted).Guards?[tables.Dotted[dotted].Dot];

    /// <summary>The rules that begin with a guard, with the dot at their start.</summary>
    public static DottedId[] GuardedStarts(RuleTables tables) =>
        [.. tables.Predictions.Items.SelectMany(starts => starts).Where(start => GuardAt(tables, start) is not null)];

    /// <summary>Says between which tokens the guards from now on stand.</summary>
    public void Approach(TokenSpan? previous, TokenSpan next) => (_previous, _next) = (previous, next);

    /// <summary>Sets <see cref="Passed"/>. Until the next token is known, the guards stand at the end of this one.</summary>
    public void Pass(TokenSpan token, bool isLookingAhead)
    {
        Approach(Passed = token, new TokenSpan(null, token.End, token.End));
        if (!isLookingAhead)
            _answers.Clear();
    }

    /// <summary>Whether the guard at the dot holds.</summary>
    public bool Holds(DottedId dotted) => GuardAt(_tables, dotted)?.Holds(_holds) != false;

    /// <summary>For an item that is about to be made, with the start of its origin.</summary>
    public bool Allows(DottedId dotted, long start) =>
        _tables.RuleOf(dotted).Guards is null || (AllowsStart(dotted, start) && Holds(dotted));

    /// <summary>The same, but it asks nothing about the place after the first symbol.</summary>
    public bool AllowsStart(DottedId dotted, long start) => !_refused.Contains((dotted.Previous, start));

    /// <summary>Notes that a predicted rule may not start at a position.</summary>
    public void Refuse(DottedId start, long position) => _refused.Add((start, position));

    /// <summary>For the set that has just been added.</summary>
    public void Predict(Chart chart, Lookahead lookahead)
    {
        SetId set = chart.NextSet.Previous;
        foreach (DottedId start in _guardedStarts)
        {
            if (chart.Predicts(set, _tables.Dotted[start].Lhs) && lookahead.Actions[start] != ItemAction.Drop && !Holds(start))
                Refuse(start, chart[set].Start);
        }
        if (_refused.Count <= _maxRefusals)
            return;
        HashSet<long> live = [.. chart.Sets.Span.ToArray().Select(each => each.Start)];
        _refused.RemoveWhere(refusal => !live.Contains(refusal.Position));
        _maxRefusals = Math.Max(FewRefusals, 2 * _refused.Count);
    }
}
