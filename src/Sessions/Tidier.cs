namespace Strands;

/// <summary>
/// Keeps a parse from growing with the square of its input. It drops the nodes that no live item can reach.
/// Where the first tree is chosen from left to right it also drops the live parses that cannot give it, since published grammars
/// often have a loop within a loop; the whole forest is then parsed again if someone asks for it.
/// </summary>
internal sealed class Tidier(Session session, bool collectsNodes)
{
    private const int FewNodes = 1 << 17;
    private const int UsualNodesPerToken = 32;
    private const int FewMerges = 16;
    private const int WorkPerComparison = 32;

    private readonly bool _dropsLosers = session.Grammar.Model.Dialect.IsLeftToRight
        && session.Options is { Hooks: null, KeepsLosers: false };
    private readonly bool _isEager = session.Options.FreesEagerly;
    private (int Nodes, long Tokens) _checked;
    private long _nextCollection = FewNodes;
    private (long Merges, long Work) _nextContest = (FewMerges, 0);
    private long _patience = FewMerges;

    public bool CollectsNodes => collectsNodes;

    /// <summary>Whether the forest may lack some trees other than the first.</summary>
    public bool HasDropped { get; private set; }

    /// <summary>The forest so far, if it has been read. Its order remembers what it has compared.</summary>
    public ForestGraph? Graph { get; private set; }

    /// <summary>Says whether losers keep coming.</summary>
    public bool Run()
    {
        Recognizer recognizer = session.Recognizer;
        if (_dropsLosers && (_isEager || (recognizer.Merges >= _nextContest.Merges && recognizer.Work >= _nextContest.Work)))
            DropLosers(recognizer);
        if (collectsNodes && recognizer.Bocage is { } bocage && (bocage.Count >= _nextCollection || _isEager))
            CollectNodes(recognizer, bocage);
        return HasDropped && _patience == FewMerges;
    }

    /// <summary>For when the numbers of nodes are no longer good.</summary>
    public void Forget()
    {
        Graph?.Release();
        Graph = null;
    }

    private void CollectNodes(Recognizer recognizer, Bocage bocage)
    {
        bool isDue = _isEager || bocage.Count - _checked.Nodes > UsualNodesPerToken * (recognizer.Tokens - _checked.Tokens);
        if (isDue)
        {
            Forget();
            recognizer.CollectNodes();
        }
        _checked = (bocage.Count, recognizer.Tokens);
        _nextCollection = bocage.Count + Math.Max(FewNodes, 2L * bocage.Count);
    }

    private void DropLosers(Recognizer recognizer)
    {
        recognizer.Collect();
        Graph = recognizer.Bocage is null ? null : Graph?.Refreshed() ?? session.NewGraph();
        int before = recognizer.Chart.Items.Count;
        var dominance = new Dominance(recognizer, long.MaxValue, Graph?.Order);
        bool hasDropped = dominance.TryDropLosers();
        if (hasDropped)
            recognizer.Collect();
        HasDropped |= hasDropped;
        _patience = hasDropped ? FewMerges : 2 * _patience;

        // The losers have paid for their share of the cost, and will not come again.
        long cost = (dominance.Cost + before) * recognizer.Chart.Items.Count / Math.Max(1, before);
        _nextContest = (recognizer.Merges + _patience, recognizer.Work + (hasDropped ? cost : WorkPerComparison * cost));
    }
}
