using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// Writes a piece in the form that <see cref="PieceReader"/> can check. Only the nodes that its edges lead to are written, each after
/// those that it links to. The spine is written as the steps of its runs. Rows are written as they lie in memory.
/// </summary>
internal sealed class PieceWriter
{
    private readonly Piece _piece;
    private readonly bool _hasNodes;
    private readonly List<NodeId> _order = [];
    private readonly Dictionary<NodeId, int> _numbers = [];

    private PieceWriter(Piece piece, bool hasNodes)
    {
        _piece = piece;
        _hasNodes = hasNodes;
    }

    /// <summary>
    /// Null if a piece has a Leo chain, or was scanned with other options. Such a chunk is parsed again when it is loaded.
    /// </summary>
    public static List<PieceWriter>? TryPrepare(Piece[] pieces, ParseOptions options)
    {
        List<PieceWriter> writers = [.. pieces.Select(piece => new PieceWriter(piece, hasNodes: true))];
        return writers.TrueForAll(writer => (writer._piece.Lexing?.Options ?? default) == options.Scanning && writer.TryOrderNodes())
            ? writers
            : null;
    }

    /// <summary>Writes just enough to wind a piece onto a parse that builds no forest.</summary>
    public static void WriteEdges(StoredWriter writer, Piece piece) => new PieceWriter(piece, hasNodes: false).Write(writer);

    public void Write(StoredWriter writer)
    {
        writer.Numbers(StoredEngine.NumberOf(_piece.Codec), _piece.Start, _piece.End, _piece.Tokens);
        writer.Flag(_piece.Seeds.IsWhole);
        writer.List(_piece.Seeds.Subset ?? [], nucleotide => writer.Numbers(nucleotide.Dotted.Index, nucleotide.IsIntra ? 1 : 0));
        if (_piece.Lexing is { } lexing)
        {
            writer.Write(lexing.Entry);
            writer.Write(lexing.Exit);
            writer.Write([.. (lexing.Trivia?.Leaves() ?? [])
                .SelectMany(leaf => leaf.Leaf, (leaf, text) => text with { Start = text.Start + leaf.Offset })]);
        }
        if (_hasNodes)
            WriteNodes(writer);
        int events = 0, items = 0;
        writer.List(_piece.Stations, station =>
        {
            writer.Numbers(Math.Max(-1, station.Position), Math.Max(-1, station.SetStart));
            writer.List(_piece.Events[events..(events += station.Events)], move => Write(writer, move));
            writer.List(
                _piece.Items[items..(items += station.Items)], item => writer.Numbers(item.Dotted.Index, item.Origin, NumberOf(item.Node)));
        });
    }

    private void WriteNodes(StoredWriter writer)
    {
        BlockList<TreeRow> rows = _piece.Nodes.Subtrees;
        writer.Number(rows.Count);
        for (int done = 0; done < rows.Count; done += rows.SomeFrom(done, rows.Count - done).Length)
            writer.Bytes(MemoryMarshal.AsBytes(rows.SomeFrom(done, rows.Count - done)));
        writer.List(_order, node =>
        {
            BocageNode row = _piece.Nodes[node];
            writer.Numbers(row.Start, row.End, row.Form == NodeForm.Subtrees ? row.AsSubtrees.Count : -1);
            if (row.Form == NodeForm.Subtrees)
                writer.Number(row.AsSubtrees.First);
            else
                writer.List(LinksOf(node), link => writer.Numbers(link.Dotted.Index, NumberOf(link.Predecessor), NumberOf(link.Cause)));
        });
    }

    private void Write(StoredWriter writer, SpineEvent move)
    {
        writer.Numbers(move.From, move.FromDotted.Index, move.ToDotted.Index);
        if (_hasNodes)
        {
            writer.List(StepsOf(move), step =>
                writer.Numbers(step.Dotted.Index, step.End, step.Cause is { } cause ? NumberOf(cause) : long.MinValue));
            writer.Flag(move.IsRun);
        }
    }

    /// <summary>From the first to the last. A step of left recursion has no cause.</summary>
    private List<(DottedId Dotted, long End, Cause? Cause)> StepsOf(SpineEvent move)
    {
        List<(DottedId, long, Cause?)> steps = move.IsRun ? [] : [(move.ToDotted, -1, move.Cause)];
        for (NodeId node = move.IsRun
            ? move.Cause.Node
            : NodeId.None; node.Exists && _piece.Nodes[node].End > _piece.Stations[move.From].Position;)
        {
            Link link = _piece.Nodes[node].Link;
            steps.Add((link.Dotted, _piece.Nodes[node].End, link.Predecessor == NodeId.InPast ? null : link.Cause));
            node = link.Predecessor == NodeId.InPast ? link.Cause.Node : link.Predecessor;
        }
        steps.Reverse();
        return steps;
    }

    /// <summary>The earliest first.</summary>
    private List<Link> LinksOf(NodeId node)
    {
        List<Link> links = [];
        foreach (Link link in _piece.Nodes.LinksOf(node))
            links.Add(link);
        links.Reverse();
        return links;
    }

    /// <summary>A token is the complement of its length, and no node is -1.</summary>
    private int NumberOf(Cause cause) => !cause.IsNode ? cause.Node.Index : _hasNodes ? _numbers[cause.Node] : -1;

    private bool TryOrderNodes()
    {
        IEnumerable<NodeId> causes = _piece.Events.SelectMany(StepsOf).Select(step => step.Cause?.Node ?? NodeId.None);
        var open =
            new Stack<(NodeId Node, bool IsReady)>(_piece.Items.Select(item => item.Node).Concat(causes).Select(node => (node, false)));
        while (open.TryPop(out (NodeId Node, bool IsReady) next))
        {
            if (!next.Node.Exists || _numbers.ContainsKey(next.Node))
                continue;
            if (_piece.Nodes[next.Node].Form is not (NodeForm.Item or NodeForm.Ambiguous or NodeForm.Subtrees))
                return false;
            if (next.IsReady)
            {
                _numbers[next.Node] = _order.Count;
                _order.Add(next.Node);
                continue;
            }
            open.Push((next.Node, true));
            foreach (Link link in _piece.Nodes.LinksOf(next.Node))
            {
                open.Push((link.Predecessor, false));
                open.Push((link.Cause.Node, false));
            }
        }
        return true;
    }
}
