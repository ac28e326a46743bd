using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// Drops the live parses that can never give the first tree. Two parses with the same future never come to agree, so a stream would
/// wait for ever; but whatever follows, the order of trees prefers the same one of them.
/// <para>
/// For <c>table ::= head? row+</c>, where a line can be either, the list of rows may have begun at line 1 or at line 2. Both lists
/// read every later line alike, and both complete the same table, whose first tree has the shorter last child. So the item of the
/// list from line 1 is dropped.
/// </para>
/// <para>
/// <em>Twins</em> are items of one symbol with the same symbols still to come. Of twins with one origin, the one whose link comes first
/// wins. Of twins with different origins, one wins if the claim holds that each item that waits for the other has a winning twin
/// that waits for it. Left recursion makes claims rest on themselves, so all are taken to hold until shown false.
/// </para>
/// </summary>
/// <param name="recognizer">A parse whose chart holds only its frontier.</param>
/// <param name="bound">Only a node that begins before this may lose a link, unless there is an order.</param>
/// <param name="order">If the first tree is chosen from left to right.</param>
internal sealed partial class Dominance(Recognizer recognizer, long bound, LeftToRightOrder? order)
{
    private const int Holds = -1;
    private const int Fails = -2;

    // Among many twins, only the next, and so many of the earliest and of the latest, are tried as winners.
    private const int RivalsAtEachEnd = 4;

    private static readonly Comparer<Item> ByOrigin =
        Comparer<Item>.Create((a, b) => (a.Origin.Index, a.Dotted.Index).CompareTo((b.Origin.Index, b.Dotted.Index)));

    private readonly Chart _chart = recognizer.Chart;
    private readonly RuleTables _tables = recognizer.Grammar.Tables;
    private readonly Dictionary<(SetId Winner, SetId Loser, SymbolId Symbol), int> _numbers = [];
    private readonly List<Claim> _claims = [];
    private readonly List<Condition> _conditions = [];
    private readonly Stack<int> _refuted = new();

    /// <summary>The pairs of items that were compared.</summary>
    public long Cost { get; private set; }

    /// <summary>Says whether it dropped any. The chart must then be collected.</summary>
    public bool TryDropLosers()
    {
        List<(int Item, int Claim)> contests = [];
        for (SetId set = SetId.First; set < _chart.NextSet; set = set.Next)
        {
            if (_chart[set].Count < 2)
                continue;
            List<Item> waiting = [.. _chart.ItemsOf(set).ToArray().Select(item => new Item(item.Dotted, item.Origin, item.Node))];
            AddContests(waiting, _chart[set].First, contests);
            for (int index = 0; index < waiting.Count && order is not null; index++)
            {
                if (LosesToPrediction(waiting[index], set))
                    contests.Add((_chart[set].First + index, Holds));
            }
        }
        int firstAtEdge = _chart.Items.Count;
        if (recognizer.Edge.Length > 1 && (order is null || recognizer.Edge[0].HasNode))
            AddContests(
                [.. recognizer.Edge.ToArray().Select(item => new Item(item.Dotted, item.Origin, item.Node))], firstAtEdge, contests);
        Decide();

        HashSet<int> losers = [.. contests.Where(won => won.Claim == Holds || !_claims[won.Claim].IsFalse).Select(won => won.Item)];
        if (losers.Count == 0)
            return false;

        // Nothing completes END, so collecting drops what waits for it. A twin goes on predicting all that the loser did.
        foreach (int loser in losers.Where(loser => loser < firstAtEdge))
            _chart.Items[loser].Symbol = _tables.End;
        recognizer.MoveTo(recognizer.Position, [.. recognizer.Edge.ToArray().Where((_, index) => !losers.Contains(firstAtEdge + index))]);
        return true;
    }

    private void AddContests(List<Item> items, int first, List<(int Item, int Claim)> contests)
    {
        var twins = TwinsAmong(items);
        for (int index = 0; index < items.Count; index++)
        {
            foreach (Item rival in RivalsOf(items[index], twins))
            {
                if (rival.Dotted == items[index].Dotted && rival.Origin == items[index].Origin)
                    continue;
                int claim = order is null ? Compare(rival, items[index], isLater: false) : Beats(rival, items[index]) ? Holds : Fails;
                if (claim != Fails)
                    contests.Add((first + index, claim));
                if (claim == Holds)
                    break;
            }
        }
    }

    /// <summary>Works out what each claim rests on, which may make further claims, and then which of them fall.</summary>
    private void Decide()
    {
        for (int claim = 0; claim < _claims.Count; claim++)
        {
            recognizer.Budget.Check();
            AddConditions(claim);
        }
        while (_refuted.TryPop(out int claim))
        {
            foreach (int condition in _claims[claim].Supports)
            {
                if (--_conditions[condition].Supports == 0)
                    Refute(_conditions[condition].Claim);
            }
        }
    }

    private void AddConditions(int claim)
    {
        (SetId winner, SetId loser, SymbolId symbol) = _claims[claim].Key;
        List<Item> winners = WaitingFor(winner, symbol);
        ILookup<SetId, Item> byOrigin = winners.ToLookup(item => item.Origin);
        var byFuture = TwinsAmong(winners);
        foreach (Item item in WaitingFor(loser, symbol))
        {
            IEnumerable<Item> twins = RivalsOf(item, byFuture).Union(byOrigin[item.Origin]);
            List<int> supports = [.. twins.Select(twin => Compare(twin, item, winner > loser)).Where(support => support != Fails)];
            if (supports.Count == 0)
            {
                Refute(claim);
                return;
            }
            if (supports.Contains(Holds))
                continue;
            supports.ForEach(support => _claims[support].Supports.Add(_conditions.Count));
            _conditions.Add(new Condition(claim) { Supports = supports.Count });
        }
    }

    /// <summary>Whether one item beats another: <see cref="Holds"/>, <see cref="Fails"/>, or the claim that it depends on.</summary>
    private int Compare(Item rival, Item item, bool isLater)
    {
        Cost++;
        if (!AreTwins(rival.Dotted, item.Dotted))
            return Fails;
        if (rival.Origin == item.Origin)
        {
            // The order of trees: the earlier rule, and then the shorter last child.
            bool isFirst = rival.Dotted == item.Dotted
                ? isLater
                : _tables.RuleOf(rival.Dotted).Origin.Order < _tables.RuleOf(item.Dotted).Origin.Order;
            return isFirst && _chart[item.Origin].Start < bound && !_tables.IsReordered(_tables.Dotted[item.Dotted].Lhs) ? Holds : Fails;
        }
        (SetId, SetId, SymbolId) key = (rival.Origin, item.Origin, _tables.Dotted[item.Dotted].Lhs);
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(_numbers, key, out bool isKnown);
        if (!isKnown)
        {
            number = _claims.Count;
            _claims.Add(new Claim(key));
        }
        return number;
    }

    private void Refute(int claim)
    {
        if (!_claims[claim].IsFalse)
            _refuted.Push(claim);
        _claims[claim].IsFalse = true;
    }

    private bool AreTwins(DottedId a, DottedId b)
    {
        if (_tables.Dotted[a].Lhs != _tables.Dotted[b].Lhs)
            return false;
        for (; a != b && _tables.Dotted[a].Next == _tables.Dotted[b].Next && !_tables.Dotted[a].IsComplete; a = a.Advanced)
            b = b.Advanced;
        return _tables.Dotted[a].Next == _tables.Dotted[b].Next;
    }

    /// <summary>It is the same for twins, and seldom for others.</summary>
    private (SymbolId Lhs, int Hash) FutureOf(Item item)
    {
        int hash = 0;
        for (DottedId dotted = item.Dotted; !_tables.Dotted[dotted].IsComplete; dotted = dotted.Advanced)
            hash = (hash * 0x27D4EB2F) + _tables.Dotted[dotted].Next.Index + 1;
        return (_tables.Dotted[item.Dotted].Lhs, hash);
    }

    private Dictionary<(SymbolId, int), List<Item>> TwinsAmong(List<Item> items)
    {
        Dictionary<(SymbolId, int), List<Item>> twins = [];
        foreach (Item item in items)
            (CollectionsMarshal.GetValueRefOrAddDefault(twins, FutureOf(item), out _) ??= []).Add(item);
        foreach (List<Item> many in twins.Values.Where(list => list.Count > 2 * RivalsAtEachEnd))
            many.Sort(ByOrigin);
        return twins;
    }

    /// <summary>The twin with the next origin comes first: the same two have met in earlier sets, so their order is known.</summary>
    private List<Item> RivalsOf(Item item, Dictionary<(SymbolId, int), List<Item>> byFuture)
    {
        List<Item> twins = byFuture.GetValueOrDefault(FutureOf(item), []);
        if (twins.Count <= 2 * RivalsAtEachEnd)
            return twins;
        int found = twins.BinarySearch(item, ByOrigin), next = Math.Min(twins.Count - 1, found < 0 ? ~found : found + 1);
        return [twins[next], .. twins[..RivalsAtEachEnd], .. twins[^RivalsAtEachEnd..]];
    }

    /// <summary>The items of a set that wait for a symbol, predicted ones too.</summary>
    private List<Item> WaitingFor(SetId set, SymbolId symbol)
    {
        List<Item> items = [];
        foreach (WaitingItem item in _chart.Candidates(_chart[set], symbol))
        {
            if (item.Symbol == symbol)
                items.Add(new Item(item.Dotted, item.Origin, item.Node));
        }
        foreach (RuleStart start in _tables.Starts[symbol])
        {
            if (_chart.Predicts(set, start.Lhs))
                items.Add(new Item(start.Dotted.Previous, set, null));
        }
        return items;
    }

    /// <summary>A predicted one has no node.</summary>
    private sealed record Item(DottedId Dotted, SetId Origin, NodeId? Node);

    /// <summary>That a symbol from one set beats the same symbol from another, wherever both end.</summary>
    private sealed class Claim((SetId Winner, SetId Loser, SymbolId Symbol) key)
    {
        public (SetId Winner, SetId Loser, SymbolId Symbol) Key { get; } = key;

        public bool IsFalse { get; set; }

        /// <summary>The conditions that it helps to meet.</summary>
        public List<int> Supports { get; } = [];
    }

    /// <summary>One thing that a claim needs. It is met while any of the claims that support it stands.</summary>
    private sealed class Condition(int claim)
    {
        public int Claim { get; } = claim;

        public int Supports { get; set; }
    }
}
