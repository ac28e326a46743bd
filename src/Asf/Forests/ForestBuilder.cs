using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// Makes a forest from explicit factorings, or from the ways of a packed one. It has a bocage of its own, and a shape for each pair of
/// parent and child that occurs.
/// </summary>
internal sealed class ForestBuilder(Vocabulary vocabulary, Budget budget)
{
    private readonly Bocage _nodes = new(budget);
    private readonly List<Shape> _shapes = [];
    private readonly Dictionary<(int Head, int Child), DottedId> _shapeNumbers = [];
    private readonly Forest? _source;

    /// <summary>For a forest of some of the trees of another, which it outlives.</summary>
    public ForestBuilder(Forest source)
        : this(source.Graph.Vocabulary, source.Graph.Budget.Fork()) => _source = source;

    public Budget Budget => budget;

    public static Forest? Prune(Forest forest, Func<Factoring, bool> keep)
    {
        var builder = new ForestBuilder(forest);

        // A glade's value is its row in the new forest, or null if it has lost all its factorings.
        Child? root = forest.Fold<Child?>(
            token => builder.Leaf(token.AsChild),
            (factoring, children) => children.Contains(null) || !keep(factoring) ? null
                : builder.Parent(factoring.Symch.Kind, factoring.Glade.AsChild, children, factoring.Shifts),
            (earlier, later) => earlier is { } first && later is { } next ? builder.Merge(first, next) : earlier ?? later);
        return root is null ? null : builder.Finish(root.Value, addsRemovedText: false);
    }

    public static (Child Root, ForestGraph Graph) FromTree(Node root, Budget budget)
    {
        var copier = new Copier(new ForestBuilder(root.Tree.Vocabulary, budget), []);
        new TreeWalker().Walk(root.AsRange, ref copier);
        return (copier.Built[0]!.Value, copier.Builder.Finish());
    }

    /// <summary>An empty input has no links, so its derivations are spelled out where there are several.</summary>
    public static (Child Root, ForestGraph Graph) FromEmpty(EmptyMatch match, long position, ForestGraph graph)
    {
        var builder = new ForestBuilder(graph.Vocabulary, graph.Budget);
        var odometer = new Odometer();
        var roots = new BlockList<Child>(Budget.Unlimited);
        do
            new FactoringWalker(graph, odometer).AppendEmpty(match, position, roots);
        while (odometer.Advance());
        Child? root = null;
        for (int index = 0; index < roots.Count; index++)
        {
            var span = new Part(roots[index], 0, 0, IsSequence: true);
            Child? children = null;
            foreach (int kind in graph.Vocabulary.Kinds[roots[index].Kind].EmptyTree?.Children ?? [])
                children = builder.Derive(null, span, new Way(0, 0, 0, Way.None), children, Child.Leaf(kind, position, position));
            root = builder.Derive(root, span with { IsSequence = false }, new Way(0, 0, 0, roots[index].Kind), null, children);
        }
        return (root!.Value, builder.Finish());
    }

    /// <summary>Copies a leaf of the source.</summary>
    public Child Leaf(Child row) =>
        row.HasVertex ? row.MovedTo(Vertex.InRoot(_nodes.AddValue(_source!.Graph.ValueOf(row.Vertex), row.Start, row.End))) : row;

    /// <summary>Gives the copy of a part one more way, over copies of that way's parts. With no copy yet, it makes one.</summary>
    public Child Derive(Child? copy, in Part part, Way way, Child? left, Child? right)
    {
        (long start, long end) = (part.Node.Start, part.Node.End);
        Child last = right?.Shifted(way.Shift) ?? Child.At(ChildForm.Unexpanded, Vertex.InRoot(_nodes.AddSubtrees([], end, end)), end, end);
        var link = new Link(ShapeOf(way.Head, last), left?.Vertex.Node ?? NodeId.None, CauseOf(last));
        if (copy is { } known)
            _nodes.AddLink(known.Vertex.Node, link);
        return copy ?? Child.At(
            part.IsSequence ? ChildForm.AmbiguousPart : ChildForm.Unexpanded, Vertex.InRoot(_nodes.Add(link, start, end)), start, end);
    }

    /// <param name="root">The copy of the peak.</param>
    /// <param name="addsRemovedText">False if the text that repairs removed has been copied as leaves.</param>
    public Forest Finish(Child root, bool addsRemovedText)
    {
        ForestGraph graph = Finish();
        graph.Removed = addsRemovedText && _source!.Graph.Removed is { } removed ? new RemovedText(graph, removed.Log) : null;
        return new Forest(graph, graph.Removed?.Widen(root) ?? root, _source!.Text) { Jobs = _source.Jobs, Values = _source.Values };
    }

    /// <summary>For when only a tree of the result is wanted, and has been made.</summary>
    public void Release() => _nodes.Release();

    private static Cause CauseOf(Child child) =>
        child.HasVertex ? child.Vertex.Node : Cause.OfToken(checked((int)(child.End - child.Start)));

    private Child Parent(int kind, Child span, ReadOnlySpan<Child?> children, int[]? shifts = null)
    {
        if (children.IsEmpty || vocabulary.Kinds[kind].EmptyTree is not null)
            return Child.Leaf(kind, span.Start, span.End);
        NodeId node = NodeId.None;
        for (int index = 0; index < children.Length; index++)
        {
            Child child = children[index]!.Value.Shifted(shifts?[index] ?? 0);
            node = _nodes.Add(new Link(ShapeOf(kind, child), node, CauseOf(child)), span.Start, child.End);
        }
        return Child.At(ChildForm.Unexpanded, Vertex.InRoot(node), span.Start, span.End);
    }

    private Child Merge(Child glade, Child factoring)
    {
        _nodes.AddLink(glade.Vertex.Node, _nodes[factoring.Vertex.Node].Link);
        return glade;
    }

    private DottedId ShapeOf(int head, Child child)
    {
        if (!_shapeNumbers.TryGetValue((head, child.Kind), out DottedId number))
        {
            number = _shapeNumbers[(head, child.Kind)] = new DottedId(_shapes.Count);
            SymbolRole role = child.IsLeaf ? SymbolRole.Token : child.Form == ChildForm.AmbiguousPart ? SymbolRole.Hidden : SymbolRole.Node;
            _shapes.Add(new Shape { Head = head, Leaf = child.Kind, Role = role, Shift = child.Shift });
        }
        return number;
    }

    private ForestGraph Finish() => new(_nodes, new([.. _shapes]), vocabulary, budget) { IsPresorted = true };

    /// <summary>Copies a tree from the leaves up. The copies of the children that wait for their parent are in a stack.</summary>
    private readonly record struct Copier(ForestBuilder Builder, List<Child?> Built) : ITreeVisitor
    {
        public bool IsDone => false;

        public void Leaf(TreePart part, int index, in TreeRow row, int kind) => Leave(part, index, kind);

        public void Enter(TreePart part, int index, in TreeRow row, int kind)
        {
        }

        public void Leave(TreePart part, int index, int kind)
        {
            var node = new Node(part, index);
            int count = node.Children.Count;
            var span = Child.Leaf(kind, node.StartPosition, node.EndPosition);
            Child copy = Builder.Parent(kind, span, CollectionsMarshal.AsSpan(Built)[^count..]);
            Built.RemoveRange(Built.Count - count, count);
            Built.Add(copy);
        }
    }
}
