using System.CommandLine;

namespace Strands.Cli;

/// <summary><c>--each</c>, which can be given several times.</summary>
internal sealed class EachOption : Option<string[]>
{
    public EachOption(string description)
        : base("--each") => (HelpName, Description) = ("RULE", description);

    public string[] Rules(Call call) => call.GetResult(this) is { } given && given.Tokens.Count < given.IdentifierTokenCount
        ? throw new UsageException($"{Name} needs a value: {HelpName}")
        : call.GetValue(this) ?? [];
}
