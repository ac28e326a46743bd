using Strands.Peg;

namespace Strands.Cli;

/// <summary><c>strands parse</c>.</summary>
internal sealed class ParseCommand : ToolCommand
{
    private readonly GrammarArguments _grammar = new();
    private readonly InputArguments _inputs = new();
    private readonly PrintArguments _print = new();
    private readonly ListOption _each =
        new("--each", "RULE", "Stream each outermost RULE, one a line: json (default) or sexp. It can be repeated");
    private readonly ValueOption _output = new("--output", "FILE", "With --each, write the records to a file");
    private readonly ValueOption _checkpoint =
        new("--checkpoint", "FILE", "With --output, note the progress in a file, and resume from it if it is there");
    private readonly FlagOption _reparse = new("--reparse", "Go on from a checkpoint that was stored with another grammar");
    private readonly ValueOption _engine = new("--engine", "machine|packrat", "How to run a PEG. Default: machine");
    private readonly FlagOption _prefix = new("--prefix", "Take the longest match at the start of the input");

    public ParseCommand()
        : base("parse", "Parse inputs, and print their trees.") => Define(
            [_grammar.Path, _inputs.Paths],
            [_grammar.Start, .. _print.Options, _each, _print.Recovery.OmitBad, _print.Recovery.BadRecords, _output, _checkpoint, _reparse,
                .. _inputs.Options,
                _engine, _prefix, .. _grammar.Rare]);

    protected override string Examples => """
        Examples:
          strands parse json.ebnf data.json
          strands parse json.ebnf data/ --include '*.json' --include '*.json.gz' --format none
          strands parse json.ebnf big.json --jobs 8 --format json --stats
          strands parse sums.ebnf sum.txt --all --limit 10
          strands parse sums.ebnf sum.txt --format dot | dot -Tsvg > forest.svg
          strands parse csv.ebnf huge.csv --each row --output rows.jsonl --checkpoint rows.checkpoint
          tail -f app.log | strands parse log.ebnf --each entry
          strands parse sums.peg sum.txt --prefix --format string
        """;

    public override void Run(Call call, Terminal terminal)
    {
        GrammarSource grammar = _grammar.Read(call);
        InputRunner inputs = _inputs.Read(call, terminal, ReadRecovery(call));
        inputs.CanBeProfiled = !grammar.IsPeg;
        if (grammar.IsPeg)
            RefuseWhatPegsLack(call);
        else if (_engine.IsIn(call))
            throw new UsageException($"{_engine.Name} applies only to a .peg grammar");
        RefuseWhatRecordsLack(call, inputs);
        string format = _print.ReadFormat(call, grammar.IsPeg, _each.IsIn(call) ? "json" : "tree");
        if (_each.IsIn(call) && format is not ("sexp" or "json" or "none"))
            throw new UsageException($"--each prints one record a line, so --format must be json, sexp or none, not {format}");

        if (grammar.IsPeg)
        {
            PegEngine engine = _engine.Choice(call) == "packrat" ? PegEngine.Packrat : PegEngine.Machine;
            if (grammar.LoadPeg(terminal, inputs.Paths) is not { } peg)
                return;
            var parser = new PegParser(peg, engine);
            ParseWhole(_prefix.IsIn(call) ? parser.ParsePrefix : parser.Parse, null);
        }
        else if (grammar.LoadParser(terminal, inputs.Paths) is { } parser)
        {
            if (_each.IsIn(call))
                ParseEach(call, terminal, parser, inputs, format, grammar.FilesOf(parser));
            else
                ParseWhole(_prefix.IsIn(call) ? parser.ParsePrefix : parser.Parse, parser.Grammar);
        }

        void ParseWhole(WholeParse parse, Grammar? own) => inputs.ForEach(input =>
        {
            using ParseResult result = input.ParseWith(parse, buildForest: format != "none");
            _print.PrinterFor(call, input.Terminal, own, format).Print(input, result);
        }, isIndependent: true);
    }

    private void ParseEach(Call call, Terminal terminal, Parser parser, InputRunner inputs, string format, string[] grammarFiles)
    {
        string[] rules = _each.Values(call);
        var printer = new RecordPrinter(parser, rules, ResultPrinter.TreeFormatOf(format));
        string choices = $"{format} {_print.Recovery.Recover.IsIn(call)} {_print.Recovery.OmitBad.IsIn(call)} {string.Join(' ', rules)}";
        (string? output, string? checkpoint, string? bad) =
            (_output.Text(call), _checkpoint.Text(call), _print.Recovery.BadRecords.Text(call));
        var guard = new OverwriteGuard([.. grammarFiles, .. inputs.Paths], terminal.Streams);
        guard.Claim(output);
        guard.Claim(bad);
        guard.Claim(checkpoint);
        guard.Claim(checkpoint is null ? null : ResumableOutput.LockPathOf(checkpoint));
        if (output is null)
            guard.Claim(terminal.Streams);
        var loading = new ParseOptions { ReparseStored = _reparse.IsIn(call) };
        try
        {
            // The output is cut back only once an input has been opened.
            inputs.ForEach(input =>
            {
                if (output is not null)
                    printer.File ??= new(output, bad, checkpoint, path => parser.LoadCheckpoint(path, loading), choices);
                if (bad is not null)
                    printer.BadRecords ??= printer.File?.BadRecords ?? new(bad);
                printer.Print(input);
            }, isIndependent: output is null && bad is null);
            printer.File?.Sync();
            if (output is null)
                printer.BadRecords?.Sync();
        }
        finally
        {
            printer.File?.Dispose();
            printer.BadRecords?.Dispose();
        }
    }

    private Recovery? ReadRecovery(Call call)
    {
        Recovery? recovery = _print.Recovery.Read(call);
        if (recovery is not null && _prefix.IsIn(call))
            throw new UsageException("--prefix and --recover cannot be combined: a prefix ends at an error");
        if (recovery is { OmitBadRecords: true } && !_each.IsIn(call))
            throw new UsageException("--omit-bad leaves out records of --each, which is not given");
        return recovery;
    }

    private void RefuseWhatPegsLack(Call call)
    {
        if (_print.Recovery.Recover.IsIn(call))
            throw new UsageException("--recover does not apply to a PEG");
        if (_print.AskingForForest(call) is { } several)
            throw new UsageException($"{several.Name} does not apply to a PEG, which gives at most one tree");
        if ((_each.IsIn(call) ? _each : _inputs.AskingForStrands(call)) is { } option)
            throw new UsageException($"{option.Name} does not apply to a PEG, which is parsed whole and on one thread");
    }

    private void RefuseWhatRecordsLack(Call call, InputRunner inputs)
    {
        bool each = _each.Values(call).Length > 0;
        if (each && _print.AskingForForest(call) is { } several)
            throw new UsageException($"{several.Name} and --each cannot be combined: --each streams the first tree, and keeps no forest");
        if (each && _prefix.IsIn(call))
            throw new UsageException("--prefix and --each cannot be combined: a record is printed before the end of the match is known");
        if (_output.IsIn(call) && !each)
            throw new UsageException("--output takes the records of --each, which is not given. For a tree, redirect standard output");
        if (_checkpoint.IsIn(call) && (!_output.IsIn(call) || inputs.Paths.Length > 1))
            throw new UsageException("--checkpoint needs --each, --output and just one input");
        if (_reparse.IsIn(call) && !_checkpoint.IsIn(call))
            throw new UsageException("--reparse is for a --checkpoint, which is not given");
    }
}
