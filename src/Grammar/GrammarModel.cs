namespace Strands;

/// <summary>
/// A grammar as the user wrote it, checked, with names resolved to indexes. Duplicate alternatives are gone;
/// unreachable and unproductive rules, and cycles, are still there.
/// </summary>
internal sealed class GrammarModel
{
    private Dictionary<string, int>? _tokensByName;

    public required IReadOnlyList<RuleDefinition> Rules { get; init; }

    /// <summary>Every token that a rule, <c>%skip</c>, <c>%keywords</c> or <c>%token</c> names, each once.</summary>
    public required IReadOnlyList<TokenDefinition> Tokens { get; init; }

    /// <summary>The distinct uses of rules at a named level.</summary>
    public IReadOnlyList<RuleElement> NamedLevels { get; init; } = [];

    /// <summary>The index of the start rule.</summary>
    public required int Start { get; init; }

    /// <summary>Where the start rule was a guess: the other rules that could have been meant.</summary>
    public string[] OtherStarts { get; init; } = [];

    public Dialect Dialect { get; init; } = Dialect.Own;

    public Ranking Ranking { get; init; }

    /// <summary>The names of the lexer's modes. The first is where it starts.</summary>
    public IReadOnlyList<string> Modes { get; init; } = [""];

    /// <summary>The distinct predicates and actions that it has in another language.</summary>
    public IReadOnlyList<EmbeddedCode> Code { get; init; } = [];

    public XmlMarks? Xml { get; init; }

    /// <summary>The tokens of <c>%indent</c>, if there is one.</summary>
    public LayoutTokens? Layout { get; init; }

    /// <summary>The distinct tests of the next token in its rules.</summary>
    public IReadOnlyList<NextElement> NextTests { get; init; } = [];

    /// <summary>The distinct uses of tokens and rules as fields.</summary>
    public IReadOnlyList<SymbolElement> Fields { get; init; } = [];

    /// <summary>Whether some rule is <see cref="RuleDefinition.IsNoSkip"/>.</summary>
    public bool HasNoSkip { get; init; }

    public required GrammarOptions Options { get; init; }

    /// <summary>Set by whoever read it, before anyone else sees it.</summary>
    public GrammarOrigin Origin { get; set; } = null!;

    public string Fingerprint => field ??= Origin.FingerprintWith(Rules[Start].Name);

    public TokenDefinition this[TokenId token] => Tokens[token.Index];

    /// <summary>Named tokens first, since they say more than punctuation; each group in the grammar's order.</summary>
    public string[] NamesOf(IEnumerable<TokenId> tokens) =>
        [.. tokens.Select(token => this[token]).OrderBy(token => token.Name is null)
            .SelectMany(token => token.Parts ?? [token.Display]).Distinct()];

    /// <summary>Finds a token by its name, by the way the grammar writes it, or by the text of a literal.</summary>
    /// <exception cref="ArgumentException">There is none.</exception>
    public TokenId TokenNamed(string name, string parameter)
    {
        ArgumentNullException.ThrowIfNull(name, parameter);
        return FindToken(name)
            ?? throw new ArgumentException(
                $"The grammar has no token '{name}'{Vocabulary.Suggestion(name, _tokensByName!.Keys)}", parameter);
    }

    public TokenId? FindToken(string name) =>
        (_tokensByName ??= IndexTokens()).TryGetValue(name, out int token) ? new TokenId(token) : null;

    private Dictionary<string, int> IndexTokens()
    {
        var index = new Dictionary<string, int>();
        for (int token = 0; token < Tokens.Count; token++)
            index.TryAdd(Tokens[token].Name ?? Tokens[token].Display, token);
        for (int token = 0; token < Tokens.Count; token++)
            index.TryAdd(Tokens[token].Display, token);
        for (int token = 0; token < Tokens.Count; token++)
            index.TryAdd(Tokens[token].Literal ?? Tokens[token].Display, token);
        return index;
    }
}

/// <summary>The lexer makes these of line breaks and of the white space after them, which the first one's pattern matches.</summary>
internal sealed record LayoutTokens(TokenId Newline, TokenId Indent, TokenId Dedent);

/// <param name="Name">The name as it was defined.</param>
/// <param name="Alternatives">In the order written.</param>
/// <param name="IsInline">Its children take its place in a tree.</param>
/// <param name="HasPrecedence">It has several levels, or an alternative with a stated associativity.</param>
/// <param name="Place">The name in its first definition.</param>
internal sealed record RuleDefinition(
    string Name, IReadOnlyList<AlternativeDefinition> Alternatives, bool IsInline, bool HasPrecedence, SourceSpan Place)
{
    /// <summary>For a copy of an inline rule that gives its children a field, the rule as it was written.</summary>
    public int? CopyOf { get; init; }

    /// <summary>No text is skipped between its items.</summary>
    public bool IsNoSkip { get; init; }

    /// <summary>Where it matches nothing, it has its children all the same.</summary>
    public bool KeepsEmpty { get; init; }

    public bool HasRanks => Alternatives.Any(alternative => alternative.Rank != 0);

    /// <summary>The loosest level that has an alternative with a label; or null.</summary>
    public int? LevelOf(string label) => Alternatives.LastOrDefault(alternative => alternative.Label == label)?.Level;
}

internal sealed record AlternativeDefinition(IReadOnlyList<Element> Elements, SourceSpan Place)
{
    public string? Label { get; init; }

    public int Rank { get; init; }

    public double Weight { get; init; } = 1;

    /// <summary>The level of precedence; 0 binds tightest.</summary>
    public int Level { get; init; }

    public Associativity Associativity { get; init; }

    /// <summary>Its elements without the tests at either end, which do not enclose an operand.</summary>
    public IReadOnlyList<Element> Core => Elements is [TestElement, ..] or [.., TestElement]
        ? [.. Elements.SkipWhile(element => element is TestElement).Reverse().SkipWhile(element => element is TestElement).Reverse()]
        : Elements;

    /// <summary>The uses of a rule that can stand at one end, but within a group or a repetition.</summary>
    public IEnumerable<RuleElement> HiddenUsesAt(Index end, int rule)
    {
        var open = new Stack<Element>(Core is { Count: > 0 } core && core[end] is not RuleElement ? [core[end]] : []);
        while (open.TryPop(out Element? element))
        {
            if (element is RuleElement use && use.Rule == rule)
                yield return use;
            if (element is RepeatElement repeat)
                open.Push(repeat.Item);
            foreach (IReadOnlyList<Element> choice in (element as GroupElement)?.Alternatives.Where(choice => choice.Count > 0) ?? [])
                open.Push(choice[end]);
        }
    }
}

/// <summary>One item of an alternative.</summary>
internal abstract record Element;

/// <summary>A use of a rule or of a token.</summary>
internal abstract record SymbolElement : Element
{
    /// <summary>The name of the child that it gives. An inline rule has none: the resolver uses a copy whose children have it.</summary>
    public string? Field { get; init; }
}

/// <param name="Rule">Its index.</param>
/// <param name="Level">A label in the loosest level of precedence that it may have; null for any.</param>
internal sealed record RuleElement(int Rule, string? Level = null) : SymbolElement;

internal sealed record TokenElement(int Token) : SymbolElement;

/// <summary>Matches nothing, where something holds.</summary>
internal abstract record TestElement : Element;

/// <param name="Code">An index into <see cref="GrammarModel.Code"/>.</param>
internal sealed record PredicateElement(int Code) : TestElement;

/// <summary>Matches nothing, where the next token is one of some or, if negated, none of them.</summary>
internal sealed record NextElement(int[] Tokens, bool IsNegated) : TestElement
{
    /// <summary>In place of a token.</summary>
    public const int EndOfInput = -1;

    public static NextElement AtEnd { get; } = new([EndOfInput], IsNegated: false);

    public bool Allows(int token) => Tokens.Contains(token) != IsNegated;

    public override string ToString() => $"{(IsNegated ? '!' : '&')}{string.Join(',', Tokens)}";
}

/// <summary>A choice among sequences, any of which may be empty. With none, as for ABNF's prose, it matches nothing.</summary>
internal sealed record GroupElement(IReadOnlyList<IReadOnlyList<Element>> Alternatives) : Element;

/// <summary>
/// A repetition or an option. A null <c>Max</c> is no bound. With a separator, <c>Min</c> is 0 or 1 and there is no bound.
/// </summary>
internal sealed record RepeatElement(Element Item, int Min, int? Max, Element? Separator = null) : Element
{
    /// <summary>The first tree repeats as seldom as it can. Only a grammar that is read from left to right can say so.</summary>
    public bool IsLazy { get; init; }
}

/// <param name="Name">Null for a literal, class or pattern written in a rule.</param>
/// <param name="Display">How messages name it: its name, or its notation, as <c>'+'</c> or <c>[0-9]</c>.</param>
/// <param name="Pattern">Null for a token that the calling program supplies, or that indentation makes.</param>
/// <param name="Place">Its definition or first use.</param>
internal sealed record TokenDefinition(string? Name, string Display, Pattern? Pattern, SourceSpan Place)
{
    /// <summary>The text, if the token is a single literal. At equal length and priority, a literal beats other tokens.</summary>
    public string? Literal { get; init; }

    /// <summary>For ABNF's merged choice of characters, how messages name each.</summary>
    public string[]? Parts { get; init; }

    public int Priority { get; init; }

    public double Weight { get; init; } = 1;

    public bool IsInRule { get; init; }

    /// <summary><c>%skip</c> names it. A rule may use it as well.</summary>
    public bool IsSkipped { get; init; }

    /// <summary><c>%keywords</c> names it.</summary>
    public bool HasKeywords { get; init; }

    /// <summary>1 if it opens a stretch in which line breaks do not count, and -1 if it closes one.</summary>
    public int Bracket { get; init; }

    /// <summary>For a rule of a lexer that ignores the parser.</summary>
    public LexerCommand? Command { get; init; }
}
