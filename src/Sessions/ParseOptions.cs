using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace Strands;

/// <summary>How an input is parsed. Threads and chunks change the time that it takes, and never the result.</summary>
public sealed record ParseOptions
{
    /// <summary>It leaves room to add any position.</summary>
    internal const long MaxBase = 1L << 62;

    internal static readonly ParseOptions Default = new();

    /// <summary>The name of the input in diagnostics.</summary>
    public string? Path { get; init; }

    /// <summary>
    /// For a text that is part of a larger one: the offset at which it starts there, in bytes or chars as it is given.
    /// Every span and place then counts from the start of the larger text.
    /// </summary>
    public long BaseOffset
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(BaseOffset));
            field = BelowOverflow(value);
        }
    }

    /// <summary>For a text that is part of a larger one: the line at which it starts there. The default is 1.</summary>
    public long BaseLine { get; init => field = BelowOverflow(Positive(value)); } = 1;

    /// <summary>For a text that is part of a larger one: the column at which it starts there. The default is 1.</summary>
    public long BaseColumn { get; init => field = BelowOverflow(Positive(value)); } = 1;

    /// <summary>
    /// The encoding of input that is given as bytes. By default it is that of the byte order mark, else UTF-8.
    /// Encodings with shift states, such as ISO-2022, are refused. It is ignored for chars and tokens.
    /// </summary>
    public Encoding? Encoding { get; init => (field, Codec) = (value, value is null ? null : TextCodec.For(value)); }

    /// <summary>
    /// The number of threads. With more than one, chunks are parsed blind and wound together, and trees, records and output are made
    /// in parallel too. The default is 1. <c>Begin</c>, <c>BeginTokens</c>, PEGs and combinators ignore it, and <see cref="ChunkSize"/>.
    /// </summary>
    public int Jobs { get; init => field = Positive(value); } = 1;

    /// <summary>The distance between cuts, in bytes or chars as the input is given. By default it suits the kind of parse.</summary>
    public int? ChunkSize { get; init => field = value is { } size ? Positive(size) : null; }

    /// <summary>
    /// Whether to build the forest. Without it, a parse only accepts or rejects, in memory that does not grow with the input.
    /// Streams of records, <c>Evaluate</c>, documents and profiles need nodes, and ignore it.
    /// </summary>
    public bool BuildForest { get; init; } = true;

    /// <summary>The most bytes that the parse and its forest may hold. By default it is 60% of what the process can have.</summary>
    public long? MaxMemory { get; init => field = value is { } bytes ? Positive(bytes) : null; }

    /// <summary>The longest that the parse may take. By default there is no limit.</summary>
    public TimeSpan? Timeout
    {
        get;
        init
        {
            field = value == System.Threading.Timeout.InfiniteTimeSpan ? null : value;
            ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(field ?? TimeSpan.MaxValue, TimeSpan.Zero, nameof(Timeout));
        }
    }

    /// <summary>Is told, after each chunk, how many bytes or chars have been parsed.</summary>
    public IProgress<long>? Progress { get; init; }

    /// <summary>
    /// Whether to keep skipped text, for <see cref="Node.LeadingTrivia"/> and <see cref="Node.TrailingTrivia"/>. Parses of tokens, PEGs and
    /// combinators ignore it.
    /// </summary>
    public bool KeepTrivia { get; init; }

    /// <summary>The caller's matchers and events, for a parse of text. Parses of tokens, PEGs and combinators ignore them.</summary>
    public ParseHooks? Hooks { get; init; }

    /// <summary>
    /// If set, the parse carries on after an error, so that every input gives a tree. Prefixes, PEGs and combinators refuse it.
    /// </summary>
    public Recovery? Recovery { get; init; }

    /// <summary>
    /// For a stream of records: is given a checkpoint now and then, on the caller's thread, once all the records before it have been used.
    /// </summary>
    public Action<Checkpoint>? OnCheckpoint { get; init; }

    /// <summary>
    /// For a stream of records: hands out only those after a checkpoint. Give the same input again, from its start. What precedes the
    /// checkpoint is passed over, and an <see cref="InvalidDataException"/> is thrown if the text just before it is not the same.
    /// </summary>
    public Checkpoint? ResumeFrom { get; init; }

    /// <summary>
    /// For <c>LoadStrand</c> and <c>LoadCheckpoint</c>: whether to open a file that was stored with another grammar, such as an earlier
    /// text of this one. A strand's text is then parsed again, and so is the input up to a checkpoint. Other calls ignore it.
    /// </summary>
    public bool ReparseStored { get; init; }

    internal bool UsesCheckpoints => OnCheckpoint is not null || ResumeFrom is not null;

    internal ScanOptions Scanning => new(Hooks, KeepTrivia && BuildForest);

    internal TextCodec? Codec { get; private init; }

    /// <summary>As <see cref="Recovery.Lookbehind"/>, for a parse that does not recover. Nothing looks back if it is 0.</summary>
    internal int Lookbehind { get; init; } = Recovery.DefaultLookbehind;

    internal int Reach => Recovery?.Lookbehind ?? Lookbehind;

    internal LeoMode Leo { get; init; }

    /// <summary>For tests: every token is read by Earley's algorithm.</summary>
    internal bool AvoidsStack { get; init; }

    /// <summary>For tests: the lexer starts from all its tokens, or else applies the definition.</summary>
    internal bool AvoidsNarrowing { get; init; }

    /// <summary>For tests: the stack decides every conflict anew.</summary>
    internal bool ForgetsDecisions { get; init; }

    /// <summary>For tests: guesses go on however long they take, so that what is counted does not depend on the machine.</summary>
    internal bool IgnoresClock { get; init; }

    /// <summary>For tests: every chunk is parsed blind.</summary>
    internal bool AvoidsLegs { get; init; }

    /// <summary>For tests: chunks of any size are parsed as legs.</summary>
    internal bool HasTinyLegs { get; init; }

    /// <summary>For tests: a small input is parsed as any other is.</summary>
    internal bool AvoidsLightPath { get; init; }

    internal Tuning Tuning => new(Leo, UsesStack: !AvoidsStack, KeepsSubtrees: BuildForest, IsEager: FreesEagerly)
    {
        NarrowsLexer = !AvoidsNarrowing,
        ForgetsDecisions = ForgetsDecisions,
    };

    /// <summary>A strand always keeps its tree, since it may be wound onto one whose options want a forest.</summary>
    internal Tuning StrandTuning => Tuning with { KeepsSubtrees = true };

    /// <summary>The forest must be whole at once: see <see cref="Tidier"/>.</summary>
    internal bool KeepsLosers { get; init; }

    /// <summary>For tests: a parse frees nodes and text at every chance, however few.</summary>
    internal bool FreesEagerly { get; init; }

    internal static ParseOptions WithoutRecovery(ParseOptions? options, string parser) => options?.Recovery is null
        ? options ?? Default
        : throw new ArgumentException($"{parser} cannot recover from an error.", nameof(options));

    internal Budget NewBudget(CancellationToken cancellation) => UsesCheckpoints
        ? throw new ArgumentException("Only a stream of records has checkpoints: ParseEach, MapEach or WriteEach.")
        : new(MaxMemory, Timeout, cancellation);

    internal SourceText NewText(TextCodec codec) => new(codec, Path) { BaseOffset = BaseOffset, BasePlace = (BaseLine, BaseColumn) };

    private static long BelowOverflow(long value, [CallerMemberName] string property = "")
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value, MaxBase, property);
        return value;
    }

    private static T Positive<T>(T value, [CallerMemberName] string property = "")
        where T : INumberBase<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(value, property);
        return value;
    }
}
