namespace Strands;

/// <summary>
/// Decides which of a document's repairs still hold after an edit, so that they are not searched for again. A repair is a function of the
/// text that its search has seen, and of the context in which that text was parsed.
/// <para>
/// One before the edit holds if it has not seen the edit. One after it holds once the new parse has come to the same context as the old
/// one, at a place before all that it has seen. Those between are <em>in doubt</em>: the new parse meets their errors, and searches again.
/// </para>
/// </summary>
internal sealed class KeptRepairs
{
    private const int FirstWait = 256;

    private readonly Func<long, DocumentParse>? _parseOld;
    private readonly long _growth;

    // Those after the edit, moved to where they now are.
    private readonly Repair[] _later = [];

    // The starts of those in doubt, in order.
    private readonly List<long> _doubts = [];

    // Those after the edit that it has given to the parse, from the last to the first.
    private readonly List<Repair> _holding = [];
    private readonly long _editStart;
    private long _nextTry;
    private long _wait = FirstWait;
    private long? _agreedAt;

    /// <summary>For a parse of the very text that they were made in.</summary>
    public KeptRepairs(Repair[] all) => Earlier = all;

    /// <param name="old">The repairs of the text before the edit.</param>
    /// <param name="edited">The new text. It may be given as longer than it is.</param>
    /// <param name="growth">By how many bytes that is longer than what it replaces.</param>
    /// <param name="parseOld">Parses the old text up to a position in it.</param>
    public KeptRepairs(Repair[] old, Extent edited, long growth, Func<long, DocumentParse> parseOld)
    {
        (_parseOld, _growth, _editStart, _nextTry) = (parseOld, growth, edited.Start, edited.End);
        int first = Array.FindIndex(old, repair => repair.Seen.End >= edited.Start) is >= 0 and int found ? found : old.Length;

        // A repair that went back was chosen after those that it went past, and changed their context.
        for (int index = first - 1; index >= 0 && first < old.Length; index--)
            first = old[index].IsEarlier && old[index].Seen.End >= old[first].Start ? index : first;
        Earlier = old[..first];
        int later = first;
        for (; later < old.Length && old[later].Start + growth < edited.End; later++)
        {
            _doubts.Add(Math.Min(old[later].Start, edited.Start));
            _nextTry = old[later].IsEarlier ? Math.Max(_nextTry, old[later].Seen.End + growth) : _nextTry;
        }
        _later = Array.ConvertAll(old[later..], repair => repair.Shifted(growth));
        _doubts.AddRange(_later.Select(repair => repair.Start));
        _doubts.Sort();
    }

    /// <summary>Those before the edit that hold.</summary>
    public Repair[] Earlier { get; }

    /// <summary>From where on it wants to compare the parses.</summary>
    public long NextTry => _agreedAt is null && _later is not [] ? _nextTry : long.MaxValue;

    /// <summary>The first position from another on at which a repair is in doubt.</summary>
    public long NextDoubt(long position)
    {
        int index = _doubts.BinarySearch(position);
        return index >= 0 ? position : ~index < _doubts.Count ? _doubts[~index] : long.MaxValue;
    }

    /// <summary>
    /// For a parse just after a token: compares it with the old one, if that is due, and adds what then holds to its plan.
    /// </summary>
    public void Consider(TextSession session)
    {
        long position = session.Position;
        if (_agreedAt is not null || position < _nextTry || _later is [] || _later[^1].Start < position)
            return;
        Repairs repairs = session.Repairs!;
        bool IsPast(Repair repair) => !repair.IsEarlier || repair.Start >= position || repair.Seen.End <= position;
        if (session.Follower!.Next < repairs.Plan.Count || !_later.All(IsPast) || !repairs.Plan.From(Earlier.Length).All(IsPast))
            return;
        (_nextTry, _wait) = (position + _wait, 2 * _wait);
        using DocumentParse old = _parseOld!(position - _growth);
        if (old.Session.Position != position - _growth || !old.IsAtCut || old.Session.Scanner.Save() != session.Scanner.Save()
            || (FrontierOf(old.Session), FrontierOf(session)) is var (before, now) && !KeyOf(before).SequenceEqual(KeyOf(now)))
        {
            return;
        }

        // The rules that are open here may have begun elsewhere than they did.
        var starts = before.Sets.Zip(now.Sets).DistinctBy(pair => pair.First.Start).ToDictionary(
            pair => pair.First.Start + _growth, pair => pair.Second.Start);
        long changed = before.Sets.Zip(now.Sets).Where(pair => pair.First.Start != pair.Second.Start)
            .Select(pair => Math.Min(pair.First.Start, pair.Second.Start)).Concat(_doubts).Append(_editStart)
            .Concat(repairs.Made.From(Earlier.Length).Select(repair => repair.Start)).Min();
        if (repairs.Plan.From(Earlier.Length).Any(repair => repair.IsEarlier) || repairs.Plan.Count != repairs.Made.Count)
            changed = 0;
        _agreedAt = position;
        _doubts.RemoveAll(doubt => doubt >= position);
        (int planned, long doubted) = (repairs.Plan.Count, long.MaxValue);
        foreach (Repair repair in Enumerable.Reverse(_later).Where(repair => repair.Start >= position))
        {
            // A line before the edit may have come into its reach, or gone out of it.
            bool Holds(Extent glance) => glance.Start + _growth >= position || (glance.End < changed
                && (glance.End < repair.Floor - Math.Max(0, _growth)
                || glance.Start - History.MaxLineBytes > repair.Floor - Math.Min(0, _growth)
                    || Math.Max(repair.Floor, repair.Floor - _growth) < 0));
            if (repair.Seen.Start < position || (repair.IsEarlier && repair.Seen.End >= doubted)
                || !Array.TrueForAll(repair.Glances, Holds))
            {
                _doubts.Add(doubted = repair.Start);
                continue;
            }
            _holding.Add(repair with
            {
                OpenRuleStart = repair.OpenRuleStart is { } open && open < position ? starts.GetValueOrDefault(open) : repair.OpenRuleStart,
                Glances = Array.ConvertAll(repair.Glances, glance => glance.End < changed ? glance : glance.Shifted(_growth)),
            });
        }
        for (int index = _holding.Count - 1; index >= 0; index--)
            repairs.Plan.Insert(planned++, _holding[index]);
        _doubts.Sort();
    }

    /// <summary>
    /// For after the parse. Those that it was given hold only if each in doubt before them has come out as it was. If one has not, this
    /// gives the position up to which all must be searched for again.
    /// </summary>
    public long? FirstSurprise(Repair[] made)
    {
        if (_agreedAt is not { } from || _holding.Count == 0)
            return null;
        int index = Array.FindLastIndex(made, repair => repair.Start < from) + 1;
        foreach (Repair expected in _later.Where(repair => repair.Start >= from))
        {
            if (index == made.Length || !made[index++].DoesAs(expected))
                return Math.Max(expected.Start, index > 0 ? made[index - 1].Start : 0) + 1;
        }
        return index == made.Length ? null : made[index].Start + 1;
    }

    private static Frontier FrontierOf(TextSession session)
    {
        session.Recognizer.CloseEdge();
        session.DropLosers();
        return session.Recognizer.SaveFrontier();
    }

    private static IEnumerable<(int, int, int)> KeyOf(Frontier frontier) =>
        frontier.All.Select(item => (item.Key.Set, item.Key.Dotted.Index, item.Key.Origin.Index)).Order();
}
