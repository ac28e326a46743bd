using Strands.Peg;

namespace Strands.Cli;

/// <summary>The grammar that a call names. Loading it reports its warnings or, if it cannot be used, why not.</summary>
internal sealed class GrammarSource(string path, GrammarOptions options)
{
    public bool IsPeg => path.EndsWith(".peg", StringComparison.OrdinalIgnoreCase);

    /// <summary>The files that a grammar was read from: for ANTLR, its lexer and its imports too.</summary>
    public string[] FilesOf(Parser parser) =>
        [path, .. parser.Grammar.Model.Origin.Parts.Select(part => Path.Join(Path.GetDirectoryName(path), $"{part.Key}.g4"))];

    /// <summary>Gives null after reporting a failure.</summary>
    /// <param name="terminal">Where to report.</param>
    /// <param name="inputs">The other paths of the call, which may explain a failure.</param>
    public Parser? LoadParser(Terminal terminal, string[] inputs) => Load(terminal, inputs, () =>
    {
        var grammar = Grammar.Load(path, options);
        terminal.Report(grammar.Warnings);
        return new Parser(grammar);
    });

    /// <summary>As <see cref="LoadParser"/>, for a command that cuts its input.</summary>
    public Parser? LoadWithStrands(Terminal terminal, string[] inputs) =>
        IsPeg ? throw new UsageException("a PEG has no strands: it is parsed whole") : LoadParser(terminal, inputs);

    /// <inheritdoc cref="LoadParser"/>
    public PegGrammar? LoadPeg(Terminal terminal, string[] inputs) => Load(terminal, inputs, () =>
    {
        var grammar = PegGrammar.Load(path, options);
        terminal.Report(grammar.Warnings);
        return grammar;
    });

    private static bool HasGrammarExtension(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".ebnf" or ".abnf" or ".peg" or ".g4" or ".ixml";

    private T? Load<T>(Terminal terminal, string[] inputs, Func<T> load)
        where T : class
    {
        FileErrors.RefuseEmpty(path, "the grammar");
        if (path == InputFile.StandardInput)
            throw new UsageException("the grammar comes first, and must be a file: only an input can be standard input (-)");
        try
        {
            return load();
        }
        catch (Exception failure) when (failure is GrammarException or LimitException or OutOfMemoryException || FileErrors.IsOne(failure))
        {
            Report(failure, terminal, inputs);
            return null;
        }
    }

    private void Report(Exception failure, Terminal terminal, string[] inputs)
    {
        if (!HasGrammarExtension(path) && File.Exists(path) && Array.Find(inputs, HasGrammarExtension) is { } grammar)
        {
            terminal.Fail(ExitStatus.Unusable, path, $"the grammar and the input seem to be swapped: put '{grammar}' first");
            return;
        }
        switch (failure)
        {
            case GrammarException mistakes:
                terminal.Fail(ExitStatus.Unusable, mistakes.Diagnostics);
                break;
            case LimitException:
                terminal.FailWithin(ExitStatus.LimitReached, path, failure.Message);
                break;
            case OutOfMemoryException:
                terminal.Fail(ExitStatus.LimitReached, path, "the process ran out of memory while it read the grammar");
                break;
            default:
                terminal.Fail(ExitStatus.Unusable, path, FileErrors.Describe(failure, path, inputs));
                break;
        }
    }
}
