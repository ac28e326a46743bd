namespace Strands;

/// <summary>A grammar made ready to parse: the recognizer's tables and the lexer. Any number of threads may use it.</summary>
internal class CompiledGrammar
{
    private bool? _readsMark;

    public CompiledGrammar(GrammarModel model)
    {
        Earley = new EarleyGrammar(model);
        if (Tables.Starts[Tables.Begin].Length == 0 && !model.Dialect.CountsEveryDerivation)
        {
            RuleDefinition start = model.Rules[model.Start];
            throw GrammarProblems.Failure(
                $"the start rule {DisplayText.Quote(start.Name)} matches no input",
                start.Place,
                "each alternative has a test that cannot hold, such as EOF before a token");
        }
        Lexicon = new Lexicon(Earley);
    }

    public EarleyGrammar Earley { get; }

    public Lexicon Lexicon { get; }

    public RuleTables Tables => Earley.Tables;

    public GrammarModel Model => Earley.Model;

    /// <summary>What marks the caches that it can read, once that has been asked for.</summary>
    public string? EngineKey { get; set; }

    /// <summary>As <see cref="TextCodec.Detect"/>, but a byte order mark is text for a grammar that has a token for it.</summary>
    public TextCodec? DetectCodec(ReadOnlySpan<byte> head, bool isWhole, TextCodec? declared, out int markLength)
    {
        TextCodec? codec = TextCodec.Detect(head, isWhole, declared, out markLength);
        markLength = markLength > 0 && (_readsMark ??= ReadsMark()) ? 0 : markLength;
        return codec;
    }

    /// <summary>Whether the other was read from the same text, and so has the same tables.</summary>
    public bool IsSameAs(CompiledGrammar? other) => other == this || other?.Model.Fingerprint == Model.Fingerprint;

    /// <summary>
    /// A token names the mark if it matches that and neither neighbour. ANTLR always gives such a token. Elsewhere an optional one is left
    /// out, like the mark of any other input.
    /// </summary>
    private bool ReadsMark()
    {
        TokenId[] first = Expectations.InAnyContext(Tables, Tables.Starts[Tables.Begin].Select(start => start.Dotted)).Tokens;
        bool Matches(TokenId token, string text) => Lexicon.LexemeOf(text).Matches.Contains(token);
        int naming = first.Count(token => Matches(token, "\uFEFF") && !Matches(token, "\uFEFE") && !Matches(token, "\uFF00"));
        return naming > 0 && (Model.Dialect.LexerIgnoresParser || naming == first.Length);
    }
}
