using System.Numerics;
using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// What a part of a rule leaves in a tree when it matches nothing: one childless node, or a choice among sequences of such matches.
/// Once its tests are removed it does not depend on the input, so the recognizer never sees it, and the forest puts it back.
/// </summary>
internal sealed class EmptyMatch
{
    /// <summary>No node at all, as for an absent option.</summary>
    public static readonly EmptyMatch Nothing = new([[]]);

    /// <summary>No node, in two ways. It stands for derivations that are not kept, and makes a forest ambiguous.</summary>
    public static readonly EmptyMatch Twice = new([[], []]);

    public EmptyMatch(int kind)
    {
        Kind = kind;
        Count = 1;
    }

    private EmptyMatch(EmptyMatch[][] ways)
    {
        Ways = ways;
        foreach (EmptyMatch[] way in ways)
        {
            Count += CountOf(way);
            foreach (EmptyMatch part in way)
            {
                Tests = part.Tests.Length == 0 ? Tests : [.. Tests.Union(part.Tests)];
                PassesOverWays |= part.PassesOverWays;
            }
        }
    }

    /// <summary>The kind of the one node, or -1 where <see cref="Ways"/> applies.</summary>
    public int Kind { get; } = -1;

    public EmptyMatch[][] Ways { get; } = [];

    /// <summary>The number of derivations.</summary>
    public BigInteger Count { get; }

    /// <summary>The tests of the next token in it, each as the <see cref="NextClasses">classes</see> that pass.</summary>
    public BigInteger[] Tests { get; private init; } = [];

    /// <summary>Its own <see cref="Decisions"/>, if it is a marker.</summary>
    public int[] Marks { get; private init; } = [];

    /// <summary>What must hold for it, if it is a marker.</summary>
    public Guard? Guard { get; private init; }

    /// <summary>Whether it makes some decision otherwise than in the last way, so that a match with text may come after it.</summary>
    public bool PassesOverWays { get; private init; }

    private bool IsTest => Tests.Length > 0 && Ways is [[]];

    public static EmptyMatch Marker(int[] marks, Guard? guard = null) => marks.Length == 0 && guard is null
        ? Nothing
        : new([[]]) { Marks = marks, Guard = guard, PassesOverWays = marks.AsSpan().ContainsAnyExcept(Decisions.Last) };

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

    /// <summary>This, but only before a token of some classes.</summary>
    public EmptyMatch Before(BigInteger classes) => Sequence([new EmptyMatch([[]]) { Tests = [classes] }, this]);

    /// <summary>This with a field for its node.</summary>
    public EmptyMatch Shifted(int shift, Vocabulary vocabulary) => shift == 0 || Ways is [[]] ? this
        : Kind >= 0 ? new EmptyMatch(vocabulary.Shifted(Kind, shift))
        : new EmptyMatch(Array.ConvertAll(Ways, way => Array.ConvertAll(way, part => part.Shifted(shift, vocabulary))));

    /// <summary>Whether two matches with no tests have the same nodes and marks.</summary>
    public bool IsLike(EmptyMatch? other) => other is not null && (FlatEmpty.Of(this), FlatEmpty.Of(other)) is var (a, b)
        && a.Kinds.SequenceEqual(b.Kinds) && a.Marks.SequenceEqual(b.Marks) && (a.Guard is null) == (b.Guard is null);

    /// <summary>What is left of it before a token of some classes, which its tests do not tell apart; or null.</summary>
    /// <exception cref="InsufficientExecutionStackException">Its tests lie too deep.</exception>
    public EmptyMatch? Given(BigInteger classes)
    {
        if (Tests.Length == 0 || IsTest)
            return !IsTest ? this : (Tests[0] & classes).IsZero ? null : Nothing;
        RuntimeHelpers.EnsureSufficientExecutionStack();
        List<EmptyMatch> ways = [.. Ways.Select(way => Array.ConvertAll(way, part => part.Given(classes)))
            .Where(way => !way.Contains(null)).Select(way => Sequence(way!))];
        return ways.Count == 0 ? null : Choice(ways);
    }
}
