namespace Strands;

/// <summary>A pattern that waits to be read until the limits are known.</summary>
internal sealed record RegexSyntax(string Text) : ExpressionSyntax(default(SourceSpan));

/// <summary>A term with a label, a rank or an associativity, which is right only as a rule's own alternative.</summary>
internal sealed record AnnotatedSyntax(AlternativeSyntax Alternative) : ExpressionSyntax(default(SourceSpan));

/// <summary>Turns a <see cref="Term"/> into the syntax that a reader would have made of the same thing in text.</summary>
internal sealed class TermReader(GrammarProblems problems, GrammarOptions options)
{
    private readonly GrammarLimits _limits = new(options);
    private readonly Dictionary<string, ExpressionSyntax> _patterns = [];
    private string _owner = "";

    public RuleSyntax ReadRule(RuleSyntax rule)
    {
        _owner = rule.Name.Text;
        var alternatives = new List<AlternativeSyntax>();
        foreach (AlternativeSyntax level in rule.Alternatives)
        {
            bool startsLevel = level.StartsLevel;
            foreach (ExpressionSyntax choice in Operands(level.Body, pair => (pair as ChoiceSyntax)?.Choices))
            {
                AlternativeSyntax alternative = (choice as AnnotatedSyntax)?.Alternative ?? new AlternativeSyntax(choice);
                alternatives.Add(alternative with { Body = Read(alternative.Body, depth: 0), StartsLevel = startsLevel });
                startsLevel = false;
            }
        }
        return rule with { Alternatives = alternatives };
    }

    public TokenSyntax ReadToken(TokenSyntax token)
    {
        _owner = token.Name.Text;
        if (token.Body is AnnotatedSyntax { Alternative: { Label: null, Rank: null, Associativity: null } weighted })
            token = token with { Body = weighted.Body, Weight = weighted.Weight };
        return token.Body is null ? token : token with { Body = Read(token.Body, depth: 0) };
    }

    public ExpressionSyntax ReadTerminal(ExpressionSyntax terminal)
    {
        _limits.CountSymbol(default);
        return terminal is RegexSyntax regex ? ReadPattern(regex.Text) : terminal;
    }

    private ExpressionSyntax Read(ExpressionSyntax term, int depth)
    {
        _limits.CheckDepth(depth, default);
        switch (term)
        {
            case ChoiceSyntax choice:
                return choice with { Choices = ReadAll(Operands(term, pair => (pair as ChoiceSyntax)?.Choices), depth + 1) };
            case SequenceSyntax { Items.Count: > 0 } sequence:
                return sequence with { Items = ReadAll(Operands(term, pair => (pair as SequenceSyntax)?.Items), depth + 1) };
            case RepeatSyntax repeat:
                _limits.CheckRepeatCount(repeat.Max ?? repeat.Min, default);
                ExpressionSyntax item = Read(repeat.Item, depth + 1);
                return repeat with { Item = item, Separator = repeat.Separator is null ? null : Read(repeat.Separator, depth + 1) };
            case NotSyntax not:
                return not with { Item = Read(not.Item, depth + 1) };
            case FieldSyntax field:
                return field with { Item = Read(field.Item, depth + 1) };
            case AnnotatedSyntax annotated:
                problems.Error(
                    $"in {DisplayText.Quote(_owner)}, a label, rank, weight or associativity is not on a rule's own alternative",
                    default,
                    "put the whole alternative in parentheses, as in (a & b).Label(...)");
                return Read(annotated.Alternative.Body, depth + 1);
            default:
                return ReadTerminal(term);
        }
    }

    private List<ExpressionSyntax> ReadAll(IEnumerable<ExpressionSyntax> terms, int depth)
    {
        var all = new List<ExpressionSyntax>();
        foreach (ExpressionSyntax term in terms)
            all.Add(Read(term, depth));
        return all;
    }

    private ExpressionSyntax ReadPattern(string text)
    {
        if (_patterns.TryGetValue(text, out ExpressionSyntax? known))
            return known;
        try
        {
            Pattern pattern = PatternParser.Parse(SourceText.Of(text), text, 0, text.Length, flags: "", options);
            return _patterns[text] = new PatternSyntax(pattern, $"/{text}/", default);
        }
        catch (GrammarException failure)
        {
            problems.Add(failure);
            return _patterns[text] = new InvalidSyntax(default);
        }
    }

    /// <summary>
    /// The operands of a chain of one operator, from the left. A loop can make a chain of any length, so this does not recurse;
    /// and shared terms can make one exponentially long, so it is lazy, and the size limit ends it.
    /// </summary>
    private static IEnumerable<ExpressionSyntax> Operands(
        ExpressionSyntax chain, Func<ExpressionSyntax, IReadOnlyList<ExpressionSyntax>?> split)
    {
        var waiting = new Stack<ExpressionSyntax>([chain]);
        while (waiting.TryPop(out ExpressionSyntax? term))
        {
            if (split(term) is [var left, var right])
            {
                waiting.Push(right);
                waiting.Push(left);
            }
            else
            {
                yield return term;
            }
        }
    }
}
