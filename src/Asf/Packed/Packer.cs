using System.Runtime.InteropServices;

namespace Strands;

/// <summary>Makes the <see cref="PackedForest"/> of a forest, out of its links, its finished subtrees and its empty matches.</summary>
internal sealed class Packer
{
    private readonly PackedForest _packed;
    private readonly ForestGraph _graph;
    private readonly NodeKind[] _kinds;

    // Each is one more than the vertex's part, so that the default is none.
    private readonly VertexTable<Use> _uses;
    private readonly Dictionary<Empty, Use> _empties = [];
    private readonly List<Way> _ways = [];

    // The derivations of the vertices that are open, outermost first.
    private readonly List<Derivation> _derivations = [];

    private Packer(Forest forest)
    {
        _graph = forest.Graph;
        _kinds = _graph.Vocabulary.Kinds;
        _packed = new PackedForest(forest, _graph.Budget);
        _uses = new(_graph);
    }

    public static PackedForest Pack(Forest forest)
    {
        var packer = new Packer(forest);
        try
        {
            Child root = forest.Peak.AsChild;
            _ = root.IsLeaf ? packer.AddLeaf(root)
                : root.Form == ChildForm.Subtrees ? packer.AddRows(SubtreeRange.Of(root, packer._graph))
                : packer.AddVertices(root.Vertex);
            return packer._packed;
        }
        catch
        {
            packer._packed.Release();
            throw;
        }
        finally
        {
            packer._uses.Refund();
        }
    }

    private Use AddVertices(Vertex root)
    {
        Stack<(Vertex Home, bool IsGlade, int First, int Next)> open = [];
        Enter(root, isGlade: true);
        while (open.TryPop(out (Vertex Home, bool IsGlade, int First, int Next) top))
        {
            int next = top.Next;
            while (next < _derivations.Count && Missing(_derivations[next]) is null)
                next++;
            if (next == _derivations.Count)
            {
                _uses[top.Home] = AddVertex(top.Home, top.IsGlade, top.First);
                continue;
            }
            open.Push(top with { Next = next });
            (Vertex child, bool isGlade) = Missing(_derivations[next])!.Value;
            Enter(child, isGlade);
        }
        return _uses[HomeOf(root)];

        void Enter(Vertex vertex, bool isGlade)
        {
            vertex = HomeOf(vertex);
            open.Push((vertex, isGlade, _derivations.Count, _derivations.Count));
            _graph.AddDerivations(_graph.Resolve(vertex), _derivations);
        }
    }

    /// <summary>One vertex for a glade, whichever level of precedence it is reached through.</summary>
    private Vertex HomeOf(Vertex vertex)
    {
        vertex = _graph.Home(vertex);
        while (_graph.NodeAt(vertex) is { IsItem: true, Link: var link } && _graph.Shapes[link.Dotted].IsTransparent)
            vertex = _graph.Resolve(vertex) is var plain && plain != vertex ? plain : _graph.Home(vertex.Beside(link.Cause.Node));
        return vertex;
    }

    private (Vertex Vertex, bool IsGlade)? Missing(Derivation derivation)
    {
        (Vertex owner, (DottedId dotted, NodeId predecessor, Cause cause)) = derivation;
        SymbolRole role = _graph.Shapes[dotted].Role;
        return predecessor.Exists && IsMissing(owner.Beside(predecessor)) ? (owner.Beside(predecessor), false)
            : role != SymbolRole.Token && IsMissing(owner.Beside(cause.Node)) ? (owner.Beside(cause.Node), role == SymbolRole.Node)
            : null;
    }

    private bool IsMissing(Vertex vertex) =>
        HomeOf(vertex) is var home && _uses[home].IsNone && _graph.NodeAt(home).Form != NodeForm.Subtrees;

    private Use AddVertex(Vertex vertex, bool isGlade, int first)
    {
        long start = _graph.StartOf(vertex), end = _graph.EndOf(vertex);
        _ways.Clear();
        foreach ((Vertex owner, (DottedId dotted, NodeId predecessor, Cause cause)) in CollectionsMarshal.AsSpan(_derivations)[first..])
        {
            ref Shape shape = ref _graph.Shapes[dotted];
            Use left = predecessor.Exists ? _uses[HomeOf(owner.Beside(predecessor))]
                : shape.Before is null ? default
                : AddSequence(default, AddEmpty(new Empty(shape.Before, 0, start)), start, start);

            // A list of tokens that went on on the stack has passed many at once.
            bool isToken = shape.Role == SymbolRole.Token
                && (!cause.IsNode || _graph.NodeAt(_graph.Home(owner.Beside(cause.Node))).Form != NodeForm.Subtrees);
            Use right = !isToken ? UseOf(owner.Beside(cause.Node), shape.Shift)
                : cause.IsNode
                    ? AddLeaf(
                        Child.Supplied(shape.Leaf, _graph.Home(owner.Beside(cause.Node)), _graph.StartOf(owner.Beside(cause.Node)), end))
                : AddLeaf(Child.Leaf(shape.Leaf, end - cause.TokenLength, end));
            if (shape.After is not null)
                (left, right) = (AddSequence(left, right, start, end), AddEmpty(new Empty(shape.After, 0, end)));
            _ways.Add(WayOf(left, right, isGlade ? shape.Head : Way.None));
        }
        CollectionsMarshal.SetCount(_derivations, first);
        return Add(Child.At(ChildForm.Unexpanded, vertex, start, end), !isGlade, CollectionsMarshal.AsSpan(_ways));
    }

    private Use UseOf(Vertex vertex, int shift)
    {
        vertex = HomeOf(vertex);
        if (_uses[vertex].IsNone && _graph.NodeAt(vertex).AsSubtrees is (int first, > 0 and int count))
            _uses[vertex] = AddRows(SubtreeRange.Of(Child.Subtrees(vertex.Segment, first, count, _graph.StartOf(vertex), 0), _graph));
        Use use = _uses[vertex];

        // The rows that a list gained on the stack have their fields already.
        return use.IsNone || use.Shift != 0 || _packed.Parts[use.Part].IsSequence ? use : use with { Shift = shift };
    }

    private Use AddRows(SubtreeRange roots)
    {
        if (roots.Count == 1 && roots[0].ChildCount == 0)
            return AddLeaf(roots.AsChild());
        Stack<Siblings> outer = [];
        for (var level = new Siblings(roots, 0, default, default); ;)
        {
            SubtreeRange rows = level.Rows;
            if (level.Next < rows.Count && rows[level.Next].ChildCount > 0 && _kinds[rows[level.Next].Kind].EmptyTree is null)
            {
                outer.Push(level);
                level = new Siblings(rows.ChildrenOf(level.Next), 0, default, default);
            }
            else if (level.Next < rows.Count)
            {
                TreeRow row = rows[level.Next];
                level = Followed(level, AddLeaf(Child.Leaf(row.Kind, rows.Zero + row.Start, rows.Zero + row.End)));
            }
            else if (outer.TryPop(out Siblings parent))
            {
                int kind = parent.Rows[parent.Next].Kind;
                Use glade = Add(parent.Rows.Slice(parent.Next, 1).AsChild(), false, WayOf(level.Left, level.Last, _graph.PlainKind(kind)));
                level = Followed(parent, glade with { Shift = _kinds[kind].Shift });
            }
            else
            {
                return rows.Count == 1 ? level.Last : Joined(level);
            }
        }

        Siblings Followed(Siblings level, Use next) => new(level.Rows, level.Next + 1, level.Next == 0 ? default : Joined(level), next);

        Use Joined(Siblings level) =>
            AddSequence(level.Left, level.Last, level.Rows.Zero + level.Rows[0].Start, level.Rows.Zero + level.Rows[level.Next - 1].End);
    }

    /// <summary>Trees join neighbouring characters, and only some forests have done so already. Here each is a leaf.</summary>
    private Use AddLeaf(Child leaf)
    {
        NodeKind kind = _kinds[leaf.Kind];
        if (kind.EmptyTree is not null)
            return AddEmpty(new Empty(null, leaf.Kind, leaf.Start));
        leaf = leaf.Shifted(-kind.Shift);
        bool mayBeJoined = _graph.Vocabulary.JoinsTokens && kind is { IsToken: true, IsError: false } && leaf.End > leaf.Start + 1;
        if (!mayBeJoined || _packed.Forest.Text is not { } text || leaf.Start + text.Decode(leaf.Start, out _) >= leaf.End)
            return Add(leaf, false) with { Shift = kind.Shift };
        Use characters = default;
        for (long start = leaf.Start, end; start < leaf.End; start = end)
        {
            end = start + Math.Max(1, text.Decode(start, out _));
            characters =
                AddSequence(characters, Add(Child.Leaf(leaf.Kind, start, end), false) with { Shift = kind.Shift }, leaf.Start, end);
        }
        return characters;
    }

    private Use AddEmpty(Empty root)
    {
        for (var open = new Stack<Empty>([root]); open.TryPeek(out Empty next);)
        {
            Empty[][] ways = _empties.ContainsKey(next) ? [] : next.WaysIn(_kinds);
            int before = open.Count;
            foreach (Empty part in ways.SelectMany(way => way).Where(part => !_empties.ContainsKey(part)))
                open.Push(part);
            if (open.Count == before && !_empties.ContainsKey(open.Pop()))
                _empties[next] = AddEmpty(next, ways);
        }
        return _empties[root];
    }

    private Use AddEmpty(Empty empty, Empty[][] ways)
    {
        int kind = empty.Match?.Kind ?? empty.Kind;
        long position = empty.Position;
        if (ways.Length == 0)
            return AddLeaf(Child.Leaf(kind, position, position));
        Way[] made = Array.ConvertAll(ways, way => WayOf(
            way.SkipLast(1).Aggregate(default(Use), (left, part) => AddSequence(left, _empties[part], position, position)),
            way.Length == 0 ? default : _empties[way[^1]],
            kind));
        return Add(Child.Leaf(Math.Max(0, kind), position, position), kind < 0, made);
    }

    private static Way WayOf(Use left, Use right, int head) => new(left.Part, right.Part, right.Shift, head);

    private Use AddSequence(Use left, Use right, long start, long end) =>
        Add(Child.Leaf(0, start, end), true, WayOf(left, right, Way.None));

    private Use Add(Child node, bool isSequence, params ReadOnlySpan<Way> ways)
    {
        _graph.Budget.CheckAt(_packed.Parts.Count);
        _packed.Parts.Append() = new Part(node, _packed.Ways.Count, _packed.Ways.Count + ways.Length, isSequence);
        _packed.Ways.AddRange(ways);
        return new Use(_packed.Parts.Count, 0);
    }

    /// <summary>A part as a child, with what gives it its field. The default is no part.</summary>
    private readonly record struct Use(int Number, int Shift)
    {
        public int Part => Number - 1;

        public bool IsNone => Number == 0;
    }

    /// <summary>Some rows, of which those before <paramref name="Next"/> are a sequence and one more part.</summary>
    private readonly record struct Siblings(SubtreeRange Rows, int Next, Use Left, Use Last);

    /// <summary>An empty match, or else a kind of node that matches nothing, at a position.</summary>
    private readonly record struct Empty(EmptyMatch? Match, int Kind, long Position)
    {
        public Empty[][] WaysIn(NodeKind[] kinds)
        {
            long position = Position;
            return Match is { Kind: < 0 }
                ? Array.ConvertAll(Match.Ways, way => Array.ConvertAll(way, part => new Empty(part, 0, position)))
                : kinds[Match?.Kind ?? Kind].EmptyTree is var (children, _)
                    ? [Array.ConvertAll(children, kind => new Empty(null, kind, position))]
                : [];
        }
    }
}
