namespace Strands;

/// <summary>A use of an alternative, by its kind of node, that began at a position and is still in progress.</summary>
internal readonly record struct OpenRule(int Kind, long Start);

/// <summary>
/// Reads from a recognizer's frontier which of the user's rules are in progress. The answer is the same after any winding.
/// </summary>
internal static class OpenRules
{
    /// <summary>Those that began last come first, and of those the inner ones.</summary>
    public static List<OpenRule> All(Recognizer recognizer) =>
        [.. LiveItems(recognizer)
            .OrderBy(item => recognizer.Grammar.Tables.Dotted[item.Dotted].Dot == 0)
            .Select(item => new OpenRule(VisibleHead(recognizer, item.Dotted), item.Start))
            .Where(rule => rule.Kind >= 0)
            .Distinct()
            .OrderByDescending(rule => rule.Start)];

    /// <summary>
    /// The innermost that cannot end here. A rule whose only progress is one whole child is just a possibility, and does not count.
    /// </summary>
    /// <remarks>It reads the sets from the last on, and only as far as it must, so that an error costs the same at any depth.</remarks>
    public static OpenRule? InnermostUnfinished(Recognizer recognizer)
    {
        List<LiveItem> items = [];
        int nextLook = 0;
        foreach (long unread in AddLiveItems(recognizer, items))
        {
            if (items.Count < nextLook)
                continue;
            if (InnermostUnfinished(recognizer, items) is { } found && found.Start > unread)
                return found;
            nextLook = 2 * items.Count;
        }
        return InnermostUnfinished(recognizer, items);
    }

    private static OpenRule? InnermostUnfinished(Recognizer recognizer, List<LiveItem> items)
    {
        RuleTables tables = recognizer.Grammar.Tables;
        List<LiveItem> unfinished = items.FindAll(item =>
            tables.Dotted[item.Dotted].Dot is > 0 and int dot
            && dot + (item.IsAtEdge ? 0 : 1) < tables.RuleOf(item.Dotted).Required
            && (dot > 1 || tables.Shapes[item.Dotted].Role == SymbolRole.Token));
        if (unfinished.Count == 0)
            return null;

        // If it is a hidden symbol, the answer is the rule around it.
        long start = unfinished.Max(item => item.Start);
        int RuleOf(LiveItem item) => tables[tables.Dotted[item.Dotted].Lhs].Rule;
        HashSet<int> owners = [.. unfinished.Where(item => item.Start == start).Select(RuleOf)];
        return items.Where(item => item.Start <= start && VisibleHead(recognizer, item.Dotted) >= 0)
            .OrderByDescending(item => item.Start)
            .ThenByDescending(item => owners.Contains(RuleOf(item)))
            .ThenBy(item => item.Dotted.Index)
            .Select(item => (OpenRule?)new OpenRule(VisibleHead(recognizer, item.Dotted), item.Start))
            .FirstOrDefault();
    }

    /// <summary>The kind of node that a dotted rule makes, or -1.</summary>
    public static int VisibleHead(Recognizer recognizer, DottedId dotted)
    {
        RuleTables tables = recognizer.Grammar.Tables;
        int head = tables.RuleOf(dotted).Origin.Head;
        return head >= 0 && !tables.Vocabulary.Kinds[head].IsInline ? head : -1;
    }

    private static List<LiveItem> LiveItems(Recognizer recognizer)
    {
        List<LivePrediction> predictions = [];
        recognizer.CloseEdge();
        recognizer.Collect(predictions);
        Chart chart = recognizer.Chart;
        List<LiveItem> items = predictions.ConvertAll(
            prediction => new LiveItem(prediction.Dotted, chart[prediction.Set].Start, false));
        foreach (PendingItem item in recognizer.Edge)
            items.Add(new LiveItem(item.Dotted, chart[item.Origin].Start, true));
        foreach (WaitingItem item in chart.Items.Span)
            items.Add(new LiveItem(item.Dotted, chart[item.Origin].Start, false));
        return items;
    }

    /// <summary>
    /// Adds the live items of one set after another. Before each set it gives its start, which no item still to come is after.
    /// </summary>
    private static IEnumerable<long> AddLiveItems(Recognizer recognizer, List<LiveItem> items)
    {
        recognizer.CloseEdge();
        (Chart chart, RuleTables tables) = (recognizer.Chart, recognizer.Grammar.Tables);
        PriorityQueue<(SetId Set, SymbolId Symbol), int> needs = new();
        HashSet<(SetId, SymbolId)> seen = [];
        void Add(DottedId dotted, SetId origin, bool isAtEdge)
        {
            items.Add(new LiveItem(dotted, chart[origin].Start, isAtEdge));
            if (origin != SetId.Past && seen.Add((origin, tables.Dotted[dotted].Lhs)))
                needs.Enqueue((origin, tables.Dotted[dotted].Lhs), -origin.Index);
        }
        foreach (PendingItem item in recognizer.Edge)
            Add(item.Dotted, item.Origin, isAtEdge: true);
        for (SetId last = SetId.None; needs.TryDequeue(out (SetId Set, SymbolId Symbol) need, out _); last = need.Set)
        {
            if (need.Set != last)
                yield return chart[need.Set].Start;
            foreach (RuleStart start in tables.Starts[need.Symbol].Where(start => chart.Predicts(need.Set, start.Lhs)))
                Add(start.Dotted.Previous, need.Set, isAtEdge: false);
            foreach (WaitingItem item in chart.Candidates(chart[need.Set], need.Symbol))
            {
                if (item.Symbol == need.Symbol)
                    Add(item.Dotted, item.Origin, isAtEdge: false);
            }
        }
    }

    private readonly record struct LiveItem(DottedId Dotted, long Start, bool IsAtEdge);
}
