using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text;

namespace Strands;

/// <summary>What a node of the <see cref="Nfa"/> does, and what its argument is.</summary>
internal enum NfaOp
{
    /// <summary>Reads a code point of a set.</summary>
    Consume,

    Fork,
    LazyFork,
    Accept,

    /// <summary>Ends the lazy threads that an acceptance would, and accepts nothing.</summary>
    RivalMatch,

    /// <summary>Goes on if a look-around holds.</summary>
    Look,

    /// <summary>Begins to remember text in a slot.</summary>
    Open,

    Close,

    /// <summary>Reads the text of a slot again.</summary>
    Refer,

    ReferIgnoringCase,
    Forget,

    /// <summary>Goes to its other node, to return to its next.</summary>
    Call,

    Return,

    /// <summary>Stands in for the threads of a token that had too many.</summary>
    Overflow,
}

/// <param name="Op">What it does.</param>
/// <param name="Argument">A set, a look-around or a slot.</param>
/// <param name="Next">The node after it.</param>
/// <param name="Other">The branch of a fork that is tried second.</param>
/// <param name="Token">The token that it belongs to.</param>
internal readonly record struct NfaNode(NfaOp Op, int Argument, int Next, int Other, int Token);

/// <summary>A look-around, and the node at which its body starts.</summary>
internal sealed record Look(LookPattern Pattern, int Entry)
{
    /// <summary>If it is a predicate of the caller's instead, that.</summary>
    public int? Predicate { get; init; }

    /// <summary>The set, if the body is just one: the character on that side then decides.</summary>
    public CodePointSet? Single { get; } = (Pattern.Body as SetPattern)?.Set;
}

/// <summary>
/// Thompson's nondeterministic automaton for a list of tokens, with a few further kinds of node for what is not regular.
/// Parts that can match nothing get no nodes, so every node leads to acceptance unless a test fails.
/// </summary>
internal sealed class Nfa
{
    /// <summary>The argument of the node that accepts the body of a look-around.</summary>
    public const int EndOfLook = 1;

    private readonly AutomatonLimits _limits;
    private readonly int[] _entries;
    private readonly int[] _overflows;

    // A repeat meets one set many times, and comparing a large set by value is slow.
    private readonly Dictionary<object, int> _indexes = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<CodePointSet, int> _setByValue = [];

    // The entries of the patterns that the current token calls.
    private readonly Dictionary<Pattern, int> _routines = [];

    private NfaNode[] _nodes = new NfaNode[64];
    private int _token;
    private int _expandedSize;
    private int _captureDepth;

    public Nfa(IReadOnlyList<TokenDefinition> tokens, AutomatonLimits limits)
    {
        Tokens = tokens;
        _limits = limits;
        _entries = new int[tokens.Count];
        _overflows = new int[tokens.Count];
        AddTokens();
    }

    public IReadOnlyList<TokenDefinition> Tokens { get; }

    /// <summary>The distinct sets that the automaton tells apart.</summary>
    public List<CodePointSet> Sets { get; } = [];

    public List<Look> Looks { get; } = [];

    public int NodeCount { get; private set; }

    public ref readonly NfaNode this[int node] => ref _nodes[node];

    /// <summary>The node at which a token starts; negative if it has no pattern.</summary>
    public int EntryOf(int token) => _entries[token];

    public int OverflowOf(int token) => _overflows[token];

    private void AddTokens()
    {
        for (; _token < Tokens.Count; _token++)
        {
            // Its shortest match passes a state for each code point, besides the start and the dead one.
            Pattern? pattern = Tokens[_token].Pattern;
            if (pattern is { MatchesText: true } && pattern.MinLength + 2L > _limits.MaxStates)
                throw _limits.TooLarge(Tokens[_token].Place);
            _routines.Clear();
            _overflows[_token] = Add(NfaOp.Overflow);
            _entries[_token] = pattern is { MatchesText: true } ? Compile(pattern, Add(NfaOp.Accept)) : -1;
        }
    }

    /// <summary>Returns a node from which the pattern is matched, and then whatever <paramref name="next"/> matches.</summary>
    private int Compile(Pattern pattern, int next)
    {
        if (++_expandedSize > _limits.MaxExpandedSize)
            throw _limits.TooLarge(Tokens[_token].Place);
        if (!pattern.MatchesText && !pattern.HasEffects)
            return next;
        if (pattern is SetPattern single)
            return Add(NfaOp.Consume, IndexOf(single.Set), next);
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw _limits.TooDeep(Tokens[_token].Place);
        return pattern switch
        {
            SequencePattern sequence => CompileSequence(sequence.Parts, next),
            ChoicePattern choice => CompileChoice(choice.Choices, next),
            RepeatPattern repeat => CompileRepeat(repeat, next),
            LookPattern look => Add(NfaOp.Look, IndexOf(look), next),
            PredicatePattern predicate => Add(NfaOp.Look, IndexOf(predicate), next),
            CallPattern call => Add(NfaOp.Call, 0, next, EntryOf(call.Target)),
            CapturePattern capture => CompileCapture(capture, next),
            ReferencePattern reference => Add(reference.IgnoresCase ? NfaOp.ReferIgnoringCase : NfaOp.Refer, reference.Slot, next),
            RivalMatchPattern => Add(NfaOp.RivalMatch),
            ForgetPattern => Add(NfaOp.Forget, 0, next),
            NestedPattern nested => CompileNested(nested, next),
            _ => throw new UnreachableException(),
        };
    }

    private int CompileSequence(IReadOnlyList<Pattern> parts, int next)
    {
        for (int i = parts.Count - 1; i >= 0; i--)
            next = Compile(parts[i], next);
        return next;
    }

    private int CompileChoice(IReadOnlyList<Pattern> choices, int next)
    {
        int entry = -1;
        foreach (Pattern choice in choices)
        {
            int branch = Compile(choice, next);
            if (choice.MatchesText || choice.MatchesEmpty)
                entry = Either(entry, branch);
        }
        return entry;
    }

    private int CompileRepeat(RepeatPattern repeat, int next)
    {
        int entry = next;
        int required = repeat.Min;
        if (repeat.Max is int max)
        {
            // As (x(x(x)?)?)? and not x?x?x?, so that only one copy is live at a time.
            for (int optional = repeat.Min; optional < max; optional++)
            {
                int again = Compile(repeat.Item, entry);
                entry = Add(NfaOp.Fork);
                _nodes[entry] = Fork(repeat, again, next);
            }
        }
        else
        {
            // The last required copy is the loop's body, so that nested x+ does not double at each level.
            int loop = Add(NfaOp.Fork);
            int body = Compile(repeat.Item, loop);
            _nodes[loop] = Fork(repeat, body, next);
            entry = required-- > 0 ? body : loop;
        }
        for (; required > 0; required--)
            entry = Compile(repeat.Item, entry);
        return entry;
    }

    private int CompileCapture(CapturePattern capture, int next)
    {
        _captureDepth++;
        int body = Compile(capture.Body, Add(NfaOp.Close, capture.Slot, next));
        _captureDepth--;
        return Add(NfaOp.Open, capture.Slot, body);
    }

    /// <summary>
    /// The inside has a place for each prefix of a delimiter: the longest that the text since the last delimiter ends with.
    /// So it has one thread, which calls the inside again at each opening.
    /// </summary>
    private int CompileNested(NestedPattern nested, int next)
    {
        string[] delimiters = [nested.Opening, nested.Closing];
        string[] prefixes = [.. delimiters.SelectMany(text => Enumerable.Range(0, text.Length).Select(end => text[..end])).Distinct()];
        Dictionary<string, int> places = prefixes.ToDictionary(prefix => prefix, _ => Add(NfaOp.Fork));
        int inside = places[""];
        places[nested.Opening] = Add(NfaOp.Call, 0, inside, inside);
        places[nested.Closing] = Add(NfaOp.Return);
        Rune[] letters = [.. string.Concat(delimiters).EnumerateRunes().Distinct()];
        CodePointSet others = new CodePointSet(letters.Select(letter => (letter.Value, letter.Value))).Complement();
        foreach (string prefix in prefixes)
        {
            int entry = -1;
            foreach (Rune letter in letters)
            {
                string text = prefix + letter;
                while (!places.ContainsKey(text))
                    text = text[1..];
                entry = Either(entry, Compile(new SetPattern(CodePointSet.Of(letter.Value)), places[text]));
            }
            int other = Compile(new SetPattern(others), inside);
            _nodes[places[prefix]] = new NfaNode(NfaOp.Fork, 0, entry, other, _token);
        }
        return Compile(Pattern.Of(nested.Opening, ignoreCase: false), Add(NfaOp.Call, 0, next, inside));
    }

    private int EntryOf(Pattern routine)
    {
        if (_routines.TryGetValue(routine, out int entry))
            return entry;
        entry = _routines[routine] = Add(NfaOp.Fork);
        int body = Compile(routine, Add(NfaOp.Return));
        _nodes[entry] = new NfaNode(NfaOp.Fork, 0, body, body, _token);
        return entry;
    }

    private int IndexOf(PredicatePattern predicate)
    {
        var anything = new LookPattern(new SequencePattern([]), isBehind: false, isNegated: false);
        Looks.Add(new Look(anything, Add(NfaOp.Accept)) { Predicate = predicate.Code });
        return Looks.Count - 1;
    }

    private int Either(int first, int second) => first < 0 ? second : Add(NfaOp.Fork, 0, first, second);

    private NfaNode Fork(RepeatPattern repeat, int again, int next) =>
        repeat.PrefersFewer ? new NfaNode(NfaOp.LazyFork, 0, next, again, _token) : new NfaNode(NfaOp.Fork, 0, again, next, _token);

    private int IndexOf(LookPattern look)
    {
        if (_indexes.TryGetValue(look, out int index))
            return index;
        int accept = Add(NfaOp.Accept, EndOfLook);
        bool isPossible = look.Body.MatchesText || look.Body.MatchesEmpty;
        int entry = isPossible ? Compile(look.Body, accept) : Add(NfaOp.Consume, IndexOf(new CodePointSet([])), accept);
        Looks.Add(new Look(look, entry));
        return _indexes[look] = Looks.Count - 1;
    }

    private int IndexOf(CodePointSet set)
    {
        // A move that remembers its character can be cached only if that is alone in its class.
        for (int ascii = 0; _captureDepth > 0 && ascii < 128; ascii++)
        {
            if (set.Contains(ascii))
                Intern(CodePointSet.Of(ascii));
        }
        return _indexes.TryGetValue(set, out int index) ? index : _indexes[set] = Intern(set);
    }

    private int Intern(CodePointSet set)
    {
        if (_setByValue.TryAdd(set, Sets.Count))
            Sets.Add(set);
        return _setByValue[set];
    }

    private int Add(NfaOp op, int argument = 0, int next = -1, int other = -1)
    {
        if (NodeCount == _nodes.Length)
        {
            var larger = new NfaNode[2 * NodeCount];
            Array.Copy(_nodes, larger, NodeCount);
            _nodes = larger;
        }
        _nodes[NodeCount] = new NfaNode(op, argument, next, other, _token);
        return NodeCount++;
    }
}
