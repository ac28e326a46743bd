namespace Strands;

/// <summary>Something to do with what has been settled. The results and the steps are taken in order, on the thread that winds.</summary>
/// <param name="Work">For any thread. It reads only what nothing writes to any more.</param>
/// <param name="Step">For when the results of all earlier jobs have been used.</param>
internal readonly record struct SettledJob<TResult>(Func<TResult>? Work, Action? Step)
{
    /// <summary>In place of the work, if a leg has done that.</summary>
    public Task<TResult>? Done { get; init; }

    /// <summary>Its step frees nodes, and so must be done even if the parse goes back.</summary>
    public bool Frees { get; init; }
}

/// <summary>
/// The jobs of a stream, in order. A parse that recovers may go back to any of its marks, which voids the jobs that were made since. So a
/// job is held until the oldest mark has passed it. The steps that free nodes are held too, which keeps the nodes of every mark alive.
/// </summary>
internal sealed class JobQueue<TResult>(TextSession session) : IRewindable
{
    private readonly LinkedList<SettledJob<TResult>> _jobs = [];

    // Steps that free nodes, from before the parse went back, each with the position by which those nodes end.
    private readonly List<(SettledJob<TResult> Job, long End)> _abandoned = [];
    private long _taken;

    /// <inheritdoc cref="StreamState.Reported"/>
    public int Reported { get; set; }

    /// <inheritdoc cref="StreamState.Omitted"/>
    public int Omitted { get; set; }

    public required Action OnGoneBack { get; init; }

    public IEnumerable<SettledJob<TResult>> All => _jobs;

    public StreamState State => new(_taken + _jobs.Count, Reported, Omitted);

    /// <summary>What is settled before this position stays so.</summary>
    public long FinalUntil => Oldest is { } mark ? mark.Session?.SettledUntil ?? 0 : session.SettledUntil;

    private Mark? Oldest => session.Repairs is null ? null : session.History?.Oldest;

    public void Enqueue(SettledJob<TResult> job) => _jobs.AddLast(job);

    /// <param name="job">The next.</param>
    /// <param name="isEnded">The parse is over, so that it cannot go back.</param>
    public bool TryDequeue(out SettledJob<TResult> job, bool isEnded = false)
    {
        job = default;
        if (_jobs.First is not { } first || (!isEnded && _taken >= Oldest?.Stream.Jobs))
        {
            ForgetRepairs();
            return false;
        }
        (job, _taken) = (first.Value, _taken + 1);
        _jobs.RemoveFirst();
        return true;
    }

    public void GoBack(StreamState state, long head)
    {
        for (; _taken + _jobs.Count > state.Jobs; _jobs.RemoveLast())
        {
            if (_jobs.Last!.Value.Frees)
                _abandoned.Add((_jobs.Last.Value, head));
        }
        (Reported, Omitted) = (state.Reported, state.Omitted);
        OnGoneBack();
    }

    public void FreeAbandonedBefore(long position)
    {
        foreach ((SettledJob<TResult> job, _) in _abandoned.Where(each => each.End <= position))
            Enqueue(job);
        _abandoned.RemoveAll(each => each.End <= position);
    }

    private void ForgetRepairs()
    {
        if (session.Repairs is not { } repairs)
            return;
        StreamState final = Oldest?.Stream ?? State;
        int made = session.Damage is null ? final.Reported : Math.Min(final.Reported, final.Omitted);
        repairs.Forget(Oldest?.NextRepair ?? session.Follower!.Next, made);
    }
}
