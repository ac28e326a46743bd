namespace Strands;

/// <summary>
/// Holds the items of one parse to the caller's predicates. A guard within a rule is asked about when an item comes to it. One at the
/// start of a rule is asked about where the rule is predicted, and a refusal is kept for when the rule gets its first item.
/// </summary>
/// <param name="tables">The grammar.</param>
/// <param name="holds">Says whether a predicate holds before the token that is being read.</param>
internal sealed class GuardKeeper(RuleTables tables, Func<int, bool> holds)
{
    private const int FewRefusals = 1024;

    private readonly DottedId[] _guardedStarts =
        [.. tables.Predictions.Items.SelectMany(starts => starts).Where(start => tables.RuleOf(start).Guards?[0] is not null)];

    private readonly HashSet<(DottedId Start, long Position)> _refused = [];
    private int _maxRefusals = FewRefusals;

    /// <summary>For an item that is about to be made, with the start of its origin.</summary>
    public bool Allows(DottedId dotted, long start) => tables.RuleOf(dotted).Guards is not { } guards
        || (AllowsStart(dotted, start) && guards[tables.Dotted[dotted].Dot]?.Holds(holds) != false);

    /// <summary>The same, but it asks nothing about the place after the first symbol.</summary>
    public bool AllowsStart(DottedId dotted, long start) => !_refused.Contains((dotted.Previous, start));

    /// <summary>For the set that has just been added.</summary>
    public void Predict(Chart chart, Lookahead lookahead)
    {
        SetId set = chart.NextSet.Previous;
        foreach (DottedId start in _guardedStarts)
        {
            bool isOfUse = chart.Predicts(set, tables.Dotted[start].Lhs) && lookahead.Actions[start] != ItemAction.Drop;
            if (isOfUse && !tables.RuleOf(start).Guards![0]!.Holds(holds))
                _refused.Add((start, chart[set].Start));
        }
        if (_refused.Count <= _maxRefusals)
            return;
        HashSet<long> live = [.. chart.Sets.Span.ToArray().Select(each => each.Start)];
        _refused.RemoveWhere(refusal => !live.Contains(refusal.Position));
        _maxRefusals = Math.Max(FewRefusals, 2 * _refused.Count);
    }
}
