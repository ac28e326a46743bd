using System.Diagnostics;

namespace Strands;

/// <summary>
/// One parse of tokens. An <see cref="EarleyParse"/> defines its result, and a <see cref="StackReader"/> reads ahead of that wherever
/// it can. Every member that shows or changes the Earley parse has the stack hand back first, so no caller sees it out of date.
/// </summary>
internal sealed class Recognizer
{
    /// <summary>To assume where no parse has shown the rate. Unambiguous grammars of programming languages need 2 to 20.</summary>
    public const double DefaultWorkPerToken = 64;

    private const long MaxIdleBytes = 1 << 20;

    private readonly EarleyParse _parse;
    private readonly Upkeep _upkeep;
    private readonly StackReader _reader;
    private Expectations? _expectations;
    private long _inheritedBytes;

    public Recognizer(EarleyGrammar grammar)
    {
        Grammar = grammar;
        _parse = new EarleyParse(grammar);
        _upkeep = new Upkeep(_parse, grammar.Tables);
        _reader = new StackReader(grammar, _parse, _upkeep);
    }

    public EarleyGrammar Grammar { get; }

    public Budget Budget => _parse.Budget;

    public Chart Chart => Earley.Chart;

    public Span<PendingItem> Edge => Earley.Edge;

    /// <inheritdoc cref="EarleyParse.Bocage"/>
    public Bocage? Bocage
    {
        get => _parse.Bocage;
        set
        {
            Debug.Assert(!_reader.IsOnStack, "The rows on the stack have their children in the bocage.");
            _parse.Bocage = value;
        }
    }

    /// <inheritdoc cref="EarleyParse.Guards"/>
    public GuardKeeper? Guards { get => _parse.Guards; set => Earley.Guards = value; }

    /// <inheritdoc cref="EarleyParse.Costs"/>
    public CostLog? Costs { get => _parse.Costs; set => _parse.Costs = value; }

    /// <summary>The end of the last token.</summary>
    public long Position => _reader.Position;

    public long Tokens => _reader.Tokens;

    /// <summary>The start of the last token. Null if that has no text, or was not read here.</summary>
    public long? LastTokenStart => _reader.LastToken is var (start, end) && end == Position && start < end ? start : null;

    /// <summary>Whether the stack has read on, so that to look at the Earley parse would slow the parse down.</summary>
    public bool IsOnStack => _reader.IsOnStack;

    /// <inheritdoc cref="EarleyParse.Work"/>
    public long Work => _parse.Work;

    /// <inheritdoc cref="EarleyParse.Merges"/>
    public long Merges => _parse.Merges;

    /// <summary>The number of Earley sets, which shows how deep the input is nested.</summary>
    public int Depth => _parse.Chart.Sets.Count;

    /// <summary>The memory in its own arrays, whose growth is charged to the budget.</summary>
    public long Bytes => _parse.Bytes + _upkeep.Bytes;

    /// <summary>Whether it is small enough to keep for another parse.</summary>
    public bool IsSmall => Bytes <= MaxIdleBytes && _upkeep.HasFewPredictions;

    /// <summary>Whether it began in the middle of the input.</summary>
    public bool IsBlind => _parse.WaitingInPast.Items is not null;

    /// <inheritdoc cref="Upkeep.Deferred"/>
    public List<PendingItem> Deferred => _upkeep.Deferred;

    /// <inheritdoc cref="Upkeep.MayGoOn"/>
    public Func<bool>? MayGoOn { set => _upkeep.MayGoOn = value; }

    /// <inheritdoc cref="Upkeep.Tidy"/>
    public Func<bool>? Tidy { set => _upkeep.Tidy = value; }

    /// <inheritdoc cref="StackReader.Log"/>
    public List<ReadToken>? Log { get => _reader.Log; set => _reader.Log = value; }

    /// <summary>It may be changed between tokens, but for its Leo items.</summary>
    public Tuning Tuning { get => _reader.Tuning; set => _reader.Tuning = value; }

    private EarleyParse Earley
    {
        get
        {
            _reader.LeaveStack();
            return _parse;
        }
    }

    /// <summary>Begins a parse at the start of the input.</summary>
    public void Start(Bocage? bocage, Budget budget, Tuning tuning, long position)
    {
        Reset(bocage, budget, tuning, position, default);
        foreach (RuleStart rule in Grammar.Tables.Starts[Grammar.Tables.Begin])
            _parse.AddToEdge(PendingItem.WithNode(rule.Dotted, SetId.Past, NodeId.None));
    }

    /// <summary>Begins a parse in the middle of the input, with the dotted rules that may stand at the split and before it.</summary>
    public void StartBlind(
        Bocage bocage, Budget budget, Tuning tuning, long position, DottedId[] atSplit, Table<SymbolId, DottedId[]> waitingInPast)
    {
        Reset(bocage, budget, tuning, position, waitingInPast);
        foreach (DottedId dotted in atSplit)
            _parse.AddToEdge(PendingItem.WithNode(dotted, SetId.Past, NodeId.AtSplit));
    }

    /// <summary>Lets go of the parse, and says whether the recognizer is small enough to keep for another.</summary>
    public bool Stop()
    {
        Budget?.Charge(_inheritedBytes - Bytes);
        _upkeep.Stop();
        _reader.Reset(default);
        _parse.Release();
        return IsSmall;
    }

    /// <inheritdoc cref="StackReader.ReadMany"/>
    public int ReadMany(ReadOnlySpan<TreeRow> tokens, long zero) => _reader.ReadMany(tokens, zero);

    /// <summary>Reads a token, if the parse can use it. Otherwise nothing changes.</summary>
    public bool Read(TokenClass token, long start, long end) => _reader.Read(token, start, end);

    /// <summary>The same by Earley's algorithm, for a token that links are to have as a cause of the caller's choice.</summary>
    public bool Read(TokenClass token, long start, long end, Cause cause) => _reader.ReadByEarley(token, start, end, cause);

    /// <inheritdoc cref="StackReader.TryEnd"/>
    public bool TryEndOnStack(out TreeRow root) => _reader.TryEnd(out root);

    /// <summary>Closes the edge, and gives exactly what it can read next.</summary>
    public Expectation Expect() => (_expectations ??= new(Grammar.Tables)).Of(this);

    /// <inheritdoc cref="StackReader.Foresee"/>
    public Expectation? Foresee() => _reader.Foresee();

    /// <inheritdoc cref="EarleyParse.CloseEdge()"/>
    public void CloseEdge() => Earley.CloseEdge();

    /// <inheritdoc cref="EarleyParse.CloseEdge(List{ValueTuple{SymbolId, long}})"/>
    public void CloseEdge(List<(SymbolId Symbol, long Start)> completed) => Earley.CloseEdge(completed);

    /// <inheritdoc cref="EarleyParse.MoveTo"/>
    public void MoveTo(long position, ReadOnlySpan<PendingItem> edge)
    {
        Earley.MoveTo(position, edge);
        _reader.LastToken = default;
    }

    /// <inheritdoc cref="Upkeep.Run"/>
    public bool KeepUp()
    {
        _reader.LeaveStack();
        return _upkeep.Run();
    }

    /// <inheritdoc cref="Upkeep.Collect"/>
    public void Collect(List<LivePrediction>? predictions = null)
    {
        _reader.LeaveStack();
        _upkeep.Collect(predictions);
    }

    /// <inheritdoc cref="Upkeep.CollectNodes"/>
    public void CollectNodes()
    {
        _reader.LeaveStack();
        _upkeep.CollectNodes();
    }

    public Frontier SaveFrontier()
    {
        CloseEdge();
        Collect();
        return new(Position, Chart.Sets.Span.ToArray(), Chart.Items.Span.ToArray(), Edge.ToArray()) { LastTokenStart = LastTokenStart };
    }

    /// <summary>Puts a frontier in place of its own.</summary>
    public void Resume(Frontier frontier)
    {
        Chart.Load(frontier.Sets, frontier.Items, Budget);
        _parse.ForgetLeoItems();
        MoveTo(frontier.Position, frontier.Edge);
        _reader.LastToken = (frontier.LastTokenStart ?? Position, Position);
    }

    public Trials BeginTrials()
    {
        CloseEdge();
        return new Trials(_parse, _reader, _upkeep);
    }

    /// <summary>Reads a token that the input lacks, whatever the predicates say.</summary>
    public bool TryInsert(TokenId token)
    {
        (GuardKeeper? guards, Guards) = (Guards, null);
        bool isRead = _upkeep.RunIfDue() && _reader.ReadByEarley(
            Grammar.Touching(Grammar.ClassOf(token)), Position, Position,
            Bocage?.AddValue(RepairLog.Missing, Position, Position) ?? Cause.OfToken(0));
        Guards = guards;
        return isRead;
    }

    /// <inheritdoc cref="StackReader.Approach"/>
    public void Approach(TokenSpan next) => _reader.Approach(next);

    /// <inheritdoc cref="StackReader.AvoidStackOnce"/>
    public void AvoidStackOnce() => _reader.AvoidStackOnce();

    private void Reset(Bocage? bocage, Budget budget, Tuning tuning, long position, Table<SymbolId, DottedId[]> waitingInPast)
    {
        // What an earlier parse has left is not this one's doing, so whether a limit is met must not depend on it.
        if (Budget is null)
            _inheritedBytes = Bytes;
        _reader.Reset(tuning);
        _parse.Reset(bocage, budget, tuning.Leo, position, waitingInPast);
        _upkeep.Reset(tuning.IsEager);
    }
}
