namespace Strands;

/// <summary>Makes a <see cref="Grammar"/> of what a reader or the builder wrote down, and runs every check on it.</summary>
internal sealed class GrammarResolver
{
    private readonly GrammarSyntax _syntax;
    private readonly GrammarProblems _problems;
    private readonly GrammarOptions _options;
    private readonly NameTable _names;

    private GrammarResolver(GrammarSyntax syntax, GrammarProblems problems, GrammarOptions options)
    {
        _syntax = syntax;
        _problems = problems;
        _options = options;
        _names = new NameTable(syntax, problems);
    }

    /// <exception cref="GrammarException">There is an error, among the <paramref name="problems"/> so far or among those found.</exception>
    public static Grammar Resolve(GrammarSyntax syntax, GrammarProblems problems, GrammarOptions options) =>
        new GrammarResolver(syntax, problems, options).Resolve();

    private Grammar Resolve()
    {
        var limits = new GrammarLimits(_options);
        var tokens = new TokenTable(_names, _problems, limits);
        var resolver = new RuleResolver(_names, tokens, _problems, limits);
        RuleDefinition[] rules = ResolveRules(resolver);
        foreach (ExpressionSyntax skipped in _syntax.Skipped)
            tokens.Skip(skipped);
        foreach (NameSyntax name in _syntax.Keywords)
            tokens.ReserveKeywords(name);
        LayoutTokens? layout = ResolveLayout(tokens);

        CheckNamedLevels(resolver, rules);
        int? start = FindStart();
        if (start is not null)
            RefuseProse(resolver, rules, start.Value);

        // Whoever picks another start uses a part of the grammar on purpose, and after some errors not all uses are known.
        if (start is not null && _options.Start is null && !_syntax.Dialect.HasManyRoots && !_syntax.IsIncomplete && !_names.HasConflicts)
        {
            WarnOfUnreachable(resolver, rules, start.Value);
            tokens.WarnOfUnused();
        }
        tokens.Finish();
        if (!_syntax.Dialect.CountsEveryDerivation)
            DerivationChecks.Run(rules, start, _problems);

        if (_problems.HasErrors || start is null)
            throw new GrammarException(_problems.SortedByPlace());
        var model = new GrammarModel
        {
            Rules = rules,
            Tokens = tokens.Tokens,
            NamedLevels = [.. resolver.NamedLevels.Keys],
            NextTests = [.. resolver.NextTests.Values],
            Fields = [.. resolver.Fields],
            HasNoSkip = _syntax.NoSkip.Count > 0,
            Layout = layout,
            Start = start.Value,
            OtherStarts = _syntax.OtherStarts,
            Dialect = _syntax.Dialect,
            Ranking = _syntax.Ranking ?? Ranking.Alternatives,
            Modes = _syntax.Modes,
            Code = _syntax.Code,
            Xml = _syntax.Xml,
            Options = _options,
        };
        return new Grammar(model, _problems.SortedByPlace());
    }

    private RuleDefinition[] ResolveRules(RuleResolver resolver)
    {
        HashSet<string> noSkip = RulesAmong(_syntax.NoSkip, "no text is skipped inside a token anyway");
        HashSet<string> keepEmpty = RulesAmong(_syntax.KeepEmpty, "a token has no children");
        var rules = new List<RuleDefinition>();
        while (rules.Count < resolver.Count)
        {
            RuleDefinition rule = resolver.Resolve(rules.Count);
            rules.Add(rule with { IsNoSkip = noSkip.Contains(rule.Name), KeepsEmpty = keepEmpty.Contains(rule.Name) });
        }
        return [.. rules];
    }

    private HashSet<string> RulesAmong(List<NameSyntax> names, string whyNoToken)
    {
        HashSet<string> rules = [];
        foreach (NameSyntax name in names)
        {
            if (_names.Resolve(name) is { IsRule: false })
                _problems.Error($"{DisplayText.Quote(name.Text)} is a token, and {whyNoToken}", name.Place);
            rules.Add(name.Text);
        }
        return rules;
    }

    private LayoutTokens? ResolveLayout(TokenTable tokens)
    {
        List<ExpressionSyntax> brackets = _syntax.Brackets;
        for (int i = 0; i < brackets.Count; i++)
            tokens.MakeBracket(brackets[i], opens: i % 2 == 0);
        if (brackets.Count > 0 && _syntax.Layout is null && !_syntax.IsIncomplete)
            _problems.Error("%brackets says where line breaks do not count, so it needs %indent", brackets[0].Place);
        return _syntax.Layout is { } names && !_names.HasConflicts ? tokens.MakeLayout(names) : null;
    }

    /// <summary>Gives null only where there is an error.</summary>
    private int? FindStart()
    {
        if (_names.Rules.Count == 0)
        {
            if (!_syntax.IsIncomplete)
                _problems.Error("the grammar has no rules", _syntax.Place);
            return null;
        }
        int? own = _syntax.Start is null ? 0 : FindStart(_syntax.Start);
        return _options.Start is null ? own : FindStart(new NameSyntax(_options.Start, _syntax.Place));
    }

    private int? FindStart(NameSyntax name)
    {
        Declaration? found = _names.Find(name.Text);
        if (found is { IsRule: true })
            return found.Index;
        string quoted = DisplayText.Quote(name.Text);
        string? help = Spelling.Suggest(name.Text, _names.Rules.Select(definitions => definitions[0].Name.Text));
        if (found is null)
            _problems.Error($"the start rule {quoted} is not defined", name.Place, help);
        else
            _problems.Error($"the start must be a rule, and {quoted} is a token", name.Place, "start at a rule that uses it");
        return null;
    }

    private void CheckNamedLevels(RuleResolver resolver, RuleDefinition[] rules)
    {
        foreach ((RuleElement use, SourceSpan place) in resolver.NamedLevels)
        {
            bool IsUse(Element element) => element is RuleElement other && other.Rule == use.Rule && other.Level == use.Level;
            RuleDefinition rule = rules[use.Rule];
            string name = DisplayText.Quote(rule.Name);
            if (rule.LevelOf(use.Level!) is not { } level)
            {
                string? help = Spelling.Suggest(use.Level!, rule.Alternatives.Select(alternative => alternative.Label).OfType<string>());
                help ??= "a level is named by the label of one of its alternatives: -> label";
                _problems.Error($"{name} has no alternative labelled {DisplayText.Quote(use.Level!)}", place, help);
            }
            else if (!rule.HasPrecedence)
            {
                _problems.Error($"{name} has no levels of precedence", place, "separate its levels with ||");
            }
            else if (rule.Alternatives.FirstOrDefault(op => op.Level < level && op.Core is [var first, .., var last]
                && (IsUse(first) || IsUse(last))) is { } tighter)
            {
                _problems.Error("an operand at the end of an operator cannot be looser than it", tighter.Place, "move the operator down");
            }
        }
    }

    private void RefuseProse(RuleResolver resolver, RuleDefinition[] rules, int start)
    {
        if (resolver.ProseUses.Count == 0)
            return;
        bool[] reachable = Graphs.Reachable(rules.Length, resolver.References, start);
        foreach ((int rule, SourceSpan place) in resolver.ProseUses)
        {
            if (reachable[rule])
                _problems.Error("a prose value cannot be matched", place, "replace it with the rules that it describes");
        }
    }

    private void WarnOfUnreachable(RuleResolver resolver, RuleDefinition[] rules, int start)
    {
        bool[] reachable = Graphs.Reachable(rules.Length, resolver.References, start);
        string root = DisplayText.Quote(rules[start].Name);
        for (int rule = 0; rule < _names.Rules.Count; rule++)
        {
            if (!reachable[rule])
                _problems.Warn($"rule {DisplayText.Quote(rules[rule].Name)} cannot be reached from the start, {root}", rules[rule].Place);
        }
    }
}
