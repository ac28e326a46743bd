namespace Strands;

/// <summary>A part of a text, from its start up to its end.</summary>
/// <param name="Start">The offset of its first char.</param>
/// <param name="End">The offset after its last.</param>
public readonly record struct TextRange(long Start, long End);

/// <summary>
/// Compares the trees of two texts that differ in one range. Nodes pair off if they have the same kind, parents and start.
/// </summary>
/// <param name="edited">The range, in the new text.</param>
/// <param name="growth">By how much the new text is longer.</param>
internal sealed class TreeChanges(TextRange edited, long growth)
{
    private readonly List<TextRange> _ranges = [];
    private readonly Stack<(Node Old, Node New)> _pairs = new();

    public List<TextRange> Between(Node oldRoot, Node newRoot)
    {
        if (edited.End > edited.Start || growth != 0)
            _ranges.Add(edited);
        if (oldRoot.KindIndex == newRoot.KindIndex)
            _pairs.Push((oldRoot, newRoot));
        else
            _ranges.AddRange(Moved(oldRoot), new(newRoot.Start, newRoot.End));
        while (_pairs.TryPop(out (Node Old, Node New) pair))
            Compare(pair.Old.Children, pair.New.Children);

        List<TextRange> merged = [];
        foreach (TextRange range in _ranges.OrderBy(range => range.Start))
        {
            if (merged is [.., TextRange last] && range.Start <= last.End)
                merged[^1] = last with { End = Math.Max(last.End, range.End) };
            else
                merged.Add(range);
        }
        return merged;
    }

    private void Compare(NodeList olds, NodeList news)
    {
        for (int old = 0, now = 0; old < olds.Count || now < news.Count;)
        {
            (bool hasOld, bool hasNew) = (old < olds.Count, now < news.Count);
            if (hasOld && hasNew && SharedFrom(olds.RangeFrom(old), news.RangeFrom(now)) is > 0 and int shared)
            {
                (old, now) = (old + shared, now + shared);
                continue;
            }
            bool isPair = hasOld && hasNew && TryPair(olds[old], news[now]);
            bool isOldFirst = hasOld && (!hasNew || Moved(olds[old]).Start <= news[now].Start);
            if (!isPair)
                _ranges.Add(isOldFirst ? Moved(olds[old]) : new(news[now].Start, news[now].End));
            old += isPair || isOldFirst ? 1 : 0;
            now += isPair || !isOldFirst ? 1 : 0;
        }
    }

    /// <summary>How many rows two ranges begin with that both trees have from one piece, on the same side of the edit.</summary>
    private int SharedFrom(NodeRange old, NodeRange now)
    {
        if (old.Part.List != now.Part.List || old.First != now.First)
            return 0;
        int count = Math.Min(old.Count, now.Count);
        (long start, long end) = (now.Part.StartOffsetOf(now.First), now.Part.EndOffsetOf(now.First + count - 1));
        long by = start - old.Part.StartOffsetOf(old.First);
        return (by == 0 && end < edited.Start) || (by == growth && start > edited.End) ? count : 0;
    }

    private bool TryPair(Node old, Node now)
    {
        TextRange moved = Moved(old);
        if (old.KindIndex != now.KindIndex || (moved.Start != now.Start && !(old.Start == edited.Start && now.Start == edited.Start)))
            return false;
        if (old.IsToken)
            return moved == new TextRange(now.Start, now.End) && old.IsMissing == now.IsMissing
                && now.End - now.Start == old.End - old.Start;

        // Rows that both trees have from one piece need no look.
        if (old.Part.List != now.Part.List || old.Index != now.Index)
            _pairs.Push((old, now));
        return true;
    }

    /// <summary>Where an old node is in the new text.</summary>
    private TextRange Moved(Node old)
    {
        long start = old.Start >= edited.End - growth ? old.Start + growth : Math.Min(old.Start, edited.Start);
        return new(start, Math.Max(start, old.End <= edited.Start ? old.End : Math.Max(old.End + growth, edited.End)));
    }
}
