namespace Strands;

public sealed partial class Grammar
{
    /// <summary>Reads a grammar file: as ABNF if its extension is <c>.abnf</c>, else as EBNF.</summary>
    /// <exception cref="GrammarException">The grammar has errors, or the file is not text in its encoding.</exception>
    /// <exception cref="LimitException">The grammar passes a limit of <paramref name="options"/>.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Grammar Load(string path, GrammarOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        options ??= GrammarOptions.Default;
        var file = GrammarFile.Read(path, options.Encoding);
        if (path.EndsWith(".peg", StringComparison.OrdinalIgnoreCase))
            throw GrammarProblems.Failure("a .peg file is not a context-free grammar", file.Span(0, 0), "load it with PegGrammar");
        return path.EndsWith(".abnf", StringComparison.OrdinalIgnoreCase) ? AbnfReader.Read(file, options) : EbnfReader.Read(file, options);
    }

    /// <summary>Reads a grammar in the notation of <c>.ebnf</c> files.</summary>
    /// <exception cref="GrammarException">The grammar has errors.</exception>
    /// <exception cref="LimitException">The grammar passes a limit of <paramref name="options"/>.</exception>
    public static Grammar FromEbnf(string text, GrammarOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return EbnfReader.Read(new GrammarFile(text), options ?? GrammarOptions.Default);
    }

    /// <summary>Reads a grammar in ABNF (RFC 5234 and RFC 7405).</summary>
    /// <exception cref="GrammarException">The grammar has errors.</exception>
    /// <exception cref="LimitException">The grammar passes a limit of <paramref name="options"/>.</exception>
    public static Grammar FromAbnf(string text, GrammarOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return AbnfReader.Read(new GrammarFile(text), options ?? GrammarOptions.Default);
    }
}
