using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>What a row of a <see cref="Bocage"/> stands for.</summary>
internal enum NodeForm
{
    /// <summary>An Earley item with one <see cref="Link"/>. Most rows are these.</summary>
    Item,

    /// <summary>An item with several links, which the bocage keeps in a table of their own.</summary>
    Ambiguous,

    /// <summary>A stand-in for a node of another bocage.</summary>
    Foreign,

    /// <summary>An object: as a cause, a token from the caller; as a predecessor, what a stream has kept of an item's children.</summary>
    Value,

    /// <summary>A cause that stands for a chain of completions that a Leo item skipped.</summary>
    LeoChain,

    /// <summary>A cause that stands for many moves of the dot in another strand, all with one origin.</summary>
    Run,

    /// <summary>A cause that stands for some finished subtrees, side by side. They have one reading, and share nothing.</summary>
    Subtrees,
}

/// <summary>A row of a <see cref="Bocage"/>. Its <see cref="Form"/> says which of the views below applies.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal struct BocageNode
{
    /// <summary>The <see cref="Start"/> of a spine node: an item of a blind parse that began before the split.</summary>
    public const long Past = long.MinValue;

    // An item holds its link. Any other row has its form, negated, in place of the dotted rule, and uses the rest as its view says.
    private DottedId _dotted;
    private NodeId _predecessor;
    private Cause _cause;
    private long _start;
    private long _end;

    public readonly NodeForm Form => IsItem ? NodeForm.Item : (NodeForm)(-_dotted.Index);

    public readonly bool IsItem => _dotted.Index >= 0;

    /// <summary>The start of the first token.</summary>
    public readonly long Start => _start;

    /// <summary>The end of the last token.</summary>
    public readonly long End => _end;

    /// <summary>The one link of an item.</summary>
    public readonly Link Link => new(_dotted, _predecessor, _cause);

    /// <summary>Of an ambiguous item, the index of its latest link; of a value, the index of the object.</summary>
    public readonly int TableIndex => _predecessor.Index;

    /// <summary>The number of the import, and the node in that bocage.</summary>
    public readonly (int Import, NodeId Node) AsForeign => (_predecessor.Index, _cause.Node);

    /// <summary>
    /// The node at the bottom of the chain, and its first step. A step is a row with the link of one completion,
    /// but with the step above it (or none) in place of the cause.
    /// </summary>
    public readonly (NodeId Bottom, NodeId FirstStep) AsLeoChain => (_cause.Node, _predecessor);

    /// <summary>The run goes from its last spine node back to <see cref="Start"/>, where the dotted rule was the one given.</summary>
    public readonly (NodeId Last, DottedId From) AsRun => (_cause.Node, new DottedId(_predecessor.Index));

    /// <summary>Their roots among the bocage's subtrees. <see cref="Start"/> is the start of the first, which gives their zero.</summary>
    public readonly (int First, int Count) AsSubtrees => (_predecessor.Index, _cause.Node.Index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BocageNode Item(Link link, long start, long end) =>
        new() { _dotted = link.Dotted, _predecessor = link.Predecessor, _cause = link.Cause, _start = start, _end = end };

    public static BocageNode Foreign(int import, NodeId node, long start, long end) => Of(NodeForm.Foreign, import, node, start, end);

    public static BocageNode Value(int index, long start, long end) => Of(NodeForm.Value, index, default, start, end);

    public static BocageNode LeoChain(NodeId bottom, NodeId firstStep, long end) => Of(NodeForm.LeoChain, firstStep.Index, bottom, 0, end);

    public static BocageNode Run(NodeId last, DottedId from, long start, long end) => Of(NodeForm.Run, from.Index, last, start, end);

    public static BocageNode Subtrees(int first, int count, long start, long end) =>
        Of(NodeForm.Subtrees, first, new NodeId(count), start, end);

    /// <summary>Writes field by field: copying in a row that was just put together stalls the processor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BecomeItem(DottedId dotted, NodeId predecessor, Cause cause, long start, long end)
    {
        _dotted = dotted;
        _predecessor = predecessor;
        _cause = cause;
        _start = start;
        _end = end;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BecomeAmbiguous(int latestLink)
    {
        _dotted = new DottedId(-(int)NodeForm.Ambiguous);
        _predecessor = new NodeId(latestLink);
    }

    /// <summary>For a node that was made before its true start was known.</summary>
    public void MoveStart(long start) => _start = start;

    private static BocageNode Of(NodeForm form, int number, NodeId node, long start, long end) =>
        Item(new Link(new DottedId(-(int)form), new NodeId(number), node), start, end);
}
