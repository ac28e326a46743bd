using System.Reflection;

namespace Strands.Cli;

/// <summary>The root of a tool's commands. A RootCommand would take its name from the assembly.</summary>
internal abstract class RootOfCommands : ToolCommand
{
    private readonly FlagOption _version = new("--version", "Show the version");

    protected RootOfCommands(string name, string description, params ToolCommand[] commands)
        : base(name, description)
    {
        Array.ForEach(commands, Add);
        Define([], [_version]);

        // Without an action, System.CommandLine would answer a call with no command before Run could.
        SetAction(_ => { });
    }

    public override bool TryInform(Call call, TextWriter output)
    {
        if (!_version.IsIn(call))
            return base.TryInform(call, output);
        string version = typeof(Tool).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        output.Write($"{Name} {version.Split('+')[0]}\n");
        return true;
    }

    public override void Run(Call call, Terminal terminal) => throw new UsageException(
        $"a command is missing: {string.Join(", ", Subcommands.SkipLast(1).Select(command => command.Name))} or {Subcommands[^1].Name}");
}
