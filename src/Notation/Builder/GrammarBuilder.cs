using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>Makes a <see cref="Grammar"/> in code. It can say all that the notation can, and its grammars get the same checks.</summary>
/// <example>
/// <code>
/// var builder = new GrammarBuilder();
/// Term number = builder.Token("number", Term.Regex("[0-9]+"));
/// builder.Rule("list", "[" &amp; (number | Term.Named("list")).ZeroOrMore(",") &amp; "]");
/// Grammar grammar = builder.Build();
/// </code>
/// </example>
public sealed class GrammarBuilder
{
    // Bodies are still as terms have them, and a rule has one alternative for each level.
    private readonly GrammarSyntax _written = new();

    /// <summary>The name of the rule that a whole input must match, as <c>%start</c>. By default it is the first rule.</summary>
    public string? Start { get; set; }

    /// <summary>What ranks decide, as <c>%ranking</c>.</summary>
    public Ranking Ranking { get; set => field = Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(nameof(value)); }

    /// <summary>Defines a rule, or adds alternatives to it: <c>name ::= body</c>.</summary>
    /// <returns>A use of the rule.</returns>
    public Term Rule(string name, Term body)
    {
        ArgumentNullException.ThrowIfNull(body);
        return Precedence(name, body);
    }

    /// <summary>Defines a rule with levels of precedence, the tightest first: <c>name ::= level || level || ...</c>.</summary>
    /// <returns>A use of the rule.</returns>
    public Term Precedence(string name, params ReadOnlySpan<Term> levels)
    {
        Term use = Term.Named(name);
        if (levels.IsEmpty)
            throw new ArgumentException("A rule needs at least one level.", nameof(levels));
        var alternatives = new List<AlternativeSyntax>();
        foreach (Term level in levels)
        {
            ArgumentNullException.ThrowIfNull(level, nameof(levels));
            alternatives.Add(new AlternativeSyntax(level.Syntax) { StartsLevel = alternatives.Count > 0 });
        }
        _written.Rules.Add(new RuleSyntax((NameSyntax)use.Syntax, alternatives));
        return use;
    }

    /// <summary>Defines a token: <c>name ~ body @priority(n)</c>.</summary>
    /// <returns>A use of the token.</returns>
    public Term Token(string name, Term body, int priority = 0)
    {
        ArgumentNullException.ThrowIfNull(body);
        return AddToken(name, body.Syntax, priority);
    }

    /// <summary>Declares a token that the calling program supplies: <c>%token name</c>.</summary>
    /// <returns>A use of the token.</returns>
    public Term SuppliedToken(string name) => AddToken(name, body: null, priority: 0);

    /// <summary>Lets a token, a literal or a pattern stand unseen between tokens: <c>%skip</c>.</summary>
    /// <exception cref="ArgumentException">The term is made of other terms.</exception>
    public void Skip(Term token) => _written.Skipped.Add(Terminal(token));

    /// <summary>Lets no text be skipped between the items of a rule: <c>%noskip</c>.</summary>
    /// <exception cref="ArgumentException">The term is not a name.</exception>
    public void NoSkip(Term rule) => _written.NoSkip.Add(NameOf(rule));

    /// <summary>Lets a rule have its children where it matches nothing: <c>%keepempty</c>.</summary>
    /// <exception cref="ArgumentException">The term is not a name.</exception>
    public void KeepEmpty(Term rule) => _written.KeepEmpty.Add(NameOf(rule));

    /// <summary>Defines three tokens that are made of line breaks and indentation: <c>%indent newline indent dedent</c>.</summary>
    /// <returns>A use of each.</returns>
    /// <exception cref="InvalidOperationException">They have been defined.</exception>
    public (Term Newline, Term Indent, Term Dedent) Indent(string newline, string indent, string dedent)
    {
        Term[] uses = [Term.Named(newline), Term.Named(indent), Term.Named(dedent)];
        _written.Layout = _written.Layout is null
            ? Array.ConvertAll(uses, use => (NameSyntax)use.Syntax)
            : throw new InvalidOperationException("The tokens of indentation are already set.");
        return (uses[0], uses[1], uses[2]);
    }

    /// <summary>Says that line breaks and indentation do not count between two tokens: <c>%brackets</c>.</summary>
    /// <exception cref="ArgumentException">A term is made of other terms.</exception>
    public void Brackets(Term opening, Term closing) => _written.Brackets.AddRange([Terminal(opening), Terminal(closing)]);

    /// <summary>Makes a keyword of each literal that a token matches in full: <c>%keywords</c>.</summary>
    /// <exception cref="ArgumentException">The term is not a name.</exception>
    public void Keywords(Term token)
    {
        ArgumentNullException.ThrowIfNull(token);
        if (token.Syntax is not NameSyntax name)
            throw new ArgumentException("Only a named token can have keywords. Pass what Token or Term.Named returned.", nameof(token));
        _written.Keywords.Add(name);
    }

    /// <summary>Checks the definitions so far, and makes a grammar of them. Later changes to the builder do not affect it.</summary>
    /// <exception cref="GrammarException">The grammar has errors.</exception>
    /// <exception cref="LimitException">The grammar passes a limit of <paramref name="options"/>.</exception>
    public Grammar Build(GrammarOptions? options = null)
    {
        options ??= GrammarOptions.Default;
        var problems = new GrammarProblems();
        var reader = new TermReader(problems, options);
        var syntax = new GrammarSyntax { Start = Start is null ? null : new NameSyntax(Start, default) };
        syntax.Rules.AddRange(_written.Rules.Select(reader.ReadRule));
        syntax.Tokens.AddRange(_written.Tokens.Select(reader.ReadToken));
        syntax.Skipped.AddRange(_written.Skipped.Select(reader.ReadTerminal));
        syntax.Keywords.AddRange(_written.Keywords);
        syntax.NoSkip.AddRange(_written.NoSkip);
        syntax.Brackets.AddRange(_written.Brackets.Select(reader.ReadTerminal));
        syntax.KeepEmpty.AddRange(_written.KeepEmpty);
        syntax.Ranking = Ranking;
        syntax.Layout = _written.Layout;
        Grammar grammar = GrammarResolver.Resolve(syntax, problems, options);
        grammar.Model.Origin = new GrammarOrigin(GrammarNotation.Code, () => BuiltText.Of(syntax), new Dictionary<string, string>());
        return grammar;
    }

    private static NameSyntax NameOf(Term rule) => (rule ?? throw new ArgumentNullException(nameof(rule))).Syntax as NameSyntax
        ?? throw new ArgumentException("Pass what Rule or Term.Named returned.", nameof(rule));

    private static ExpressionSyntax Terminal(Term token, [CallerArgumentExpression(nameof(token))] string? parameter = null)
    {
        ArgumentNullException.ThrowIfNull(token, parameter);
        return token.Syntax is NameSyntax or LiteralSyntax or RegexSyntax or PatternSyntax
            ? token.Syntax
            : throw new ArgumentException("Only a token, a literal or a pattern can stand here. Define a token for this.", parameter);
    }

    private Term AddToken(string name, ExpressionSyntax? body, int priority)
    {
        Term use = Term.Named(name);
        _written.Tokens.Add(new TokenSyntax((NameSyntax)use.Syntax, body, priority));
        return use;
    }
}
