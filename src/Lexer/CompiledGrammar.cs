namespace Strands;

/// <summary>A grammar made ready to parse: the recognizer's tables and the lexer. Any number of threads may use it.</summary>
internal class CompiledGrammar
{
    public CompiledGrammar(GrammarModel model)
    {
        Earley = new EarleyGrammar(model);
        Lexicon = new Lexicon(Earley);
    }

    public EarleyGrammar Earley { get; }

    public Lexicon Lexicon { get; }

    public RuleTables Tables => Earley.Tables;

    public GrammarModel Model => Earley.Model;

    /// <summary>What marks the caches that it can read, once that has been asked for.</summary>
    public string? EngineKey { get; set; }

    /// <summary>Whether the other was read from the same text, and so has the same tables.</summary>
    public bool IsSameAs(CompiledGrammar? other) => other == this || other?.Model.Fingerprint == Model.Fingerprint;
}
