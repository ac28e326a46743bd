namespace Strands.Cli;

/// <summary><c>strands save</c>.</summary>
internal sealed class SaveCommand : ToolCommand
{
    private const int DefaultChunkBytes = 8 << 20;

    private readonly GrammarArguments _grammar = new();
    private readonly InputArguments _inputs = new();
    private readonly ValueOption _output = new("--output", "FILE", "Where to store the strand");
    private readonly FlagOption _first = new("--first", "The chunk starts the whole input");
    private readonly FlagOption _last = new("--last", "The chunk ends the whole input");

    public SaveCommand()
        : base("save", "Parse one chunk of an input apart from the rest, and store its strand.")
    {
        _inputs.Paths.Description = "The chunk, cut from anywhere. None, or -, is standard input";
        Define([_grammar.Path, _inputs.Paths],
            [_grammar.Start, _output, _first, _last, .. _inputs.Folders.Options, .. _inputs.Cutting, .. _inputs.Limits, .. _grammar.Rare]);
    }

    protected override string Examples => """
        A chunk may be cut anywhere, so a syntax error shows only when the strands are wound.

        Examples:
          head -c 1000000 big.json | strands save json.ebnf --first --output 1.strand
          tail -c +1000001 big.json | strands save json.ebnf --last --output 2.strand
          strands wind json.ebnf 1.strand 2.strand
        """;

    public override void Run(Call call, Terminal terminal)
    {
        string output = _output.Text(call) ?? throw new UsageException("--output is missing: it names the file for the strand");
        InputRunner inputs = _inputs.Read(call, terminal);
        if (inputs.Paths.Length > 1)
            throw new UsageException("save takes one chunk at a time");
        GrammarSource grammar = _grammar.Read(call);
        if (grammar.LoadWithStrands(terminal, inputs.Paths) is not { } parser)
            return;
        new OverwriteGuard([.. grammar.FilesOf(parser), .. inputs.Paths], terminal.Streams).ClaimToReplace(output);
        inputs.ForEach(input => FileErrors.Writing(output, Parse(parser, input, _first.IsIn(call), _last.IsIn(call)).Save));
    }

    /// <summary>A long chunk is itself parsed in strands, on all the threads.</summary>
    private static Strand Parse(Parser parser, InputFile input, bool isFirst, bool isLast)
    {
        Budget budget = input.Options.NewBudget(input.Deadline);
        budget.Explain = static () => MemoryAdvice.ForStrands;
        using var reader =
            new BlockReader(Input.Of(input.Stream).Open(), ChunkPlan.BoundedChunk, new Waiter(IsAsync: false, input.Deadline), budget);
        Strand? whole = null;
        Workers.InOrder(
            input.Options.Jobs, Chunks(), chunk => parser.ParseStrand(chunk.Bytes, chunk.Place, input.Options, input.Deadline), next =>
        {
            budget.Charge(next.Body.Work.Bytes);
            whole = whole is null ? next : Strand.Wind(whole, next);
            input.Options.Progress?.Report(whole.Length);
        });
        return whole!;

        IEnumerable<(byte[] Bytes, StrandPlace Place)> Chunks()
        {
            int size = Math.Min(1 << 30, input.Options.ChunkSize ?? DefaultChunkBytes);
            using var pending = new MemoryStream();
            StrandPlace place = isFirst ? StrandPlace.First : StrandPlace.Anywhere;
            for (TextBlock block = reader.Read(); block.Length > 0; block = reader.Read())
            {
                for (int taken; block.Length > 0; block = block.Slice(taken, block.Length - taken))
                {
                    if (pending.Length == size)
                    {
                        yield return (pending.ToArray(), place);
                        pending.SetLength(0);
                        place = StrandPlace.Anywhere;
                    }
                    pending.Write(block.Span[..(taken = (int)Math.Min(block.Length, size - pending.Length))]);
                }
            }
            reader.ThrowIfFailed();
            yield return (pending.ToArray(), isLast ? place | StrandPlace.Last : place);
        }
    }
}
