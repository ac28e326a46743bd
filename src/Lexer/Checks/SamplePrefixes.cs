namespace Strands;

/// <summary>
/// Short rows of tokens that begin an input, one for each set of dotted rules that it can find, with what may follow each.
/// </summary>
internal static class SamplePrefixes
{
    private const long MaxWork = 5_000_000;

    public static IEnumerable<(Expectation Expected, TokenId[] Before)> Of(EarleyGrammar grammar)
    {
        var recognizer = new Recognizer(grammar);
        HashSet<int[]> seen = new(SequenceComparer.Instance);
        long work = 0;
        for (Queue<(TokenId[] Before, TokenId? Next)> open = new([([], null)]); work < MaxWork && open.TryDequeue(out var step);)
        {
            TokenId[] prefix = step.Next is { } last ? [.. step.Before, last] : [];
            recognizer.Start(null, Budget.Unlimited, new Tuning(LeoMode.Never, UsesStack: false, KeepsSubtrees: false), 0);
            foreach (TokenId token in prefix)
                recognizer.Read(grammar.Touching(grammar.ClassOf(token)), recognizer.Position, recognizer.Position + 1);
            Expectation expected = recognizer.Expect();
            work += recognizer.Work + recognizer.Edge.Length;
            if (!seen.Add([.. recognizer.Edge.ToArray().Select(item => item.Dotted.Index).Distinct().Order()]))
                continue;
            yield return (expected, prefix);
            foreach (TokenId token in expected.Tokens)
                open.Enqueue((prefix, token));
            work += expected.Tokens.Length;
        }
    }
}
