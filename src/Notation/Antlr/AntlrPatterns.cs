namespace Strands;

/// <summary>
/// Turns the rules of an ANTLR lexer into patterns. Each is done after those that it uses; a use within a cycle is a call.
/// </summary>
internal sealed class AntlrPatterns
{
    private static readonly Pattern Empty = new SequencePattern([]);
    private static readonly Pattern RivalMatch = new RivalMatchPattern();

    private readonly List<AntlrRule> _rules;
    private readonly GrammarProblems _problems;
    private readonly Func<CodeSyntax, int> _indexOfCode;
    private readonly Dictionary<string, int> _indexes = [];
    private readonly Pattern?[] _patterns;
    private readonly Pattern[][] _alternatives;
    private readonly Pattern?[][] _atEnd;
    private readonly int[] _components;

    // A keyword is mostly letters that many others have too. By code point, negated where case is ignored.
    private readonly Dictionary<int, Pattern> _characters = [];
    private int _current;

    /// <param name="rules">With distinct names, and with their option of case settled.</param>
    /// <param name="indexOfCode">Numbers a predicate.</param>
    /// <param name="problems">Where to report.</param>
    public AntlrPatterns(List<AntlrRule> rules, Func<CodeSyntax, int> indexOfCode, GrammarProblems problems)
    {
        _rules = rules;
        _problems = problems;
        _indexOfCode = indexOfCode;
        _patterns = new Pattern?[rules.Count];
        _alternatives = new Pattern[rules.Count][];
        _atEnd = new Pattern?[rules.Count][];
        foreach (AntlrRule rule in rules)
            _indexes[rule.Name.Text] = _indexes.Count;
        List<(int From, int To)> uses = [];
        for (int rule = 0; rule < rules.Count; rule++)
        {
            foreach (NameSyntax name in rules[rule].Alternatives.SelectMany(alternative => alternative.Body.Parts()).OfType<NameSyntax>())
                AddUse(rule, name, uses);
        }
        _components = Graphs.StrongComponents(rules.Count, uses);
        int[] order = [.. Enumerable.Range(0, rules.Count)];
        Array.Sort([.. _components], order);
        foreach (int rule in order)
        {
            _current = rule;
            _alternatives[rule] = [.. rules[rule].Alternatives.Select(alternative => Compile(alternative.Body))];
            _atEnd[rule] = [.. rules[rule].Alternatives.Select(alternative => AtEnd(alternative.Body))];
            _patterns[rule] = _alternatives[rule] is [Pattern only] ? only : new ChoicePattern(_alternatives[rule]);
        }
        if (uses.Exists(use => _components[use.From] == _components[use.To]))
            RefuseLeftRecursion();
    }

    public Pattern this[int rule] => _patterns[rule]!;

    public Pattern this[int rule, int alternative] => AmongRivals(rule, alternative, _alternatives[rule][alternative]);

    /// <summary>The matches of an alternative that end in EOF; null if it has none.</summary>
    public Pattern? AtEnd(int rule, int alternative) => _atEnd[rule][alternative] is { } own ? AmongRivals(rule, alternative, own) : null;

    /// <summary>Half of a surrogate pair stays as it is, and matches nothing.</summary>
    public static List<int> CodePointsOf(string text)
    {
        List<int> codePoints = [];
        for (int index = 0; index < text.Length; index++)
            codePoints.Add(char.IsSurrogatePair(text, index) ? char.ConvertToUtf32(text, index++) : text[index]);
        return codePoints;
    }

    public Pattern OfLiteral(string text, bool ignoresCase)
    {
        List<Pattern> parts = [];
        foreach (int codePoint in CodePointsOf(text))
        {
            int key = ignoresCase ? ~codePoint : codePoint;
            parts.Add(_characters.GetValueOrDefault(key)
                ?? (_characters[key] = new SetPattern(AntlrSets.Of([(codePoint, codePoint)], ignoresCase))));
        }
        return parts is [Pattern only] ? only : new SequencePattern(parts);
    }

    private void AddUse(int rule, NameSyntax name, List<(int From, int To)> uses)
    {
        string quoted = DisplayText.Quote(name.Text);
        if (_indexes.TryGetValue(name.Text, out int used))
            uses.Add((rule, used));
        else if (!AntlrRule.IsTokenName(name.Text))
            _problems.Error($"a lexer rule cannot use the parser rule {quoted}", name.Place);
        else if (name.Text != AntlrGrammar.EndName)
            _problems.Error($"{quoted} is not defined", name.Place, Spelling.Suggest(name.Text, _indexes.Keys));
    }

    private Pattern Compile(ExpressionSyntax expression) => expression switch
    {
        SequenceSyntax { Items: [ExpressionSyntax only] } => Compile(only),
        SequenceSyntax sequence => new SequencePattern([.. sequence.Items.Select(Compile)]),
        ChoiceSyntax choice => new ChoicePattern([.. choice.Choices.Select(Compile)]),
        RepeatSyntax repeat => new RepeatPattern(Compile(repeat.Item), repeat.Min, repeat.Max, repeat.IsLazy),
        FieldSyntax field => Compile(field.Item),
        LiteralSyntax literal => OfLiteral(literal.Text, _rules[_current].IgnoresCase == true),
        CodeSyntax code => code.IsPredicate ? new PredicatePattern(_indexOfCode(code)) : Empty,
        NameSyntax name when _indexes.TryGetValue(name.Text, out int used) =>
            _components[used] == _components[_current] ? new CallPattern(() => this[used]) : this[used],
        NameSyntax => new LookPattern(new SetPattern(CodePointSet.All), isBehind: false, isNegated: true),
        _ => new SetPattern(SetOf(expression)),
    };

    /// <summary>A lazy loop stops at the first match of its whole rule, also where some of those matches belong to another token.</summary>
    private Pattern AmongRivals(int rule, int alternative, Pattern own) => !own.IsLazy
        ? own
        : new ChoicePattern([.. _alternatives[rule].Select((other, way) => way == alternative ? own : AsRival(other))]);

    private static SequencePattern AsRival(Pattern pattern) => new([pattern, RivalMatch]);

    /// <summary>The matches that end in EOF, with the others as their rivals; null if there are none.</summary>
    private Pattern? AtEnd(ExpressionSyntax expression)
    {
        static Pattern? Any(Pattern?[] atEnd, Func<int, Pattern> plain) => Array.Exists(atEnd, way => way is not null)
            ? new ChoicePattern([.. atEnd.Select((way, index) => way ?? AsRival(plain(index)))])
            : null;
        return expression switch
        {
            NameSyntax { Text: AntlrGrammar.EndName } => Compile(expression),
            NameSyntax name when _indexes.TryGetValue(name.Text, out int used) => Any(_atEnd[used] ?? [], way => _alternatives[used][way]),
            ChoiceSyntax choice => Any([.. choice.Choices.Select(AtEnd)], way => Compile(choice.Choices[way])),
            RepeatSyntax { Max: 1 } option when AtEnd(option.Item) is { } end => AsOption(end, option.IsLazy),
            SequenceSyntax { Items: [.., CodeSyntax { IsPredicate: false }] items } sequence =>
                AtEnd(sequence with { Items = [.. items.SkipLast(1)] }),
            SequenceSyntax { Items: [.., var last] items } when AtEnd(last) is { } end =>
                new SequencePattern([.. items.SkipLast(1).Select(Compile), end]),
            _ => null,
        };
    }

    /// <summary>The rival, which comes first, ends a lazy option.</summary>
    private static ChoicePattern? AsOption(Pattern atEnd, bool isLazy) => isLazy ? null : new ChoicePattern([atEnd, RivalMatch]);

    private CodePointSet SetOf(ExpressionSyntax expression)
    {
        bool ignoresCase = _rules[_current].IgnoresCase == true;
        switch (expression)
        {
            case ComplementSyntax complement:
                return complement.Item is null ? CodePointSet.All : SetOf(complement.Item).Complement();
            case RangesSyntax set:
                return set.Properties.Aggregate(AntlrSets.Of(set.Ranges, ignoresCase), (all, property) => all.Union(property));
            case LiteralSyntax literal when CodePointsOf(literal.Text) is [int only]:
                return AntlrSets.Of([(only, only)], ignoresCase);
            case SequenceSyntax { Items: [ExpressionSyntax only] }:
                return SetOf(only);
            case ChoiceSyntax choice:
                return new CodePointSet(choice.Choices.SelectMany(part => SetOf(part).Ranges));
            default:
                _problems.Error("'~' in a lexer rule takes only single characters, ranges and sets", expression.Place);
                return CodePointSet.All;
        }
    }

    /// <summary>A rule that calls itself before it reads would never read.</summary>
    private void RefuseLeftRecursion()
    {
        bool[] isNullable = new bool[_rules.Count];
        List<(int From, int To)> calls = [];
        for (bool hasGrown = true; hasGrown;)
        {
            hasGrown = false;
            calls.Clear();
            for (_current = 0; _current < _rules.Count; _current++)
            {
                bool passes = _rules[_current].Alternatives.Aggregate(false, (any, way) => PassesEmpty(way.Body) || any);
                hasGrown |= passes && !isNullable[_current];
                isNullable[_current] = passes;
            }
        }
        int[] cycles = Graphs.StrongComponents(_rules.Count, calls);
        foreach (int rule in calls.Where(call => cycles[call.From] == cycles[call.To]).Select(call => call.From)
            .DistinctBy(rule => cycles[rule]))
            _problems.Error($"the lexer rule {DisplayText.Quote(_rules[rule].Name.Text)} is left-recursive", _rules[rule].Name.Place,
                "write it as a loop");

        // Notes each rule that can be called before anything is read.
        bool PassesEmpty(ExpressionSyntax expression)
        {
            if (expression is NameSyntax name && _indexes.TryGetValue(name.Text, out int used))
            {
                calls.Add((_current, used));
                return isNullable[used];
            }
            return expression switch
            {
                SequenceSyntax sequence => sequence.Items.All(PassesEmpty),
                ChoiceSyntax choice => choice.Choices.Aggregate(false, (any, way) => PassesEmpty(way) || any),
                RepeatSyntax repeat => PassesEmpty(repeat.Item) || repeat.Min == 0,
                FieldSyntax field => PassesEmpty(field.Item),
                _ => expression is CodeSyntax or NameSyntax,
            };
        }
    }
}
