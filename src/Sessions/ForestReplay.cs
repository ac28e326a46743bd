using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Builds a forest twice, in stages, for a parse whose live items lead to far more nodes than its result will have. A palindrome is one:
/// until the input ends, every middle may be the true one, and has a nest of nodes of its own.
/// <para>
/// At the end of a stage its nodes are dropped. Only the frontier is kept, with a stand-in for each item's node, and the tokens that
/// follow. In the end the last stage shows which stand-ins are needed. The stage before is parsed again for just those, and so on
/// backwards.
/// </para>
/// </summary>
internal sealed class ForestReplay(Session session)
{
    // Each begins with stand-ins. What came before the first was not dropped.
    private readonly List<(Frontier Start, List<ReadToken> Tokens)> _stages = [];
    private (Bocage Nodes, Frontier End) _first;

    public int Stages => _stages.Count;

    /// <summary>The memory of its frontiers.</summary>
    public long Bytes { get; private set; }

    /// <summary>Ends a stage, and begins the next.</summary>
    public void Cut()
    {
        Recognizer recognizer = session.Recognizer;
        Frontier end = recognizer.SaveFrontier();
        long bytes = ((long)end.Sets.Length * Unsafe.SizeOf<EarleySet>())
            + ((long)(end.Items.Length + end.Edge.Length) * Unsafe.SizeOf<WaitingItem>())
            + ((long)(recognizer.Log?.Count ?? 0) * Unsafe.SizeOf<ReadToken>());
        session.Budget.Charge(bytes);
        Bytes += bytes;
        if (_stages.Count == 0)
            _first = (Own(recognizer.Bocage!), end);
        else
            recognizer.Bocage!.Release();
        _stages.Add((end, recognizer.Log = []));
        Begin(recognizer, end);
    }

    /// <summary>Gives the live items their true nodes again.</summary>
    public void Finish()
    {
        Recognizer recognizer = session.Recognizer;
        recognizer.Log = null;
        recognizer.CollectNodes();
        Stack<(Bocage Later, Bocage Earlier, NodeId[] Nodes)> joints = [];
        Bocage later = recognizer.Bocage!;
        for (int stage = _stages.Count - 1; stage >= 0; stage--)
        {
            (Bocage earlier, Frontier end) = stage == 0 ? _first : Replay(_stages[stage - 1]);
            var nodes = end.All.ToDictionary();
            var keys = _stages[stage].Start.All.Where(item => item.Node.Exists).Select(item => item.Key).ToList();

            // The stand-ins that are left are the first rows.
            NodeId[] needed = [.. Enumerable.Range(0, later.Count).Select(row => later[new NodeId(row)])
                .TakeWhile(row => row.Form == NodeForm.Foreign).Select(row => nodes[keys[row.AsForeign.Node.Index]])];
            joints.Push((later, earlier, Array.ConvertAll(needed, earlier.KeepOnly(needed).Invoke)));
            earlier.Trim();
            session.Statistics.ForestBytes += earlier.Bytes;
            later = earlier;
        }
        foreach ((Bocage user, Bocage earlier, NodeId[] nodes) in joints)
        {
            for (int row = 0; row < nodes.Length; row++)
                user[new NodeId(row)] = user.StandInFor(earlier, 0, nodes[row]);
        }
        session.Budget.Charge(-Bytes);
    }

    private void Begin(Recognizer recognizer, Frontier start)
    {
        Bocage nodes = recognizer.Bocage = new Bocage(session.Budget);
        recognizer.Resume(start.WithNodes(node => node.Exists ? nodes.Add(BocageNode.Foreign(0, nodes.Next, 0, 0)) : node));
    }

    private (Bocage Nodes, Frontier End) Replay((Frontier Start, List<ReadToken> Tokens) stage)
    {
        Recognizer recognizer = session.Grammar.Earley.Rent();
        try
        {
            recognizer.Start(null, session.Budget, session.Options.Tuning, 0);
            Begin(recognizer, stage.Start);
            Bocage nodes = Own(recognizer.Bocage!);

            // In text, only a token that a repair has supplied has a node.
            foreach ((TokenClass token, long start, long end, Cause cause) in stage.Tokens)
                recognizer.Read(token, start, end, cause.IsNode ? nodes.AddValue(RepairLog.Missing, start, end) : cause);
            return (nodes, recognizer.SaveFrontier());
        }
        finally
        {
            session.Grammar.Earley.Return(recognizer);
        }
    }

    private Bocage Own(Bocage nodes)
    {
        session.Owned.Enqueue((nodes, session.Recognizer.Position));
        return nodes;
    }
}
