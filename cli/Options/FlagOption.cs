using System.CommandLine;

namespace Strands.Cli;

/// <summary>An option with no value. Unlike a plain boolean option, it never takes a following path named "true" for one.</summary>
internal sealed class FlagOption : Option<bool>
{
    public FlagOption(string name, string description)
        : base(name) => (Description, Arity) = (description, ArgumentArity.Zero);
}
