namespace Strands;

/// <summary>What a text means when the automaton accepts it.</summary>
/// <param name="tiers">The tokens that it can be, best first. Those of one tier tie, and go to the parser together.</param>
/// <param name="skipped">If it can be skipped where the parser can use none of the tiers, the token as which it is.</param>
/// <param name="keywordOwners">The tokens named by <c>%keywords</c> that match it, even if as a keyword.</param>
internal sealed class Lexeme(TokenId[][] tiers, TokenId? skipped, TokenId[] keywordOwners)
{
    public TokenId[][] Tiers { get; } = tiers;

    public bool IsSkipped { get; } = skipped is not null;

    public TokenId SkippedAs { get; } = skipped ?? default;

    public TokenId[] KeywordOwners { get; } = keywordOwners;

    /// <summary>All the tokens that match it.</summary>
    public TokenId[] Matches { get; init; } = [];

    /// <summary>It is a line break with the white space after it, in a grammar with <c>%indent</c>.</summary>
    public bool IsBreak { get; init; }

    /// <summary>Some of its tiers is in <see cref="Lexicon.LineStart"/>.</summary>
    public bool CanBeginLine { get; init; }

    /// <summary>What the lexer does besides giving or skipping a token, if anything.</summary>
    public LexerCommand? Command { get; init; }

    /// <summary>As <see cref="Lexicon.BracketOf"/>, for its best tier.</summary>
    public int Bracket { get; init; }

    public bool ChangesNoState => !IsBreak && Bracket == 0 && Command is null;

    /// <summary>The memos of <see cref="Lexicon.ColumnOf"/>: after skipped text, and with none.</summary>
    public TokenClass? Spaced { get; set; }

    public TokenClass? Touching { get; set; }
}

/// <summary>The grammar's tokens: their automaton, and the rules that choose among them.</summary>
internal sealed class Lexicon
{
    private readonly EarleyGrammar _grammar;
    private readonly Table<TokenId, TokenDefinition> _tokens;
    private readonly Table<TokenId, TokenId[]?> _owners;
    private readonly TokenId?[] _falls;
    private readonly UInt128 _skipped;
    private Expectation? _anything;
    private Expectation? _lineStart;
    private Lazy<int?>? _narrowStart;

    public Lexicon(EarleyGrammar grammar)
    {
        _grammar = grammar;
        _tokens = new([.. grammar.Model.Tokens]);
        _owners = new(_tokens.Length);
        Dfa = new Dfa(_tokens.Items, grammar.Model.Options, grammar.Model.Modes.Count);
        IgnoresParser = grammar.Model.Dialect.LexerIgnoresParser;
        Starts = new LexerStarts(grammar, this);
        _falls = new TokenId?[grammar.Model.Modes.Count];
        for (int index = 0; index < _tokens.Length; index++)
        {
            var token = new TokenId(index);
            HasCommands |= _tokens[token].Command?.NeedsState == true;
            HasKeywords |= _tokens[token].HasKeywords;
            _skipped |= _tokens[token].IsSkipped ? TokenMasks.Of(token) : 0;
            if (_tokens[token] is { Command: { Steps: [_, ..], Mode: int mode }, Pattern.Emptiness: Emptiness.Always }
                && (_falls[mode] is not { } earlier || _tokens[token].Priority > _tokens[earlier].Priority))
                _falls[mode] = token;
        }
    }

    public Dfa Dfa { get; }

    public LexerStarts Starts { get; }

    public bool HasKeywords { get; }

    /// <inheritdoc cref="Dialect.LexerIgnoresParser"/>
    public bool IgnoresParser { get; }

    /// <summary>Whether it has modes, or tokens that are the start of others.</summary>
    public bool HasCommands { get; }

    /// <summary>Whether the next token depends on more than the text from its start and what the parser expects.</summary>
    public bool HasState => _grammar.Model is { Layout: not null } or { HasNoSkip: true } || Dfa.StartLooksBehind || HasCommands;

    /// <summary>An expectation of every token, which threads may share.</summary>
    public Expectation Anything => _anything ??= Shared(Enumerable.Range(0, _tokens.Length).Select(index => new TokenId(index)));

    /// <summary>The tokens that can be the first of a line, in a grammar with <c>%indent</c>.</summary>
    public Expectation LineStart => _lineStart ??= _grammar.Model.Layout is var (newline, indent, dedent)
        ? Shared(TokenNeighbours.After(_grammar.Tables, [newline, indent, dedent], orAtStart: true))
        : Anything;

    /// <summary>The tokens that the rules read as the end of a line, and not as any white space.</summary>
    public TokenId[] LineBreaks => field ??= [.. LexemeOf("\n").Tiers.Concat(LexemeOf("\r\n").Tiers).SelectMany(tier => tier)
        .Except(LexemeOf(" ").Matches)];

    /// <summary>The texts that begin and end its strings, as <c>"</c> and <c>"""</c> do in Python. The shorter ones come first.</summary>
    public string[] Quotes => field ??= [.. from length in (int[])[1, 3] from mark in "!\"#$%&'*/@^`|~" let quote = new string(mark, length)
        where MatchesOf($"{quote}a b{quote}").Tokens.Except(MatchesOf($"{quote}a b").Tokens).Any() select quote];

    /// <summary>
    /// The longest match at a place where the parser expects none. A token that takes any words, as the inside of a string does, would
    /// swallow all that follows. So it counts only if no other token matches, and then only up to the first white space.
    /// </summary>
    public (AcceptSet Matches, long End, long Reach) LongestNarrow(SourceText text, long start, long limit, int mode)
    {
        (AcceptSet, long End, long) Match(int tokens, long until) => (
            new DfaRunner(Dfa, text, Budget.Unlimited) { Limit = until, IsFinal = true, Start = tokens }
                .Longest(start, out long end, out long reach, out _), end, reach);
        if (IgnoresParser || NarrowStart is not { } narrow)
            return Match(mode, limit);
        if (Match(narrow, limit) is var found && found.End > start)
            return found;
        long space = text.AfterCharacter(start);
        while (space < Math.Min(limit, text.End) && text.CharacterAt(space) is not (' ' or '\t' or '\r' or '\n'))
            space = text.AfterCharacter(space);
        return Match(mode, Math.Min(limit, space));
    }

    public Lexeme LexemeOf(AcceptSet matches) =>
        matches.Lexeme ?? (matches == AcceptSet.Empty ? Nothing : matches.Lexeme = Describe(matches.Tokens));

    /// <summary>What a whole text is, with nothing around it.</summary>
    public Lexeme LexemeOf(string text) => LexemeOf(MatchesOf(text));

    private static Lexeme Nothing { get; } = new([], null, []);

    /// <summary>The start of the automaton without the tokens that take any words, if there are some.</summary>
    private int? NarrowStart => (_narrowStart ??= new(() => MatchesOf("a b").Tokens is [_, ..] broad
        ? Dfa.AddStart([.. Anything.Tokens.Except(broad)])
        : null)).Value;

    /// <summary>The column of a text's best tier of tokens.</summary>
    public int ColumnOf(Lexeme lexeme, bool isTouching) =>
        (isTouching ? lexeme.Touching ??= ClassOf(lexeme.Tiers[0], true) : lexeme.Spaced ??= ClassOf(lexeme.Tiers[0], false)).Column;

    /// <summary>For a lexeme that changes no state.</summary>
    public QuickLeaf QuickLeafOf(Lexeme lexeme) => lexeme.Tiers.Length == 0 ? (lexeme.IsSkipped ? QuickLeaf.Skipped : default)
        : (ColumnOf(lexeme, isTouching: false), ColumnOf(lexeme, isTouching: true)) is ( >= 0 and int spaced, >= 0 and int touching)
            ? QuickLeaf.Token(spaced, touching)
            : default;

    /// <summary>The rule that matches nothing and leaves a mode, where no other rule of the mode matches; if there is one.</summary>
    public TokenId? FallOf(int mode) => _falls[mode];

    public TokenClass ClassOf(ReadOnlySpan<TokenId> tokens, bool isTouching) =>
        isTouching ? _grammar.Touching(_grammar.ClassOf(tokens)) : _grammar.ClassOf(tokens);

    /// <summary>As <see cref="TokenDefinition.Bracket"/>. It goes by the whole tier, so that it is the same in every context.</summary>
    public int BracketOf(TokenId[] tier)
    {
        foreach (TokenId token in tier)
        {
            if (_tokens[token].Bracket != 0)
                return _tokens[token].Bracket;
        }
        return 0;
    }

    /// <summary>Whether a token can be read or skipped by a parser that expects these.</summary>
    public bool IsWanted(TokenId token, Expectation expected) => expected.Contains(token) || (_tokens[token].IsSkipped && expected.MaySkip);

    /// <summary>A mask of the tokens whose matches matter to such a parser: those that it wants, and what could hide a keyword.</summary>
    public UInt128 Relevant(Expectation expected)
    {
        if (expected.Relevant is { } known)
            return known;
        UInt128 mask = expected.MaySkip ? _skipped : 0;
        foreach (TokenId token in expected.Tokens)
            mask |= TokenMasks.Of(token) | TokenMasks.Of(OwnersOf(token));
        expected.Relevant = mask;
        return mask;
    }

    public bool CanBeHidden(TokenId token) => _tokens[token].HasKeywords || OwnersOf(token).Length > 0;

    /// <summary>Whether a longer match of these owners rules a token out: an owner and its keywords take only its longest match.</summary>
    public bool IsHiddenBy(TokenId token, List<TokenId> longerOwners) =>
        longerOwners.Count > 0 && (longerOwners.Contains(token) || OwnersOf(token).Any(longerOwners.Contains));

    /// <summary>The tokens of which this one is a keyword.</summary>
    public TokenId[] OwnersOf(TokenId token) => !HasKeywords || _tokens[token].Literal is not { } literal
        ? []
        : _owners[token] ??= Array.FindAll(MatchesOf(literal).Tokens, owner => owner != token && _tokens[owner].HasKeywords);

    /// <summary>Its memo is filled in before any other thread can see it.</summary>
    private Expectation Shared(IEnumerable<TokenId> tokens)
    {
        var expected = new Expectation([.. tokens.Order()], canEnd: false);
        Relevant(expected);
        return expected;
    }

    private AcceptSet MatchesOf(string whole)
    {
        var text = SourceText.Of(whole);
        AcceptSet matches = new DfaRunner(Dfa, text, Budget.Unlimited) { IsFinal = true }.Longest(0, out long end, out _, out _);
        return end == text.End ? matches : AcceptSet.Empty;
    }

    /// <summary>A token that is the start of another is like skipped text, but for its command.</summary>
    private Lexeme DescribeFirst(TokenId[] matches)
    {
        TokenId first = matches[0];
        foreach (TokenId token in matches)
            first = _tokens[token].Priority > _tokens[first].Priority ? token : first;
        LexerCommand command = _tokens[first].Command!;
        bool isSkipped = _tokens[first].IsSkipped || command.IsMore;
        return new Lexeme(isSkipped ? [] : [[command.Type ?? first]], isSkipped ? command.Type ?? first : null, [])
        {
            Matches = [first],
            Command = command.IsMore || command.Steps.Length + command.Actions.Length > 0 ? command : null,
        };
    }

    private Lexeme Describe(TokenId[] matches)
    {
        if (IgnoresParser)
            return DescribeFirst(matches);
        TokenId? newline = _grammar.Model.Layout?.Newline;
        bool IsUsable(TokenId token) => (_grammar.Tables.IsRead(token) || token == newline)
            && !(_tokens[token].HasKeywords && Array.Exists(matches, keyword => Array.IndexOf(OwnersOf(keyword), token) >= 0));
        long Strength(TokenId token) => (2L * _tokens[token].Priority) + (_tokens[token].Literal is null ? 0 : 1);

        var tiers = new List<TokenId[]>();
        for (TokenId[] left = Array.FindAll(matches, IsUsable); left.Length > 0;)
        {
            long best = long.MinValue;
            foreach (TokenId token in left)
                best = Math.Max(best, Strength(token));
            tiers.Add(Array.FindAll(left, token => Strength(token) == best));
            left = Array.FindAll(left, token => Strength(token) != best);
        }
        int skipped = Array.FindIndex(matches, token => _tokens[token].IsSkipped);
        return new Lexeme([.. tiers], skipped < 0 ? null : matches[skipped], Array.FindAll(matches, token => _tokens[token].HasKeywords))
        {
            Matches = matches,
            Bracket = tiers.Count == 0 ? 0 : BracketOf(tiers[0]),
            CanBeginLine = newline is not null && tiers.Exists(tier => Array.Exists(tier, token => LineStart.Contains(token))),
            IsBreak = newline is not null && matches.Contains(newline.Value),
        };
    }
}
