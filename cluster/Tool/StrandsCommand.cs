namespace Strands.Cli;

/// <summary>The root of the commands of <c>strands-cluster</c>.</summary>
internal sealed class StrandsCommand() : RootOfCommands(
    ToolName, "Parses one huge file into records, on one machine or on many.", new RunCommand(), new WorkerCommand())
{
    public const string ToolName = "strands-cluster";

    protected override string Examples => """
        Examples:
          strands-cluster run csv.ebnf huge.csv --each row --output rows
          strands-cluster worker --redis localhost:6379 --read /data --write /data/out
        """;
}
