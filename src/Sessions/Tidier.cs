using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Keeps a parse from growing with the square of its input. It drops the nodes that no live item can reach, and turns to a <see
/// cref="ForestReplay"/> if that leaves too many. Where the first tree is chosen from left to right it also drops the live parses that
/// cannot give it, since published grammars often have a loop within a loop; the whole forest is then parsed again if someone asks for it.
/// </summary>
internal sealed class Tidier(Session session, bool collectsNodes)
{
    private const int FewNodes = 1 << 17;
    private const int UsualNodesPerToken = 32;
    private const int MaxStageNodes = 1 << 20;
    private const int FewMerges = 16;
    private const int WorkPerComparison = 32;

    private readonly bool _dropsLosers = session.Grammar.Model.Dialect.IsLeftToRight
        && session.Options is { Hooks: null, KeepsLosers: false };
    private readonly bool _isEager = session.Options.FreesEagerly;
    private (int Nodes, long Tokens) _checked;
    private long _nextCollection = FewNodes;
    private (long Merges, long Work) _nextContest = (FewMerges, 0);
    private long _patience = FewMerges;
    private ForestReplay? _replay;
    private long _tokensAtWind = -1;
    private object _numbering = new();

    public bool CollectsNodes => collectsNodes;

    /// <summary>Whether the forest may lack some trees other than the first.</summary>
    public bool HasDropped { get; private set; }

    /// <summary>The forest so far, if it has been read. Its order remembers what it has compared.</summary>
    public ForestGraph? Graph { get; private set; }

    /// <summary>The same object for as long as nodes keep their numbers. Null while they are yet to be made again.</summary>
    public object? Numbering => _replay is null ? _numbering : null;

    private long StageNodes => Math.Min(MaxStageNodes, session.Budget.Limit / 8 / Unsafe.SizeOf<BocageNode>());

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

    public void DropLosers()
    {
        if (_dropsLosers)
            DropLosers(session.Recognizer);
    }

    /// <summary>For when the numbers of nodes are no longer good.</summary>
    public void Forget()
    {
        Graph?.Release();
        Graph = null;
    }

    public void PrepareToWind()
    {
        _tokensAtWind = session.Recognizer.Tokens;
        EndReplay();
    }

    /// <summary>For an accepted input, whose edge is closed.</summary>
    public void FinishForest()
    {
        if (_replay is null)
            return;
        Recognizer recognizer = session.Recognizer;
        RuleTables tables = session.Grammar.Tables;
        recognizer.MoveTo(recognizer.Position, [.. recognizer.Edge.ToArray().Where(item => tables.Dotted[item.Dotted].Next == tables.End)]);
        EndReplay();
    }

    private void EndReplay()
    {
        _replay?.Finish();
        _replay = null;
    }

    private void CollectNodes(Recognizer recognizer, Bocage bocage)
    {
        bool isDue = _isEager
            ? _replay?.Stages != 5
            : bocage.Count - _checked.Nodes > UsualNodesPerToken * (recognizer.Tokens - _checked.Tokens);
        if (isDue && _replay is null)
        {
            Forget();
            _numbering = new();
            recognizer.CollectNodes();
            _replay = IsWorthReplaying(recognizer, bocage) ? new ForestReplay(session) : null;
        }
        if (isDue)
            _replay?.Cut();
        else
            EndReplay();
        int count = recognizer.Bocage!.Count;
        _checked = (count, recognizer.Tokens);

        // A stage may take as much as the frontiers do, which keeps the sum of the two near its least.
        _nextCollection =
            count + (_replay is null ? Math.Max(FewNodes, 2L * count) : Math.Max(StageNodes, _replay.Bytes / Unsafe.SizeOf<BocageNode>()));
    }

    /// <summary>With few ambiguous nodes, a result has only a few nodes for each token. So most of any more are going to die.</summary>
    private bool IsWorthReplaying(Recognizer recognizer, Bocage live) =>
        !_dropsLosers && recognizer.Guards is null && recognizer.Tokens > _tokensAtWind
        && (_isEager
        || (live.Count > Math.Max(StageNodes / 4, UsualNodesPerToken * recognizer.Tokens) && recognizer.Merges < recognizer.Work / 2));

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
