using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// The LR(0) automaton of a grammar, with the recognizer's lookahead. A state is a set of dotted rules without origins. States and
/// moves are worked out when a parse first needs them. Once it <see cref="IsFull"/>, the grammar makes a new one for later stacks.
/// Any number of threads may use it.
/// </summary>
/// <param name="grammar">Its grammar.</param>
/// <param name="asksGuards">Whether the caller supplies predicates. Otherwise every guard holds.</param>
internal sealed class LrAutomaton(EarleyGrammar grammar, bool asksGuards)
{
    /// <summary>In place of a state. It has no moves.</summary>
    public const int NoState = 0;

    /// <summary>The most unit rules that one reduction takes in.</summary>
    public const int MaxWrappers = 32;

    private const int BytesPerEntry = 128;

    private static readonly LrChoices Nothing = new([]);

    private readonly RuleTables _tables = grammar.Tables;

    // A state is a multiple of this, so a state plus a column is the key of a move. It is odd, which spreads the keys over the table.
    private readonly int _stride = grammar.Columns.Count | 1;
    private readonly Lock _gate = new();
    private readonly ConcurrentDictionary<int[], int> _cores = new(SequenceComparer.Instance);
    private readonly Dictionary<long, int> _withContext = [];
    private readonly Table<DottedId, int> _singles = new(grammar.Tables.Dotted.Length);
    private readonly DottedId[] _guardedStarts = asksGuards ? GuardKeeper.GuardedStarts(grammar.Tables) : [];
    private LrState[] _states = new LrState[16];
    private LrChoices[] _choices = new LrChoices[16];
    private int _stateCount = 1;
    private int _choiceCount = 1;
    private long _bytes;

    public MoveTable Moves { get; } = new();

    /// <summary>It still works, and goes on growing until no stack uses it.</summary>
    public bool IsFull { get; private set; }

    public LrState this[int state] => Volatile.Read(ref _states)[state / _stride];

    public int StateOf(DottedId only) => _singles[only] != NoState ? _singles[only] : _singles[only] = StateOf([only.Index]);

    /// <summary>The state of some dotted rules, whose numbers it sorts in place.</summary>
    public int StateOf(Span<int> kernel)
    {
        kernel = kernel[..Sorting.SortDistinct(kernel)];
        var cores = _cores.GetAlternateLookup<ReadOnlySpan<int>>();
        if (cores.TryGetValue(kernel, out int state))
            return state;
        lock (_gate)
            return cores.TryGetValue(kernel, out state) ? state : cores[kernel] = Add(new LrState(kernel.ToArray()));
    }

    /// <summary>A state to put beneath the one that follows a list. Its only move is over that list, and leads there again.</summary>
    public int FloorOf(SymbolId list, int after)
    {
        LrState above = this[after];
        if (Volatile.Read(ref above.Floor) != NoState)
            return above.Floor;
        lock (_gate)
        {
            int floor = Add(new LrState([]));
            Enter(floor + list.Index, LrMove.Shift(after, 0));
            Volatile.Write(ref above.Floor, floor);
            return floor;
        }
    }

    /// <summary>The state after a nonterminal; none if the state does not wait for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Goto(int state, SymbolId symbol) =>
        Moves[state + symbol.Index] is { Key: not 0 } known ? known.State : FindGoto(state, symbol);

    /// <summary>All that a state may do before a token.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LrChoices ChoicesOf(int state, int column) =>
        Moves[state + column].Choices is not 0 and int known ? ChoicesAt(known) : EnterChoices(state, column);

    /// <summary>The same once the guards of the state have been asked about, which moves the state on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LrChoices ChoicesOf(ref int state, int column, GuardKeeper? guards)
    {
        LrChoices choices = ChoicesOf(state, column);
        for (; !choices.Question.IsNone; choices = ChoicesOf(state, column))
            state = Answer(state, choices, guards!.Holds(choices.Question));
        return choices;
    }

    /// <summary>For <see cref="LrMove.Choices"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LrChoices ChoicesAt(int number) => Volatile.Read(ref _choices)[number];

    /// <summary>All the tokens that can come next in a state, and perhaps more.</summary>
    public Expectation Foresee(int state) => this[state].Possible ?? FindPossible(this[state]);

    private static int Append<T>(ref T[] items, ref int count, T item)
    {
        T[] room = items;
        if (count == room.Length)
            Array.Resize(ref room, 2 * count);
        room[count] = item;
        Volatile.Write(ref items, room);
        return count++;
    }

    private Expectation FindPossible(LrState state) =>
        state.Possible = this[state.Core].Possible ??=
            Expectations.InAnyContext(_tables, state.Kernel.Select(index => new DottedId(index)));

    private int Add(LrState state)
    {
        IsFull |= (_stateCount + 1L) * _stride > int.MaxValue / 2;
        int number = checked(Append(ref _states, ref _stateCount, state) * _stride);
        _bytes += BytesPerEntry + (state.Core != NoState ? 0 : (8L * state.Kernel.Length) + (_tables.SymbolCount / 8));
        state.Core = state.Core != NoState ? state.Core : number;
        return number;
    }

    private void Enter(int key, LrMove move)
    {
        Moves.Add(key, move);
        IsFull |= _bytes + Moves.Bytes > grammar.MaxAutomatonBytes;
    }

    private int FindGoto(int state, SymbolId symbol)
    {
        lock (_gate)
        {
            int core = this[state].Core;
            if (Moves[state + symbol.Index].Key == 0)
                Enter(state + symbol.Index, LrMove.Shift(core != state ? Goto(core, symbol) : Successor(core, [symbol]), 0));
            return Moves[state + symbol.Index].State;
        }
    }

    /// <summary>
    /// Where a rule of one symbol completes, it is the state beneath that says what follows: whether an operand goes on into a level of
    /// precedence, and through which unit rules. So each state beneath gets a successor of its own there.
    /// </summary>
    private int Successor(int core, ReadOnlySpan<SymbolId> symbols)
    {
        List<int> after = this[core].After(symbols, _tables);
        int shared = after.Count == 0 ? NoState : StateOf(CollectionsMarshal.AsSpan(after));
        if (!after.Exists(index => _tables.Dotted[new DottedId(index)] is { IsComplete: true, Dot: 1 }))
            return shared;
        long key = ((long)core << 32) | (uint)shared;
        return _withContext.TryGetValue(key, out int known)
            ? known
            : _withContext[key] = Add(new LrState(this[shared].Kernel) { Core = shared, Beneath = core });
    }

    private int Answer(int state, LrChoices choices, bool holds)
    {
        ref int answered = ref choices.Answered![holds ? 1 : 0];
        if (Volatile.Read(ref answered) != NoState)
            return answered;
        lock (_gate)
        {
            (LrState from, int asked) = (this[state], choices.Question.Index);
            bool isStart = _tables.Dotted[choices.Question].Dot == 0;
            int[] kernel = holds || isStart ? from.Kernel : Array.FindAll(from.Kernel, other => other != asked);
            Volatile.Write(ref answered, Add(new LrState(kernel)
            {
                Core = holds ? from.Core : NoState,
                Beneath = from.Beneath,
                Asked = [.. from.Asked, asked],
                RefusedStarts = holds || !isStart ? from.RefusedStarts : [.. from.RefusedStarts, asked],
            }));
            return answered;
        }
    }

    private LrChoices EnterChoices(int state, int column)
    {
        lock (_gate)
        {
            if (Moves[state + column].Choices is not 0 and int known)
                return ChoicesAt(known);
            int beneath = this[state].Beneath;
            LrChoices choices = FindChoices(this[state], grammar.Columns[column]);
            if (choices is { Reductions: [Reduction only], CanShift: false })
            {
                only = WithUnitRules(only, IsDirect(only, beneath) ? beneath : NoState, grammar.Columns[column]);
                choices = new LrChoices(choices.Reductions) { Only = only, Number = _choiceCount };
            }
            LrMove move = choices.Only is { IsSimple: true } simple
                ? LrMove.Reduce(simple, IsDirect(simple, beneath) ? Goto(beneath, simple.Symbol) : NoState)
                : choices is { Reductions: [], CanShift: true, Kind: >= 0 } ? LrMove.Shift(choices.Shift, choices.Kind)
                : default;
            _bytes += BytesPerEntry + (choices.Only is { UnitRules.Length: > 0 and int rules } ? BytesPerEntry + (8 * rules) : 0);
            Enter(state + column, move with { Choices = Append(ref _choices, ref _choiceCount, choices) });
            return choices;
        }
    }

    /// <summary>A hidden symbol can have any number of rows. Any other has one.</summary>
    private bool IsDirect(Reduction reduction, int beneath) =>
        reduction.Length == 1 && beneath != NoState && (reduction.Kind < 0 || _tables.Shapes[reduction.Rule].Role != SymbolRole.Hidden);

    private Reduction WithUnitRules(Reduction reduction, int beneath, TokenClass token)
    {
        for (int steps = 0; beneath != NoState && steps < MaxWrappers; steps++)
        {
            if (Goto(beneath, reduction.Symbol) is not (not NoState and int next)
                || FindChoices(this[next], token) is not { Reductions: [Reduction only], CanShift: false }
                || reduction.Then(only) is not { } longer || !IsDirect(longer, beneath))
            {
                break;
            }
            reduction = longer;
        }
        return reduction;
    }

    private LrChoices FindChoices(LrState from, TokenClass token)
    {
        if (asksGuards && NextQuestion(from, token.Lookahead) is { IsNone: false } question)
            return new LrChoices([]) { Question = question, Answered = new int[2] };
        List<Reduction> reductions = [];
        bool waits = false;
        foreach (int index in from.Kernel)
        {
            ItemAction action = token.Lookahead.Actions[new DottedId(index)];
            waits |= action is ItemAction.Scan or ItemAction.Wait;
            if (action == ItemAction.Complete)
                reductions.Add(grammar.StackRules.ReductionOf(new DottedId(index)));
        }
        int shift = waits ? Successor(from.Core, MemoryMarshal.Cast<TokenId, SymbolId>(token.Tokens.AsSpan())) : NoState;
        if (from.Beneath != NoState && reductions.Count + (shift == NoState ? 0 : 1) > 1)
            reductions.RemoveAll(reduction => reduction.Length == 1 && !this[from.Beneath].CanGoOnAfter(reduction.Symbol, token, _tables));
        return shift != NoState ? new LrChoices([.. reductions]) { Shift = shift, Kind = KindOfLeaf(this[shift].Kernel) }
            : reductions.Count > 0 ? new LrChoices([.. reductions])
            : Nothing;
    }

    /// <summary>A leaf needs one kind. Tokens that tie have none, unless just one of them can be used, or trees join them anyway.</summary>
    private int KindOfLeaf(int[] kernel)
    {
        int KindOf(int dotted) => _tables.TokenOf(_tables.Passed(new DottedId(dotted))).Index;
        int kind = KindOf(kernel[0]);
        return _tables.Vocabulary.JoinsTokens || Array.TrueForAll(kernel, dotted => KindOf(dotted) == kind) ? kind : -1;
    }

    /// <summary>The items come first, since those that fail predict nothing.</summary>
    private DottedId NextQuestion(LrState from, Lookahead lookahead)
    {
        bool IsOpen(DottedId dotted) => lookahead.Actions[dotted] != ItemAction.Drop && !from.Asked.AsSpan().Contains(dotted.Index);
        return from.Kernel.Select(index => new DottedId(index)).Where(dotted => GuardKeeper.GuardAt(_tables, dotted) is not null)
            .Concat(_guardedStarts.Where(start => this[from.Core].Predicts(start, _tables)))
            .FirstOrDefault(IsOpen, DottedId.None);
    }
}
