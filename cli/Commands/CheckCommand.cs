namespace Strands.Cli;

/// <summary><c>strands check</c>.</summary>
internal sealed class CheckCommand : ToolCommand
{
    private readonly GrammarArguments _grammar = new();
    private readonly ValueOption _show = new("--show", "rewritten|nucleotides|suffix", "Print what the engine makes of the grammar");

    public CheckCommand()
        : base("check", "Report all the mistakes in a grammar.") => Define([_grammar.Path], [_grammar.Start, _show, .. _grammar.Rare]);

    protected override string Examples => """
        A sound grammar prints nothing. Warnings alone leave the exit status 0.

        Examples:
          strands check json.ebnf
          strands check uri.abnf --start URI-reference
          strands check json.ebnf --show nucleotides
        """;

    public override void Run(Call call, Terminal terminal)
    {
        string? stage = _show.Choice(call);

        // The parser is built even with nothing to show, since only that finds the limits of the rewrites and the lexer.
        if (_grammar.Read(call).LoadParser(terminal, []) is not { } parser || stage is null)
            return;
        var listing = new GrammarListing(parser.Engine.Tables, terminal.Results);
        if (stage == "rewritten")
            listing.WriteRewritten();
        else if (stage == "nucleotides")
            listing.WriteNucleotides();
        else
            listing.WriteSuffixGrammar();
    }
}
