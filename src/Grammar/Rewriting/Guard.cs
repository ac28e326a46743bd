namespace Strands;

/// <summary>A condition on the caller's predicates: one of them, or that all the parts of some way hold.</summary>
internal sealed class Guard(int predicate, Guard[][] ways)
{
    /// <summary>An index into <see cref="GrammarModel.Code"/>; negative where <see cref="Ways"/> applies.</summary>
    public int Predicate { get; } = predicate;

    public Guard[][] Ways { get; } = ways;

    /// <summary>Null stands for a guard that always holds.</summary>
    public static Guard? All(IEnumerable<Guard?> parts) => parts.OfType<Guard>().Distinct().ToArray() switch
    {
        [] => null,
        [Guard only] => only,
        Guard[] several => new(-1, [several]),
    };

    public static Guard? Any(List<Guard?> ways) =>
        ways.Contains(null) ? null : ways.Count == 1 ? ways[0] : new(-1, [.. ways.Select(way => new[] { way! })]);

    /// <summary>Each part is worked out once, and on a stack of its own.</summary>
    public bool Holds(Func<int, bool> predicate)
    {
        if (Predicate >= 0)
            return predicate(Predicate);
        Dictionary<Guard, bool> known = [];
        for (var open = new Stack<Guard>([this]); open.TryPeek(out Guard? guard);)
        {
            if (guard.Ways.SelectMany(way => way).FirstOrDefault(part => !known.ContainsKey(part)) is { } unknown)
                open.Push(unknown);
            else
                known[open.Pop()] = guard.Predicate >= 0 ? predicate(guard.Predicate) : guard.Ways.Any(way => way.All(part => known[part]));
        }
        return known[this];
    }
}
