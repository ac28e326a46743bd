namespace Strands;

/// <summary>All that later input can use of a parse: the sets that are still needed, their items, and a closed edge.</summary>
internal sealed record Frontier(long Position, EarleySet[] Sets, WaitingItem[] Items, PendingItem[] Edge)
{
    /// <inheritdoc cref="Recognizer.LastTokenStart"/>
    public long? LastTokenStart { get; init; }

    /// <summary>The items of each set and then those of the edge, each by what it is and with its node.</summary>
    public IEnumerable<((int Set, DottedId Dotted, SetId Origin) Key, NodeId Node)> All => Sets
        .SelectMany(
            (set, index) => Items[set.First..(set.First + set.Count)].Select(item => ((index, item.Dotted, item.Origin), item.Node)))
        .Concat(Edge.Select(item => ((Sets.Length, item.Dotted, item.Origin), item.Node)));

    /// <summary>The same with other nodes. The function is given each node in the order of <see cref="All"/>.</summary>
    public Frontier WithNodes(Func<NodeId, NodeId> node) => this with
    {
        Items = Array.ConvertAll(Items, item => item with { Node = node(item.Node) }),
        Edge = Array.ConvertAll(Edge, item => item with { Node = node(item.Node) }),
    };
}

/// <summary>What <see cref="EarleyParse.Read"/> was given.</summary>
internal readonly record struct ReadToken(TokenClass Token, long Start, long End, Cause Cause);
