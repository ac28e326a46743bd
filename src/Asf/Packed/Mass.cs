namespace Strands;

/// <summary>
/// The weights of some trees. Logarithms of weights are fixed-point numbers, whose sums are exact. So how the certain parts of a forest
/// happen to be grouped, which depends on its chunks, changes no bit of a result and breaks no tie.
/// </summary>
/// <param name="Best">The logarithm of the greatest weight, in units of <see cref="Unit"/>.</param>
/// <param name="Excess">The logarithm of the total weight over the greatest.</param>
/// <param name="Trees">How many trees weigh anything: none, one, or 2 for more.</param>
internal readonly record struct Mass(Int128 Best, double Excess, int Trees)
{
    private const double Unit = 1.0 / (1L << 52);

    public static Mass One => new(0, 0, 1);

    public bool IsZero => Trees == 0;

    public double LogTotal => IsZero ? double.NegativeInfinity : Log(Best) + Excess;

    public static Mass Of(double weight) => weight == 1 ? One : weight == 0 ? default : new((Int128)(Math.Log(weight) / Unit), 0, 1);

    public static double Log(Int128 units) => (double)units * Unit;

    public static Mass operator *(Mass a, Mass b) =>
        a.IsZero || b.IsZero ? default : new(a.Best + b.Best, a.Excess + b.Excess, Math.Max(a.Trees, b.Trees));

    public static Mass operator +(Mass a, Mass b)
    {
        if (a.IsZero || b.IsZero)
            return a.IsZero ? b : a;
        (Mass high, Mass low) = a.Best >= b.Best ? (a, b) : (b, a);
        double other = low.Excess + Log(low.Best - high.Best);
        return new(high.Best, Math.Max(high.Excess, other) + Math.Log(1 + Math.Exp(-Math.Abs(high.Excess - other))), 2);
    }

    /// <summary>Its total weight over that of some trees that include it.</summary>
    public double ShareOf(Mass whole) => IsZero ? 0 : Math.Exp(Log(Best - whole.Best) + (Excess - whole.Excess));
}
