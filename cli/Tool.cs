using System.CommandLine;

namespace Strands.Cli;

/// <summary>One run of <c>strands</c>, from its arguments to its exit status.</summary>
internal static class Tool
{
    private const string Name = StrandsCommand.ToolName;

    public static int Run(string[] args, Stream input, Stream output, Stream error) => Run(args, new StandardStreams(input, output, error));

    public static int Run(string[] args, StandardStreams streams)
    {
        using var terminal = new Terminal(streams);
        try
        {
            Dispatch(args, terminal);
            terminal.Results.Flush();
        }
        catch (OutputException failure)
        {
            // A reader that has gone, as head does, has had all that it wanted.
            if (!failure.IsClosedPipe)
                terminal.Fail(ExitStatus.Unusable, Name, $"cannot write the output: {failure.Message}");
        }
        return (int)terminal.Status;
    }

    private static void Dispatch(string[] args, Terminal terminal)
    {
        // An argument that starts with @ is a path like any other, and not a file of more arguments.
        Call call = new StrandsCommand().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var command = (ToolCommand)call.CommandResult.Command;
        try
        {
            if (!command.TryInform(call, terminal.Results))
            {
                CallErrors.ThrowIfAny(call);
                command.Run(call, terminal);
            }
        }
        catch (UsageException mistake)
        {
            terminal.Fail(ExitStatus.Unusable, Name, mistake.Message);
            terminal.Say($"Try '{command.FullName} --help'.");
        }
        catch (FileException failure)
        {
            terminal.Fail(ExitStatus.Unusable, failure.Path, failure.Message);
        }
        catch (Exception fault) when (fault is not OutputException)
        {
            terminal.Fail(ExitStatus.Unusable, Name, $"a fault in Strands itself: {fault.GetType().Name}: {fault.Message}");
        }
    }
}
