namespace Strands;

/// <summary>
/// Recognizes a text that is in another notation, or is no grammar at all, so that it gets one error and not one for each line.
/// It guesses only about a text that its reader would refuse anyway.
/// </summary>
internal static class ForeignText
{
    private const string Convert = "write rules as name ::= ... and tokens as name ~ ..., and skip text with %skip";
    private const int MaxLinesRead = 500;

    /// <summary>Whether a text starts as only our own notation can, whatever its file is called.</summary>
    public static bool BeginsAsEbnf(GrammarFile file)
    {
        var scanner = new EbnfScanner(file.Text);
        EbnfLexeme first = scanner.Scan(0);
        return first.Kind == EbnfKind.Directive
            || (first.Kind == EbnfKind.Name && scanner.Scan(first.End).Kind is EbnfKind.DefinesRule or EbnfKind.DefinesToken);
    }

    public static void RefuseIfNotEbnf(GrammarFile file)
    {
        RefuseIfEmpty(file);
        var scanner = new EbnfScanner(file.Text);
        EbnfLexeme previous = default;
        for (EbnfLexeme lexeme = scanner.Scan(0); lexeme.Kind != EbnfKind.End; previous = lexeme, lexeme = scanner.Scan(lexeme.End))
        {
            // Whatever else is wrong, one true definition makes the text worth reading.
            bool defines = lexeme.Kind == EbnfKind.DefinesRule || (lexeme.Kind == EbnfKind.DefinesToken && previous.StartsLine);
            if (defines && previous.Kind == EbnfKind.Name)
                return;
        }

        List<Line> lines = FirstLines(file);
        RefuseOtherTools(file, lines);
        if (lines.Find(line => line.Sign == "=") is { } rule && lines.Exists(HasAbnfSigns) && !lines.Exists(line => line.Contains(" | ")))
            throw Refusal(file, rule, "this looks like ABNF", "name the file *.abnf, or read it with Grammar.FromAbnf");
        if (scanner.Scan(0).Kind is not (EbnfKind.End or EbnfKind.Directive or EbnfKind.Unclosed))
            RefuseIfData(file, lines);
    }

    public static void RefuseIfNotAbnf(GrammarFile file, bool definesRules)
    {
        RefuseIfEmpty(file);
        if (definesRules)
            return;
        List<Line> lines = FirstLines(file);
        RefuseOtherTools(file, lines);
        if (lines.Find(line => line.Sign == "::=") is { } rule)
            throw Refusal(file, rule, "this looks like EBNF, not ABNF", "name the file *.ebnf, or read it with Grammar.FromEbnf");
        if (!lines.TrueForAll(line => line.Text.StartsWith(';')))
            RefuseIfData(file, lines);
    }

    private static void RefuseIfEmpty(GrammarFile file)
    {
        if (string.IsNullOrWhiteSpace(file.Text))
            throw GrammarProblems.Failure("the grammar is empty", file.Span(0, 0));
    }

    private static void RefuseOtherTools(GrammarFile file, List<Line> lines)
    {
        string? extension = ExtensionOf(file);
        if (Find(".g4", line => line.StartsWith("grammar ", "lexer grammar ", "parser grammar ", "fragment ")) is { } antlr)
            throw Refusal(file, antlr, "this looks like an ANTLR grammar", "name the file *.g4, or read it with Grammar.FromAntlr");
        if (Find(".y", line => line.Text == "%%") is { } yacc)
            throw Refusal(file, yacc, "this looks like a Yacc grammar", Convert);
        if (Find(".lark", line => line.StartsWith("%import ", "%ignore ", "start:", "?start:") && !line.Text.EndsWith(';')) is { } lark)
            throw Refusal(file, lark, "this looks like a Lark grammar", Convert);
        if (lines.Find(line => line.Sign == "<-") is { } peg)
            throw Refusal(file, peg, "this looks like a parsing expression grammar", "name the file *.peg, or read it with PegGrammar");
        if (lines.Find(line => line.Text.StartsWith('<') && line.Text.Contains("::=")) is { } bnf)
            throw Refusal(file, bnf, "this looks like BNF, with names in angle brackets", "in an .ebnf file, drop them and quote literals");

        Line? Find(string ownExtension, Predicate<Line> isTypical) =>
            lines.Find(isTypical) ?? (extension == ownExtension ? lines[0] : null);
    }

    private static void RefuseIfData(GrammarFile file, List<Line> lines)
    {
        // TOML, YAML and many programs have lines like "name = value" too, but not in a file named as a grammar.
        if (lines.Exists(line => line.Sign is not null) && ExtensionOf(file) is null or "" or ".ebnf" or ".abnf" or ".bnf")
            return;
        string help = file.Source.Path is null && Path.GetExtension(file.Text) is ".ebnf" or ".abnf"
            ? "if this is the path of a grammar, read it with Grammar.Load"
            : "if this is the input, the grammar and the input are swapped: the grammar comes first";
        throw Refusal(file, lines[0], "this does not look like a grammar: it defines no rule", help);
    }

    private static bool HasAbnfSigns(Line line) => line.Text.StartsWith(';') || line.Contains(" / ", "=/", "%x", "%d", "1*", " *(");

    private static string? ExtensionOf(GrammarFile file) => Path.GetExtension(file.Source.Path)?.ToLowerInvariant();

    private static GrammarException Refusal(GrammarFile file, Line line, string message, string help) =>
        GrammarProblems.Failure(message, file.Span(line.Start, line.Start + line.Text.Length), help);

    /// <summary>The first lines that are not blank, trimmed.</summary>
    private static List<Line> FirstLines(GrammarFile file)
    {
        var lines = new List<Line>();
        foreach (Range range in file.Text.AsSpan().SplitAny('\n', '\r'))
        {
            ReadOnlySpan<char> text = file.Text.AsSpan(range).TrimStart();
            if (!text.IsEmpty)
                lines.Add(new Line(range.End.Value - text.Length, text.TrimEnd().ToString()));
            if (lines.Count == MaxLinesRead)
                break;
        }
        return lines;
    }

    private sealed record Line(int Start, string Text)
    {
        /// <summary>Where the line starts like a definition in some notation, the sign after the name.</summary>
        public string? Sign
        {
            get
            {
                var scanner = new EbnfScanner(Text);
                EbnfLexeme name = scanner.Scan(0), sign = scanner.Scan(name.End);
                bool defines = name.Kind == EbnfKind.Name && sign.Kind is EbnfKind.DefinesRule or EbnfKind.ForeignDefines or EbnfKind.Arrow;
                return defines ? Text[sign.Start..sign.End] : null;
            }
        }

        public bool StartsWith(params string[] prefixes) => prefixes.Any(prefix => Text.StartsWith(prefix, StringComparison.Ordinal));

        public bool Contains(params string[] parts) => parts.Any(Text.Contains);
    }
}
