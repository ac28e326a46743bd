namespace Strands;

/// <summary>Turns the bodies of named tokens into patterns. Each is done after those that it names, so none waits on the stack.</summary>
internal sealed class TokenPatterns
{
    private readonly NameTable _names;
    private readonly GrammarProblems _problems;
    private readonly GrammarLimits _limits;
    private readonly Pattern?[] _patterns;
    private readonly List<(int From, int To)> _references = [];

    public TokenPatterns(NameTable names, GrammarProblems problems, GrammarLimits limits)
    {
        _names = names;
        _problems = problems;
        _limits = limits;
        _patterns = new Pattern?[names.Tokens.Count];
        for (int token = 0; token < names.Tokens.Count; token++)
        {
            if (names.Tokens[token].Body is { } body)
                FindReferences(token, body, depth: 0);
        }

        foreach (int token in PartsFirst())
        {
            TokenSyntax syntax = names.Tokens[token];
            _patterns[token] = syntax.Body is null ? null : Compile(syntax.Body, depth: 0);
            limits.CheckDepth(_patterns[token]?.Depth ?? 0, syntax.Name.Place);
        }
    }

    /// <summary>Null for a token that the calling program supplies, and for one with an error.</summary>
    public Pattern? this[int token] => _patterns[token];

    /// <summary>Whether each token is one of <paramref name="used"/>, or a part of one.</summary>
    public bool[] WithParts(List<int> used)
    {
        int root = _patterns.Length;
        List<(int From, int To)> edges = [.. _references];
        foreach (int token in used)
            edges.Add((root, token));
        return Graphs.Reachable(root + 1, edges, root);
    }

    private void FindReferences(int token, ExpressionSyntax expression, int depth)
    {
        _limits.CheckDepth(depth, expression.Place);
        if (expression is NameSyntax name && !_names.IsEnd(name))
            AddReference(token, name);
        if (expression is LevelSyntax or FieldSyntax)
        {
            string what = expression is LevelSyntax ? "a level of precedence" : "a field";
            _problems.Error($"token {NameOf(token)} cannot use {what}", expression.Place);
        }
        IReadOnlyList<ExpressionSyntax> parts = expression switch
        {
            SequenceSyntax sequence => sequence.Items,
            ChoiceSyntax choice => choice.Choices,
            RepeatSyntax repeat => repeat.Separator is null ? [repeat.Item] : [repeat.Item, repeat.Separator],
            NotSyntax not => [not.Item],
            FieldSyntax field => [field.Item],
            _ => [],
        };
        foreach (ExpressionSyntax part in parts)
            FindReferences(token, part, depth + 1);
    }

    private void AddReference(int token, NameSyntax name)
    {
        if (_names.Resolve(name) is not { } part)
            return;
        string whole = NameOf(token), quoted = DisplayText.Quote(name.Text);
        if (part.IsRule)
            _problems.Error($"token {whole} cannot use the rule {quoted}", name.Place, $"make {quoted} a token, or {whole} a rule");
        else if (_names.Tokens[part.Index].Body is null)
            _problems.Error($"token {whole} cannot use {quoted}, which the calling program supplies", name.Place);
        else
            _references.Add((token, part.Index));
    }

    /// <summary>The tokens, each after those that it names. Where there is no such order, that is reported.</summary>
    private int[] PartsFirst()
    {
        int[] order = new int[_patterns.Length];
        for (int token = 0; token < order.Length; token++)
            order[token] = token;
        if (_references.Count == 0)
            return order;

        int[] components = Graphs.StrongComponents(order.Length, _references);
        bool[] reported = new bool[order.Length];
        foreach ((int from, int to) in _references)
        {
            if (components[from] != components[to] || reported[components[from]])
                continue;
            reported[components[from]] = true;
            _problems.Error(
                $"token {NameOf(from)} is defined in terms of itself{(from == to ? "" : $", through {NameOf(to)}")}",
                _names.Tokens[from].Name.Place,
                "repeat with * or +, write @nested('(*', '*)') for what nests, or make it a rule");
        }
        Array.Sort(components, order);
        return order;
    }

    private Pattern? Compile(ExpressionSyntax expression, int depth)
    {
        _limits.CheckDepth(depth, expression.Place);
        return expression switch
        {
            _ when _names.IsEnd(expression) => LookPattern.EndOfInput,
            NotSyntax not => Compile(not.Item, depth + 1) is { } body ? new LookPattern(body, isBehind: false, isNegated: true) : null,
            LiteralSyntax literal => Pattern.Of(literal.Text, literal.IgnoresCase),
            PatternSyntax pattern => pattern.Pattern,
            NameSyntax name => _names.Find(name.Text) is { IsRule: false } part ? _patterns[part.Index] : null,
            SequenceSyntax sequence => CompileAll(sequence.Items, depth + 1) is { } parts ? new SequencePattern(parts) : null,
            ChoiceSyntax choice => CompileAll(choice.Choices, depth + 1) is { } choices ? new ChoicePattern(choices) : null,
            RepeatSyntax repeat => CompileRepeat(repeat, depth + 1),
            _ => null,
        };
    }

    private Pattern[]? CompileAll(IReadOnlyList<ExpressionSyntax> expressions, int depth)
    {
        var patterns = new Pattern[expressions.Count];
        for (int i = 0; i < patterns.Length; i++)
        {
            if (Compile(expressions[i], depth) is not { } pattern)
                return null;
            patterns[i] = pattern;
        }
        return patterns;
    }

    private Pattern? CompileRepeat(RepeatSyntax repeat, int depth)
    {
        if (Compile(repeat.Item, depth) is not { } item)
            return null;
        if (repeat.Separator is null)
            return new RepeatPattern(item, repeat.Min, repeat.Max);
        if (Compile(repeat.Separator, depth) is not { } separator)
            return null;
        var list = new SequencePattern([item, new RepeatPattern(new SequencePattern([separator, item]), 0, null)]);
        return repeat.Min == 0 ? new RepeatPattern(list, 0, 1) : list;
    }

    private string NameOf(int token) => DisplayText.Quote(_names.Tokens[token].Name.Text);
}
