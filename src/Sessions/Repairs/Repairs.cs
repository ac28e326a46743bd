namespace Strands;

/// <summary>The errors of a parse that recovers, and what it has done about them.</summary>
internal sealed class Repairs(Session session, Recovery options)
{
    private const int BytesPerError = 1024;
    private const int MaxTokensNamed = 8;

    public Recovery Options => options;

    /// <summary>The number of errors so far.</summary>
    public int Count { get; set; }

    public RepairLog Log { get; private set; } = RepairLog.Empty;

    /// <summary>The errors that have not been handed out, each with its position.</summary>
    public Queue<(Diagnostic Error, long Position)> Errors { get; } = new();

    public Repair? Find(IRepairInput input, Removal least, Removal? restOfLine = null) =>
        new RepairSearch(session.Recognizer, session.Grammar.Earley.Endings, input).Find(least, restOfLine);

    /// <summary>Has the recognizer read the tokens of a repair, and notes it.</summary>
    /// <param name="repair">What to do.</param>
    /// <param name="error">What was wrong.</param>
    /// <param name="start">Where the removal starts.</param>
    /// <param name="removed">How to name what is removed; null if nothing is.</param>
    public void Apply(Repair repair, Diagnostic error, long start, string? removed)
    {
        if (Count++ >= options.MaxErrors)
        {
            throw new LimitException(LimitKind.Errors, options.MaxErrors, $"{error.Location}: there are more errors than the limit of "
                + $"{options.MaxErrors}. Raise it with --max-errors, or Recovery.MaxErrors.");
        }
        Recognizer recognizer = session.Recognizer;
        session.Budget.Charge(BytesPerError);
        if (repair.Inserted.Length > 0)
            Log = new(Log.Entries.Add(new(recognizer.Position, recognizer.Position)));
        if (repair.Removal.End > start)
            Log = new(Log.Entries.Add(new(start, repair.Removal.End)));
        Array.ForEach(repair.Inserted, token => recognizer.TryInsert(token));
        recognizer.AvoidStackOnce();

        string inserted = string.Join(' ', repair.Inserted.Take(MaxTokensNamed).Select(token => session.Grammar.Model[token].Display))
            + (repair.Inserted.Length > MaxTokensNamed ? $" and {repair.Inserted.Length - MaxTokensNamed} more tokens" : "");
        error.Repair = removed is null ? (inserted.Length == 0 ? "end the input" : $"insert {inserted}")
            : inserted.Length == 0 ? $"remove {removed}"
            : $"replace {removed} with {inserted}";
        Errors.Enqueue((error, start));
    }

    /// <summary>For a parse that starts over.</summary>
    public void Clear()
    {
        session.Budget.Charge(-BytesPerError * (long)Errors.Count);
        Errors.Clear();
        Log = RepairLog.Empty;
        Count = 0;
    }

    /// <summary>For a stream: gives the next error, if it lies before a position.</summary>
    public (Diagnostic Error, long Position)? TakeBefore(long position)
    {
        if (!Errors.TryPeek(out (Diagnostic, long Position) next) || next.Position >= position)
            return null;
        session.Budget.Charge(-BytesPerError);
        return Errors.Dequeue();
    }

    /// <summary>For a stream: forgets what no node still to be made can hold. The root gets what was removed before it.</summary>
    public void ForgetBefore(long position)
    {
        int kept = Log.Entries is [{ } first, ..] && first.End > first.Start ? 1 : 0;
        int old = Log.Entries.TakeWhile(entry => entry.End < position).Count();
        Log = old > kept ? new(Log.Entries.RemoveRange(kept, old - kept)) : Log;
    }
}
