namespace Strands;

/// <summary>
/// Prints the grammars that the engine derives from the user's. The listings are in the .ebnf notation: named tokens are declared
/// with <c>%token</c>, and symbols that match no input are empty rules.
/// </summary>
internal sealed class GrammarListing
{
    private readonly RuleTables _tables;
    private readonly TextWriter _output;
    private readonly HashSet<string> _taken;
    private readonly Dictionary<string, int> _numbered = [];
    private readonly Dictionary<string, string> _derived = [];
    private readonly string?[] _names;

    public GrammarListing(RuleTables tables, TextWriter output)
    {
        _tables = tables;
        _output = output;
        GrammarModel model = tables.Model;
        _taken = [.. model.Rules.Select(rule => rule.Name), .. model.Tokens.Select(token => token.Display)];
        _names = new string[tables.SymbolCount];
        for (int token = 0; token < model.Tokens.Count; token++)
            _names[token] = DisplayText.Visible(model.Tokens[token].Display);
        for (int twin = model.Tokens.Count; twin < tables.End.Index; twin++)
            _names[twin] = Fresh($"touching-{model[tables.TokenOf(new SymbolId(twin))].Name ?? "token"}");
        _names[tables.Begin.Index] = Fresh("BEGIN");
        _names[tables.End.Index] = Fresh("END");
        _names[tables.Top.Index] = Fresh("TOP");

        // The first symbol made for a rule is the rule itself.
        var named = new HashSet<int>();
        for (int symbol = tables.Top.Index + 1; symbol < _names.Length; symbol++)
        {
            if (tables[new SymbolId(symbol)].Rule is >= 0 and int rule)
                _names[symbol] = named.Add(rule) ? model.Rules[rule].Name : Fresh(model.Rules[rule].Name);
        }
    }

    /// <summary>The rules that the recognizer runs on.</summary>
    public void WriteRewritten()
    {
        WriteHead(_names[_tables.Top.Index]!);
        WriteRules();
    }

    /// <summary>Each rule as a comment, then its numbered pairs of a forward and a reverse nucleotide.</summary>
    public void WriteNucleotides()
    {
        int number = 0;
        foreach (Nucleotide nucleotide in Nucleotide.AllOf(_tables))
        {
            PlainRule rule = _tables.RuleOf(nucleotide.Dotted);
            if (nucleotide is { IsIntra: false } && _tables.Dotted[nucleotide.Dotted].Dot == 0)
                _output.Write($"// {Show(rule)}\n");
            _output.Write($"{++number}: {Forward(nucleotide, number)}    {Reverse(nucleotide, number)}\n");
        }
    }

    /// <summary>The rules and their reverse nucleotides: a grammar for the suffixes of the language.</summary>
    public void WriteSuffixGrammar()
    {
        WriteHead(Sugar(_tables.Top, "R"));
        int number = 0;
        foreach (Nucleotide nucleotide in Nucleotide.AllOf(_tables))
            _output.Write($"{Reverse(nucleotide, ++number)}\n{Base(number, "R")} ::= ()\n");
        WriteRules();
    }

    private void WriteHead(string start)
    {
        _output.Write($"%start {start}\n");
        GrammarModel model = _tables.Model;
        IEnumerable<TokenDefinition> used = model.Tokens.Where((_, token) => _tables.Waiting[new SymbolId(token)].Length > 0);
        List<string> tokens = [.. used.Select(token => token.Name).OfType<string>()];
        for (int twin = model.Tokens.Count; twin < _tables.End.Index; twin++)
        {
            if (_tables.Waiting[new SymbolId(twin)].Length > 0)
                _output.Write($"%token {_names[twin]} // {_names[twin - model.Tokens.Count]}, with no skipped text before it\n");
        }
        if (tokens.Count > 0)
            _output.Write($"%token {string.Join(' ', tokens)}\n");
    }

    private void WriteRules()
    {
        foreach (PlainRule rule in _tables.Rules)
            _output.Write($"{Show(rule)}\n");
        _output.Write($"{_names[_tables.Begin.Index]} ::= ()\n{_names[_tables.End.Index]} ::= ()\n");
    }

    private string Show(PlainRule rule) => Show(_names[rule.Lhs]!, Names(rule.Rhs));

    private static string Show(string lhs, IEnumerable<string> rhs) => $"{lhs} ::= {string.Join(' ', rhs)}";

    private string Forward(Nucleotide nucleotide, int number)
    {
        (SymbolId next, SymbolId lhs, _, int dot) = _tables.Dotted[nucleotide.Dotted];
        string[] split = nucleotide.IsIntra ? [Sugar(next, "L")] : [];
        return Show(Sugar(lhs, "L"), [.. Names(_tables.RuleOf(nucleotide.Dotted).Rhs[..dot]), .. split, Base(number, "L")]);
    }

    private string Reverse(Nucleotide nucleotide, int number)
    {
        (SymbolId next, SymbolId lhs, _, int dot) = _tables.Dotted[nucleotide.Dotted];
        string first = nucleotide.IsIntra ? Sugar(next, "R") : _names[next.Index]!;
        return Show(Sugar(lhs, "R"), [Base(number, "R"), first, .. Names(_tables.RuleOf(nucleotide.Dotted).Rhs[(dot + 1)..])]);
    }

    private IEnumerable<string> Names(int[] symbols) => symbols.Select(symbol => _names[symbol]!);

    private string Sugar(SymbolId symbol, string side) => Derived($"{_names[symbol.Index]}-{side}");

    private string Base(int number, string side) => Derived($"b{number}{side}");

    private string Derived(string wish) => _derived.TryGetValue(wish, out string? name) ? name : _derived[wish] = Fresh(wish);

    private string Fresh(string wish)
    {
        string name = wish;
        while (!_taken.Add(name))
            name = $"{wish}-{_numbered[wish] = _numbered.GetValueOrDefault(wish) + 1}";
        return name;
    }
}
