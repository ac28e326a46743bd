namespace Strands;

/// <summary>A node of a document's tree that was found by its place. It knows its parent, and has not made its children.</summary>
public sealed class DocumentNode
{
    private readonly Forest _forest;
    private readonly Child _child;
    private readonly NodeKind _kind;

    internal DocumentNode(Forest forest, Child child, NodeKind kind, DocumentNode? parent)
    {
        _forest = forest;
        _child = child;
        _kind = kind;
        Parent = parent;
    }

    /// <summary>Null for the root.</summary>
    public DocumentNode? Parent { get; }

    /// <inheritdoc cref="Node.Symbol"/>
    public string? Symbol => _kind.Symbol;

    /// <inheritdoc cref="Node.Label"/>
    public string? Label => _kind.Label;

    /// <inheritdoc cref="Node.Field"/>
    public string? Field => _kind.Field;

    /// <inheritdoc cref="Node.IsToken"/>
    public bool IsToken => _kind.IsToken;

    /// <inheritdoc cref="Node.IsError"/>
    public bool IsError => _kind.IsError;

    /// <inheritdoc cref="Node.Start"/>
    public long Start => _forest.Text!.OffsetOf(_child.Start);

    /// <inheritdoc cref="Node.End"/>
    public long End => _forest.Text!.OffsetOf(_child.End);

    /// <summary>Makes the node with all that is beneath it.</summary>
    public Node ToNode() => _forest.BuildTree(_child, null);

    /// <inheritdoc/>
    public override string ToString() => $"{_kind} {Start}..{End}".TrimStart();
}
