using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>A node of a bocage, at one of the places where a forest uses that bocage.</summary>
internal readonly record struct Vertex(int Segment, NodeId Node)
{
    /// <summary>A node of the forest's root bocage.</summary>
    public static Vertex InRoot(NodeId node) => new(0, node);

    /// <summary>Another node of the same segment, such as one that a link of this one names.</summary>
    public Vertex Beside(NodeId node) => new(Segment, node);
}

/// <summary>One derivation of a vertex. The link's nodes are in the owner's segment.</summary>
internal readonly record struct Derivation(Vertex Owner, Link Link);

/// <summary>A bocage, and where its zero lies in the input.</summary>
internal sealed class Segment(int index, Bocage nodes, long offset)
{
    public int Index { get; } = index;

    public Bocage Nodes { get; } = nodes;

    public Bocage.View NodeView { get; } = nodes.NodeView;

    public BlockList<TreeRow>.View Subtrees { get; } = nodes.Subtrees.Snapshot;

    public long Offset { get; } = offset;

    /// <summary>The segments of the bocage's imports, as far as they have been asked for.</summary>
    public Segment?[] Imports { get; } = new Segment[nodes.ImportCount];
}

/// <summary>
/// Presents the bocages of a parse as one graph, whatever strands they came from. <see cref="Resolve"/> hides imports, Leo chains
/// and runs: beyond it there are only finished subtrees, and items with the links of a sequential parse without Leo items.
/// Any number of threads may read it.
/// </summary>
internal sealed class ForestGraph
{
    private readonly Lock _gate = new();
    private readonly Dictionary<(Bocage, long), Segment> _byPlace = [];
    private readonly Dictionary<Vertex, Vertex> _expansions = [];
    private readonly Dictionary<Vertex, Vertex> _highest = [];
    private readonly Dictionary<Vertex, Derivation[]> _ordered = [];
    private readonly List<Bocage> _owned = [];
    private Segment[] _segments = new Segment[4];

    public ForestGraph(Bocage root, Table<DottedId, Shape> shapes, Vocabulary vocabulary, Budget budget)
    {
        Shapes = shapes;
        Vocabulary = vocabulary;
        Budget = budget;
        SegmentOf(root, 0);
    }

    public Table<DottedId, Shape> Shapes { get; }

    public Vocabulary Vocabulary { get; }

    public Budget Budget { get; }

    /// <summary>Links were added in the order of their trees, so nothing has to be compared.</summary>
    public bool IsPresorted { get; init; }

    /// <summary>Whether some part of the grammar can match nothing in several ways, which makes trees that no link shows.</summary>
    public bool HasAmbiguousEmpties { get; init; }

    /// <summary>For a grammar whose first tree is chosen from left to right.</summary>
    public LeftToRightOrder? Order { get; set; }

    /// <summary>For a grammar whose children have ranks.</summary>
    public RankOrder? Ranks { get; set; }

    /// <summary>If the input has been repaired.</summary>
    public RemovedText? Removed { get; set; }

    /// <summary>Segment 0 is the root bocage.</summary>
    public Segment this[int segment] => _segments[segment];

    public ref BocageNode NodeAt(Vertex vertex) => ref _segments[vertex.Segment].NodeView[vertex.Node];

    public long StartOf(Vertex vertex) => NodeAt(vertex).Start + _segments[vertex.Segment].Offset;

    public long EndOf(Vertex vertex) => NodeAt(vertex).End + _segments[vertex.Segment].Offset;

    public Child ChildAt(ChildForm form, Vertex vertex) => Child.At(form, vertex, StartOf(vertex), EndOf(vertex));

    public Bocage.Links LinksOf(Vertex vertex) => _segments[vertex.Segment].Nodes.LinksOf(vertex.Node);

    public object? ValueOf(Vertex vertex) => _segments[vertex.Segment].Nodes.ValueOf(vertex.Node);

    /// <summary>The form of the cause of one of a vertex's links. A token counts as an item.</summary>
    public NodeForm FormOfCause(Vertex vertex, Link link) =>
        link.Cause.IsNode ? NodeAt(vertex.Beside(link.Cause.Node)).Form : NodeForm.Item;

    /// <summary>The row that a stand-in stands for, or else the vertex itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vertex Home(Vertex vertex)
    {
        Segment segment = _segments[vertex.Segment];
        ref BocageNode row = ref segment.Nodes[vertex.Node];
        if (row.Form != NodeForm.Foreign)
            return vertex;
        (int import, NodeId node) = row.AsForeign;
        return new Vertex(ImportOf(segment, import).Index, node);
    }

    /// <summary>The segment of a bocage that none of its own imports.</summary>
    public Segment Use(Bocage nodes, long offset)
    {
        lock (_gate)
            return SegmentOf(nodes, offset);
    }

    public Segment ImportOf(Segment importer, int number) => importer.Imports[number] ?? Import(importer, number);

    /// <summary>Whether a vertex at its home is known to have just one tree, with no need to look beneath it.</summary>
    public bool HasOneTree(Vertex vertex) => NodeAt(vertex).Form is NodeForm.Subtrees or NodeForm.Value
        || (!HasAmbiguousEmpties && _segments[vertex.Segment].Nodes is { HasAmbiguousInterior: false, ImportCount: 0 });

    /// <summary>The one vertex for an item or a value, whose links are all plain, and are those that ranks have not removed.</summary>
    public Vertex Resolve(Vertex vertex)
    {
        vertex = Unfolded(vertex);
        return Ranks is { RemovesLesser: true } && NodeAt(vertex).Form == NodeForm.Ambiguous ? Highest(vertex) : vertex;
    }

    /// <summary>As <see cref="Resolve"/>, with every link that the parse made.</summary>
    public Vertex Unfolded(Vertex vertex)
    {
        vertex = Home(vertex);
        return _segments[vertex.Segment].Nodes.HasShortcuts && UsesShortcut(vertex, orChain: true) ? Expanded(vertex) : vertex;
    }

    /// <summary>Whether resolving a vertex at its home does more than to spell out Leo chains.</summary>
    public bool NeedsMoreThanChains(Vertex vertex) => NodeAt(vertex).Form != NodeForm.LeoChain
        && (Ranks is { RemovesLesser: true } || (_segments[vertex.Segment].Nodes.HasRuns && UsesShortcut(vertex, orChain: false)));

    /// <summary>Resolves a vertex, and goes down through the items that only pass on a level of precedence.</summary>
    public Vertex ThroughLevels(Vertex vertex)
    {
        vertex = Resolve(vertex);
        while (NodeAt(vertex) is { IsItem: true, Link: var link } && Shapes[link.Dotted].IsTransparent)
            vertex = Resolve(vertex.Beside(link.Cause.Node));
        return vertex;
    }

    /// <summary>The one row for a shared child, whichever parent and level of precedence it is reached through.</summary>
    public Child Canonical(Child row) => row.HasVertex ? row.MovedTo(ThroughLevels(row.Vertex)) : row;

    /// <summary>The kind of a child; for a rule that matched text, that of any one of its alternatives.</summary>
    public NodeKind KindOf(Child row)
    {
        int kind = row.Form == ChildForm.Subtrees ? SubtreeRange.Of(row, this)[0].Kind : row.Kind;
        for (Vertex vertex = row.Vertex; kind < 0;)
        {
            vertex = Resolve(vertex);
            Bocage.Links links = LinksOf(vertex);
            links.MoveNext();
            kind = Shapes[links.Current.Dotted].Head;
            vertex = vertex.Beside(links.Current.Cause.Node);
        }
        return Vocabulary.Kinds[kind];
    }

    /// <summary>What gives a child its field, whether that is in its kind already or not.</summary>
    public int ShiftOf(Child child) => child.IsLeaf ? Vocabulary.Kinds[child.Kind].Shift
        : child.Shift + (child.Form == ChildForm.Subtrees ? Vocabulary.Kinds[SubtreeRange.Of(child, this)[0].Kind].Shift : 0);

    public int PlainKind(int kind) => kind - Vocabulary.Kinds[kind].Shift;

    /// <summary>The derivations of a resolved vertex, through any levels of precedence, in the order of their trees.</summary>
    public Derivation[] Derivations(Vertex vertex)
    {
        lock (_gate)
        {
            if (_ordered.TryGetValue(vertex, out Derivation[]? known))
                return known;
        }
        Derivation[] ordered = [.. AddDerivations(vertex, [])];
        if (ordered.Length > 1)
        {
            Budget.Charge((long)ordered.Length * Unsafe.SizeOf<Derivation>());
            lock (_gate)
                _ordered[vertex] = ordered;
        }
        return ordered;
    }

    /// <summary>Adds <see cref="Derivations"/> to a list, and remembers nothing.</summary>
    public List<Derivation> AddDerivations(Vertex vertex, List<Derivation> found)
    {
        int first = found.Count;
        Span<Derivation> own = CollectionsMarshal.AsSpan(Gather(vertex, found))[first..];
        if (own.Length < 2)
            return found;
        if (IsPresorted)
            own.Reverse();
        else
            Sort(own);
        if (Order is null && Ranks is null)
            return found;
        List<Derivation> usual = found[first..];
        CollectionsMarshal.SetCount(found, first);
        if (Order?.First(vertex) is { } best)
        {
            found.AddRange(
                usual.OrderBy(other => other == best ? 0 : Shapes[other.Link.Dotted].Head == Shapes[best.Link.Dotted].Head ? 1 : 2));
            return found;
        }
        lock (_gate)
            found.AddRange(Ranks!.Sort(usual));
        return found;
    }

    /// <summary>The first of <see cref="Derivations"/>, without ordering the rest.</summary>
    public Derivation FirstDerivation(Vertex vertex, List<Derivation> scratch)
    {
        if (Order is not null)
            return Order.First(vertex);
        scratch.Clear();
        if (Ranks is not null)
            return AddDerivations(vertex, scratch)[0];
        Derivation first = Gather(vertex, scratch)[^1];
        for (int i = 0; i < scratch.Count && !IsPresorted; i++)
            first = Compare(scratch[i], first) < 0 ? scratch[i] : first;
        return first;
    }

    /// <summary>
    /// Adds every derivation that the parse made, in no order. Recursion is two deep at most: the root of an inline rule, and a level of
    /// precedence.
    /// </summary>
    public List<Derivation> Gather(Vertex vertex, List<Derivation> found)
    {
        foreach (Link link in LinksOf(vertex))
        {
            if (Shapes[link.Dotted].IsTransparent)
                Gather(Unfolded(vertex.Beside(link.Cause.Node)), found);
            else
                found.Add(new Derivation(vertex, link));
        }
        return found;
    }

    /// <summary>Takes in what has been added to the root bocage. No other thread may be reading.</summary>
    public ForestGraph Refreshed()
    {
        Segment old = _segments[0];
        _segments[0] = _byPlace[(old.Nodes, 0)] = new Segment(0, old.Nodes, 0);
        return this;
    }

    /// <summary>Gives away the bocages that it has made so far. It goes on reading them.</summary>
    public Bocage[] TakeExpansions()
    {
        Bocage[] taken = [.. _owned];
        _owned.Clear();
        return taken;
    }

    public void Release()
    {
        Array.ForEach(TakeExpansions(), expansion => expansion.Release());
        Order?.Release();
        Ranks?.Release();
    }

    /// <summary>Links mostly differ in their rule or in the length of their last child, and numbers sort far faster than links.</summary>
    private void Sort(Span<Derivation> derivations)
    {
        Span<Int128> keys = derivations.Length <= 64 ? stackalloc Int128[derivations.Length] : new Int128[derivations.Length];
        for (int index = 0; index < keys.Length; index++)
            keys[index] = new Int128((ulong)Shapes[derivations[index].Link.Dotted].Order, (ulong)LastChild(derivations[index]).Length);
        keys.Sort(derivations);
        for (int first = 0, end = 1; first < keys.Length; first = end++)
        {
            while (end < keys.Length && keys[end] == keys[first])
                end++;
            if (end > first + 1)
                derivations[first..end].Sort(Compare);
        }
    }

    /// <summary>
    /// By rule; then the shorter last child first, in text and then in tokens; for tokens from the caller, the one offered first.
    /// </summary>
    private int Compare(Derivation a, Derivation b)
    {
        int byRule = Shapes[a.Link.Dotted].Order - Shapes[b.Link.Dotted].Order;
        int order = byRule != 0 ? byRule : LastChild(a).CompareTo(LastChild(b));
        return order != 0 || a == b ? order : EmptyTokensBefore(a) - EmptyTokensBefore(b);
    }

    private (long Length, int Row) LastChild(Derivation derivation)
    {
        if (!derivation.Link.Cause.IsNode)
            return (derivation.Link.Cause.TokenLength, 0);
        Vertex cause = Home(derivation.Owner.Beside(derivation.Link.Cause.Node));
        return (EndOf(cause) - StartOf(cause), NodeAt(cause).Form == NodeForm.Value ? cause.Node.Index : 0);
    }

    /// <summary>The number of tokens with no text at the start of a derivation's last child.</summary>
    private int EmptyTokensBefore(Derivation derivation)
    {
        int count = 0;
        var open = new Stack<(Vertex Owner, Cause Cause)>([(derivation.Owner, derivation.Link.Cause)]);
        while (open.TryPop(out (Vertex Owner, Cause Cause) next) && (next.Cause.IsNode || next.Cause.TokenLength == 0))
        {
            if (!next.Cause.IsNode)
            {
                count++;
                continue;
            }
            Vertex vertex = Unfolded(next.Owner.Beside(next.Cause.Node));
            if (NodeAt(vertex).Form == NodeForm.Subtrees)
            {
                (int first, int rows) = NodeAt(vertex).AsSubtrees;
                if (!new SubtreeRange(this[vertex.Segment], 0, first, rows).TryPassEmptyTokens(Vocabulary, ref count))
                    break;
                continue;
            }
            Bocage.Links links = LinksOf(vertex);
            if (!links.MoveNext())
                break;
            open.Push((vertex, links.Current.Cause));
            if (links.Current.Predecessor.Exists)
                open.Push((vertex, links.Current.Predecessor));
        }
        return count;
    }

    private bool UsesShortcut(Vertex vertex, bool orChain)
    {
        foreach (Link link in LinksOf(vertex))
        {
            if (FormOfCause(vertex, link) is var form && (form == NodeForm.Run || (orChain && form == NodeForm.LeoChain)))
                return true;
        }
        return false;
    }

    private Vertex Expanded(Vertex vertex)
    {
        lock (_gate)
        {
            return _expansions.TryGetValue(vertex, out Vertex expanded)
                ? expanded
                : _expansions[vertex] = Own(new ShortcutExpander(this, vertex).Expand());
        }
    }

    /// <summary>A copy of a vertex with just its highest derivations, if it has others.</summary>
    private Vertex Highest(Vertex vertex)
    {
        lock (_gate)
        {
            if (_highest.TryGetValue(vertex, out Vertex known))
                return known;
            List<Derivation> kept = AddDerivations(vertex, []);
            return _highest[vertex] = kept.Count == Gather(vertex, []).Count ? vertex : Own(new ShortcutExpander(this, vertex).Copy(kept));
        }
    }

    private Vertex Own((Bocage Nodes, NodeId Node) copy)
    {
        _owned.Add(copy.Nodes);
        return new Vertex(SegmentOf(copy.Nodes, 0).Index, copy.Node);
    }

    private Segment Import(Segment importer, int number)
    {
        (Bocage nodes, long offset) = importer.Nodes.Import(number);
        lock (_gate)
            return importer.Imports[number] = SegmentOf(nodes, importer.Offset + offset);
    }

    private Segment SegmentOf(Bocage nodes, long offset)
    {
        if (_byPlace.TryGetValue((nodes, offset), out Segment? segment))
            return segment;
        segment = new Segment(_byPlace.Count, nodes, offset);
        if (segment.Index == _segments.Length)
            Array.Resize(ref _segments, segment.Index * 2);
        return _segments[segment.Index] = _byPlace[(nodes, offset)] = segment;
    }
}
