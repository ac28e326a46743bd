namespace Strands.Cli;

/// <summary>The root of the commands of <c>strands</c>.</summary>
internal sealed class StrandsCommand() : RootOfCommands(
    ToolName, "Parses text with any context-free grammar: whole, in parallel or as a stream.",
    new ParseCommand(), new AmbiguityCommand(), new CheckCommand(), new ProfileCommand(), new SaveCommand(), new WindCommand())
{
    public const string ToolName = "strands";

    protected override string Examples => """
        Examples:
          strands parse json.ebnf data.json       print the tree
          strands ambiguity sums.ebnf sum.txt     show why there are several trees
          strands check uri.abnf                  list the mistakes in a grammar
          strands profile log.ebnf app.log        show what makes a parse slow
          strands parse --help                    more options and examples

        Exit status:
          0  every input was accepted
          1  an input was rejected or, for ambiguity, is ambiguous
          2  a bad call, grammar or file
          3  a limit was reached
        """;
}
