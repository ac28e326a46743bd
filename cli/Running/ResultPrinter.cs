using System.Globalization;
using System.Numerics;
using System.Xml;
using Strands.Peg;

namespace Strands.Cli;

/// <summary>Prints the outcome of a whole parse in the format that was asked for.</summary>
/// <param name="terminal">Where to print.</param>
/// <param name="format">A value of <c>--format</c>.</param>
/// <param name="maxTrees">With <c>--all</c>, how many trees to print at most; otherwise null.</param>
internal sealed class ResultPrinter(Terminal terminal, string format, long? maxTrees)
{
    /// <summary>Whether the heaviest trees come first.</summary>
    public bool ByWeight { get; init; }

    public static TreeFormat? TreeFormatOf(string format) => format switch
    {
        "tree" => TreeFormat.Indented,
        "sexp" => TreeFormat.SExpression,
        "json" => TreeFormat.Json,
        _ => null,
    };

    public void Print(InputFile input, ParseResult result)
    {
        if (!result.Success)
            terminal.Fail(ExitStatus.Rejected, result.Errors);
        if (format == "count")
            PrintCount(result.Success ? result.Forest.CountTrees() : 0, input.Path);
        else if (format == "xml")
            PrintXml(result, input);
        else if (result.HasForest && format == "dot")
            result.Forest.WriteDot(terminal.Results);
        else if (result.HasForest && format == "string")
            PrintParseString(result.Forest.Tree);
        else if (result.HasForest && TreeFormatOf(format) is { } treeFormat)
            PrintTrees(result.Forest, treeFormat, input);
    }

    private void PrintCount(BigInteger count, string path)
    {
        // Scripts get the path back as they gave it, unless it would break the line or command a terminal.
        string shown = path.Any(c => DisplayText.IsControl(c)) ? DisplayText.Visible(path) : path;
        terminal.Results.Write($"{count.ToString(CultureInfo.InvariantCulture)}\t{shown}\n");
    }

    /// <summary>Nothing is printed unless all of it is well-formed.</summary>
    private void PrintXml(ParseResult result, InputFile input)
    {
        using var xml = new MemoryStream();
        try
        {
            result.WriteXml(xml);
        }
        catch (XmlException failure)
        {
            terminal.FailWithin(ExitStatus.Rejected, input.Options.Path!, failure.Message);
            return;
        }
        terminal.Results.Write(xml.GetBuffer().AsSpan(0, (int)xml.Length));
        terminal.Results.EndLine();
    }

    private void PrintParseString(Node root)
    {
        // The format has no escapes, so the input's control characters would reach a terminal as they are.
        if (terminal.Streams.OutputIsTerminal)
            terminal.Results.Write(DisplayText.Visible(root.ToParseString()));
        else
            ParseStrings.Write(root, terminal.Results);
        terminal.Results.EndLine();
    }

    private void PrintTrees(Forest forest, TreeFormat treeFormat, InputFile input)
    {
        if (maxTrees is null && !ByWeight)
        {
            terminal.Results.WriteTree(forest.Tree, treeFormat);

            // An ANTLR grammar says which tree it means.
            if (forest.Graph.Order is null && forest.IsAmbiguous)
                terminal.Report([AmbiguityWarning.For(forest)]);
            return;
        }
        WeightedForest? weighted = ByWeight ? forest.Weigh() : null;
        if (weighted?.LogTotalWeight == double.NegativeInfinity)
            terminal.FailWithin(ExitStatus.Rejected, input.Options.Path!, "every tree has an alternative or a token whose weight is 0");
        long left = maxTrees ?? 1;
        foreach (Node tree in weighted?.Trees.Select(each => each.Tree) ?? forest.Trees)
        {
            terminal.Results.WriteTree(tree, treeFormat);
            if (--left == 0)
                break;
        }
    }
}
