namespace Strands;

/// <summary>Reads one .g4 file by recursive descent, up to its first syntax error. It drops whatever cannot affect recognition.</summary>
internal sealed class AntlrReader(GrammarFile file, GrammarLimits limits)
{
    private readonly AntlrCursor _cursor = new(file);
    private bool _isInLexerRule;

    public AntlrFile Read()
    {
        string kind = _cursor.TryTakeWord("lexer") ? "lexer" : _cursor.TryTakeWord("parser") ? "parser" : "";
        if (!_cursor.TryTakeWord("grammar"))
            throw _cursor.Unexpected("'grammar'", "an ANTLR grammar begins with: grammar Name;");
        var grammar = new AntlrFile(_cursor.ReadName("the grammar's name"), kind);
        _cursor.Take(";");
        for (string mode = AntlrRule.DefaultMode; !_cursor.AtEnd;)
        {
            if (TryReadPrequel(grammar))
                continue;
            if (!_cursor.TryTakeWord("mode"))
            {
                grammar.Rules.Add(ReadRule(mode));
                continue;
            }
            mode = _cursor.ReadName("the mode's name").Text;
            _cursor.Take(";");
        }
        return grammar;
    }

    private bool TryReadPrequel(AntlrFile grammar)
    {
        if (TryOpenBlock("tokens"))
        {
            grammar.Tokens.AddRange(ReadNames());
        }
        else if (TryOpenBlock("channels"))
        {
            grammar.Channels.AddRange(ReadNames().Select(name => name.Text));
        }
        else if (_cursor.TryTakeWord("import"))
        {
            do
            {
                NameSyntax name = _cursor.ReadName("the name of a grammar");
                grammar.Imports.Add(_cursor.TryTake("=") ? _cursor.ReadName("the name of a grammar") : name);
            }
            while (_cursor.TryTake(","));
            _cursor.Take(";");
        }
        else
        {
            return TryReadSettings(grammar.Options);
        }
        return true;
    }

    /// <summary>These words are keywords only before a brace.</summary>
    private bool TryOpenBlock(string word)
    {
        int start = _cursor.LastEnd;
        if (_cursor.TryTakeWord(word) && _cursor.TryTake("{"))
            return true;
        _cursor.MoveTo(start);
        return false;
    }

    private List<NameSyntax> ReadNames()
    {
        List<NameSyntax> names = [];
        while (!_cursor.TryTake("}"))
        {
            names.Add(_cursor.ReadName("a name or '}'"));
            if (!_cursor.At("}"))
                _cursor.Take(",", "',' or '}'");
        }
        return names;
    }

    /// <summary>Reads a block of options, or passes a named action.</summary>
    private bool TryReadSettings(Dictionary<string, NameSyntax> options)
    {
        if (_cursor.TryTake("@"))
        {
            _cursor.ReadName("the name of an action");
            if (_cursor.TryTake("::"))
                _cursor.ReadName("the name of an action");
            SkipCode('{', '}', isRequired: true);
            return true;
        }
        if (!TryOpenBlock("options"))
            return false;
        while (!_cursor.TryTake("}"))
        {
            string name = _cursor.ReadName("an option or '}'").Text;
            _cursor.Take("=");
            options[name] = ReadValue();
            _cursor.Take(";");
        }
        return true;
    }

    private NameSyntax ReadValue()
    {
        int start = _cursor.Position;
        string value = _cursor.Next == '\'' ? _cursor.ReadLiteral().Text
            : _cursor.Next == '{' ? _cursor.ReadCode('{', '}')
            : _cursor.ReadName("a value", orNumber: true).Text;
        while (_cursor.TryTake("."))
            value += $".{_cursor.ReadName("a name").Text}";
        return new NameSyntax(value, _cursor.PlaceFrom(start));
    }

    private void SkipCode(char open, char close, bool isRequired = false)
    {
        if (_cursor.Next == open)
            _cursor.ReadCode(open, close);
        else if (isRequired)
            throw _cursor.Unexpected($"'{open}'");
    }

    private AntlrRule ReadRule(string mode)
    {
        bool isFragment = _cursor.TryTakeWord("fragment");
        NameSyntax name = _cursor.ReadName("a rule");
        limits.CountSymbol(name.Place);
        _isInLexerRule = AntlrRule.IsTokenName(name.Text);
        Dictionary<string, NameSyntax> options = ReadHead();
        List<AntlrAlternative> alternatives = ReadAlternatives(depth: 0);
        if (!_cursor.TryTake(";"))
            throw _cursor.Unexpected(
                $"';' to end {DisplayText.Quote(name.Text)}", _cursor.At(":") ? "is a ';' missing before this rule's name?" : null);
        while (_cursor.TryTakeWord("catch") || _cursor.TryTakeWord("finally"))
        {
            SkipCode('[', ']');
            SkipCode('{', '}', isRequired: true);
        }
        bool? ignoresCase = options.TryGetValue("caseInsensitive", out NameSyntax? value) ? value.Text == "true" : null;
        return new AntlrRule(name, alternatives)
        {
            IsFragment = isFragment,
            Mode = mode,
            IgnoresCase = ignoresCase,
            HasOptions = options.Count > 0,
        };
    }

    /// <summary>Reads all between a rule's name and its body, and gives its options.</summary>
    private Dictionary<string, NameSyntax> ReadHead()
    {
        Dictionary<string, NameSyntax> options = [];
        SkipCode('[', ']');
        while (!_cursor.TryTake(":"))
        {
            if (_cursor.TryTakeWord("returns") || _cursor.TryTakeWord("locals"))
            {
                SkipCode('[', ']', isRequired: true);
            }
            else if (_cursor.TryTakeWord("throws"))
            {
                do
                    ReadValue();
                while (_cursor.TryTake(","));
            }
            else if (!TryReadSettings(options))
            {
                throw _cursor.Unexpected("':'");
            }
        }
        return options;
    }

    private List<AntlrAlternative> ReadAlternatives(int depth)
    {
        List<AntlrAlternative> alternatives = [];
        do
        {
            int start = _cursor.Position;
            bool isRight = ReadElementOptions();
            List<ExpressionSyntax> items = [];
            while (_cursor.AtName || _cursor.Next is '\'' or '(' or '[' or '{' or '.' or '~')
                items.Add(ReadElement(depth));
            var body = new SequenceSyntax(items, _cursor.PlaceFrom(start));
            List<AntlrCommand> commands = _cursor.At("->") ? ReadCommands(depth) : [];
            string? label = depth == 0 && !_isInLexerRule && _cursor.TryTake("#") ? _cursor.ReadName("a label").Text : null;
            alternatives.Add(new AntlrAlternative(body, label, isRight, commands));
        }
        while (_cursor.TryTake("|"));
        return alternatives;
    }

    private List<AntlrCommand> ReadCommands(int depth)
    {
        if (depth > 0 || !_isInLexerRule)
            throw _cursor.Unexpected("an element", "a command can only end an alternative of a lexer rule, outside any group");
        List<AntlrCommand> commands = [];
        for (_cursor.Take("->"); commands.Count == 0 || _cursor.TryTake(",");)
        {
            NameSyntax name = _cursor.ReadName("a command, such as skip");
            NameSyntax? argument = _cursor.TryTake("(") ? _cursor.ReadName("a name or a number", orNumber: true) : null;
            if (argument is not null)
                _cursor.Take(")");
            commands.Add(new AntlrCommand(name with { Text = char.ToLowerInvariant(name.Text[0]) + name.Text[1..] }, argument));
        }
        return commands;
    }

    /// <summary>Passes options in angle brackets, and says whether <c>assoc=right</c> was one.</summary>
    private bool ReadElementOptions()
    {
        bool isRight = false;
        if (!_cursor.TryTake("<"))
            return false;
        while (!_cursor.TryTake(">"))
        {
            string name = ReadValue().Text;
            isRight |= _cursor.TryTake("=") && ReadValue().Text == "right" && name == "assoc";
            _cursor.TryTake(",");
        }
        return isRight;
    }

    private ExpressionSyntax ReadElement(int depth)
    {
        int start = _cursor.Position;
        if (_cursor.Next == '{')
        {
            string code = _cursor.ReadCode('{', '}');
            var element = new CodeSyntax(EmbeddedCode.Normalize(code), _cursor.TryTake("?"), _cursor.PlaceFrom(start));
            ReadElementOptions();
            return element;
        }
        ExpressionSyntax item = ReadAtom(depth);
        if (item is NameSyntax label && (_cursor.TryTake("=") || _cursor.TryTake("+=")))
            item = new FieldSyntax(label.Text, ReadAtom(depth), _cursor.PlaceFrom(start));
        char sign = _cursor.Next;
        if (sign is not ('?' or '*' or '+'))
            return item;
        _cursor.Take($"{sign}");
        bool isLazy = _cursor.TryTake("?");
        return new RepeatSyntax(item, sign == '+' ? 1 : 0, sign == '?' ? 1 : null, null, _cursor.PlaceFrom(start)) { IsLazy = isLazy };
    }

    private ExpressionSyntax ReadAtom(int depth)
    {
        int start = _cursor.Position;
        limits.CheckNesting(depth, _cursor.PlaceFrom(start));
        limits.CountSymbol(_cursor.PlaceFrom(start));
        if (_cursor.TryTake("("))
            return ReadGroup(start, depth + 1);
        if (_cursor.TryTake("~"))
            return new ComplementSyntax(ReadAtom(depth + 1), _cursor.PlaceFrom(start));
        ExpressionSyntax atom = _cursor.TryTake(".") ? new ComplementSyntax(null, _cursor.PlaceFrom(start))
            : _cursor.Next == '\'' ? ReadLiteralOrRange()
            : _cursor.Next == '[' && _isInLexerRule ? _cursor.ReadSet()
            : _cursor.Next == '[' ? throw _cursor.Unexpected("an element", "a set of characters can stand only in a lexer rule")
            : _cursor.ReadName("a name, a literal or '('");
        if (!_isInLexerRule && atom is NameSyntax name && !AntlrRule.IsTokenName(name.Text))
            SkipCode('[', ']');
        ReadElementOptions();
        return atom;
    }

    private ChoiceSyntax ReadGroup(int start, int depth)
    {
        while (TryReadSettings([]))
        {
        }
        _cursor.TryTake(":");
        List<AntlrAlternative> alternatives = ReadAlternatives(depth);
        _cursor.Take(")");
        return new ChoiceSyntax([.. alternatives.Select(alternative => alternative.Body)], _cursor.PlaceFrom(start));
    }

    private ExpressionSyntax ReadLiteralOrRange()
    {
        int start = _cursor.Position;
        LiteralSyntax first = _cursor.ReadLiteral();
        if (!_cursor.TryTake(".."))
            return first;
        LiteralSyntax last = _cursor.Next == '\'' ? _cursor.ReadLiteral() : throw _cursor.Unexpected("a literal");
        SourceSpan place = _cursor.PlaceFrom(start);
        return !_isInLexerRule ? throw GrammarProblems.Failure("a range can stand only in a lexer rule", place)
            : (AntlrPatterns.CodePointsOf(first.Text), AntlrPatterns.CodePointsOf(last.Text)) is not ([int from], [int to])
                ? throw GrammarProblems.Failure("each end of a range must be one character", place)
            : from > to ? throw GrammarProblems.Failure("this range runs backwards", place)
            : new RangesSyntax([(from, to)], [], place);
    }
}
