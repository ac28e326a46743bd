using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Finds the children of one use of a rule, from right to left. It follows an item's links back to the start of its rule, enters
/// hidden symbols, and puts back what matched nothing. Wherever there are several ways on, the chooser picks; with none, the first
/// is taken. Everything that reads a forest in the user's terms goes through here.
/// </summary>
internal sealed class FactoringWalker(ForestGraph graph, Chooser? chooser = null)
{
    private const int NoHeadYet = -2;

    private readonly Shape[] _shapes = graph.Shapes;
    private readonly bool _joinsTokens = graph.Vocabulary.JoinsTokens;
    private readonly List<Derivation> _scratch = [];
    private readonly Stack<EmptyMatch> _empties = new();

    // What lies to the left of each hidden symbol that has been entered: its predecessor, or what its rule left out before it.
    private FlatList<Resume> _resumes = new();

    // The row of the current item with the link that was chosen for it, where there was any choosing to do.
    private BocageNode _chosen;
    private int _firstRow;

    /// <summary>Whether there has been more than one way on.</summary>
    public bool SawChoice { get; private set; }

    /// <summary>Gives <see cref="TreeRow.AmbiguousPart"/> rows, in place of choosing among derivations beyond the first.</summary>
    public bool StopsAtAmbiguity { get; init; }

    /// <summary>Adds the children of an item to <paramref name="rows"/>, and gives the kind of node that its rule makes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Append(Vertex vertex, BlockList<TreeRow> rows)
    {
        Segment segment = graph[vertex.Segment];
        int node = vertex.Node, head = NoHeadYet;
        (_firstRow, _resumes.Count) = (rows.Count, 0);
        while (true)
        {
            ref BocageNode row = ref segment.Rows[node];
            if (row.Dotted < 0 || segment.Nodes.HasShortcuts || _shapes[row.Dotted].IsTransparent)
            {
                Derivation chosen = Choose(new Vertex(segment.Index, node), rows, isFirst: head == NoHeadYet);
                (segment, node) = (graph[chosen.Owner.Segment], chosen.Owner.Node);
                row = ref _chosen;
                row = segment.Rows[node] with
                {
                    Dotted = chosen.Link.Dotted,
                    Predecessor = chosen.Link.Predecessor,
                    Cause = chosen.Link.Cause,
                };
            }

            int predecessor = row.Predecessor;
            EmptyMatch? before = null;
            if (row.Dotted >= 0)
            {
                ref Shape shape = ref _shapes[row.Dotted];
                head = head == NoHeadYet ? shape.Head : head;
                before = shape.Before;
                if (shape.After is not null)
                    AppendEmpty(shape.After, row.End + segment.Offset, rows);
                if (shape.Role == SymbolRole.Hidden)
                {
                    if (predecessor >= 0 || before is not null)
                        _resumes.Add(new Resume(segment.Index, node, row.Dotted, predecessor), Budget.Unlimited);
                    node = row.Cause;
                    continue;
                }
                AppendCause(segment, shape, row.Cause, row.End + segment.Offset, rows);
            }

            while (predecessor < 0)
            {
                if (before is not null)
                    AppendEmpty(before, segment.Rows[node].Start + segment.Offset, rows);
                if (_resumes.Count == 0)
                    return head;
                ref Resume resume = ref _resumes[--_resumes.Count];
                (segment, node, before, predecessor) =
                    (graph[resume.Segment], resume.Node, _shapes[resume.Dotted].Before, resume.Predecessor);
            }
            node = predecessor;
        }
    }

    /// <summary>Adds the nodes that stand for an empty match, if there is one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void AppendEmpty(EmptyMatch? match, long position, BlockList<TreeRow> rows)
    {
        for (; match is not null; _empties.TryPop(out match))
        {
            if (match.Kind >= 0)
            {
                rows.Append() = TreeRow.Leaf(match.Kind, position, position);
                continue;
            }
            SawChoice |= match.Ways.Length > 1;
            foreach (EmptyMatch part in match.Ways[match.Ways.Length > 1 && chooser is not null ? chooser.Choose(match) : 0])
                _empties.Push(part);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AppendCause(Segment segment, in Shape shape, int cause, long end, BlockList<TreeRow> rows)
    {
        if (cause >= 0)
        {
            int kind = shape.Role == SymbolRole.Token ? shape.Leaf : TreeRow.Unexpanded;
            rows.Append() = new TreeRow(kind, cause, segment.Index, segment.Rows[cause].Start + segment.Offset, end);
        }
        else if (_joinsTokens && rows.Count > _firstRow && IsToken(rows[rows.Count - 1].Kind) && IsToken(shape.Leaf))
        {
            rows[rows.Count - 1].Start = end - ~cause;
        }
        else
        {
            rows.Append() = TreeRow.Leaf(shape.Leaf, end - ~cause, end);
        }
    }

    private bool IsToken(int kind) => kind >= 0 && graph.Vocabulary.Kinds[kind].IsToken;

    /// <summary>Picks a derivation. Where the vertex gives its rows at once, the link has no dotted rule and no predecessor.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Derivation Choose(Vertex vertex, BlockList<TreeRow> rows, bool isFirst)
    {
        Link link;
        while ((link = graph.Row(vertex = graph.Resolve(vertex)).Link).Dotted >= 0)
        {
            if (!_shapes[link.Dotted].IsTransparent)
                return new Derivation(vertex, link);
            vertex = vertex with { Node = link.Cause };
        }
        if (link.Dotted == BocageNode.Value || (StopsAtAmbiguity && !isFirst))
        {
            TreeRow[] children = link.Dotted == BocageNode.Value
                ? (TreeRow[])graph.ValueOf(vertex)!
                : [graph.RowFor(TreeRow.AmbiguousPart, vertex)];
            for (int i = children.Length - 1; i >= 0; i--)
                rows.Append() = children[i].First == TreeRow.NoValue ? children[i] : children[i] with { Count = vertex.Segment };
            return new Derivation(vertex, new Link(-1, Link.None, Link.None));
        }

        SawChoice = true;
        if (chooser is null)
            return graph.FirstDerivation(vertex, _scratch);
        Derivation[] derivations = graph.Derivations(vertex);
        return derivations[chooser.Choose(derivations)];
    }

    private readonly record struct Resume(int Segment, int Node, int Dotted, int Predecessor);
}
