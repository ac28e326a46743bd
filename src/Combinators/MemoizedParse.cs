namespace Strands.Combinators;

/// <summary>
/// One run of the recognizer of Mark Johnson, "Memoization in Top-Down Parsing" (1995). An expression is called with a continuation,
/// and returns to it once for each place where it can end. Only its first call at a position runs it. Later ones, left-recursive
/// ones too, just add their continuations to that call.
/// <para>
/// Calls and returns wait on an agenda, so the stack stays flat. All that happens at one position is done before the next,
/// so the memo table needs only the latest call of each expression, and a call only its latest match.
/// </para>
/// </summary>
/// <param name="graph">What to match.</param>
/// <param name="text">The input.</param>
/// <param name="budget">Is charged for all that may be kept, since nobody sees what the collector takes.</param>
/// <param name="keepsWays">Whether matches record their parts.</param>
/// <param name="failure">Is told what was tried at its position, where lookahead is switched off so that nothing is missed.</param>
internal sealed class MemoizedParse(ExpressionGraph graph, string text, Budget budget, bool keepsWays, FarthestFailure? failure = null)
{
    private const int StepsPerCheck = 1024;

    // Sizes on a 64-bit runtime: a continuation is a closure, a delegate and a link, and a list of ways may be half empty.
    private const int CallBytes = 56, ContinuationBytes = 136, MatchBytes = 56, WayBytes = 32;

    private readonly Call?[] _latestCalls = new Call?[graph.Expressions.Count];
    private readonly Stack<Call> _unstarted = new();
    private readonly Stack<(Action<Match> Continuation, Match Match)> _returns = new();
    private readonly PriorityQueue<Call, int> _terminalsByEnd = new();
    private readonly List<Match> _ambiguous = [];
    private int _position;
    private UInt128 _lookahead;

    /// <summary>The end of the last character that fitted a terminal.</summary>
    public int Farthest { get; private set; }

    /// <summary>The calls started and the continuations run.</summary>
    public long Steps { get; private set; }

    /// <summary>The match of the whole input, if there is one.</summary>
    public Match? Run()
    {
        Match? longest = null;
        MoveTo(0);
        Invoke(graph.Root, match => longest = match);
        RunAgenda();
        while (_terminalsByEnd.TryPeek(out _, out int position))
        {
            MoveTo(position);
            while (_terminalsByEnd.TryPeek(out _, out int end) && end == position)
                Return(_terminalsByEnd.Dequeue());
            RunAgenda();
        }
        if (longest is not null)
            failure?.ExpectEnd(longest.End);
        return longest?.End == text.Length ? longest : null;
    }

    private void MoveTo(int position)
    {
        _position = position;
        _lookahead = position == failure?.Position ? UInt128.MaxValue : ExpressionGraph.FirstOf(text.AsSpan(position));
    }

    private void RunAgenda()
    {
        while (_unstarted.Count + _returns.Count > 0)
        {
            if (Steps++ % StepsPerCheck == 0)
                budget.Check();
            if (_returns.TryPop(out (Action<Match> Continuation, Match Match) next))
                next.Continuation(next.Match);
            else
                Start(_unstarted.Pop());
        }
        _ambiguous.ForEach(match => match.SortWays());
        _ambiguous.Clear();
    }

    private void Start(Call call)
    {
        switch (call.Expression)
        {
            case TerminalExpression terminal:
                Read(call, terminal);
                break;
            case SequenceExpression sequence:
                Invoke(sequence.Left, left => Invoke(sequence.Right, right => Return(call, left, right)));
                break;
            case ChoiceExpression choice:
                Invoke(choice.Left, left => Return(call, left));
                Invoke(choice.Right, right => Return(call, null, right));
                break;
            case RepeatExpression repeat:
                Repeat(call, repeat);
                break;
            case MapExpression map:
                Invoke(map.Body, body => Return(call, body));
                break;
            case RuleExpression rule:
                Invoke(rule.Body, body => Return(call, body));
                break;
        }
    }

    private void Read(Call call, TerminalExpression terminal)
    {
        bool matches = terminal.Matches(text.AsSpan(_position), out int length);
        Farthest = Math.Max(Farthest, _position + length);
        if (!matches)
            failure?.Expect(terminal, _position, _position + length);
        else if (length == 0)
            Return(call);
        else
            _terminalsByEnd.Enqueue(call, _position + length);
    }

    /// <summary>Repeats by left recursion, which needs one call for the whole list. Only a lone, required item may be empty.</summary>
    private void Repeat(Call call, RepeatExpression repeat)
    {
        if (repeat.Min == 0)
            Return(call);
        AddItem(null);
        if (repeat.Max is null)
            Invoke(repeat, AddItem);

        void AddItem(Match? earlier)
        {
            if (earlier is { IsEmpty: true })
                return;
            Invoke(repeat.Item, item =>
            {
                if (!item.IsEmpty || (earlier is null && repeat.Min == 1))
                    Return(call, earlier, item);
            });
        }
    }

    private void Invoke(Expression expression, Action<Match> continuation)
    {
        ExpressionGraph.Facts facts = graph[expression];
        if (!facts.IsNullable && (facts.First & _lookahead) == 0)
            return;
        ref Call? call = ref _latestCalls[facts.Index];
        if (call?.Start != _position)
        {
            budget.Charge(CallBytes);
            _unstarted.Push(call = new Call(expression, facts, _position));
        }
        budget.Charge(ContinuationBytes);
        call.Callers = new Caller(continuation, call.Callers);
        if (call.LatestMatch is { } empty)
            _returns.Push((continuation, empty));
    }

    private void Return(Call call, Match? left = null, Match? right = null)
    {
        if ((call.Facts.Follow & _lookahead) == 0)
            return;
        if (call.LatestMatch?.End != _position)
        {
            budget.Charge(MatchBytes);
            call.LatestMatch = new Match(call.Expression, call.Start, _position, keepsWays ? new Way(left, right) : default);
            for (Caller? caller = call.Callers; caller is not null; caller = caller.Next)
                _returns.Push((caller.Continuation, call.LatestMatch));
        }
        else if (keepsWays)
        {
            // The callers have this match already, so a second way to it costs them nothing. That keeps the parse polynomial.
            budget.Charge(WayBytes);
            if (call.LatestMatch.WayCount == 1)
                _ambiguous.Add(call.LatestMatch);
            call.LatestMatch.Add(new Way(left, right));
        }
    }

    /// <summary>An entry of the memo table: an expression at a position.</summary>
    private sealed class Call(Expression expression, ExpressionGraph.Facts facts, int start)
    {
        public Expression Expression { get; } = expression;

        public ExpressionGraph.Facts Facts { get; } = facts;

        public int Start { get; } = start;

        public Caller? Callers { get; set; }

        public Match? LatestMatch { get; set; }
    }

    private sealed record Caller(Action<Match> Continuation, Caller? Next);
}
