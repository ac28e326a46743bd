namespace Strands;

/// <summary>
/// Finds the ambiguous glades with none beneath them, on the packed links, so that no factorings are enumerated. It goes through the
/// forest from left to right, and looks beneath a vertex only until it meets an ambiguous glade.
/// </summary>
internal sealed class AmbiguityFinder(ForestGraph graph, bool goesBack) : BottomUp<int>(graph, ofOneTree: Seen, followsChains: false)
{
    // Of a vertex: it has been seen; it has several factorings; some glade among its children, or beneath them, has.
    private const int Seen = 1;
    private const int Own = 2;
    private const int Beneath = 4;

    private readonly PriorityQueue<(Vertex Vertex, bool IsGlade), (long Start, long End, int Dotted)> _byStart = new();

    // Bit 1 if it has been queued as a glade, and bit 2 if as a part of one.
    private readonly VertexTable<byte> _queued = new(graph);

    public static IEnumerable<Glade> Find(Glade peak) => peak.AsChild.Form != ChildForm.Unexpanded
        ? []
        : Search(peak.Forest, peak.AsChild.Vertex, goesBack: true);

    /// <summary>
    /// Finds one of them, by going down into the leftmost and shortest child that has one. To be sure of the very first can mean to spell
    /// out every Leo chain, which costs many times what the parse did.
    /// </summary>
    public static Glade? FindEarly(Glade peak) => peak.AsChild.Form != ChildForm.Unexpanded
        ? null
        : peak.Forest.Graph.Budget.Timed(Search(peak.Forest, peak.AsChild.Vertex, goesBack: false)).Cast<Glade?>().FirstOrDefault();

    protected override int Add(int soFar, Vertex owner, Link link, int before, int cause)
    {
        ref Shape shape = ref Graph.Shapes[link.Dotted];
        bool hasChoice = soFar != 0 || shape.Before?.Count > 1 || shape.After?.Count > 1;
        return soFar | before | (hasChoice ? Own : 0) | (IsGlade(shape) && cause != Seen ? Beneath : cause);
    }

    protected override bool IsDecided(int soFar) => (soFar & Beneath) != 0;

    private static bool IsGlade(in Shape shape) => shape.Role == SymbolRole.Node && !shape.IsTransparent;

    private static IEnumerable<Glade> Search(Forest forest, Vertex peak, bool goesBack)
    {
        var finder = new AmbiguityFinder(forest.Graph, goesBack);
        try
        {
            finder.Enqueue(peak, default, isGlade: true);
            while (finder._byStart.Count > 0)
            {
                IEnumerable<Glade> glades = finder.TakeNext()
                    .Select(vertex => new Glade(forest, forest.Graph.ChildAt(ChildForm.Unexpanded, vertex)))
                    .OrderBy(glade => glade.End).ThenBy(glade => glade.Symbol, StringComparer.Ordinal)
                    .DistinctBy(glade => (glade.End, glade.Symbol));
                foreach (Glade glade in glades)
                    yield return glade;
                forest.ThrowIfReleased();
            }
        }
        finally
        {
            finder.Values.Refund();
            finder._queued.Refund();
        }
    }

    /// <summary>Those at the next start that has any.</summary>
    private List<Vertex> TakeNext()
    {
        List<Vertex> found = [];
        while (_byStart.TryPeek(out (Vertex Vertex, bool IsGlade) next, out (long Start, long, int) place)
            && (found.Count == 0 || (goesBack && place.Start == Graph.StartOf(found[0]))))
        {
            _byStart.Dequeue();
            Graph.Budget.Check();
            int flags = Of(next.Vertex);
            if (next.IsGlade && flags == (Seen | Own))
                found.Add(next.Vertex);
            if (!IsDecided(flags))
                continue;
            if (!goesBack)
                _byStart.Clear();
            Vertex owner = Graph.Resolve(next.Vertex);
            foreach (Link link in Graph.LinksOf(owner))
            {
                Enqueue(owner.Beside(link.Predecessor), link.Dotted.Previous, isGlade: false);
                Enqueue(owner.Beside(link.Cause.Node), link.Dotted, IsGlade(Graph.Shapes[link.Dotted]));
            }
        }
        return found;
    }

    private void Enqueue(Vertex vertex, DottedId dotted, bool isGlade)
    {
        if (Known(vertex, vertex.Node) == Seen)
            return;
        vertex = Graph.Home(vertex);
        byte bit = isGlade ? (byte)1 : (byte)2;
        if (!goesBack || (_queued[vertex] & bit) == 0)
            _byStart.Enqueue((vertex, isGlade), (Graph.StartOf(vertex), Graph.EndOf(vertex), dotted.Index));
        _queued[vertex] |= bit;
    }
}
