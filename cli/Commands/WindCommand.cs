namespace Strands.Cli;

/// <summary><c>strands wind</c>.</summary>
internal sealed class WindCommand : ToolCommand
{
    // The text that they hold has no file of its own.
    private const string NameOfWhole = "<wound>";

    private readonly GrammarArguments _grammar = new();
    private readonly InputArguments _inputs = new();
    private readonly PrintArguments _print = new();
    private readonly ValueOption _output = new("--output", "FILE", "Store the wound strand, and print nothing");
    private readonly FlagOption _reparse =
        new("--reparse", "Take strands that were stored with another grammar, and parse their text again");

    public WindCommand()
        : base("wind", "Wind stored strands in the order given, and print their tree as parse does.")
    {
        _inputs.Paths.HelpName = "FILE";
        _inputs.Paths.Description = "A stored strand. None, or -, is standard input";
        Define([_grammar.Path, _inputs.Paths],
            [_grammar.Start, _output, _reparse, .. _print.Options, .. _inputs.Folders.Options, .. _inputs.Bases, .. _inputs.Limits,
                .. _grammar.Rare]);
    }

    protected override string Examples => """
        Examples:
          strands wind json.ebnf 1.strand 2.strand 3.strand --format json
          strands wind json.ebnf 1.strand 2.strand --output 12.strand
        """;

    public override void Run(Call call, Terminal terminal)
    {
        string? output = _output.Text(call);
        if (output is not null && Array.Find(_print.Options, option => call.GetResult(option) is { Implicit: false }) is { } printing)
            throw new UsageException($"--output stores the strand and prints nothing, so {printing.Name} does not apply");
        InputRunner inputs = _inputs.Read(call, terminal, _print.Recovery.Read(call), _reparse.IsIn(call));
        string format = _print.ReadFormat(call, isPeg: false);
        GrammarSource grammar = _grammar.Read(call);
        if (grammar.LoadWithStrands(terminal, inputs.Paths) is not { } parser)
            return;

        // One of the strands may be replaced, since the result holds all of it.
        new OverwriteGuard(grammar.FilesOf(parser), terminal.Streams).ClaimToReplace(output);
        Strand? whole = null;
        inputs.ForEach(input => whole = WindOn(whole, Load(parser, input, format), input.Options));
        if (terminal.Status != ExitStatus.Accepted)
            return;
        if (output is not null)
            FileErrors.Writing(output, whole!.Save);
        else
            inputs.Once(NameOfWhole, input => Print(whole!, input, _print.PrinterFor(call, terminal, parser.Grammar, format)));
    }

    private static Strand Load(Parser parser, InputFile input, string format)
    {
        ParseOptions options = input.Options with { Path = NameOfWhole, BuildForest = format != "none", Progress = null };
        return StoredFormat.LoadOnly(input.Stream, stream => parser.LoadStrand(stream, options, input.Deadline));
    }

    private static Strand WindOn(Strand? left, Strand right, ParseOptions options)
    {
        options.NewBudget(default).Charge((left?.Body.Work.Bytes ?? 0) + right.Body.Work.Bytes);
        string? misfit = left is null ? null
            : right.Body.IsFirst ? "it was saved with --first, so no strand can come before it"
            : left.Body.IsLast ? "the strand before it was saved with --last, so none can follow"
            : (left.Body.Codec ?? right.Body.Codec) != (right.Body.Codec ?? left.Body.Codec)
                ? "it was saved with another --encoding than the strand before it"
            : left.Body.Form != right.Body.Form
                ? "it is a strand of another form than the one before it: bytes, chars and tokens cannot be mixed"
            : null;
        return misfit is not null ? throw new InvalidDataException(misfit) : left is null ? right : Strand.Wind(left, right);
    }

    private static void Print(Strand whole, InputFile input, ResultPrinter printer)
    {
        using ParseResult result = input.ParseWith((_, _, deadline) => whole.Finish(deadline));
        printer.Print(input, result);
    }
}
