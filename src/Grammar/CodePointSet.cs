using System.Text;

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
        var merged = new List<(int First, int Last)>();
        foreach ((int first, int last) in ranges.Order())
        {
            if (merged.Count > 0 && first <= merged[^1].Last + 1)
                merged[^1] = (merged[^1].First, Math.Max(last, merged[^1].Last));
            else
                merged.Add((first, last));
        }
        _ranges = [.. merged];
    }

    private CodePointSet(int first, int last) => _ranges = [(first, last)];

    public IReadOnlyList<(int First, int Last)> Ranges => _ranges;

    public bool IsEmpty => _ranges.Length == 0;

    public static CodePointSet Of(int codePoint) => new(codePoint, codePoint);

    public static CodePointSet Range(int first, int last) => new(first, last);

    public bool Contains(int codePoint)
    {
        int after = ~Array.BinarySearch(_ranges, (codePoint, int.MaxValue));
        return after > 0 && codePoint <= _ranges[after - 1].Last;
    }

    public CodePointSet Union(CodePointSet other) => new(_ranges.Concat(other._ranges));

    public CodePointSet Except(CodePointSet other) => Complement().Union(other).Complement();

    public CodePointSet Complement() => new(
        _ranges.Select(range => range.Last + 1).Prepend(0)
            .Zip(_ranges.Select(range => range.First - 1).Append(MaxCodePoint))
            .Where(gap => gap.First <= gap.Second));

    /// <summary>The set with the other cases of its letters.</summary>
    public CodePointSet IgnoringCase() => new(_ranges.Concat(_ranges
        .SelectMany(range => Enumerable.Range(range.First, range.Last - range.First + 1))
        .Where(Rune.IsValid)
        .SelectMany(codePoint => new[] { Rune.ToLowerInvariant(new Rune(codePoint)), Rune.ToUpperInvariant(new Rune(codePoint)) })
        .Select(rune => (rune.Value, rune.Value))));

    public bool Equals(CodePointSet? other) => other is not null && _ranges.AsSpan().SequenceEqual(other._ranges);

    public override bool Equals(object? obj) => Equals(obj as CodePointSet);

    public override int GetHashCode() => _ranges.Length == 0 ? 0 : HashCode.Combine(_ranges.Length, _ranges[0], _ranges[^1]);
}
