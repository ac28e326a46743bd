using System.Globalization;

namespace Strands;

/// <summary>
/// Reads the notation of docs/notation.md by recursive descent. Nothing closes a definition: it runs to the next directive, or to
/// the next name that has <c>::=</c> or <c>~</c> after it. After a syntax error, reading goes on from there.
/// </summary>
internal sealed class EbnfReader
{
    private readonly GrammarFile _file;
    private readonly GrammarProblems _problems = new();
    private readonly GrammarLimits _limits;
    private readonly GrammarSyntax _syntax;
    private readonly EbnfScanner _scanner;
    private readonly EbnfTerminals _terminals;
    private EbnfLexeme _previous;
    private EbnfLexeme _current;
    private EbnfLexeme _next;
    private bool _isInToken;
    private bool _isInRule;

    private EbnfReader(GrammarFile file, GrammarOptions options)
    {
        _file = file;
        _limits = new GrammarLimits(options);
        _syntax = new GrammarSyntax { Place = file.Span(0, 0) };
        _scanner = new EbnfScanner(file.Text);
        _terminals = new EbnfTerminals(file, _problems, options);
        _next = _scanner.Scan(0);
        Advance();
    }

    private bool AtDefinition => _current.Kind == EbnfKind.Name && _next.Kind switch
    {
        EbnfKind.DefinesRule or EbnfKind.DefinesToken => true,
        EbnfKind.ForeignDefines => _current.StartsLine && !AtField,
        EbnfKind.Arrow => _current.StartsLine && !IsLabel(_scanner.Scan(_next.End)),
        _ => false,
    };

    private bool AtBoundary => _current.Kind is EbnfKind.End or EbnfKind.Directive || AtDefinition;

    /// <summary>At the start of a line, <c>name = x</c> is another notation's definition, and only <c>name=x</c> is a field.</summary>
    private bool AtField => _isInRule && _current.Kind == EbnfKind.Name && TextOf(_next) == "="
        && (!_current.StartsLine || (_current.End == _next.Start && _scanner.Scan(_next.End).Start == _next.End));

    private bool AtNested => _current.Kind == EbnfKind.Attribute && TextOf(_current) == "@nested";

    private bool AtSymbol =>
        AtNested || (_current.Kind is EbnfKind.Name or EbnfKind.Literal or EbnfKind.Class or EbnfKind.Pattern && !AtDefinition);

    private bool AtItem => AtSymbol || _current.Kind is EbnfKind.Open or EbnfKind.Not;

    public static Grammar Read(GrammarFile file, GrammarOptions options)
    {
        ForeignText.RefuseIfNotEbnf(file);
        var reader = new EbnfReader(file, options);
        while (reader._current.Kind != EbnfKind.End)
            reader.ReadStatement();
        return GrammarResolver.Resolve(reader._syntax, reader._problems, options);
    }

    private void ReadStatement()
    {
        _isInRule = false;
        try
        {
            if (_current.Kind == EbnfKind.Directive)
                ReadDirective();
            else if (_current.Kind == EbnfKind.Name && (AtDefinition || _next.Kind is EbnfKind.Arrow or EbnfKind.ForeignDefines))
                ReadDefinition();
            else
                throw Unexpected("a definition, such as name ::= ...");
            if (!AtBoundary)
                throw Unexpected("the next definition");
        }
        catch (GrammarException failure)
        {
            _problems.Add(failure);
            _syntax.IsIncomplete = true;
            while (!AtBoundary)
                Advance();
        }
    }

    private void ReadDirective()
    {
        EbnfLexeme directive = Advance();
        switch (TextOf(directive))
        {
            case "%start":
                NameSyntax start = ReadName("the name of the start rule");
                if (_syntax.Start is not null)
                    _problems.Error("the start rule is already set", PlaceOf(directive));
                _syntax.Start ??= start;
                break;
            case "%skip":
                do
                    _syntax.Skipped.Add(ReadSymbol("a pattern, a literal or a token's name"));
                while (AtSymbol);
                if (_current.Kind is EbnfKind.Star or EbnfKind.Plus or EbnfKind.Question or EbnfKind.Counts or EbnfKind.Bar)
                    throw Failure("%skip takes no operators", _current, @"write one pattern, as in /[ \t]+/, or name a token");
                break;
            case "%token":
                do
                    _syntax.Tokens.Add(new TokenSyntax(ReadName("a token's name"), Body: null) { Weight = TryReadWeight() });
                while (AtSymbol);
                break;
            case "%keywords":
                do
                    _syntax.Keywords.Add(ReadName("a token's name"));
                while (AtSymbol);
                break;
            case "%noskip":
                do
                    _syntax.NoSkip.Add(ReadName("a rule's name"));
                while (AtSymbol);
                break;
            case "%keepempty":
                do
                    _syntax.KeepEmpty.Add(ReadName("a rule's name"));
                while (AtSymbol);
                break;
            case "%ranking":
                const string Methods = "alternatives, children or highest";
                Ranking ranking = ReadName(Methods).Text switch
                {
                    "alternatives" => Ranking.Alternatives,
                    "children" => Ranking.Children,
                    "highest" => Ranking.Highest,
                    _ => throw Failure($"%ranking takes {Methods}", _previous),
                };
                if (_syntax.Ranking is not null)
                    _problems.Error("the ranking is already set", PlaceOf(directive));
                _syntax.Ranking ??= ranking;
                break;
            case "%indent":
                const string Three = "three names, as in %indent newline indent dedent";
                NameSyntax[] names = [ReadName(Three), ReadName(Three), ReadName(Three)];
                if (_syntax.Layout is not null)
                    _problems.Error("the tokens of indentation are already set", PlaceOf(directive));
                _syntax.Layout ??= names;
                break;
            case "%brackets":
                do
                    _syntax.Brackets.AddRange([ReadSymbol("a token that opens"), ReadSymbol("a token that closes")]);
                while (AtSymbol);
                break;
            default:
                throw EbnfMistakes.UnknownDirective(TextOf(directive), PlaceOf(directive));
        }
    }

    private void ReadDefinition()
    {
        var name = new NameSyntax(TextOf(_current), PlaceOf(Advance()));
        _limits.CountSymbol(name.Place);
        EbnfLexeme sign = Advance();
        if (sign.Kind is EbnfKind.Arrow or EbnfKind.ForeignDefines)
            _problems.Error($"a rule is defined with '::=', not '{TextOf(sign)}'", PlaceOf(sign), "write ::= for a rule, or ~ for a token");

        // The name is declared before its body is read, so that an error in the body does not make its uses errors too.
        var unread = new InvalidSyntax(name.Place);
        _isInToken = sign.Kind == EbnfKind.DefinesToken;
        _isInRule = sign.Kind == EbnfKind.DefinesRule;
        if (_isInToken)
        {
            _syntax.Tokens.Add(new TokenSyntax(name, unread));
            ExpressionSyntax body = ReadChoice(depth: 0);
            double? weight = TryReadWeight();
            _syntax.Tokens[^1] = new TokenSyntax(name, body, ReadPriority()) { Weight = weight ?? TryReadWeight() };
        }
        else
        {
            _syntax.Rules.Add(new RuleSyntax(name, [new AlternativeSyntax(unread)]));
            _syntax.Rules[^1] = new RuleSyntax(name, ReadAlternatives());
        }
    }

    private int ReadPriority()
    {
        if (_current.Kind != EbnfKind.Attribute || TextOf(_current) != "@priority")
            return 0;
        Advance();
        return ReadArgument();
    }

    private double? TryReadWeight()
    {
        if (_current.Kind != EbnfKind.Attribute || TextOf(_current) != "@weight")
            return null;
        Advance();
        return ReadWeight();
    }

    private double ReadWeight()
    {
        if (!Take(EbnfKind.Open))
            throw Unexpected("a number in parentheses");
        int start = _current.Start;
        while (_current.Kind != EbnfKind.Close && !_current.StartsLine && !AtBoundary)
            Advance();
        SourceSpan place = _file.Span(start, Math.Max(start, _previous.End));
        if (!double.TryParse(_file.Text.AsSpan(start.._current.Start), NumberStyles.Float, CultureInfo.InvariantCulture, out double weight)
            || weight is not (>= 0 and < double.PositiveInfinity))
            throw GrammarProblems.Failure(
                "a weight is a number that is not negative", place, "write, for example, @weight(0.25) or @weight(1e-6)");
        return Take(EbnfKind.Close) ? weight : throw Unexpected("')'");
    }

    private List<AlternativeSyntax> ReadAlternatives()
    {
        var alternatives = new List<AlternativeSyntax>();
        do
        {
            bool startsLevel = _previous.Kind == EbnfKind.DoubleBar;
            var alternative = new AlternativeSyntax(ReadSequence(depth: 0)) { StartsLevel = startsLevel };
            while (_current.Kind is EbnfKind.Arrow or EbnfKind.Attribute)
                alternative = ReadAnnotation(alternative);
            alternatives.Add(alternative);
        }
        while (Take(EbnfKind.Bar) || Take(EbnfKind.DoubleBar));
        return alternatives;
    }

    private AlternativeSyntax ReadAnnotation(AlternativeSyntax alternative)
    {
        EbnfLexeme annotation = Advance();
        return TextOf(annotation) switch
        {
            "->" when alternative.Label is null => alternative with { Label = ReadName("a label").Text },
            "@rank" when alternative.Rank is null => alternative with { Rank = ReadArgument() },
            "@weight" when alternative.Weight is null => alternative with { Weight = ReadWeight() },
            "@left" when alternative.Associativity is null => alternative with { Associativity = Associativity.Left },
            "@right" when alternative.Associativity is null => alternative with { Associativity = Associativity.Right },
            "@none" when alternative.Associativity is null => alternative with { Associativity = Associativity.None },
            "->" => throw Failure("this alternative already has a label", annotation),
            "@weight" => throw Failure("this alternative already has a weight", annotation),
            "@rank" => throw Failure("this alternative already has a rank", annotation),
            "@left" or "@right" or "@none" => throw Failure("this alternative already has an associativity", annotation),
            string other => throw EbnfMistakes.MisplacedAttribute(other, PlaceOf(annotation)),
        };
    }

    private int ReadArgument()
    {
        if (!Take(EbnfKind.Open))
            throw Unexpected("a number in parentheses");
        int start = _current.Start;
        if (TextOf(_current) is "-" or "+")
            Advance();
        ReadOnlySpan<char> number = _file.Text.AsSpan(start.._current.End);
        if (!int.TryParse(number, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int value))
            throw Unexpected("a whole number of up to 32 bits");
        Advance();
        return Take(EbnfKind.Close) ? value : throw Unexpected("')'");
    }

    private ExpressionSyntax ReadChoice(int depth)
    {
        int start = _current.Start;
        List<ExpressionSyntax> choices = [ReadSequence(depth)];
        while (Take(EbnfKind.Bar))
            choices.Add(ReadSequence(depth));
        return choices.Count == 1 ? choices[0] : new ChoiceSyntax(choices, PlaceFrom(start));
    }

    private ExpressionSyntax ReadSequence(int depth)
    {
        bool endsAlternative =
            _current.Kind is EbnfKind.Bar or EbnfKind.DoubleBar or EbnfKind.Close or EbnfKind.Arrow or EbnfKind.Attribute;
        if (AtBoundary || (endsAlternative && !AtNested))
            throw Failure($"nothing follows '{TextOf(_previous)}'", _previous, "write () for an alternative that is empty");
        int start = _current.Start;
        List<ExpressionSyntax> items = [ReadList(depth)];
        while (AtItem)
            items.Add(ReadList(depth));
        return items.Count == 1 ? items[0] : new SequenceSyntax(items, PlaceFrom(start));
    }

    private ExpressionSyntax ReadList(int depth)
    {
        int start = _current.Start;
        ExpressionSyntax item = ReadItem(depth);
        while (_current.Kind is EbnfKind.DoubleStar or EbnfKind.DoublePlus)
        {
            EbnfLexeme sign = Advance();
            if (!AtItem)
                throw Failure($"'{TextOf(sign)}' needs a separator after it", sign, $"write, for example, item {TextOf(sign)} ','");
            item = new RepeatSyntax(item, sign.Kind == EbnfKind.DoublePlus ? 1 : 0, null, ReadItem(depth), PlaceFrom(start));
        }
        return item;
    }

    private ExpressionSyntax ReadItem(int depth)
    {
        int start = _current.Start;
        if (Take(EbnfKind.Not))
            return new NotSyntax(ReadPrimary(depth), PlaceFrom(start));
        if (!AtField)
            return ReadRepeated(depth);
        string field = TextOf(Advance());
        Advance();
        return new FieldSyntax(field, ReadRepeated(depth), PlaceFrom(start));
    }

    private ExpressionSyntax ReadPrimary(int depth) =>
        _current.Kind == EbnfKind.Open ? ReadGroup(depth + 1) : ReadSymbol("a name, a literal, a pattern or '('");

    private ExpressionSyntax ReadRepeated(int depth)
    {
        int start = _current.Start;
        ExpressionSyntax item = ReadPrimary(depth);
        if (item is NameSyntax name && _current.Kind == EbnfKind.Attribute && TextOf(_current) == "@level")
            item = new LevelSyntax(name, ReadLevel(), PlaceFrom(start));
        while (_current.Kind is EbnfKind.Question or EbnfKind.Star or EbnfKind.Plus or EbnfKind.Counts)
        {
            if (_isInToken && _current.Kind == EbnfKind.Question && _previous.Kind is EbnfKind.Star or EbnfKind.Plus)
                _problems.Warn("this makes the repetition optional, not lazy", PlaceOf(_current), "write a lazy one in a pattern: /.*?x/");
            EbnfLexeme sign = Advance();
            (int min, int? max) = sign.Kind switch
            {
                EbnfKind.Question => (0, 1),
                EbnfKind.Star => (0, null),
                EbnfKind.Plus => (1, null),
                _ => CountsOf(sign),
            };
            item = new RepeatSyntax(item, min, max, null, PlaceFrom(start));
        }
        return item;
    }

    private string ReadLevel()
    {
        Advance();
        string label = Take(EbnfKind.Open) ? ReadName("a label").Text : throw Unexpected("a label in parentheses");
        return Take(EbnfKind.Close) ? label : throw Unexpected("')'");
    }

    private (int Min, int? Max) CountsOf(EbnfLexeme counts)
    {
        string[] parts = TextOf(counts)[1..^1].Split(',', StringSplitOptions.TrimEntries);
        if (parts.Length > 2 || parts[0] == "" || Array.Exists(parts, part => part.Contains(' ')))
            throw Failure($"{DisplayText.Quote(TextOf(counts))} is not a count", counts, "write x{3}, x{2,} or x{0,5}");
        int min = ToCount(parts[0]);
        int? max = parts[^1] == "" ? null : ToCount(parts[^1]);
        return max < min ? throw Failure($"the counts of {DisplayText.Quote(TextOf(counts))} run backwards", counts) : (min, max);

        int ToCount(string digits)
        {
            int count = int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : int.MaxValue;
            _limits.CheckRepeatCount(count, PlaceOf(counts));
            return count;
        }
    }

    private ExpressionSyntax ReadGroup(int depth)
    {
        EbnfLexeme open = Advance();
        _limits.CheckNesting(depth, PlaceOf(open));
        if (Take(EbnfKind.Close))
        {
            _limits.CountSymbol(PlaceOf(open));
            return new SequenceSyntax([], PlaceFrom(open.Start));
        }
        ExpressionSyntax inner = ReadChoice(depth);
        if (Take(EbnfKind.Close))
            return inner;
        throw AtBoundary ? Failure("this '(' is never closed", open) : Unexpected("')'");
    }

    private ExpressionSyntax ReadSymbol(string expected)
    {
        if (!AtSymbol || _current.Kind == EbnfKind.Name)
            return ReadName(expected);
        _limits.CountSymbol(PlaceOf(_current));
        return AtNested ? ReadNested() : _terminals.Read(Advance());
    }

    private ExpressionSyntax ReadNested()
    {
        int start = Advance().Start;
        ExpressionSyntax opening = ReadDelimiter("(");
        ExpressionSyntax closing = ReadDelimiter(",");
        return Take(EbnfKind.Close) ? _terminals.Nest(opening, closing, PlaceFrom(start)) : throw Unexpected("')'");

        ExpressionSyntax ReadDelimiter(string before)
        {
            if (TextOf(_current) != before || _next.Kind != EbnfKind.Literal)
                throw Failure("@nested takes two literals", _current, "write, for example, @nested('(*', '*)')");
            Advance();
            return _terminals.Read(Advance());
        }
    }

    private NameSyntax ReadName(string expected)
    {
        if (_current.Kind != EbnfKind.Name || AtDefinition)
            throw Unexpected(expected);
        _limits.CountSymbol(PlaceOf(_current));
        return new NameSyntax(TextOf(_current), PlaceOf(Advance()));
    }

    /// <summary>Tells a line <c>item -> label</c> from <c>rule -> body</c>: a label is one name, and ends its alternative.</summary>
    private bool IsLabel(EbnfLexeme afterArrow) => afterArrow.Kind == EbnfKind.Name && _scanner.Scan(afterArrow.End) is
    { StartsLine: true } or { Kind: EbnfKind.End or EbnfKind.Bar or EbnfKind.DoubleBar or EbnfKind.Attribute or EbnfKind.Directive };

    private EbnfLexeme Advance()
    {
        _previous = _current;
        _current = _next;
        _next = _scanner.Scan(_next.End);
        return _previous;
    }

    private bool Take(EbnfKind kind)
    {
        if (_current.Kind != kind)
            return false;
        Advance();
        return true;
    }

    private GrammarException Unexpected(string expected) => AtBoundary
        ? Failure($"expected {expected} after {DisplayText.Quote(TextOf(_previous))}", _previous)
        : EbnfMistakes.Unexpected(_file, _current, expected);

    private GrammarException Failure(string message, EbnfLexeme at, string? help = null) =>
        GrammarProblems.Failure(message, PlaceOf(at), help);

    private string TextOf(EbnfLexeme lexeme) => _file.Text[lexeme.Start..lexeme.End];

    private SourceSpan PlaceOf(EbnfLexeme lexeme) => _file.Span(lexeme.Start, lexeme.End);

    private SourceSpan PlaceFrom(int start) => _file.Span(start, _previous.End);
}
