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
        GrammarNotation notation = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".abnf" => GrammarNotation.Abnf,
            ".g4" when !ForeignText.BeginsAsEbnf(file) => GrammarNotation.Antlr,
            ".ixml" when !ForeignText.BeginsAsEbnf(file) => GrammarNotation.Ixml,
            _ => GrammarNotation.Ebnf,
        };
        return Read(notation, file, find, options);
    }

    internal static Grammar Read(GrammarNotation notation, GrammarFile file, Func<string, GrammarFile?>? find, GrammarOptions? options)
    {
        options ??= GrammarOptions.Default;
        Dictionary<string, string> parts = [];
        Grammar grammar = notation switch
        {
            GrammarNotation.Abnf => AbnfReader.Read(file, options),
            GrammarNotation.Antlr => AntlrGrammar.Read(file, Find, options),
            GrammarNotation.Ixml => IxmlReader.Read(file, options),
            _ => EbnfReader.Read(file, options),
        };
        grammar.Model.Origin = new GrammarOrigin(notation, () => file.Text, parts);
        return grammar;

        GrammarFile? Find(string name)
        {
            GrammarFile? part = find?.Invoke(name);
            if (part is not null)
                parts[name] = part.Text;
            return part;
        }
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
        return Read(GrammarNotation.Antlr, new GrammarFile(text), Find, options);
    }

    /// <summary>Reads a grammar in Invisible XML.</summary>
    /// <exception cref="GrammarException">The grammar has errors.</exception>
    /// <exception cref="LimitException">The grammar passes a limit of <paramref name="options"/>.</exception>
    public static Grammar FromIxml(string text, GrammarOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Read(GrammarNotation.Ixml, new GrammarFile(text), null, options);
    }

    /// <summary>Reads a grammar in the notation of <c>.ebnf</c> files.</summary>
    /// <exception cref="GrammarException">The grammar has errors.</exception>
    /// <exception cref="LimitException">The grammar passes a limit of <paramref name="options"/>.</exception>
    public static Grammar FromEbnf(string text, GrammarOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Read(GrammarNotation.Ebnf, new GrammarFile(text), null, options);
    }

    /// <summary>Reads a grammar in ABNF (RFC 5234 and RFC 7405).</summary>
    /// <exception cref="GrammarException">The grammar has errors.</exception>
    /// <exception cref="LimitException">The grammar passes a limit of <paramref name="options"/>.</exception>
    public static Grammar FromAbnf(string text, GrammarOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Read(GrammarNotation.Abnf, new GrammarFile(text), null, options);
    }

    private static GrammarFile? Beside(string path, string name, GrammarOptions options)
    {
        string other = Path.Combine(Path.GetDirectoryName(path) ?? "", $"{name}.g4");
        return File.Exists(other) ? GrammarFile.Read(other, options.Encoding) : null;
    }
}
