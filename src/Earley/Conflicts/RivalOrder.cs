namespace Strands;

/// <summary>
/// Says which of two rivals a top-down parser would find first: the one whose <see cref="Decisions"/> come first, read from left to right.
/// It is the order that the forest has too. Each side is read as a stack with what comes next on top, and a link that is on top of both
/// is passed unread. A level of the real stack has no marks, and is compared as a finished subtree of the forest is.
/// </summary>
internal sealed class RivalOrder(RuleTables tables, RivalGraph graph)
{
    // A step is the number of a link, or the complement of a mark.
    private readonly List<int> _left = [];
    private readonly List<int> _right = [];

    /// <summary>After paths have been compared: how many items of each, from the inside out, were not needed.</summary>
    public (int Left, int Right) Unread { get; private set; }

    /// <summary>For two derivations of one symbol over one span. Gives 0 if the order rests on what the graph does not show.</summary>
    public int Compare(in RivalItem left, in RivalItem right) => Compare([left], [right]) is var order and not null
        ? order != 0 ? order.Value : RuleOf(left).Index - RuleOf(right).Index
        : 0;

    /// <summary>
    /// For two paths of items from one origin, each from the inside out. Gives 0 if they are alike as far as they go, and null if the order
    /// rests on what the graph does not show.
    /// </summary>
    public int? Compare(ReadOnlySpan<RivalItem> left, ReadOnlySpan<RivalItem> right)
    {
        _left.Clear();
        _right.Clear();
        for (int leftUnread = left.Length, rightUnread = right.Length; ; graph.Steps++)
        {
            while (_left.Count == 0 && leftUnread > 0)
                Push(_left, left[--leftUnread]);
            while (_right.Count == 0 && rightUnread > 0)
                Push(_right, right[--rightUnread]);
            Unread = (leftUnread, rightUnread);
            if (_left.Count == 0 || _right.Count == 0)
                return 0;
            (int a, int b) = (_left[^1], _right[^1]);
            (RivalForm? formA, RivalForm? formB) = (a < 0 ? null : graph.Link(a).Form, b < 0 ? null : graph.Link(b).Form);
            if (a == b || (formA == RivalForm.Text && formB == RivalForm.Text))
            {
                _left.RemoveAt(_left.Count - 1);
                _right.RemoveAt(_right.Count - 1);
            }
            else if (formA == RivalForm.Rule && (formB != RivalForm.Rule || graph.Link(a).End >= graph.Link(b).End))
            {
                Open(_left);
            }
            else if (formB == RivalForm.Rule)
            {
                Open(_right);
            }
            else
            {
                return formA is null or RivalForm.Text && formB is null or RivalForm.Text ? (a < 0 ? ~a : -1) - (b < 0 ? ~b : -1) : null;
            }
        }
    }

    private void Open(List<int> side)
    {
        int link = side[^1];
        side.RemoveAt(side.Count - 1);
        Push(side, graph.Link(link).Item);
    }

    private DottedId RuleOf(in RivalItem item) => graph.UnitRulesOf(item) is [.., var outermost] ? outermost : item.Dotted;

    private void Push(List<int> side, in RivalItem item)
    {
        ReadOnlySpan<DottedId> units = graph.UnitRulesOf(item);
        for (int unit = units.Length - 1; unit >= 0; unit--)
            PushMarks(side, units[unit]);
        DottedId dotted = item.Dotted;
        foreach (int child in graph.ChildrenOf(item))
        {
            bool hasItsMarks = graph.Link(child).Form == RivalForm.EarleyItem;
            if (!hasItsMarks)
                PushMarks(side, dotted);
            side.Add(child);
            dotted = hasItsMarks ? DottedId.None : dotted.Previous;
        }
        if (!dotted.IsNone)
            PushMarks(side, dotted);
        foreach (DottedId unit in units)
            PushMarks(side, unit.Previous);
    }

    private void PushMarks(List<int> side, DottedId dotted)
    {
        int[] marks = tables.MarksAt(dotted);
        for (int index = marks.Length - 1; index >= 0; index--)
            side.Add(~marks[index]);
    }
}
