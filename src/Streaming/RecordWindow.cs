namespace Strands;

/// <summary>Which records of a stream are wanted, and where its context is. By default all are, and none is.</summary>
internal class RecordWindow
{
    /// <summary>Where the parse begins, if not at the start of the input.</summary>
    public ParseContext? Start { get; init; }

    /// <summary>Some text by which to know the input.</summary>
    public TextSample? Sample { get; init; }

    /// <summary>Records that start before this position are passed over, and so are errors.</summary>
    public long From { get; set; }

    /// <summary>So are records from this position on. The parse ends once all before it are settled.</summary>
    public long To { get; set; } = long.MaxValue;

    /// <summary>Called after each step of the parse. It may settle all that can be, and take the context.</summary>
    /// <param name="session">The parse.</param>
    /// <param name="takeContext">For when it <see cref="TextSession.CanBeLeft"/>.</param>
    /// <returns>What to do once the records so far have been used, if anything.</returns>
    public virtual Action? AfterStep(TextSession session, Func<ParseContext> takeContext) => null;

    /// <summary>Whether no repair can change <see cref="To"/> any more.</summary>
    public virtual bool IsFinal(TextSession session) => true;
}

/// <summary>
/// Resumes from the caller's checkpoint, and gives the caller others. A context has no nodes, so one becomes a checkpoint only when every
/// record that began before it has been handed out, and no search for a repair has looked back past it.
/// </summary>
internal sealed class CheckpointWindow : RecordWindow
{
    private readonly Action<Checkpoint>? _onCheckpoint;
    private (ParseContext Context, Repairs.Watch? Watch)? _pending;

    public CheckpointWindow(CompiledGrammar grammar, Input input, ParseOptions options)
    {
        if (options.Hooks is { IsPure: false })
            throw new ArgumentException("A checkpoint cannot hold the state of hooks, so they must be pure.", nameof(options));
        _onCheckpoint = options.OnCheckpoint;
        if (options.ResumeFrom is not { } earlier)
            return;
        if (!earlier.Grammar.IsSameAs(grammar) || earlier.IsChars != input.IsChars)
            throw new ArgumentException(
                "The checkpoint comes from another grammar, or counts bytes where this input has chars or the other way round.", nameof(
                    options));
        bool fits = earlier.Context is { } context && (context.Trivia is not null || !options.KeepTrivia)
            && (input.IsChars || options.Codec is null || options.Codec == context.Codec);
        Start = fits ? earlier.Context : null;
        Sample = earlier.Sample;
        From = earlier.Position;
    }

    public override Action? AfterStep(TextSession session, Func<ParseContext> takeContext)
    {
        (ParseContext Context, Repairs.Watch? Watch)? ripe = session.SettledUntil >= _pending?.Context.FirstRecord ? _pending : null;
        if (ripe is not null || _pending is null or { Watch.IsSpoiled: true })
        {
            _pending = _onCheckpoint is not null && session.CanBeLeft && session.Recognizer.Position >= From
                ? (takeContext(), session.Repairs?.BeginWatch(session.Position))
                : null;
        }
        if (ripe is not var (due, watch))
            return null;

        // Taking a context may have settled more.
        var checkpoint = new Checkpoint(session.Grammar, session.SettledUntil, due.Codec == TextCodec.Chars, due.Sample, due);
        return () =>
        {
            if (watch is null || session.Repairs!.EndWatch(watch))
                _onCheckpoint!(checkpoint);
        };
    }
}
