using System.CommandLine;
using Strands.Peg;

namespace Strands.Cli;

/// <summary><c>strands parse</c>.</summary>
internal sealed class ParseCommand : ToolCommand
{
    private readonly GrammarArguments _grammar = new();
    private readonly InputArguments _inputs = new();
    private readonly ValueOption _format =
        new("--format", "tree|sexp|json|xml|dot|count|none|string", "What to print. Default: tree, or xml for .ixml");
    private readonly FlagOption _all = new("--all", "Print every tree, one a line: sexp (default) or json");
    private readonly FlagOption _best = new("--best", "Print the tree of the greatest @weight; with --all, from the heaviest down");
    private readonly ValueOption _limit = new("--limit", "N", "With --all, stop after N trees of each input");
    private readonly Option<string[]> _each = new("--each")
    {
        HelpName = "RULE",
        Description = "Stream each outermost RULE, one a line: json (default) or sexp. It can be repeated",
    };

    private readonly ValueOption _engine = new("--engine", "machine|packrat", "How to run a PEG. Default: machine");
    private readonly FlagOption _prefix = new("--prefix", "Take the longest match at the start of the input");
    private readonly FlagOption _recover = new("--recover", "Report every error, and print the tree or the records all the same");
    private readonly ValueOption _maxErrors = new("--max-errors", "N", "With --recover, the most errors of one input. Default: 10000");
    private readonly FlagOption _omitBad = new("--omit-bad", "With --recover and --each, leave out the records that have an error");

    public ParseCommand()
        : base("parse", "Parse inputs, and print their trees.") => Define(
        [_grammar.Path, _inputs.Paths],
        [_grammar.Start, _format, _all, _best, _limit, _each, _recover, _maxErrors, _omitBad, .. _inputs.Options, _engine, _prefix,
            .. _grammar.Rare]);

    protected override string Examples => """
        Examples:
          strands parse json.ebnf data.json
          strands parse json.ebnf *.json --format none
          strands parse json.ebnf big.json --jobs 8 --format json --stats
          strands parse sums.ebnf sum.txt --all --limit 10
          strands parse sums.ebnf sum.txt --format dot | dot -Tsvg > forest.svg
          tail -f app.log | strands parse log.ebnf --each entry
          strands parse sums.peg sum.txt --prefix --format string
        """;

    public override void Run(Call call, Terminal terminal)
    {
        GrammarSource grammar = _grammar.Read(call);
        InputRunner inputs = _inputs.Read(call, terminal, ReadRecovery(call));
        if (grammar.IsPeg)
            RefuseWhatPegsLack(call);
        else
            RefuseWhatOnlyPegsHave(call);
        string format = ReadFormat(call);
        long? maxTrees = _all.IsIn(call) ? _limit.Count(call) ?? long.MaxValue : null;

        if (grammar.IsPeg)
        {
            PegEngine engine = _engine.Choice(call) == "packrat" ? PegEngine.Packrat : PegEngine.Machine;
            if (grammar.LoadPeg(terminal, inputs.Paths) is not { } peg)
                return;
            var parser = new PegParser(peg, engine);
            ParseWhole(_prefix.IsIn(call) ? parser.ParsePrefix : parser.Parse);
        }
        else if (grammar.LoadParser(terminal, inputs.Paths) is { } parser)
        {
            format = parser.Grammar.Model.Xml is not null && format == "tree" && !_format.IsIn(call) && !_best.IsIn(call) ? "xml" : format;
            if (_each.IsIn(call))
                inputs.ForEach(new RecordPrinter(terminal, parser, call.GetRequiredValue(_each), ResultPrinter.TreeFormatOf(format)).Print);
            else
                ParseWhole(_prefix.IsIn(call) ? parser.ParsePrefix : parser.Parse);
        }

        void ParseWhole(WholeParse parse) => inputs.ForEach(input =>
        {
            using ParseResult result = input.ParseWith(parse, buildForest: format != "none");
            new ResultPrinter(terminal, format, maxTrees) { ByWeight = _best.IsIn(call) }.Print(input, result);
        });
    }

    private Recovery? ReadRecovery(Call call)
    {
        if (!_recover.IsIn(call))
            return _maxErrors.IsIn(call) || _omitBad.IsIn(call)
                ? throw new UsageException("--max-errors and --omit-bad need --recover")
                : null;
        if (_prefix.IsIn(call))
            throw new UsageException("--prefix and --recover cannot be combined: a prefix ends at an error");
        if (_omitBad.IsIn(call) && !_each.IsIn(call))
            throw new UsageException("--omit-bad leaves out records of --each, which is not given");
        var recovery = new Recovery { OmitsBadRecords = _omitBad.IsIn(call) };
        return _maxErrors.Count(call, int.MaxValue) is { } most ? recovery with { MaxErrors = (int)most } : recovery;
    }

    private void RefuseWhatPegsLack(Call call)
    {
        if (_recover.IsIn(call))
            throw new UsageException("--recover does not apply to a PEG");
        if ((_all.IsIn(call) ? _all : _best.IsIn(call) ? _best : null) is { } several)
            throw new UsageException($"{several.Name} does not apply to a PEG, which gives at most one tree");
        if ((_each.IsIn(call) ? _each : _inputs.AskingForStrands(call)) is { } option)
            throw new UsageException($"{option.Name} does not apply to a PEG, which is parsed whole and on one thread");
    }

    private void RefuseWhatOnlyPegsHave(Call call)
    {
        if (_engine.IsIn(call))
            throw new UsageException($"{_engine.Name} applies only to a .peg grammar");
        if (_format.Text(call) == "string")
            throw new UsageException("--format string applies only to a .peg grammar");
    }

    private string ReadFormat(Call call)
    {
        bool all = _all.IsIn(call);
        bool each = _each.IsIn(call);
        string format = _format.Choice(call) ?? (all ? "sexp" : each ? "json" : "tree");
        if (all && each)
            throw new UsageException("--all and --each cannot be combined: --each streams the first tree, and keeps no forest");
        if (call.GetResult(_each) is { } given && given.Tokens.Count < given.IdentifierTokenCount)
            throw new UsageException($"{_each.Name} needs a value: {_each.HelpName}");
        if (each && _prefix.IsIn(call))
            throw new UsageException("--prefix and --each cannot be combined: a record is printed before the end of the match is known");
        if (_best.IsIn(call) && (each || ResultPrinter.TreeFormatOf(format) is null))
            throw new UsageException(
                "--best weighs the trees of a whole input, so it takes no --each, and --format must be tree, sexp or json");
        if (_limit.IsIn(call) && !all)
            throw new UsageException("--limit counts the trees of --all, which is not given");
        if (all && format is not ("sexp" or "json"))
            throw new UsageException($"--all prints one tree a line, so --format must be sexp or json, not {format}");
        if (each && format is not ("sexp" or "json" or "none"))
            throw new UsageException($"--each prints one record a line, so --format must be json, sexp or none, not {format}");
        return format;
    }
}
