namespace Strands;

/// <summary>Makes one token of alternatives such as <c>"+" / "-" / DIGIT</c>, which saves the parser a rule for each.</summary>
internal static class CharacterChoices
{
    private const int MaxShown = 6;

    /// <summary>
    /// Merges each run of single code points. No count changes, since nothing is merged where a code point could match two such
    /// alternatives; and no order of trees, since only neighbours are merged.
    /// </summary>
    public static List<ExpressionSyntax> Merge(List<ExpressionSyntax> choices)
    {
        if (choices.Count < 2 || !AreDisjoint([.. choices.OfType<CharacterSyntax>()]))
            return choices;
        var merged = new List<ExpressionSyntax>();
        for (int next = 0; next < choices.Count;)
        {
            var run = new List<CharacterSyntax>();
            for (; next < choices.Count && choices[next] is CharacterSyntax character; next++)
                run.Add(character);
            merged.Add(run.Count == 0 ? choices[next++] : run.Count == 1 ? run[0] : Join(run));
        }
        return merged;
    }

    private static CharacterSyntax Join(List<CharacterSyntax> run)
    {
        // A set that was merged before loses its parentheses.
        IEnumerable<string> shown = run.Take(MaxShown).Select(part => part.Display[0] == '(' ? part.Display[1..^1] : part.Display);
        string display = $"({string.Join(" / ", shown)}{(run.Count > MaxShown ? " / ..." : "")})";
        return new CharacterSyntax(Union(run), display, run[0].Place with { End = run[^1].Place.End })
        {
            JoinsLineEnds = run[0].JoinsLineEnds,
            Parts = [.. run.SelectMany(part => part.Parts ?? [part.Display])],
        };
    }

    private static bool AreDisjoint(List<CharacterSyntax> characters)
    {
        long apart = 0;
        foreach (CharacterSyntax character in characters)
            apart += Size(character.Set);
        return apart == Size(Union(characters));
    }

    private static CodePointSet Union(List<CharacterSyntax> characters)
    {
        var ranges = new List<(int First, int Last)>();
        foreach (CharacterSyntax character in characters)
            ranges.AddRange(character.Set.Ranges);
        return new CodePointSet(ranges);
    }

    private static int Size(CodePointSet set)
    {
        int size = 0;
        foreach ((int first, int last) in set.Ranges)
            size += last - first + 1;
        return size;
    }
}
