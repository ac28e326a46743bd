using System.Diagnostics;
using System.Text;

namespace Strands.Tests;

/// <summary>A test that needs Java, and ANTLR on the class path that STRANDS_ANTLR gives.</summary>
public sealed class AntlrFactAttribute : FactAttribute
{
    public AntlrFactAttribute() => Skip = string.IsNullOrEmpty(AntlrInterpreter.ClassPath) ? "STRANDS_ANTLR is not set." : null;
}

/// <summary>ANTLR's own interpreter, in a Java process.</summary>
internal sealed class AntlrInterpreter : IDisposable
{
    public const string NoGrammar = "no grammar";
    public const string Rejected = "rejected";

    /// <summary>ANTLR takes exponential time on a few grammars, which are then passed over.</summary>
    public const string GaveUp = "gave up";

    private Process _java = Start();

    public static string ClassPath => Environment.GetEnvironmentVariable("STRANDS_ANTLR");

    /// <summary>Gives the tree as <see cref="AntlrTrees.Spell"/> does, or one of the constants. A combined grammar has no lexer.</summary>
    public string Parse(string lexer, string parser, string input)
    {
        _java.StandardInput.WriteLine(string.Join(' ', new[] { lexer, parser, input }.Select(text => Convert.ToBase64String(text.Utf8()))));
        Task<string> answer = _java.StandardOutput.ReadLineAsync();
        if (answer.Wait(TimeSpan.FromSeconds(30)))
            return Encoding.UTF8.GetString(
                Convert.FromBase64String(answer.Result ?? throw new IOException($"Java has ended on\n{parser}")));
        Dispose();
        _java = Start();
        return GaveUp;
    }

    public void Dispose()
    {
        _java.Kill();
        _java.Dispose();
    }

    private static Process Start() => Process.Start(
        new ProcessStartInfo("java", ["-XX:+UseSerialGC", "-cp", ClassPath, Repository.PathOf("tests/Oracle/AntlrInterpreter.java")])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        });
}
