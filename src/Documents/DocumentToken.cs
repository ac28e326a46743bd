namespace Strands;

/// <summary>A token or a comment of a document, as an editor colours them.</summary>
public readonly struct DocumentToken
{
    private readonly NodeKind? _kind;

    internal DocumentToken(NodeKind? kind, long start, long end, bool isComment) =>
        (_kind, Start, End, IsComment) = (kind, start, end, isComment);

    /// <summary>The name of the token; null for a literal, for an error, and for a pattern with no name.</summary>
    public string? Symbol => _kind?.Symbol;

    /// <summary>Its field in the rule around it, if it has one.</summary>
    public string? Field => _kind?.Field;

    /// <summary>The offset of its first char.</summary>
    public long Start { get; }

    /// <summary>The offset after its last.</summary>
    public long End { get; }

    /// <summary>Whether it is skipped text other than white space.</summary>
    public bool IsComment { get; }

    /// <inheritdoc cref="Node.IsError"/>
    public bool IsError => _kind?.IsError == true;

    /// <inheritdoc/>
    public override string ToString() => $"{(IsError ? "ERROR" : Symbol ?? (IsComment ? "comment" : "token"))} {Start}..{End}";
}
