using System.Diagnostics;
using Strands.Cli;

namespace Strands.Tests;

/// <summary>For a test of something that only Linux has. It may name a program that it needs too.</summary>
public sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute(string needs = "sh", bool isSlow = false) => Skip = !OperatingSystem.IsLinux() ? "It needs Linux."
        : !File.Exists($"/usr/bin/{needs}") && !File.Exists($"/bin/{needs}") ? $"It needs {needs}."
        : isSlow ? Effort.ReasonToSkip : null;
}

/// <summary>Runs a script in which <c>strands</c> is the tool, as a process of its own.</summary>
internal static class Shell
{
    // It ends a test that would otherwise hang, and measures nothing.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    /// <summary>The script may set BEFORE to a program that is to run the tool, such as strace.</summary>
    public static async Task<Outcome> RunAsync(string folder, string script)
    {
        using var shell =
            Process.Start(new ProcessStartInfo("sh", ["-c", $"strands() {{ $BEFORE \"$HOST\" \"$TOOL\" \"$@\"; }}\n{script}\n"])
            {
                WorkingDirectory = folder,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment =
            {
                ["HOST"] = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
                ["TOOL"] = typeof(Tool).Assembly.Location,
                ["JSON"] = Repository.PathOf("grammars/json.ebnf"),
                ["CSV"] = Repository.PathOf("grammars/csv.ebnf"),

                // The runtime's own files and sockets would be among the calls that are counted.
                ["DOTNET_EnableDiagnostics"] = "0",
                ["DOTNET_EnableWriteXorExecute"] = "0",
            },
            });
        try
        {
            (Task<string> output, Task<string> error) = (shell.StandardOutput.ReadToEndAsync(), shell.StandardError.ReadToEndAsync());
            await shell.WaitForExitAsync().WaitAsync(Patience);
            return new Outcome(shell.ExitCode, await output.WaitAsync(Patience), await error.WaitAsync(Patience));
        }
        finally
        {
            shell.Kill(entireProcessTree: true);
        }
    }
}
