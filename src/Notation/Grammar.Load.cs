namespace Strands;

public sealed partial class Grammar
{
    /// <summary>
    /// Reads a grammar file: by its extension as ABNF (<c>.abnf</c>), ANTLR 4 (<c>.g4</c>) or Invisible XML (<c>.ixml</c>), and else as
    /// EBNF.
    /// </summary>
    /// <exception cref="GrammarException">The grammar has errors, or the file is not text in its encoding.</exception>
    /// <exception cref="LimitException">The grammar passes a limit of <paramref name="options"/>.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Grammar Load(string path, GrammarOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        options ??= GrammarOptions.Default;
        return Read(GrammarFile.Read(path, options.Encoding), path, name => Beside(path, name, options), options);
    }

    /// <summary>Reads a grammar in the notation that its path says. The function finds the other files of one of ANTLR's.</summary>
    internal static Grammar Read(GrammarFile file, string path, Func<string, GrammarFile?> find, GrammarOptions options)
    {
        if (path.EndsWith(".peg", StringComparison.OrdinalIgnoreCase))
            throw GrammarProblems.Failure("a .peg file is not a context-free grammar", file.Span(0, 0), "load it with PegGrammar");
        return Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".abnf" => AbnfReader.Read(file, options),
            ".g4" when !ForeignText.BeginsAsEbnf(file) => AntlrGrammar.Read(file, find, options),
            ".ixml" when !ForeignText.BeginsAsEbnf(file) => IxmlReader.Read(file, options),
            _ => EbnfReader.Read(file, options),
        };
    }

    /// <summary>Reads a combined or a parser grammar of ANTLR 4.</summary>
    /// <param name="text">The grammar.</param>
    /// <param name="find">Gives the text of its lexer or of a grammar that it imports, by name; or null if there is none.</param>
    /// <param name="options">How to read it.</param>
    /// <exception cref="GrammarException">The grammar has errors.</exception>
    /// <exception cref="LimitException">The grammar passes a limit of <paramref name="options"/>.</exception>
    public static Grammar FromAntlr(string text, Func<string, string?>? find = null, GrammarOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        GrammarFile? Find(string name) => find?.Invoke(name) is { } other ? new GrammarFile(other, $"{name}.g4") : null;
        return AntlrGrammar.Read(new GrammarFile(text), Find, options ?? GrammarOptions.Default);
    }

    /// <summary>Reads a grammar in Invisible XML.</summary>
    /// <exception cref="GrammarException">The grammar has errors.</exception>
    /// <exception cref="LimitException">The grammar passes a limit of <paramref name="options"/>.</exception>
    public static Grammar FromIxml(string text, GrammarOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return IxmlReader.Read(new GrammarFile(text), options ?? GrammarOptions.Default);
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

    private static GrammarFile? Beside(string path, string name, GrammarOptions options)
    {
        string other = Path.Combine(Path.GetDirectoryName(path) ?? "", $"{name}.g4");
        return File.Exists(other) ? GrammarFile.Read(other, options.Encoding) : null;
    }
}
