using System.Globalization;

namespace Strands;

/// <summary>
/// The capturing groups of one pattern, and its back-references. As in .NET, named groups are numbered after all the others, and
/// <c>\12</c> is octal unless there is a twelfth. So a first reading only takes notes, and a pattern with references is read again.
/// </summary>
internal sealed class PatternGroups(PatternCursor cursor)
{
    private const string LinearHelp = "bound the group's length, as in (\\w{1,40}), or set it off by characters that it cannot hold";

    private readonly List<string> _names = [];
    private readonly List<(string Name, int From, int To, bool MayBeOctal)> _references = [];

    // For the second reading: the slot of each group that is referred to, by its name or number, and of each reference, by its place.
    private readonly Dictionary<string, int> _slots = [];
    private readonly Dictionary<int, int> _slotAt = [];
    private readonly List<Group> _closed = [];

    // Every set so far, and the ranges of them that lie within repetitions with no bound.
    private readonly List<CodePointSet> _sets = [];
    private readonly List<(int First, int End)> _loops = [];
    private int _unnamed;

    public bool IsSecondReading => _slots.Count > 0;

    public int SetCount => _sets.Count;

    public int ReferenceCount { get; private set; }

    /// <summary>Ends the first reading, and says whether a second is needed.</summary>
    public bool Resolve()
    {
        foreach ((string written, int from, int to, bool mayBeOctal) in _references)
        {
            string? name = !int.TryParse(written, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
                ? _names.Find(known => known == written)
                : number > 0 && (number <= _unnamed || _names.Contains($"{number}")) ? $"{number}"
                : _names.ElementAtOrDefault(number - _unnamed - 1);
            cursor.Position = to;
            if (name is null && !mayBeOctal)
                throw cursor.Error(from, $"{cursor.Quote(from)} refers to no group");
            if (name is null)
                continue;
            _slots.TryAdd(name, _slots.Count);
            _slotAt[from] = _slots[name];
            if (_slots.Count > CapturePattern.MaxSlots)
                throw cursor.Unsupported(from, $"back-references to more than {CapturePattern.MaxSlots} groups", "split the token");
        }
        _unnamed = 0;
        return IsSecondReading;
    }

    /// <summary>Counts a group that opens, and gives its slot if it has one.</summary>
    public int? Open(string? name)
    {
        if (name is not null && !_names.Contains(name))
            _names.Add(name);
        return _slots.TryGetValue(name ?? $"{++_unnamed}", out int slot) ? slot : null;
    }

    public Pattern Close(Pattern body, int slot, int firstSet, int from)
    {
        var capture = new CapturePattern(body, slot);
        _closed.Add(new Group(capture, firstSet, _sets.Count, from, cursor.Position));
        return capture;
    }

    /// <summary>For a reference that has just been read. Gives null for one that is, so far, an octal escape.</summary>
    public Pattern? Refer(string name, int from, bool mayBeOctal, bool ignoresCase)
    {
        if (!IsSecondReading)
            _references.Add((name, from, cursor.Position, mayBeOctal));
        if (!_slotAt.TryGetValue(from, out int slot))
            return mayBeOctal ? null : new SequencePattern([]);
        ReferenceCount++;
        Group group = _closed.FindLast(closed => closed.Capture.Slot == slot)
            ?? throw cursor.Unsupported(from, "a back-reference to a group that has not ended", "put the group before it");
        return new ReferencePattern(group.Capture, ignoresCase);
    }

    public void NoteSet(CodePointSet set)
    {
        if (IsSecondReading)
            _sets.Add(set);
    }

    public void NoteLoop(int firstSet) => _loops.Add((firstSet, _sets.Count));

    /// <summary>Says that what follows is another alternative, which the loops from a set on do not lead to.</summary>
    public void LeaveLoopsFrom(int firstSet)
    {
        RefuseLooseStarts();
        _loops.RemoveAll(loop => loop.First >= firstSet);
    }

    /// <summary>Refuses each group that could have as many texts at one place as the input is long.</summary>
    public void RefuseNonlinear()
    {
        RefuseLooseStarts();
        foreach (Group group in _closed.Where(group => group.Capture.MaxLength == Pattern.Unbounded))
        {
            CodePointSet held = Union(group.FirstSet, group.EndSet);
            bool isRun = held.Ranges is [var only] && only.First == only.Last;
            if (!_sets[group.EndSet..].Exists(set => isRun ? !set.Equals(held) : !set.Overlaps(held)))
                throw Nonlinear(group, "end");
        }
    }

    private void RefuseLooseStarts()
    {
        foreach (Group group in _closed.Where(group => group.Capture.MaxLength == Pattern.Unbounded))
        {
            foreach ((int first, int end) in _loops.Where(loop => loop.End <= group.FirstSet))
            {
                CodePointSet repeated = Union(first, end);
                if (repeated.Overlaps(Union(group.FirstSet, group.EndSet)) && _sets[end..group.FirstSet].TrueForAll(repeated.Overlaps))
                    throw Nonlinear(group, "begin");
            }
        }
    }

    private CodePointSet Union(int first, int end) => new(_sets[first..end].SelectMany(set => set.Ranges));

    private GrammarException Nonlinear(Group group, string verb)
    {
        cursor.Position = group.To;
        return cursor.Unsupported(group.From, $"a back-reference to a group that can {verb} anywhere, in linear time", LinearHelp);
    }

    private sealed record Group(CapturePattern Capture, int FirstSet, int EndSet, int From, int To);
}
