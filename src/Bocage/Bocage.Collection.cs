using System.Numerics;
using System.Runtime.CompilerServices;

namespace Strands;

// Dropping the nodes that no live item can reach. Those that stay keep their order, so a node's new number is the count of marks before it.
internal sealed partial class Bocage
{
    /// <summary>Keeps only what some nodes lead to, and gives the new number of each node. No other bocage may import this one.</summary>
    public Func<NodeId, NodeId> KeepOnly(IEnumerable<NodeId> roots)
    {
        Marks nodes = new(Count), links = new(_furtherLinks?.Count ?? 0);
        Mark(roots, nodes, links);
        nodes.Seal();
        links.Seal();
        NodeId Renumbered(NodeId node) => node.Exists ? new(nodes.Before(node.Index)) : node;
        Link Moved(Link link) =>
            new(link.Dotted, Renumbered(link.Predecessor), link.Cause.IsNode ? Renumbered(link.Cause.Node) : link.Cause);

        int kept = 0;
        for (int index = nodes.NextFrom(0); index >= 0; index = nodes.NextFrom(index + 1))
        {
            BocageNode row = _nodes[index];
            if (row.Form == NodeForm.Ambiguous)
                row.BecomeAmbiguous(links.Before(row.TableIndex));
            _nodes[kept++] = row.Form switch
            {
                NodeForm.Item or NodeForm.LeoChain => BocageNode.Item(Moved(row.Link), row.Start, row.End),
                NodeForm.Run => BocageNode.Run(Renumbered(row.AsRun.Last), row.AsRun.From, row.Start, row.End),
                _ => row,
            };
        }
        _nodes.Truncate(kept);
        kept = 0;
        for (int index = links.NextFrom(0); index >= 0; index = links.NextFrom(index + 1))
        {
            (DottedId dotted, NodeId predecessor, Cause cause, int earlier) = _furtherLinks![index];
            (_, predecessor, cause) = Moved(new Link(dotted, predecessor, cause));
            _furtherLinks[kept++] = new FurtherLink(dotted, predecessor, cause, earlier == NoLink ? NoLink : links.Before(earlier));
        }
        _furtherLinks?.Truncate(kept);
        _emptySteps = _emptySteps?.Select(nodes.Before).Distinct().ToList();
        return Renumbered;
    }

    /// <summary>Nearly every link leads to earlier nodes, so one pass from the end reads memory in order. The rest go on a stack.</summary>
    private void Mark(IEnumerable<NodeId> roots, Marks nodes, Marks links)
    {
        Stack<int> passed = [];
        int sweep = Count;
        foreach (NodeId root in roots)
            Reach(root);
        while (passed.TryPop(out int index) || (index = sweep = nodes.LastBefore(sweep)) >= 0)
        {
            ref BocageNode row = ref _nodes[index];
            if (row.Form is NodeForm.Item or NodeForm.LeoChain)
                Reach(row.Link.Predecessor);
            if (row.Form is NodeForm.Item or NodeForm.LeoChain or NodeForm.Run)
                Reach(row.Link.Cause.Node);
            for (int link = row.Form == NodeForm.Ambiguous ? row.TableIndex : NoLink; link != NoLink; link = _furtherLinks[link].Earlier)
            {
                links.TryAdd(link);
                Reach(_furtherLinks![link].Predecessor);
                Reach(_furtherLinks[link].Cause.Node);
            }
        }

        // A token as a cause is no node that exists.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Reach(NodeId node)
        {
            if (node.Exists && nodes.TryAdd(node.Index) && node.Index > sweep)
                passed.Push(node.Index);
        }
    }

    private sealed class Marks(int count)
    {
        private readonly ulong[] _bits = new ulong[(count >> 6) + 1];
        private readonly int[] _before = new int[(count >> 6) + 1];

        public bool TryAdd(int index)
        {
            ulong old = _bits[index >> 6];
            return (_bits[index >> 6] = old | (1UL << index)) != old;
        }

        /// <summary>For when all have been added.</summary>
        public void Seal()
        {
            for (int word = 1; word < _bits.Length; word++)
                _before[word] = _before[word - 1] + BitOperations.PopCount(_bits[word - 1]);
        }

        public int Before(int index) => _before[index >> 6] + BitOperations.PopCount(_bits[index >> 6] & ((1UL << index) - 1));

        /// <summary>Negative if there is none.</summary>
        public int LastBefore(int index)
        {
            int word = index >> 6;
            ulong bits = _bits[word] & ((1UL << index) - 1);
            while (bits == 0 && --word >= 0)
                bits = _bits[word];
            return bits == 0 ? -1 : (word << 6) + BitOperations.Log2(bits);
        }

        /// <summary>Negative if there is none.</summary>
        public int NextFrom(int index)
        {
            int word = index >> 6;
            ulong bits = _bits[word] & (ulong.MaxValue << index);
            while (bits == 0 && ++word < _bits.Length)
                bits = _bits[word];
            return bits == 0 ? -1 : (word << 6) + BitOperations.TrailingZeroCount(bits);
        }
    }
}
