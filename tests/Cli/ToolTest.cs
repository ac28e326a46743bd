using System.Text;
using Strands.Cli;

namespace Strands.Tests;

/// <summary>Runs the tool in this process, on files in a folder that lasts for one test.</summary>
public abstract class ToolTest : IDisposable
{
    private static readonly UTF8Encoding StrictUtf8 = new(false, throwOnInvalidBytes: true);

    protected static string Json { get; } = Repository.PathOf("grammars/json.ebnf");

    protected string Folder { get; } = Directory.CreateTempSubdirectory("strands-").FullName + Path.DirectorySeparatorChar;

    /// <summary>A grammar with a Catalan number of trees.</summary>
    protected string Pairs => Save("pairs.ebnf", "s ::= s s | 'a'");

    protected string Words => Save("words.ebnf", "%skip /\\s+/\nlog ::= entry*\nentry ::= word ';'\nword ~ /[^\\s;!]+/");

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string Save(string name, string text) => Save(name, StrictUtf8.GetBytes(text));

    protected string Save(string name, byte[] bytes)
    {
        File.WriteAllBytes(Folder + name, bytes);
        return Folder + name;
    }

    protected Outcome Run(params string[] args) => Pipe("", args);

    protected Outcome Pipe(string input, params string[] args) => Pipe(new MemoryStream(StrictUtf8.GetBytes(input)), args);

    protected Outcome Pipe(Stream input, params string[] args)
    {
        using MemoryStream output = new(), error = new();
        return new Outcome(Tool.Run(args, input, output, error), TextOf(output), TextOf(error));
    }

    protected string TextOf(MemoryStream written) => StrictUtf8.GetString(written.ToArray()).Replace(Folder, "");

    protected static void AssertFails(int status, string startOfError, Outcome outcome)
    {
        Assert.StartsWith(startOfError, outcome.Error);
        Assert.Equal((status, ""), (outcome.Status, outcome.Output));
    }
}
