namespace Strands;

// Where the first tree is chosen from left to right, two paths are compared by all their marks from the place at which they part.
// So a claim depends on the path that led to it, and each contest is searched on its own, within a fixed amount of work.
internal sealed partial class Dominance
{
    private const int MaxStepsOfContest = 256;

    // From the inside out: the items of the winner's path and of the loser's.
    private readonly List<PathItem> _winning = [];
    private readonly List<PathItem> _losing = [];
    private readonly HashSet<(SetId Winner, SetId Loser, SymbolId Symbol)> _assumed = [];
    private int _stepsLeft;

    // A prediction cannot beat the item that it rests on.
    private Item? _contested;

    private bool Beats(Item rival, Item item)
    {
        _stepsLeft = MaxStepsOfContest;
        return BeatsOnEveryPath(rival, item);
    }

    /// <summary>
    /// A twin may be a rule that has only been predicted. In <c>batch : call? statement+</c>, one parse may have read a call, and another
    /// may begin a batch here, having read that text as something else.
    /// </summary>
    private bool LosesToPrediction(Item item, SetId set)
    {
        DottedRule rule = _tables.Dotted[item.Dotted];
        bool loses = false;
        _contested = item;
        foreach (RuleStart start in _tables.Starts[rule.Next])
            loses = loses
                || (start.Lhs == rule.Lhs && _chart.Predicts(set, start.Lhs) && Beats(new(start.Dotted.Previous, set, null), item));
        _contested = null;
        return loses;
    }

    private bool BeatsOnEveryPath(Item rival, Item item)
    {
        if (rival == _contested || !AreTwins(rival.Dotted, item.Dotted) || --_stepsLeft < 0)
            return false;
        Cost++;
        _winning.Add(new(rival.Dotted, rival.Node, _chart[rival.Origin].Start));
        _losing.Add(new(item.Dotted, item.Node, _chart[item.Origin].Start));
        SymbolId symbol = _tables.Dotted[item.Dotted].Lhs;
        bool wins = true;
        if (rival.Origin == item.Origin)
        {
            wins = order!.Compare(_winning, _losing) < 0;
        }
        else if (!_assumed.Add((rival.Origin, item.Origin, symbol)))
        {
            // To meet the same claim again is left recursion. That changes no comparison, unless it adds marks before the claim.
            wins = _tables.LeftRecursionOf(symbol).All(start => _tables.MarksAt(start).Length == 0);
        }
        else
        {
            List<Item> winners = WaitingFor(rival.Origin, symbol);
            wins = WaitingFor(item.Origin, symbol).TrueForAll(loser => winners.Exists(winner => BeatsOnEveryPath(winner, loser)));
            _assumed.Remove((rival.Origin, item.Origin, symbol));
        }
        _winning.RemoveAt(_winning.Count - 1);
        _losing.RemoveAt(_losing.Count - 1);
        return wins;
    }
}
