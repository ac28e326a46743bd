namespace Strands.Cluster;

/// <summary>The records of one range. Where contexts are guesses, it takes those by which the coordinator checks them.</summary>
internal sealed class RangeWindow : RecordWindow
{
    private readonly RangeTask _task;
    private readonly JobPlan _plan;

    public RangeWindow(RangeTask task, JobPlan plan, Parser parser)
    {
        _task = task;
        _plan = plan;
        Start = Load(task.Context, parser);
        Sample = Start?.Sample;
        From = task.EnterAt is null ? Start?.FirstRecord ?? 0 : long.MaxValue;
        To = task.End ?? long.MaxValue;
    }

    public ParseContext? Entry { get; private set; }

    public ParseContext? Exit { get; private set; }

    /// <summary>How far a worker reads before its guess is checked. The live parses must come to agree on something within that.</summary>
    public static int OverlapOf(JobPlan plan) => 3 * plan.StepBytes;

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

    public override Action? AfterStep(TextSession session, Func<ParseContext> takeContext)
    {
        bool enters = Entry is null && session.Text.End >= _task.EnterAt, leaves = Exit is null && session.Text.End >= _task.LeaveAt;
        if ((enters || leaves) && session.CanBeLeft && takeContext() is var context)
        {
            if (enters)
                From = (Entry = context).FirstRecord;
            if (leaves)
                To = (Exit = context).FirstRecord;
        }

        // A finished subtree has no marks, and where the stack makes one depends on all that came before.
        bool isNearCheck = (Entry is null && _task.EnterAt is not null)
            || (Exit is null && session.Text.End >= _task.LeaveAt - OverlapOf(_plan));
        session.Recognizer.Tuning = session.Tuning with { UsesStack = !isNearCheck };
        return null;
    }
}
