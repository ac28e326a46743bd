using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Parses inputs with one grammar. Making one rewrites the grammar and builds its lexer, so keep it. It is immutable, and any
/// number of threads may share it. Every method throws <see cref="LimitException"/> if a limit of its options is reached.
/// </summary>
public sealed partial class Parser
{
    // Parsers of one grammar share its tables, and so can wind each other's strands.
    private static readonly ConditionalWeakTable<Grammar, StrandGrammar> Compiled = [];

    /// <summary>Prepares a grammar for parsing.</summary>
    /// <exception cref="LimitException">The rewritten grammar or its lexer passes a limit of its <see cref="GrammarOptions"/>.</exception>
    public Parser(Grammar grammar)
    {
        ArgumentNullException.ThrowIfNull(grammar);
        Grammar = grammar;
        Engine = Compiled.GetValue(grammar, key => new StrandGrammar(key.Model));
    }

    /// <summary>The grammar.</summary>
    public Grammar Grammar { get; }

    internal StrandGrammar Engine { get; }

    /// <summary>Parses a string. Spans count its chars.</summary>
    public ParseResult Parse(string text, ParseOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(text);
        return Engine.SmallParses.TryParse(
            new TextBlock(text.AsMemory()), isChars: true, options ?? ParseOptions.Default, cancellationToken)
            ?? Parse(Input.Of(text), options, cancellationToken);
    }

    /// <summary>Parses bytes. Spans count them. They are not copied, and must not change while the result is in use.</summary>
    public ParseResult Parse(ReadOnlyMemory<byte> bytes, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        Engine.SmallParses.TryParse(new TextBlock(bytes), isChars: false, options ?? ParseOptions.Default, cancellationToken)
        ?? Parse(Input.Of(bytes), options, cancellationToken);

    /// <summary>Parses a stream as it is read, to its end or to an error that stops it. Spans count bytes.</summary>
    public ParseResult Parse(Stream stream, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        Parse(Input.Of(stream), options, cancellationToken);

    /// <summary>Parses text as it is read, to its end or to an error that stops it. Spans count chars.</summary>
    public ParseResult Parse(TextReader reader, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        Parse(Input.Of(reader), options, cancellationToken);

    /// <summary>Parses a stream, reading it asynchronously. Spans count bytes.</summary>
    public Task<ParseResult> ParseAsync(Stream stream, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        ParseAsync(Input.Of(stream), options, cancellationToken);

    /// <summary>Parses text, reading it asynchronously. Spans count chars.</summary>
    public Task<ParseResult> ParseAsync(TextReader reader, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        ParseAsync(Input.Of(reader), options, cancellationToken);

    /// <summary>
    /// Parses the longest run of tokens at the start of a string that the start rule matches. The tree's <see cref="Node.End"/>
    /// says how far that is. If there is none, the error is that of the whole string.
    /// </summary>
    public ParseResult ParsePrefix(string text, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        ParsePrefix(Input.Of(text), options, cancellationToken);

    /// <summary>As the overload for a string. The bytes are not copied, and must not change while the result is in use.</summary>
    public ParseResult ParsePrefix(
        ReadOnlyMemory<byte> bytes, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        ParsePrefix(Input.Of(bytes), options, cancellationToken);

    /// <summary>As the overload for a string. The stream is read in blocks, so it is left somewhere past the match.</summary>
    public ParseResult ParsePrefix(Stream stream, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        ParsePrefix(Input.Of(stream), options, cancellationToken);

    /// <summary>As the overload for a stream, with spans that count chars.</summary>
    public ParseResult ParsePrefix(TextReader reader, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        ParsePrefix(Input.Of(reader), options, cancellationToken);

    /// <summary>Begins a parse that is fed its text in chunks. It runs on the caller's thread.</summary>
    public ChunkedParse Begin(ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        new(new TextSession(Engine, options ?? ParseOptions.Default, Keeping.Forest, isChars: false, cancellationToken));

    /// <summary>Begins a parse of tokens that the caller supplies.</summary>
    public TokenParse BeginTokens(ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        new(new TokenSession(Engine, options ?? ParseOptions.Default, cancellationToken));

    /// <summary>Finds a token by its name, by the way the grammar writes it, or by the text of a literal.</summary>
    /// <exception cref="ArgumentException">The grammar has no such token.</exception>
    public Token GetToken(string name) => new(Engine, Grammar.Model.TokenNamed(name, nameof(name)));

    private ParseResult Parse(Input input, ParseOptions? options, CancellationToken cancellation) =>
        Waiter.ResultOf(ParseAsync(input, options ?? ParseOptions.Default, new Waiter(IsAsync: false, cancellation)));

    private Task<ParseResult> ParseAsync(Input input, ParseOptions? options, CancellationToken cancellation) =>
        ParseAsync(input, options ?? ParseOptions.Default, new Waiter(IsAsync: true, cancellation)).AsTask();

    /// <summary>
    /// Parses a text that is going to be edited. It always recovers from errors. <see cref="ParseOptions.ChunkSize"/> is the length of its
    /// strands, and the limits apply to each edit.
    /// </summary>
    public Document Open(string text, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        Document.Open(Engine, text ?? throw new ArgumentNullException(nameof(text)), options ?? ParseOptions.Default, cancellationToken);

    private async ValueTask<ParseResult> ParseAsync(Input input, ParseOptions options, Waiter waiter)
    {
        using var pump = new BlockPump(Engine, input, options, Keeping.Forest, waiter);
        return (await pump.RunAsync().ConfigureAwait(false)).Finish();
    }

    private ParseResult ParsePrefix(Input input, ParseOptions? options, CancellationToken cancellation)
    {
        options = ParseOptions.WithoutRecovery(options, "The parse of a prefix");
        var waiter = new Waiter(IsAsync: false, cancellation);
        using var pump = new BlockPump(Engine, input, options, Keeping.Prefix, waiter);
        return PrefixSearch.Finish(Waiter.ResultOf(pump.RunAsync()));
    }
}
