namespace Strands;

/// <summary>Turns the parser rules of an ANTLR grammar into our syntax.</summary>
internal sealed class AntlrParserRules(AntlrLexer lexer, GrammarSyntax syntax, GrammarProblems problems)
{
    // Each distinct set of tokens is an inline rule, added after the rules that were written.
    private readonly Dictionary<string, RuleSyntax> _sets = [];

    public void Add(List<AntlrRule> rules, bool? ownLexerIgnoresCase)
    {
        // The wildcard must know every token, so all are declared first.
        foreach (ExpressionSyntax part in rules.SelectMany(rule => rule.Alternatives).SelectMany(alternative => alternative.Body.Parts()))
        {
            if (part is NameSyntax name && AntlrRule.IsTokenName(name.Text) && name.Text != AntlrGrammar.EndName && lexer.Declare(name))
                problems.Warn($"no lexer rule makes the token {DisplayText.Quote(name.Text)}", name.Place);
            if (part is not LiteralSyntax literal || lexer.TokenOf(literal) is not null)
                continue;
            if (ownLexerIgnoresCase is null)
                problems.Error(
                    $"no lexer rule is just {literal.Notation}", literal.Place, "only a combined grammar makes tokens of literals");
            lexer.AddLiteral(literal, ownLexerIgnoresCase == true);
        }
        syntax.Rules.AddRange(rules.Select(Convert));
        syntax.Rules.AddRange(_sets.Values);
    }

    private static ExpressionSyntax Unlabelled(ExpressionSyntax item) => (item as FieldSyntax)?.Item ?? item;

    /// <summary>In a left-recursive rule each alternative is a level of its own, and only a bare name at an end is an operand.</summary>
    private RuleSyntax Convert(AntlrRule rule)
    {
        bool isLeftRecursive = rule.Alternatives.Exists(alternative =>
            alternative.Body.Items is [ExpressionSyntax first, _, ..] && Unlabelled(first) is NameSyntax name
                && name.Text == rule.Name.Text);
        List<AlternativeSyntax> alternatives = [];
        foreach (AntlrAlternative alternative in rule.Alternatives)
        {
            IEnumerable<ExpressionSyntax> items = alternative.Body.Items.Select(item => isLeftRecursive && Unlabelled(item) is ChoiceSyntax
                ? new RepeatSyntax(Convert(item), 1, 1, null, item.Place)
                : Convert(item));
            alternatives.Add(new AlternativeSyntax(alternative.Body with { Items = [.. items] })
            {
                Label = alternative.Label,
                StartsLevel = isLeftRecursive && alternatives.Count > 0,
                Associativity = !isLeftRecursive ? null : alternative.IsRightAssociative ? Associativity.Right : Associativity.Left,
            });
        }
        return new RuleSyntax(rule.Name, alternatives) { IsInline = false };
    }

    private ExpressionSyntax Convert(ExpressionSyntax expression) => expression switch
    {
        SequenceSyntax sequence => sequence with { Items = [.. sequence.Items.Select(Convert)] },
        ChoiceSyntax choice => choice with { Choices = [.. choice.Choices.Select(Convert)] },
        RepeatSyntax repeat => repeat with { Item = Convert(repeat.Item) },
        FieldSyntax field => field with { Item = Convert(field.Item) },
        LiteralSyntax literal => new NameSyntax(lexer.TokenOf(literal)!, literal.Place),
        NameSyntax { Text: AntlrGrammar.EndName } => new EndSyntax(expression.Place),
        CodeSyntax { IsPredicate: true } code => new PredicateSyntax(lexer.IndexOf(code), code.Place),
        CodeSyntax => new SequenceSyntax([], expression.Place),
        ComplementSyntax complement => SetOf(complement),
        _ => expression,
    };

    private NameSyntax SetOf(ComplementSyntax complement)
    {
        SortedSet<string> excluded = new(StringComparer.Ordinal);
        foreach (ExpressionSyntax part in complement.Item?.Parts() ?? [])
        {
            if (part is LiteralSyntax || (part is NameSyntax name && AntlrRule.IsTokenName(name.Text)))
                excluded.Add((part as NameSyntax)?.Text ?? lexer.TokenOf((LiteralSyntax)part)!);
            else if (part is not (ChoiceSyntax or SequenceSyntax { Items.Count: 1 }))
                problems.Error("'~' in a parser rule takes only tokens", part.Place);
        }
        var set = new NameSyntax(complement.Item is null ? "." : $"~({string.Join(" | ", excluded)})", complement.Place);
        if (!_sets.ContainsKey(set.Text))
        {
            ExpressionSyntax[] tokens =
                [.. lexer.Visible.Where(token => !excluded.Contains(token)).Select(token => set with { Text = token })];
            _sets[set.Text] = new RuleSyntax(set, [new AlternativeSyntax(new ChoiceSyntax(tokens, set.Place))]) { IsInline = true };
        }
        return set;
    }
}
