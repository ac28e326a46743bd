namespace Strands;

/// <summary>An item with the start of its origin. A predicted one has no node.</summary>
internal sealed record PathItem(DottedId Dotted, NodeId? Node, long Start);

/// <summary>
/// Finds the derivation that a top-down parser would: the one whose <see cref="Decisions"/> come first, read from left to right.
/// <para>
/// Two derivations are read side by side, each as a stack with what comes next on top. A node that is on top of both is passed
/// unread, so comparing costs about as much as the two differ. The best of a node does not depend on its context, and is remembered.
/// </para>
/// <para>
/// A finished subtree has no marks. But every live parse went through it, so the other side has it too, unless that matches the same
/// symbol emptily there. The subtree then wins: a symbol for which it might not <see cref="Symbol.NeedsMarks"/>.
/// </para>
/// </summary>
/// <param name="graph">The forest.</param>
/// <param name="tables">Its grammar.</param>
/// <param name="settledUntil">All derivations agree before this position, and only some still have their marks there.</param>
internal sealed class LeftToRightOrder(ForestGraph graph, RuleTables tables, long settledUntil)
{
    private const int BytesPerMemo = 48;

    // In place of a mark: some text that is passed, or a node that is not opened yet.
    private const int Text = -1;
    private const int Unopened = -2;

    private readonly Lock _gate = new();
    private readonly Dictionary<Vertex, Link> _best = [];

    // The ambiguous nodes whose best is being found. Each waits for the one after it.
    private readonly List<Contest> _contests = [];
    private int _open;

    /// <summary>The first derivation of a resolved vertex, through any levels of precedence.</summary>
    public Derivation First(Vertex vertex)
    {
        lock (_gate)
        {
            for (Link link = BestOf(vertex); ; link = BestOf(vertex))
            {
                if (!graph.Shapes[link.Dotted].IsTransparent)
                    return new Derivation(vertex, link);
                vertex = graph.Resolve(vertex.Beside(link.Cause.Node));
            }
        }
    }

    /// <summary>Compares two paths of live items, each from the inside out. Gives 0 if what they have so far does not decide.</summary>
    public int Compare(List<PathItem> left, List<PathItem> right)
    {
        var sides = new Contest();
        left.ForEach(item => PushItem(sides.Left, item.Dotted, item.Node, item.Start));
        right.ForEach(item => PushItem(sides.Right, item.Dotted, item.Node, item.Start));
        lock (_gate)
        {
            int order;
            while (TryCompare(sides, out order) is { } needed)
                BestOf(needed);
            return order;
        }
    }

    /// <summary>
    /// Adds the marks and the passed text of a live item, from left to right, as leaves: a mark's kind is one more than it, and text's 0.
    /// </summary>
    public void AppendSteps(DottedId dotted, NodeId? node, long start, List<Child> steps)
    {
        List<Step> open = [];
        PushItem(open, dotted, node, start);
        lock (_gate)
        {
            while (open.Count > 0)
            {
                if (open[^1].Mark != Unopened)
                    steps.Add(Child.Leaf(open[^1].Mark + 1, open[^1].Start, Pop(open).End));
                else if (TryOpen(open) is { } needed)
                    BestOf(needed);
            }
        }
    }

    /// <summary>Forgets what it has compared.</summary>
    public void Release()
    {
        lock (_gate)
        {
            graph.Budget.Charge(-BytesPerMemo * (long)_best.Count);
            _best.Clear();
        }
    }

    private static Step Pop(List<Step> side)
    {
        Step top = side[^1];
        side.RemoveAt(side.Count - 1);
        return top;
    }

    private Link BestOf(Vertex vertex)
    {
        if (graph.NodeAt(vertex).IsItem)
            return graph.NodeAt(vertex).Link;
        if (_best.TryGetValue(vertex, out Link known))
            return known;
        _open = 0;
        for (Begin(vertex); _open > 0;)
        {
            if (Continue(_contests[_open - 1]) is { } needed)
                Begin(needed);
            else
                _open--;
        }
        return _best[vertex];
    }

    private void Begin(Vertex vertex)
    {
        graph.Budget.Check();
        graph.Budget.Charge(BytesPerMemo);
        if (_open == _contests.Count)
            _contests.Add(new Contest());
        Contest contest = _contests[_open++];
        contest.Vertex = vertex;
        contest.Next = 0;
        contest.IsComparing = false;
        contest.Links.Clear();
        foreach (Link link in graph.LinksOf(vertex))
            contest.Links.Add(link);

        // Links with neighbouring splits differ least, so they meet first.
        if (contest.Links.Count > 2)
            contest.Links.Sort((a, b) => SplitOf(vertex, a).CompareTo(SplitOf(vertex, b)));
    }

    private long SplitOf(Vertex owner, Link link) => link.Cause.IsNode ? graph.StartOf(owner.Beside(link.Cause.Node)) : long.MaxValue;

    /// <summary>Plays a knock-out among a node's links, whose winners queue up again. Gives a node whose best it needs first.</summary>
    private Vertex? Continue(Contest contest)
    {
        for (List<Link> links = contest.Links; contest.Next < links.Count - 1; contest.Next += 2)
        {
            if (!contest.IsComparing)
            {
                contest.Left.Clear();
                contest.Right.Clear();
                PushLink(contest.Left, contest.Vertex, links[contest.Next]);
                PushLink(contest.Right, contest.Vertex, links[contest.Next + 1]);
            }
            Vertex? needed = TryCompare(contest, out int order);
            if (contest.IsComparing = needed is not null)
                return needed;
            order = order != 0 ? order : links[contest.Next].Dotted.Index - links[contest.Next + 1].Dotted.Index;
            links.Add(links[contest.Next + (order <= 0 ? 0 : 1)]);
        }
        _best[contest.Vertex] = contest.Links[^1];
        return null;
    }

    private Vertex? TryCompare(Contest sides, out int order)
    {
        order = 0;
        for (List<Step> left = sides.Left, right = sides.Right; left.Count > 0 && right.Count > 0;)
        {
            Step a = left[^1], b = right[^1];
            if (a.Mark == Unopened ? b.Mark != Unopened || a.Vertex != b.Vertex : b.Mark == Unopened)
            {
                bool opensLeft = a.Mark == Unopened && (b.Mark != Unopened || a.End >= b.End);
                if (TryOpen(opensLeft ? left : right) is { } needed)
                    return needed;
                continue;
            }
            if ((order = a.Mark - b.Mark) != 0)
                return null;
            if (a.Mark != Text || a.End <= b.End)
                Pop(left);
            if (a.Mark != Text || b.End <= a.End)
                Pop(right);
        }
        return null;
    }

    /// <summary>Puts the parts of the node on top in its place, or else gives it as one whose best is not known yet.</summary>
    private Vertex? TryOpen(List<Step> side)
    {
        Vertex vertex = side[^1].Vertex;
        ref BocageNode node = ref graph.NodeAt(vertex);
        Link link = node.Link;
        if (node.Form == NodeForm.Ambiguous && !_best.TryGetValue(vertex, out link))
            return vertex;
        Pop(side);
        if (node.Form != NodeForm.Value)
        {
            PushLink(side, vertex, link);
            return null;
        }
        Child[] kept = (graph.ValueOf(vertex) as KeptChildren)?.Steps ?? [Child.Leaf(0, graph.StartOf(vertex), graph.EndOf(vertex))];
        for (int index = kept.Length - 1; index >= 0; index--)
            side.Add(new Step(kept[index].Kind - 1, default, kept[index].Start, kept[index].End));
        return null;
    }

    private void PushItem(List<Step> side, DottedId dotted, NodeId? node, long start)
    {
        if (node is null)
            PushMarks(side, dotted, start);
        else if (node.Value.Exists)
            PushNode(side, Vertex.InRoot(node.Value));
    }

    private void PushLink(List<Step> side, Vertex owner, Link link)
    {
        long end = graph.EndOf(owner);
        PushMarks(side, link.Dotted, end);
        if (link.Cause.IsNode)
            PushNode(side, owner.Beside(link.Cause.Node));
        else if (link.Cause.TokenLength > 0)
            side.Add(new Step(Text, default, end - link.Cause.TokenLength, end));
        if (link.Predecessor.Exists)
            PushNode(side, owner.Beside(link.Predecessor));
        else if (tables.Dotted[link.Dotted].Dot == 1)
            PushMarks(side, link.Dotted.Previous, graph.StartOf(owner));
    }

    private void PushNode(List<Step> side, Vertex vertex)
    {
        vertex = graph.Resolve(vertex);
        ref BocageNode node = ref graph.NodeAt(vertex);
        if (node.Form != NodeForm.Subtrees || node.AsSubtrees.Count > 0)
            side.Add(new Step(node.Form == NodeForm.Subtrees ? Text : Unopened, vertex, graph.StartOf(vertex), graph.EndOf(vertex)));
    }

    private void PushMarks(List<Step> side, DottedId dotted, long position)
    {
        int[] marks = position < settledUntil ? [] : tables.MarksAt(dotted);
        for (int index = marks.Length - 1; index >= 0; index--)
            side.Add(new Step(marks[index], default, position, position));
    }

    private readonly record struct Step(int Mark, Vertex Vertex, long Start, long End);

    private sealed class Contest
    {
        public Vertex Vertex { get; set; }

        public List<Link> Links { get; } = [];

        /// <summary>The first of the two links that meet next.</summary>
        public int Next { get; set; }

        public bool IsComparing { get; set; }

        public List<Step> Left { get; } = [];

        public List<Step> Right { get; } = [];
    }
}
