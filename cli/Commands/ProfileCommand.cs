namespace Strands.Cli;

/// <summary><c>strands profile</c>.</summary>
internal sealed class ProfileCommand : ToolCommand
{
    private const int MaxBytes = 1 << 28;

    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(10);

    private readonly GrammarArguments _grammar = new();
    private readonly InputArguments _inputs = new();

    public ProfileCommand()
        : base("profile", "Show which lines of a grammar make a parse slow, why, and what to change.") =>
        Define([_grammar.Path, _inputs.Paths],
            [_grammar.Start, .. _inputs.Folders.Options, _inputs.Encoding, .. _inputs.Limits, .. _grammar.Rare]);

    protected override string Examples => """
        It parses at most the first 256 MB on one thread, and reports on what it has read when the time is up: by default, after 10 s.

        Examples:
          strands profile log.ebnf app.log
          strands profile MySqlParser.g4 dump.sql --timeout 60
        """;

    public override void Run(Call call, Terminal terminal)
    {
        InputRunner inputs = _inputs.Read(call, terminal);
        GrammarSource grammar = _grammar.Read(call);
        if (grammar.IsPeg)
            throw new UsageException("a PEG cannot be profiled: this command shows where the general parser leaves its fast path");
        if (grammar.LoadParser(terminal, inputs.Paths) is not { } parser)
            return;
        inputs.ForEach(input =>
        {
            ReadOnlyMemory<byte> text = ReadStart(input.Stream);
            ParseProfile profile = parser.Profile(text, input.Options with { Timeout = input.Options.Timeout ?? DefaultTimeout });

            // The report is due even though the time is up.
            terminal.Results.Deadline = default;
            terminal.Results.Write($"{profile}\n");
            if (profile.Errors is [var error, ..] && (text.Length < MaxBytes || error.Kind == DiagnosticKind.UnexpectedInput))
                terminal.Fail(ExitStatus.Rejected, profile.Errors);
        });
    }

    private static ReadOnlyMemory<byte> ReadStart(Stream input)
    {
        byte[] bytes = new byte[1 << 16];
        int length = 0;
        while ((length += input.ReadAtLeast(bytes.AsSpan(length), bytes.Length - length, throwOnEndOfStream: false)) == bytes.Length
            && length < MaxBytes)
            Array.Resize(ref bytes, 2 * length);
        return bytes.AsMemory(0, length);
    }
}
