using System.Globalization;
using System.Text;

namespace Strands.Peg;

/// <summary>Reads Ford's notation by recursive descent. After a syntax error, reading goes on at the next definition.</summary>
internal sealed class PegReader
{
    private readonly GrammarFile _file;
    private readonly GrammarOptions _options;
    private readonly GrammarLimits _limits;
    private readonly PegScanner _scanner;
    private readonly GrammarProblems _problems = new();
    private readonly List<PegExpression> _expressions = [];
    private readonly OrderedDictionary<string, PegRule> _rules = [];
    private PegLexeme _previous;
    private PegLexeme _current;
    private PegLexeme _next;

    private PegReader(GrammarFile file, GrammarOptions options)
    {
        _file = file;
        _options = options;
        _limits = new GrammarLimits(options);
        _scanner = new PegScanner(file.Text);
        _next = _scanner.Scan(0);
        Advance();
    }

    private char Sign => _current.Kind == PegLexemeKind.Sign ? _file.Text[_current.Start] : default;

    private bool AtDefinition => _current.Kind == PegLexemeKind.Name && _next.Kind is PegLexemeKind.Arrow or PegLexemeKind.ForeignArrow;

    private bool AtBoundary => _current.Kind == PegLexemeKind.End || AtDefinition;

    public static PegGrammar Read(GrammarFile file, GrammarOptions options)
    {
        var reader = new PegReader(file, options);
        do
            reader.ReadDefinition();
        while (reader._current.Kind != PegLexemeKind.End);
        return reader.Resolve();
    }

    private PegGrammar Resolve()
    {
        var undefined = new HashSet<string>();
        PegRule? Find(string name, SourceSpan place, string role)
        {
            if (!_rules.TryGetValue(name, out PegRule? rule) && undefined.Add(name))
            {
                string? help = undefined.Count <= NameTable.MaxSuggestions ? Spelling.Suggest(name, _rules.Keys) : null;
                _problems.Error($"{role}{DisplayText.Quote(name)} is not defined", place, help);
            }
            return rule;
        }

        foreach (PegExpression call in _expressions.Where(expression => expression.Form == PegForm.Call))
            call.Rule = Find(call.Text, call.Place, "")!;
        PegRule? start = _options.Start is { } name ? Find(name, _file.Span(0, 0), "the start rule ") : _rules.Values.FirstOrDefault();
        if (_problems.HasErrors)
            throw new GrammarException(_problems.SortedByPlace());

        PegExpression[] expressions = [.. _expressions];
        PegRule[] rules = [.. _rules.Values];
        PegAnalysis.Run(expressions, rules);
        new PegChecks(expressions, rules, start!, _problems).Run();
        return new PegGrammar(expressions, rules, start!, _options, _problems.SortedByPlace());
    }

    private void ReadDefinition()
    {
        PegLexeme? name = null;
        PegExpression body;
        try
        {
            name = AtDefinition ? Advance() : throw Unexpected("a definition, such as Name <- ...");
            _limits.CountSymbol(PlaceOf(_previous));
            if (Advance().Kind == PegLexemeKind.ForeignArrow)
                _problems.Error($"a rule is defined with '<-', not '{TextOf(_previous)}'", PlaceOf(_previous));
            body = ReadChoice(depth: 0);
            if (!AtBoundary)
                throw Unexpected("the next definition");
        }
        catch (GrammarException failure)
        {
            // The rule is still defined, so that its uses are not errors too.
            _problems.Add(failure);
            body = Add(PegForm.Sequence, [], default);
            while (!AtBoundary)
                Advance();
        }
        if (name is { } lexeme && !_rules.TryAdd(TextOf(lexeme), new PegRule(_rules.Count, TextOf(lexeme), body, PlaceOf(lexeme))))
            _problems.Error($"rule {DisplayText.Quote(TextOf(lexeme))} is defined twice", PlaceOf(lexeme), "join its alternatives with /");
    }

    private PegExpression ReadChoice(int depth)
    {
        int start = _current.Start;
        var alternatives = new List<PegExpression>();
        do
            alternatives.Add(ReadSequence(depth));
        while (TryTake('/'));
        return alternatives is [var only] ? only : Add(PegForm.Choice, [.. alternatives], PlaceFrom(start));
    }

    private PegExpression ReadSequence(int depth)
    {
        int start = _current.Start;
        var items = new List<PegExpression>();
        while (!AtBoundary && Sign is not ('/' or ')'))
            items.Add(ReadItem(depth));
        return items is [var only] ? only : Add(PegForm.Sequence, [.. items], items.Count == 0 ? PlaceOf(_previous) : PlaceFrom(start));
    }

    private PegExpression ReadItem(int depth)
    {
        int start = _current.Start;
        _limits.CheckNesting(depth, PlaceOf(_current));
        if (Sign is ('&' or '!') and var prefix)
        {
            // Stacked prefixes nest, as groups do.
            Advance();
            return Add(prefix == '&' ? PegForm.And : PegForm.Not, [ReadItem(Sign is '&' or '!' ? depth + 1 : depth)], PlaceFrom(start));
        }
        PegExpression item = ReadPrimary(depth);
        return TryTake('?') ? Add(PegForm.Choice, [item, Add(PegForm.Sequence, [], default)], PlaceFrom(start))
            : TryTake('*') ? Add(PegForm.ZeroOrMore, [item], PlaceFrom(start))
            : TryTake('+') ? Add(PegForm.OneOrMore, [item], PlaceFrom(start))
            : item;
    }

    private PegExpression ReadPrimary(int depth)
    {
        if (TryTake('('))
        {
            PegLexeme open = _previous;
            _limits.CheckNesting(depth + 1, PlaceOf(open));
            PegExpression group = ReadChoice(depth + 1);
            return TryTake(')') ? group : throw GrammarProblems.Failure("this '(' is never closed", PlaceOf(open));
        }
        _limits.CountSymbol(PlaceOf(_current));
        return _current.Kind switch
        {
            PegLexemeKind.Name when !AtDefinition => ReadCall(Advance()),
            PegLexemeKind.Literal or PegLexemeKind.Class => ReadTerminal(Advance()),
            PegLexemeKind.Unclosed => throw GrammarProblems.Failure(
                $"this {(TextOf(_current)[0] == '[' ? "class" : "literal")} is not closed on its line", PlaceOf(_current)),
            _ when TryTake('.') => AddTerminal([CodePointSet.All], "any character"),
            _ => throw Unexpected("a name, a literal, a class, '.' or '('"),
        };
    }

    private PegExpression ReadCall(PegLexeme name)
    {
        int level = PegExpression.DefaultLevel;
        if (TryTake(':'))
        {
            if (!int.TryParse(TextOf(_current), NumberStyles.None, CultureInfo.InvariantCulture, out level))
                throw Unexpected($"a precedence level, as in {TextOf(name)}:2");
            Advance();
        }
        return Add(new PegExpression(_expressions.Count, PegForm.Call, [], PlaceFrom(name.Start)) { Text = TextOf(name), Level = level });
    }

    private PegExpression ReadTerminal(PegLexeme lexeme)
    {
        bool ignoresCase = _file.Text[lexeme.End - 1] == 'i';
        int end = ignoresCase ? lexeme.End - 1 : lexeme.End;
        if (lexeme.Kind == PegLexemeKind.Class)
            return AddTerminal([ClassParser.Read(CursorOver(lexeme.Start, end), ignoresCase)], TextOf(lexeme));

        // The escapes of a class take in all of Ford's, which those of an EBNF literal do not.
        var characters = new List<CodePointSet>();
        for (PatternCursor cursor = CursorOver(lexeme.Start + 1, end - 1); !cursor.AtEnd;)
        {
            int codePoint = PatternEscapes.ReadCodePoint(cursor);
            if (!Rune.IsValid(codePoint))
                throw GrammarProblems.Failure("this literal holds half of a surrogate pair, which no input can", PlaceOf(lexeme));
            characters.Add(ignoresCase ? CodePointSet.Of(codePoint).IgnoringCase() : CodePointSet.Of(codePoint));
        }
        return characters.Count == 0 ? Add(PegForm.Sequence, [], PlaceOf(lexeme)) : AddTerminal([.. characters], TextOf(lexeme));
    }

    private PegExpression AddTerminal(CodePointSet[] characters, string text) =>
        Add(new PegExpression(_expressions.Count, PegForm.Terminal, [], PlaceOf(_previous)) { Characters = characters, Text = text });

    private PegExpression Add(PegForm form, PegExpression[] items, SourceSpan place) => Add(new(_expressions.Count, form, items, place));

    private PegExpression Add(PegExpression expression)
    {
        _expressions.Add(expression);
        return expression;
    }

    private GrammarException Unexpected(string expected)
    {
        string found = _current.Kind == PegLexemeKind.End ? "the end of the grammar" : DisplayText.Quote(TextOf(_current));
        string? help = Sign switch
        {
            '|' => "alternatives are separated by /, and tried in order",
            ';' => "nothing closes a definition: it runs to the next one",
            '?' or '*' or '+' => "it must follow what it repeats, and a second one needs parentheses",
            _ => null,
        };
        return GrammarProblems.Failure($"expected {expected}, but found {found}", PlaceOf(_current), help);
    }

    private bool TryTake(char sign)
    {
        if (Sign != sign)
            return false;
        Advance();
        return true;
    }

    private PegLexeme Advance()
    {
        _previous = _current;
        _current = _next;
        _next = _scanner.Scan(_next.End);
        return _previous;
    }

    private PatternCursor CursorOver(int start, int end) => new(_file.Source, _file.Text, start, end, _options);

    private string TextOf(PegLexeme lexeme) => _file.Text[lexeme.Start..lexeme.End];

    private SourceSpan PlaceOf(PegLexeme lexeme) => _file.Span(lexeme.Start, lexeme.End);

    private SourceSpan PlaceFrom(int start) => _file.Span(start, _previous.End);
}
