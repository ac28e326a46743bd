using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Divides the code points into the fewest classes such that each of the given sets is a union of classes. The sets' edges cut
/// Unicode into intervals, and intervals that lie in just the same sets make one class.
/// </summary>
internal sealed class Alphabet
{
    private const int PageBits = 8;
    private const int PageSize = 1 << PageBits;
    private const int PlaneSize = 0x10000;

    // The first code point of each interval, and then one past the last code point.
    private readonly int[] _edges;
    private readonly int[] _classOfInterval;

    // The basic plane in two levels. All pages that hold only one class, the same one, share their cells.
    private readonly int[] _pageStarts = new int[PlaneSize / PageSize];
    private readonly int[] _pages;

    private readonly int[] _sizes;

    public Alphabet(IReadOnlyList<CodePointSet> sets, AutomatonLimits limits)
    {
        _edges = EdgesOf(sets);
        _classOfInterval = new int[_edges.Length - 1];
        var intervalsOfSet = new List<int>[sets.Count];
        long steps = 0;
        for (int set = 0; set < sets.Count; set++)
        {
            intervalsOfSet[set] = IntervalsOf(sets[set]);
            steps += intervalsOfSet[set].Count;
            if (steps > limits.MaxSteps)
                throw limits.TooLarge(default);
        }
        ClassCount = Refine(intervalsOfSet);
        _sizes = new int[ClassCount];
        for (int interval = 0; interval < _classOfInterval.Length; interval++)
            _sizes[_classOfInterval[interval]] += _edges[interval + 1] - _edges[interval];
        _pages = BuildPages();
    }

    public int ClassCount { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ClassOf(int codePoint) => codePoint < PlaneSize
        ? _pages[_pageStarts[codePoint >> PageBits] + (codePoint & (PageSize - 1))]
        : _classOfInterval[IntervalOf(codePoint)];

    /// <summary>Whether a class has just one code point.</summary>
    public bool IsSingle(int @class) => _sizes[@class] == 1;

    /// <summary>A code point of each class; one that can be shown, where the class has such in ASCII.</summary>
    public int[] Samples()
    {
        int[] samples = new int[ClassCount];
        for (int interval = _classOfInterval.Length - 1; interval >= 0; interval--)
            samples[_classOfInterval[interval]] = _edges[interval];
        for (int ascii = '~'; ascii >= ' '; ascii--)
            samples[ClassOf(ascii)] = ascii;
        return samples;
    }

    private static int[] EdgesOf(IReadOnlyList<CodePointSet> sets)
    {
        HashSet<int> distinct = [0, CodePointSet.MaxCodePoint + 1];
        foreach (CodePointSet set in sets)
        {
            for (int i = 0; i < set.Ranges.Count; i++)
            {
                distinct.Add(set.Ranges[i].First);
                distinct.Add(set.Ranges[i].Last + 1);
            }
        }
        int[] edges = [.. distinct];
        Array.Sort(edges);
        return edges;
    }

    private int IntervalOf(int codePoint)
    {
        int found = Array.BinarySearch(_edges, codePoint);
        return found >= 0 ? found : ~found - 1;
    }

    private List<int> IntervalsOf(CodePointSet set)
    {
        var intervals = new List<int>();
        for (int i = 0; i < set.Ranges.Count; i++)
        {
            (int first, int last) = set.Ranges[i];
            for (int interval = IntervalOf(first); _edges[interval] <= last; interval++)
                intervals.Add(interval);
        }
        return intervals;
    }

    /// <summary>Starts from one class, lets each set split the classes that it covers in part, and returns their number.</summary>
    private int Refine(List<int>[] intervalsOfSet)
    {
        int[] size = new int[_classOfInterval.Length];
        int[] covered = new int[size.Length];
        int[] movesTo = new int[size.Length];
        size[0] = size.Length;
        int count = 1;
        foreach (List<int> intervals in intervalsOfSet)
        {
            foreach (int interval in intervals)
                covered[_classOfInterval[interval]]++;
            foreach (int interval in intervals)
            {
                int old = _classOfInterval[interval];
                if (covered[old] > 0)
                {
                    movesTo[old] = covered[old] == size[old] ? old : count++;
                    size[old] -= covered[old];
                    size[movesTo[old]] += covered[old];
                    covered[old] = 0;
                }
                _classOfInterval[interval] = movesTo[old];
            }
        }
        return count;
    }

    private int[] BuildPages()
    {
        var pages = new List<int>();
        var uniformPageOfClass = new Dictionary<int, int>();
        for (int page = 0; page < _pageStarts.Length; page++)
        {
            int first = page << PageBits;
            int interval = IntervalOf(first);
            bool isUniform = _edges[interval + 1] >= first + PageSize;
            if (isUniform && !uniformPageOfClass.TryAdd(_classOfInterval[interval], pages.Count))
            {
                _pageStarts[page] = uniformPageOfClass[_classOfInterval[interval]];
                continue;
            }
            _pageStarts[page] = pages.Count;
            for (int codePoint = first; codePoint < first + PageSize; codePoint++)
            {
                if (codePoint == _edges[interval + 1])
                    interval++;
                pages.Add(_classOfInterval[interval]);
            }
        }
        return [.. pages];
    }
}
