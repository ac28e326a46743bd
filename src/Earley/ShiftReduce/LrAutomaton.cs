using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// The LR(0) automaton of a grammar, with the recognizer's lookahead. A state is a set of dotted rules without origins. States and
/// moves are worked out when a parse first needs them, up to a fixed size; past that, parses go on as Earley parses.
/// Any number of threads may use it.
/// </summary>
internal sealed class LrAutomaton
{
    /// <summary>In place of a state. Its row of the table stays empty.</summary>
    public const int NoState = 0;

    /// <summary>In place of a column, for tokens that only Earley's algorithm can read.</summary>
    public const int NoColumn = -1;

    private const int MaxTableBytes = 32 << 20;
    private const int MaxTieColumns = 192;

    private readonly RuleTables _tables;
    private readonly int _width;
    private readonly bool _kindsFitRows;
    private readonly Lock _gate = new();
    private readonly ConcurrentDictionary<int[], int> _numbers = new(SequenceComparer.Instance);
    private readonly ConcurrentDictionary<int[], int>.AlternateLookup<ReadOnlySpan<int>> _numbersBySpan;
    private readonly Table<DottedId, int> _singles;
    private readonly TokenClass?[] _classes;
    private LrState[] _states = new LrState[16];
    private LrMove[] _table = [];
    private int _stateCount = 1;
    private int _ties;

    public LrAutomaton(RuleTables tables)
    {
        _tables = tables;
        _kindsFitRows = tables.Vocabulary.Kinds.Length <= TreeRow.MaxKind
            && !Array.Exists(tables.Vocabulary.Kinds, kind => kind.EmptyTree?.Children.Length > TreeRow.MaxChildren);
        _width = tables.SymbolCount + MaxTieColumns;
        _numbersBySpan = _numbers.GetAlternateLookup<ReadOnlySpan<int>>();
        _singles = new(tables.Dotted.Length);
        _classes = new TokenClass[_width];
        ListRules = new(tables.SymbolCount);
        Array.Fill(ListRules.Items, DottedId.None);
        foreach (PlainRule rule in tables.Rules)
        {
            var lhs = new SymbolId(rule.Lhs);
            if (ListRules[lhs].IsNone && rule.Rhs[0] == rule.Lhs && tables[lhs].Role == SymbolRole.Hidden && !rule.HasGaps)
                ListRules[lhs] = Array.Find(tables.Predictions[lhs], start => ReferenceEquals(tables.RuleOf(start), rule)).Advanced;
        }
    }

    /// <summary>
    /// The simple moves, at a state plus a column; a state is the start of its row. A table holds only states that it has rows for,
    /// so a reader may keep an old one until it meets a move that is not there.
    /// </summary>
    public LrMove[] Table => Volatile.Read(ref _table);

    /// <summary>For each hidden symbol that is a list, a rule <c>list ::= list . more</c> that leaves no empty node.</summary>
    public Table<SymbolId, DottedId> ListRules { get; }

    /// <summary>A symbol's column is its number. Tokens that tie get one of a few further columns.</summary>
    public int ColumnOf(TokenClass token)
    {
        lock (_gate)
        {
            int column = token.Tokens is [TokenId only] ? only.Index : Array.IndexOf(_classes, token, _tables.SymbolCount);
            if (token.Lookahead.IsForAnyToken || (column < 0 && _ties == MaxTieColumns))
                return NoColumn;
            if (column < 0)
                column = _tables.SymbolCount + _ties++;
            _classes[column] = token;
            return column;
        }
    }

    public TokenClass ClassOf(int column) => _classes[column]!;

    public ReadOnlySpan<int> KernelOf(int state) => StateAt(state).Kernel;

    public int StateOf(DottedId only) => _singles[only] != NoState ? _singles[only] : _singles[only] = StateOf([only.Index]);

    /// <summary>The state of some dotted rules, whose numbers it sorts in place.</summary>
    public int StateOf(Span<int> kernel)
    {
        kernel = kernel[..Sorting.SortDistinct(kernel)];
        if (_numbersBySpan.TryGetValue(kernel, out int state))
            return state;
        lock (_gate)
            return _numbersBySpan.TryGetValue(kernel, out state) ? state : AddShared(kernel.ToArray());
    }

    /// <summary>A state to put beneath the one that follows a list. Its only move is over that list, and leads there again.</summary>
    public int FloorOf(SymbolId list, int after)
    {
        LrState above = StateAt(after);
        if (Volatile.Read(ref above.Floor) != NoState)
            return above.Floor;
        lock (_gate)
        {
            int floor = above.Floor != NoState ? above.Floor : AddState(new LrState([]));
            if (floor != NoState)
                Enter(floor, list.Index, LrMove.To(after));
            Volatile.Write(ref above.Floor, floor);
            return floor;
        }
    }

    /// <summary>The state after a nonterminal; none where the automaton is full, and from a floor.</summary>
    public int Goto(int state, SymbolId symbol)
    {
        if (Table[state + symbol.Index] is { IsShift: true } known)
            return known.State;
        LrState from = StateAt(state);
        if (from.Kernel.Length == 0)
            return NoState;
        lock (_gate)
        {
            int next = Successor(from, from.After([symbol], _tables));
            if (next != NoState)
                Enter(state, symbol.Index, LrMove.To(next));
            return next;
        }
    }

    /// <summary>All that a state may do before a token. If that is one simple thing, the table has it from now on.</summary>
    public LrChoices ChoicesOf(int state, int column)
    {
        int slot = column < _tables.SymbolCount ? column : column - _tables.SymbolCount + _tables.Top.Index;
        LrState from = StateAt(state);
        if (from.Choices?[slot] is { } known)
            return known;
        lock (_gate)
        {
            LrChoices choices = FindChoices(from, _classes[column]!);
            if (choices.AsSimpleMove() is { } move)
                Enter(state, column, move);
            return (from.Choices ??= new LrChoices[_tables.Top.Index + MaxTieColumns])[slot] = choices;
        }
    }

    private LrState StateAt(int state) => Volatile.Read(ref _states)[state / _width];

    private void Enter(int state, int column, LrMove move) => LrMove.Write(ref _table[state + column], move);

    /// <summary>
    /// Where a rule of one symbol may complete beside other items, as an operand does into every level of precedence, it is the state
    /// beneath that decides. So while there is plenty of room, each such state beneath gets a successor of its own.
    /// </summary>
    private int Successor(LrState from, List<int> dotted)
    {
        Span<int> kernel = CollectionsMarshal.AsSpan(dotted);
        bool needsContext = dotted.Count > 1 && dotted.Exists(index => _tables.Dotted[new DottedId(index)] is { IsComplete: true, Dot: 1 });
        return needsContext && _table.Length < MaxTableBytes / LrMove.Bytes
            ? AddState(new LrState(kernel[..Sorting.SortDistinct(kernel)].ToArray()) { Beneath = from })
            : StateOf(kernel);
    }

    private int AddShared(int[] kernel)
    {
        int state = AddState(new LrState(kernel));
        if (state != NoState)
            _numbers[kernel] = state;
        return state;
    }

    private int AddState(LrState state)
    {
        long needed = (_stateCount + 1L) * _width;
        if (needed > MaxTableBytes / LrMove.Bytes || !_kindsFitRows)
            return NoState;
        if (needed > _table.Length)
        {
            var larger = new LrMove[Math.Min(MaxTableBytes / LrMove.Bytes, 2 * needed)];
            _table.CopyTo(larger, 0);
            Volatile.Write(ref _table, larger);
        }
        if (_stateCount == _states.Length)
            Array.Resize(ref _states, 2 * _stateCount);
        _states[_stateCount] = state;
        return _stateCount++ * _width;
    }

    private LrChoices FindChoices(LrState from, TokenClass token)
    {
        List<Reduction> reductions = [];
        foreach (int index in from.Kernel)
        {
            var dotted = new DottedId(index);
            if (token.Lookahead.Actions[dotted] == ItemAction.Complete
                && (_tables.Dotted[dotted].Dot > 1 || from.Beneath?.CanGoOnAfter(_tables.Dotted[dotted].Lhs, token, _tables) != false))
            {
                reductions.Add(new Reduction(_tables, dotted));
            }
        }
        List<int> after = from.After(MemoryMarshal.Cast<TokenId, SymbolId>(token.Tokens.AsSpan()), _tables);
        if (after.Count == 0)
            return new LrChoices([.. reductions]);

        // A leaf needs one kind. Tokens that tie have none, unless just one of them can be used, or trees join them anyway.
        int KindOf(int dotted) => _tables.TokenOf(_tables.Passed(new DottedId(dotted))).Index;
        int kind = KindOf(after[0]);
        bool joins = _tables.Vocabulary.JoinsTokens;
        bool hasKind = joins || after.TrueForAll(dotted => KindOf(dotted) == kind);
        return new LrChoices([.. reductions])
        {
            CanShift = true,
            Shift = hasKind ? Successor(from, after) : NoState,
            OtherKind = joins || kind == token.Tokens[0].Index ? null : kind,
        };
    }
}
