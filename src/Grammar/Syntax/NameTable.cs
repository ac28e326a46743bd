namespace Strands;

/// <summary>What a name stands for: an index into the rules, or into the named tokens, of a <see cref="NameTable"/>.</summary>
internal sealed record Declaration(NameSyntax Name, bool IsRule, int Index);

/// <summary>The rules and named tokens of a grammar. It reports names that are defined twice, or not at all.</summary>
internal sealed class NameTable
{
    // A suggestion reads every name, so one for each of thousands of undefined names would take quadratic time.
    public const int MaxSuggestions = 30;

    private const string EndName = "EOF";

    private readonly bool _hasEndName;
    private readonly GrammarProblems _problems;
    private readonly List<NameSyntax> _layout;
    private readonly Dictionary<string, Declaration> _declarations;
    private readonly HashSet<string> _undefined;

    public NameTable(GrammarSyntax syntax, GrammarProblems problems)
    {
        _problems = problems;
        _layout = [.. syntax.Layout ?? []];
        Dialect = syntax.Dialect;
        StringComparer comparer = syntax.Dialect.NamesIgnoreCase ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal;
        _declarations = new(comparer);
        _undefined = new(comparer);
        foreach (RuleSyntax rule in syntax.Rules)
            Declare(rule);
        foreach (TokenSyntax token in syntax.Tokens)
            Declare(token);
        foreach (NameSyntax name in syntax.Layout ?? [])
            Declare(new TokenSyntax(name, Body: null));
        _hasEndName = syntax.Dialect == Dialect.Own && Find(EndName) is null;
    }

    public Dialect Dialect { get; }

    /// <summary>For each rule, its definitions.</summary>
    public List<List<RuleSyntax>> Rules { get; } = [];

    public List<TokenSyntax> Tokens { get; } = [];

    /// <summary>Some name is both a rule and a token, or two tokens, so one definition has been left out.</summary>
    public bool HasConflicts { get; private set; }

    public Declaration? Find(string name) => _declarations.GetValueOrDefault(name);

    /// <summary>Whether an expression stands for the end of the input.</summary>
    public bool IsOfLayout(NameSyntax name) => _layout.Exists(token => token.Text == name.Text);

    public bool IsEnd(ExpressionSyntax expression) =>
        expression is EndSyntax || (_hasEndName && expression is NameSyntax { Text: EndName });

    /// <summary>Looks up a use of a name. The first use of an undefined one is an error.</summary>
    public Declaration? Resolve(NameSyntax use)
    {
        Declaration? found = Find(use.Text);
        if (found is null && _undefined.Add(use.Text))
        {
            string? help = _undefined.Count <= MaxSuggestions ? Spelling.Suggest(use.Text, _declarations.Keys) : null;
            _problems.Error($"{DisplayText.Quote(use.Text)} is not defined", use.Place, help);
        }
        return found;
    }

    private void Declare(RuleSyntax rule)
    {
        if (Find(rule.Name.Text) is { } earlier)
        {
            Rules[earlier.Index].Add(rule);
            return;
        }
        _declarations.Add(rule.Name.Text, new Declaration(rule.Name, IsRule: true, Rules.Count));
        Rules.Add([rule]);
    }

    private void Declare(TokenSyntax token)
    {
        if (Find(token.Name.Text) is not { } other)
        {
            _declarations.Add(token.Name.Text, new Declaration(token.Name, IsRule: false, Tokens.Count));
            Tokens.Add(token);
            return;
        }
        HasConflicts = true;
        string name = DisplayText.Quote(token.Name.Text);
        SourceSpan later = other.Name.Place.Start > token.Name.Place.Start ? other.Name.Place : token.Name.Place;
        if (other.IsRule)
            _problems.Error($"{name} is both a rule and a token", later, "rename one of them");
        else
            _problems.Error($"token {name} is defined twice", later, "join its forms with | in one definition");
    }
}
