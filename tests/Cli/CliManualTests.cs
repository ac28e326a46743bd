using System.CommandLine;
using Strands.Cli;

namespace Strands.Tests;

public sealed class CliManualTests
{
    private static readonly string Manual =
        File.ReadAllText(Repository.PathOf("docs/cli.md")) + File.ReadAllText(Repository.PathOf("docs/limits.md"));

    [Fact]
    public void It_has_every_option()
    {
        IEnumerable<Option> options = new StrandsCommand().Subcommands.SelectMany(command => command.Options);
        Assert.All(options, option => Assert.Contains($"`{option.Name}", Manual));
    }
}
