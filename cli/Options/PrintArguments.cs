using System.CommandLine;

namespace Strands.Cli;

/// <summary>The part of a command that says what to print of a whole parse, and what to do about errors.</summary>
internal sealed class PrintArguments
{
    public ValueOption Format { get; } =
        new("--format", "tree|sexp|json|xml|dot|count|none|string", "What to print. Default: tree, or xml for .ixml");

    public FlagOption All { get; } = new("--all", "Print every tree, one a line: sexp (default) or json");

    public FlagOption Best { get; } = new("--best", "Print the tree of the greatest @weight; with --all, from the heaviest down");

    public ValueOption Limit { get; } = new("--limit", "N", "With --all, stop after N trees of each input");

    public RecoveryArguments Recovery { get; } = new();

    public Option[] Options => [Format, All, Best, Limit, Recovery.Recover, Recovery.MaxErrors];

    /// <summary>The option of a call that needs more of a forest than its first tree, if it has one.</summary>
    public Option? AskingForForest(Call call) => All.IsIn(call) ? All : Best.IsIn(call) ? Best : null;

    /// <param name="call">The call.</param>
    /// <param name="isPeg">Whether its grammar is one.</param>
    /// <param name="usual">The format if none is given, and not all trees are wanted.</param>
    public string ReadFormat(Call call, bool isPeg, string usual = "tree")
    {
        string format = Format.Choice(call) ?? (All.IsIn(call) ? "sexp" : usual);
        if (format == "string" && !isPeg)
            throw new UsageException("--format string applies only to a .peg grammar");
        if (Best.IsIn(call) && ResultPrinter.TreeFormatOf(format) is null)
            throw new UsageException($"--best prints trees, so --format must be tree, sexp or json, not {format}");
        if (Limit.IsIn(call) && !All.IsIn(call))
            throw new UsageException("--limit counts the trees of --all, which is not given");
        if (All.IsIn(call) && format is not ("sexp" or "json"))
            throw new UsageException($"--all prints one tree a line, so --format must be sexp or json, not {format}");
        _ = Limit.Count(call);
        return format;
    }

    /// <summary>The grammar is null for a PEG.</summary>
    public ResultPrinter PrinterFor(Call call, Terminal terminal, Grammar? grammar, string format)
    {
        bool isXml = grammar?.Model.Xml is not null && format == "tree" && !Format.IsIn(call) && !Best.IsIn(call);
        return new ResultPrinter(
            terminal, isXml ? "xml" : format, All.IsIn(call) ? Limit.Count(call) ?? long.MaxValue : null)
        { ByWeight = Best.IsIn(call) };
    }
}
