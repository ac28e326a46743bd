namespace Strands;

/// <summary>
/// Makes the tokens of an ANTLR grammar: those of its lexer rules, in their order, and those that its parser rules only name.
/// </summary>
internal sealed class AntlrLexer
{
    // Rules have priorities below 0. To ANTLR the end of the input is a character, so a match that takes it is the longer one.
    private const int LiteralPriority = 1 << 29;
    private const int EndPriority = 1 << 30;

    private readonly GrammarSyntax _syntax;
    private readonly GrammarProblems _problems;
    private readonly AntlrPatterns _patterns;
    private readonly List<string> _channels;
    private readonly HashSet<string> _names = [];
    private readonly Dictionary<string, string> _byLiteral = [];
    private readonly HashSet<string> _hidden = [];
    private int _literals;

    public AntlrLexer(List<AntlrRule> rules, AntlrGrammar grammar, GrammarSyntax syntax, GrammarProblems problems)
    {
        _syntax = syntax;
        _problems = problems;
        _channels = grammar.Channels;
        _patterns = new AntlrPatterns(rules, IndexOf, problems);
        foreach (AntlrRule rule in rules.Where(rule => !rule.IsFragment))
            _names.Add(rule.Name.Text);
        foreach (NameSyntax name in grammar.Tokens)
            Declare(name);
        for (int rule = 0; rule < rules.Count; rule++)
        {
            if (!rules[rule].IsFragment)
                AddRule(rules[rule], rule);
        }
    }

    /// <summary>The tokens that can reach the parser, for the wildcard.</summary>
    public IEnumerable<string> Visible => _syntax.Tokens
        .Where(token => token.Command is not { IsMore: true } && token.Type is null && !_hidden.Contains(token.Name.Text))
        .Select(token => token.Name.Text)
        .Union(_syntax.Tokens.Select(token => token.Type?.Text).OfType<string>());

    /// <summary>Numbers a predicate or an action by its text, and warns of it the first time.</summary>
    public int IndexOf(CodeSyntax code)
    {
        int index = _syntax.Code.FindIndex(known => known.Text == code.Text && known.IsPredicate == code.IsPredicate);
        if (index >= 0)
            return index;
        _syntax.Code.Add(new EmbeddedCode(code.Text, code.IsPredicate, code.Place));
        _problems.Add(_syntax.Code[^1].Warning);
        return _syntax.Code.Count - 1;
    }

    /// <summary>Adds a token that no lexer rule makes, unless there is one of that name. Says whether it did.</summary>
    public bool Declare(NameSyntax name)
    {
        if (!_names.Add(name.Text))
            return false;
        _syntax.Tokens.Add(new TokenSyntax(name, Body: null));
        return true;
    }

    /// <summary>The token of a literal in a parser rule: the lexer rule whose whole body it is, if there is one.</summary>
    public string? TokenOf(LiteralSyntax literal) => _byLiteral.GetValueOrDefault(literal.Text);

    /// <summary>Gives a literal a token of its own, which comes before every lexer rule.</summary>
    public void AddLiteral(LiteralSyntax literal, bool ignoresCase)
    {
        var name = new NameSyntax(literal.Notation, literal.Place);
        var body = new PatternSyntax(_patterns.OfLiteral(literal.Text, ignoresCase), name.Text, literal.Place);
        _syntax.Tokens.Add(
            new TokenSyntax(name, body, LiteralPriority - _literals++) { Command = new(), Literal = literal.Text, IsUnnamed = true });
        _byLiteral[literal.Text] = name.Text;
    }

    private static IEnumerable<CodeSyntax> ActionsOf(AntlrAlternative alternative) =>
        alternative.Body.Parts().OfType<CodeSyntax>().Where(code => code is { IsPredicate: false, Text.Length: > 0 });

    /// <summary>ANTLR knows only some forms of a rule that is one literal.</summary>
    private static bool StandsForLiteral(AntlrRule rule) => !rule.HasOptions && rule.Alternatives[0] is { Commands: [] }
        or { Body.Items.Count: 1, Commands: [_] or [{ Argument: null }, _] or [_, { Argument: null }] };

    private void AddRule(AntlrRule rule, int index)
    {
        string? literal = rule.Alternatives is [{ Body.Items: [LiteralSyntax] or [LiteralSyntax, CodeSyntax] } alternative]
            ? ((LiteralSyntax)alternative.Body.Items[0]).Text
            : null;
        if (literal is not null && StandsForLiteral(rule))
            _byLiteral.TryAdd(literal, rule.Name.Text);
        for (int way = 0; way < rule.Alternatives.Count; way++)
        {
            var atEnd =
                new TokenSyntax(rule.Name with { Text = $"{rule.Name.Text} (alternative {way + 1}, at the end)" }, null, EndPriority);
            if (_patterns.AtEnd(index, way) is { MatchesText: true } pattern)
                Add(atEnd with { Type = rule.Name }, pattern, rule, rule.Alternatives[way]);
        }
        if (rule.Alternatives.Count == 1 || !rule.Alternatives.Exists(each => each.Commands.Count > 0 || ActionsOf(each).Any()))
        {
            Add(new TokenSyntax(rule.Name, null) { Literal = literal }, _patterns[index], rule, rule.Alternatives[0]);
            return;
        }

        // Alternatives that do different things are matched as tokens of their own, which the parser gets as the rule's.
        _syntax.Tokens.Add(new TokenSyntax(rule.Name, Body: null));
        for (int way = 0; way < rule.Alternatives.Count; way++)
        {
            NameSyntax name = rule.Name with { Text = $"{rule.Name.Text} (alternative {way + 1})" };
            Add(new TokenSyntax(name, null) { Type = rule.Name }, _patterns[index, way], rule, rule.Alternatives[way]);
        }
    }

    private void Add(TokenSyntax token, Pattern pattern, AntlrRule rule, AntlrAlternative alternative)
    {
        bool isSkipped = false, isMore = false, isOffChannel = false;
        List<ModeStep> steps = [];
        foreach ((NameSyntax name, NameSyntax? argument) in alternative.Commands)
        {
            switch (name.Text, argument)
            {
                case ("skip" or "more", null):
                    isSkipped = name.Text == "skip";
                    isMore = !isSkipped;
                    break;
                case ("type", not null):
                    isSkipped = isMore = false;
                    token = token with { Type = TypeOf(argument) };
                    break;
                case ("channel", not null):
                    isOffChannel = IsHidden(argument);
                    break;
                case ("popMode", null):
                    steps.Add(new ModeStep(ModeChange.Pop, 0));
                    break;
                case ("pushMode" or "mode", not null):
                    steps.Add(new ModeStep(name.Text == "mode" ? ModeChange.Set : ModeChange.Push, ModeOf(argument)));
                    break;
                default:
                    const string Help = "the commands are skip, more, popMode, type(T), channel(C), mode(M) and pushMode(M)";
                    _problems.Error(
                        $"unknown command {DisplayText.Quote(name.Text)}{(argument is null ? "" : " with an argument")}", name.Place, Help);
                    break;
            }
        }
        if (isSkipped || (isOffChannel && !isMore))
        {
            _syntax.Skipped.Add(token.Name);
            _hidden.Add(token.Name.Text);
        }
        int mode = ModeOf(rule.Name with { Text = rule.Mode });
        _syntax.Tokens.Add(token with
        {
            Body = new PatternSyntax(pattern, token.Name.Text, token.Name.Place),
            Priority = token.Priority - _syntax.Tokens.Count,
            Command = new LexerCommand
            {
                Mode = mode,
                IsMore = isMore,
                Steps = [.. steps],
                Actions = [.. ActionsOf(alternative).Select(IndexOf)],
            },
        });
    }

    private NameSyntax? TypeOf(NameSyntax name)
    {
        if (_names.Contains(name.Text))
            return name;
        _problems.Error($"there is no token {DisplayText.Quote(name.Text)}", name.Place, Spelling.Suggest(name.Text, _names));
        return null;
    }

    private bool IsHidden(NameSyntax channel)
    {
        if (channel.Text is not ("HIDDEN" or "DEFAULT_TOKEN_CHANNEL") && !char.IsAsciiDigit(channel.Text[0])
            && !_channels.Contains(channel.Text))
            _problems.Error($"there is no channel {DisplayText.Quote(channel.Text)}", channel.Place, "declare it in channels { }");
        return channel.Text is not ("0" or "DEFAULT_TOKEN_CHANNEL");
    }

    private int ModeOf(NameSyntax name)
    {
        for (int mode = 0; mode < _syntax.Modes.Count; mode++)
        {
            if (name.Text == _syntax.Modes[mode] || name.Text == $"{mode}")
                return mode;
        }
        _problems.Error($"there is no mode {DisplayText.Quote(name.Text)}", name.Place, Spelling.Suggest(name.Text, _syntax.Modes));
        return 0;
    }
}
