using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// Finds the link of an ambiguous node whose marks come first, for the <see cref="LeftToRightOrder"/>. It reads all the node's derivations
/// at once, from left to right. In each <em>round</em> every live reader stands at a mark or at text, and only those at the earliest go on.
/// Readers that enter one node in one round share a <em>call</em> of it. So the work is about that of the links that are still in question,
/// however many trees they make.
/// <para>
/// For <c>s : a* ; a : 'x' 'x'? ;</c> on <c>xx</c>, one reader has an <c>a</c> of two tokens and one has an <c>a</c> of one. Both pass the
/// mark that enters the loop, and the first <c>x</c>. Then the first stands at the mark that takes the option, and the second is dropped.
/// </para>
/// </summary>
internal sealed class FirstDerivations(ForestGraph graph, RuleTables tables, long settledUntil)
{
    private const int BytesPerMemo = 56;
    private const int KeptReaders = 1 << 10;
    private const int None = -1;

    // Readers last for one search, and those of a usual one are scratch space, which the limit on memory leaves room for.
    private const int UncountedBytes = 4 << 20;

    private readonly Dictionary<Vertex, Derivation> _known = [];
    private readonly Stack<int> _ready = new();
    private readonly List<(int Reader, int Mark)> _atMarks = [];
    private readonly PriorityQueue<int, long> _atText = new();

    // The longest node comes first, so that all its callers have entered a node before it is opened.
    private readonly PriorityQueue<int, long> _unopened = new();
    private Dictionary<Vertex, int> _latestCalls = [];
    private FlatList<Call> _calls = new();
    private FlatList<Reader> _readers = new();
    private int _round;
    private long _chargedBytes;

    private enum Stage : byte
    {
        Predecessor,
        Cause,
        Marks,

        /// <summary>The reader is of a node that a stream has put in place of what it has freed.</summary>
        KeptSteps,
    }

    /// <summary>For an item or an ambiguous node, at its home.</summary>
    public Derivation Of(Vertex vertex)
    {
        if (graph.NodeAt(vertex).IsItem)
            return new Derivation(vertex, graph.NodeAt(vertex).Link);
        if (!_known.ContainsKey(vertex))
            Search(vertex);
        return _known[vertex];
    }

    /// <summary>Resolving a node reads all its links, so an ambiguous one is resolved only when it is opened.</summary>
    public Vertex Identify(Vertex vertex) =>
        graph.Home(vertex) is var home && graph.NodeAt(home).Form == NodeForm.Ambiguous ? home : graph.Resolve(home);

    /// <summary>The marks before a dot that stands at a position.</summary>
    public int[] MarksAt(DottedId dotted, long position) => position < settledUntil ? [] : tables.MarksAt(dotted);

    /// <summary>The marks and the text of a value, as <see cref="LeftToRightOrder.AppendSteps"/> gives them.</summary>
    public Child[] StepsOf(Vertex value) =>
        (graph.ValueOf(value) as KeptChildren)?.Steps ?? [Child.Leaf(0, graph.StartOf(value), graph.EndOf(value))];

    public void Release()
    {
        graph.Budget.Charge(-BytesPerMemo * (long)_known.Count);
        _known.Clear();
        ReleaseReaders();
    }

    private void Search(Vertex root)
    {
        _ready.Clear();
        _atMarks.Clear();
        _atText.Clear();
        _unopened.Clear();
        _latestCalls.Clear();
        _calls.Count = _readers.Count = _round = 0;
        _calls.Add(new Call(root, _round), Budget.Unlimited);
        Open(0);
        while (_calls[0].Finisher == None || _ready.Count + _unopened.Count > 0)
        {
            if (_ready.TryPop(out int reader))
                Advance(reader);
            else if (!_unopened.TryDequeue(out int call, out _))
                BeginRound();
            else if (_unopened.Count + _atMarks.Count + _atText.Count > 0)
                Open(call);
            else
                PassUnread(call);
        }
        Remember(_calls[0].Finisher);
        if (_readers.Count > KeptReaders)
            ReleaseReaders();
    }

    private void ReleaseReaders()
    {
        (_calls, _readers, _latestCalls) = (new(), new(), []);
        ChargeReaders();
    }

    private void ChargeReaders()
    {
        long bytes = Math.Max(0, _calls.Bytes + _readers.Bytes - UncountedBytes);
        graph.Budget.Charge(bytes - _chargedBytes);
        _chargedBytes = bytes;
    }

    /// <summary>Text comes before any mark. Readers whose text is longer than the shortest stay at it.</summary>
    private void BeginRound()
    {
        if (++_round % 256 == 0)
            graph.Budget.Check();
        int least = int.MaxValue;
        foreach ((_, int mark) in _atMarks)
            least = Math.Min(least, mark);
        foreach ((int reader, int mark) in _atMarks)
        {
            if (mark == least && _atText.Count == 0)
                _ready.Push(reader);
        }
        _atMarks.Clear();
        _atText.TryPeek(out _, out long end);
        while (_atText.TryPeek(out _, out long next) && next == end)
            _ready.Push(_atText.Dequeue());
    }

    /// <summary>Every live reader has entered this one node, so nothing within it can decide between them.</summary>
    private void PassUnread(int call)
    {
        _round++;
        Resume(call, finisher: None);
    }

    private void Open(int call)
    {
        Vertex vertex = _calls[call].Vertex;
        if (graph.NodeAt(vertex).Form == NodeForm.Value)
        {
            Start(new Reader(call, new Derivation(vertex, default)) { Stage = Stage.KeptSteps });
        }
        else if (graph.NodeAt(vertex).IsItem || _known.ContainsKey(vertex))
        {
            Start(new Reader(call, Of(vertex)));
        }
        else
        {
            graph.Budget.Check();
            ChargeReaders();
            Vertex owner = graph.Resolve(vertex);
            foreach (Link link in graph.LinksOf(owner))
                Start(new Reader(call, new Derivation(owner, link)));
        }
    }

    private void Start(in Reader reader)
    {
        _ready.Push(_readers.Count);
        _readers.Add(reader, Budget.Unlimited);
    }

    /// <summary>Moves a reader on until it stands at a mark, at text or in a call, or has finished its link.</summary>
    private void Advance(int index)
    {
        ref Reader reader = ref _readers[index];
        (Vertex owner, Link link) = reader.Derivation;
        if (reader.Stage == Stage.KeptSteps)
        {
            AdvanceInValue(index, ref reader);
            return;
        }
        if (reader.Stage == Stage.Predecessor)
        {
            if (!link.Predecessor.Exists && tables.Dotted[link.Dotted].Dot == 1
                && TryStandAtMark(index, MarksAt(link.Dotted.Previous, graph.StartOf(owner))))
            {
                return;
            }
            (reader.Stage, reader.StepsPassed) = (Stage.Cause, 0);
            if (link.Predecessor.Exists && TryEnter(index, owner.Beside(link.Predecessor)))
                return;
        }
        if (reader.Stage == Stage.Cause)
        {
            reader.Stage = Stage.Marks;
            if (link.Cause.IsNode
                ? TryEnter(index, owner.Beside(link.Cause.Node))
                : link.Cause.TokenLength > 0 && StandAtText(index, owner))
                return;
        }
        if (!TryStandAtMark(index, MarksAt(link.Dotted, graph.EndOf(owner))))
            Finish(index);
    }

    private void AdvanceInValue(int index, ref Reader reader)
    {
        Child[] steps = StepsOf(reader.Derivation.Owner);
        if (reader.StepsPassed == steps.Length)
            Finish(index);
        else if (steps[reader.StepsPassed++] is { Kind: > 0 } mark)
            _atMarks.Add((index, mark.Kind - 1));
        else
            _atText.Enqueue(index, steps[reader.StepsPassed - 1].End);
    }

    private bool TryStandAtMark(int index, int[] marks)
    {
        ref int passed = ref _readers[index].StepsPassed;
        if (passed == marks.Length)
            return false;
        _atMarks.Add((index, marks[passed++]));
        return true;
    }

    private bool StandAtText(int index, Vertex endsWith)
    {
        _atText.Enqueue(index, graph.EndOf(endsWith));
        return true;
    }

    /// <summary>Says false for a node that has nothing to read.</summary>
    private bool TryEnter(int index, Vertex vertex)
    {
        vertex = Identify(vertex);
        if (graph.NodeAt(vertex).Form == NodeForm.Subtrees)
            return graph.NodeAt(vertex).AsSubtrees.Count > 0 && StandAtText(index, vertex);
        ref int latest = ref CollectionsMarshal.GetValueRefOrAddDefault(_latestCalls, vertex, out bool isKnown);
        if (!isKnown || _calls[latest].Round != _round)
        {
            _unopened.Enqueue(latest = _calls.Count, -graph.EndOf(vertex));
            _calls.Add(new Call(vertex, _round), Budget.Unlimited);
        }
        ref Call call = ref _calls[latest];
        (_readers[index].NextCaller, call.FirstCaller) = (call.FirstCaller, index);
        if (call.Finisher != None)
            Start(_readers[index].After(call.Finisher));
        return true;
    }

    /// <summary>Of links with the very same marks, that of the earlier rule wins.</summary>
    private void Finish(int index)
    {
        ref Call call = ref _calls[_readers[index].Call];
        if (call.Finisher == None || call.FinishedInRound != _round)
        {
            (call.Finisher, call.FinishedInRound) = (index, _round);
            Resume(_readers[index].Call, index);
        }
        else if (_readers[index].Derivation.Link.Dotted.Index < _readers[call.Finisher].Derivation.Link.Dotted.Index)
        {
            _readers[call.Finisher] = _readers[index];
        }
    }

    private void Resume(int call, int finisher)
    {
        for (int caller = _calls[call].FirstCaller; caller != None; caller = _readers[caller].NextCaller)
            Start(_readers[caller].After(finisher));
    }

    /// <summary>
    /// The first derivation of a node does not depend on its context, so the winner shows that of each node that it has read.
    /// </summary>
    private void Remember(int winner)
    {
        for (_ready.Push(winner); _ready.TryPop(out int index);)
        {
            if (index == None)
                continue;
            Reader reader = _readers[index];
            if (graph.NodeAt(_calls[reader.Call].Vertex).Form == NodeForm.Ambiguous)
            {
                int before = _known.Count;
                _known.TryAdd(_calls[reader.Call].Vertex, reader.Derivation);
                _known.TryAdd(reader.Derivation.Owner, reader.Derivation);
                graph.Budget.Charge(BytesPerMemo * (_known.Count - before));
            }
            _ready.Push(reader.InPredecessor);
            _ready.Push(reader.InCause);
        }
    }

    /// <summary>A node, as the readers that entered it in one round see it.</summary>
    private record struct Call(Vertex Vertex, int Round)
    {
        public int FirstCaller = None;

        /// <summary>The latest reader that has come to its end.</summary>
        public int Finisher = None;

        public int FinishedInRound;
    }

    /// <summary>A place in one link of a call.</summary>
    private record struct Reader(int Call, Derivation Derivation)
    {
        /// <summary>What it is to read next.</summary>
        public Stage Stage;

        public int StepsPassed;
        public int NextCaller;

        // The readers that have finished the two halves of its link; none for a half that was not opened.
        public int InPredecessor = None;
        public int InCause = None;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Reader After(int finisher) =>
            Stage == Stage.Cause ? this with { InPredecessor = finisher } : this with { InCause = finisher };
    }
}
