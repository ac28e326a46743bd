namespace Strands;

/// <summary>Numbers the tokens that rules and directives use, each once, and checks that the lexer can match them.</summary>
internal sealed class TokenTable(NameTable names, GrammarProblems problems, GrammarLimits limits)
{
    private readonly TokenPatterns _patterns = new(names, problems, limits);
    private readonly List<TokenDefinition> _tokens = [];

    // The key is a named token's declaration, a literal's text after a quote, a pattern's notation, or a set of code points.
    private readonly Dictionary<object, int> _indexes = [];
    private readonly List<int> _usedNames = [];

    public IReadOnlyList<TokenDefinition> Tokens => _tokens;

    /// <summary>The token of anything but a rule's name, a sequence, a choice or a repetition.</summary>
    public int Use(ExpressionSyntax terminal)
    {
        int token = Intern(terminal);
        if (!_tokens[token].IsInRule)
            _tokens[token] = _tokens[token] with { IsInRule = true };
        return token;
    }

    public void Skip(ExpressionSyntax terminal)
    {
        if (terminal is NameSyntax name && !HasPattern(name, "be skipped"))
            return;
        int token = Intern(terminal);
        _tokens[token] = _tokens[token] with { IsSkipped = true };
    }

    public void ReserveKeywords(NameSyntax name)
    {
        if (!HasPattern(name, "have keywords"))
            return;
        int token = Intern(name);
        _tokens[token] = _tokens[token] with { HasKeywords = true };
    }

    /// <summary>The token of a terminal that a rule only tests for.</summary>
    public int Mention(ExpressionSyntax terminal) => Intern(terminal);

    /// <summary>The newline takes the white space after it too, so that the lexer can measure it.</summary>
    public LayoutTokens MakeLayout(NameSyntax[] three)
    {
        TokenId[] made = Array.ConvertAll(three, name => new TokenId(Intern(name)));
        var blank = new SetPattern(new CodePointSet([(' ', ' '), ('\t', '\t'), ('\f', '\f')]));
        var lineBreak = new ChoicePattern([Pattern.Of("\r\n", false), Pattern.Of("\r", false), Pattern.Of("\n", false)]);
        _tokens[made[0].Index] = _tokens[made[0].Index] with
        {
            Pattern = new SequencePattern([lineBreak, new RepeatPattern(blank, 0, null)]),
            Priority = int.MaxValue,
            IsSkipped = true,
        };
        return new LayoutTokens(made[0], made[1], made[2]);
    }

    public void MakeBracket(ExpressionSyntax terminal, bool opens)
    {
        if (terminal is NameSyntax name && !HasPattern(name, "be a bracket"))
            return;
        int token = Intern(terminal);
        int bracket = opens ? 1 : -1;
        if (_tokens[token].Bracket == -bracket)
            problems.Error($"{_tokens[token].Display} cannot both open and close", terminal.Place);
        _tokens[token] = _tokens[token] with { Bracket = bracket };
    }

    /// <summary>Call after every use, and before <see cref="Finish"/>.</summary>
    public void WarnOfUnused()
    {
        if (_usedNames.Count == names.Tokens.Count)
            return;
        bool[] used = _patterns.WithParts(_usedNames);
        for (int token = 0; token < names.Tokens.Count; token++)
        {
            NameSyntax name = names.Tokens[token].Name;
            if (!used[token])
                problems.Warn($"token {DisplayText.Quote(name.Text)} is never used", name.Place);
        }
    }

    /// <summary>Adds the supplied tokens that no rule uses, since a program may offer them, and checks what each token matches.</summary>
    public void Finish()
    {
        foreach (TokenSyntax token in names.Tokens)
        {
            if (token.Body is not null && token.Command is null)
                continue;
            int index = Intern(token.Name);
            TokenId? type = token.Type is null ? null : new TokenId(Intern(token.Type));
            _tokens[index] = _tokens[index] with { Command = token.Command is null ? null : token.Command with { Type = type } };
        }
        foreach (TokenDefinition token in _tokens)
        {
            if (token.Command is not null || names.Dialect.CountsEveryDerivation
                || token.Pattern is null or { MatchesText: true, Emptiness: Emptiness.Never or Emptiness.AtEnd })
                continue;
            string subject = $"token {(token.Name is null ? token.Display : DisplayText.Quote(token.Name))}";
            if (token.Literal is "" && token.Name is null && !token.IsSkipped)
                problems.Error("a literal cannot be empty", token.Place, "write () for the empty sequence");
            else if (!token.Pattern.MatchesText)
                problems.Error($"{subject} matches {(token.Pattern.MatchesEmpty ? "only the empty string" : "nothing")}", token.Place);
            else if (token.IsSkipped && !token.IsInRule)
                problems.Warn($"skipped {subject} can match the empty string", token.Place, "only matches that are not empty count");
            else if (token.Pattern.Emptiness == Emptiness.Sometimes)
                problems.Error($"{subject} can match the empty string", token.Place, @"it may do so only at the end, by \z or EOF");
            else
                problems.Error($"{subject} can match the empty string", token.Place, "require a character, and put ? after each use");
        }
    }

    private bool HasPattern(NameSyntax name, string purpose)
    {
        if (names.Resolve(name) is not { } found)
            return false;
        if (!found.IsRule && names.Tokens[found.Index].Body is not null)
            return true;
        string what = found.IsRule ? "a rule" : names.IsOfLayout(name) ? "made by %indent" : "supplied by the calling program";
        string help = found.IsRule ? "define it as a token, with ~; one that nests is @nested('(*', '*)')" : "define it as a token, with ~";
        problems.Error($"{DisplayText.Quote(name.Text)} is {what}, so it cannot {purpose}", name.Place, help);
        return false;
    }

    private int Intern(ExpressionSyntax terminal)
    {
        object key = terminal switch
        {
            NameSyntax name => (object?)names.Find(name.Text) ?? name.Text,
            LiteralSyntax literal => (literal.IgnoresCase ? "i'" : "'") + literal.Text,
            PatternSyntax pattern => pattern.Notation,
            CharacterSyntax character => character.IsLastResort ? (character.Set, character.Display) : character.Set,
            _ => new object(),
        };
        if (_indexes.TryGetValue(key, out int index))
            return index;

        _indexes.Add(key, _tokens.Count);
        _tokens.Add(key is Declaration declaration ? DefineNamed(declaration.Index) : DefineUnnamed(terminal));
        return _tokens.Count - 1;
    }

    private TokenDefinition DefineNamed(int token)
    {
        _usedNames.Add(token);
        TokenSyntax syntax = names.Tokens[token];
        string display = syntax.Literal is null ? syntax.Name.Text : LiteralSyntax.Quote(syntax.Literal);
        return new(syntax.IsUnnamed ? null : syntax.Name.Text, display, _patterns[token], syntax.Name.Place)
        {
            Literal = syntax.Literal ?? (syntax.Body as LiteralSyntax)?.Text,
            Priority = syntax.Priority,
            Weight = syntax.Weight ?? 1,
        };
    }

    private static Pattern PatternOf(CharacterSyntax character)
    {
        if (!character.JoinsLineEnds)
            return new SetPattern(character.Set);
        var plain = new SetPattern(character.Set.Except(CodePointSet.Of('\r')));
        return character.Set.Contains('\n') ? new ChoicePattern([plain, Pattern.Of("\r", false), Pattern.Of("\r\n", false)]) : plain;
    }

    private static TokenDefinition DefineUnnamed(ExpressionSyntax terminal) => terminal switch
    {
        LiteralSyntax literal =>
            new(null, literal.Notation, Pattern.Of(literal.Text, literal.IgnoresCase), literal.Place) { Literal = literal.Text },
        PatternSyntax pattern => new(null, pattern.Notation, pattern.Pattern, pattern.Place),
        CharacterSyntax character =>
            new(null, character.Display, PatternOf(character), character.Place)
            {
                Parts = character.Parts,
                Priority = character.IsLastResort
                ? -1
                : 0
            },

        // What is left has an error, and lets the checks go on. No grammar is made of it.
        _ => new(null, "", null, terminal.Place),
    };
}
