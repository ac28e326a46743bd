using System.Reflection;

namespace Strands.Cli;

/// <summary>The root of the commands. A RootCommand would take its name from the assembly.</summary>
internal sealed class StrandsCommand : ToolCommand
{
    private readonly FlagOption _version = new("--version", "Show the version");

    public StrandsCommand()
        : base(Tool.Name, "Parses text with any context-free grammar: whole, in parallel or as a stream.")
    {
        Add(new ParseCommand());
        Add(new AmbiguityCommand());
        Add(new CheckCommand());
        Define([], [_version]);

        // Without an action, System.CommandLine would answer a call with no command before Run could.
        SetAction(_ => { });
    }

    protected override string Examples => """
        Examples:
          strands parse json.ebnf data.json       print the tree
          strands ambiguity sums.ebnf sum.txt     show why there are several trees
          strands check uri.abnf                  list the mistakes in a grammar
          strands parse --help                    more options and examples

        Exit status:
          0  every input was accepted
          1  an input was rejected or, for ambiguity, is ambiguous
          2  a bad call, grammar or file
          3  a limit was reached
        """;

    public override bool TryInform(Call call, TextWriter output)
    {
        if (!_version.IsIn(call))
            return base.TryInform(call, output);
        string version = typeof(Tool).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        output.Write($"{Name} {version.Split('+')[0]}\n");
        return true;
    }

    public override void Run(Call call, Terminal terminal) => throw new UsageException("a command is missing: parse, ambiguity or check");
}
