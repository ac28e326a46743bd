using System.CommandLine;

namespace Strands.Cli;

/// <summary><c>strands parse</c>.</summary>
internal sealed class ParseCommand : ToolCommand
{
    private readonly GrammarArguments _grammar = new();
    private readonly InputArguments _inputs = new(ArgumentArity.ZeroOrMore);
    private readonly ValueOption _format = new("--format", "tree|sexp|json|dot|count|none", "What to print. Default: tree");
    private readonly Option<bool> _all = Flag("--all", "Print every tree, one a line: sexp (default) or json");
    private readonly ValueOption _limit = new("--limit", "N", "With --all, stop after N trees of each input");
    private readonly ValueOption _each = new("--each", "RULE", "Stream each outermost RULE, one a line: json (default) or sexp");

    public ParseCommand()
        : base("parse", "Parse inputs, and print their trees.") =>
        Define([_grammar.Path, _inputs.Paths], [_grammar.Start, _format, _all, _limit, _each, .. _inputs.Options, .. _grammar.Rare]);

    protected override string Examples => """
        Examples:
          strands parse json.ebnf data.json
          strands parse json.ebnf *.json --format none
          strands parse json.ebnf big.json --jobs 8 --format json --stats
          strands parse sums.ebnf sum.txt --all --limit 10
          strands parse sums.ebnf sum.txt --format dot | dot -Tsvg > forest.svg
          tail -f app.log | strands parse log.ebnf --each entry
        """;

    public override void Run(Call call, Terminal terminal)
    {
        string format = ReadFormat(call);
        long? maxTrees = Has(call, _all) ? _limit.Count(call) ?? long.MaxValue : null;
        InputRunner inputs = _inputs.Read(call, terminal);
        if (_grammar.Read(call).LoadParser(terminal, inputs.Paths) is not { } parser)
            return;
        if (_each.Text(call) is { } rule)
        {
            inputs.ForEach(new RecordPrinter(terminal, parser, rule, ResultPrinter.TreeFormatOf(format)).Print);
            return;
        }
        var printer = new ResultPrinter(terminal, format, maxTrees);
        inputs.ForEach(input =>
        {
            using ParseResult result = input.ParseWith(parser.Parse, buildForest: format != "none");
            printer.Print(input, result);
        });
    }

    private string ReadFormat(Call call)
    {
        (bool all, bool each) = (Has(call, _all), Has(call, _each));
        string format = _format.Choice(call) ?? (all ? "sexp" : each ? "json" : "tree");
        if (all && each)
            throw new UsageException("--all and --each cannot be combined: --each streams the first tree, and keeps no forest");
        if (Has(call, _limit) && !all)
            throw new UsageException("--limit counts the trees of --all, which is not given");
        if (all && format is not ("sexp" or "json"))
            throw new UsageException($"--all prints one tree a line, so --format must be sexp or json, not {format}");
        if (each && format is not ("sexp" or "json" or "none"))
            throw new UsageException($"--each prints one record a line, so --format must be json, sexp or none, not {format}");
        return format;
    }
}
