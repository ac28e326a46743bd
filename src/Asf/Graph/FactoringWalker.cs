using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Finds the children of one use of a rule, from right to left. It follows an item's links back to the start of its rule, enters
/// hidden symbols, and puts back what matched nothing. Wherever there are several ways on, the chooser picks; with none, the first
/// is taken. Everything that reads a forest in the user's terms goes through here.
/// <para>
/// <c>array ::= '[' value+ ']'</c> has a hidden <c>list ::= list value | value</c>. For <c>[1 2]</c> the walker gives <c>]</c>,
/// notes that <c>[</c> is still to come, enters the list, gives the values 2 and 1 unexpanded, and resumes to give <c>[</c>.
/// </para>
/// </summary>
internal sealed class FactoringWalker(ForestGraph graph, Chooser? chooser = null)
{
    private const int NoHeadYet = -2;

    private readonly Table<DottedId, Shape> _shapes = graph.Shapes;
    private readonly bool _joinsTokens = graph.Vocabulary.JoinsTokens;
    private readonly List<Derivation> _scratch = [];
    private readonly Stack<EmptyMatch> _empties = new();

    // What lies to the left of each hidden symbol that has been entered: its predecessor, or what its rule left out before it.
    private FlatList<Resume> _resumes = new();

    // The node of the current item with the link that was chosen for it, where there was any choosing to do.
    private BocageNode _chosen;
    private int _firstRow;

    /// <summary>Whether there has been more than one way on.</summary>
    public bool SawChoice { get; private set; }

    /// <summary>Gives <see cref="ChildForm.AmbiguousPart"/> children, in place of choosing among derivations beyond the first.</summary>
    public bool StopsAtAmbiguity { get; init; }

    /// <summary>Gives finished subtrees one by one, and not many in one child.</summary>
    public bool SplitsSubtrees { get; init; }

    /// <summary>If set, it gives the children of runs, which are then not spelled out. Only for first trees.</summary>
    public RunRows? Runs { get; init; }

    /// <summary>As the overload for a vertex, for a child that is one node.</summary>
    public int Append(Child parent, BlockList<Child> children)
    {
        if (parent.IsLeaf)
        {
            int[] kinds = graph.Vocabulary.Kinds[parent.Kind].EmptyTree?.Children ?? [];
            for (int index = kinds.Length - 1; index >= 0; index--)
                children.Append() = Child.Leaf(kinds[index], parent.Start, parent.Start);
            if (graph.Removed?.IsRoot(parent) == true)
                graph.Removed.AddTo(null, children, children.Count - kinds.Length);
            return parent.Kind;
        }
        if (parent.Form != ChildForm.Subtrees)
            return Append(parent.Vertex, children);
        var subtree = SubtreeRange.Of(parent, graph);
        _firstRow = children.Count;
        AppendSubtrees(subtree.ChildrenOf(0), children);
        return subtree[0].Kind;
    }

    /// <summary>Adds the children of an item to <paramref name="children"/>, and gives the kind of node that its rule makes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Append(Vertex vertex, BlockList<Child> children)
    {
        Segment segment = graph[vertex.Segment];
        NodeId node = vertex.Node;
        int head = NoHeadYet;
        _firstRow = children.Count;
        _resumes.Count = 0;
        while (true)
        {
            ref BocageNode stored = ref segment.NodeView[node];
            if (!stored.IsItem || segment.Nodes.HasShortcuts || _shapes[stored.Link.Dotted].IsTransparent)
            {
                var item = new Vertex(segment.Index, node);
                Derivation chosen = (Runs is null ? null : TryPassRun(item, children, ref head))
                    ?? Choose(item, children, head == NoHeadYet);
                segment = graph[chosen.Owner.Segment];
                node = chosen.Owner.Node;
                stored = ref _chosen;
                stored = BocageNode.Item(chosen.Link, segment.NodeView[node].Start, segment.NodeView[node].End);
            }

            (DottedId dotted, NodeId predecessor, Cause cause) = stored.Link;
            EmptyMatch? before = null;
            if (!dotted.IsNone)
            {
                ref Shape shape = ref _shapes[dotted];
                head = head == NoHeadYet ? shape.Head : head;
                before = shape.Before;
                if (shape.After is not null)
                    AppendEmpty(shape.After, stored.End + segment.Offset, children);
                if (shape.Role == SymbolRole.Hidden)
                {
                    if (predecessor.Exists || before is not null)
                        _resumes.Add(new Resume(segment.Index, node, dotted, predecessor), Budget.Unlimited);
                    node = cause.Node;
                    continue;
                }
                AppendCause(segment, shape, cause, stored.End + segment.Offset, children);
            }

            // At the start of a rule, the walk goes on to the left of the hidden symbol that the rule stands for.
            while (!predecessor.Exists)
            {
                if (before is not null)
                    AppendEmpty(before, segment.NodeView[node].Start + segment.Offset, children);
                if (_resumes.Count == 0)
                {
                    graph.Removed?.AddTo(vertex, children, _firstRow);
                    return head;
                }
                ref Resume resume = ref _resumes[--_resumes.Count];
                segment = graph[resume.Segment];
                node = resume.Node;
                before = _shapes[resume.Dotted].Before;
                predecessor = resume.Predecessor;
            }
            node = predecessor;
        }
    }

    /// <summary>Adds the children of the steps of a run, unless some step has put a node around those before it.</summary>
    /// <param name="spine">Its last spine node.</param>
    /// <param name="from">Where it begins.</param>
    /// <param name="children">They run from right to left.</param>
    public bool TryAppendRun(Vertex spine, long from, BlockList<Child> children)
    {
        // A strand that was itself wound has runs within its runs.
        for (var outer = new Stack<(Vertex Next, long From)>(); ;)
        {
            while (spine.Node == NodeId.AtSplit || graph.EndOf(spine) <= from)
            {
                if (outer.Count == 0)
                    return true;
                (spine, from) = outer.Pop();
            }
            spine = graph.Home(spine);
            (Link link, long end) = (graph.NodeAt(spine).Link, graph.EndOf(spine));
            (Shape shape, Vertex cause) = (_shapes[link.Dotted], spine.Beside(link.Cause.Node));
            NodeForm form = graph.FormOfCause(spine, link);
            if (form == NodeForm.Run && Runs is null)
            {
                outer.Push((spine.Beside(link.Predecessor), from));
                (spine, from) = (cause.Beside(graph.NodeAt(cause).AsRun.Last), graph.StartOf(cause));
                continue;
            }
            bool isLeftRecursive = link.Predecessor == NodeId.InPast;
            if (form == NodeForm.Run ? !Runs!.TryAppend(cause, children)
                : form == NodeForm.LeoChain || shape.IsTransparent || shape.Before is not null
                || (isLeftRecursive && shape.Role != SymbolRole.Hidden))
            {
                return false;
            }
            AppendEmpty(form == NodeForm.Run ? null : shape.After, end, children);
            if (form != NodeForm.Run && !isLeftRecursive && shape.Role == SymbolRole.Hidden)
                Append(cause, children);
            else if (form != NodeForm.Run && !isLeftRecursive)
                AppendCause(graph[spine.Segment], shape, link.Cause, end, children);
            spine = isLeftRecursive ? cause : spine.Beside(link.Predecessor);
        }
    }

    /// <summary>Adds the nodes that stand for an empty match, if there is one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void AppendEmpty(EmptyMatch? match, long position, BlockList<Child> children)
    {
        for (; match is not null; _empties.TryPop(out match))
        {
            if (match.Kind >= 0)
            {
                children.Append() = Child.Leaf(match.Kind, position, position);
                continue;
            }
            SawChoice |= match.Ways.Length > 1;
            foreach (EmptyMatch part in match.Ways[match.Ways.Length > 1 && chooser is not null ? chooser.Choose(match) : 0])
                _empties.Push(part);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AppendCause(Segment segment, in Shape shape, Cause cause, long end, BlockList<Child> children)
    {
        if (!cause.IsNode)
        {
            AppendToken(shape.Leaf, end - cause.TokenLength, end, children);
            return;
        }
        var vertex = new Vertex(segment.Index, cause.Node);
        ref BocageNode stored = ref segment.NodeView[cause.Node];
        if (!stored.IsItem && TryAppendSubtrees(graph.Home(vertex), children, shape.Shift))
            return;
        children.Append() = shape.Role == SymbolRole.Token
            ? Child.Supplied(shape.Leaf, vertex, stored.Start + segment.Offset, end)
            : Child.At(ChildForm.Unexpanded, vertex, stored.Start + segment.Offset, end).Shifted(shape.Shift);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AppendToken(int kind, long start, long end, BlockList<Child> children)
    {
        if (_joinsTokens && children.Count > _firstRow
            && children[children.Count - 1] is { IsLeaf: true, HasVertex: false, Kind: int next } right
            && right.Start == end && graph.Vocabulary.CanJoin(kind, next))
            children[children.Count - 1] = children[children.Count - 1] with { Start = start };
        else
            children.Append() = Child.Leaf(kind, start, end);
    }

    private bool TryAppendSubtrees(Vertex vertex, BlockList<Child> children, int shift = 0)
    {
        ref BocageNode stored = ref graph.NodeAt(vertex);
        if (stored.Form != NodeForm.Subtrees)
            return false;
        (int first, int count) = stored.AsSubtrees;
        if (count == 0)
            return true;
        var subtrees = SubtreeRange.Of(Child.Subtrees(vertex.Segment, first, count, graph.StartOf(vertex), 0), graph);

        // The rows that a list gained on the stack have their fields already.
        if (shift != 0 && count == 1 && subtrees[0].Kind < graph.Vocabulary.FirstWithField)
            children.Append() = subtrees.AsChild().Shifted(shift);
        else
            AppendSubtrees(subtrees, children);
        return true;
    }

    /// <summary>A token at either end is given on its own where it may have to be joined to its neighbour.</summary>
    private void AppendSubtrees(SubtreeRange subtrees, BlockList<Child> children)
    {
        for (int end = subtrees.Count, first; end > 0; end = first)
        {
            bool isAlone = SplitsSubtrees || (_joinsTokens && IsToken(subtrees[end - 1].Kind));
            first = isAlone ? end - 1 : _joinsTokens && IsToken(subtrees[0].Kind) ? 1 : 0;
            Child child = subtrees.Slice(first, end - first).AsChild();
            if (child.IsLeaf)
                AppendToken(child.Kind, child.Start, child.End, children);
            else
                children.Append() = child;
        }
    }

    private bool IsToken(int kind) => kind >= 0 && graph.Vocabulary.Kinds[kind].IsToken;

    /// <summary>Picks a derivation. Where the vertex gives its children at once, the link has no dotted rule and no predecessor.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Derivation Choose(Vertex vertex, BlockList<Child> children, bool isFirst)
    {
        vertex = graph.ThroughLevels(vertex);
        ref BocageNode stored = ref graph.NodeAt(vertex);
        if (stored.IsItem)
            return new Derivation(vertex, stored.Link);
        if (TryAppendSubtrees(vertex, children))
            return Given(vertex);
        if (stored.Form == NodeForm.Value)
        {
            Child[] kept = ((KeptChildren)graph.ValueOf(vertex)!).Children;
            for (int i = kept.Length - 1; i >= 0; i--)
                children.Append() = Recall(kept[i], vertex);
            return Given(vertex);
        }
        if (StopsAtAmbiguity && !isFirst)
        {
            children.Append() = graph.ChildAt(ChildForm.AmbiguousPart, vertex);
            return Given(vertex);
        }

        SawChoice = true;
        if (chooser is null)
            return graph.FirstDerivation(vertex, _scratch);
        Derivation[] derivations = graph.Derivations(vertex);
        return derivations[chooser.Choose(derivations)];
    }

    /// <summary>
    /// If the only link of an item is a run, adds the children of that, and gives a link that only leads to what precedes it.
    /// </summary>
    private Derivation? TryPassRun(Vertex vertex, BlockList<Child> children, ref int head)
    {
        for (vertex = graph.Home(vertex); graph.NodeAt(vertex) is { IsItem: true, Link: var link };)
        {
            NodeForm form = graph.FormOfCause(vertex, link);
            if (form == NodeForm.Run && Runs!.TryAppend(vertex.Beside(link.Cause.Node), children))
            {
                head = head == NoHeadYet ? _shapes[link.Dotted].Head : head;
                return new Derivation(vertex, new Link(DottedId.None, link.Predecessor, Cause.None));
            }
            if (form is NodeForm.Run or NodeForm.LeoChain || !_shapes[link.Dotted].IsTransparent)
                break;
            vertex = graph.Home(vertex.Beside(link.Cause.Node));
        }
        return null;
    }

    private static Derivation Given(Vertex vertex) => new(vertex, new Link(DottedId.None, NodeId.None, Cause.None));

    /// <summary>A child that a stream has kept names a node of its keeper's bocage or, for subtrees, one of its imports.</summary>
    private Child Recall(Child kept, Vertex keeper) => kept.Form == ChildForm.Subtrees
        ? kept with { Segment = graph.ImportOf(graph[keeper.Segment], kept.Segment).Index }
        : kept.HasVertex ? kept with { Segment = keeper.Segment } : kept;

    private readonly record struct Resume(int Segment, NodeId Node, DottedId Dotted, NodeId Predecessor);
}
