using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// The shared packed forest of a parse, or of a piece of one (Marpa's word for it). It is flat: a node is a row, and links are
/// row numbers. For <c>sum ::= 'n' | sum '+' 'n'</c> and the input <c>n+n</c>:
/// <code>
/// row  dotted rule           predecessor  cause       start  end
///  0   sum ::= 'n' .         none         token (1)     0     1
///  1   sum ::= sum . + n     none         row 0         0     1
///  2   sum ::= sum + . n     row 1        token (1)     0     2
///  3   sum ::= sum + n .     row 2        token (1)     0     3
/// </code>
/// Positions count from the bocage's own zero. It refers to the bocages of other strands through imports, which say where
/// their zeros lie, so winding copies nothing and one strand can be used at many places.
/// </summary>
internal sealed class Bocage(Budget budget)
{
    private readonly BlockList<BocageNode> _nodes = new(budget);
    private BlockList<FurtherLink>? _furtherLinks;
    private List<(Bocage Bocage, long Offset)>? _imports;
    private List<object?>? _values;

    public int Count => _nodes.Count;

    public long Bytes => _nodes.Bytes + (_furtherLinks?.Bytes ?? 0);

    public bool IsReleased => _nodes.IsReleased;

    /// <summary>Whether any cause is a Leo chain or a run, which a reader has to expand.</summary>
    public bool HasShortcuts { get; private set; }

    public int ImportCount => _imports?.Count ?? 0;

    /// <summary>As <see cref="BlockList{T}.Snapshot"/>.</summary>
    public BlockList<BocageNode>.View Rows => _nodes.Snapshot;

    public ref BocageNode this[int node]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _nodes[node];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(int dotted, int predecessor, int cause, long start, long end)
    {
        BlockList<BocageNode> nodes = _nodes;
        int index = nodes.Count;
        ref BocageNode node = ref nodes.Append();
        node.Dotted = dotted;
        node.Predecessor = predecessor;
        node.Cause = cause;
        node.Start = start;
        node.End = end;
        return index;
    }

    public int AddShortcut(int form, int predecessor, int cause, long start, long end)
    {
        HasShortcuts = true;
        return Add(form, predecessor, cause, start, end);
    }

    public int AddValue(object? value, long start, long end)
    {
        (_values ??= []).Add(value);
        return Add(BocageNode.Value, Link.None, _values.Count - 1, start, end);
    }

    /// <summary>Adds a stand-in for a node of another bocage, whose zero lies at <paramref name="offset"/> in this one.</summary>
    public int AddForeign(Bocage other, long offset, int node)
    {
        // Going straight to the node's home keeps every chain of stand-ins one step long.
        BocageNode row = other[node];
        long start = row.Start == BocageNode.Past ? row.Start : row.Start + offset, end = row.End + offset;
        if (row.Dotted == BocageNode.Foreign)
        {
            (other, long further) = other.Import(row.Predecessor);
            (offset, node) = (offset + further, row.Cause);
        }
        _imports ??= [];
        if (_imports.Count == 0 || _imports[^1].Bocage != other || _imports[^1].Offset != offset)
            _imports.Add((other, offset));
        return Add(BocageNode.Foreign, _imports.Count - 1, node, start, end);
    }

    /// <summary>Gives a node another derivation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddLink(int node, Link link)
    {
        ref BocageNode row = ref _nodes[node];
        if (row.Dotted != BocageNode.Ambiguous)
        {
            _furtherLinks ??= new(budget);
            _furtherLinks.Append() = new FurtherLink(row.Link, -1);
            row.Dotted = BocageNode.Ambiguous;
            row.Cause = _furtherLinks.Count - 1;
        }
        BlockList<FurtherLink> links = _furtherLinks!;
        links.Append() = new FurtherLink(link, row.Cause);
        row.Cause = links.Count - 1;
    }

    /// <summary>The links of an item, the latest first.</summary>
    public Links LinksOf(int node) => new(_furtherLinks, _nodes[node].Link);

    public (Bocage Bocage, long Offset) Import(int number) => _imports![number];

    public object? ValueOf(int node) => _values![_nodes[node].Cause];

    /// <summary>Forgets every node, to be used again.</summary>
    public void Clear()
    {
        _nodes.Clear();
        _furtherLinks?.Clear();
        (_imports, _values, HasShortcuts) = (null, null, false);
    }

    public void Trim()
    {
        _nodes.Trim();
        _furtherLinks?.Trim();
    }

    /// <summary>Returns its storage to the pool. Only its one owner may do this.</summary>
    public void Release()
    {
        _nodes.Release();
        _furtherLinks?.Release();
        (_imports, _values) = (null, null);
    }

    internal readonly record struct FurtherLink(Link Link, int Earlier);

    internal struct Links(BlockList<FurtherLink>? further, Link first)
    {
        private const int Only = -2;
        private int _next = first.Dotted == BocageNode.Ambiguous ? first.Cause : Only;

        public Link Current { get; private set; } = first;

        public readonly Links GetEnumerator() => this;

        public bool MoveNext()
        {
            if (_next == -1)
                return false;
            (Current, _next) = _next == Only ? new FurtherLink(Current, -1) : further![_next];
            return true;
        }
    }
}
