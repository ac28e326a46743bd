namespace Strands;

/// <summary>An item with the start of its origin. A predicted one has no node.</summary>
internal sealed record PathItem(DottedId Dotted, NodeId? Node, long Start);

/// <summary>
/// Finds the derivation that a top-down parser would: the one whose <see cref="Decisions"/> come first, read from left to right.
/// <para>
/// <see cref="FirstDerivations"/> chooses among the links of one node. Two live parses are read side by side, each as a stack with what
/// comes next on top. A node that is on top of both is passed unread, so comparing costs about as much as the two differ.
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
    // In place of a mark: some text that is passed, or a node that is not opened yet.
    private const int Text = -1;
    private const int Unopened = -2;

    private const int MaxRememberedPairs = 1 << 15;

    private readonly Lock _gate = new();
    private readonly FirstDerivations _firsts = new(graph, tables, settledUntil);

    // Live parses are compared again after each token, and mostly differ within the same two nodes.
    private readonly Dictionary<(Vertex Left, Vertex Right), int> _compared = [];

    /// <summary>The first derivation of a resolved vertex, through any levels of precedence.</summary>
    public Derivation First(Vertex vertex)
    {
        lock (_gate)
        {
            Derivation first = _firsts.Of(vertex);
            while (graph.Shapes[first.Link.Dotted].IsTransparent)
                first = _firsts.Of(graph.Resolve(first.Owner.Beside(first.Link.Cause.Node)));
            return first;
        }
    }

    /// <summary>Compares two paths of live items, each from the inside out. Gives 0 if what they have so far does not decide.</summary>
    public int Compare(List<PathItem> left, List<PathItem> right)
    {
        List<Step> leftSide = [], rightSide = [];
        left.ForEach(item => PushItem(leftSide, item.Dotted, item.Node, item.Start));
        right.ForEach(item => PushItem(rightSide, item.Dotted, item.Node, item.Start));
        lock (_gate)
            return Compare(leftSide, rightSide);
    }

    /// <summary>
    /// Adds the marks and the passed text of a live item, from left to right, as leaves: a mark's kind is one more than it, and text's 0.
    /// A node that ends before <paramref name="from"/> is added unread.
    /// </summary>
    public void AppendSteps(DottedId dotted, NodeId? node, long start, List<Child> steps, long from = 0)
    {
        List<Step> open = [];
        PushItem(open, dotted, node, start);
        lock (_gate)
        {
            while (open.Count > 0)
            {
                if (open[^1].Mark != Unopened)
                    steps.Add(Child.Leaf(open[^1].Mark + 1, open[^1].Start, Pop(open).End));
                else if (open[^1].End < from && graph.NodeAt(open[^1].Vertex).Form != NodeForm.Value)
                    steps.Add(graph.ChildAt(ChildForm.Unexpanded, Pop(open).Vertex));
                else
                    Open(open);
            }
        }
    }

    /// <summary>Forgets what it has compared.</summary>
    public void Release()
    {
        lock (_gate)
            _firsts.Release();
    }

    private static Step Pop(List<Step> side)
    {
        Step top = side[^1];
        side.RemoveAt(side.Count - 1);
        return top;
    }

    private int Compare(List<Step> left, List<Step> right)
    {
        // The outermost two nodes that were on top together and that both sides are still within, with the heights of the sides then.
        ((Vertex, Vertex) Nodes, int Left, int Right)? within = null;
        while (left.Count > 0 && right.Count > 0)
        {
            Step a = left[^1], b = right[^1];
            within = left.Count < within?.Left || right.Count < within?.Right ? null : within;
            if (a.Mark == Unopened ? b.Mark != Unopened || a.Vertex != b.Vertex : b.Mark == Unopened)
            {
                if (within is null && a.Mark == b.Mark && _compared.TryGetValue((a.Vertex, b.Vertex), out int known))
                    return known;
                within ??= a.Mark == b.Mark ? ((a.Vertex, b.Vertex), left.Count, right.Count) : null;
                Open(a.Mark == Unopened && (b.Mark != Unopened || a.End >= b.End) ? left : right);
                continue;
            }
            if (a.Mark != b.Mark)
            {
                if (_compared.Count == MaxRememberedPairs)
                    _compared.Clear();
                return within is { Nodes: var nodes } ? _compared[nodes] = a.Mark - b.Mark : a.Mark - b.Mark;
            }
            if (a.Mark != Text || a.End <= b.End)
                Pop(left);
            if (a.Mark != Text || b.End <= a.End)
                Pop(right);
        }
        return 0;
    }

    /// <summary>Puts the parts of the node on top in its place.</summary>
    private void Open(List<Step> side)
    {
        Vertex vertex = Pop(side).Vertex;
        if (graph.NodeAt(vertex).Form != NodeForm.Value)
        {
            (Vertex owner, Link link) = _firsts.Of(vertex);
            PushLink(side, owner, link);
            return;
        }
        Child[] kept = _firsts.StepsOf(vertex);
        for (int index = kept.Length - 1; index >= 0; index--)
            side.Add(new Step(kept[index].Kind - 1, default, kept[index].Start, kept[index].End));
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
        vertex = _firsts.Identify(vertex);
        ref BocageNode node = ref graph.NodeAt(vertex);
        if (node.Form != NodeForm.Subtrees || node.AsSubtrees.Count > 0)
            side.Add(new Step(node.Form == NodeForm.Subtrees ? Text : Unopened, vertex, graph.StartOf(vertex), graph.EndOf(vertex)));
    }

    private void PushMarks(List<Step> side, DottedId dotted, long position)
    {
        int[] marks = _firsts.MarksAt(dotted, position);
        for (int index = marks.Length - 1; index >= 0; index--)
            side.Add(new Step(marks[index], default, position, position));
    }

    private readonly record struct Step(int Mark, Vertex Vertex, long Start, long End);
}
