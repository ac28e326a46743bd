using System.CommandLine;
using System.CommandLine.Help;
using System.Globalization;

namespace Strands.Cli;

/// <summary>A command that has examples in its help, and runs on a <see cref="Terminal"/>.</summary>
internal abstract class ToolCommand : Command
{
    private readonly HelpOption _help = new("--help", "-h", "-?") { Recursive = false, Description = "Show this help" };

    protected ToolCommand(string name, string description)
        : base(name, description)
    {
    }

    /// <summary>The words that call it.</summary>
    public string FullName => Parents.FirstOrDefault() is ToolCommand parent ? $"{parent.FullName} {Name}" : Name;

    /// <summary>The end of its help.</summary>
    protected abstract string Examples { get; }

    /// <exception cref="UsageException">The call makes no sense.</exception>
    public abstract void Run(Call call, Terminal terminal);

    /// <summary>Answers a call that asks about the tool, whatever else is in it. Says false for any other call.</summary>
    public virtual bool TryInform(Call call, TextWriter output)
    {
        if (call.Action is not HelpAction help)
            return false;
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        call.InvocationConfiguration.Output = text;
        help.Invoke(call);
        output.Write($"{text.ToString().TrimEnd()}\n\n{Examples}\n".ReplaceLineEndings("\n"));
        return true;
    }

    protected void Define(ReadOnlySpan<Argument> arguments, ReadOnlySpan<Option> options)
    {
        foreach (Argument argument in arguments)
            Add(argument);
        foreach (Option option in options)
            Add(option);
        Add(_help);
    }
}
