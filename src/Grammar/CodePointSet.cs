namespace Strands;

/// <summary>An immutable set of Unicode code points.</summary>
internal sealed class CodePointSet : IEquatable<CodePointSet>
{
    public const int MaxCodePoint = 0x10FFFF;

    // Inclusive, in rising order, with a gap between each and the next.
    private readonly (int First, int Last)[] _ranges;

    /// <summary>The union of ranges, which may overlap and come in any order.</summary>
    public CodePointSet(IEnumerable<(int First, int Last)> ranges)
    {
        // The runtime ships the sort of longs compiled; one of tuples would be compiled each time the tool starts.
        var packed = new List<long>();
        foreach ((int first, int last) in ranges)
            packed.Add((long)first << 32 | (uint)last);
        packed.Sort();

        var merged = new (int First, int Last)[packed.Count];
        int count = 0;
        foreach (long range in packed)
        {
            int first = (int)(range >> 32);
            int last = (int)range;
            if (count > 0 && first <= merged[count - 1].Last + 1)
                merged[count - 1].Last = Math.Max(last, merged[count - 1].Last);
            else
                merged[count++] = (first, last);
        }
        _ranges = new (int, int)[count];
        Array.Copy(merged, _ranges, count);
    }

    private CodePointSet(int first, int last) => _ranges = [(first, last)];

    public IReadOnlyList<(int First, int Last)> Ranges => _ranges;

    public bool IsEmpty => _ranges.Length == 0;

    public static CodePointSet All => new(0, MaxCodePoint);

    public static CodePointSet Of(int codePoint) => new(codePoint, codePoint);

    public static CodePointSet Range(int first, int last) => new(first, last);

    public bool Contains(int codePoint)
    {
        int low = 0;
        for (int high = _ranges.Length; low < high;)
        {
            int middle = (low + high) / 2;
            if (_ranges[middle].Last < codePoint)
                low = middle + 1;
            else
                high = middle;
        }
        return low < _ranges.Length && _ranges[low].First <= codePoint;
    }

    public CodePointSet Union(CodePointSet other) => new([.. _ranges, .. other._ranges]);

    public CodePointSet Except(CodePointSet other) => Complement().Union(other).Complement();

    public bool Overlaps(CodePointSet other) => !Except(other).Equals(this);

    public CodePointSet Complement()
    {
        var gaps = new List<(int, int)>(_ranges.Length + 1);
        int next = 0;
        foreach ((int first, int last) in _ranges)
        {
            if (next < first)
                gaps.Add((next, first - 1));
            next = last + 1;
        }
        if (next <= MaxCodePoint)
            gaps.Add((next, MaxCodePoint));
        return new(gaps);
    }

    /// <summary>The set with the other cases of its letters.</summary>
    public CodePointSet IgnoringCase()
    {
        var ranges = new List<(int, int)>(_ranges);
        foreach ((int first, int last) in _ranges)
            CaseEquivalence.AddOtherCases(first, last, ranges);
        return new(ranges);
    }

    public bool Equals(CodePointSet? other)
    {
        if (ReferenceEquals(this, other))
            return true;
        if (other is null || other._ranges.Length != _ranges.Length)
            return false;
        for (int i = 0; i < _ranges.Length; i++)
        {
            if (_ranges[i] != other._ranges[i])
                return false;
        }
        return true;
    }

    public override bool Equals(object? obj) => Equals(obj as CodePointSet);

    public override int GetHashCode()
    {
        int hash = 0;
        foreach ((int first, int last) in _ranges)
            hash = ((hash * 1_000_003) + first) * 1_000_003 + last;
        return hash;
    }
}
