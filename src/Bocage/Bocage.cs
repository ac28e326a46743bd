using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// The shared packed forest of a parse, or of a piece of one (Marpa's word for it). It is flat: nodes are in one list, and links
/// are their numbers. For <c>sum ::= 'n' | sum '+' 'n'</c> and the input <c>n+n</c>:
/// <code>
/// node dotted rule           predecessor  cause       start  end
///  0   sum ::= 'n' .         none         token (1)     0     1
///  1   sum ::= sum . + n     none         node 0        0     1
///  2   sum ::= sum + . n     node 1       token (1)     0     2
///  3   sum ::= sum + n .     node 2       token (1)     0     3
/// </code>
/// Text with just one reading mostly has no such nodes: it is in <see cref="Subtrees"/>, as the rows of a finished tree.
/// Positions count from the bocage's own zero. It refers to the bocages of other strands through imports, which say where
/// their zeros lie, so winding copies nothing and one strand can be used at many places.
/// </summary>
internal sealed partial class Bocage(Budget budget)
{
    /// <summary>For the piece of a document: the children of its runs, as far as trees have needed them.</summary>
    public object? RunRows;

    private const int NoLink = -1;

    private readonly BlockList<BocageNode> _nodes = new(budget);
    private BlockList<FurtherLink>? _furtherLinks;
    private List<(Bocage Bocage, long Offset)>? _imports;
    private List<object?>? _values;
    private List<int>? _emptySteps;

    public int Count => _nodes.Count;

    /// <summary>The node that will be added next.</summary>
    public NodeId Next => new(_nodes.Count);

    public long Bytes => _nodes.Bytes + Subtrees.Bytes + AmbiguityBytes;

    /// <summary>The memory that the links of ambiguous nodes take.</summary>
    public long AmbiguityBytes => _furtherLinks?.Bytes ?? 0;

    /// <summary>All that lies beneath some neighbouring rows is one stretch of this list, in which children precede parents.</summary>
    public BlockList<TreeRow> Subtrees { get; } = new(budget);

    /// <summary>Whether any node has several links, those of the spine aside.</summary>
    public bool HasAmbiguousInterior { get; private set; }

    public bool IsReleased => _nodes.IsReleased;

    /// <summary>Whether any cause is a Leo chain or a run, which a reader has to expand.</summary>
    public bool HasShortcuts { get; private set; }

    /// <summary>Its rows come from a file. They are known to be trees, but not to lie in the order of <see cref="Subtrees"/>.</summary>
    public bool HasStoredRows { get; init; }

    /// <summary>Whether the stack has left out readings that cannot be in the first tree.</summary>
    public bool LacksTrees { get; set; }

    public bool HasRuns { get; private set; }

    public int ImportCount => _imports?.Count ?? 0;

    /// <summary>As <see cref="BlockList{T}.Snapshot"/>.</summary>
    public View NodeView => new(_nodes.Snapshot);

    public ref BocageNode this[NodeId node]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _nodes[node.Index];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public NodeId Add(Link link, long start, long end)
    {
        BlockList<BocageNode> nodes = _nodes;
        var node = new NodeId(nodes.Count);
        nodes.Append().BecomeItem(link.Dotted, link.Predecessor, link.Cause, start, end);
        return node;
    }

    /// <summary>Adds a Leo chain or a run.</summary>
    public NodeId AddShortcut(BocageNode shortcut)
    {
        HasShortcuts = true;
        HasRuns |= shortcut.Form == NodeForm.Run;
        return Add(shortcut);
    }

    public NodeId AddSubtrees(ReadOnlySpan<TreeRow> roots, long start, long end)
    {
        Subtrees.AddRange(roots);
        return Add(BocageNode.Subtrees(Subtrees.Count - roots.Length, roots.Length, start, end));
    }

    public NodeId AddValue(object? value, long start, long end)
    {
        (_values ??= []).Add(value);
        return Add(BocageNode.Value(_values.Count - 1, start, end));
    }

    /// <summary>Adds a stand-in for a node of another bocage, whose zero lies at <paramref name="offset"/> in this one.</summary>
    public NodeId AddForeign(Bocage other, long offset, NodeId node) => Add(StandInFor(other, offset, node));

    /// <summary>The row that <see cref="AddForeign"/> adds.</summary>
    public BocageNode StandInFor(Bocage other, long offset, NodeId node)
    {
        BocageNode row = other[node];
        long start = row.Start == BocageNode.Past ? row.Start : row.Start + offset;
        long end = row.End + offset;

        // Going straight to the node's home keeps every chain of stand-ins one step long.
        if (row.Form == NodeForm.Foreign)
        {
            (other, long further) = other.Import(row.AsForeign.Import);
            offset += further;
            node = row.AsForeign.Node;
        }
        return BocageNode.Foreign(AddImport(other, offset), node, start, end);
    }

    /// <summary>Gives a number for another bocage, whose zero lies at <paramref name="offset"/> in this one.</summary>
    public int AddImport(Bocage other, long offset)
    {
        _imports ??= [];
        if (_imports.Count == 0 || _imports[^1].Bocage != other || _imports[^1].Offset != offset)
            _imports.Add((other, offset));
        return _imports.Count - 1;
    }

    /// <summary>Gives a node another derivation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddLink(NodeId node, Link link)
    {
        ref BocageNode row = ref this[node];
        int earlier = row.IsItem ? MoveOnlyLink(row) : row.TableIndex;
        BlockList<FurtherLink> links = _furtherLinks!;
        row.BecomeAmbiguous(links.Count);
        links.Append() = new FurtherLink(link.Dotted, link.Predecessor, link.Cause, earlier);
    }

    /// <summary>Says that the nodes from now on lie after a token with no text, so that their position does not show it.</summary>
    public void NoteEmptyStep()
    {
        if (_emptySteps is not [.., int last] || last != Count)
            (_emptySteps ??= []).Add(Count);
    }

    /// <summary>How many such steps came before a node. With its end, that orders the places between tokens.</summary>
    public int EmptyStepsBefore(NodeId node) => _emptySteps?.BinarySearch(node.Index) is int found ? found >= 0 ? found + 1 : ~found : 0;

    /// <summary>The links of an item, the latest first.</summary>
    public Links LinksOf(NodeId node) => new(_furtherLinks, this[node]);

    public (Bocage Bocage, long Offset) Import(int number) => _imports![number];

    public object? ValueOf(NodeId node) => _values![this[node].TableIndex];

    /// <summary>Forgets every node, to be used again.</summary>
    public void Clear()
    {
        _nodes.Clear();
        Subtrees.Clear();
        _furtherLinks?.Clear();
        _imports = null;
        _values = null;
        _emptySteps = null;
        HasShortcuts = false;
        HasRuns = false;
        LacksTrees = false;
        HasAmbiguousInterior = false;
    }

    public void Trim()
    {
        _nodes.Trim();
        Subtrees.Trim();
        _furtherLinks?.Trim();
    }

    /// <summary>Returns its storage to the pool. Only its one owner may do this.</summary>
    public void Release()
    {
        _nodes.Release();
        Subtrees.Release();
        _furtherLinks?.Release();
        _imports = null;
        _values = null;
        _emptySteps = null;
    }

    public NodeId Add(BocageNode row)
    {
        _nodes.Append() = row;
        return new NodeId(_nodes.Count - 1);
    }

    /// <summary>Puts the link of a node that is about to get a second among the further links, and gives its index there.</summary>
    private int MoveOnlyLink(in BocageNode row)
    {
        HasAmbiguousInterior |= row.Start != BocageNode.Past;
        _furtherLinks ??= new(budget);
        _furtherLinks.Append() = new FurtherLink(row.Link.Dotted, row.Link.Predecessor, row.Link.Cause, NoLink);
        return _furtherLinks.Count - 1;
    }

    internal readonly record struct FurtherLink(DottedId Dotted, NodeId Predecessor, Cause Cause, int Earlier);

    internal readonly struct View(BlockList<BocageNode>.View rows)
    {
        public ref BocageNode this[NodeId node]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => ref rows[node.Index];
        }
    }

    internal struct Links(BlockList<FurtherLink>? further, in BocageNode row)
    {
        private const int OnlyLink = -2;
        private int _next = row.IsItem ? OnlyLink : row.Form == NodeForm.Ambiguous ? row.TableIndex : NoLink;

        public Link Current { get; private set; } = row.Link;

        public readonly Links GetEnumerator() => this;

        public bool MoveNext()
        {
            if (_next == NoLink)
                return false;
            if (_next == OnlyLink)
            {
                _next = NoLink;
                return true;
            }
            ref FurtherLink link = ref further![_next];
            Current = new Link(link.Dotted, link.Predecessor, link.Cause);
            _next = link.Earlier;
            return true;
        }
    }
}
