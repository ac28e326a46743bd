namespace Strands;

/// <summary>
/// The tokens that nest a grammar's text, as its rules show them. A <em>closer</em> ends some rule and begins none of the user's, as
/// <c>)</c> and <c>end</c> do. An <em>opener</em> stands in a rule that ends with a closer.
/// </summary>
internal sealed class Delimiters
{
    private readonly bool[] _isCloser;
    private readonly bool[] _isOpener;

    public Delimiters(RuleTables tables, ShortestEnding endings)
    {
        _isCloser = new bool[tables.Model.Tokens.Count];
        _isOpener = new bool[tables.Model.Tokens.Count];
        int? TokenOf(int symbol) => tables.IsUsersToken(new SymbolId(symbol)) ? tables.TokenOf(new SymbolId(symbol)).Index : null;
        foreach (PlainRule rule in tables.Rules)
        {
            if (TokenOf(rule.Rhs[^1]) is { } last)
                _isCloser[last] = true;
        }
        HashSet<int> seen = [];
        var firsts = new Stack<int>(tables.Rules
            .Where(rule => rule.Origin.Head >= 0 && !tables.Vocabulary.Kinds[rule.Origin.Head].IsInline).Select(rule => rule.Rhs[0]));
        while (firsts.TryPop(out int symbol))
        {
            if (TokenOf(symbol) is { } first)
                _isCloser[first] = false;
            foreach (DottedId prediction in seen.Add(symbol) ? tables.Predictions[new SymbolId(symbol)] : [])
                firsts.Push(tables.Dotted[prediction].Next.Index);
        }
        if (tables.Model.Layout is var (newline, indent, dedent))
            _isCloser[newline.Index] = _isCloser[indent.Index] = _isCloser[dedent.Index] = false;
        foreach (PlainRule rule in tables.Rules.Where(rule => endings.LastTokenOf(rule.Rhs[^1]) is { } last && IsCloser(last)))
        {
            IEnumerable<int?> tokens = rule.Rhs[..^1].Select(TokenOf);
            if (tokens.FirstOrDefault(token => token is { } index && tables.Model.Tokens[index].Literal is not null) is { } opener)
                _isOpener[opener] = true;
        }
    }

    public bool HasClosers => _isCloser.Contains(true);

    public bool IsCloser(TokenId token) => _isCloser[token.Index];

    public bool IsOpener(TokenId token) => _isOpener[token.Index];
}
