using System.Numerics;
using QuikGraph;

namespace Strands;

/// <summary>
/// Every parse of an input, with what they have in common stored once: an abstract syntax forest. Take its trees one by one,
/// or walk it whole from its <see cref="Peak"/>. Any number of threads may read it.
/// </summary>
public sealed class Forest
{
    private readonly Lock _gate = new();
    private readonly Vocabulary _vocabulary;
    private readonly Budget _budget;
    private ForestGraph? _graph;
    private Child _root;
    private Node? _tree;
    private TreeCounts? _counts;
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
            lock (_gate)
            {
                ThrowIfReleased();
                return _tree ??= FirstTree.Build(Graph, _root, new Tree(_vocabulary, Text, _budget) { Jobs = Jobs });
            }
        }
    }

    /// <summary>Whether there is more than one tree.</summary>
    public bool IsAmbiguous => Tree.Tree.IsAmbiguous || HasHiddenTrees || Whole?.IsAmbiguous == true;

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

    /// <summary>The input is empty, and has other derivations than the one that is kept.</summary>
    internal bool HasHiddenTrees { get; init; }

    /// <summary>If it may lack trees other than the first: makes the forest that has them all.</summary>
    internal Func<Forest>? ParseWhole { get; init; }

    /// <summary>The number of threads that may make, print and evaluate its trees.</summary>
    internal int Jobs { get; init; } = 1;

    internal ForestGraph Graph
    {
        get
        {
            ThrowIfReleased();
            if (_graph is not null)
                return _graph;
            lock (_gate)
            {
                if (_graph is null)
                    (_root, _graph) = ForestBuilder.FromTree(_tree!.Value, _budget);
                return _graph;
            }
        }
    }

    private Forest? Whole
    {
        get
        {
            lock (_gate)
                return _whole ??= ParseWhole?.Invoke();
        }
    }

    /// <summary>The exact number of trees. It takes time in proportion to the forest, not to the number.</summary>
    public BigInteger CountTrees() => Peak.CountTrees();

    /// <summary>The tree at an index of <see cref="Trees"/>, from 0, made without those before it.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such tree.</exception>
    public Node GetTree(BigInteger index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        lock (_gate)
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
    /// trees share it.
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

    /// <summary>A new forest of the trees in which every factoring passes a test, in their order; or null if no tree does.</summary>
    public Forest? Prune(Func<Factoring, bool> keep)
    {
        ArgumentNullException.ThrowIfNull(keep);
        return ForestBuilder.Prune(Peak.Forest, keep);
    }

    /// <summary>The ambiguous glades that have no ambiguous glade beneath them, from left to right.</summary>
    public IEnumerable<Ambiguity> FindAmbiguities() => AmbiguityFinder.Find(Peak);

    /// <summary>The forest as a graph, with what is shared in it once. The edges from a vertex are in order from left to right.</summary>
    public BidirectionalGraph<ForestVertex, Edge<ForestVertex>> ToGraph() => ForestExport.ToGraph(Peak);

    /// <summary>Writes <see cref="ToGraph"/> in the DOT language of Graphviz.</summary>
    public void WriteDot(TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        DotWriter.Write(ToGraph(), writer);
    }

    internal BigInteger CountTrees(Vertex vertex)
    {
        lock (_gate)
            return (_counts ??= new TreeCounts(Graph)).Count(vertex);
    }

    /// <summary>A tree with storage of its own, which outlives the forest.</summary>
    internal Node BuildTree(Child root, Chooser? chooser)
    {
        var tree = new Tree(_vocabulary, Text, Budget.Unlimited) { Jobs = Jobs };
        return new TreeBuilder(Graph, chooser) { Copies = true }.Into(tree.AddPart(root.Start)).Build(root);
    }

    /// <summary>Releases what it made itself. The bocages of the parse belong to the result.</summary>
    internal void Release()
    {
        lock (_gate)
        {
            if (_isReleased)
                return;
            _isReleased = true;
            _tree?.Tree.Release();
            _graph?.Release();
            _whole?.Release();
        }
    }

    private void ThrowIfReleased()
    {
        if (_isReleased)
            throw new ObjectDisposedException("ParseResult", "The result that this forest belongs to has been disposed.");
    }
}
