using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>One match of skipped text, and the index of its token.</summary>
internal readonly record struct SkippedText(long Start, int Length, int Token)
{
    /// <summary>For indentation, and for a line break that does not count.</summary>
    public const int NoToken = -1;

    public long End => Start + Length;
}

/// <summary>
/// Where a text was skipped, in order. Matches that touch make a <em>run</em>: all that lies between two tokens. The log is a row of
/// arrays that never change, each with an offset, so that it takes in those of a piece without a copy.
/// </summary>
internal sealed class TriviaLog
{
    private readonly List<(SkippedText[] Texts, long Offset)> _parts = [];
    private readonly List<long> _starts = [];
    private (long Start, long End) _lastRun;

    public long Bytes { get; private set; }

    public void Add(SkippedText[] texts, long offset)
    {
        if (texts.Length == 0)
            return;
        _parts.Add((texts, offset));
        _starts.Add(texts[0].Start + offset);
        Bytes += BytesOf(texts);
    }

    public static long BytesOf(SkippedText[] texts) => (long)texts.Length * Unsafe.SizeOf<SkippedText>();

    /// <summary>The run that ends at a position.</summary>
    public List<SkippedText> RunBefore(long end)
    {
        List<SkippedText> run = [];
        for (; LastBefore(end) is { } text && text.End == end; end = text.Start)
            run.Add(text);
        run.Reverse();
        return run;
    }

    /// <summary>The run that starts at a position.</summary>
    public List<SkippedText> RunAfter(long start)
    {
        List<SkippedText> run = [];
        for (; LastBefore(start + 1) is { } text && text.Start == start; start = text.End)
            run.Add(text);
        return run;
    }

    /// <summary>
    /// Where the run that ends at a position starts. A stream asks again each time that a run has grown, so the last answer is kept.
    /// Only the thread that adds to the log may ask.
    /// </summary>
    public long StartOfRunBefore(long end)
    {
        long start = end;
        while (start != _lastRun.End && LastBefore(start) is { } text && text.End == start)
            start = text.Start;
        _lastRun = (start == _lastRun.End ? _lastRun.Start : start, end);
        return _lastRun.Start;
    }

    /// <summary>Widens a span by the runs that touch it.</summary>
    public (long Start, long End) Around(long start, long end) =>
        (RunBefore(start) is [var first, ..] ? first.Start : start, RunAfter(end) is [.., var last] ? last.End : end);

    /// <summary>A log of its own for what lies between two positions.</summary>
    public TriviaLog Copy(long start, long end)
    {
        List<SkippedText> texts = [];
        for (; LastBefore(end) is { } text && text.Start >= start; end = text.Start)
            texts.Add(text);
        texts.Reverse();
        var copy = new TriviaLog();
        copy.Add([.. texts], 0);
        return copy;
    }

    /// <summary>The log as it is now, for other threads to read.</summary>
    public TriviaLog Snapshot()
    {
        var snapshot = new TriviaLog();
        snapshot._parts.AddRange(_parts);
        snapshot._starts.AddRange(_starts);
        return snapshot;
    }

    public void DiscardFrom(long position)
    {
        _lastRun = default;
        while (_parts is [.., var (texts, offset)] && texts[^1].Start + offset >= position)
        {
            Bytes -= BytesOf(texts);
            _parts.RemoveAt(_parts.Count - 1);
            _starts.RemoveAt(_starts.Count - 1);
            Add(Array.FindAll(texts, text => text.Start + offset < position), offset);
        }
    }

    public void DiscardBefore(long position)
    {
        int parts = Math.Max(0, PartBefore(position));
        Bytes -= _parts.Take(parts).Sum(part => BytesOf(part.Texts));
        _parts.RemoveRange(0, parts);
        _starts.RemoveRange(0, parts);
    }

    private int PartBefore(long position) => CollectionsMarshal.AsSpan(_starts).BinarySearch(position) is int found && found >= 0
        ? found - 1
        : ~found - 1;

    /// <summary>The last match that starts before a position.</summary>
    private SkippedText? LastBefore(long position)
    {
        if (PartBefore(position) is not (>= 0 and int part))
            return null;
        (SkippedText[] texts, long offset) = _parts[part];
        int low = 0;
        for (int high = texts.Length - 1; low < high;)
        {
            int middle = (low + high + 1) >>> 1;
            if (texts[middle].Start + offset < position)
                low = middle;
            else
                high = middle - 1;
        }
        return texts[low] with { Start = texts[low].Start + offset };
    }
}
