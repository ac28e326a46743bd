namespace Strands;

/// <summary>
/// Finds the child of a node at one position, in the first tree. It goes into runs without spelling them out, so in a forest that was
/// wound as a balanced tree it takes a time that grows with the logarithm of the node's length.
/// </summary>
internal sealed class ChildFinder(ForestGraph graph, RuleTables tables)
{
    /// <summary>The index of the kind of a child, with its field.</summary>
    public int KindOf(Child child)
    {
        if (child.Form != ChildForm.Unexpanded)
            return child.IsLeaf ? child.Kind : SubtreeRange.Of(child, graph)[0].Kind + child.Shift;
        Vertex vertex = graph.Home(child.Vertex);
        Shape shape = graph.NodeAt(vertex) is { IsItem: true, Link: var link } && !graph.Shapes[link.Dotted].IsTransparent
            ? graph.Shapes[link.Dotted]
            : graph.Shapes[graph.FirstDerivation(graph.Resolve(vertex), []).Link.Dotted];
        return shape.Head + child.Shift;
    }

    /// <summary>Null where the position is in skipped text, or the parent is a token.</summary>
    public Child? At(Child parent, long position)
    {
        if (parent.Form == ChildForm.Subtrees)
            return Among(SubtreeRange.Of(parent, graph).ChildrenOf(0), position);
        bool isRemoved = graph.Removed?.Log.FirstFrom(position + 1)?.Start <= position;
        (bool isSure, Child? found) = parent.IsLeaf || graph.Vocabulary.JoinsTokens ? (false, null) : Follow(parent.Vertex, position);
        if (!isSure)
            return Search(parent, position);
        return found is null && isRemoved ? graph.Removed!.LeafOf(graph.Removed.Log.FirstFrom(position + 1)!.Value) : found;
    }

    private static Child? Among(SubtreeRange rows, long position)
    {
        int low = 0;
        for (int high = rows.Count; low < high;)
        {
            int middle = (low + high) >>> 1;
            (low, high) = rows.Zero + rows[middle].End <= position ? (middle + 1, high) : (low, middle);
        }
        return low < rows.Count && rows.Zero + rows[low].Start <= position ? rows.Slice(low, 1).AsChild() : null;
    }

    /// <summary>The general way, through all the children.</summary>
    private Child? Search(Child parent, long position)
    {
        var children = new BlockList<Child>(Budget.Unlimited);
        new FactoringWalker(graph).Append(parent, children);
        for (int index = 0; index < children.Count; index++)
        {
            if (children[index] is var child && child.Start <= position && position < child.End)
                return child is { Form: ChildForm.Subtrees, Count: > 1 } ? Among(SubtreeRange.Of(child, graph), position) : child;
        }
        return null;
    }

    /// <summary>It is not sure where it meets ambiguity, a Leo chain, or a node of the user's within a run.</summary>
    private (bool IsSure, Child? Found) Follow(Vertex vertex, long position)
    {
        for (int shift = 0; vertex.Node.Exists;)
        {
            vertex = graph.Home(vertex);
            BocageNode row = graph.NodeAt(vertex);
            if (position >= graph.EndOf(vertex))
                break;
            if (row.Form == NodeForm.Subtrees)
            {
                (int first, int count) = row.AsSubtrees;
                var rows = SubtreeRange.Of(Child.Subtrees(vertex.Segment, first, count, graph.StartOf(vertex), 0), graph);
                bool lacksField = count == 1 && rows[0].Kind < graph.Vocabulary.FirstWithField;
                return (true, Among(rows, position)?.Shifted(lacksField ? shift : 0));
            }
            if (!row.IsItem || graph.FormOfCause(vertex, row.Link) == NodeForm.LeoChain)
                return (false, null);

            (DottedId dotted, NodeId predecessor, Cause cause) = row.Link;
            Shape shape = graph.Shapes[dotted];
            Vertex inner = cause.IsNode ? graph.Home(vertex.Beside(cause.Node)) : default;
            bool isSpine = cause.IsNode && graph.NodeAt(inner).Start == BocageNode.Past;
            long end = graph.EndOf(vertex), start = isSpine ? long.MinValue : cause.IsNode ? graph.StartOf(inner) : end - cause.TokenLength;
            NodeForm form = cause.IsNode ? graph.NodeAt(inner).Form : NodeForm.Item;
            if (form == NodeForm.Run && MayHoldNodes(dotted))
                return (false, null);
            shift = shape.Role == SymbolRole.Hidden ? 0 : shape.Shift;
            if (position < start)
                vertex = vertex.Beside(predecessor);
            else if (form == NodeForm.Run)
                vertex = inner.Beside(graph.NodeAt(inner).AsRun.Last);
            else if (!cause.IsNode)
                return (true, Child.Leaf(shape.Leaf, start, end));
            else if (form == NodeForm.Subtrees || shape.Role == SymbolRole.Hidden || shape.IsTransparent)
                vertex = inner;
            else
                return (!isSpine, Child.At(ChildForm.Unexpanded, inner, start, end).Shifted(shift));
        }
        return (true, null);
    }

    /// <summary>
    /// Each step of left recursion within a run completes a symbol. Unless that is hidden, it is a node above all before it.
    /// </summary>
    private bool MayHoldNodes(DottedId run) =>
        tables.LeftRecursionOf(tables.Dotted[run].Lhs).Any(start => tables[tables.Dotted[start].Lhs].Role == SymbolRole.Node);
}
