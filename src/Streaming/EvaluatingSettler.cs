using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Evaluates the first tree as the input goes by: settled children are replaced by their values. A job makes the trees of its units
/// and, if the evaluator is concurrent, all the values that it can. Its result is the rest, for the caller's thread to run in order.
/// </summary>
internal sealed class EvaluatingSettler<T> : Settler<Action>
{
    private readonly Evaluator<T>.Binding _actions;
    private readonly bool _isConcurrent;
    private SettledValues<T>?[] _summaries = [];
    private long _chargedValues;

    public EvaluatingSettler(BlockPump pump, Evaluator<T> evaluator)
        : base(pump.Session)
    {
        _actions = evaluator.ActionsFor(Tables.Vocabulary);
        _isConcurrent = evaluator.IsConcurrent && Session.Options.Jobs > 1;

        // Settling the edge would complete every rule that could end there, up to the start rule, and a parse in which that is one
        // finished child agrees with no other on its first unit. So it is done just after a token.
        pump.AfterToken = () => Settle(closesEdge: false);
    }

    /// <summary>The value of the whole input, once every job's result has been run.</summary>
    public T Result { get; private set; } = default!;

    /// <summary>A node that spans a long stretch of skipped text is too large to give its text, so nothing needs that stretch.</summary>
    public override void AfterStep() => Session.Keeper.DiscardSkipped(Evaluator<T>.MaxWholeBytes);

    public override void SettleRest()
    {
        if (Session.EndInput() is { } error)
            throw new ParseException(error);
        SettledInput input = FindRest();
        var whole = new Group([Children[0]], null, new SettledValues<T>());
        Jobs.Enqueue(new(() => Evaluate([whole], input), null));
        Jobs.Enqueue(new(null, () =>
        {
            Session.Budget.Check();
            var values = new ValueList<T>(tracksFields: false);
            whole.Values.CopyTo(values);
            Result = Evaluator<T>.OnlyValue(values.Items, Tables.Model.Rules[Tables.Model.Start].Name);
        }));
        ReportLastErrors();
    }

    /// <summary>
    /// A node that is settled in parts began at a live set, which must be far enough back. The last token is in no node yet.
    /// </summary>
    protected override long Bound(List<LivePrediction> predictions)
    {
        long bound = Recognizer.Position - Math.Max(0, Recognizer.Edge[0].Cause.TokenLength);
        foreach (EarleySet set in Recognizer.Chart.Sets.Span[1..])
        {
            if (Recognizer.Position - set.Start <= Evaluator<T>.MaxWholeBytes)
                return Math.Min(bound, set.Start);
        }
        return bound;
    }

    protected override long EndOfUnseenAmbiguity(List<LivePrediction> predictions) => long.MaxValue;

    protected override void ReadUnits(DottedId dotted, SetId origin, NodeId? node, List<Child> units)
    {
        FindChildren(Vertex.InRoot(node ?? NodeId.None));
        for (int i = Children.Count - 1; i >= 0; i--)
            units.Add(Children[i]);
    }

    protected override void Read(Agreement agreement, List<LivePrediction> predictions, SettledInput input)
    {
        var receivers = new Receivers<T>(Recognizer, predictions, _actions.Actions);
        Func<T, T, T>?[] combines = [.. agreement.Items.Select(item => receivers.CombineOf(item.Dotted, item.Origin))];
        Group?[] groups = FindGroups(agreement, combines);
        AddJobs([.. groups.OfType<Group>()], input);

        SettledValues<T>?[] summaries = _summaries = [.. agreement.Items.Select((_, item) => Summarize(agreement, item, groups))];
        Jobs.Enqueue(new(null, () =>
        {
            for (int item = 0; item < summaries.Length; item++)
                summaries[item]?.Complete(combines[item]);
            long bytes = summaries.Sum(summary => summary?.Count ?? 0) * Unsafe.SizeOf<T>();
            long growth = bytes - _chargedValues;
            _chargedValues = bytes;
            Session.Budget.Charge(growth);
        }));
    }

    protected override object? SummaryOf(int item) => _summaries[item];

    protected override string ExplainWaiting() => _chargedValues > Session.Budget.Limit / 4
        ? "The values of a long list wait for an action that takes them all at once. Set it with Reduce, which combines them as they come."
        : base.ExplainWaiting();

    protected override string ExplainUnsettled() =>
        $"the live parses do not agree on it, or it is in a rule of under {Evaluator<T>.MaxWholeBytes >> 10} KB, whose text is kept. Try";

    /// <summary>Cuts the units wherever the children of some item begin or end. Gives each group at the index of its first unit.</summary>
    private static Group?[] FindGroups(Agreement agreement, Func<T, T, T>?[] combines)
    {
        List<Child> units = agreement.Units;
        bool[] isCut = new bool[units.Count + 1];
        var combineOf = new (bool IsKnown, Func<T, T, T>? Combine)[units.Count];
        for (int item = 0; item < combines.Length; item++)
        {
            int unit = agreement.Items[item].FirstUnit;
            ReadOnlySpan<Child> settled = agreement.SettledOf(item);
            for (int i = 0; i < settled.Length; i++)
            {
                isCut[unit] |= i == 0 || settled[i].Form == ChildForm.Evaluated;
                if (settled[i].Form == ChildForm.Evaluated)
                    continue;
                bool agrees = !combineOf[unit].IsKnown || Equals(combineOf[unit].Combine, combines[item]);
                combineOf[unit] = (true, agrees ? combines[item] : null);
                isCut[++unit] |= i == settled.Length - 1;
            }
        }

        var groups = new Group?[units.Count];
        for (int first = 0, end = 1; first < units.Count; first = end++)
        {
            while (end < units.Count && !isCut[end] && units[end].Start - units[first].Start < BytesPerJob)
                end++;
            groups[first] = new Group(units[first..end], combineOf[first].Combine, new SettledValues<T>());
        }
        return groups;
    }

    private SettledValues<T>? Summarize(Agreement agreement, int item, Group?[] groups)
    {
        List<SettledValues<T>> parts = [];
        int unit = agreement.Items[item].FirstUnit;
        foreach (Child child in agreement.SettledOf(item))
        {
            if (child.Form == ChildForm.Evaluated)
                parts.Add((SettledValues<T>)Graph.ValueOf(child.Vertex)!);
            else if (groups[unit++] is { } group)
                parts.Add(group.Values);
        }
        return parts.Count == 0 ? null : new SettledValues<T>([.. parts]);
    }

    private void AddJobs(List<Group> groups, SettledInput input)
    {
        for (int first = 0, end = 0; first < groups.Count; first = end)
        {
            while (end < groups.Count && groups[end].Units[0].Start - groups[first].Units[0].Start < BytesPerJob)
                end++;
            List<Group> share = groups[first..end];
            Jobs.Enqueue(new(() => Evaluate(share, input), null));
        }
    }

    private Action Evaluate(List<Group> groups, SettledInput input)
    {
        (Tree tree, TreeBuilder builder) = input.BeginTrees(groups[0].Units[0].Start, maxWholeBytes: Evaluator<T>.MaxWholeBytes);
        List<List<NodeRange>> nodes = groups.ConvertAll(group => group.Units.ConvertAll(builder.BuildAll));
        SliceValues<T>[]? made = !_isConcurrent ? null : [.. groups.Select((group, index) => new SliceValues<T>(
            nodes[index].SelectMany(range => SliceValues<T>.Plan(range, _actions, group.Combine)), _actions, Session.Budget))];
        return () =>
        {
            var stack = new ValueStack<T>(_actions, Session.Budget);
            try
            {
                for (int index = 0; index < groups.Count; index++)
                {
                    if (made is null)
                        nodes[index].ForEach(stack.Push);
                    else
                        made[index].AddTo(stack);
                    stack.Values.Fold(0, groups[index].Combine);
                    groups[index].Values.Fill(stack.Values);
                    stack.Values.Truncate(0);
                }
            }
            finally
            {
                // Its text is about to go, so a node that an action has kept must stop working.
                tree.Release();
            }
        };
    }

    /// <summary>Neighbouring units that are children of the same items, and the function that is sure to combine their values.</summary>
    private sealed record Group(List<Child> Units, Func<T, T, T>? Combine, SettledValues<T> Values);
}
