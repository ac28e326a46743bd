namespace Strands;

/// <summary>A grammar of ANTLR 4 with all that it imports. Of two rules of one name, the one that is met first counts.</summary>
internal sealed class AntlrGrammar
{
    public const string EndName = "EOF";

    private readonly Func<string, GrammarFile?> _find;
    private readonly GrammarLimits _limits;
    private readonly GrammarProblems _problems;
    private readonly List<AntlrRule> _rules = [];

    private AntlrGrammar(AntlrFile root, Func<string, GrammarFile?> find, GrammarLimits limits, GrammarProblems problems)
    {
        _find = find;
        _limits = limits;
        _problems = problems;
        IgnoresCase = root.Options.GetValueOrDefault("caseInsensitive")?.Text == "true";
        HashSet<string> files = [root.Name.Text], names = [];
        for (var open = new Stack<AntlrFile>([root]); open.TryPop(out AntlrFile? file);)
        {
            Tokens.AddRange(file.Tokens);
            Channels.AddRange(file.Channels);
            HashSet<string> own = [];
            foreach (AntlrRule rule in file.Rules.Where(rule => IsSound(rule, file, own) && names.Add(rule.Name.Text)))
                _rules.Add(rule with { IgnoresCase = rule.IgnoresCase ?? IgnoresCase });
            foreach (NameSyntax import in file.Imports.Where(import => files.Add(import.Text)).ToArray().Reverse())
                open.Push(Load(import, import.Text));
        }
    }

    public List<NameSyntax> Tokens { get; } = [];

    public List<string> Channels { get; } = [];

    private bool IgnoresCase { get; }

    /// <param name="file">A combined or a parser grammar.</param>
    /// <param name="find">Gives another grammar by its name, if there is one.</param>
    /// <param name="options">How to read them.</param>
    public static Grammar Read(GrammarFile file, Func<string, GrammarFile?> find, GrammarOptions options)
    {
        var limits = new GrammarLimits(options);
        var problems = new GrammarProblems();
        AntlrFile root = new AntlrReader(file, limits).Read();
        if (root.IsLexer)
            throw GrammarProblems.Failure(
                "a lexer grammar has no rule to parse with", root.Name.Place, "give the parser grammar that uses it");
        var parser = new AntlrGrammar(root, find, limits, problems);
        bool hasOwnLexer = !root.IsParser && !(root.Options.ContainsKey("tokenVocab") && !parser._rules.Exists(IsLexerRule));
        AntlrGrammar lexer = hasOwnLexer ? parser : new AntlrGrammar(parser.LexerOf(root), find, limits, problems);
        List<AntlrRule> lexerRules = lexer._rules.FindAll(IsLexerRule), parserRules = parser._rules.FindAll(rule => !IsLexerRule(rule));
        EndInputByModes(lexerRules);

        NameSyntax[] starts = StartsAmong(parserRules);
        var syntax = new GrammarSyntax
        {
            Dialect = Dialect.Antlr,
            Modes = [.. lexerRules.Select(rule => rule.Mode).Prepend(AntlrRule.DefaultMode).Distinct()],
            Start = starts.FirstOrDefault(),
            OtherStarts = options.Start is null ? [.. starts.Skip(1).Select(start => start.Text)] : [],
            Place = root.Name.Place,
        };
        var tokens = new AntlrLexer(lexerRules, lexer, syntax, problems);
        parser.Tokens.ForEach(name => tokens.Declare(name));
        new AntlrParserRules(tokens, syntax, problems).Add(parserRules, root.IsParser ? null : parser.IgnoresCase);
        return GrammarResolver.Resolve(syntax, problems, options);
    }

    /// <summary>A token of the type EOF goes into a mode that skips all the rest.</summary>
    private static void EndInputByModes(List<AntlrRule> rules)
    {
        NameSyntax? end = null;
        foreach (List<AntlrCommand> commands in rules.SelectMany(rule => rule.Alternatives).Select(alternative => alternative.Commands))
        {
            if (commands.Find(command => command is { Name.Text: "type", Argument.Text: EndName }) is not { } type)
                continue;
            end = type.Argument! with { Text = "The rest" };
            commands.Remove(type);
            commands.AddRange(new(end with { Text = "skip" }, null), new(end with { Text = "mode" }, end));
        }
        if (end is null)
            return;
        var body = new SequenceSyntax([new RepeatSyntax(new ComplementSyntax(null, end.Place), 1, null, null, end.Place)], end.Place);
        rules.Add(new AntlrRule(end, [new(body, null, false, [new(end with { Text = "skip" }, null)])]) { Mode = end.Text });
    }

    private static bool IsLexerRule(AntlrRule rule) => AntlrRule.IsTokenName(rule.Name.Text);

    /// <summary>ANTLR has no start rule. The likely ones end the input, and no other rule uses them.</summary>
    private static NameSyntax[] StartsAmong(List<AntlrRule> rules)
    {
        HashSet<string> used = [.. rules.SelectMany(rule => rule.Alternatives.SelectMany(alternative => alternative.Body.Parts())
            .OfType<NameSyntax>().Select(name => name.Text).Where(name => name != rule.Name.Text))];
        return [.. rules.Where(rule => !used.Contains(rule.Name.Text)
            && rule.Alternatives.Exists(alternative => alternative.Body.Parts().Any(part => part is NameSyntax { Text: EndName })))
            .Select(rule => rule.Name)];
    }

    private bool IsSound(AntlrRule rule, AntlrFile file, HashSet<string> namesInFile)
    {
        string name = DisplayText.Quote(rule.Name.Text);
        string? fault = !namesInFile.Add(rule.Name.Text) ? $"{name} is defined twice"
            : IsLexerRule(rule) && file.IsParser ? $"a parser grammar cannot have the lexer rule {name}"
            : !IsLexerRule(rule) && file.IsLexer ? $"a lexer grammar cannot have the parser rule {name}"
            : rule.Name.Text == EndName ? $"{name} is the end of the input, and cannot be defined"
            : null;
        if (fault is not null)
            _problems.Error(fault, rule.Name.Place);
        return fault is null;
    }

    /// <summary>The lexer of a combined grammar goes by its name with Lexer after it.</summary>
    private AntlrFile LexerOf(AntlrFile parser)
    {
        NameSyntax name = parser.Options.GetValueOrDefault("tokenVocab")
            ?? throw GrammarProblems.Failure(
                "a parser grammar must name its lexer", parser.Name.Place, "add options { tokenVocab = Name; }");
        bool isOfCombined = _find(name.Text) is null && name.Text.EndsWith("Lexer", StringComparison.Ordinal);
        return Load(name, isOfCombined ? name.Text[..^"Lexer".Length] : name.Text);
    }

    private AntlrFile Load(NameSyntax use, string name) => _find(name) is { } file
        ? new AntlrReader(file, _limits).Read()
        : throw GrammarProblems.Failure(
            $"the grammar {DisplayText.Quote(use.Text)} was not found", use.Place, $"put {use.Text}.g4 beside this file");
}
