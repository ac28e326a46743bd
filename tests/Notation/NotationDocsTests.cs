namespace Strands.Tests;

public class NotationDocsTests
{
    [Fact]
    public void The_EBNF_example_loads_cleanly() => Assert.Empty(Grammar.FromEbnf(Example("notation.md", "ebnf")).Warnings);

    [Fact]
    public void The_ABNF_example_loads_cleanly() =>
        Assert.Empty(Grammar.FromAbnf(Example("abnf.md", "abnf"), new GrammarOptions { Start = "full-date" }).Warnings);

    private static string Example(string page, string language) =>
        File.ReadAllText(Repository.PathOf($"docs/{page}")).Split($"```{language}")[1].Split("```")[0];
}
