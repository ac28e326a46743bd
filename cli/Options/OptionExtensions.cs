using System.CommandLine;

namespace Strands.Cli;

internal static class OptionExtensions
{
    /// <summary>Whether the user wrote the option.</summary>
    public static bool IsIn(this Option option, Call call) => call.GetResult(option) is { Implicit: false };
}
