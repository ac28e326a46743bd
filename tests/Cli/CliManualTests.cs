using System.CommandLine;
using System.Text.RegularExpressions;
using Strands.Cli;

namespace Strands.Tests;

public sealed class CliManualTests : ToolTest
{
    private static readonly string Manual = File.ReadAllText(Repository.PathOf("docs/cli.md"));

    [Fact]
    public void It_has_every_option()
    {
        IEnumerable<Option> options = new StrandsCommand().Subcommands.SelectMany(command => command.Options);
        Assert.All(options, option => Assert.Contains($"`{option.Name}", Manual));
    }

    [Fact]
    public void Its_commands_print_what_it_shows()
    {
        MatchCollection examples = Regex.Matches(Manual, @"^\$ echo '(.*)' \| strands (.*)\n((?:[^$`].*\n)*)", RegexOptions.Multiline);
        Assert.Equal(Manual.Split("\n$ ").Length - 1, examples.Count);
        Assert.All(examples, example =>
        {
            string[] args = [.. example.Groups[2].Value.Split(' ').Select(word => word.Contains('/') ? Repository.PathOf(word) : word)];
            Outcome outcome = Pipe($"{example.Groups[1].Value}\n", args);
            Assert.Equal(example.Groups[3].Value, outcome.Output + outcome.Error);
        });
    }
}
