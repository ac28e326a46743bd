using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// A row of a <see cref="Bocage"/>. Most rows are Earley items, and hold their one <see cref="Link"/>.
/// The others have one of the constants below in place of a dotted rule.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal struct BocageNode
{
    /// <summary>An item with several links. <see cref="Cause"/> is the latest of them in the bocage's table of further links.</summary>
    public const int Ambiguous = -1;

    /// <summary>Stands for node <see cref="Cause"/> of the import numbered <see cref="Predecessor"/>.</summary>
    public const int Foreign = -2;

    /// <summary>
    /// Holds value number <see cref="Cause"/>: as a cause, a token from the caller; as a predecessor, what a stream
    /// has kept of an item's children.
    /// </summary>
    public const int Value = -3;

    /// <summary>
    /// A cause that stands for a chain of completions. <see cref="Cause"/> is the node at its bottom, and <see cref="Predecessor"/> its
    /// first step. A step is a row with the link of one completion, but with the step above it (or none) in place of the cause.
    /// </summary>
    public const int Leo = -4;

    /// <summary>
    /// A cause that stands for many moves of the dot, all with one origin: the spine nodes of another strand, from <see cref="Cause"/>
    /// back to position <see cref="Start"/>, where the dotted rule was <see cref="Predecessor"/>.
    /// </summary>
    public const int Run = -5;

    /// <summary>The <see cref="Start"/> of a spine node: an item of a blind parse that began before the split.</summary>
    public const long Past = long.MinValue;

    public int Dotted;
    public int Predecessor;
    public int Cause;

    /// <summary>The start of the first token.</summary>
    public long Start;

    /// <summary>The end of the last token.</summary>
    public long End;

    public readonly Link Link => new(Dotted, Predecessor, Cause);
}
