namespace Strands;

/// <summary>
/// Turns the rules of Invisible XML into our syntax, with their marks as <see cref="XmlMarks"/>. A use that is marked <c>-</c> goes to
/// an inline copy of its rule. Only what the root can reach is kept.
/// </summary>
internal sealed class IxmlRules
{
    // A hidden rule that is one set of characters is replaced by that, through so many others.
    private const int MaxSubstitutions = 8;

    private readonly Dictionary<string, IxmlRule> _rules = [];
    private readonly GrammarSyntax _syntax;
    private readonly Dictionary<string, CharacterSyntax?> _characters = [];
    private readonly HashSet<string> _made = [];
    private readonly Queue<(NameSyntax Name, ChoiceSyntax Body, bool IsInline)> _unwritten = new();

    private IxmlRules(GrammarSyntax syntax) => _syntax = syntax;

    public static Grammar Resolve(
        List<IxmlRule> rules, List<NameSyntax> uses, bool isOtherVersion, GrammarProblems problems, GrammarOptions options)
    {
        var writer = new IxmlRules(new GrammarSyntax { Dialect = Dialect.InvisibleXml });
        foreach (NameSyntax name in rules.Where(rule => !writer._rules.TryAdd(rule.Naming.Name.Text, rule))
            .Select(rule => rule.Naming.Name))
            problems.Error($"{DisplayText.Quote(name.Text)} is defined twice (S03)", name.Place, "join its alternatives in one rule");
        NameSyntax start = rules[0].Naming.Name with { Text = options.Start ?? rules[0].Naming.Name.Text };
        foreach ((int count, NameSyntax name) in uses.Append(start).Where(use => !writer._rules.ContainsKey(use.Text))
            .DistinctBy(use => use.Text).Index())
        {
            string? help = count < NameTable.MaxSuggestions ? Spelling.Suggest(name.Text, writer._rules.Keys) : null;
            problems.Error($"{DisplayText.Quote(name.Text)} is not defined (S02)", name.Place, help);
        }
        return problems.HasErrors
            ? throw new GrammarException(problems.SortedByPlace())
            : GrammarResolver.Resolve(writer.Write(writer._rules[start.Text], isOtherVersion), problems, options);
    }

    private static string? FieldOf(char? mark, string name, string rule) =>
        mark == '@' ? XmlMarks.Attribute + name : mark == '-' ? XmlMarks.Deleted : name == rule ? null : name;

    private GrammarSyntax Write(IxmlRule root, bool isOtherVersion)
    {
        (char? mark, NameSyntax name, string? alias) = root.Naming;
        _syntax.Xml = new XmlMarks(FieldOf(mark, alias ?? name.Text, name.Text), isOtherVersion);
        Use(name, root.Body, isInline: false);
        while (_unwritten.TryDequeue(out (NameSyntax Name, ChoiceSyntax Body, bool IsInline) next))
        {
            AlternativeSyntax[] alternatives = [.. Convert(next.Body, MaxSubstitutions).Select(body => new AlternativeSyntax(body))];
            _syntax.Rules.Add(new RuleSyntax(next.Name, alternatives) { IsInline = next.IsInline });
        }
        return _syntax;
    }

    private NameSyntax Use(NameSyntax name, ChoiceSyntax body, bool isInline)
    {
        if (_made.Add(name.Text))
            _unwritten.Enqueue((name, body, isInline));
        return name;
    }

    private List<ExpressionSyntax> Convert(ChoiceSyntax choice, int substitutions) =>
        CharacterChoices.Merge([.. choice.Choices.Select(part => Convert(part, substitutions))]);

    private ExpressionSyntax Convert(ExpressionSyntax expression, int substitutions) => expression switch
    {
        SequenceSyntax { Items: [ExpressionSyntax only] } => Convert(only, substitutions),
        SequenceSyntax sequence => sequence with { Items = [.. sequence.Items.Select(item => Convert(item, substitutions))] },
        ChoiceSyntax choice => Convert(choice, substitutions) is var parts && parts is [var only] ? only : choice with { Choices = parts },
        RepeatSyntax repeat => repeat with
        {
            Item = Convert(repeat.Item, substitutions),
            Separator = repeat.Separator is null ? null : Convert(repeat.Separator, substitutions),
        },
        InsertionSyntax insertion => Use(
            new NameSyntax(XmlMarks.Insertion + insertion.Text, insertion.Place),
            new ChoiceSyntax([new SequenceSyntax([], insertion.Place)], insertion.Place),
            isInline: false),
        NamingSyntax use => Convert(use, substitutions),
        _ => expression,
    };

    private ExpressionSyntax Convert(NamingSyntax use, int substitutions)
    {
        IxmlRule rule = _rules[use.Name.Text];
        NameSyntax name = rule.Naming.Name;
        string? field = FieldOf(use.Mark ?? rule.Naming.Mark, use.Alias ?? rule.Naming.Alias ?? name.Text, name.Text);
        if (field == XmlMarks.Deleted)
            return AsCharacter(rule, substitutions)
                ?? (ExpressionSyntax)Use(name with { Text = $"-{name.Text}" }, rule.Body, isInline: true);
        Use(name, rule.Body, isInline: false);
        return field is null ? name : new FieldSyntax(field, name, use.Place);
    }

    /// <summary>The one set that a hidden rule comes to, if it does.</summary>
    private CharacterSyntax? AsCharacter(IxmlRule rule, int substitutions)
    {
        if (_characters.TryGetValue(rule.Naming.Name.Text, out CharacterSyntax? known) || substitutions == 0)
            return known;
        bool isShort = rule.Body.Choices.All(choice => choice is SequenceSyntax { Items: [CharacterSyntax or NamingSyntax] });
        _characters[rule.Naming.Name.Text] = null;
        return _characters[rule.Naming.Name.Text] = isShort
            ? Convert((ExpressionSyntax)rule.Body, substitutions - 1) as CharacterSyntax
            : null;
    }
}
