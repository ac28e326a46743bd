using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// Makes a forest from explicit factorings. It has a bocage of its own, with no hidden symbols, and a shape for each pair of
/// parent and child that occurs.
/// </summary>
internal sealed class ForestBuilder(Vocabulary vocabulary, Budget budget)
{
    private readonly Bocage _nodes = new(budget);
    private readonly List<Shape> _shapes = [];
    private readonly Dictionary<(int Head, int Child), DottedId> _shapeNumbers = [];

    public static Forest? Prune(Forest forest, Func<Factoring, bool> keep)
    {
        var builder = new ForestBuilder(forest.Graph.Vocabulary, forest.Graph.Budget.Fork());

        // A glade's value is its row in the new forest, or null if it has lost all its factorings.
        Child? root = forest.Fold<Child?>(
            token => builder.Leaf(token.AsChild, token.StoredValue),
            (factoring, children) => children.Contains(null) || !keep(factoring) ? null
                : builder.Parent(factoring.Symch.Kind, factoring.Glade.AsChild, children, factoring.Shifts),
            (earlier, later) => earlier is { } first && later is { } next ? builder.Merge(first, next) : earlier ?? later);
        return root is null ? null : new Forest(builder.Finish(), root.Value, forest.Text) { Jobs = forest.Jobs };
    }

    public static (Child Root, ForestGraph Graph) FromTree(Node root, Budget budget)
    {
        var copier = new Copier(new ForestBuilder(root.Tree.Vocabulary, budget), []);
        new TreeWalker().Walk(root.AsRange, ref copier);
        return (copier.Built[0]!.Value, copier.Builder.Finish());
    }

    private Child Leaf(Child row, object? value) =>
        row.HasVertex ? row.MovedTo(Vertex.InRoot(_nodes.AddValue(value, row.Start, row.End))) : row;

    private Child Parent(int kind, Child span, ReadOnlySpan<Child?> children, int[]? shifts = null)
    {
        if (children.IsEmpty || vocabulary.Kinds[kind].EmptyTree is not null)
            return Child.Leaf(kind, span.Start, span.End);
        NodeId node = NodeId.None;
        for (int index = 0; index < children.Length; index++)
        {
            Child child = children[index]!.Value.Shifted(shifts?[index] ?? 0);
            Cause cause = child.HasVertex ? child.Vertex.Node : Cause.OfToken(checked((int)(child.End - child.Start)));
            node = _nodes.Add(new Link(ShapeOf(kind, child), node, cause), span.Start, child.End);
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
            SymbolRole role = child.IsLeaf ? SymbolRole.Token : SymbolRole.Node;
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
