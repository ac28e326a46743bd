using System.Text;

namespace Strands.Combinators;

/// <summary>Writes a combinator as a grammar. Each token is one code point, so that no longest match changes the language.</summary>
internal sealed class GrammarConversion
{
    // A larger part becomes an inline rule. That bounds both the nesting and the copying of parts that are shared.
    private const int MaxPartSize = 200;

    private readonly GrammarSyntax _syntax = new();
    private readonly Dictionary<Expression, Part> _parts = [];
    private readonly HashSet<string> _names = [];
    private readonly GrammarOptions _options;
    private long _size;

    private GrammarConversion(GrammarOptions options) => _options = options;

    public static Grammar Convert(ExpressionGraph graph, GrammarOptions options)
    {
        Grammar grammar = GrammarResolver.Resolve(new GrammarConversion(options).Write(graph), new GrammarProblems(), options);
        GrammarModel model = grammar.Model;
        var dialect = new Dialect { IsScannerless = true };
        return new Grammar(
            new GrammarModel { Rules = model.Rules, Tokens = model.Tokens, Start = model.Start, Options = options, Dialect = dialect },
            grammar.Warnings);
    }

    private static CharacterSyntax Character(Rune rune) => new(CodePointSet.Of(rune.Value), LiteralSyntax.Quote(rune.ToString()), default);

    private static IReadOnlyList<ExpressionSyntax> Choices(Part part) => (part.Syntax as ChoiceSyntax)?.Choices ?? [part.Syntax];

    private GrammarSyntax Write(ExpressionGraph graph)
    {
        RuleExpression[] rules = [.. graph.Expressions.OfType<RuleExpression>()];
        foreach (RuleExpression rule in rules)
        {
            if (!_names.Add(rule.Name))
                throw new InvalidOperationException($"Two rules are named '{rule.Name}'. Rename one, or use the same rule in both places.");
        }
        foreach (Expression expression in graph.Expressions)
            _parts[expression] = Translate(expression);
        foreach (RuleExpression rule in rules)
            AddRule(rule.Name, _parts[rule.Body]);
        _syntax.Start = _parts[graph.Root].Syntax as NameSyntax ?? AddRule(UnusedName("start"), _parts[graph.Root]);
        return _syntax;
    }

    private Part Translate(Expression expression)
    {
        if (expression is RuleExpression rule)
            return new Part(new NameSyntax(rule.Name, default), 1);
        if (expression is MapExpression map)
            return _parts[map.Body];

        Part[] parts = Array.ConvertAll(expression.Parts, Use);
        ExpressionSyntax syntax = expression switch
        {
            LiteralExpression literal => new SequenceSyntax([.. literal.Text.EnumerateRunes().Select(Character)], default),
            ClassExpression characters => new CharacterSyntax(characters.Set, characters.Display, default),
            RepeatExpression repeat => new RepeatSyntax(parts[0].Syntax, repeat.Min, repeat.Max, null, default),
            ChoiceExpression => new ChoiceSyntax([.. parts.SelectMany(Choices)], default),
            _ => new SequenceSyntax([parts[0].Syntax, parts[1].Syntax], default),
        };
        int ownSize = expression is LiteralExpression { Text.Length: > 0 and int length } ? length : 1;
        return new Part(syntax, ownSize + parts.Sum(part => part.Size));
    }

    private Part Use(Expression expression) => _parts[expression] is { Size: > MaxPartSize } large
        ? _parts[expression] = new Part(AddRule(UnusedName($"_part{_syntax.Rules.Count + 1}"), large), 1)
        : _parts[expression];

    private NameSyntax AddRule(string name, Part body)
    {
        if ((_size += body.Size) > _options.MaxSize)
            throw _options.Exceeded(LimitKind.GrammarSize, default);
        var use = new NameSyntax(name, default);
        _syntax.Rules.Add(new RuleSyntax(use, [.. Choices(body).Select(choice => new AlternativeSyntax(choice))]));
        return use;
    }

    private string UnusedName(string name)
    {
        while (!_names.Add(name))
            name += "_";
        return name;
    }

    /// <summary>An expression as the grammar has it, and the number of symbols and operators in that.</summary>
    private readonly record struct Part(ExpressionSyntax Syntax, int Size);
}
