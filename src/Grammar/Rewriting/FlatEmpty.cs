namespace Strands;

/// <summary>An <see cref="EmptyMatch"/> with no tests, as one row of nodes and marks.</summary>
/// <param name="Kinds">Its nodes.</param>
/// <param name="Marks">Its <see cref="Decisions"/>.</param>
/// <param name="Guard">What must hold for it.</param>
/// <param name="IsAmbiguous">There are other ways, which look alike or are not kept.</param>
internal sealed record FlatEmpty(int[] Kinds, int[] Marks, Guard? Guard, bool IsAmbiguous)
{
    /// <summary>Takes the first way of each choice.</summary>
    public static FlatEmpty Of(EmptyMatch match)
    {
        List<int> kinds = [], marks = [];
        List<Guard?>? guards = null;
        bool isAmbiguous = false;
        for (var open = new Stack<EmptyMatch>([match]); open.TryPop(out EmptyMatch? part);)
        {
            marks.AddRange(part.Marks);
            isAmbiguous |= part.Ways.Length > 1;
            if (part.Guard is not null)
                (guards ??= []).Add(part.Guard);
            if (part.Kind >= 0)
                kinds.Add(part.Kind);
            for (int index = part.Kind >= 0 ? -1 : part.Ways[0].Length - 1; index >= 0; index--)
                open.Push(part.Ways[0][index]);
        }
        return new([.. kinds], [.. marks], guards is null ? null : Guard.All(guards), isAmbiguous);
    }

    /// <summary>Moves the marks and guards of some rules out of their gaps, which keep only what shows in a forest.</summary>
    public static List<PlainRule> Separate(List<PlainRule> rules)
    {
        Dictionary<EmptyMatch, Parts> known = [];
        return rules.ConvertAll(rule =>
        {
            if (!rule.HasGaps)
                return rule;
            Parts?[] parts =
                Array.ConvertAll(rule.Gaps, gap => gap is null ? null : known.GetValueOrDefault(gap) ?? (known[gap] = Split(gap)));
            return rule with
            {
                Gaps = Array.ConvertAll(parts, part => part?.Shown),
                Marks = Array.ConvertAll(parts, part => part?.Flat.Marks),
                Guards = Array.Exists(parts, part => part?.Flat.Guard is not null)
                    ? Array.ConvertAll(parts, part => part?.Flat.Guard)
                    : null,
            };
        });

        static Parts Split(EmptyMatch gap)
        {
            FlatEmpty flat = Of(gap);
            return new(flat, flat is { Kinds: [], IsAmbiguous: false } ? null : (flat with { Marks = [], Guard = null }).AsMatch());
        }
    }

    public EmptyMatch AsMatch() => EmptyMatch.Sequence([
        .. Kinds.Select(kind => new EmptyMatch(kind)), EmptyMatch.Marker(Marks, Guard), IsAmbiguous
            ? EmptyMatch.Twice
            : EmptyMatch.Nothing]);

    private sealed record Parts(FlatEmpty Flat, EmptyMatch? Shown);
}
