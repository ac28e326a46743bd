using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace Strands.Tests;

/// <summary>
/// Runs what the README and the docs show, from the root of the checkout. A C# block is a whole program, and a text block directly
/// after it is its output. In a console block, the lines after <c>$ strands</c> are what that command prints.
/// A grammar that begins with the name of a file, as a comment, is in the project of each program on its page.
/// </summary>
public partial class DocumentationTests
{
    // Being in no namespace, this hides System.Console, so that programs that run at the same time keep their outputs apart.
    private const string Prelude = """
        global using Strands;
        public static class Console
        {
            public static readonly StringWriter Out = new(System.Globalization.CultureInfo.InvariantCulture) { NewLine = "\n" };
            public static TextWriter Error => Out;
            public static void Write(object? value) => Out.Write(value);
            public static void WriteLine(object? value) => Out.WriteLine(value);
        }
        """;

    static DocumentationTests() => Environment.CurrentDirectory = Repository.Root;

    public static TheoryData<string> Pages =>
        ["README.md", .. Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}")];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Examples_do_what_the_page_says(string page) => Assert.All(Block().Matches(File.ReadAllText(page)), block =>
    {
        string code = block.Groups["code"].Value;
        switch (block.Groups["language"].Value)
        {
            case "csharp":
                Assert.Equal(block.Groups["output"].Value, RunProgram(code, GrammarsOf(page)));
                break;
            case "console":
                Assert.Equal(code.Length, Command().Matches(code).Sum(command => command.Length));
                Assert.All(Command().Matches(code), command => Assert.Equal(command.Groups["output"].Value, RunTool(command)));
                break;
            case "ebnf":
                Assert.Empty(Grammar.FromEbnf(code).Warnings);
                break;
            case "abnf":
                Assert.Empty(Grammar.FromAbnf(code).Warnings);
                break;
            case "ixml":
                Assert.Empty(Grammar.FromIxml(code).Warnings);
                break;
            case "peg":
                Assert.Empty(Peg.PegGrammar.FromText(code).Warnings);
                break;
        }
    });

    [Theory]
    [MemberData(nameof(Pages))]
    public void Links_lead_somewhere(string page) => Assert.All(Link().Matches(Block().Replace(File.ReadAllText(page), "")), link =>
    {
        string target = link.Groups["path"].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), link.Groups["path"].Value);
        Assert.True(Path.Exists(target), target);
        if (link.Groups["anchor"].Success)
            Assert.Contains(link.Groups["anchor"].Value, File.ReadLines(target).Where(line => line.StartsWith('#')).Select(AnchorOf));
    });

    private static string AnchorOf(string heading) =>
        string.Concat(heading.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-').Where(c => char.IsLetterOrDigit(c) || c == '-'));

    private static (string, string)[] GrammarsOf(string page) =>
        [.. NamedGrammar().Matches(File.ReadAllText(page)).Select(block => (block.Groups["name"].Value, block.Groups["code"].Value))];

    private static string RunProgram(string code, (string, string)[] grammars)
    {
        using var image = new MemoryStream();
        var user = CSharp.Compile($"Example{Guid.NewGuid():N}", OutputKind.ConsoleApplication, [("prelude", Prelude), ("example", code)]);
        var built = (grammars.Length == 0 ? user : new Generated(user, grammars).Compilation).Emit(image);
        Assert.DoesNotContain(built.Diagnostics, diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning);
        Assembly program = Assembly.Load(image.ToArray());
        program.EntryPoint.Invoke(null, [Array.Empty<string>()]);
        return program.GetType("Console").GetField("Out").GetValue(null).ToString();
    }

    private static string RunTool(Match command)
    {
        using var output = new MemoryStream();
        using var input = new MemoryStream($"{command.Groups["input"].Value}\n".Utf8());
        Cli.Tool.Run(command.Groups["arguments"].Value.Split(' '), input, output, output);
        return Encoding.UTF8.GetString(output.ToArray());
    }

    [GeneratedRegex(
        @"^```(?<language>\w*)\n(?<code>.*?)^```\n(\n```text\n(?<output>.*?)^```\n)?",
        RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(
        @"^\$ (echo '(?<input>.*)' \| )?(strands|dotnet run --project cli -c Release --) (?<arguments>.*)\n"
        + @"(?<output>((?!\$ ).*\n)*)",
        RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"^```ebnf\n(?<code>// (?<name>\w+\.ebnf)\n.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex NamedGrammar();

    [GeneratedRegex(@"\]\((?!https?:)(?<path>[^)#]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();
}
