using System.CommandLine;

namespace Strands.Cli;

/// <summary>An option with one value, which can be given several times.</summary>
internal sealed class ListOption : Option<string[]>
{
    public ListOption(string name, string valueName, string description)
        : base(name) => (HelpName, Description) = (valueName, description);

    public string[] Values(Call call) => call.GetResult(this) is { } given && given.Tokens.Count < given.IdentifierTokenCount
        ? throw new UsageException($"{Name} needs a value: {HelpName}")
        : call.GetValue(this) ?? [];
}
