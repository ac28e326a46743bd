namespace Strands;

/// <summary>
/// The starts of the lexer's automaton that have only some of the tokens. Any superset of what the parser expects will do: if the parser
/// can use the longest match of that, it is also the longest of those that it expects. Start 0 has every token.
/// <para>
/// A grammar whose tokens seldom overlap needs no other. Where matches after some token keep being refused, later ones start from the
/// tokens that can follow it in any rule, which the lexer knows without the parser. If those are refused too, the parser's state is asked.
/// All this changes only the speed, so threads share what they learn.
/// </para>
/// </summary>
internal sealed class LexerStarts(EarleyGrammar grammar, Lexicon lexicon)
{
    public const int AllTokens = 0;

    /// <summary>In place of a start: it is to be found from the parser's state.</summary>
    public const int AskParser = -1;

    private const int MaxStarts = 1 << 12;

    private readonly Lock _gate = new();
    private readonly Dictionary<int[], int> _numbers = new(SequenceComparer.Instance);
    private readonly Dictionary<(int Start, int Column), int> _without = [];
    private readonly Dictionary<int, (TokenId[] Wanted, bool MaySkip)> _sets = [];
    private readonly int[] _followers = new int[grammar.Columns.Count];

    /// <summary>For each column of tokens, the start for what comes after one.</summary>
    public int[] After { get; } = new int[grammar.Columns.Count];

    /// <summary>The start where the last token is not known.</summary>
    public int First { get; private set; }

    /// <summary>Whether <see cref="After"/> has any other start than that of all tokens.</summary>
    public bool IsInUse { get; private set; }

    public int Of(Expectation expected) =>
        expected.LexerStart != AllTokens ? expected.LexerStart : expected.LexerStart = Intern(expected.Tokens, expected.MaySkip);

    /// <summary>The start with all that can follow some tokens.</summary>
    public int Following(int column) =>
        _followers[column] != AllTokens ? _followers[column] : _followers[column] = Of(Expectations.InAnyContext(
        grammar.Tables,
        grammar.Columns[column].Tokens.SelectMany(token => grammar.Tables.Waiting[token.AsSymbol]).Select(dotted => dotted.Advanced)));

    /// <summary>A start without some tokens that the parser has refused.</summary>
    public int Without(int start, int column)
    {
        lock (_gate)
        {
            if (_without.TryGetValue((start, column), out int known))
                return known;
            (TokenId[] wanted, bool maySkip) = start == AllTokens ? (lexicon.Anything.Tokens, true) : _sets[start];
            TokenId[] left = [.. wanted.Except(grammar.Columns[column].Tokens)];
            int narrower = Intern(left, maySkip);
            return narrower == AllTokens ? start : _without[(start, column)] = narrower;
        }
    }

    /// <summary>Narrows the start after some tokens by one step; or with none, the start where the last token is not known.</summary>
    public void Narrow(int column)
    {
        First = AskParser;
        if (column == TokenColumns.None)
            return;
        IsInUse = true;
        After[column] = After[column] == AllTokens && Following(column) is not AllTokens and int followers ? followers : AskParser;
    }

    /// <summary>
    /// Besides the wanted tokens, a start has those that change what a match of theirs means: keywords and their owners, and for
    /// indentation the line break and the brackets.
    /// </summary>
    private int Intern(TokenId[] wanted, bool maySkip)
    {
        int[] key = [.. wanted.Select(token => token.Index), maySkip ? -1 : -2];
        lock (_gate)
        {
            if (_numbers.TryGetValue(key, out int known) || _numbers.Count == MaxStarts)
                return known;
            GrammarModel model = grammar.Model;
            HashSet<TokenId> tokens = [.. wanted, .. wanted.SelectMany(lexicon.OwnersOf)];
            tokens.UnionWith([.. lexicon.Anything.Tokens.Where(token => (maySkip && model[token].IsSkipped) || model[token].Bracket != 0
                || token == model.Layout?.Newline || Array.Exists(lexicon.OwnersOf(token), tokens.Contains))]);
            int start = _numbers[key] = lexicon.Dfa.AddStart([.. tokens.Order()]);
            _sets[start] = (wanted, maySkip);
            return start;
        }
    }
}
