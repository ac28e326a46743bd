using System.Runtime.CompilerServices;

namespace Strands;

// The short path. In most sets of most grammars, lookahead leaves one live item at a time: it completes, that advances one other,
// and so on until one scans or waits. Such a chain needs no agenda, and no table of items either: meeting one of its items again
// would be a cycle, and the grammar has none. It takes a third off the JSON workloads of the benchmarks.
internal sealed partial class Recognizer
{
    // A count of live items that sends a set to the general path, however many there really are.
    private const int Several = 2;

    /// <summary>
    /// Reads a token while there is one live item. Otherwise it says false, and leaves the edge as it was; and if it has followed
    /// a chain up to a completion with several consequences, it gives that as <paramref name="fork"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryFollowOneItem(TokenClass token, long start, int tokenCause, ref Completion fork)
    {
        Lookahead lookahead = token.Lookahead;
        ItemAction[] actions = lookahead.Actions;
        int live = 0, dotted = 0, origin = 0, predecessor = 0, cause = 0;
        foreach (ref PendingItem item in _edge.Span)
        {
            if (actions[item.Dotted] != ItemAction.Drop)
                (live, dotted, origin, predecessor, cause) = (live + 1, item.Dotted, item.Origin, item.Predecessor, item.Cause);
        }
        if (live != 1 || cause == PendingItem.Made || Work < _leoUntil || lookahead.IsForAnyToken)
            return false;

        Chart chart = Chart;
        for (int length = 1; ; length++)
        {
            ref EarleySet set = ref chart.Sets[origin];
            int node = Bocage?.Add(dotted, predecessor, cause, set.Start, Position) ?? Link.None;
            if (actions[dotted] != ItemAction.Complete)
            {
                Work += length;
                EndChain(token, start, new PendingItem(dotted, origin, node, tokenCause), actions[dotted]);
                return true;
            }

            // A long chain may be one that needs Leo items, and one of unit rules is quicker as a cascade.
            int symbol = _dotted[dotted].Lhs, completed = dotted, completedOrigin = origin;
            live = length > CompletionsWithoutLeo || lookahead.UnitChains[symbol] == Lookahead.LongUnitChain ? Several : 0;
            if (origin == Chart.Past)
                (live, dotted, predecessor) = FollowInPast(symbol, actions);
            foreach (ref WaitingItem item in chart.Candidates(set, symbol))
            {
                if (item.Symbol == symbol && actions[item.Dotted + 1] != ItemAction.Drop)
                    (live, dotted, origin, predecessor) = (live + 1, item.Dotted + 1, item.Origin, item.Node);
            }
            foreach (RuleStart rule in lookahead.Starts[symbol])
            {
                if (chart.Predictions.Contains(set.Predictions, rule.Lhs))
                    (live, dotted, predecessor) = (live + 1, rule.Dotted, Link.None);
            }
            cause = node;
            if (live != 1)
            {
                Work += length;
                fork = new Completion(symbol, completed, completedOrigin, node);
                return false;
            }
        }
    }

    /// <summary>A spine item has forgotten its origin, so one of a right-recursive symbol can be met again, and needs the table.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private (int Live, int Dotted, int Predecessor) FollowInPast(int symbol, ItemAction[] actions)
    {
        (int live, int next) = (_grammar.Tables.IsRightRecursive[symbol] ? Several : 0, 0);
        foreach (int dotted in _waitingInPast[symbol])
        {
            if (actions[dotted + 1] != ItemAction.Drop)
                (live, next) = (live + 1, dotted + 1);
        }
        return (live, next, Link.InPast);
    }

    /// <summary>The lookahead is exact, so an item that it lets wait predicts a rule that starts with the token.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndChain(TokenClass token, long start, PendingItem last, ItemAction action)
    {
        if (action == ItemAction.Scan)
        {
            _edge.Count = 1;
            _edge[0] = last with { Dotted = last.Dotted + 1 };
            return;
        }
        Chart chart = Chart;
        int symbol = _dotted[last.Dotted].Next, predictions = chart.Predictions.With(PredictionSets.Empty, symbol), set = chart.Sets.Count;
        chart.Sets.Add(new EarleySet(start, chart.Items.Count, 1, predictions), Budget);
        chart.Items.Add(new WaitingItem(symbol, last.Dotted, last.Origin, last.Node), Budget);
        _edge.Count = 0;
        foreach (RuleStart rule in token.Starts)
        {
            if (chart.Predictions.Contains(predictions, rule.Lhs))
                _edge.Add(new PendingItem(rule.Dotted, set, Link.None, last.Cause), Budget);
        }
    }
}
