namespace Strands;

/// <summary>The <see cref="Mass"/> of every part and every way of a packed forest.</summary>
internal sealed class Weights : IPackedFold<Mass>
{
    private readonly Func<Symch, double>? _ofSymch;
    private readonly Func<Glade, double>? _ofToken;
    private readonly double[] _ofWays;
    private readonly Mass[] _masses;

    public Weights(PackedForest packed, Func<Symch, double>? symch, Func<Glade, double>? token)
    {
        Packed = packed;
        Account = packed.Forest.Graph.Budget.ForkHolding();
        _ofSymch = symch;
        _ofToken = token;
        _ofWays = PackedForest.NewArray<double>(packed.Ways.Count, Account);
        Array.Fill(_ofWays, 1);
        _masses = packed.Fold(this, Account);
    }

    public PackedForest Packed { get; }

    /// <summary>Holds what the forest and the weights do.</summary>
    public Budget Account { get; }

    public Mass Empty => Mass.One;

    public Mass Total => _masses[^1];

    public Mass OfPart(int part) => part == Way.None ? Mass.One : _masses[part];

    public Mass OfWay(int way) => OfPart(Packed.Ways[way].Left) * OfPart(Packed.Ways[way].Right) * Mass.Of(_ofWays[way]);

    /// <summary>The first of the ways of a part that give its best tree.</summary>
    public int BestWay(int part)
    {
        int way = Packed.Parts[part].FirstWay;
        while (way < Packed.Parts[part].EndWay - 1 && OfWay(way) is var mass && (mass.IsZero || mass.Best != _masses[part].Best))
            way++;
        return way;
    }

    /// <summary>One of the ways of a part, each as often as its share. It draws a number only where there are several.</summary>
    public int RandomWay(int part, Random random)
    {
        (_, int first, int end, _) = Packed.Parts[part];
        double left = end - first > 1 ? random.NextDouble() : 0;
        int chosen = first;
        for (int way = first; way < end && left >= 0; way++)
        {
            chosen = OfWay(way).IsZero ? chosen : way;
            left -= OfWay(way).ShareOf(_masses[part]);
        }
        return chosen;
    }

    /// <summary>For each part, how often it is in a tree that is drawn by weight. Shares flow down from the peak.</summary>
    public double[] FindShares()
    {
        double[] shares = PackedForest.NewArray<double>(_masses.Length, Account.ForkHolding());
        shares[^1] = Total.IsZero ? 0 : 1;
        for (int part = shares.Length - 1; part >= 0; part--)
        {
            Account.CheckAt(part);
            for (int way = Packed.Parts[part].FirstWay; way < Packed.Parts[part].EndWay && shares[part] > 0; way++)
            {
                double share = shares[part] * OfWay(way).ShareOf(_masses[part]);
                foreach (int child in (ReadOnlySpan<int>)[Packed.Ways[way].Left, Packed.Ways[way].Right])
                {
                    if (child != Way.None)
                        shares[child] += share;
                }
            }
        }
        return shares;
    }

    public Mass Token(Glade token) => Mass.Of(token.Kind.Weight) * Mass.Of(_ofToken is null ? 1 : Checked(_ofToken(token), token));

    public Mass Join(Mass left, Mass right) => left * right;

    public Mass Finish(Symch symch, Mass children, Range ways)
    {
        double weight = Checked(symch.NodeKind.Weight * (_ofSymch?.Invoke(symch) ?? 1), symch);
        _ofWays.AsSpan(ways).Fill(weight);
        return children * Mass.Of(weight);
    }

    public Mass Merge(Mass earlier, Mass later) => earlier + later;

    private static double Checked<T>(double weight, T owner) => weight is >= 0 and < double.PositiveInfinity
        ? weight
        : throw new InvalidOperationException(
            FormattableString.Invariant($"The weight of {owner} is {weight}. A weight is a finite number that is not negative."));
}
