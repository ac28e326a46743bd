using System.Numerics;

namespace Strands;

/// <summary>
/// Picks among the ways on, wherever a walk has several. A tree is a sequence of such picks, always asked for in the same order,
/// and the order of trees is the order of those sequences.
/// </summary>
internal abstract class Chooser
{
    public abstract int Choose(Derivation[] derivations);

    public abstract int Choose(EmptyMatch match);
}

/// <summary>Goes through all sequences of picks, one walk each, the last pick turning fastest. It needs no counts.</summary>
internal sealed class Odometer : Chooser
{
    private readonly List<(int Pick, int End)> _wheels = [];
    private int _next;

    /// <summary>Lets the first pick range from <paramref name="first"/> to just before <paramref name="end"/>.</summary>
    public void RestrictFirst(int first, int end) => _wheels.Add((first, end));

    public override int Choose(Derivation[] derivations) => Pick(derivations.Length);

    public override int Choose(EmptyMatch match) => Pick(match.Ways.Length);

    /// <summary>After a walk, sets up the next one, if there is one.</summary>
    public bool Advance()
    {
        _next = 0;
        while (_wheels.Count > 0 && _wheels[^1].Pick + 1 == _wheels[^1].End)
            _wheels.RemoveAt(_wheels.Count - 1);
        if (_wheels.Count > 0)
            _wheels[^1] = (_wheels[^1].Pick + 1, _wheels[^1].End);
        return _wheels.Count > 0;
    }

    private int Pick(int count)
    {
        if (_next == _wheels.Count)
            _wheels.Add((0, count));
        return _wheels[_next++].Pick;
    }
}

/// <summary>
/// Makes the picks of the tree with a given index. The trees that agree with the picks so far are a product of independent parts,
/// so each way on takes a block of them in proportion to its own count.
/// </summary>
internal sealed class IndexChooser(TreeCounts counts, BigInteger index, BigInteger total) : Chooser
{
    public override int Choose(Derivation[] derivations) => Pick(Array.ConvertAll(derivations, counts.Of));

    public override int Choose(EmptyMatch match) => Pick(Array.ConvertAll(match.Ways, EmptyMatch.CountOf));

    private int Pick(BigInteger[] weights)
    {
        BigInteger rest = total / weights.Aggregate(BigInteger.Add);
        int pick = 0;
        for (; index >= (total = rest * weights[pick]); pick++)
            index -= total;
        return pick;
    }
}
