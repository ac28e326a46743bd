namespace Strands;

/// <summary>The errors of a parse that recovers, and what it has done about them.</summary>
internal sealed class Repairs(Session session, Recovery options)
{
    private const int BytesPerError = 1024;
    private const int MaxTokensNamed = 8;

    // The contexts that have been taken and not yet given out.
    private readonly List<Watch> _watches = [];
    private long _chargedErrors;

    public Recovery Options => options;

    /// <summary>The repairs that have been chosen. After going back, the parse makes them again without a search.</summary>
    public RepairList Plan { get; private set; } = new();

    /// <summary>The repairs that the parse has made on its way to where it stands.</summary>
    public RepairList Made { get; private set; } = new();

    public RepairLog Log { get; private set; } = RepairLog.Empty;

    /// <summary>For a parse that was resumed: the number of errors before its context.</summary>
    public int Earlier { get; set; }

    /// <summary>The number of errors so far.</summary>
    public int Count => Earlier + Made.Count;

    /// <summary>The end of the text that its repairs have shown to be damaged.</summary>
    public long DamageEnd { get; private set; }

    /// <summary>The ends of the last repair that it has made, and of the one before that.</summary>
    public (long Last, long BeforeLast) Ends { get; private set; } = State.None.Ends;

    public State Save() => new(Made.Count, Log, DamageEnd, Ends);

    public void Restore(State state)
    {
        Made.Truncate(state.Made);
        (Log, DamageEnd, Ends) = (state.Log, state.DamageEnd, state.Ends);
    }

    /// <summary>Says in words what a repair does.</summary>
    /// <param name="inserted">Its tokens.</param>
    /// <param name="removed">How to name what is removed; null if nothing is.</param>
    public string Describe(TokenId[] inserted, string? removed)
    {
        string names = string.Join(' ', inserted.Take(MaxTokensNamed).Select(token => session.Grammar.Model[token].Display))
            + (inserted.Length > MaxTokensNamed ? $" and {inserted.Length - MaxTokensNamed} more tokens" : "");
        return removed is null ? (names.Length == 0 ? "end the input" : $"insert {names}")
            : names.Length == 0 ? $"remove {removed}"
            : $"replace {removed} with {names}";
    }

    /// <summary>Adds a repair that has just been chosen to the plan.</summary>
    public void Choose(int number, Repair repair)
    {
        if (Count >= options.MaxErrors)
            throw TooMany(repair.Error!);
        Plan.Insert(number, repair);
        Charge();
        foreach (Watch watch in _watches.FindAll(watch => repair.FirstSeen < watch.Position))
        {
            _watches.Remove(watch);
            watch.IsSpoiled = true;
            watch.OnSpoiled?.Invoke();
        }
    }

    public LimitException TooMany(Diagnostic error) => new(
        LimitKind.Errors, options.MaxErrors,
        $"{error.Location}: there are more errors than the limit of {options.MaxErrors}. "
        + "Raise it with --max-errors, or Recovery.MaxErrors.");

    public void NoteMade(Repair repair)
    {
        Made.Add(repair);
        if (repair.Inserted.Length > 0)
            Log = Log.With(new(repair.MissingAt, repair.MissingAt));
        if (repair.End > repair.Start)
            Log = Log.With(new(repair.Start, repair.End));
        (DamageEnd, Ends) = (Math.Max(DamageEnd, repair.Damage.End), (repair.End, Ends.Last));
    }

    /// <summary>For a parse that starts over.</summary>
    public void Clear()
    {
        (Plan, Made) = (new(), new());
        Restore(State.None);
        Charge();
    }

    /// <summary>For a stream: forgets the repairs before some numbers, which it has reported and cannot go back to.</summary>
    public void Forget(int planned, int made)
    {
        Plan.ForgetBefore(planned);
        Made.ForgetBefore(made);
        Charge();
    }

    /// <summary>For a stream: forgets what no node still to be made can hold.</summary>
    public void ForgetLogBefore(long position) => Log = Log.Without(position);

    /// <summary>
    /// Notes whether any later search looks at the text before a position. If one does, a parse that resumes there could choose otherwise.
    /// </summary>
    public Watch BeginWatch(long position, Action? onSpoiled = null)
    {
        _watches.Add(new Watch(position) { OnSpoiled = onSpoiled });
        return _watches[^1];
    }

    /// <summary>Says whether a parse can resume there. Earlier watches end with it.</summary>
    public bool EndWatch(Watch watch)
    {
        _watches.RemoveRange(0, _watches.IndexOf(watch) + 1);
        return !watch.IsSpoiled;
    }

    private void Charge()
    {
        long errors = Plan.Count - Plan.First;
        (long growth, _chargedErrors) = (errors - _chargedErrors, errors);
        session.Budget.Charge(BytesPerError * growth);
    }

    /// <summary>What it has made at some time.</summary>
    internal sealed record State(int Made, RepairLog Log, long DamageEnd, (long Last, long BeforeLast) Ends)
    {
        public static State None { get; } = new(0, RepairLog.Empty, 0, (long.MinValue, long.MinValue));
    }

    internal sealed class Watch(long position)
    {
        public long Position => position;

        public Action? OnSpoiled { get; init; }

        public bool IsSpoiled { get; set; }
    }
}
