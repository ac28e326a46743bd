using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// Turns the levels of a stack into the items and sets that Earley's algorithm would have there, with each level's subtrees as the cause.
/// So the rest of the engine sees an ordinary parse with a few very large tokens. In JSON, after <c>[1,2</c>:
/// <code>
/// '['       array ::= '[' . list ']'      waits in a set
/// list      list ::= list . ',' value     its cause is the subtree of the 1
/// ','       list ::= list ',' . value     waits in a set
/// number    value ::= number .            the edge; a token's row is dropped, and only its length is kept
/// </code>
/// </summary>
internal sealed class HandBack(RuleTables tables, EarleyParse parse, LrStack stack, ListTakeover lists)
{
    private readonly List<PendingItem> _advanced = [];
    private readonly List<PendingItem> _edgeBefore = [];
    private (long Position, SetId NextSet, int Subtrees) _before;

    /// <param name="zero">The position from which the stack's rows count.</param>
    public void Run(long zero)
    {
        _before = (parse.Position, parse.Chart.NextSet, stack.Subtrees.Count);
        _edgeBefore.Clear();
        _edgeBefore.AddRange(parse.Edge);
        if (stack.HasList)
        {
            Span<TreeRow> rows = stack.RowsOf(1);
            lists.HandBack(rows.IsEmpty ? null : CauseOf(rows, zero), rows.IsEmpty ? parse.Position : zero + rows[^1].End);
        }
        for (int level = stack.HasList ? 2 : 1; level <= stack.ReducedTop; level++)
            Pass(level, zero);
    }

    /// <summary>
    /// Whether the levels can be handed back with the reductions that have been made for the next token. A rule that only passes on its
    /// child, as between levels of precedence, takes its kind from the child's item. So it cannot complete over finished subtrees.
    /// </summary>
    public bool CanKeepReductions()
    {
        foreach (int index in stack.Automaton[stack.State].Kernel)
        {
            if (tables.Shapes[new DottedId(index)].IsTransparent)
                return false;
        }
        return true;
    }

    /// <summary>
    /// For when the Earley parse has refused the token for which the stack had made reductions: hands back the levels as they were after
    /// the token before. The nodes and rows that were made meanwhile are left, and nothing refers to them.
    /// </summary>
    public void RunAgainWithoutReductions(long zero)
    {
        parse.Chart.Truncate(_before.NextSet);
        parse.MoveTo(_before.Position, CollectionsMarshal.AsSpan(_edgeBefore));
        if (stack.HasList)
            lists.TakeAgain();
        stack.UndoButKeepSubtrees(_before.Subtrees);
        Run(zero);
    }

    /// <summary>Builds the set of the edge, and moves the edge on over one level.</summary>
    private void Pass(int level, long zero)
    {
        Chart chart = parse.Chart;
        LrState before = stack.Automaton[stack.StateOf(level - 1)];

        // Under guards, this lacks the items that have failed theirs.
        ReadOnlySpan<int> kernel = stack.Automaton[stack.StateOf(level)].Kernel;
        Span<TreeRow> rows = stack.RowsOf(level);
        long start = zero + rows[0].Start, end = zero + rows[^1].End;
        Cause cause = tables.IsToken(tables.Passed(new DottedId(kernel[0]))) ? Cause.OfToken((int)(end - start)) : CauseOf(rows, zero);

        SetId set = chart.NextSet;
        int firstWaiting = chart.Items.Count;
        _advanced.Clear();
        foreach (PendingItem item in parse.Edge)
        {
            // The stack has shown that no complete item here leads anywhere.
            SymbolId next = tables.Dotted[item.Dotted].Next;
            bool waits = !next.IsNone && !tables.IsToken(next) && (parse.Guards is null || before.Kernel.Contains(item.Dotted.Index));
            bool advances = !next.IsNone && kernel.Contains(item.Dotted.Advanced.Index);
            if (!waits && !advances)
                continue;
            NodeId node = item.HasNode ? item.Node : parse.Bocage?.Add(item.Link, chart[item.Origin].Start, parse.Position) ?? NodeId.None;
            if (waits)
                chart.Items.Add(new WaitingItem(next, item.Dotted, item.Origin, node), parse.Budget);
            if (advances)
                _advanced.Add(new PendingItem(item.Dotted.Advanced, item.Origin, node, cause));
        }
        if (chart.Items.Count > firstWaiting)
            chart.AddSet(firstWaiting, start, parse.Budget);
        foreach (int refused in before.RefusedStarts)
            parse.Guards!.Refuse(new DottedId(refused), start);
        foreach (int index in kernel)
        {
            if (tables.Dotted[new DottedId(index)].Dot == 1)
                _advanced.Add(new PendingItem(new DottedId(index), set, NodeId.None, cause));
        }
        parse.Pass(end);
        parse.MoveTo(end, CollectionsMarshal.AsSpan(_advanced));
    }

    private Cause CauseOf(Span<TreeRow> rows, long zero)
    {
        long start = zero + rows[0].Start, end = zero + rows[^1].End;
        if (parse.Bocage is not { } bocage)
            return NodeId.None;
        if (stack.Subtrees != bocage.Subtrees || !tables.Vocabulary.JoinsTokens)
            return bocage.AddSubtrees(stack.Subtrees == bocage.Subtrees ? rows : [], start, end);
        int count = stack.AddJoined(rows);
        return bocage.Add(BocageNode.Subtrees(bocage.Subtrees.Count - count, count, start, end));
    }
}
