namespace Strands;

/// <summary>What the ranks of a grammar's alternatives decide: <c>%ranking</c>.</summary>
public enum Ranking
{
    /// <summary>The order of a node's own alternatives. This is the default.</summary>
    Alternatives,

    /// <summary>Also the order of the divisions of an alternative, by the ranks of the children, empty ones too.</summary>
    Children,

    /// <summary>As <see cref="Children"/>, and at each choice the readings that rank lower are removed from the forest.</summary>
    Highest,
}
