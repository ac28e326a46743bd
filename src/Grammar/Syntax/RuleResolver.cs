using System.Text;

namespace Strands;

/// <summary>Turns the definitions of a rule into the model's form: names become indexes; needless groups and duplicates go.</summary>
internal sealed class RuleResolver(NameTable names, TokenTable tokens, GrammarProblems problems, GrammarLimits limits)
{
    // The copies of inline rules whose children get a field. They are numbered after the rules that were written.
    private readonly Dictionary<(int Rule, string Field), int> _copyIndexes = [];
    private readonly List<(int Rule, string Field)> _copies = [];
    private int _rule;
    private string? _field;
    private bool _isCopy;

    /// <summary>The number of rules to resolve. It grows as they are resolved.</summary>
    public int Count => names.Rules.Count + _copies.Count;

    public Dictionary<string, NextElement> NextTests { get; } = [];

    public HashSet<SymbolElement> Fields { get; } = [];

    /// <summary>Which rules name which.</summary>
    public List<(int From, int To)> References { get; } = [];

    public List<ProseUse> ProseUses { get; } = [];

    /// <summary>Each use of a rule at a named level, with the place of the first.</summary>
    public Dictionary<RuleElement, SourceSpan> NamedLevels { get; } = [];

    public RuleDefinition Resolve(int rule)
    {
        _isCopy = rule >= names.Rules.Count;
        (_rule, _field) = _isCopy ? _copies[rule - names.Rules.Count] : (rule, null);
        List<RuleSyntax> definitions = names.Rules[_rule];
        HashSet<string>? seen = definitions is [{ Alternatives.Count: 1 }] ? null : [];
        var alternatives = new List<AlternativeDefinition>();
        bool startsLevel = false, hasPrecedence = false;
        foreach (RuleSyntax definition in definitions)
        {
            foreach (AlternativeSyntax alternative in definition.Alternatives)
            {
                // A level opens with its first alternative that is kept, so that duplicates leave no level empty.
                startsLevel |= alternative.StartsLevel;
                List<Element> elements = ResolveSequence(alternative.Body, depth: 0);
                if (seen is not null && IsDuplicate(elements, seen, alternative.Body.Place))
                    continue;
                if (alternative.Weight is not null && IsInline(_rule) && !_isCopy)
                    problems.Error(
                        "an inline rule leaves no node to weigh", alternative.Body.Place, "give the rule a name with no '_' at its start");
                alternatives.Add(new AlternativeDefinition(elements, alternative.Body.Place)
                {
                    Label = alternative.Label,
                    Rank = alternative.Rank ?? 0,
                    Weight = alternative.Weight ?? 1,
                    Level = alternatives.Count == 0 ? 0 : alternatives[^1].Level + (startsLevel ? 1 : 0),
                    Associativity = alternative.Associativity ?? Associativity.Left,
                });
                hasPrecedence |= startsLevel || alternative.Associativity is not null;
                startsLevel = false;
            }
        }
        NameSyntax name = definitions[0].Name;
        return new RuleDefinition(name.Text, alternatives, IsInline(_rule), hasPrecedence, name.Place) { CopyOf = _isCopy ? _rule : null };
    }

    private List<Element> ResolveSequence(ExpressionSyntax expression, int depth)
    {
        var elements = new List<Element>();
        Append(elements, expression, depth);
        return elements;
    }

    private Element ResolveElement(ExpressionSyntax expression, int depth)
    {
        List<Element> elements = ResolveSequence(expression, depth);
        return elements.Count == 1 ? elements[0] : new GroupElement([elements]);
    }

    private void Append(List<Element> elements, ExpressionSyntax expression, int depth)
    {
        limits.CheckDepth(depth, expression.Place);
        switch (expression)
        {
            case SequenceSyntax sequence:
                foreach (ExpressionSyntax item in sequence.Items)
                    Append(elements, item, depth + 1);
                break;
            case ChoiceSyntax choice:
                AppendChoice(elements, choice, depth + 1);
                break;
            case RepeatSyntax { Max: 0 }:
                break;
            case RepeatSyntax repeat:
                Element repeated = ResolveElement(repeat.Item, depth + 1);
                Element? separator = repeat.Separator is null ? null : ResolveElement(repeat.Separator, depth + 1);
                elements.Add(new RepeatElement(repeated, repeat.Min, repeat.Max, separator) { IsLazy = repeat.IsLazy });
                break;
            case FieldSyntax field:
                string? outer = _field;
                _field = field.Name;
                Append(elements, field.Item, depth + 1);
                _field = outer;
                break;
            case NotSyntax not:
                IEnumerable<ExpressionSyntax> refused = (not.Item as ChoiceSyntax)?.Choices ?? [not.Item];
                elements.Add(Note(new NextElement([.. refused.Select(TokenToTest).Distinct().Order()], IsNegated: true)));
                break;
            case PredicateSyntax predicate:
                elements.Add(new PredicateElement(predicate.Code));
                break;
            case NameSyntax or EndSyntax when names.IsEnd(expression):
                elements.Add(Note(NextElement.AtEnd));
                break;
            case NameSyntax name when names.Resolve(name) is { IsRule: true } rule:
                elements.Add(Use(rule, level: null));
                break;
            case LevelSyntax level when names.Find(level.Rule.Text) is { IsRule: true } leveled:
                RuleElement use = Use(leveled, level.Label);
                elements.Add(use);
                NamedLevels.TryAdd(use with { Field = null }, level.Place);
                break;
            case LevelSyntax level:
                if (names.Find(level.Rule.Text) is not null)
                    problems.Error($"{DisplayText.Quote(level.Rule.Text)} is a token, so it has no levels", level.Place);
                Append(elements, level.Rule, depth);
                break;
            case ProseSyntax:
                // Where the start rule can reach it, it is an error; elsewhere it is a choice among nothing.
                ProseUses.Add(new ProseUse(_rule, expression.Place));
                elements.Add(new GroupElement([]));
                break;
            default:
                int token = tokens.Use(expression);
                if (tokens.Tokens[token].Pattern?.Emptiness == Emptiness.AtEnd)
                    Note(NextElement.AtEnd);
                elements.Add(WithField(new TokenElement(token)));
                break;
        }
    }

    private RuleElement Use(Declaration rule, string? level)
    {
        References.Add((_rule, rule.Index));
        if (_field is null || !IsInline(rule.Index))
            return (RuleElement)WithField(new RuleElement(rule.Index, level));
        if (_copyIndexes.TryAdd((rule.Index, _field), Count))
            _copies.Add((rule.Index, _field));
        return new RuleElement(_copyIndexes[(rule.Index, _field)], level);
    }

    private SymbolElement WithField(SymbolElement element)
    {
        if (_field is null)
            return element;
        element = element with { Field = _field };
        Fields.Add(element is RuleElement use ? use with { Level = null } : element);
        return element;
    }

    private NextElement Note(NextElement test)
    {
        NextTests.TryAdd(test.ToString(), test);
        return NextTests[test.ToString()];
    }

    private int TokenToTest(ExpressionSyntax item)
    {
        if (names.IsEnd(item))
            return NextElement.EndOfInput;
        if (item is LiteralSyntax or PatternSyntax or InvalidSyntax
            || (item is NameSyntax name && names.Resolve(name) is not { IsRule: true }))
            return tokens.Mention(item);
        if (!_isCopy)
            problems.Error("'!' takes a token, or a choice of tokens", item.Place, "it tests only the next token, as in !'else'");
        return NextElement.EndOfInput;
    }

    private bool IsInline(int rule) => names.Rules[rule][0].IsInline ?? names.Rules[rule][0].Name.Text.StartsWith('_');

    private void AppendChoice(List<Element> elements, ChoiceSyntax choice, int depth)
    {
        var alternatives = new List<IReadOnlyList<Element>>();
        var seen = new HashSet<string>();
        foreach (ExpressionSyntax alternative in choice.Choices)
        {
            List<Element> sequence = ResolveSequence(alternative, depth);
            if (!IsDuplicate(sequence, seen, alternative.Place))
                alternatives.Add(sequence);
        }
        if (alternatives.Count == 1)
            elements.AddRange(alternatives[0]);
        else
            elements.Add(new GroupElement(alternatives));
    }

    private bool IsDuplicate(List<Element> alternative, HashSet<string> seen, SourceSpan place)
    {
        if (names.Dialect.CountsEveryDerivation)
            return false;
        var shape = new StringBuilder();
        foreach (Element element in alternative)
            Describe(element, shape, depth: 0, place);
        if (seen.Add(shape.ToString()))
            return false;
        string rule = DisplayText.Quote(names.Rules[_rule][0].Name.Text);
        if (!_isCopy)
            problems.Warn($"an alternative is written twice in {rule}", place, "only the first one counts");
        return true;
    }

    /// <summary>Writes a text that is the same for two elements exactly when their structure is.</summary>
    private void Describe(Element element, StringBuilder shape, int depth, SourceSpan place)
    {
        limits.CheckDepth(depth, place);
        if (element is SymbolElement { Field: { } field })
            shape.Append(' ').Append(field).Append('=');
        switch (element)
        {
            case RuleElement rule:
                shape.Append('r').Append(rule.Rule).Append('@').Append(rule.Level).Append(' ');
                break;
            case TokenElement token:
                shape.Append('t').Append(token.Token);
                break;
            case PredicateElement predicate:
                shape.Append('p').Append(predicate.Code);
                break;
            case NextElement test:
                shape.Append(test.ToString());
                break;
            case GroupElement group:
                shape.Append('(');
                foreach (IReadOnlyList<Element> alternative in group.Alternatives)
                {
                    shape.Append('|');
                    foreach (Element item in alternative)
                        Describe(item, shape, depth + 1, place);
                }
                shape.Append(')');
                break;
            case RepeatElement repeat:
                shape.Append('{').Append(repeat.Min).Append(',').Append(repeat.Max ?? -1).Append(repeat.IsLazy);
                Describe(repeat.Item, shape, depth + 1, place);
                if (repeat.Separator is not null)
                    Describe(repeat.Separator, shape, depth + 1, place);
                shape.Append('}');
                break;
        }
    }

    internal sealed record ProseUse(int Rule, SourceSpan Place);
}
