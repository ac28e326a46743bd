using System.Numerics;
using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Turns groups, repetitions and precedence into plain rules over hidden symbols. Repetition becomes left recursion,
/// which costs an Earley parser least. A hidden symbol's rules are added after those of every hidden symbol that they use.
/// </summary>
internal sealed class Lowering
{
    private const int MaxSpelledOutRepeat = 8;

    private readonly Symbols _symbols;
    private readonly List<LoweredRule> _rules = [];
    private readonly int[] _ruleSymbols;
    private readonly Dictionary<RuleElement, int> _namedLevels = [];

    // Equal repetitions share a symbol, so that rules that begin with the same list parse it once.
    private readonly Dictionary<string, int> _lists = [];

    // So do equal groups, where the order of trees allows.
    private readonly Dictionary<string, int>? _groups;
    private readonly Dictionary<int, int> _marks = [];
    private readonly bool _isLeftToRight;

    // Has one empty rule: the way in which an option matches nothing.
    private readonly int _absent;
    private int _currentRule;

    private Lowering(Symbols symbols)
    {
        _symbols = symbols;
        _groups = symbols.Model.Dialect.KeepsEmptyChildren ? [] : null;
        _isLeftToRight = symbols.Model.Dialect.IsLeftToRight;
        _ruleSymbols = new int[symbols.Model.Rules.Count];
        _absent = symbols.Add(new Symbol(SymbolRole.Hidden, -1) { Empty = EmptyMatch.Nothing, IsMarker = true });
        AddRule(_absent, []);
    }

    public static List<LoweredRule> Lower(Symbols symbols) => new Lowering(symbols).Run();

    private List<LoweredRule> Run()
    {
        GrammarModel model = _symbols.Model;
        int[] firstKinds = _symbols.Vocabulary.FirstKinds;
        for (int rule = 0; rule < firstKinds.Length; rule++)
        {
            RuleDefinition definition = model.Rules[rule];
            _ruleSymbols[rule] = _symbols.Add(definition.IsInline
                ? new Symbol(SymbolRole.Hidden, rule)
                {
                    Empty = EmptyMatch.Nothing,
                    NeedsMarks = model.Ranking != Ranking.Alternatives
                    && definition.HasRanks
                }
                : new Symbol(SymbolRole.Node, rule) { Empty = EmptyNode(definition, firstKinds[rule]) });
        }
        foreach (RuleElement use in model.NamedLevels)
            _namedLevels[use] = _symbols.Add(_symbols[_ruleSymbols[use.Rule]]);
        for (_currentRule = 0; _currentRule < firstKinds.Length; _currentRule++)
            LowerRule(model.Rules[_currentRule], firstKinds[_currentRule]);

        // With the start symbol inside a rule, every split of the input is inside that rule, and the empty input is no special case.
        AddRule(_symbols.Top, [Slot.Of(_symbols.Begin), Slot.Of(RootSymbol(model, firstKinds[model.Start])), Slot.Of(_symbols.End)]);
        return _rules;
    }

    /// <summary>The start symbol, or a stand-in with a node if the start rule is inline.</summary>
    private int RootSymbol(GrammarModel model, int firstKind)
    {
        if (!model.Rules[model.Start].IsInline)
            return _ruleSymbols[model.Start];
        int root = _symbols.Add(new Symbol(SymbolRole.Node, model.Start) { Empty = EmptyNode(model.Rules[model.Start], firstKind) });
        AddRule(root, [Slot.Of(_ruleSymbols[model.Start])], new RuleOrigin(0) { IsTransparent = true });
        return root;
    }

    /// <summary>A rule that matched nothing has no children, so it takes a label only from an alternative that needs none.</summary>
    private EmptyMatch EmptyNode(RuleDefinition rule, int firstKind)
    {
        // Where such alternatives test the next token, each has those tokens that no earlier one took.
        List<EmptyMatch> tested = [];
        BigInteger left = BigInteger.MinusOne;
        int kind = firstKind + rule.Alternatives.Count;
        foreach (int alternative in InOrder(rule))
        {
            IReadOnlyList<Element> elements = rule.Alternatives[alternative].Elements;
            if (!elements.All(element => element is RepeatElement { Min: 0 } or NextElement))
                continue;
            if (!elements.Any(element => element is NextElement))
            {
                kind = firstKind + alternative;
                break;
            }
            BigInteger taken = elements.OfType<NextElement>().Aggregate(left, (classes, test) => classes & _symbols.Next!.Passing(test));
            tested.Add(new EmptyMatch(firstKind + alternative).Before(taken));
            left &= ~taken;
        }
        return tested.Count == 0 ? new EmptyMatch(kind) : EmptyMatch.Choice([.. tested, new EmptyMatch(kind).Before(left)]);
    }

    private static int[] InOrder(RuleDefinition rule)
    {
        IReadOnlyList<AlternativeDefinition> alternatives = rule.Alternatives;
        int[] order = new int[alternatives.Count];
        for (int i = 0; i < order.Length; i++)
            order[i] = i;
        if (rule.HasRanks)
            order = [.. order.OrderByDescending(alternative => alternatives[alternative].Rank)];
        return order;
    }

    private void LowerRule(RuleDefinition rule, int firstKind)
    {
        int symbol = _ruleSymbols[_currentRule];
        bool hasRanks = !rule.IsInline || rule.HasRanks;
        var lowered = new List<(AlternativeDefinition Alternative, LoweredRule Rule)>();
        foreach (int index in InOrder(rule))
        {
            AlternativeDefinition alternative = rule.Alternatives[index];
            Slot[] core = LowerSequence(alternative.Core);

            // An operand must stay at its end until the levels are made, so the marks beside it come later.
            if (_isLeftToRight && Decisions.HasOperand(rule, _currentRule, index, ^1))
                core = core[..^1];
            if (_isLeftToRight && Decisions.HasOperand(rule, _currentRule, index, 0))
                core = [core[0], .. core[2..]];
            lowered.Add((alternative, new(
                symbol, core, new RuleOrigin(lowered.Count, firstKind + index) { Rank = hasRanks ? alternative.Rank : null })));
        }
        IEnumerable<LoweredRule> results = rule.HasPrecedence
            ? Precedence.Stratify(_symbols, symbol, lowered, _namedLevels.Where(use => use.Key.Rule == _currentRule))
            : lowered.Select(pair => pair.Rule);
        int[]? marks = _isLeftToRight ? Decisions.OfAlternatives(rule, _currentRule) : null;
        foreach (LoweredRule result in results)
        {
            int index = result.Origin.Head - firstKind;
            AddRule(result.Lhs, result.Origin.Head < 0 ? result.Slots : Complete(result.Slots, rule, index, marks?[index]), result.Origin);
        }
    }

    /// <summary>Gives the core of an alternative its tests and its marks.</summary>
    private Slot[] Complete(Slot[] core, RuleDefinition rule, int alternative, int? mark)
    {
        IReadOnlyList<Element> elements = rule.Alternatives[alternative].Elements;
        if (mark is not null && Decisions.HasOperand(rule, _currentRule, alternative, ^1))
            core = [.. core, Mark(Decisions.Last)];
        if (mark >= 0)
            core = Decisions.HasOperand(rule, _currentRule, alternative, 0)
                ? [core[0], Mark(mark.Value), .. core[1..]]
                : [Mark(mark.Value), .. core];
        if (elements is not ([TestElement, ..] or [.., TestElement]))
            return core;
        Element[] before = [.. elements.TakeWhile(element => element is TestElement)];
        return [.. LowerSequence(before), .. core, .. LowerSequence(
            [.. elements.Skip(before.Length + rule.Alternatives[alternative].Core.Count)])];
    }

    private Slot[] LowerSequence(IReadOnlyList<Element> elements)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw _symbols.Exceeded(LimitKind.GrammarNesting, _ruleSymbols[_currentRule]);
        var slots = new List<Slot>();
        foreach (Element element in elements)
        {
            slots.AddRange(element switch
            {
                RuleElement rule => LowerUse(rule),
                TokenElement token => [LowerToken(token)],
                NextElement test => [Test(test, EmptyMatch.Nothing)],
                PredicateElement predicate => [Marker(EmptyMatch.Marker([], new Guard(predicate.Code, [])))],
                GroupElement { Alternatives: [var only] } => LowerSequence(only),
                GroupElement group => [LowerChoice(group.Alternatives)],
                RepeatElement repeat when _isLeftToRight && repeat.Min != repeat.Max => LowerMarked(repeat),
                _ => LowerRepeat((RepeatElement)element),
            });
        }
        return [.. slots];
    }

    private Slot[] LowerUse(RuleElement use)
    {
        Slot slot = _symbols.SlotOf(use.Level is null ? _ruleSymbols[use.Rule] : _namedLevels[use with { Field = null }], use);
        return _isLeftToRight && _symbols.Model.Rules[use.Rule].HasPrecedence ? [slot, Mark(Decisions.Last)] : [slot];
    }

    private Slot LowerChoice(IReadOnlyList<IReadOnlyList<Element>> ways) => Slot.Of(Hidden(_isLeftToRight && Decisions.AreNeeded(ways)
        ? [.. ways.Select(Slot[] (way, index) => [Mark(Decisions.Of(index, ways.Count)), .. LowerSequence(way)])]
        : [.. ways.Select(LowerSequence)]));

    /// <summary>An option or a loop, with its <see cref="Decisions"/>. An option may take an empty match.</summary>
    private Slot[] LowerMarked(RepeatElement repeat)
    {
        Slot[] again = [Mark(repeat.IsLazy ? Decisions.Last : 0), .. LowerSequence([repeat.Item])];
        Slot exit = Mark(repeat.IsLazy ? 0 : Decisions.Last);
        if (repeat.Max == 1)
            return [Slot.Of(Hidden(repeat.IsLazy ? [[exit], again] : [again, [exit]]))];
        var item = Slot.Of(Hidden([again]));
        Slot list = List(item, Slot.None);
        if (repeat.IsLazy)
        {
            _symbols.RequireMarks(list.Symbol);
            _symbols.RequireMarks(item.Symbol);
        }
        return [list.OrEmptyAs(repeat.Min == 0 ? Slot.Of(_absent) : item), exit];
    }

    private Slot Mark(int mark) =>
        new(Slot.Never, _marks.TryGetValue(mark, out int symbol) ? symbol : _marks[mark] = Marker(EmptyMatch.Marker([mark])).WhenEmpty);

    /// <summary>A token that can match nothing at the end of the input does so as a rule would.</summary>
    private Slot LowerToken(TokenElement use)
    {
        Slot slot = _symbols.SlotOf(use.Token, use);
        return _symbols.Model.Tokens[use.Token].Pattern?.Emptiness == Emptiness.AtEnd
            ? slot.OrEmptyAs(Test(NextElement.AtEnd, new EmptyMatch(use.Token + slot.Shift)))
            : slot;
    }

    private Slot Test(NextElement test, EmptyMatch match) => Marker(match, _symbols.Next!.Passing(test));

    private Slot Marker(EmptyMatch match, BigInteger? test = null)
    {
        int symbol = _symbols.Add(new Symbol(SymbolRole.Hidden, _currentRule) { Empty = match, Test = test, IsMarker = true });
        AddRule(symbol, []);
        return new Slot(Slot.Never, symbol);
    }

    private Slot[] LowerRepeat(RepeatElement repeat)
    {
        if (repeat.Max == 0)
            return [];
        Slot item = SlotOf(repeat.Item);
        if (_symbols.Model.Dialect.CountsEveryDerivation)
            return [LowerCounting(item, repeat)];
        if (repeat.Min == repeat.Max && (repeat.Min == 1 || (repeat.Min <= MaxSpelledOutRepeat && _symbols.IsToken(item.Symbol))))
            return [.. Enumerable.Repeat(item, repeat.Min)];

        Slot some = repeat switch
        {
            { Max: 1 } => item,
            { Max: null, Min: <= 1 } => List(item, repeat.Separator is null ? Slot.None : SlotOf(repeat.Separator)),
            _ => Counted(item, Math.Max(1, repeat.Min), repeat.Max),
        };
        return [some.OrEmptyAs(repeat.Min == 0 ? Slot.Of(_absent) : item)];
    }

    /// <summary>
    /// An option may take an empty match. A step that can match nothing could be repeated any number of times, so a list ends in a
    /// choice of that step or nothing, which has two ways just then.
    /// </summary>
    private Slot LowerCounting(Slot item, RepeatElement repeat)
    {
        if (repeat.Max == 1)
            return Slot.Of(Hidden([[], [item]]));
        Slot separator = repeat.Separator is null ? Slot.None : SlotOf(repeat.Separator);
        Slot[] step = repeat.Separator is null ? [Slot.None.OrEmptyAs(item)] : [Slot.None.OrEmptyAs(separator), Slot.None.OrEmptyAs(item)];
        var some = Slot.Of(Hidden([[List(item, separator).OrEmptyAs(item), Slot.Of(Hidden([[], step]))]]));
        return repeat.Min == 0 ? Slot.Of(Hidden([[], [some]])) : some;
    }

    /// <summary>One or more items. No step of it is empty.</summary>
    private Slot List(Slot item, Slot separator)
    {
        string key = $"{item.Symbol} {item.Shift} {separator.Symbol} {separator.Shift} {_symbols.Model.Rules[_currentRule].IsNoSkip}";
        if (_lists.TryGetValue(key, out int list))
            return Slot.Of(list);
        bool isSeparated = separator.Symbol != Slot.Never;
        Slot[] step = !isSeparated ? [item.NonEmpty]
            : _symbols.IsToken(separator.Symbol) ? [separator, item]
            : [Slot.Of(Hidden([[separator, item]])).NonEmpty];
        list = _lists[key] = NewHidden();

        // Before a separator the first item may be empty.
        AddRule(list, [Slot.Of(list).OrEmptyAs(isSeparated ? item : Slot.None), .. step], new RuleOrigin(0));
        AddRule(list, [item.NonEmpty], new RuleOrigin(1));
        return Slot.Of(list);
    }

    /// <summary>From <paramref name="min"/> to <paramref name="max"/> items, as a chain of symbols for exactly 1, 2, 3 and so on.</summary>
    private Slot Counted(Slot item, int min, int? max)
    {
        var choices = new List<Slot[]>();
        Slot exact = item.NonEmpty;
        for (int count = 1; count <= (max ?? min); count++)
        {
            if (count > 1)
                exact = Slot.Of(Hidden([[exact, item.NonEmpty]])).NonEmpty;

            // One empty item stands for all those that are missing.
            if (count >= min)
                choices.Add([exact]);
            else if (!_symbols.IsToken(item.Symbol))
                choices.Add([exact, Slot.None.OrEmptyAs(item)]);
        }
        if (max is null)
            choices.Add([exact, List(item, Slot.None).NonEmpty]);
        choices.Reverse();
        return choices is [[Slot only]] ? only : Slot.Of(Hidden(choices));
    }

    /// <summary>A slot with one symbol, whether it matches text or not.</summary>
    private Slot SlotOf(Element element)
    {
        Slot[] slots = LowerSequence([element]);
        return slots is [Slot only] && only.Symbol == only.WhenEmpty ? only : Slot.Of(Hidden([slots]));
    }

    private int Hidden(List<Slot[]> alternatives)
    {
        string? key = _groups is null ? null : string.Join('|', alternatives.Select(way => string.Join(' ', way.Select(KeyOf))));
        if (key is not null && _groups!.TryGetValue($"{alternatives.Count}|{key}", out int known))
            return known;
        int symbol = NewHidden();
        _groups?.Add($"{alternatives.Count}|{key}", symbol);
        for (int order = 0; order < alternatives.Count; order++)
            AddRule(symbol, alternatives[order], new RuleOrigin(order));
        return symbol;
    }

    private static string KeyOf(Slot slot) => $"{slot.Symbol},{slot.WhenEmpty},{slot.Shift},{slot.EmptyShift}";

    private int NewHidden() => _symbols.Add(new Symbol(SymbolRole.Hidden, _currentRule));

    private void AddRule(int lhs, Slot[] slots, RuleOrigin? origin = null)
    {
        _symbols.Grow(slots.Length + 1, lhs);
        _rules.Add(new LoweredRule(lhs, slots, origin ?? new RuleOrigin(0)));
    }
}
