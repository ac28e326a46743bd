using System.Globalization;

namespace Strands;

/// <summary>
/// Reads ABNF (RFC 5234 and RFC 7405) by recursive descent. A rule starts at a name that has <c>=</c> or <c>=/</c> after it,
/// whatever its indent. After a syntax error, reading goes on from there.
/// </summary>
internal sealed class AbnfReader
{
    private readonly GrammarFile _file;
    private readonly GrammarProblems _problems = new();
    private readonly GrammarLimits _limits;
    private readonly GrammarSyntax _syntax;
    private readonly AbnfScanner _scanner;
    private readonly AbnfTerminals _terminals;

    // These two are known before any rule is read, since a file may define a core rule after it has used it.
    private readonly HashSet<string> _defined = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, NameSyntax> _firstPlainDefinitions = new(StringComparer.OrdinalIgnoreCase);

    private readonly OrderedDictionary<string, Rule> _rules = new(StringComparer.OrdinalIgnoreCase);
    private AbnfLexeme _previous;
    private AbnfLexeme _current;
    private AbnfLexeme _next;

    private AbnfReader(GrammarFile file, GrammarOptions options)
    {
        _file = file;
        _limits = new GrammarLimits(options);
        _syntax = new GrammarSyntax { Dialect = Dialect.Abnf, Place = file.Span(0, 0) };
        _scanner = new AbnfScanner(file.Text);
        _terminals = new AbnfTerminals(file, _limits);
    }

    private bool AtDefinition => _current.Kind == AbnfKind.Name && _next.Kind is AbnfKind.Defines or AbnfKind.Extends;

    private bool AtBoundary => _current.Kind == AbnfKind.End || AtDefinition;

    private bool AtSequenceEnd => AtBoundary || _current.Kind is AbnfKind.Slash or AbnfKind.CloseGroup or AbnfKind.CloseOption;

    public static Grammar Read(GrammarFile file, GrammarOptions options)
    {
        var reader = new AbnfReader(file, options);
        reader.FindDefinitions();
        ForeignText.RefuseIfNotAbnf(file, definesRules: reader._defined.Count > 0);
        reader.ReadRules();
        return GrammarResolver.Resolve(reader._syntax, reader._problems, options);
    }

    private void FindDefinitions()
    {
        for (Rewind(); _current.Kind != AbnfKind.End; Advance())
        {
            if (!AtDefinition)
                continue;
            NameSyntax name = NameOf(_current);
            _limits.CountSymbol(name.Place);
            _defined.Add(name.Text);
            if (_next.Kind == AbnfKind.Defines)
                _firstPlainDefinitions.TryAdd(name.Text, name);
        }
    }

    private void ReadRules()
    {
        for (Rewind(); _current.Kind != AbnfKind.End;)
        {
            Rule? rule = AtDefinition ? ReadHead() : null;
            try
            {
                if (rule is null)
                    throw Unexpected("a rule, such as name = ...");
                rule.Choices.AddRange(ReadChoices(depth: 0));
                if (!AtBoundary)
                    throw Unexpected("the next rule");
            }
            catch (GrammarException failure)
            {
                _problems.Add(failure);
                _syntax.IsIncomplete = true;
                rule?.Choices.Add(new InvalidSyntax(rule.Name.Place));
                while (!AtBoundary)
                    Advance();
            }
        }
        foreach ((NameSyntax name, List<ExpressionSyntax> choices) in _rules.Values)
            _syntax.Rules.Add(new RuleSyntax(name, CharacterChoices.Merge(choices).ConvertAll(body => new AlternativeSyntax(body))));
    }

    /// <summary>Reads a name and its sign, and gives the rule that the alternatives after them belong to.</summary>
    private Rule ReadHead()
    {
        NameSyntax name = NameOf(Advance());
        NameSyntax? plain = _firstPlainDefinitions.GetValueOrDefault(name.Text);
        if (Advance().Kind == AbnfKind.Defines && name != plain)
            _problems.Warn($"rule {DisplayText.Quote(name.Text)} is defined again", name.Place, "its alternatives are added, as by =/");
        if (_rules.TryGetValue(name.Text, out Rule? rule))
            return rule;

        _rules.Add(name.Text, rule = new Rule(plain ?? name, []));
        if (plain is not null)
            return rule;
        if (AbnfCoreRules.Body(name, _defined) is { } core)
            rule.Choices.Add(core);
        else
            _problems.Warn($"rule {DisplayText.Quote(name.Text)} is added to with =/, but never defined with =", name.Place);
        return rule;
    }

    private List<ExpressionSyntax> ReadChoices(int depth)
    {
        List<ExpressionSyntax> choices = [ReadSequence(depth)];
        while (_current.Kind == AbnfKind.Slash)
        {
            Advance();
            choices.Add(ReadSequence(depth));
        }
        return choices;
    }

    private ExpressionSyntax ReadSequence(int depth)
    {
        if (AtSequenceEnd)
            throw Failure($"nothing follows '{TextOf(_previous)}'", _previous, "write \"\" for an alternative that is empty");
        int start = _current.Start;
        var items = new List<ExpressionSyntax>();
        while (!AtSequenceEnd)
            items.Add(_current.Kind == AbnfKind.Repeat ? ReadRepetition(depth) : ReadElement(depth));
        return items.Count == 1 ? items[0] : new SequenceSyntax(items, PlaceFrom(start));
    }

    private ExpressionSyntax ReadRepetition(int depth)
    {
        AbnfLexeme repeat = Advance();
        string[] counts = TextOf(repeat).Split('*');
        int min = ToCount(counts[0], repeat) ?? 0;
        int? max = ToCount(counts[^1], repeat);
        if (max < min)
            throw Failure("these counts run backwards", repeat);
        if (AtSequenceEnd)
            throw Failure($"'{TextOf(repeat)}' has nothing to repeat", repeat, "in ABNF a count stands before its element, as in *DIGIT");
        ExpressionSyntax item = ReadElement(depth);
        return min == 1 && max == 1 ? item : new RepeatSyntax(item, min, max, null, PlaceFrom(repeat.Start));
    }

    private int? ToCount(string digits, AbnfLexeme repeat)
    {
        if (digits.Length == 0)
            return null;
        long count = long.TryParse(digits, CultureInfo.InvariantCulture, out long parsed) ? parsed : long.MaxValue;
        _limits.CheckRepeatCount(count, PlaceOf(repeat));
        return (int)count;
    }

    private ExpressionSyntax ReadElement(int depth)
    {
        int start = _current.Start;
        if (_current.Kind is AbnfKind.Name or AbnfKind.Prose)
            _limits.CountSymbol(PlaceOf(_current));
        return _current.Kind switch
        {
            AbnfKind.Name => AbnfCoreRules.Substitute(NameOf(Advance()), _defined),
            AbnfKind.String => _terminals.ReadString(Advance()),
            AbnfKind.Value => _terminals.ReadValue(Advance()),
            AbnfKind.Prose => new ProseSyntax(PlaceOf(Advance())),
            AbnfKind.OpenGroup => ReadGroup(AbnfKind.CloseGroup, depth + 1),
            AbnfKind.OpenOption => new RepeatSyntax(ReadGroup(AbnfKind.CloseOption, depth + 1), 0, 1, null, PlaceFrom(start)),
            _ => throw Unexpected("a name, a string, a value or a group"),
        };
    }

    private ExpressionSyntax ReadGroup(AbnfKind close, int depth)
    {
        AbnfLexeme open = Advance();
        _limits.CheckNesting(depth, PlaceOf(open));
        List<ExpressionSyntax> choices = CharacterChoices.Merge(ReadChoices(depth));
        if (_current.Kind != close)
            throw Failure($"this '{TextOf(open)}' is never closed", open);
        Advance();
        return choices.Count == 1 ? choices[0] : new ChoiceSyntax(choices, PlaceFrom(open.Start));
    }

    private GrammarException Unexpected(string expected)
    {
        string found = TextOf(_current);
        (string message, string? help) = found switch
        {
            ['<', ..] when _current.Kind == AbnfKind.Unclosed => ("this prose value is not closed on its line", null),
            _ when _current.Kind == AbnfKind.Unclosed => ("this string is not closed on its line", "ABNF has no escapes: a \" is DQUOTE"),
            "|" => ("ABNF separates alternatives with '/', not '|'", null),
            "#" => ("'#' is HTTP's list notation, not ABNF", "write 1#x as x *(OWS \",\" OWS x); a comment starts with ;"),
            "//" => ("'//' does not start a comment", "write ;"),
            ":" => ("a rule is defined with '=', not ':' or '::='", null),
            "'" or "‘" or "’" or "“" or "”" => ($"a string stands between straight double quotes, not {found}", null),
            "+" or "?" => ($"ABNF has no '{found}' operator", "write 1*x for one or more, and [x] for an optional part"),
            ")" or "]" => ($"this '{found}' closes nothing", null),
            _ => ($"expected {expected}, found {DisplayText.Quote(found)}", null),
        };
        return Failure(message, _current, help);
    }

    private void Rewind()
    {
        _next = _scanner.Scan(0);
        Advance();
    }

    private AbnfLexeme Advance()
    {
        _previous = _current;
        _current = _next;
        _next = _scanner.Scan(_next.End);
        return _previous;
    }

    private GrammarException Failure(string message, AbnfLexeme at, string? help = null) =>
        GrammarProblems.Failure(message, PlaceOf(at), help);

    private NameSyntax NameOf(AbnfLexeme lexeme) => new(TextOf(lexeme), PlaceOf(lexeme));

    private string TextOf(AbnfLexeme lexeme) => _file.Text[lexeme.Start..lexeme.End];

    private SourceSpan PlaceOf(AbnfLexeme lexeme) => _file.Span(lexeme.Start, lexeme.End);

    private SourceSpan PlaceFrom(int start) => _file.Span(start, _previous.End);

    /// <summary>The alternatives of all the definitions of one name.</summary>
    private sealed record Rule(NameSyntax Name, List<ExpressionSyntax> Choices);
}
