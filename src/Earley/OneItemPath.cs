using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// The short path of an <see cref="EarleyParse"/>. In most sets of most grammars, lookahead leaves one live item at a time: it
/// completes, that advances one other, and so on until one scans or waits. Such a chain needs no agenda, and no table of items either:
/// meeting one of its items again would be a cycle, and the grammar has none.
/// </summary>
internal sealed class OneItemPath(EarleyParse parse, RuleTables tables)
{
    // A count of live items that sends a set to the general path, however many there really are.
    private const int Several = 2;

    private readonly Table<DottedId, DottedRule> _dotted = tables.Dotted;

    /// <summary>
    /// Reads a token while there is one live item. Otherwise it refuses the token, and leaves the edge as it was; and if it has followed
    /// a chain up to a completion with several consequences, it gives that as <paramref name="fork"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public ReadOutcome Read(TokenClass token, long start, Cause tokenCause, ListTakeover? lists, ref Completion fork)
    {
        Lookahead lookahead = token.Lookahead;
        ActionTable actions = lookahead.Actions;
        int live = 0;
        PendingItem current = default;
        foreach (ref PendingItem item in parse.Edge)
        {
            if (actions[item.Dotted] == ItemAction.Drop)
                continue;
            live++;
            current = item;
        }
        if (live != 1 || current.HasNode || lookahead.IsForAnyToken)
            return ReadOutcome.Refused;

        Chart chart = parse.Chart;
        for (int length = 1; ; length++)
        {
            ref EarleySet origin = ref chart[current.Origin];
            NodeId node = parse.Bocage?.Add(current.Link, origin.Start, parse.Position) ?? NodeId.None;
            if (actions[current.Dotted] != ItemAction.Complete)
            {
                parse.Work += length;
                if (actions[current.Dotted] == ItemAction.Wait && lists?.TakesSet(1) == true)
                {
                    parse.MoveTo(parse.Position, [PendingItem.WithNode(current.Dotted, current.Origin, node)]);
                    return ReadOutcome.Predicted;
                }
                EndChain(token, start, new PendingItem(current.Dotted, current.Origin, node, tokenCause), actions[current.Dotted]);
                return ReadOutcome.Read;
            }

            var done = new Completion(_dotted[current.Dotted].Lhs, current.Dotted, current.Origin, node);
            if (lists?.TryTakeOver(done) == true)
            {
                parse.Work += length;
                return ReadOutcome.TakenOver;
            }

            // A long chain may be one that needs Leo items, and one of unit rules is quicker as a cascade.
            live = length > EarleyParse.CompletionsWithoutLeo || lookahead.UnitChains[done.Symbol] == Lookahead.LongUnitChain ? Several : 0;
            if (done.Origin == SetId.Past)
            {
                (live, DottedId advanced) = FollowInPast(done.Symbol, actions);
                current = new PendingItem(advanced, SetId.Past, NodeId.InPast, node);
            }
            foreach (ref WaitingItem item in chart.Candidates(origin, done.Symbol))
            {
                if (item.Symbol != done.Symbol || actions[item.Dotted.Advanced] == ItemAction.Drop)
                    continue;
                live++;
                current = new PendingItem(item.Dotted.Advanced, item.Origin, item.Node, node);
            }
            foreach (RuleStart rule in lookahead.Starts[done.Symbol])
            {
                if (!chart.Predictions.Contains(origin.Predictions, rule.Lhs))
                    continue;
                live++;
                current = new PendingItem(rule.Dotted, done.Origin, NodeId.None, node);
            }
            if (live != 1)
            {
                parse.Work += length;
                fork = done;
                return ReadOutcome.Refused;
            }
        }
    }

    /// <summary>A spine item has forgotten its origin, so one of a right-recursive symbol can be met again, and needs the table.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private (int Live, DottedId Last) FollowInPast(SymbolId symbol, ActionTable actions)
    {
        int live = tables.IsRightRecursive[symbol] ? Several : 0;
        DottedId last = default;
        foreach (DottedId dotted in parse.WaitingInPast[symbol])
        {
            if (actions[dotted.Advanced] == ItemAction.Drop)
                continue;
            live++;
            last = dotted.Advanced;
        }
        return (live, last);
    }

    /// <summary>The lookahead is exact, so an item that it lets wait predicts a rule that starts with the token.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndChain(TokenClass token, long start, PendingItem last, ItemAction action)
    {
        parse.ClearEdge();
        if (action == ItemAction.Scan)
        {
            parse.AddToEdge(last with { Dotted = last.Dotted.Advanced });
            return;
        }
        Chart chart = parse.Chart;
        SymbolId awaited = _dotted[last.Dotted].Next;
        SetId set = chart.NextSet;
        int predictions = chart.Predictions.With(PredictionSets.Empty, awaited);
        chart.Sets.Add(new EarleySet(start, chart.Items.Count, 1, predictions), parse.Budget);
        chart.Items.Add(new WaitingItem(awaited, last.Dotted, last.Origin, last.Predecessor), parse.Budget);
        foreach (RuleStart rule in token.Starts)
        {
            if (chart.Predictions.Contains(predictions, rule.Lhs))
                parse.AddToEdge(new PendingItem(rule.Dotted, set, NodeId.None, last.Cause));
        }
    }
}
