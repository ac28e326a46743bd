using System.Diagnostics;
using System.Numerics;
using QuikGraph;

namespace Strands;

/// <summary>
/// Every parse of an input, with what they have in common stored once: an abstract syntax forest. Take its trees one by one,
/// or walk it whole from its <see cref="Peak"/>. Any number of threads may read it.
/// </summary>
public sealed class Forest
{
    private readonly Vocabulary _vocabulary;
    private readonly Budget _budget;
    private readonly bool _wasGivenTree;
    private Lock? _gate;
    private ForestGraph? _graph;
    private Child _root;
    private Node? _tree;
    private TreeCounts? _counts;
    private PackedForest? _packed;
    private Forest? _whole;
    private bool _isReleased;

    internal Forest(ForestGraph graph, Child root, SourceText? text)
    {
        _graph = graph;
        _root = root;
        Text = text;
        _vocabulary = graph.Vocabulary;
        _budget = graph.Budget;
    }

    /// <summary>The forest of one tree. It owns the tree.</summary>
    internal Forest(Node tree, Budget budget)
    {
        _tree = tree;
        _wasGivenTree = true;
        Text = tree.Tree.Text;
        _vocabulary = tree.Tree.Vocabulary;
        _budget = budget;
    }

    /// <summary>
    /// The first tree: at each node the higher rank, then the alternative written first, then the shorter last child.
    /// For a grammar of ANTLR's it is the tree that ANTLR gives.
    /// </summary>
    public Node Tree
    {
        get
        {
            ThrowIfReleased();
            if (_wasGivenTree)
                return _tree!.Value;
            lock (Gate)
            {
                // A tree that the parse has written needs no work, so it is there even once the parse's token has been cancelled.
                using var reading = new Budget.Reading(Stopwatch.GetTimestamp());
                return _tree ??= FirstTree.Build(
                    Graph, _root, new Tree(_vocabulary, Text, _budget) { Jobs = Jobs, Values = Values }, IsOfDocument);
            }
        }
    }

    /// <summary>Whether there is more than one tree.</summary>
    public bool IsAmbiguous => Tree.Tree.IsAmbiguous || (!HasOneTree && Whole?.IsAmbiguous == true);

    /// <summary>All the trees, in order. Each is made when it is asked for.</summary>
    public IEnumerable<Node> Trees => Peak.Trees;

    /// <summary>The glade of the start rule over the whole input.</summary>
    public Glade Peak
    {
        get
        {
            // A forest that was given as a tree has no root until its graph has been built.
            _ = Graph;
            return Whole?.Peak ?? new Glade(this, _root);
        }
    }

    internal SourceText? Text { get; }

    internal Child Root => _root;

    /// <summary>If it may lack trees other than the first: makes the forest that has them all.</summary>
    internal Func<SourceText, Forest>? ParseWhole { get; init; }

    /// <summary>Whether it is known to lack no tree, although it has <see cref="ParseWhole"/> in place of a graph.</summary>
    internal bool HasOneTree { get; init; }

    /// <summary>For tokens from the caller.</summary>
    internal TokenValues? Values { get; init; }

    /// <summary>The number of threads that may make, print and evaluate its trees.</summary>
    internal int Jobs { get; init; } = 1;

    /// <summary>Its pieces are those of other forests too, and are never released.</summary>
    internal bool IsOfDocument { get; set; }

    internal ForestGraph Graph
    {
        get
        {
            ThrowIfReleased();
            if (_graph is not null)
                return _graph;
            if (Whole is { } whole)
                return whole.Graph;
            lock (Gate)
            {
                if (_graph is null)
                    (_root, _graph) = ForestBuilder.FromTree(_tree!.Value, _budget);
                return _graph;
            }
        }
    }

    private Lock Gate => _gate ?? LazyInitializer.EnsureInitialized(ref _gate, static () => new Lock());

    private Forest? Whole
    {
        get
        {
            lock (Gate)
                return _whole ??= ParseWhole?.Invoke(Text!);
        }
    }

    private PackedForest Packed
    {
        get
        {
            lock (Gate)
                return Peak.Forest is var whole && whole != this ? whole.Packed : _packed ??= Packer.Pack(this);
        }
    }

    /// <summary>The exact number of trees. It takes time in proportion to the forest, not to the number.</summary>
    public BigInteger CountTrees() => HasOneTree && !_isReleased ? 1 : Peak.CountTrees();

    /// <summary>The tree at an index of <see cref="Trees"/>, from 0, made without those before it.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such tree.</exception>
    public Node GetTree(BigInteger index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        using Budget.Reading reading = Graph.Budget.BeginReading();
        lock (Gate)
        {
            Child root = Peak.AsChild;
            if (Whole is { } whole)
                return whole.GetTree(index);
            BigInteger count = root.Form != ChildForm.Unexpanded ? 1 : (_counts ??= new TreeCounts(Graph)).CountAndKeep(root.Vertex);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, count);
            return BuildTree(_root, _counts is null ? null : new IndexChooser(_counts, index, count));
        }
    }

    /// <summary>
    /// Computes one value for the whole forest, from the leaves up and with no recursion. A glade is visited once, however many
    /// trees share it. But every factoring is, and an ambiguous repetition has exponentially many: see <see cref="FoldPacked"/>.
    /// </summary>
    /// <param name="token">Gives the value of a token.</param>
    /// <param name="factoring">Gives the value of one factoring, from those of its children.</param>
    /// <param name="merge">Joins the value of a glade's factorings so far with that of its next.</param>
    public T Fold<T>(Func<Glade, T> token, Func<Factoring, ReadOnlySpan<T>, T> factoring, Func<T, T, T> merge)
    {
        ArgumentNullException.ThrowIfNull(token);
        ArgumentNullException.ThrowIfNull(factoring);
        ArgumentNullException.ThrowIfNull(merge);
        return ForestFold.Run(Peak, token, factoring, merge);
    }

    /// <summary>
    /// Computes one value for the whole forest, in polynomial time whatever its factorings. The children of an alternative are joined two
    /// at a time, and readings are merged as soon as they cover the same span. So <paramref name="join"/> must be associative, and it and
    /// <paramref name="symch"/> must distribute over <paramref name="merge"/>, as times does over plus and plus over the minimum.
    /// </summary>
    /// <param name="token">Gives the value of a token. In a grammar with no lexer, each character is one.</param>
    /// <param name="empty">The value of no children. Joining it changes nothing.</param>
    /// <param name="join">Gives the value of some children followed by others.</param>
    /// <param name="symch">Gives the value of an alternative over a span, from that of its children.</param>
    /// <param name="merge">Gives the value of two sets of readings together. The earlier in the order of trees comes first.</param>
    public T FoldPacked<T>(Func<Glade, T> token, T empty, Func<T, T, T> join, Func<Symch, T, T> symch, Func<T, T, T> merge)
    {
        ArgumentNullException.ThrowIfNull(token);
        ArgumentNullException.ThrowIfNull(join);
        ArgumentNullException.ThrowIfNull(symch);
        ArgumentNullException.ThrowIfNull(merge);
        using Budget.Reading reading = Graph.Budget.BeginReading();
        return Packed.Fold(new CallersFold<T>(token, empty, join, symch, merge), Packed.Forest._budget.ForkHolding())[^1];
    }

    /// <summary>Weighs the trees by the grammar's <c>@weight</c>s, times those that some functions give. The default weight is 1.</summary>
    /// <param name="symch">Gives a weight to an alternative over a span.</param>
    /// <param name="token">Gives a weight to a token.</param>
    /// <exception cref="InvalidOperationException">A weight is negative, or is not finite.</exception>
    public WeightedForest Weigh(Func<Symch, double>? symch = null, Func<Glade, double>? token = null)
    {
        using Budget.Reading reading = Graph.Budget.BeginReading();
        return new WeightedForest(new Weights(Packed, symch, token));
    }

    /// <summary>
    /// A new forest of the trees in which every glade passes a test, tokens too, in their order; or null if no tree does.
    /// </summary>
    public Forest? PruneGlades(Func<Glade, bool> keep)
    {
        ArgumentNullException.ThrowIfNull(keep);
        using Budget.Reading reading = Graph.Budget.BeginReading();
        return Pruning.Run(Packed, keep, null);
    }

    /// <summary>A new forest of the trees in which every symch passes a test, in their order; or null if no tree does.</summary>
    public Forest? PruneSymches(Func<Symch, bool> keep)
    {
        ArgumentNullException.ThrowIfNull(keep);
        using Budget.Reading reading = Graph.Budget.BeginReading();
        return Pruning.Run(Packed, null, keep);
    }

    /// <summary>
    /// A new forest of the trees in which every factoring passes a test, in their order; or null if no tree does. It visits every
    /// factoring, as <see cref="Fold"/> does. <see cref="PruneGlades"/> and <see cref="PruneSymches"/> take polynomial time.
    /// </summary>
    public Forest? Prune(Func<Factoring, bool> keep)
    {
        ArgumentNullException.ThrowIfNull(keep);
        return ForestBuilder.Prune(Peak.Forest, keep);
    }

    /// <summary>The ambiguous glades that have no ambiguous glade beneath them, from left to right.</summary>
    public IEnumerable<Ambiguity> FindAmbiguities() => Graph.Budget.Timed(AmbiguityFinder.Find(Peak).Select(glade => new Ambiguity(glade)));

    /// <summary>The forest as a graph, with what is shared in it once. The edges from a vertex are in order from left to right.</summary>
    public BidirectionalGraph<ForestVertex, Edge<ForestVertex>> ToGraph() => ForestExport.ToGraph(Peak);

    /// <summary>Writes <see cref="ToGraph"/> in the DOT language of Graphviz.</summary>
    public void WriteDot(TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        DotWriter.Write(ToGraph(), writer);
    }

    internal BigInteger CountTrees(Child glade)
    {
        using Budget.Reading reading = Graph.Budget.BeginReading();
        lock (Gate)
            return glade.Form == ChildForm.Unexpanded ? (_counts ??= new TreeCounts(Graph)).Count(glade.Vertex) : 1;
    }

    /// <summary>A tree with storage of its own, which outlives the forest.</summary>
    internal Node BuildTree(Child root, Chooser? chooser)
    {
        var tree = new Tree(_vocabulary, Text, _budget.Fork()) { Jobs = Jobs, Values = Values };
        return new TreeBuilder(Graph, chooser) { Copies = true }.Into(tree.AddPart(root.Start)).Build(root);
    }

    /// <summary>Releases what it made itself. The bocages of the parse belong to the result.</summary>
    internal void Release()
    {
        if (Interlocked.Exchange(ref _isReleased, true))
            return;
        _tree?.Tree.Release();
        _graph?.Release();
        _packed?.Release();
        _whole?.Release();
    }

    internal void ThrowIfReleased()
    {
        if (_isReleased)
            throw new ObjectDisposedException("ParseResult", "The result that this forest belongs to has been disposed.");
    }
}
