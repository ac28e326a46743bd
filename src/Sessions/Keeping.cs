namespace Strands;

/// <summary>
/// What a parse of text keeps of its text, its nodes and its live parses. Whatever it drops, it can get only by parsing again.
/// </summary>
internal enum Keeping
{
    /// <summary>The text, and the nodes that may be in the result. With no forest it keeps neither.</summary>
    Forest,

    /// <summary>The text and every node, since the match may turn out to end earlier, and is then parsed again.</summary>
    Prefix,

    /// <summary>What is not settled yet. A stream frees the rest.</summary>
    Unsettled,

    /// <summary>All the text, which somebody else holds, and the nodes that may be in the result.</summary>
    LentText,
}
