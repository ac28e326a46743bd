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
    private readonly Dictionary<(int Head, int Child), int> _shapeNumbers = [];

    public static Forest? Prune(Forest forest, Func<Factoring, bool> keep)
    {
        var builder = new ForestBuilder(forest.Graph.Vocabulary, forest.Graph.Budget.Fork());

        // A glade's value is its row in the new forest, or null if it has lost all its factorings.
        TreeRow? root = forest.Fold<TreeRow?>(
            token => builder.Leaf(token.Row, token.Value),
            (factoring, children) => children.Contains(null) || !keep(factoring) ? null
                : builder.Parent(factoring.Glade.Row with { Kind = factoring.Symch.Kind }, children),
            (earlier, later) => earlier is { } first && later is { } next ? builder.Merge(first, next) : earlier ?? later);
        return root is null ? null : new Forest(builder.Finish(), root.Value, forest.Text);
    }

    public static (TreeRow Root, ForestGraph Graph) FromTree(Node root, Budget budget)
    {
        Tree tree = root.Tree;
        var builder = new ForestBuilder(tree.Vocabulary, budget);
        var built = new List<TreeRow?>();
        for (var cursor = new TreeCursor(tree, root.Index); cursor.MoveNext();)
        {
            if (!cursor.IsLeaving)
                continue;
            TreeRow row = tree.Rows[cursor.Row];
            TreeRow copy = builder.Parent(row, CollectionsMarshal.AsSpan(built)[^row.Count..]);
            built.RemoveRange(built.Count - row.Count, row.Count);
            built.Add(copy);
        }
        return (built[0]!.Value, builder.Finish());
    }

    private TreeRow Leaf(TreeRow row, object? value) =>
        row.First == TreeRow.NoValue ? row : row with { First = _nodes.AddValue(value, row.Start, row.End), Count = 0 };

    private TreeRow Parent(TreeRow row, ReadOnlySpan<TreeRow?> children)
    {
        int node = Link.None;
        foreach (TreeRow? each in children)
        {
            TreeRow child = each!.Value;
            int cause = child.First == TreeRow.NoValue ? ~checked((int)(child.End - child.Start)) : child.First;
            node = _nodes.Add(ShapeOf(row.Kind, child.Kind), node, cause, row.Start, child.End);
        }
        return children.IsEmpty ? TreeRow.Leaf(row.Kind, row.Start, row.End) : new(TreeRow.Unexpanded, node, 0, row.Start, row.End);
    }

    private TreeRow Merge(TreeRow glade, TreeRow factoring)
    {
        _nodes.AddLink(glade.First, _nodes[factoring.First].Link);
        return glade;
    }

    private int ShapeOf(int head, int child)
    {
        if (!_shapeNumbers.TryGetValue((head, child), out int number))
        {
            number = _shapeNumbers[(head, child)] = _shapes.Count;
            _shapes.Add(new Shape { Head = head, Leaf = child, Role = child == TreeRow.Unexpanded ? SymbolRole.Node : SymbolRole.Token });
        }
        return number;
    }

    private ForestGraph Finish() => new(_nodes, [.. _shapes], vocabulary, budget) { IsPresorted = true };
}
