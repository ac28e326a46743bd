namespace Strands;

/// <summary>One tree of a part: a way, and for each of its two parts the place of a tree among the best of that.</summary>
internal readonly record struct Pick(int Way, int Left = 0, int Right = 0);

/// <summary>
/// Finds the trees of a forest from the heaviest down, each when it is asked for. It is the lazy algorithm of Huang and Chiang, "Better
/// k-best Parsing" (2005), with a stack of its own: the next tree of a part is the first of another way, or differs from an earlier one by
/// the next tree of one child.
/// </summary>
internal sealed class BestTrees(Weights weights)
{
    private const int BytesPerList = 256;
    private const int BytesPerPick = 96;

    private static readonly Comparer<Weighed> HeaviestFirst = Comparer<Weighed>.Create((a, b) =>
        a.Weight != b.Weight
            ? b.Weight.CompareTo(a.Weight)
            : (a.Pick.Way, a.Pick.Left, a.Pick.Right).CompareTo((b.Pick.Way, b.Pick.Left, b.Pick.Right)));

    private readonly Budget _account = weights.Account.ForkHolding();

    // Only a part whose second tree has been asked for has one.
    private readonly Dictionary<int, PartTrees> _lists = [];

    /// <summary>For a tree that has been found.</summary>
    public Pick PickOf(int part, int place) => place == 0 ? new Pick(weights.BestWay(part)) : _lists[part].Found[place].Pick;

    /// <summary>Says whether a part has a tree at a place. That before it must have been found.</summary>
    public bool TryFind(int root, int rootPlace)
    {
        for (var open = new Stack<(int Part, int Place)>([(root, rootPlace)]); open.TryPeek(out (int Part, int Place) next);)
        {
            _account.Check();
            if (Has(next.Part, next.Place) is not null)
            {
                open.Pop();
                continue;
            }

            // Only the left child of a tree with the best right one moves on, so that no tree is reached twice.
            PartTrees list = ListOf(next.Part);
            Pick last = list.Found[^1].Pick;
            Way way = weights.Packed.Ways[last.Way];
            bool? hasLeft = last.Right == 0 ? Has(way.Left, last.Left + 1) : false, hasRight = Has(way.Right, last.Right + 1);
            if (hasLeft is null || hasRight is null)
            {
                open.Push(hasLeft is null ? (way.Left, last.Left + 1) : (way.Right, last.Right + 1));
                continue;
            }
            if (hasLeft.Value)
                Offer(list, last with { Left = last.Left + 1 });
            if (hasRight.Value)
                Offer(list, last with { Right = last.Right + 1 });
            list.IsComplete = list.Candidates.Count == 0;
            if (!list.IsComplete)
                list.Found.Add(list.Candidates.Dequeue());
        }
        return Has(root, rootPlace) == true;
    }

    /// <summary>Null if that is not known yet.</summary>
    private bool? Has(int part, int place) => place == 0 || weights.OfPart(part).Trees < 2 ? place < weights.OfPart(part).Trees
        : !_lists.TryGetValue(part, out PartTrees? list) ? null
        : place < list.Found.Count ? true
        : list.IsComplete ? false
        : null;

    private PartTrees ListOf(int part)
    {
        if (_lists.TryGetValue(part, out PartTrees? list))
            return list;
        _account.Charge(BytesPerList);
        list = _lists[part] = new PartTrees();
        for (int way = weights.Packed.Parts[part].FirstWay; way < weights.Packed.Parts[part].EndWay; way++)
        {
            if (!weights.OfWay(way).IsZero)
                Offer(list, new Pick(way));
        }
        list.Found.Add(list.Candidates.Dequeue());
        return list;
    }

    private void Offer(PartTrees list, Pick pick)
    {
        _account.Charge(BytesPerPick);
        Way way = weights.Packed.Ways[pick.Way];
        var weighed = new Weighed(pick, weights.OfWay(pick.Way).Best - Loss(way.Left, pick.Left) - Loss(way.Right, pick.Right));
        list.Candidates.Enqueue(weighed, weighed);
    }

    private Int128 Loss(int part, int place) => place == 0 ? 0 : weights.OfPart(part).Best - _lists[part].Found[place].Weight;

    private readonly record struct Weighed(Pick Pick, Int128 Weight);

    private sealed class PartTrees
    {
        public List<Weighed> Found { get; } = [];

        public PriorityQueue<Weighed, Weighed> Candidates { get; } = new(HeaviestFirst);

        public bool IsComplete { get; set; }
    }
}
