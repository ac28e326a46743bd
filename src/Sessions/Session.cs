namespace Strands;

/// <summary>
/// One parse from the start of its input: the forward-active strand that every later piece is wound onto.
/// It owns a rented recognizer, and the bocages that nothing else refers to.
/// </summary>
internal abstract class Session : IDisposable
{
    private Tidier? _tidier;
    private EmptyMatch? _emptyRoot;
    private Recognizer? _recognizer;
    private (long Tokens, long Items) _counted;

    protected Session(CompiledGrammar grammar, ParseOptions options, Budget budget)
    {
        budget.Cancellation.ThrowIfCancellationRequested();
        Grammar = grammar;
        Options = options;
        Budget = budget;
        bool seesEveryCompletion = options.Hooks?.TablesFor(grammar.Tables).AvoidsLeo == true;
        Tuning = seesEveryCompletion ? options.Tuning with { Leo = LeoMode.Never } : options.Tuning;
        _recognizer = grammar.Earley.Rent();
        _recognizer.Start(options.BuildForest ? new Bocage(Budget) : null, Budget, Tuning, 0);
        Budget.Explain = ExplainMemory;
        Repairs = options.Recovery is null ? null : new Repairs(this, options.Recovery);
    }

    public CompiledGrammar Grammar { get; }

    public ParseOptions Options { get; }

    public Budget Budget { get; }

    /// <summary>For its recognizer, and those of its blind parses.</summary>
    public Tuning Tuning { get; private set; }

    public ParseStatistics Statistics { get; } = new();

    public Recognizer Recognizer => _recognizer ?? throw new ObjectDisposedException("parse", "The parse has been finished or disposed.");

    /// <summary>The bocages besides the recognizer's, each with the position by which its nodes end, in that order.</summary>
    public Queue<(Bocage Nodes, long End)> Owned { get; } = new();

    /// <summary>In a parse that frees what is settled: says why it has not, for the message of the memory limit.</summary>
    public Func<string>? ExplainWaiting { get; set; }

    /// <summary>For a parse that recovers.</summary>
    public Repairs? Repairs { get; }

    /// <summary>In a stream, everything before this position has been handed over.</summary>
    public long SettledUntil { get; private set; }

    protected virtual SourceText? Source => null;

    protected virtual TokenValues? Values => null;

    /// <summary>Whether it has dropped live parses, so that its forest may lack some trees other than the first.</summary>
    public bool HasDroppedLosers => _tidier is { HasDropped: true };

    /// <summary>Drops the live parses that cannot give the first tree, if that is what it does from time to time.</summary>
    public void DropLosers() => _tidier?.DropLosers();

    /// <summary>For before a piece is wound on, which needs the true nodes of the live items.</summary>
    public void PrepareToWind() => _tidier?.PrepareToWind();

    /// <summary>For a stream whose live items have got new nodes.</summary>
    public void NoteSettled(long until)
    {
        SettledUntil = until;
        _tidier?.Forget();
    }

    /// <summary>Ends the input, and the session.</summary>
    public ParseResult Finish() => Finish(EndInput());

    /// <summary>Ends the session where the parse stands. With no error, its edge must be closed, and able to end there.</summary>
    public ParseResult Finish(Diagnostic? error)
    {
        UpdateStatistics();
        ParseResult result = error is null ? Accept() : new ParseResult(error, Statistics) { Marks = Grammar.Model.Xml };
        Budget.StopClock();
        Dispose();
        return result;
    }

    /// <summary>Adds what the recognizer has done since the last time.</summary>
    public void UpdateStatistics()
    {
        Statistics.Tokens += Recognizer.Tokens - _counted.Tokens;
        Statistics.Items += Recognizer.Work - _counted.Items;
        _counted = (Recognizer.Tokens, Recognizer.Work);
    }

    /// <summary>Says that no more input comes, and gives the error if it is not accepted.</summary>
    public abstract Diagnostic? EndInput();

    /// <summary>For an accepted input: adds the children of the outermost rule. That is just the root, unless some were freed.</summary>
    /// <param name="graph">The forest.</param>
    /// <param name="rows">Where to add them.</param>
    /// <param name="isWhole">False if a stream may have put a part of the root in its place.</param>
    public void AppendRoot(ForestGraph graph, BlockList<Child> rows, bool isWhole = true)
    {
        RuleTables tables = Grammar.Tables;
        foreach (PendingItem item in Recognizer.Edge)
        {
            if (tables.Dotted[item.Dotted].Next != tables.End)
                continue;
            if (tables.Shapes[item.Dotted].After is { } empty)
                new FactoringWalker(graph).AppendEmpty(
                    _emptyRoot = empty, graph.Removed?.Log.Entries[0].Start ?? Source?.FirstCharacter ?? 0, rows);
            else if (item.Node.Exists)
                new FactoringWalker(graph).Append(Vertex.InRoot(item.Node), rows);
            if (graph.Removed is { } removed && isWhole && rows.Count == 1)
                rows[0] = removed.Widen(rows[0]);
        }
    }

    public ForestGraph NewGraph()
    {
        RuleTables tables = Grammar.Tables;
        var graph = new ForestGraph(Recognizer.Bocage!, tables.Shapes, tables.Vocabulary, Budget)
        {
            HasAmbiguousEmpties = tables.HasAmbiguousEmpties,
        };
        graph.Order = tables.Model.Dialect.IsLeftToRight ? new LeftToRightOrder(graph, tables, SettledUntil) : null;
        graph.Ranks = tables.Model.Ranking == Ranking.Alternatives ? null : new RankOrder(graph, tables);
        return WithRepairs(graph);
    }

    public virtual void Dispose()
    {
        ReleaseForest();
        ReturnRecognizer();
    }

    /// <summary>Ends the parse, but leaves the bocages that it owns.</summary>
    public void ReturnRecognizer()
    {
        if (_recognizer is null)
            return;
        Budget.Explain = static () => MemoryAdvice.ForReading;
        Grammar.Earley.Return(_recognizer);
        _recognizer = null;
    }

    /// <summary>For a parse of text, whose forest can be parsed again if only its first tree has been kept.</summary>
    /// <param name="collectsNodes">Whether nobody reads its nodes until it ends.</param>
    protected void KeepTidy(bool collectsNodes)
    {
        bool keepsAll = Options.KeepsLosers || Options.Hooks is not null;
        Recognizer.Tuning = Tuning = Tuning with { KeepsOnlyFirstTree = !keepsAll };
        Recognizer.Tidy = (_tidier = new Tidier(this, collectsNodes)).Run;
    }

    /// <summary>Goes on from the frontier of another parse, and takes the bocages of that.</summary>
    protected void TakeOver(Frontier frontier, Bocage? nodes, Queue<(Bocage Nodes, long End)> owned)
    {
        _tidier?.Forget();
        if (Recognizer.Bocage is { } own)
        {
            Owned.Enqueue((own, Recognizer.Position));
            Statistics.ForestBytes += own.Bytes;
        }
        while (owned.TryDequeue(out (Bocage, long) other))
            Owned.Enqueue(other);
        Recognizer.Bocage = nodes;
        Recognizer.Resume(frontier);
    }

    /// <summary>Makes the forest that has every tree, for a parse that has kept only the first.</summary>
    protected virtual Func<SourceText, Forest>? ParseAgain() => null;

    protected virtual string ExplainMemory() => MemoryAdvice.For(this, null, 0);

    /// <summary>For a mark, whose frontier has just been saved.</summary>
    protected State Save()
    {
        UpdateStatistics();
        return new(Recognizer.Bocage, _tidier?.Numbering, SettledUntil, Statistics.Tokens, Repairs?.Save());
    }

    /// <summary>Goes back to a mark, unless its nodes have been given other numbers. What was made since stays behind as garbage.</summary>
    protected bool TryRestore(Frontier frontier, State state)
    {
        if (state.Numbering != _tidier?.Numbering || (_tidier is not null && state.Numbering is null))
            return false;
        UpdateStatistics();
        NoteSettled(state.SettledUntil);
        Statistics.Tokens = state.Tokens;
        Repairs?.Restore(state.Repairs!);
        Bocage? nodes = Recognizer.Bocage;
        Recognizer.Resume(
            nodes == state.Nodes ? frontier : frontier.WithNodes(node => node.Exists ? nodes!.AddForeign(state.Nodes!, 0, node) : node));
        return true;
    }

    /// <summary>Forgets all that was parsed, but not the plan of repairs. A stream keeps the nodes, which it frees itself.</summary>
    protected void Restart(bool buildsForest, bool keepsNodes = false)
    {
        UpdateStatistics();
        Statistics.Tokens = 0;
        NoteSettled(0);
        if (!keepsNodes)
            ReleaseForest();
        Recognizer.Start(keepsNodes ? Recognizer.Bocage : buildsForest ? new Bocage(Budget) : null, Budget, Tuning, 0);
        _counted = default;
        Repairs?.Restore(Repairs.State.None);
        if (_tidier is not null)
            Recognizer.Tidy = (_tidier = new Tidier(this, _tidier.CollectsNodes)).Run;
    }

    private ForestGraph WithRepairs(ForestGraph graph)
    {
        graph.Removed = Repairs?.Log is { Entries.IsEmpty: false } log ? new RemovedText(graph, log) : null;
        return graph;
    }

    private void ReleaseForest()
    {
        if (_recognizer?.Bocage is not null)
            _tidier?.Forget();
        _recognizer?.Bocage?.Release();
        while (Owned.TryDequeue(out (Bocage Nodes, long) owned))
            owned.Nodes.Release();
    }

    private ParseResult Accept()
    {
        Diagnostic[] errors = [.. Repairs?.Made.From(0).Select(repair => repair.Error!) ?? []];
        if (Recognizer.Bocage is not { } nodes)
            return new ParseResult(forest: null, Statistics) { Errors = errors };
        _tidier?.FinishForest();
        ForestGraph graph = _tidier?.Graph is { } known ? WithRepairs(known.Refreshed()) : NewGraph();
        var root = new BlockList<Child>(Budget.Unlimited);
        AppendRoot(graph, root);
        if (_emptyRoot is { Count.IsOne: false } && graph.Removed is null)
            (root[0], graph) = ForestBuilder.FromEmpty(_emptyRoot, root[0].Start, graph);
        Statistics.ForestBytes += nodes.Bytes;

        var owned = new List<Bocage> { nodes };
        while (Owned.TryDequeue(out (Bocage Nodes, long) piece))
            owned.Add(piece.Nodes);
        Recognizer.Bocage = null;
        var forest = new Forest(graph, root[0], Source)
        {
            Jobs = Options.Jobs,
            Values = Values,
            ParseWhole = HasDroppedLosers || owned.Exists(bocage => bocage.LacksTrees) ? ParseAgain() : null,
        };
        return new ParseResult(forest, Statistics, owned) { Errors = errors };
    }

    /// <summary>What a session has at a mark, beside the frontier.</summary>
    internal sealed record State(Bocage? Nodes, object? Numbering, long SettledUntil, long Tokens, Repairs.State? Repairs);
}
