namespace Strands.Cli;

/// <summary><c>strands ambiguity</c>.</summary>
internal sealed class AmbiguityCommand : ToolCommand
{
    private const int DefaultLimit = 20;

    private readonly GrammarArguments _grammar = new();
    private readonly InputArguments _inputs = new();
    private readonly ValueOption _limit = new("--limit", "N", $"Show at most N spans of each input. Default: {DefaultLimit}");

    public AmbiguityCommand()
        : base("ambiguity", "Show the smallest ambiguous spans of an input, each with two readings.") =>
        Define([_grammar.Path, _inputs.Paths], [_grammar.Start, _limit, .. _inputs.Options, .. _grammar.Rare]);

    protected override string Examples => """
        An input with exactly one tree prints nothing, and has exit status 0.

        Examples:
          echo '1+2+3' | strands ambiguity sums.ebnf
          strands ambiguity toml.abnf settings.toml --limit 3
        """;

    public override void Run(Call call, Terminal terminal)
    {
        long limit = _limit.Count(call) ?? DefaultLimit;
        InputRunner inputs = _inputs.Read(call, terminal);
        GrammarSource grammar = _grammar.Read(call);
        if (grammar.IsPeg)
            throw new UsageException("a PEG is never ambiguous, since it takes the first alternative that matches");
        if (grammar.LoadParser(terminal, inputs.Paths) is not { } parser)
            return;
        inputs.ForEach(input =>
        {
            using ParseResult result = input.ParseWith(parser.Parse);
            if (result.Success)
                Print(result.Forest, input, limit, input.Terminal);
            else
                input.Terminal.Fail(ExitStatus.Rejected, result.Errors);
        }, isIndependent: true);
    }

    private static void Print(Forest forest, InputFile input, long limit, Terminal terminal)
    {
        long found = 0;
        foreach (Ambiguity ambiguity in forest.FindAmbiguities())
        {
            input.Deadline.ThrowIfCancellationRequested();
            terminal.Raise(ExitStatus.Rejected);
            if (++found <= limit)
                terminal.Results.Write($"{ambiguity}\n\n");
        }
        if (found == 0)
            return;
        string leftOut = found > limit ? $", of which {found - limit} {(found - limit == 1 ? "is" : "are")} left out: raise --limit" : "";
        terminal.Results.Write($"{DisplayText.Visible(input.Options.Path!)}: {found} ambiguous span{(found == 1 ? "" : "s")}{leftOut}\n");
    }
}
