namespace Strands.Cli;

/// <summary><c>strands check</c>.</summary>
internal sealed class CheckCommand : ToolCommand
{
    private readonly GrammarArguments _grammar = new();
    private readonly ValueOption _show = new("--show", "rewritten|nucleotides|suffix|program", "Print the grammar as the engine has it");

    public CheckCommand()
        : base("check", "Report all the mistakes in a grammar.") => Define([_grammar.Path], [_grammar.Start, _show, .. _grammar.Rare]);

    protected override string Examples => """
        A sound grammar prints nothing. Warnings alone leave the exit status 0.

        Examples:
          strands check json.ebnf
          strands check uri.abnf --start URI-reference
          strands check json.ebnf --show nucleotides
          strands check json.peg --show program
        """;

    public override void Run(Call call, Terminal terminal)
    {
        string? stage = _show.Choice(call);
        GrammarSource grammar = _grammar.Read(call);
        if (grammar.IsPeg)
            CheckPeg(grammar, stage, terminal);
        else
            Check(grammar, stage, terminal);
    }

    private static void Check(GrammarSource grammar, string? stage, Terminal terminal)
    {
        if (stage == "program")
            throw new UsageException("--show program applies only to a .peg grammar");

        // The parser is built even with nothing to show, since only that finds the limits of the rewrites and the lexer.
        if (grammar.LoadParser(terminal, []) is not { } parser)
            return;
        terminal.Report([.. PrecedenceTraps.Find(parser.Engine.Model), .. TokenTraps.Find(parser.Engine)]);
        if (stage is null)
            return;
        var listing = new GrammarListing(parser.Engine.Tables, terminal.Results);
        if (stage == "rewritten")
            listing.WriteRewritten();
        else if (stage == "nucleotides")
            listing.WriteNucleotides();
        else
            listing.WriteSuffixGrammar();
    }

    private static void CheckPeg(GrammarSource grammar, string? stage, Terminal terminal)
    {
        if (stage is not (null or "program"))
            throw new UsageException($"--show {stage} does not apply to a PEG, which is not parsed in strands: try --show program");
        if (grammar.LoadPeg(terminal, []) is { } peg && stage is not null)
            terminal.Results.Write($"{peg.Program(buildsTree: true)}\n");
    }
}
