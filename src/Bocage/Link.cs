namespace Strands;

/// <summary>One way in which a node came about: the dot of a rule moved over a cause.</summary>
/// <param name="Dotted">The dotted rule after the move.</param>
/// <param name="Predecessor">The node before the move, or one of the constants below.</param>
/// <param name="Cause">The node of what was passed; or, for a token of text, the complement of its length.</param>
internal readonly record struct Link(int Dotted, int Predecessor, int Cause)
{
    /// <summary>No predecessor: the dot was at the start of its rule, or what came before has been settled and freed.</summary>
    public const int None = -1;

    /// <summary>In a blind parse, a reverse inter-nucleotide: the predecessor is some item at the split.</summary>
    public const int AtSplit = -2;

    /// <summary>
    /// In a blind parse, a reverse intra-nucleotide: the predecessor is some item further back, and the cause straddles the split.
    /// </summary>
    public const int InPast = -3;
}
