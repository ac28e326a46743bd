namespace Strands;

/// <summary>A place at which a <see cref="Leg"/> can start, and the context that it assumes there.</summary>
/// <param name="Position">Where the first token is looked for.</param>
/// <param name="Guess">The context.</param>
/// <param name="Weakness">How little of the guess's text matched there, from 0 for all of it.</param>
internal sealed record CutPoint(long Position, Guess Guess, int Weakness);

/// <summary>
/// A context that the input has shown and will probably show again: the one before an element of a long list, such as "between two
/// statements". With it goes the text around that place, by which similar places are found. In an SQL dump that is <c>);\n\n</c> before
/// and <c>INSERT INTO</c> after.
/// </summary>
/// <param name="Seed">The frontier there, with no nodes. Set n starts at position 4n, which stands for its unknown true start.</param>
/// <param name="Marks">Those of each of its items: see <see cref="Contests"/>.</param>
/// <param name="Before">The text that ended there.</param>
/// <param name="After">The text that began there.</param>
internal sealed record Guess(Frontier Seed, int[][] Marks, byte[] Before, byte[] After)
{
    private const int CueUnits = 12;
    private const int TrialBytes = 2048;
    private const int MaxTrialsOfOneCue = 48;

    // Under deeper nesting, comparing contexts would no longer cost next to nothing.
    private const int MaxSets = 64;

    // The units of text that must match before and after a place. The longest match is the likeliest to have the same context.
    private static readonly (int Before, int After)[] Cues = [(CueUnits, CueUnits), (6, 6), (3, 3), (2, 2), (1, 1), (1, 0)];

    /// <summary>The number of sets that are open around it.</summary>
    public int Depth => Seed.Sets.Length;

    /// <summary>Takes the outermost list of a parse whose latest element began after a position, within some range of depths.</summary>
    public static Guess? Learn(TextSession session, long since, int minDepth, int? maxDepth)
    {
        if (!session.CanBeLeft || session.Recognizer.Depth > 16 * MaxSets)
            return null;
        session.Recognizer.CloseEdge();
        session.Recognizer.Collect();
        if (FindList(session, since, minDepth, maxDepth ?? MaxSets) is null)
            return null;
        session.DropLosers();
        if (FindList(session, since, minDepth, maxDepth ?? MaxSets) is not { } set)
            return null;

        Chart chart = session.Recognizer.Chart;
        long start = chart[set].Start;

        // A blank line is no typical element.
        if (session.Text.SpanAt(start)[0] is (byte)'\r' or (byte)'\n')
            return null;
        NodeId last = chart.ItemsOf(set)[0].Node;
        long lastEnd = last.Exists ? session.Recognizer.Bocage![last].End : start;
        if (Contests.MarksOf(session, lastEnd, start) is not { } marks)
            return null;
        int cueBytes = CueUnits * session.Text.Codec.UnitBytes;
        EarleySet[] sets = chart.Sets.Span[..set.Index].ToArray();
        for (int index = 1; index < sets.Length; index++)
            sets[index].Start = index * TextCodec.MaxCharacterBytes;
        var seed = new Frontier(0, sets, chart.Items.Span[..chart[set].First].ToArray(),
            [.. chart.ItemsOf(set).ToArray().Select(item => PendingItem.WithNode(item.Dotted, item.Origin, NodeId.None))]);
        return new Guess(
            seed.WithNodes(_ => NodeId.None),
            [.. marks[..(chart[set].First + chart[set].Count)].Select(steps => Array.ConvertAll(steps, step => step.Kind))],
            session.Text.Slice(Math.Max(session.Text.Start, start - cueBytes), start).ToArray(),
            session.Text.Slice(start, Math.Min(session.Text.End, start + cueBytes)).ToArray());
    }

    /// <summary>Finds a place in a block of text that looks like the one that was seen, and from which the text parses on.</summary>
    /// <param name="trial">A parse with no forest, whose text is the block.</param>
    /// <param name="maxWeakness">As <see cref="CutPoint.Weakness"/>.</param>
    public CutPoint? FindCut(TextSession trial, int maxWeakness = int.MaxValue)
    {
        SourceText text = trial.Text;
        ReadOnlySpan<byte> block = text.SpanAt(text.Start);
        int unit = text.Codec.UnitBytes, trialBytes = Math.Min(TrialBytes, block.Length / 4);
        long spare = block.Length / 4;
        Span<bool> isRefusedAtOnce = stackalloc bool[256];
        for (int weakness = 0; weakness < Cues.Length && weakness <= maxWeakness; weakness++)
        {
            (int unitsBefore, int unitsAfter) = Cues[weakness];
            int before = Math.Min(Before.Length, unitsBefore * unit), after = Math.Min(After.Length, unitsAfter * unit);
            byte[] cue = [.. Before[^before..], .. After[..after]];
            int first = Math.Max(0, Math.Min(Excerpt.ReachBytes, trialBytes / 4) - before), end = block.Length - trialBytes - 1;
            for (int trials = 0; trials < MaxTrialsOfOneCue && spare > 0 && first < end; first++)
            {
                if (block[first..end].IndexOf(cue) is not (>= 0 and int found))
                    break;
                int at = (first += found) + before;
                long position = text.Start + at;
                if (position % unit != 0 || position <= (Depth + 1) * TextCodec.MaxCharacterBytes || isRefusedAtOnce[block[at]]
                    || IsSpace(block[at]) != IsSpace(After[0]))
                    continue;
                trial.Forget();
                trial.Assume(Seed, position);
                trial.Advance(position + trialBytes);
                if (trial.CanBeLeft && trial.Position >= position + trialBytes && trial.Recognizer.Tokens > 0)
                    return new CutPoint(position, this, weakness);
                isRefusedAtOnce[block[at]] = trial.Position == position && block[at] != After[0];
                spare -= Math.Max(trial.Position, trial.Scanner.Reach) - position;
                trials++;
            }
        }
        return null;
    }

    /// <summary>Starts a parse from this context.</summary>
    /// <param name="session">A new parse.</param>
    /// <param name="position">That of a cut.</param>
    /// <param name="needsStandIns">Whether its items are to have nodes, which the true ones can replace.</param>
    public void Start(TextSession session, long position, bool needsStandIns)
    {
        int index = 0;
        (int Set, DottedId Dotted, SetId Origin)[] items = [.. Seed.All.Select(item => item.Key)];
        session.Assume(Seed.WithNodes(none =>
        {
            (int set, _, SetId origin) = items[index];
            int[] marks = Marks[index++];
            bool isFirstOfInput = set == SetId.First.Index && origin == SetId.Past;
            return session.Recognizer.Bocage is not { } nodes || isFirstOfInput || (marks.Length == 0 && !needsStandIns)
                ? NodeId.None
                : nodes.AddValue(
                    new KeptChildren([], Array.ConvertAll(marks, mark => Child.Leaf(mark, position, position)), 0),
                    Seed.Sets[origin.Index].Start, set == Depth ? position : Seed.Sets[set].Start);
        }), position);
        session.NoteSettled(position);
    }

    private static bool IsSpace(byte unit) => unit is (byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n';

    /// <summary>No later set may have an item from before the list's. That would be a rival reading, which the guess would lack.</summary>
    private static SetId? FindList(TextSession session, long since, int minDepth, int maxDepth)
    {
        (Chart chart, RuleTables tables) = (session.Recognizer.Chart, session.Grammar.Tables);
        SetId? found = null;
        int earliestOrigin = int.MaxValue;
        for (SetId set = chart.NextSet.Previous; set.Index >= Math.Max(1, minDepth); set = set.Previous)
        {
            bool fits = earliestOrigin >= set.Index && set.Index < maxDepth
                && chart[set].Start > Math.Max(since, session.Text.Start) && chart[set].Start < session.Text.End;
            foreach (WaitingItem item in chart.ItemsOf(set))
            {
                DottedId afterFirst = new(item.Dotted.Index - tables.Dotted[item.Dotted].Dot + 1);
                found = fits && tables.IsLeftRecursiveStart(afterFirst) ? set : found;
                earliestOrigin = Math.Min(earliestOrigin, item.Origin.Index);
            }
        }
        return found;
    }
}
