namespace Strands;

/// <summary>
/// Orders the derivations of a vertex for a grammar with <c>%ranking</c>. As at one of Marpa's choicepoints, the choice is local: it goes
/// by the alternative, by which children are empty, and by the rank of the last child. For <c>list ::= list item</c> over <c>cab</c>,
/// the link whose item is <c>ab</c> comes before the one whose item is <c>b</c> if that item's alternative ranks higher.
/// Its graph's lock guards it.
/// </summary>
internal sealed class RankOrder(ForestGraph graph, RuleTables tables)
{
    private const int BytesPerMemo = 48;

    private readonly Dictionary<Vertex, Standing> _best = [];
    private readonly Dictionary<Vertex, int> _gladeRanks = [];
    private readonly Stack<Vertex> _open = new();

    public bool RemovesLesser => tables.Model.Ranking == Ranking.Highest;

    /// <summary>Sorts derivations that are in the usual order, and leaves out those that the grammar removes.</summary>
    public List<Derivation> Sort(List<Derivation> derivations)
    {
        List<(Derivation Derivation, Standing Standing)>? ranked;
        while ((ranked = TryRank(derivations)) is null)
            Learn();
        if (RemovesLesser)
        {
            ranked = [.. ranked.TakeWhile(each => each.Standing.Rank == ranked[0].Standing.Rank)
                .GroupBy(each => AlternativeOf(each.Derivation))
                .SelectMany(group => group.TakeWhile(each => each.Standing == group.First().Standing))];
        }
        return ranked.ConvertAll(each => each.Derivation);
    }

    /// <summary>The <see cref="RuleOrigin.EmptyRank"/> of all that an item has passed.</summary>
    public long EmptyRankOf(Vertex item)
    {
        long rank;
        for (rank = BestOf(item).EmptyRank; _open.Count > 0; rank = BestOf(item).EmptyRank)
            Learn();
        return rank;
    }

    public void Release()
    {
        graph.Budget.Charge(-BytesPerMemo * ((long)_best.Count + _gladeRanks.Count));
        _best.Clear();
        _gladeRanks.Clear();
    }

    private int AlternativeOf(Derivation derivation) => graph.Shapes[derivation.Link.Dotted].Order / NullableRemoval.Variants;

    /// <summary>Finds the standing of the vertices that have been asked for, each after those that it needs.</summary>
    private void Learn()
    {
        while (_open.TryPeek(out Vertex vertex))
        {
            graph.Budget.Check();
            if (!_best.ContainsKey(vertex))
            {
                if (TryRank(graph.Gather(vertex, [])) is not { } ranked)
                    continue;
                graph.Budget.Charge(BytesPerMemo);
                _best[vertex] = ranked[0].Standing;
            }
            _open.Pop();
        }
    }

    /// <summary>Gives null if it has asked for a vertex.</summary>
    private List<(Derivation Derivation, Standing Standing)>? TryRank(List<Derivation> derivations)
    {
        int asked = _open.Count;
        List<(Derivation Derivation, Standing Standing)> all = derivations.ConvertAll(derivation => (derivation, StandingOf(derivation)));
        if (_open.Count > asked || all.Count == 1)
            return _open.Count > asked ? null : all;

        // An alternative with no rank of its own, such as one of a group, has that of the last child of its first division.
        return [.. all.OrderByDescending(each => (each.Standing.EmptyRank, each.Standing.LastRank))
            .GroupBy(each => AlternativeOf(each.Derivation))
            .OrderByDescending(group => group.First().Standing.Rank).ThenBy(group => group.Key)
            .SelectMany(group => group, (group, each) => (each.Derivation, each.Standing with { Rank = group.First().Standing.Rank }))];
    }

    private Standing StandingOf(Derivation derivation)
    {
        (Vertex owner, (DottedId dotted, NodeId predecessor, Cause cause)) = derivation;
        RuleOrigin origin = tables.RuleOf(dotted).Origin;
        Symbol passed = tables[tables.Passed(dotted)];
        Standing last = passed.Role == SymbolRole.Token ? default : BestOf(owner.Beside(cause.Node), passed.Role == SymbolRole.Node);
        long empties = tables.Dotted[dotted].Dot == 1 ? origin.EmptyRank + (passed.HasRankedEmpties ? last.EmptyRank : 0)
            : tables.HasRankedEmpties && predecessor.Exists ? BestOf(owner.Beside(predecessor)).EmptyRank
            : 0;
        return new Standing(origin.Rank ?? last.Rank, empties, last.Rank);
    }

    private Standing BestOf(Vertex vertex, bool isGlade = false)
    {
        vertex = graph.Unfolded(vertex);
        NodeForm form = graph.NodeAt(vertex).Form;
        if (form == NodeForm.Value)
            return new Standing(0, ((KeptChildren)graph.ValueOf(vertex)!).EmptyRank, 0);
        if (form == NodeForm.Subtrees || isGlade)
            return new Standing(form == NodeForm.Subtrees ? RankOfLastRow(vertex) : RankOfGlade(vertex), 0, 0);
        if (!_best.TryGetValue(vertex, out Standing best))
            _open.Push(vertex);
        return best;
    }

    private int RankOfGlade(Vertex vertex)
    {
        if (_gladeRanks.TryGetValue(vertex, out int rank))
            return rank;
        graph.Budget.Charge(BytesPerMemo);
        return _gladeRanks[vertex] = graph.Gather(vertex, []).Max(derivation => tables.RuleOf(derivation.Link.Dotted).Origin.Rank ?? 0);
    }

    /// <summary>A child that matched nothing does not count as the last.</summary>
    private int RankOfLastRow(Vertex vertex)
    {
        (int first, int count) = graph.NodeAt(vertex).AsSubtrees;
        for (int index = first + count - 1; index >= first; index--)
        {
            TreeRow row = graph[vertex.Segment].Subtrees[index];
            if (graph.Vocabulary.Kinds[row.Kind] is var kind && (kind.IsToken || (row.ChildCount > 0 && kind.EmptyTree is null)))
                return kind.Rank;
        }
        return 0;
    }

    private readonly record struct Standing(int Rank, long EmptyRank, int LastRank);
}
