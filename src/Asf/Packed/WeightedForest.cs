using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// A forest with a weight for each tree: the product of those of its alternatives and tokens. A tree that weighs nothing is left out.
/// Nothing here goes through the trees one by one, so all of it takes polynomial time. Any number of threads may read it.
/// </summary>
public sealed class WeightedForest
{
    private const int BytesPerShare = 64;

    private readonly Weights _weights;
    private Dictionary<GladeKey, double>? _shares;

    internal WeightedForest(Weights weights) => _weights = weights;

    /// <summary>The sum of the weights of all the trees. For a long input, use <see cref="LogTotalWeight"/>.</summary>
    public double TotalWeight => Math.Exp(LogTotalWeight);

    /// <summary>The natural logarithm of <see cref="TotalWeight"/>; negative infinity if no tree weighs anything.</summary>
    public double LogTotalWeight => _weights.Total.LogTotal;

    /// <summary>The heaviest tree, made anew each time. Of several with the same weights it is the first in the forest's order.</summary>
    /// <exception cref="InvalidOperationException">No tree weighs anything.</exception>
    public WeightedTree Best => Build((part, _) => new Pick(_weights.BestWay(part)), 0);

    /// <summary>The trees from the heaviest down, each made when it is asked for.</summary>
    public IEnumerable<WeightedTree> Trees => Budget.Timed(InOrder());

    private Budget Budget => _weights.Packed.Forest.Graph.Budget;

    /// <summary>A tree at random, each as often as its share. The same seed gives the same trees, however the input was cut.</summary>
    /// <exception cref="InvalidOperationException">No tree weighs anything.</exception>
    public WeightedTree Sample(Random random)
    {
        ArgumentNullException.ThrowIfNull(random);
        return Build((part, _) => new Pick(_weights.RandomWay(part, random)), 0);
    }

    /// <summary>
    /// The weight of the trees that have a glade's symbol over its span, over that of all. A tree that has an empty glade twice counts
    /// twice.
    /// </summary>
    /// <exception cref="ArgumentException">It is plain text of a grammar with no lexer, which has no symbol.</exception>
    public double ShareOf(Glade glade)
    {
        using Budget.Reading reading = Budget.BeginReading();
        return glade.IsToken && glade.Forest.Graph.Vocabulary.JoinsTokens
            ? throw new ArgumentException("In a grammar with no lexer, only the glades of rules have shares.", nameof(glade))
            : (_shares ??= FindShares()).GetValueOrDefault(GladeKey.Of(glade));
    }

    private IEnumerable<WeightedTree> InOrder()
    {
        var trees = new BestTrees(_weights);
        for (int place = 0; trees.TryFind(_weights.Packed.Peak, place); place++)
        {
            yield return Build(trees.PickOf, place);
            _weights.Packed.Forest.ThrowIfReleased();
        }
    }

    private Dictionary<GladeKey, double> FindShares()
    {
        Budget account = _weights.Account.ForkHolding();
        Dictionary<GladeKey, double> found = [];
        foreach ((int index, double share) in _weights.FindShares().Index())
        {
            account.CheckAt(index);
            if (_weights.Packed.Parts[index] is not { IsSequence: false } part || share == 0)
                continue;
            account.Charge(BytesPerShare);
            CollectionsMarshal.GetValueRefOrAddDefault(found, GladeKey.Of(new Glade(_weights.Packed.Forest, part.Node)), out _) += share;
        }
        return found;
    }

    /// <summary>Copies one way of each part, children first, into a forest of one tree.</summary>
    private WeightedTree Build(Func<int, int, Pick> pick, int rootPlace)
    {
        using Budget.Reading reading = Budget.BeginReading();
        if (_weights.Total.IsZero)
            throw new InvalidOperationException("No tree weighs anything: each has an alternative or a token whose weight is 0.");
        PackedForest packed = _weights.Packed;
        var builder = new ForestBuilder(packed.Forest);
        Int128 weight = _weights.Total.Best;
        Stack<Child?> built = [];
        var open = new Stack<(int Part, int Place, int Way)>([(packed.Peak, rootPlace, Way.None)]);
        for (int steps = 1; open.TryPop(out (int Part, int Place, int Way) next); steps++)
        {
            builder.Budget.CheckAt(steps);
            Part part = next.Part == Way.None ? default : packed.Parts[next.Part];
            if (part.FirstWay == part.EndWay)
            {
                built.Push(next.Part == Way.None ? null : builder.Leaf(part.Node));
            }
            else if (next.Way != Way.None)
            {
                Child? right = built.Pop();
                built.Push(builder.Derive(null, part, packed.Ways[next.Way], built.Pop(), right));
            }
            else
            {
                (int way, int left, int right) = pick(next.Part, next.Place);
                weight -= _weights.OfPart(next.Part).Best - _weights.OfWay(way).Best;
                open.Push(next with { Way = way });
                open.Push((packed.Ways[way].Right, right, Way.None));
                open.Push((packed.Ways[way].Left, left, Way.None));
            }
        }
        Node tree = builder.Finish(built.Pop()!.Value, addsRemovedText: true).Tree;
        builder.Release();
        return new WeightedTree(tree, Mass.Log(weight), new Mass(weight, 0, 1).ShareOf(_weights.Total));
    }

    /// <summary>A rule has several glades over one span where it has levels of precedence or tests of the next token.</summary>
    private readonly record struct GladeKey(string? Symbol, int Token, long Start, long End, object? Value)
    {
        public static GladeKey Of(Glade glade) =>
            new(glade.Symbol, glade.Symbol is null ? glade.AsChild.Kind : 0, glade.Start, glade.End, glade.Value);
    }
}
