namespace Strands;

/// <summary>
/// What a stream leaves out of one settled stretch: the text that repairs have spoiled, and the records that its jobs find bad.
/// </summary>
internal sealed class Omissions
{
    private readonly List<Extent> _damage = [];
    private readonly List<Extent> _omitted;

    /// <param name="damage">All that may reach into the stretch.</param>
    /// <param name="until">The end of the stretch.</param>
    public Omissions(Extent[] damage, long until)
    {
        _omitted = [.. damage.Where(each => each.Start < until)];
        foreach (Extent next in damage.OrderBy(each => each.Start))
        {
            if (_damage is [.., Extent last] && next.Start <= last.End)
                _damage[^1] = last.Union(next);
            else
                _damage.Add(next);
        }
    }

    /// <summary>Whether a record lies in damaged text, or a part of it does.</summary>
    /// <param name="start">That of the record.</param>
    /// <param name="end">That of the record.</param>
    /// <param name="next">For the calls of one job, in order: -1 at first.</param>
    public bool Touches(long start, long end, ref int next)
    {
        for (next = Math.Max(next, 0); next < _damage.Count && _damage[next].End <= start;)
            next++;
        return next < _damage.Count && (_damage[next].Start < end || _damage[next].Start <= start);
    }

    /// <summary>Any thread may call it.</summary>
    public void Add(Extent record)
    {
        lock (_omitted)
            _omitted.Add(record);
    }

    /// <summary>For when the jobs are done: gives each byte that is left out once.</summary>
    /// <param name="wanted">What starts outside it is another parse's to give.</param>
    /// <param name="givenUntil">The end of what earlier stretches have given.</param>
    public List<Extent> InOrder(Extent wanted, ref long givenUntil)
    {
        List<Extent> all = [];
        foreach ((long start, long end) in _omitted.OrderBy(each => each.Start).ThenByDescending(each => each.End))
        {
            if (end > Math.Max(start, givenUntil) && start >= wanted.Start && start < wanted.End)
                all.Add(new(Math.Max(start, givenUntil), end));
            givenUntil = Math.Max(givenUntil, end);
        }
        return all;
    }
}
