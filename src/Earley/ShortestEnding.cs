namespace Strands;

/// <summary>A rule in progress, and the token that it must end with.</summary>
internal readonly record struct OpenBlock(OpenRule Rule, TokenId Closer);

/// <summary>Finds the fewest tokens with which a parse can end.</summary>
internal sealed class ShortestEnding
{
    // More than any memory holds. Lengths can be exponential in the grammar.
    private const long TooLong = 1L << 40;

    // Ways to end that differ in the innermost rules have shown by then which is the shortest.
    private const int TokensToFindBlock = 8;

    private readonly RuleTables _tables;
    private readonly long[] _lengths;
    private readonly PlainRule?[] _shortestRules;

    // For each dotted rule, once it is known: one more than the length of the shortest text of its rest.
    private readonly long[] _rests;

    /// <summary>Knuth's generalization of Dijkstra's algorithm (1977) gives the shortest text of each symbol.</summary>
    public ShortestEnding(RuleTables tables)
    {
        _tables = tables;
        _lengths = new long[tables.SymbolCount];
        _shortestRules = new PlainRule?[tables.SymbolCount];
        _rests = new long[tables.Dotted.Length];
        int[] unknown = [.. tables.Rules.Select(rule => rule.Rhs.Length)];
        ILookup<int, int> uses = tables.Rules.SelectMany((rule, index) => rule.Rhs.Select(symbol => (symbol, index)))
            .ToLookup(use => use.symbol, use => use.index);
        PriorityQueue<int, (long Length, int Rule)> ready = new();
        for (int token = 0; tables.IsToken(new SymbolId(token)); token++)
            Know(token, tables.IsUsersToken(new SymbolId(token)) ? 1 : 0);
        while (ready.TryDequeue(out int symbol, out (long Length, int Rule) way))
        {
            if (_shortestRules[symbol] is not null)
                continue;
            _shortestRules[symbol] = tables.Rules[way.Rule];
            Know(symbol, way.Length);
        }

        void Know(int symbol, long length)
        {
            _lengths[symbol] = length;
            foreach (int rule in uses[symbol].Where(rule => --unknown[rule] == 0))
                ready.Enqueue(tables.Rules[rule].Lhs, (LengthOf(tables.Rules[rule].Rhs), rule));
        }
    }

    /// <summary>For a closed edge: the tokens, or just the first of them if there are more than a limit. Null if it cannot end.</summary>
    public List<TokenId>? Of(Recognizer recognizer, int limit) =>
        Find(recognizer, limit) is { } outermost ? Spell(outermost, limit, recognizer.Budget) : null;

    /// <summary>
    /// For a closed edge: the innermost of the user's rules that has begun and still needs its closer, as an <c>if</c> needs its
    /// <c>end</c>. Null if none does.
    /// </summary>
    public OpenBlock? InnermostBlock(Recognizer recognizer, Delimiters delimiters) =>
        Blocks(recognizer, delimiters, TokensToFindBlock) is [OpenBlock innermost, ..] ? innermost : null;

    /// <summary>Those rules from the innermost on, as far as some tokens would close them.</summary>
    public List<OpenBlock> Blocks(Recognizer recognizer, Delimiters delimiters, int tokens)
    {
        List<Step> steps = [];
        for (Step? step = Find(recognizer, tokens); step is not null; step = step.Inner)
            steps.Add(step);
        List<OpenBlock> blocks = [];
        TokenId? closer = null;
        for (int index = steps.Count - 1; index >= 0; index--)
        {
            DottedId dotted = steps[index].Dotted;
            closer ??= LastTokenOfRest(dotted) is { } last && delimiters.IsCloser(last) ? last : null;
            if (closer is not { } token || OpenRules.VisibleHead(recognizer, dotted) is not (>= 0 and int kind))
                continue;
            blocks.Add(new(new(kind, recognizer.Chart[steps[index].Origin].Start), token));
            closer = null;
        }
        return blocks;
    }

    /// <summary>The last token of the shortest text of a symbol.</summary>
    public TokenId? LastTokenOf(int symbol)
    {
        while (_shortestRules[symbol] is { } rule)
            symbol = rule.Rhs[^1];
        return _tables.IsUsersToken(new SymbolId(symbol)) ? _tables.TokenOf(new SymbolId(symbol)) : null;
    }

    private TokenId? LastTokenOfRest(DottedId dotted) =>
        _tables.Dotted[dotted].IsComplete ? null : LastTokenOf(_tables.RuleOf(dotted).Rhs[^1]);

    private Step? Find(Recognizer recognizer, int limit)
    {
        Chart chart = recognizer.Chart;
        PriorityQueue<Step, (long Length, int Origin, int Dotted)> open = new();
        HashSet<(SetId, SymbolId)> completed = [];
        foreach (PendingItem item in recognizer.Edge)
            Offer(item.Dotted, item.Origin, null);
        while (open.TryDequeue(out Step? step, out _))
        {
            recognizer.Budget.Check();
            SymbolId symbol = _tables.Dotted[step.Dotted].Lhs;
            if (step.Origin == SetId.Past || step.Length >= limit)
                return step;
            if (!completed.Add((step.Origin, symbol)))
                continue;
            foreach (WaitingItem item in chart.Candidates(chart[step.Origin], symbol))
            {
                if (item.Symbol == symbol)
                    Offer(item.Dotted.Advanced, item.Origin, step);
            }
            foreach (RuleStart start in _tables.Starts[symbol])
            {
                if (chart.Predicts(step.Origin, start.Lhs))
                    Offer(start.Dotted, step.Origin, step);
            }
        }
        return null;

        void Offer(DottedId dotted, SetId origin, Step? inner)
        {
            if (_rests[dotted.Index] == 0)
                _rests[dotted.Index] = 1 + LengthOf(RestOf(dotted));
            long length = (inner?.Length ?? 0) + _rests[dotted.Index] - 1;
            open.Enqueue(new Step(dotted, origin, length, inner), (length, origin.Index, dotted.Index));
        }
    }

    private int[] RestOf(DottedId dotted) => _tables.RuleOf(dotted).Rhs[_tables.Dotted[dotted].Dot..];

    private long LengthOf(int[] symbols) => Math.Min(TooLong, symbols.Sum(symbol => _lengths[symbol]));

    private List<TokenId> Spell(Step outermost, int limit, Budget budget)
    {
        long bytes = Math.Min(outermost.Length, limit) * 64;
        budget.Charge(bytes);
        budget.Charge(-bytes);
        Stack<int> open = [];
        for (Step? step = outermost; step is not null; step = step.Inner)
            Push(RestOf(step.Dotted));
        List<TokenId> tokens = [];
        while (tokens.Count < limit && open.TryPop(out int symbol))
        {
            if (_tables.IsUsersToken(new SymbolId(symbol)))
                tokens.Add(_tables.TokenOf(new SymbolId(symbol)));
            Push(_shortestRules[symbol]?.Rhs ?? []);
        }
        return tokens;

        void Push(int[] symbols) => Array.ForEach([.. Enumerable.Reverse(symbols)], open.Push);
    }

    /// <summary>An item that is to be finished once those within it have been, and the tokens that all that takes.</summary>
    private sealed record Step(DottedId Dotted, SetId Origin, long Length, Step? Inner);
}
