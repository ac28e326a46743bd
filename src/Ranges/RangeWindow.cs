namespace Strands;

/// <summary>The records of one range. Where contexts are guesses, it takes those by which the coordinator checks them.</summary>
internal sealed class RangeWindow : RecordWindow
{
    private readonly RangeBounds _bounds;
    private readonly RangePlan _plan;

    public RangeWindow(RangeBounds bounds, RangePlan plan, Parser parser)
    {
        _bounds = bounds;
        _plan = plan;
        Start = Load(bounds.Context, parser);
        Sample = Start?.Sample;
        From = bounds.EnterAt is null ? FirstRecordOf(Start) : long.MaxValue;
        To = bounds.End ?? long.MaxValue;
    }

    public ParseContext? Entry { get; private set; }

    public ParseContext? Exit { get; private set; }

    /// <summary>How far a worker reads before its guess is checked. The live parses must come to agree on something within that.</summary>
    public static int OverlapOf(RangePlan plan) => 3 * plan.StepBytes;

    public static byte[]? Store(ParseContext? context, Parser parser)
    {
        if (context is null)
            return null;
        using var bytes = new MemoryStream();
        new Checkpoint(parser.Engine, context.FirstRecord, isChars: false, context.Sample, context).Save(bytes);
        return bytes.ToArray();
    }

    public static ParseContext? Load(byte[]? bytes, Parser parser) => bytes is null
        ? null
        : parser.LoadCheckpoint(new MemoryStream(bytes)).Context
            ?? throw new InvalidOperationException("The context of a range cannot be read.");

    public override bool IsFinal(TextSession session) => session.Repairs is null || !(session.History?.Oldest.Position < Exit?.Sample.End);

    public override Action? AfterStep(TextSession session, Func<ParseContext> takeContext)
    {
        bool enters = Entry is null && session.Text.End >= _bounds.EnterAt, leaves = Exit is null && session.Text.End >= _bounds.LeaveAt;
        if ((enters || leaves) && session.CanBeLeft && takeContext() is var context)
        {
            if (enters)
            {
                From = FirstRecordOf(Entry = context);
                DropIfSpoiled(session, () => (Entry, From) = (null, long.MaxValue));
            }
            if (leaves)
            {
                To = (Exit = context).FirstRecord;
                DropIfSpoiled(session, () => (Exit, To) = (null, long.MaxValue));
            }
        }

        // A finished subtree has no marks, and where the stack makes one depends on all that came before.
        bool isNearCheck = (Entry is null && _bounds.EnterAt is not null)
            || (Exit is null && session.Text.End >= _bounds.LeaveAt - OverlapOf(_plan));
        session.Recognizer.Tuning = session.Tuning with { UsesStack = !isNearCheck };
        return null;
    }

    /// <summary>
    /// If a repair looks back past the context just taken, both workers take another in its place, since both meet the same errors. Once
    /// the oldest mark has passed the context, records may have been written by its bounds, so it must stay.
    /// </summary>
    private static void DropIfSpoiled(TextSession session, Action drop)
    {
        long position = session.Position;
        session.Repairs?.BeginWatch(position, () =>
        {
            if (session.History?.Oldest.Position < position)
                drop();
        });
    }

    /// <summary>A range that was parsed in one pass may end just where its last token does, and has then left any record there.</summary>
    private long FirstRecordOf(ParseContext? context) =>
        context is null || context.Frontier.Position <= _bounds.From ? _bounds.From : context.FirstRecord;
}
