using System.Numerics;

namespace Strands;

/// <summary>
/// What a part of a rule leaves in a tree when it matches nothing: one childless node, or a choice among sequences of such matches.
/// It does not depend on the input, so the recognizer never sees it, and the forest puts it back.
/// </summary>
internal sealed class EmptyMatch
{
    /// <summary>No node at all, as for an absent option.</summary>
    public static readonly EmptyMatch Nothing = new([[]]);

    public EmptyMatch(int kind)
    {
        Kind = kind;
        Count = 1;
    }

    private EmptyMatch(EmptyMatch[][] ways)
    {
        Ways = ways;
        foreach (EmptyMatch[] way in ways)
            Count += CountOf(way);
    }

    /// <summary>The kind of the one node, or -1 where <see cref="Ways"/> applies.</summary>
    public int Kind { get; } = -1;

    public EmptyMatch[][] Ways { get; } = [];

    /// <summary>The number of derivations.</summary>
    public BigInteger Count { get; }

    public static BigInteger CountOf(EmptyMatch[] way)
    {
        BigInteger count = 1;
        foreach (EmptyMatch part in way)
            count *= part.Count;
        return count;
    }

    public static EmptyMatch Choice(List<EmptyMatch> choices) =>
        choices.Count == 1 ? choices[0] : new([.. choices.Select(choice => new[] { choice })]);

    public static EmptyMatch Sequence(IEnumerable<EmptyMatch> parts) => parts.Where(part => part != Nothing).ToArray() switch
    {
        [] => Nothing,
        [EmptyMatch only] => only,
        EmptyMatch[] several => new([several]),
    };
}
